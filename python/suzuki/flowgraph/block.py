"""The GNU Radio block: the engine of Channel, with tags and messages."""

import sys
import time
from collections.abc import Mapping
from typing import Any

import numpy as np

try:
    import pmt
    from gnuradio import gr
except ImportError as missing:
    raise ImportError(
        f"suzuki_wideband_channel needs GNU Radio 3.10, which {sys.executable} cannot import "
        f"({missing}). Install it (Debian: apt-get install gnuradio) and use the system's Python, "
        "or a venv made from it with --system-site-packages. suzuki.Channel works without it."
    ) from missing

from .. import _kernel
from ..profiles.catalogue import ProfileLike
from ..stream.changes import checked_changes
from ..stream.controls import Controls
from ..stream.engine import Engine
from ..stream.settings import DECLARED, Settings
from ..support import checks
from ..support.arrays import Samples
from ..support.slips import logger
from . import pinning
from .pmt_commands import decode_command
from .state_messages import PORTS, state_messages
from .tagged_stream import TaggedStream, logging_refusal

_END_OF_STREAM = -1  # gr.WORK_DONE is an enum, and returning it hangs


class suzuki_wideband_channel(Controls, gr.sync_block):  # type: ignore[misc]
    """A wideband fading channel: complex64 in, complex64 out, one sample for each sample.

    It takes the arguments of `Channel`, and these:

    Args:
        tag_gains: Adds a `path_gains` tag wherever the gains take a new value or course.
        interval_tag: In block fading, tags with this key start the intervals, and
            `coherence_time` does not. Use "packet_len" for one channel per packet.
        command_tag: Tags with this key carry commands. "" obeys none.
        state_rate: The most messages per second of wall-clock time on each output port.
        buffer_size: Samples per call to make room for, in the buffers on both sides. More is
            faster; less shortens the delay when a sink sets the pace. 0 keeps GNU Radio's sizes.
            None is 10 ms of samples, up to 65,536, so that a slow stream follows its sliders.
    """

    def __init__(
        self,
        samp_rate: float,
        profile: ProfileLike = "park1994",
        *,
        fading: str = "block",
        coherence_time: float = 1e-3,
        doppler: float = 0.0,
        shadow_time: float | None = None,
        noise_voltage: float = 0.0,
        normalize: bool = True,
        interpolation: str = "sinc",
        seed: int | None = 0,
        tag_gains: bool = False,
        interval_tag: str | None = None,
        command_tag: str | None = "command",
        state_rate: float = 10.0,
        buffer_size: int | None = None,
    ) -> None:
        given = {name: value for name, value in locals().items() if name in DECLARED}
        pinning.release_idle()
        gr.sync_block.__init__(self, "suzuki_wideband_channel", [np.complex64], [np.complex64])
        settings = Settings(**checked_changes(given, None), timed_intervals=not interval_tag)
        self._engine = Engine(settings)
        self._stream = TaggedStream(
            self._engine,
            checks.flag("tag_gains", tag_gains),
            _tag_key("command_tag", command_tag),
            _tag_key("interval_tag", interval_tag),
        )
        self._state_period = 1 / checks.Range(above=True, unit="Hz").number(
            "state_rate", state_rate
        )
        if buffer_size is None:
            buffer_size = int(min(65536, 0.01 * self._settings.samp_rate))
        self._buffer_size = checks.whole_number("buffer_size", buffer_size, 0, 2**22)
        self._next_state = 0.0
        self._subscribed: list[str] = []

        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.message_port_register_in(pmt.intern("command"))
        # Not set_msg_handler: it keeps a bound method, and that cycle would hold the buffers until
        # the next full garbage collection.
        self.gateway.set_msg_handler_pybind(pmt.intern("command"), self._on_command.__name__)
        for port in PORTS:
            self.message_port_register_out(pmt.intern(port))
        self._ask_for_buffers()

    @property
    def gain_spacing(self) -> int | None:
        """Samples between `path_gains` tags; None if `interval_tag` decides."""
        with self._engine.lock:
            settings, spacing = self._settings, self._engine.gain_spacing
        return spacing if settings.timed_intervals or settings.fading == "doppler" else None

    def set_tag_gains(self, tag_gains: bool) -> None:
        self._stream.tag_gains = checks.flag("tag_gains", tag_gains)

    def command(self, changes: Mapping[str, Any]) -> bool:
        """Acts as a message on the `command` port would, but at once: all changes or none.

        A bad command is logged and returns False. That suits GUI callbacks, where an exception
        would end the program.
        """
        with logging_refusal():
            self._change(**changes)
            return True
        return False

    def to_basic_block(self) -> Any:
        return pinning.pin(self)

    def start(self) -> bool:
        _kernel.keep_thread_state(True)
        self.set_output_multiple(1)
        self._subscribed = [
            port for port in PORTS if not pmt.is_null(self.message_subscribers(pmt.intern(port)))
        ]
        return True

    def stop(self) -> bool:
        _kernel.keep_thread_state(False)
        self._ask_for_buffers()
        return True

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [noutput_items]

    def handle_general_work(
        self, count: int, _available: list[int], inputs: list[Any], outputs: list[Any]
    ) -> int:
        """As GNU Radio's own, which defines two classes per call: that dominates short calls."""
        x = np.frombuffer(_kernel.view_buffer(inputs[0], 8 * count), np.complex64)
        y = np.frombuffer(_kernel.view_buffer(outputs[0], 8 * count), np.complex64)
        produced = self.work([x], [y])
        self.consume_items(produced)
        return produced

    def work(self, input_items: list[Samples], output_items: list[Samples]) -> int:
        try:
            return self._work(input_items[0], output_items[0])
        except Exception:  # it would hang the flowgraph
            logger.exception("suzuki_wideband_channel failed, and ends its stream")
            return _END_OF_STREAM

    def _work(self, x: Samples, y: Samples) -> int:
        gateway = self.gateway
        read, written = gateway.nitems_read(0), gateway.nitems_written(0)
        tags = gateway.get_tags_in_range(0, read, read + len(y))

        def emit(sample: int, key: Any, value: Any, source: Any) -> None:
            gateway.add_item_tag(0, written + sample, key, value, source)

        with self._engine.lock:
            self._stream.run(x[: len(y)], y, tags, read, emit)
            if self._subscribed and time.monotonic() >= self._next_state:
                self._next_state = time.monotonic() + self._state_period
                messages = state_messages(self._engine, self._stream.clock - 1)
                for port in self._subscribed:
                    gateway.message_port_pub(pmt.intern(port), messages[port])
        return len(y)

    def _ask_for_buffers(self) -> None:
        # Only the output multiple enlarges the input buffer too. start() takes it back once the
        # buffers exist: left in force, it would hold back short bursts and the stream's tail.
        self.set_output_multiple(max(1, self._buffer_size))

    def _on_command(self, message: Any) -> None:
        with logging_refusal():
            self._change(**decode_command(message))


def _tag_key(name: str, key: str | None) -> str:
    return "" if key is None else checks.text(name, key)
