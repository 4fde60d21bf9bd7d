"""The attributes and setters that Channel and the block have in common."""

from typing import Any

from numpy.typing import ArrayLike

from ..profiles.catalogue import ProfileLike
from ..profiles.profile import Profile
from .engine import Engine
from .settings import Settings


class Controls:
    """Every setter is safe from any thread and acts from the next sample.

    A bad value raises ValueError and changes nothing.
    """

    _engine: Engine

    @property
    def _settings(self) -> Settings:
        return self._engine.settings

    def _change(self, /, **changes: Any) -> None:
        self._engine.change(changes)

    @property
    def latency(self) -> int:
        """Samples added to every delay: 11 if a delay lies between samples, otherwise 0."""
        return self._settings.latency

    @property
    def profile(self) -> Profile:
        return self._settings.profile

    @property
    def seed(self) -> int:
        """The seed in use, also when it was picked for `seed=None`."""
        return self._settings.seed

    def set_profile(self, profile: ProfileLike) -> None:
        """Takes the whole profile, with its own sigma. The delay line keeps its past input."""
        self._change(profile=profile)

    def set_sigma_db(self, sigma_db: ArrayLike) -> None:
        """Rescales the running shadowing (dB), for all paths or for each. Mean powers stay."""
        self._change(sigma_db=sigma_db)

    def set_correlation(self, correlation: Any) -> None:
        """Takes any form that `Profile` takes."""
        self._change(correlation=correlation)

    def set_samp_rate(self, samp_rate: float) -> None:
        """In Hz."""
        self._change(samp_rate=samp_rate)

    def set_fading(self, fading: str) -> None:
        """Either "block" or "doppler". A new mode starts from a new draw."""
        self._change(fading=fading)

    def set_coherence_time(self, coherence_time: float) -> None:
        """In seconds. The current interval ends when it is this old."""
        self._change(coherence_time=coherence_time)

    def set_doppler(self, doppler: float) -> None:
        """The largest shift in Hz. The running process changes pace; it does not restart."""
        self._change(doppler=doppler)

    def set_shadow_time(self, shadow_time: float | None) -> None:
        """In seconds, or None for the fading mode's default."""
        self._change(shadow_time=shadow_time)

    def set_noise_voltage(self, noise_voltage: float) -> None:
        """The noise has the power noise_voltage^2."""
        self._change(noise_voltage=noise_voltage)

    def set_normalize(self, normalize: bool) -> None:
        self._change(normalize=normalize)

    def set_interpolation(self, interpolation: str) -> None:
        """Either "sinc" or "nearest"."""
        self._change(interpolation=interpolation)

    def set_seed(self, seed: int | None) -> None:
        """Starts the fading and the noise again, as a new channel with this seed would."""
        self._change(seed=seed)

    def set_bypass(self, bypass: bool) -> None:
        """Passes the input bit for bit, `latency` samples late, with no noise. Fading runs on."""
        self._change(bypass=bypass)

    def set_hold(self, hold: bool) -> None:
        """Stops the fading's clock, so the gains stay. Noise runs on."""
        self._change(hold=hold)

    def redraw(self) -> None:
        """Starts a new interval now. In Doppler fading, jumps to an independent draw."""
        self._change(redraw=True)
