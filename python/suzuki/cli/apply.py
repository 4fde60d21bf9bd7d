"""Pass a recording through the channel."""

import argparse
import importlib
import math
import os
from typing import Any

import numpy as np

from ..recordings import sigmf_files
from ..recordings.passage import STDIN, STDOUT, pass_recording
from ..recordings.raw_samples import FORMATS, Recording, format_name, format_of
from .arguments import add_profile_options, add_seed, check_outputs, profile_from, quantity


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN", help="raw IQ, a SigMF recording, or - for standard input")
    add("output", metavar="OUT", help="raw IQ, NAME.sigmf-meta, or - for standard output")
    add("--samp-rate", type=quantity, metavar="HZ", help="needed unless SigMF gives it")
    add_seed(parser)
    add("--profile", default="park1994", help="a name, or a CSV or JSON file (default park1994)")
    add("--fading", choices=["block", "doppler"], help="default: doppler if --doppler is given")
    add("--coherence-time", type=quantity, metavar="S", help="of block fading (default 1m)")
    add("--doppler", type=quantity, metavar="HZ", help="the largest shift")
    add("--shadow-time", type=quantity, metavar="S", help="the shadowing's correlation time")
    add("--noise-voltage", type=quantity, default=0.0, metavar="V", help="RMS (default 0)")
    add("--no-normalize", action="store_true", help="keep the profile's own power gain")
    add("--interpolation", choices=["sinc", "nearest"], default="sinc", help="default sinc")
    for side in ("in", "out"):
        about = f"of the {side}put; default: from the extension, or else cf32"
        add(f"--{side}-format", type=format_name, choices=FORMATS, help=about)
    add_profile_options(parser)


def run(options: argparse.Namespace) -> int:
    recording = _recording(options)
    settings = _settings(options, recording)
    form = format_of(options.output, options.out_format)
    meta_path, data_path = _outputs(options, recording)
    pass_recording(recording, settings, form, meta_path, data_path)
    return 0


def _recording(options: argparse.Namespace) -> Recording:
    path = options.input
    if not os.path.exists(path) and os.path.exists(f"{path}.sigmf-meta"):
        path += ".sigmf-meta"
    if sigmf_files.is_sigmf(path):
        if options.in_format:
            raise ValueError(f"{path} gives its own format; leave out --in-format")
        return sigmf_files.open_recording(path)
    if path.lower().endswith((".wav", ".npy", ".mat")) and not options.in_format:
        raise ValueError(f"{path} has a header, so it is not raw IQ; convert it to cf32 or SigMF")
    return Recording(path, np.dtype(FORMATS[format_of(path, options.in_format)]))


def _settings(options: argparse.Namespace, recording: Recording) -> dict[str, Any]:
    recorded = recording.metadata.get("global", {}).get("core:sample_rate")
    rate = recorded if options.samp_rate is None else options.samp_rate
    if rate is None:
        raise ValueError("give --samp-rate: the input does not say its sample rate")
    if None not in (recorded, options.samp_rate) and not math.isclose(rate, recorded):
        raise ValueError(f"--samp-rate is {rate:g}, but {options.input} says {recorded:g}")
    fading = options.fading or ("block" if options.doppler is None else "doppler")
    unused = {"block": "doppler", "doppler": "coherence_time"}[fading]
    if getattr(options, unused) is not None:
        raise ValueError(f"--{unused.replace('_', '-')} has no effect in {fading} fading")
    return {
        "samp_rate": rate,
        "profile": profile_from(options),
        "fading": fading,
        "coherence_time": 1e-3 if options.coherence_time is None else options.coherence_time,
        "doppler": options.doppler or 0.0,
        "shadow_time": options.shadow_time,
        "noise_voltage": options.noise_voltage,
        "normalize": not options.no_normalize,
        "interpolation": options.interpolation,
        "seed": options.seed,
    }


def _outputs(options: argparse.Namespace, recording: Recording) -> tuple[str | None, str]:
    meta_path, data_path = None, options.output
    if sigmf_files.is_sigmf(options.output):
        meta_path, data_path = sigmf_files.pair_of(options.output)
        if options.output not in (meta_path, data_path):
            raise ValueError(f"SigMF is written as a pair of files; name {meta_path}")
        importlib.import_module("sigmf")  # if it is missing, say so before the work
    inputs = [STDIN if recording.path == "-" else recording.path, options.profile]
    if recording.metadata and not options.input.endswith(".sigmf"):
        inputs.append(sigmf_files.pair_of(options.input)[0])
    check_outputs(filter(None, [meta_path, STDOUT if data_path == "-" else data_path]), inputs)
    return meta_path, data_path
