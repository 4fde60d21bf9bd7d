"""Joins a source of gains to the delay line and the noise. Its callers check values and lock."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _kernel
from ..gains.block_fading import FOR_EVER, BlockFading
from ..gains.doppler_fading import DopplerFading
from ..gains.source import GainSource, GainTrack
from ..gains.variates import Variates
from ..support.arrays import Samples
from .settings import Settings

# Called with (first sample, count, their gains, whether a command changed the gains' course there).
Observer = Callable[[int, int, GainTrack, bool], None]


class Engine:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._line = _kernel.DelayLine(*settings.line_arguments)
        self._restart(settings)
        self._held = self.source.latest_gains() if settings.hold else None
        self._course_changed = True

    @property
    def latest_gains(self) -> Samples:
        return self.source.latest_gains() if self._held is None else self._held

    def run(self, x: Samples, y: Samples, observer: Observer | None = None) -> None:
        settings, done = self.settings, 0
        while done < len(x):
            held = self._held
            # A hold stands just past the start of an endless row, so no sample of it begins one.
            track = (
                self.source.track() if held is None else GainTrack(held[None], FOR_EVER, 1, False)
            )
            end = min(len(x), done + track.remaining)
            if settings.bypass:
                self._line.bypass(x[done:end], y[done:end])
            else:
                self._line.process(x[done:end], y[done:end], *track)
            if observer:
                observer(done, end - done, track, self._course_changed)
            if held is None:
                self.source.advance(end - done)
            self._course_changed = self._unused_draw = False
            done = end
        if settings.noise_voltage and not settings.bypass:
            self._variates.add_noise(self._noise_clock, settings.noise_voltage, y)
        self._noise_clock += len(x)

    def change(self, new: Settings, *, restart: bool = False, redraw: bool = False) -> None:
        old = self.settings
        if new.line_arguments != old.line_arguments:
            self._line.set_paths(*new.line_arguments)
        new_source = restart or new.fading != old.fading
        if restart:
            self._restart(new)
        elif new_source:
            self._switches += 1
            self._start_source(new)
        # A hold keeps the gains of the last sample, which an update leaves behind.
        kept = self.latest_gains if new.hold else None
        updated = self.source.update(new)
        if redraw:
            self.source.redraw()
            self._unused_draw = True
        if new.hold and (new_source or redraw or new.differs(old, "profile", "normalize")):
            kept = self.source.latest_gains()
        self._held = kept
        self._course_changed |= (
            new_source or updated or redraw or new.differs(old, "hold", "bypass")
        )
        self.settings = new

    def start_interval(self) -> None:
        """A packet begins. It takes a new draw, unless no sample has used the present one."""
        if self.settings.fading == "block" and not self.settings.hold and not self._unused_draw:
            self.change(self.settings, redraw=True)

    def _restart(self, settings: Settings) -> None:
        self._variates = Variates.from_seed(settings.seed)
        self._noise_clock = self._switches = 0
        self._start_source(settings)

    def _start_source(self, settings: Settings) -> None:
        fading = BlockFading if settings.fading == "block" else DopplerFading
        self.source: GainSource = fading(settings, self._variates.branch(self._switches))
        self._unused_draw = True

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_line": self._line.past()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._line = _kernel.DelayLine(*self.settings.line_arguments)
        self._line.set_past(np.frombuffer(state["_line"], np.complex64))
