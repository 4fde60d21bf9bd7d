"""Commands that arrive as messages, on the stream's own thread."""

import threading
from collections import deque
from contextlib import suppress
from typing import Any

from ..stream.engine import Engine
from ..support.haste import WouldTakeLong, in_haste
from .pmt_commands import decode_command, logging_refusal

Command = dict[str, Any]


class CommandPort:
    """A command acts before the next sample, unless it would stall a stream that is flowing.

    Then another thread prepares it, and any that follow, while the stream runs on.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._lock = threading.Lock()
        self._waiting: deque[list[Command]] = deque()  # runs of commands with the same names
        self._worker: threading.Thread | None = None

    def receive(self, message: Any, flowing: bool) -> None:
        with logging_refusal():
            command = decode_command(message)
            if not self._waiting:
                with suppress(WouldTakeLong), in_haste(flowing):
                    self._engine.change(command)
                    return
            with self._lock:
                self._queue(command)

    def finish(self) -> None:
        if self._worker:
            self._worker.join()

    def _queue(self, command: Command) -> None:
        if not self._waiting:
            worker = threading.Thread(target=self._work, name="gr-suzuki commands", daemon=True)
            worker.start()
            self._worker = worker
        if len(self._waiting) > 1 and self._waiting[-1][0].keys() == command.keys():
            self._waiting[-1].append(command)
        else:
            self._waiting.append([command])

    def _work(self) -> None:
        while True:
            with self._lock:
                run = self._waiting[0]
            for command in reversed(run):  # the last good one is enough, so a slider never lags
                with logging_refusal():
                    self._engine.change(command)
                    break
            with self._lock:
                self._waiting.popleft()
                if not self._waiting:
                    return
