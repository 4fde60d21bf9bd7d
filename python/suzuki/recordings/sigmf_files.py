"""SigMF metadata, in and out, through the sigmf library."""

import copy
import json
import os
import re
from typing import Any

from .. import __version__
from .raw_samples import Recording

_ENDING = re.compile(r"\.sigmf(-meta|-data|-collection|\.gz|\.xz|\.zip)?$")
_ABOUT_THE_OLD_DATA = ("sha512", "dataset", "trailing_bytes", "data_doi", "meta_doi", "collection")


def is_sigmf(path: str) -> bool:
    return bool(_ENDING.search(path))


def pair_of(path: str) -> tuple[str, str]:
    """The metadata's path and the data's."""
    stem = _ENDING.sub("", path)
    return f"{stem}.sigmf-meta", f"{stem}.sigmf-data"


def open_recording(path: str) -> Recording:
    import sigmf

    if path.endswith(("-collection", ".gz", ".xz", ".zip")):
        raise ValueError(f"{path}: unpack it, and name one recording's .sigmf-meta or .sigmf file")
    try:
        return _open_archive(sigmf, path) if path.endswith(".sigmf") else _open_pair(sigmf, path)
    except OSError:
        raise
    except Exception as error:  # the library lets many kinds through for a damaged file
        cause = getattr(error, "message", None) or str(error)
        raise ValueError(f"{path}: not a SigMF recording that can be used: {cause[:200]}") from None


def _open_archive(sigmf: Any, path: str) -> Recording:
    os.stat(path)
    archive = sigmf.sigmffile.fromarchive(path, skip_checksum=True)
    part = _part_type(sigmf, archive)
    size = archive.data_size_bytes
    return Recording(path, part, archive.data_offset, size, archive.ordered_metadata())


def _open_pair(sigmf: Any, path: str) -> Recording:
    meta_path, data_path = pair_of(path)
    with open(meta_path, "rb") as file:
        metadata = {"captures": [], "annotations": [], **json.loads(file.read())}
    for section in ("captures", "annotations"):  # many tools append them out of order
        metadata[section].sort(key=lambda entry: entry.get("core:sample_start", 0))
    described = sigmf.SigMFFile(metadata=metadata)
    described.validate()
    data_path = str(
        sigmf.sigmffile.get_dataset_filename_from_metadata(meta_path, metadata) or data_path
    )
    start, *later = [capture.get("core:header_bytes", 0) for capture in metadata["captures"]] or [0]
    if any(later):
        raise ValueError("it has header bytes between its captures")
    size = os.stat(data_path).st_size - start - metadata["global"].get("core:trailing_bytes", 0)
    part = _part_type(sigmf, described)
    return Recording(data_path, part, start, max(size, 0), described.ordered_metadata())


def _part_type(sigmf: Any, described: Any) -> Any:
    datatype = described.get_global_field("core:datatype")
    info = sigmf.sigmffile.dtype_info(datatype)
    if not info["is_complex"]:
        raise ValueError(f"its samples are real ({datatype}), and the channel needs complex ones")
    if described.get_global_field("core:num_channels", 1) != 1:
        raise ValueError("it has several channels, and the channel takes one")
    return info["component_dtype"]


def expected_digest(recording: Recording) -> str | None:
    """The checksum that the samples must have, unless it also covers bytes that are not read."""
    fields = recording.metadata.get("global", {})
    if "core:dataset" in fields or fields.get("core:trailing_bytes"):
        return None
    digest = fields.get("core:sha512")
    return digest.lower() if digest else None


def output_metadata(
    source: Recording, form: str, count: int, digest: str, latency: int, settings: dict[str, Any]
) -> bytes:
    """The input's metadata, moved by the latency, with what replays this pass."""
    import sigmf

    metadata = copy.deepcopy(source.metadata) or {"global": {}, "captures": [], "annotations": []}
    fields = metadata["global"]
    for key in _ABOUT_THE_OLD_DATA:
        fields.pop(f"core:{key}", None)
    extensions = [e for e in fields.get("core:extensions", []) if e["name"] != "suzuki"]
    if "suzuki:settings" in fields:
        earlier = fields.get("suzuki:earlier_settings", [])
        fields["suzuki:earlier_settings"] = [*earlier, fields["suzuki:settings"]]
    fields |= {
        "core:datatype": form if form.endswith("8") else f"{form}_le",
        "core:sample_rate": settings["samp_rate"],
        "core:sha512": digest,
        "core:extensions": [*extensions, {"name": "suzuki", "version": "1.0.0", "optional": True}],
        "suzuki:version": __version__,
        "suzuki:latency": latency,
        "suzuki:settings": settings,
    }
    metadata["captures"] = metadata["captures"] or [{"core:sample_start": 0}]
    metadata["captures"][0].pop("core:header_bytes", None)
    end = fields.get("core:offset", 0) + count
    for entry in metadata["captures"][1:] + metadata["annotations"]:
        start = entry["core:sample_start"]
        # The last samples stay in the delay line, so the move stops at the recording's end.
        entry["core:sample_start"] = moved = min(start + latency, max(start, end))
        if "core:sample_count" in entry and start + entry["core:sample_count"] <= end:
            entry["core:sample_count"] = min(entry["core:sample_count"], end - moved)
    return str(sigmf.SigMFFile(metadata=metadata).dumps() + "\n").encode()
