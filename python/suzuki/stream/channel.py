"""The channel on NumPy arrays."""

from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from ..gains.source import GainTrack
from ..profiles.catalogue import ProfileLike
from ..support import checks
from ..support.arrays import Samples
from ..support.stored import restored, stored
from .changes import checked_changes
from .controls import Controls
from .engine import Engine
from .settings import DECLARED, Settings

_PICKLE_FORMAT = "gr-suzuki-channel", 1


class Channel(Controls):
    """y[n] = sum_k g_k[n] x(n - latency - t_k samp_rate) + noise[n], with x = 0 before the start.

    Args:
        samp_rate: In Hz.
        profile: A name, a file's path or a Profile.
        fading: "block" for a new tap vector each coherence interval, or "doppler".
        coherence_time: The interval in seconds, for block fading.
        doppler: The largest shift in Hz, for Doppler fading. 0 is one frozen draw.
        shadow_time: Seconds over which the shadowing's correlation falls to 1/e. None is a fresh
            draw per interval in block fading, and 100 / doppler in Doppler fading.
        noise_voltage: Adds circular Gaussian noise of power noise_voltage^2.
        normalize: Scales all paths by one constant, so that their mean powers sum to 1.
        interpolation: "sinc" for delays between samples, or "nearest" to round them.
        seed: Any whole number from 0 replays. None picks one and logs it.
    """

    __module__ = "gnuradio.suzuki"  # what a pickle names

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
    ) -> None:
        given = {name: value for name, value in locals().items() if name in DECLARED}
        self._engine = Engine(Settings(**checked_changes(given, None)))

    @overload
    def process(self, x: ArrayLike, return_gains: Literal[False] = False) -> Samples: ...
    @overload
    def process(self, x: ArrayLike, return_gains: Literal[True]) -> tuple[Samples, Samples]: ...

    def process(self, x: ArrayLike, return_gains: bool = False) -> Any:
        """Passes the next samples of the stream, and returns as many, as complex64.

        With `return_gains` it returns (y, g), where g[n, k] is path k's gain at output sample n.
        """
        samples = _as_samples(x)
        y = np.empty_like(samples)
        with self._engine.lock:
            if not return_gains:
                self._engine.run(samples, y)
                return y
            gains = np.empty((len(y), len(self.profile.delays)), np.complex64)

            def record(first: int, count: int, track: GainTrack, _: bool) -> None:
                for done in range(0, count, 4096):  # keeps the temporaries small
                    stop = min(count, done + 4096)
                    gains[first + done : first + stop] = track.at(np.arange(done, stop))

            self._engine.run(samples, y, record)
            return y, gains

    def reset(self) -> None:
        """Goes back to the start of the stream, with the present settings and seed."""
        with self._engine.lock:
            self._engine.reset()

    def __getstate__(self) -> dict[str, Any]:
        with self._engine.lock:
            return stored(*_PICKLE_FORMAT, self._engine.state())

    def __setstate__(self, state: Any) -> None:
        fields = restored(*_PICKLE_FORMAT, state)
        self._engine = Engine(Settings(**fields["settings"]))
        self._engine.resume(fields)


def _as_samples(x: ArrayLike) -> Samples:
    allowed = "a one-dimensional array of numbers"
    try:
        array = np.asarray(x)
    except ValueError:
        raise checks.refusal("x", x, allowed) from None
    if array.ndim != 1 or array.dtype.kind not in "iufc":
        raise checks.BadValue(f"x must be {allowed}, not {array.dtype} of shape {array.shape}")
    if not array.flags.aligned:
        array = array.copy()
    return np.ascontiguousarray(array, np.complex64)
