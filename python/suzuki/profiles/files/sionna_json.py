"""The JSON files of Sionna's TDL models: delays, powers in dB, los and scale_delays."""

from collections.abc import Mapping
from typing import Any

from ...support import checks
from ...support.arrays import as_list
from ...support.checks import Range
from .paths import Path, Reading, as_fields, joined

_MARKS = ("los", "scale_delays", "num_clusters")


def is_sionna(document: Mapping[str, Any]) -> bool:
    ours = "version" in document or "powers_db" in document
    return not ours and "powers" in document and any(key in document for key in _MARKS)


def read_sionna(document: Mapping[str, Any]) -> Reading:
    """Raises BadValue."""
    listed = checks.real_array("delays", document.get("delays"), "a list of numbers")
    if listed.ndim != 1 or not listed.size:
        raise checks.refusal("delays", listed, "a list of numbers")
    delays = Range().per_path("delays", listed, listed.size)
    powers = Range(-300, 300, "dB").per_path("powers", document["powers"], listed.size)
    # The files from before this key came are all normalised. The others are in ns.
    normalised = checks.flag("scale_delays", document.get("scale_delays", True))
    seconds = delays if normalised else delays / 1e9
    paths = [Path(1, *pair) for pair in zip(as_list(seconds), as_list(powers), strict=True)]
    if checks.flag("los", document.get("los", False)):
        if len(paths) < 2 or delays[0] != delays[1]:
            allowed = "a list that starts with one delay twice, as los is set"
            raise checks.refusal("delays", delays, allowed)
        paths[:2] = [joined(*paths[:2])]
    if checks.single(count := document.get("num_clusters", len(paths))) != len(paths):
        raise checks.refusal("num_clusters", count, f"the number of paths ({len(paths)})")
    dropped = [str(key) for key in document if key not in (*_MARKS, "delays", "powers")]
    slip = (
        f"only the delays, the powers and the line of sight are read, not {', '.join(dropped)}; "
        "for all of a CDL model, run it in Sionna and use Trace.from_sionna"
    )
    return Reading(as_fields(paths), normalised, slips=[slip] if dropped else [])
