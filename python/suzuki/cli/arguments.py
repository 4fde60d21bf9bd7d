"""Values and options that the commands share."""

import argparse
import os
import re
import stat
from collections.abc import Callable, Iterable
from typing import Any, NoReturn

from ..profiles.catalogue import load_profile
from ..profiles.profile import Profile

_PREFIXES = {"": 0, "G": 9, "M": 6, "k": 3, "K": 3, "m": -3, "u": -6, "n": -9, "p": -12}
_PREFIXES |= {"\N{MICRO SIGN}": -6, "\N{GREEK SMALL LETTER MU}": -6}
_QUANTITY = re.compile(
    rf"([+-]?(?:\d+\.?\d*|\.\d+))(?:[eE]([+-]?\d{{1,3}}))?"
    rf" ?([{''.join(_PREFIXES)}]?)(?:Hz|S/s|s|dB)?"
)


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a later release adds an option.
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-[\d.]")  # so that -5:20:5 is a value

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def quantity(text: str) -> float:
    match = _QUANTITY.fullmatch(text.strip())
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 10e6, 30.72M or 300n")
    return float(f"{match[1]}e{int(match[2] or 0) + _PREFIXES[match[3]]}")


def count_from(least: int) -> Callable[[str], int]:
    def count(text: str) -> int:
        value = quantity(text)
        if not (value.is_integer() and least <= value <= 1e12):
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} to 1e12")
        return int(value)

    return count


def _per_path(text: str) -> float | list[float]:
    values = [quantity(part) for part in text.split(",")]
    return values[0] if len(values) == 1 else values


def _correlation(text: str) -> float | str:
    return quantity(text) if _QUANTITY.fullmatch(text) else text


def add_profile_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("changes to the profile").add_argument
    add("--delay-spread", type=quantity, metavar="S", help="of tdl-a to tdl-e (default 100n)")
    add("--sigma-db", type=_per_path, metavar="DB", help="shadowing: one value, or a,b,c per path")
    add("--correlation", type=_correlation, metavar="RHO", help="a number, or park1994 for Table 2")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="a whole number (default 0)")


def profile_from(options: argparse.Namespace) -> Profile:
    return load_profile(
        options.profile,
        delay_spread=options.delay_spread,
        sigma_db=options.sigma_db,
        correlation=options.correlation,
    )


def check_outputs(outputs: Iterable[str | int], inputs: Iterable[str | int]) -> None:
    """Refuses, before any work, an output that is an input under any name or has no folder.

    A number is a file descriptor.
    """
    read = {_identity(source) for source in inputs} - {None}
    for output in outputs:
        name = output if isinstance(output, str) else "standard output"
        if _identity(output) in read:
            raise ValueError(f"{name} is an input; choose another output")
        if isinstance(output, str):
            if os.path.isdir(output):
                raise ValueError(f"{name} is a folder; name a file")
            if not os.path.isdir(os.path.dirname(output) or "."):
                raise ValueError(f"{name}: its folder does not exist")


def _identity(file: str | int) -> tuple[int, int] | None:
    try:
        status = os.stat(file)
    except OSError:
        return None
    stored = stat.S_ISREG(status.st_mode) or stat.S_ISBLK(status.st_mode)
    return (status.st_dev, status.st_ino) if stored else None
