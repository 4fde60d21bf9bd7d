"""Numbers as engineers type them: 10e6, 30.72M, 300ns."""

import math
import re
import warnings
from argparse import ArgumentTypeError
from collections.abc import Callable

_PREFIXES = {"": 0, "G": 9, "M": 6, "k": 3, "K": 3, "m": -3, "u": -6, "n": -9, "p": -12}
_PREFIXES |= {"\N{MICRO SIGN}": -6, "\N{GREEK SMALL LETTER MU}": -6}
_UNITS = {"Hz": "Hz", "hz": "Hz", "S/s": "Hz", "sps": "Hz", "Sps": "Hz"}
_UNITS |= {"s": "s", "dB": "dB", "db": "dB", "V": "V"}
_QUANTITY = re.compile(
    r"(?P<digits>[+-]?(?:\d+\.?\d*|\.\d+))(?:[eE](?P<power>[+-]?\d{1,3}))?"
    rf" ?(?P<prefix>[{''.join(_PREFIXES)}]?)(?P<unit>{'|'.join(_UNITS)})?"
)


def is_quantity(text: str) -> bool:
    return bool(_QUANTITY.fullmatch(text.strip()))


def _parts(text: str) -> tuple[float, str, str]:
    """The value, its prefix and its unit."""
    match = _QUANTITY.fullmatch(text.strip())
    if not match:
        raise ArgumentTypeError(f"{text!r} is not a number such as 10e6, 30.72M or 300n")
    power = int(match["power"] or 0) + _PREFIXES[match["prefix"]]
    if math.isinf(value := float(f"{match['digits']}e{power}")):
        raise ArgumentTypeError(f"{text!r} is too large")
    return value, match["prefix"], _UNITS.get(match["unit"], "")


def quantity(text: str) -> float:
    """In any unit."""
    return _parts(text)[0]


def _in_unit(unit: str, unlikely: str = "", refuse: bool = False) -> Callable[[str], float]:
    """`unlikely` is m or M, where that prefix is surely a slip for the other."""

    def number(text: str) -> float:
        value, prefix, found = _parts(text)
        if found not in ("", unit):
            raise ArgumentTypeError(
                f"{text!r} must be {f'in {unit}' if unit else 'a plain number'}"
            )
        if unlikely and prefix == unlikely:
            meant = text.replace(prefix, prefix.swapcase(), 1)
            said, other = ("milli", "mega") if prefix == "m" else ("mega", "milli")
            slip = f"{text!r} means {value:g} {unit}, as {prefix} is {said}; {other} is {meant!r}"
            if refuse:
                raise ArgumentTypeError(slip)
            warnings.warn(slip, stacklevel=1)
        return value

    return number


bandwidth = _in_unit("Hz", "m", refuse=True)  # or a sample rate, or an offset
doppler = _in_unit("Hz")  # 100m is an HF spread, and 100M is past the limit
seconds = _in_unit("s", "M")
volts = _in_unit("V", "M")
decibels = _in_unit("dB", "m")
plain = _in_unit("")


def power_ratio(text: str) -> float:
    """Linear, or in dB if it says so."""
    if text.strip().lower() == "inf":
        return math.inf
    value, _, unit = _parts(text)
    return 10 ** min(value / 10, 308) if unit == "dB" else plain(text)


def count_from(least: int, most: float = 1e12) -> Callable[[str], int]:
    def count(text: str) -> int:
        value = plain(text)
        if not (value.is_integer() and least <= value <= most):
            top = f"{most:g}".replace("e+", "e")
            raise ArgumentTypeError(f"{text!r} is not a whole number from {least} to {top}")
        return int(value)

    return count


def per_path(number: Callable[[str], float]) -> Callable[[str], float | list[float]]:
    def numbers(text: str) -> float | list[float]:
        values = [number(part) for part in text.split(",")]
        return values[0] if len(values) == 1 else values

    return numbers


def decibel_points(text: str) -> tuple[float, ...]:
    """From a,b,c or first:last:step."""
    points = [decibels(part) for part in text.split(":" if ":" in text else ",")]
    if ":" in text:
        points = _range(text, *(points if len(points) == 3 else (0, 0, 0)))
    if len(points) > 1000 or not all(abs(point) <= 100 for point in points):
        raise ArgumentTypeError(f"{text[:40]!r} is not up to 1,000 points from -100 to 100 dB")
    return tuple(points)


def _range(text: str, first: float, last: float, step: float) -> list[float]:
    def count(end: float, by: float) -> int:
        return int((end - first) / by + 1e-9) + 1 if by > 0 and 0 <= (end - first) / by < 1e3 else 0

    ours, in_matlab = count(last, step), count(step, last)
    cure = f"for steps of {last:g} up to {step:g}, write {first:g}:{step:g}:{last:g}"
    if ours <= 1 < in_matlab:
        raise ArgumentTypeError(f"{text!r} is not first:last:step; {cure}")
    if not ours:
        raise ArgumentTypeError(f"{text!r} is not first:last:step, rising, such as 0:30:5")
    if in_matlab > ours:
        warnings.warn(f"{text!r} is read as first:last:step, {ours} points; {cure}", stacklevel=1)
    return [first + step * n for n in range(ours)]
