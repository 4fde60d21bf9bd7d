"""The channel's present state as PDUs that stock Qt sinks can plot."""

from typing import Any

import numpy as np
import pmt

from ..stream.engine import Engine
from ..support.arrays import Reals, Samples

PORTS = ("state", "path_powers", "shadowing")

_FREQUENCIES = np.arange(-256, 256) / 512  # cycles per sample


def state_messages(engine: Engine, offset: int) -> dict[str, Any]:
    """A PDU for each port. They share their metadata and differ in the curve they carry."""
    settings, gains = engine.settings, engine.latest_gains()
    shadowing_db = engine.latest_shadowing_db()
    response = _response(engine, gains)
    entries = {
        "offset": pmt.from_uint64(offset),
        "bypass": pmt.from_bool(settings.bypass),
        "delays": pmt.init_f64vector(len(gains), settings.profile.delays.tolist()),
        "gains": pmt.init_c32vector(len(gains), gains.tolist()),
        "shadowing_db": _floats(shadowing_db),
        "response": pmt.init_c32vector(len(response), response.tolist()),
    }
    metadata = pmt.make_dict()
    for key, value in entries.items():
        metadata = pmt.dict_add(metadata, pmt.intern(key), value)
    curves = (_decibels(response), _decibels(gains), shadowing_db)
    return {
        port: pmt.cons(metadata, _floats(curve)) for port, curve in zip(PORTS, curves, strict=True)
    }


def _response(engine: Engine, gains: Samples) -> Samples:
    """H(f) of the ideal delays, without the latency."""
    if engine.settings.bypass:
        return np.ones(len(_FREQUENCIES), np.complex64)
    delays, sinc = engine.settings.line_arguments
    realised = np.array(delays) if sinc else np.floor(np.array(delays) + 0.5)
    return np.asarray((gains * np.exp(-2j * np.pi * np.outer(_FREQUENCIES, realised))).sum(axis=1))


def _decibels(amplitudes: Samples) -> Reals:
    # The floor keeps the values finite, as plots need.
    return np.asarray(20 * np.log10(np.maximum(np.abs(amplitudes), 1e-10)))


def _floats(values: Reals) -> Any:
    return pmt.init_f32vector(len(values), values.tolist())
