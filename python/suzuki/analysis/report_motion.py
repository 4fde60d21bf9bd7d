"""The report's sections on change in time."""

from typing import Any

import numpy as np

from ..profiles.catalogue import load_profile
from ..profiles.profile import Profile
from ..profiles.spectra import bin_powers
from ..stream.channel import Channel
from ..support.arrays import Reals, Samples
from .figures import new_figure, rendered
from .report_page import FALSE_ALARM, Check, Section
from .sounding import sound

_PER_CYCLE = 16  # samples; the statistics depend on doppler / samp_rate alone
_BATCHES, _BATCH_CYCLES = 40, 512
_LAGS = np.arange(5 * _PER_CYCLE + 1)
_SEGMENT = 1024
_DESIGN_ERROR = 0.003  # of the generator's finite frames, and of the spectrum's resolution


def time_frequency(profile: Profile, samp_rate: float, doppler: float, seed: int) -> Section:
    if doppler:
        rate = 50 * doppler
        channel = Channel(rate, profile, fading="doppler", doppler=doppler, seed=seed)
        rows, end, label = 300, 300 / rate * 1e3, "Time (ms)"
    else:
        channel = Channel(samp_rate, profile, coherence_time=1 / samp_rate, seed=seed)
        rows, end, label = 40, 40.0, "Coherence interval"
    gains = channel.process(np.zeros(rows), return_gains=True)[1]
    # No wider than shows the notches apart.
    half = min(samp_rate / 2, 4 / max(profile.rms_delay_spread, 1e-30))
    steering = np.exp(-2j * np.pi * np.outer(np.linspace(-half, half, 600), profile.delays))
    response_db = 20 * np.log10(np.maximum(np.abs(steering @ gains.T), 1e-10))
    figure, [plot] = new_figure()
    extent = (0, end, -half / 1e6, half / 1e6)
    image = plot.imshow(
        response_db, aspect="auto", origin="lower", extent=extent, vmin=-25, vmax=10
    )
    plot.set(xlabel=label, ylabel="Frequency (MHz)")
    plot.grid(False)
    figure.colorbar(image, label="Gain (dB)")
    return Section("Time and frequency", "The channel's response as it changes.", rendered(figure))


def doppler_statistics(profile: Profile, doppler: float, seed: int) -> Section:
    strongest_first = np.argsort(-profile.powers_db, kind="stable")
    kinds = {(profile.spectrum[k], profile.k_factor[k] > 0): k for k in strongest_first[::-1]}
    paths = np.sort(list(kinds.values()))
    rate, plain = _PER_CYCLE * doppler, load_profile(profile, sigma_db=0)
    channel = Channel(rate, plain, fading="doppler", doppler=doppler, seed=seed)
    gains = sound(channel, rate, _BATCHES * _BATCH_CYCLES * _PER_CYCLE, 1, paths).gains

    figure, axes = new_figure(len(paths), 2, height=3)
    checks: list[Check] = []
    for row, k in enumerate(paths):
        batches = gains[:, row].astype(complex).reshape(_BATCHES, -1)
        batches /= np.sqrt(np.mean(np.abs(batches) ** 2))
        name = f"path {k + 1} ({profile.spectrum[k]}{', Rice' if profile.k_factor[k] else ''})"
        lags, spectrum = axes[2 * row], axes[2 * row + 1]
        checks.append(_autocorrelation(name, batches, _theory(profile, k, 1 / 2048), lags))
        checks += _spectrum(name, batches, profile, k, spectrum)
    return Section(
        "Autocorrelation and Doppler spectrum",
        f"One run of {_BATCHES * _BATCH_CYCLES:,} Doppler cycles with the shadowing off, for the "
        "strongest path of each kind. Black is theory. Tolerances come from the scatter between "
        f"{_BATCHES} parts of the run.",
        rendered(figure),
        tuple(checks),
    )


def _theory(profile: Profile, k: int, width: float) -> tuple[Reals, Reals]:
    """Frequencies over the largest shift, and the power at each. The line comes last."""
    centres = np.arange(-1.5, 1.5, width)
    diffuse = 1 / (profile.k_factor[k] + 1)
    powers = diffuse * bin_powers(profile.spectrum[k], centres, width)
    return np.r_[centres, profile.los_doppler_ratio[k]], np.r_[powers, 1 - diffuse]


def _check(what: str, estimates: Samples, theory: Samples) -> Check:
    """`estimates` has a row for each batch. The check shows the column nearest its tolerance."""
    from scipy.stats import t

    allowed = t.isf(FALSE_ALARM / (2 * len(theory)), _BATCHES - 1)
    tolerances = allowed * estimates.std(axis=0, ddof=1) / np.sqrt(_BATCHES) + _DESIGN_ERROR
    errors = np.abs(estimates.mean(axis=0) - theory)
    worst = np.argmax(errors / tolerances)
    return Check(what, errors[worst], tolerances[worst])


def _autocorrelation(name: str, batches: Samples, theory: tuple[Reals, Reals], plot: Any) -> Check:
    length = batches.shape[1]
    products = np.fft.ifft(np.abs(np.fft.fft(batches, 2 * length)) ** 2)
    measured, cycles = products[:, _LAGS] / (length - _LAGS), _LAGS / _PER_CYCLE
    expected = (np.exp(2j * np.pi * np.outer(cycles, theory[0])) * theory[1]).sum(axis=1)
    plot.plot(cycles, measured.mean(axis=0).real, ".", cycles, expected.real, "k-", linewidth=0.8)
    plot.set(title=name.capitalize(), xlabel="Lag x Doppler shift", ylabel="Autocorrelation (real)")
    return _check(f"Autocorrelation out to 5 cycles, {name}", measured, expected)


def _spectrum(name: str, batches: Samples, profile: Profile, k: int, plot: Any) -> list[Check]:
    from scipy.signal import welch

    f, density = welch(batches, _PER_CYCLE, nperseg=_SEGMENT, detrend=False, return_onesided=False)
    width = _PER_CYCLE / _SEGMENT
    centres, powers = _theory(profile, k, width)
    drawn = powers[:-1].copy()
    drawn[np.argmin(np.abs(centres[:-1] - centres[-1]))] += powers[-1]
    for x, y, style in ((f, density.mean(axis=0), "."), (centres[:-1], drawn / width, "k-")):
        plot.plot(x, 10 * np.log10(np.maximum(y, 1e-12)), style, linewidth=0.8, markersize=4)
    plot.set(xlim=(-1.4, 1.4), ylim=(-40, 20), xlabel="Frequency / Doppler shift", ylabel="dB")

    def moments(frequencies: Reals, weights: Reals) -> tuple[Reals, Reals]:
        mean = (weights * frequencies).sum(axis=1) / weights.sum(axis=1)
        square = (weights * frequencies**2).sum(axis=1) / weights.sum(axis=1)
        return mean, np.sqrt(np.maximum(square - mean**2, 0))

    mean, rms = moments(centres, powers[None])
    seen = mean, np.sqrt(rms**2 + width**2 / 3)  # the Hann window's own width adds to it
    return [
        _check(f"Spectrum's {what} over the largest shift, {name}", measured[:, None], expected)
        for what, measured, expected in zip(
            ("mean", "RMS width"), moments(f, density), seen, strict=True
        )
    ]
