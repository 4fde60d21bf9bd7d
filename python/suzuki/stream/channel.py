"""The channel on NumPy arrays."""

import copy
import threading
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from ..gains.source import GainTrack
from ..profiles.catalogue import ProfileLike
from ..support import checks
from ..support.arrays import Samples
from .controls import Controls
from .engine import Engine
from .settings import Settings, checked_changes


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
        given = {
            "samp_rate": samp_rate,
            "profile": profile,
            "fading": fading,
            "coherence_time": coherence_time,
            "doppler": doppler,
            "shadow_time": shadow_time,
            "noise_voltage": noise_voltage,
            "normalize": normalize,
            "interpolation": interpolation,
            "seed": seed,
        }
        self._engine = Engine(Settings(**checked_changes(given, None)))
        self._lock = threading.RLock()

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
        with self._lock:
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
        with self._lock:
            self._engine = Engine(self._settings)

    @property
    def _settings(self) -> Settings:
        return self._engine.settings

    def _change(self, /, **changes: Any) -> None:
        # Files and eigenvalues are dealt with outside the lock, so the stream does not wait.
        profile = self.profile
        checked = checked_changes(changes, profile)
        with self._lock:
            if self.profile is not profile and "profile" in checked and "profile" not in changes:
                checked = checked_changes(changes, self.profile)  # another thread came between
            self._commit(checked)

    def _commit(self, checked: dict[str, Any]) -> None:
        new = self._settings.with_changes(checked)
        self._engine.change(new, restart="seed" in checked, redraw=checked.get("redraw", False))

    def __getstate__(self) -> Engine:
        with self._lock:
            return copy.deepcopy(self._engine)

    def __setstate__(self, engine: Engine) -> None:
        self._engine = engine
        self._lock = threading.RLock()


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
