"""Reads a profile file of either kind, and puts the file and the line on every error."""

import re
from pathlib import Path

from ...support.checks import BadValue
from ..profile import Profile, from_fields
from .json_text import line_of_key
from .profile_csv import parse_csv
from .profile_json import parse_json
from .text import LineError, parse_file

_MAX_MEGABYTES = 32


def read_profile(path: str) -> Profile:
    def parse(text: str) -> Profile:
        is_json = re.match(r'\s*(\{\s*["}]|\{\s*\n)', text) or path.lower().endswith(".json")
        return _from_json(text) if is_json else _from_csv(text, Path(path).stem)

    return parse_file(path, parse, _MAX_MEGABYTES)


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
