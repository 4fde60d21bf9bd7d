"""A wideband radio channel with Rayleigh fading and correlated lognormal shadowing.

The names below are the public interface. The modules behind them may change in any release.
"""

from typing import TYPE_CHECKING, Any

from .block_fading import draw_taps
from .catalogue import load_profile, profile_names
from .channel import Channel
from .correlation import CorrelationWarning
from .profile import Profile
from .theory import power_delay_profile, suzuki_cdf, suzuki_pdf

if TYPE_CHECKING:
    from .block import suzuki_wideband_channel

__version__ = "1.0.0"
__all__ = [
    "Channel",
    "CorrelationWarning",
    "Profile",
    "draw_taps",
    "load_profile",
    "power_delay_profile",
    "profile_names",
    "suzuki_cdf",
    "suzuki_pdf",
    "suzuki_wideband_channel",
]


def __getattr__(name: str) -> Any:
    # The block is imported on first use, so that the rest works without GNU Radio.
    if name == "suzuki_wideband_channel":
        from .block import suzuki_wideband_channel

        return suzuki_wideband_channel
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
