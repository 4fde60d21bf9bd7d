"""Joins a source of gains to the delay line and the noise."""

import threading
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .. import _kernel
from ..gains.source import FOR_EVER, GainSource, GainTrack
from ..gains.variates import Variates
from ..support.arrays import Reals, Samples
from .changes import checked_changes
from .plans import plan_for
from .settings import Settings

# Called with (first sample, count, their gains, whether a command changed the gains' course there).
Observer = Callable[[int, int, GainTrack, bool], None]


class Engine:
    """What Channel and the block both drive. Callers hold `lock`, except for `change`."""

    def __init__(self, settings: Settings) -> None:
        self.lock = threading.RLock()
        self.settings = settings
        self.reset()

    def reset(self) -> None:
        self._line = _kernel.DelayLine(*self.settings.line_arguments)
        self._plan = plan_for(self.settings)
        self._restart(self.settings.seed)
        self._held = self._source.latest_gains() if self.settings.hold else None
        self._course_changed = True

    @property
    def gain_spacing(self) -> int:
        return self._source.spacing

    def latest_gains(self) -> Samples:
        return self._source.latest_gains() if self._held is None else self._held

    def latest_shadowing_db(self) -> Reals:
        return self._source.latest_shadowing_db()

    def run(self, x: Samples, y: Samples, observer: Observer | None = None) -> None:
        settings, done = self.settings, 0
        while done < len(x):
            held = self._held
            # A hold stands just past the start of an endless row, so no sample of it begins one.
            track = (
                self._source.track() if held is None else GainTrack(held[None], FOR_EVER, 1, False)
            )
            end = min(len(x), done + track.remaining)
            if settings.bypass:
                self._line.bypass(x[done:end], y[done:end])
            else:
                self._line.process(x[done:end], y[done:end], *track[:4])
            if observer:
                observer(done, end - done, track, self._course_changed)
            if held is None:
                self._source.advance(end - done)
            self._course_changed = self._unused_draw = False
            done = end
        if settings.noise_voltage and not settings.bypass:
            self._variates.add_noise(self._noise_clock, settings.noise_voltage, y)
        self._noise_clock += len(x)

    def change(self, changes: Mapping[str, Any]) -> None:
        """Checks and makes all of the changes, or none. Safe from any thread."""
        # Files and eigenvalues are dealt with outside the lock, so the stream does not wait.
        profile = self.settings.profile
        checked = checked_changes(changes, profile)
        with self.lock:
            now = self.settings.profile
            if now is not profile and "profile" in checked and "profile" not in changes:
                checked = checked_changes(changes, now)  # another thread came between
            self._commit(checked)

    def start_interval(self) -> None:
        """A packet begins. It takes a new draw, unless no sample has used the present one."""
        if self.settings.fading == "block" and not self.settings.hold and not self._unused_draw:
            self._commit({"redraw": True})

    def _commit(self, checked: Mapping[str, Any]) -> None:
        old, new = self.settings, self.settings.with_changes(checked)
        if new.line_arguments != old.line_arguments:
            self._line.set_paths(*new.line_arguments)
        old_plan, self._plan = self._plan, plan_for(new)
        new_source = "seed" in checked or type(self._plan) is not type(old_plan)
        if "seed" in checked:
            self._restart(new.seed)
        elif new_source:
            self._switches += 1
            self._start_source()
        # A hold keeps the gains of the last sample, which an update leaves behind.
        kept = self.latest_gains() if new.hold else None
        if updated := not new_source and self._plan != old_plan:
            self._source.update(self._plan, glide=not new.hold)
        if redraw := checked.get("redraw", False):
            self._source.redraw()
            self._unused_draw = True
        if new.hold and (new_source or redraw or new.differs(old, "profile", "normalize")):
            kept = self._source.latest_gains()
        self._held = kept
        self._course_changed |= (
            new_source or updated or redraw or new.differs(old, "hold", "bypass")
        )
        self.settings = new

    def _restart(self, seed: int) -> None:
        self._variates = Variates.from_seed(seed)
        self._noise_clock = self._switches = 0
        self._start_source()

    def _start_source(self) -> None:
        self._source: GainSource = self._plan.start(self._variates.branch(self._switches))
        self._unused_draw = True

    def state(self) -> dict[str, Any]:
        """What `resume` needs to go on from here."""
        return {
            "settings": self.settings.as_dict(),
            "source": self._source.state(),
            "past": self._line.past(),
            "held": self._held,
            "switches": self._switches,
            "noise_clock": self._noise_clock,
            "unused_draw": self._unused_draw,
        }

    def resume(self, state: Mapping[str, Any]) -> None:
        self._source.resume(state["source"])
        self._line.set_past(np.frombuffer(state["past"], np.complex64))
        self._held, self._unused_draw = state["held"], state["unused_draw"]
        self._switches, self._noise_clock = state["switches"], state["noise_clock"]
