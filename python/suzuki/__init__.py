"""A wideband radio channel with Rayleigh fading and correlated lognormal shadowing.

The names below are the public interface. The modules behind them may change in any release.
"""

from typing import TYPE_CHECKING, Any

from . import old_formats as _old_formats
from .profiles.catalogue import load_profile, profile_names
from .profiles.correlation import CorrelationWarning
from .profiles.profile import Profile
from .profiles.spectra import doppler_shift
from .profiles.theory import power_delay_profile, suzuki_cdf, suzuki_pdf
from .stream.channel import Channel
from .stream.draws import draw_taps

if TYPE_CHECKING:
    from .flowgraph.block import suzuki_wideband_channel

__version__ = "1.0.0"
__all__ = [
    "Channel",
    "CorrelationWarning",
    "Profile",
    "doppler_shift",
    "draw_taps",
    "load_profile",
    "power_delay_profile",
    "profile_names",
    "suzuki_cdf",
    "suzuki_pdf",
    "suzuki_wideband_channel",
]

_old_formats.register()


def __getattr__(name: str) -> Any:
    # The block is imported on first use, so that the rest works without GNU Radio.
    if name == "suzuki_wideband_channel":
        from .flowgraph.block import suzuki_wideband_channel

        return suzuki_wideband_channel
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
