import math
from argparse import ArgumentTypeError

import pytest
from gnuradio.suzuki.cli import quantities

pytestmark = pytest.mark.filterwarnings("error")


def test_quantities():
    texts = ["10e6", "30.72M", "30.72 MHz", "2Msps", "1k", "300ns", "1ms", "-2.5", "4u"]
    wanted = [10e6, 30.72e6, 30.72e6, 2e6, 1e3, 300e-9, 1e-3, -2.5, 4e-6]
    assert [quantities.quantity(text) for text in texts] == wanted
    assert quantities.doppler("100m") == quantities.seconds("100m") == 0.1
    assert [quantities.power_ratio(text) for text in ("4", "20dB", "inf")] == [4, 100, math.inf]


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("bandwidth", "30.72m", "m is milli; mega is '30.72M'"),
        ("bandwidth", "10mhz", "m is milli"),
        ("bandwidth", "10ms", "must be in Hz"),
        ("volts", "-20dB", "must be in V"),
        ("seconds", "5Hz", "must be in s"),
        ("decibel_points", "0:5:30", "write 0:30:5"),
        ("decibel_points", "5:5:30", "write 5:30:5"),
        ("decibel_points", "10:2:20", "write 10:20:2"),
        ("decibel_points", "-20:2:0", "write -20:0:2"),
        ("decibel_points", "0:30", "first:last:step"),
        ("decibel_points", "0:30:1e-9", "first:last:step"),
    ],
)
def test_refusals(kind, text, cause):
    with pytest.raises(ArgumentTypeError, match=cause):
        getattr(quantities, kind)(text)


@pytest.mark.parametrize("kind", ["seconds", "volts"])
def test_mega_for_milli_keeps_its_value_and_warns(kind):
    with pytest.warns(UserWarning, match="milli is '2m'"):
        assert getattr(quantities, kind)("2M") == 2e6


def test_ranges():
    assert quantities.decibel_points("0:30:10") == (0, 10, 20, 30)
    assert quantities.decibel_points("-10:0:5") == (-10, -5, 0)
    assert quantities.decibel_points("0:5:5") == (0, 5)
    assert quantities.decibel_points("10:10:1") == (10,)
    with pytest.warns(UserWarning, match="write -10:10:2"):
        assert quantities.decibel_points("-10:2:10") == (-10, 0)
