"""A table with one row per path, as spreadsheets, MATLAB and numpy.savetxt write it."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from ..._kernel import MAX_PATHS
from .csv_header import DELAY_UNITS, UNITS, Column, choose_columns, find_columns, is_decibels
from .csv_numbers import check_decimal_marks, plain_minus, to_number
from .text import LineError

_WIDE_GAP, _SPACES = "  ", " "
_DELIMITERS = ("\t", ";", ",", _WIDE_GAP, _SPACES)
_COMMENT_MARKS = "#%"
_MAX_TITLE_LINES = 1000
_MAX_HEADER_LENGTH = 20_000
_NO_HEADER = "no header names a delay and a power column, as in 'delay_us,power_db'"

Line = tuple[int, str]


class Header(NamedTuple):
    line: int
    delimiter: str
    width: int
    columns: dict[str, Column]


def parse_csv(text: str) -> tuple[dict[str, Any], list[int]]:
    """The fields of a profile, and the line of each path. Raises LineError."""
    errors = []
    for header in _headers(text):
        # numpy.savetxt takes the header as free text, so its delimiter may not be the rows'.
        for delimiter in dict.fromkeys([header.delimiter, *_DELIMITERS]):
            try:
                fields, lines = _read_rows(text, header, delimiter)
            except LineError as error:
                errors.append(error)
            else:
                _check_power_unit(header, fields["powers_db"])
                return fields, lines
    raise max(errors, key=lambda error: error.line)


def _lines(text: str) -> Iterator[Line]:
    """Numbered lines, without those that are empty or hold only delimiters."""
    number, counted = 1, 0
    for match in re.finditer(r"(?m)^(?![^\S\n]*$)(?![,;\" \t]*$).+", text):
        number, counted = number + text.count("\n", counted, match.start()), match.start()
        yield number, match[0]


def _is_comment(line: str) -> bool:
    return line.lstrip(' \t"').startswith(tuple(_COMMENT_MARKS))


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == _WIDE_GAP:
        cells = re.split(r"\s{2,}", line.strip())
    elif delimiter == _SPACES:
        cells = re.findall(r'"[^"]*"|\S+', line)
    else:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip().strip("\"'").strip() for cell in cells]


def _split_header(line: str, delimiter: str) -> list[str]:
    if delimiter != _SPACES:
        return _split(line, delimiter)
    headings: list[str] = []
    for word in _split(line, delimiter):
        if headings and (
            word.startswith(("(", "[")) or word.casefold() in {"in", "factor", *UNITS}
        ):
            headings[-1] += " " + word
        else:
            headings.append(word)
    return headings


def _headers(text: str) -> list[Header]:
    """The ways to read the last header above the numbers. A title may look like one, too."""
    headers: list[Header] = []
    fault = None
    for number, line in islice(_lines(text), _MAX_TITLE_LINES):
        line = line[:_MAX_HEADER_LENGTH]
        numbers = [word for word in re.split(r'[\s,;"]+', line) if to_number(word) is not None]
        if headers and len(numbers) >= 2 and not _is_comment(line):
            break
        # In "#,delay_us,power_db" the mark heads a column, so it stays until the line is split.
        bare = re.sub(f"^ *[{_COMMENT_MARKS}]+ *", "", line)
        readings = []
        for delimiter in _DELIMITERS:
            headings = _split_header(bare, delimiter)
            found = find_columns(headings)
            if "delays" in found and "powers_db" in found:
                try:
                    readings.append(Header(number, delimiter, len(headings), choose_columns(found)))
                except ValueError as error:
                    if not fault or fault.line < number:
                        fault = LineError(number, str(error))
        if readings and not (
            headers and _is_comment(line) and readings[0].width < headers[0].width
        ):
            headers = readings
    if not headers:
        raise fault or LineError(next(_lines(text), (1, ""))[0], _NO_HEADER)
    return headers


def _rows(text: str, header: Header, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = (line for line in _lines(text) if line[0] > header.line)
    for number, line in lines:
        # Excel's "#N/A" and "#REF!" are cells gone wrong, not comments.
        if _is_comment(line) and not re.match(r"\s*#(N/A|[A-Z/0]+[!?]|#+[,;\t])", line):
            continue
        if line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line):
            line = _with_continuation(number, line, lines)
        if '"' not in line:
            line = re.sub(f"(?<=[^\\s,;]) +[{_COMMENT_MARKS}] [^,;\t]*$", "", line)
        try:
            cells = _split(line, delimiter)
        except csv.Error as error:
            raise LineError(number, f"the row cannot be split: {error}") from None
        extra = [cell for cell in cells[header.width :] if cell]
        if delimiter in (_SPACES, _WIDE_GAP):
            # Spaces cannot show an empty cell. Words past the end belong to a closing note.
            misfit = len(cells) < header.width or bool(extra and to_number(extra[0]) is not None)
            if "\t" in line and (grouped := re.search(r"\d+[^\S\t]\d{3}\b", line)):
                raise LineError(number, f"{grouped[0]!r} could be one number or two")
        else:
            misfit = bool(extra)
        if misfit:
            cause = f"the row has {len(cells)} cells and the header has {header.width}"
            hint = "; with decimal commas, separate the cells by semicolons"
            raise LineError(number, cause + (hint if delimiter == "," else ""))
        yield number, cells + [""] * (header.width - len(cells))


def _with_continuation(number: int, line: str, lines: Iterator[Line]) -> str:
    """A quoted cell may run over several lines."""
    for _, more in islice(lines, 100):
        line += " " + more
        if line.count('"') % 2 == 0:
            return line
    raise LineError(number, "a quotation mark is never closed")


def _read_rows(text: str, header: Header, delimiter: str) -> tuple[dict[str, Any], list[int]]:
    fields: dict[str, list[Any]] = {field: [] for field in header.columns}
    lines: list[int] = []
    numeric: list[Line] = []
    for number, cells in _rows(text, header, delimiter):
        if len(lines) == MAX_PATHS:
            raise LineError(number, f"the table has more than the limit of {MAX_PATHS} paths")
        lines.append(number)
        for field, column in header.columns.items():
            fields[field].append(_value(field, column, cells[column.place], number))
            if field != "spectrum":
                numeric.append((number, cells[column.place]))
    if not lines:
        raise LineError(header.line, "no paths follow the header")
    check_decimal_marks(numeric, delimiter)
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
