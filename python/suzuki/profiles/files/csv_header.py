"""What the columns of a profile table hold, and in which unit, from their headings."""

import re
import unicodedata
from typing import NamedTuple

# Powers of ten to seconds. NFKC and casefold turn the micro sign into the Greek mu.
DELAY_UNITS = {
    prefix + second: exponent
    for exponent, short, long in [
        (0, [""], ""),
        (-3, ["m"], "milli"),
        (-6, ["u", "\N{GREEK SMALL LETTER MU}"], "micro"),
        (-9, ["n"], "nano"),
    ]
    for prefixes, seconds in [(short, ["s", "sec", "secs"]), ([long], ["second", "seconds"])]
    for prefix in prefixes
    for second in seconds
}
_LINEAR = {"linear", "lin"}
UNITS = {*DELAY_UNITS, *_LINEAR, "db", "dbm", "ps", "samples"}

_NAMES = {
    "delays": {"delay", "delays", "tau", "\N{GREEK SMALL LETTER TAU}"},
    "powers_db": {"power", "powers", "pwr", "gain", "gains"},
    "sigma_db": {"sigma", "sigmas", "\N{GREEK SMALL LETTER SIGMA}", "shadowing", "shadow"},
    "k_factor": {"k", "kfactor", "rice", "rician", "ricean"},
    "spectrum": {"spectrum"},
}
_QUALIFIERS = {
    *("path", "tap", "relative", "rel", "excess", "average", "avg", "mean", "time", "in"),
    *("factor", "std", "dev", "standard", "deviation", "doppler", "lognormal", "fading"),
}
_GLUED_UNIT = re.compile(
    f"({'|'.join(name for names in _NAMES.values() for name in sorted(names))})"
    f"({'|'.join(sorted(UNITS))})"
)


class Column(NamedTuple):
    place: int
    heading: str
    unit: str  # whatever the heading says besides the name; empty if nothing


def words_of(heading: str) -> list[str]:
    plain = unicodedata.normalize("NFKC", heading)
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{3})", " ", plain).casefold()  # PathDelay
    words: list[str] = []
    for word in re.findall(r"(?:[^\W_]|[?\ufffd]|(?<=\w)[\x80-\xff](?=s\b))+", plain):
        glued = (
            None if any(word in names for names in _NAMES.values()) else _GLUED_UNIT.fullmatch(word)
        )
        words += glued.groups() if glued else [word]
    return words


def find_columns(headings: list[str]) -> dict[str, list[Column]]:
    """For each field of a profile, the columns whose headings name it."""
    found: dict[str, list[Column]] = {}
    for place, heading in enumerate(headings):
        words = [word for word in words_of(heading) if word not in _QUALIFIERS]
        for field, names in _NAMES.items():
            if words and words[0] in names:
                unit = " ".join(word for word in words if word not in names)
                found.setdefault(field, []).append(Column(place, heading, unit))
    return found


def choose_columns(found: dict[str, list[Column]]) -> dict[str, Column]:
    """One column for each field. Raises ValueError where that would take a guess."""
    chosen = {}
    for field, columns in found.items():
        usable = [column for column in columns if not _unit_fault(field, column)]
        # "Power (linear)" may stand beside "Power (dB)", but "Delay spread" alone is no delay.
        usable = [column for column in usable if column.unit] or usable
        if len(usable) > 1:
            first, second = (column.heading for column in usable[:2])
            raise ValueError(f"columns {first!r} and {second!r} both give {field}; keep one")
        if usable:
            chosen[field] = usable[0]
        elif field in ("delays", "powers_db") or any(map(_may_be_meant, columns)):
            raise ValueError(f"column {columns[0].heading!r} {_unit_fault(field, columns[0])}")
    return chosen


def _may_be_meant(column: Column) -> bool:
    """An optional column with a doubtful unit is an error; "Sigma notes" is just an extra."""
    return not column.unit or column.unit.split()[-1] in {*UNITS, "np", "neper", "nepers", "ratio"}


def is_decibels(column: Column) -> bool:
    return column.unit == "db"


def _unit_fault(field: str, column: Column) -> str:
    if field == "delays" and column.unit not in DELAY_UNITS:
        return "needs a unit of s, ms, us or ns, as in 'delay_us'"
    if field in ("powers_db", "sigma_db") and column.unit not in ("db", ""):
        return f"must be in dB, as in '{field.replace('powers', 'power')}'"
    if field == "k_factor":
        named_as_argument = not column.unit and "factor" in column.heading.casefold()
        if not named_as_argument and column.unit not in {"db", *_LINEAR}:
            return "could be linear or in dB; write 'k_factor' (linear) or 'k_db'"
    if field == "spectrum" and column.unit:
        return "must be named 'spectrum'"
    return ""
