"""Numbers as people and spreadsheets write them."""

import re

from .text import LineError

_MINUS = dict.fromkeys([0x2212, 0x2010, 0x2011, 0x2012, 0x2013, 0xFE63, 0xFF0D], "-")
_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+))(?:[eEdD]([+-]?\d{1,4}))?", re.ASCII)
_MAYBE_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def plain_minus(cell: str) -> str:
    return cell.translate(_MINUS)


def to_number(cell: str, power_of_ten: int = 0) -> float | None:
    """The cell's value times 10^power_of_ten, rounded once; None if it is no number."""
    match = _NUMBER.fullmatch(plain_minus(cell)) if len(cell) < 400 else None
    if not match:
        return None
    return float(f"{match[1].replace(',', '.')}e{int(match[2] or 0) + power_of_ten}")


def check_decimal_marks(cells: list[tuple[int, str]], delimiter: str) -> None:
    """Refuses a table in which a point or a comma might group thousands. Cells are (line, text)."""
    points = [(line, cell) for line, cell in cells if "." in cell]
    commas = [(line, cell) for line, cell in cells if "," in cell]
    if points and commas:
        (_, earlier), (line, later) = sorted([points[0], commas[0]])
        raise LineError(
            line, f"{later!r} and {earlier!r} use different decimal marks; use one, and no grouping"
        )
    # Semicolons come from places that write a thousand as 1.000.
    doubtful = commas or (points if delimiter == ";" else [])
    if doubtful and all(_MAYBE_GROUPED.fullmatch(plain_minus(cell)) for _, cell in doubtful):
        line, cell = doubtful[0]
        whole = re.sub("[.,]", "", cell)
        raise LineError(
            line, f"{cell!r} could be a decimal or {whole}; write {cell}0 or {whole} to say which"
        )
