"""Tap vectors without a stream."""

import numpy as np

from ..gains.antennas import Antennas
from ..gains.block_fading import BlockFading, BlockPlan
from ..gains.variates import Variates
from ..profiles.catalogue import ProfileLike, load_profile
from ..profiles.profile import Profile
from ..support import checks
from ..support.arrays import Reals, Samples
from .settings import DECLARED


def draw_taps(
    profile: ProfileLike, count: int, *, seed: int | None = 0, normalize: bool = True
) -> tuple[Samples, Reals]:
    """`count` independent tap vectors: (gains, local_mean), both of shape (count, paths).

    local_mean is E[|g|^2 given the shadowing]: the paper's 2 U, scaled as the gains are. Row m is
    the vector that a block-fading channel with this seed uses in interval m.
    """
    profile = load_profile(profile)
    count = checks.whole_number("count", count)
    plan = BlockPlan(profile, DECLARED["normalize"].checked(normalize), Antennas(), interval=1)
    source = BlockFading(plan, Variates.from_seed(DECLARED["seed"].checked(seed)))
    gains = np.empty((count, len(profile.delays)), np.complex64)
    local_mean = np.empty(gains.shape)
    done = 0
    while done < count:
        batch = source.track().gains[: count - done]
        gains[done : done + len(batch)] = batch
        local_mean[done : done + len(batch)] = source.local_means()[: len(batch)]
        source.advance(len(batch))
        done += len(batch)
    return gains, local_mean


def shadowed_powers(profile: Profile, count: int) -> Reals:
    """Draws of each path's mean power given the shadowing and the arrivals; 0 if it is absent."""
    gains, local_mean = draw_taps(profile, count)
    return local_mean * (gains != 0) / profile.occupancy
