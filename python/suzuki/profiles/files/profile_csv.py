"""A table with one row per path, as spreadsheets, MATLAB and numpy.savetxt write it."""

from typing import Any

from ..._kernel import MAX_PATHS
from . import csv_table
from .csv_header import DELAY_UNITS, Column, choose_columns, find_columns, is_decibels
from .csv_numbers import DecimalMarks, plain_minus, to_number
from .text import LineError

_NO_HEADER = "no header names a delay and a power column, as in 'delay_us,power_db'"

Header = csv_table.Header[dict[str, Column]]


def _read(headings: list[str]) -> dict[str, Column] | None:
    found = find_columns(headings)
    return choose_columns(found) if "delays" in found and "powers_db" in found else None


def parse_csv(text: str) -> tuple[dict[str, Any], list[int]]:
    """The fields of a profile, and the line of each path. Raises LineError."""
    errors = []
    for header in csv_table.find_headers(text, _read, (), _NO_HEADER):
        # numpy.savetxt takes the header as free text, so its delimiter may not be the rows'.
        for delimiter in dict.fromkeys([header.delimiter, *csv_table.DELIMITERS]):
            try:
                fields, lines = _read_rows(text, header, delimiter)
            except LineError as error:
                errors.append(error)
            else:
                _check_power_unit(header, fields["powers_db"])
                return fields, lines
    raise max(errors, key=lambda error: error.line)


def _read_rows(text: str, header: Header, delimiter: str) -> tuple[dict[str, Any], list[int]]:
    fields: dict[str, list[Any]] = {field: [] for field in header.columns}
    lines: list[int] = []
    marks = DecimalMarks(delimiter)
    for number, cells in csv_table.rows(text, header, delimiter):
        if len(lines) == MAX_PATHS:
            raise LineError(number, f"the table has more than the limit of {MAX_PATHS} paths")
        lines.append(number)
        for field, column in header.columns.items():
            fields[field].append(_value(field, column, cells[column.place], number))
            if field != "spectrum":
                marks.see([number], [cells[column.place]])
    if not lines:
        raise LineError(header.line, "no paths follow the header")
    marks.check()
    return fields, lines


def _check_power_unit(header: Header, values: list[float]) -> None:
    """A power below zero can only be in dB. Any other column with no unit could be linear."""
    column = header.columns["powers_db"]
    if not column.unit and (min(values) >= 0 or "gain" in column.heading.casefold()):
        cause = f"column {column.heading!r} could be linear or in dB; write 'power_db'"
        raise LineError(header.line, cause)


def _value(field: str, column: Column, cell: str, line: int) -> float | str:
    if field == "spectrum":
        return cell or "classical"
    if not cell and field in ("sigma_db", "k_factor"):
        return 0.0
    in_decibels = field == "k_factor" and is_decibels(column)
    if in_decibels and plain_minus(cell).lower() == "-inf":
        return 0.0
    value = to_number(cell, DELAY_UNITS[column.unit] if field == "delays" else 0)
    if value is None:
        found = repr(cell[:40]) if cell else "an empty cell"
        raise LineError(line, f"column {column.heading!r} needs a number, not {found}")
    if in_decibels and value > 300:
        raise LineError(line, f"column {column.heading!r} must be at most 300 dB, not {cell}")
    return 10 ** (value / 10) if in_decibels else value
