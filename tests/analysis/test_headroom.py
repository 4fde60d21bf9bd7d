import numpy as np
import pytest
from gnuradio import suzuki
from gnuradio.suzuki.analysis.headroom import headroom_db
from helpers import noise, sigmas


def test_headroom_is_what_the_channel_needs():
    assert headroom_db(suzuki.Profile([0], 0), 1e-4)[0] == pytest.approx(
        10 * np.log10(np.log(1e4)), abs=0.05
    )
    profile, count = suzuki.Profile([0, 0, 0], [0, -3, -6], 5, 0.5), 2_000_000
    y = suzuki.Channel(1, profile, coherence_time=1, seed=1).process(noise(count))
    above = np.count_nonzero(np.abs(y) ** 2 > 10 ** (headroom_db(profile, 1e-4)[1] / 10))
    assert above == pytest.approx(200, abs=sigmas() * np.sqrt(200))
