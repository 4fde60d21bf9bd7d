"""Reads a profile file of either kind, and puts the file and the line on every error."""

import re
from pathlib import Path

from ...support.checks import BadValue
from ..profile import Profile, from_fields
from .profile_csv import parse_csv
from .profile_json import line_of_key, parse_json
from .text import LineError, possible_texts, read_bytes


def read_profile(path: str) -> Profile:
    errors = []
    try:
        for text in possible_texts(read_bytes(path)):
            is_json = re.match(r'\s*(\{\s*["}]|\{\s*\n)', text) or path.lower().endswith(".json")
            try:
                return _from_json(text) if is_json else _from_csv(text, Path(path).stem)
            except LineError as error:
                errors.append(error)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    # The code page that got furthest is the likeliest one.
    raise ValueError(f"{path}, {max(errors, key=lambda error: error.line)}")


def _from_json(text: str) -> Profile:
    try:
        return from_fields(parse_json(text))
    except BadValue as error:
        raise LineError(line_of_key(text, error.parameter), str(error)) from None


def _from_csv(text: str, name: str) -> Profile:
    fields, lines = parse_csv(text)
    try:
        return from_fields({"name": name, **fields})
    except BadValue as error:
        raise LineError(lines[error.path_index or 0], str(error)) from None
