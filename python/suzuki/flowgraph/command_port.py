"""Commands that arrive as messages, on the stream's own thread."""

import threading
from collections import deque
from typing import Any

from ..profiles.catalogue import PROFILE_OPTIONS
from ..stream.engine import Engine
from .pmt_commands import decode_command, logging_refusal

_SLOW = {"profile", "scenario", *PROFILE_OPTIONS}  # they may read a file or repair a correlation


class CommandPort:
    """A slow command is prepared on another thread while the stream runs on. The order is kept."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._lock = threading.Lock()
        self._waiting: deque[dict[str, Any]] = deque()
        self._worker: threading.Thread | None = None

    def receive(self, message: Any, streaming: bool) -> None:
        """Before the first sample nothing can stall, so every command acts at once."""
        with logging_refusal():
            command = decode_command(message)
            with self._lock:
                if self._waiting or (streaming and command.keys() & _SLOW):
                    self._queue(command)
                    return
            self._engine.change(command)

    def finish(self) -> None:
        if self._worker:
            self._worker.join()

    def _queue(self, command: dict[str, Any]) -> None:
        if not self._waiting:
            worker = threading.Thread(target=self._work, name="gr-suzuki commands", daemon=True)
            worker.start()
            self._worker = worker
        elif len(self._waiting) > 1 and self._waiting[-1].keys() == command.keys():
            self._waiting.pop()  # a slider has moved on, and must not leave a backlog
        self._waiting.append(command)

    def _work(self) -> None:
        while True:
            with self._lock:
                command = self._waiting[0]
            with logging_refusal():
                self._engine.change(command)
            with self._lock:
                self._waiting.popleft()
                if not self._waiting:
                    return
