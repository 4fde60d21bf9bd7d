"""Runs the channel under stream tags: moves them by the latency, obeys them, and adds its own."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pmt

from ..gains.source import GainTrack
from ..stream.changes import checked_changes
from ..stream.engine import Engine
from ..support.arrays import Samples
from ..support.slips import logger
from .pmt_commands import decode_command

_PATH_GAINS = pmt.intern("path_gains")

# Called with (sample within this call's output, key, value, source).
Emit = Callable[[int, Any, Any, Any], None]


@contextmanager
def logging_refusal() -> Iterator[None]:
    """An exception that left a handler, `work` or a Qt callback would hang or end the flowgraph."""
    try:
        yield
    except Exception as error:
        logger.error("suzuki_wideband_channel ignored a command: %s", error)


@dataclass
class _Action:
    sample: int  # of the input
    changes: dict[str, Any] | None  # None starts a packet's interval
    latency_after: int | None = None


class TaggedStream:
    """Counts samples itself, as GNU Radio's counters start again at lock() and unlock()."""

    def __init__(
        self, engine: Engine, tag_gains: bool, command_tag: str, interval_tag: str
    ) -> None:
        self.tag_gains = tag_gains
        self.clock = 0
        self._engine = engine
        self._command_key = pmt.intern(command_tag) if command_tag else None
        self._interval_key = pmt.intern(interval_tag) if interval_tag else None
        self._in_flight: deque[tuple[int, Any]] = deque()
        self._actions: deque[_Action] = deque()

    def run(self, x: Samples, y: Samples, tags: list[Any], first_offset: int, emit: Emit) -> None:
        """`first_offset` is the offset that a tag on x[0] has. The caller holds the lock."""
        if tags:
            self._take(tags, first_offset)
        done = 0
        while done < len(x):
            now = self.clock + done
            while self._actions and self._due(self._actions[0]) <= now:
                self._act(self._actions.popleft())
            end = min(len(x), self._due(self._actions[0]) - self.clock) if self._actions else len(x)
            latency = self._engine.settings.latency
            while self._in_flight and self._in_flight[0][0] + latency < self.clock + end:
                sample, tag = self._in_flight.popleft()
                # A fall in latency skips samples. Their tags leave on the next one.
                emit(max(sample + latency, now) - self.clock, tag.key, tag.value, tag.srcid)
            tagging = self.tag_gains and not self._engine.settings.bypass
            observer = _gain_tagger(done, emit) if tagging else None
            self._engine.run(x[done:end], y[done:end], observer)
            done = end
        self.clock += len(x)

    def _take(self, tags: list[Any], first_offset: int) -> None:
        actions = []
        for tag in sorted(tags, key=lambda tag: tag.offset):
            sample = self.clock + tag.offset - first_offset
            self._in_flight.append((sample, tag))
            if self._command_key is not None and pmt.eq(tag.key, self._command_key):
                with logging_refusal():
                    actions.append(_Action(sample, decode_command(tag.value)))
            if self._interval_key is not None and pmt.eq(tag.key, self._interval_key):
                actions.append(_Action(sample, None))
        self._actions += sorted(actions, key=lambda action: (action.sample, action.changes is None))

    def _due(self, action: _Action) -> int:
        """The output sample that makes the tagged one the first to pass through the new channel."""
        latency, changes = self._engine.settings.latency, action.changes
        may_lower = (
            latency and changes and changes.keys() & {"profile", "samp_rate", "interpolation"}
        )
        if changes and may_lower and action.latency_after is None:
            action.changes = {}  # stays empty if the command is bad, so it is logged once
            with logging_refusal():
                checked = checked_changes(changes, self._engine.settings.profile)
                action.latency_after = self._engine.settings.with_changes(checked).latency
                action.changes = checked
        return action.sample + (0 if action.latency_after == 0 else latency)

    def _act(self, action: _Action) -> None:
        if action.changes is None:
            self._engine.start_interval()
        else:
            with logging_refusal():
                self._engine.change(action.changes)


def _gain_tagger(start: int, emit: Emit) -> Callable[[int, int, GainTrack, bool], None]:
    def tag(first: int, count: int, track: GainTrack, course_changed: bool) -> None:
        offsets = list(range(-track.position % track.spacing, count, track.spacing))
        if course_changed and offsets[:1] != [0]:
            offsets.insert(0, 0)
        if offsets:
            for offset, gains in zip(offsets, track.at(np.array(offsets)).tolist(), strict=True):
                value = pmt.init_c32vector(len(gains), gains)
                emit(start + first + offset, _PATH_GAINS, value, pmt.PMT_F)

    return tag
