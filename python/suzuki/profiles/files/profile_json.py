"""The JSON form of a profile: the arguments of Profile, with a format name and a version."""

import json
import math
import os
import re
from collections.abc import Mapping
from typing import Any

from ...support.checks import BadValue, refusal
from ...support.whole_file import whole_file
from .text import LineError

FORMAT = "gr-suzuki-profile"
VERSION = 2


def without_infinities(fields: Mapping[str, Any]) -> dict[str, Any]:
    """JSON has no infinity, so such a K is the string "inf"."""
    return {**fields, "k_factor": ["inf" if math.isinf(k) else k for k in fields["k_factor"]]}


def with_infinities(fields: Mapping[str, Any]) -> dict[str, Any]:
    def number(k: Any) -> Any:
        return math.inf if isinstance(k, str) and k.lower() in ("inf", "infinity") else k

    k = fields.get("k_factor", 0.0)
    return {**fields, "k_factor": list(map(number, k)) if isinstance(k, list) else number(k)}


def _oldest_version(fields: Mapping[str, Any]) -> int:
    """Version 2 is written only where release 1.0.0 could not read the profile."""
    new = "doppler" in fields or "gaussian" in fields["spectrum"] or math.inf in fields["k_factor"]
    return 2 if new else 1


def to_document(fields: dict[str, Any]) -> dict[str, Any]:
    document = {"format": FORMAT, "version": _oldest_version(fields), **without_infinities(fields)}
    if isinstance(table := fields["correlation"], dict):
        document["correlation"] = {"gaps": list(table), "rho": list(table.values())}
    return document


def write_json(path: str | os.PathLike[str], fields: dict[str, Any]) -> None:
    lines = [f'  "{key}": {json.dumps(value)}' for key, value in to_document(fields).items()]
    with whole_file(path) as file:
        file.write(("{\n" + ",\n".join(lines) + "\n}\n").encode())


def parse_json(text: str) -> dict[str, Any]:
    """The fields in a JSON text. Raises LineError, or BadValue for a key's value."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"not valid JSON: {error.msg}") from None
    except RecursionError:
        raise LineError(1, "the JSON is nested too deeply") from None
    if not isinstance(document, dict):
        raise LineError(1, "a JSON profile is one object, with keys such as delays")
    if (name := document.pop("format", FORMAT)) != FORMAT:
        raise refusal("format", name, repr(FORMAT))
    version = document.pop("version", None)
    if isinstance(version, bool) or version not in range(1, VERSION + 1):
        raise refusal("version", version, f"1 or {VERSION} (a later one needs a later gr-suzuki)")
    if isinstance(table := document.get("correlation"), dict):
        document["correlation"] = _gap_table(table)
    return document


def line_of_key(text: str, key: str) -> int:
    """The last line that sets this key, or 1 if none does."""
    starts = [match.start() for match in re.finditer(rf'"{re.escape(key)}"\s*:', text)]
    return text.count("\n", 0, starts[-1]) + 1 if starts else 1


def _gap_table(table: dict[str, Any]) -> dict[Any, Any]:
    gaps, rho = table.get("gaps"), table.get("rho")
    if (
        len(table) == 2
        and isinstance(gaps, list)
        and isinstance(rho, list)
        and all(isinstance(gap, int | float) for gap in gaps)
        and len(set(gaps)) == len(gaps) == len(rho)
    ):
        return dict(zip(gaps, rho, strict=True))
    allowed = '{"gaps": [...], "rho": [...]}, with one rho for each distinct gap'
    raise refusal("correlation", table, allowed)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            error = BadValue(f"{key!r} is given twice")
            error.parameter = key
            raise error
        found[key] = value
    return found
