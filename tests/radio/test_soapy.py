"""The radio example and tagged bursts through the real gr-soapy blocks, on file_radio.cc.

Each runs in a process of its own, in which SoapySDR can find that driver and no other.
"""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import suzuki
from helpers import ROOT, error_db, noise, run_python

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def only_our_driver(tmp_path_factory):
    """The environment for it."""
    folder = tmp_path_factory.mktemp("soapy")
    compiler = ["c++", "-std=c++17", "-shared", "-fPIC", HERE / "file_radio.cc", "-lSoapySDR"]
    subprocess.run([*compiler, "-o", folder / "libfile_radio.so"], check=True)
    return os.environ | {
        "SOAPY_SDR_ROOT": str(folder),  # in place of /usr and /usr/local
        "SOAPY_SDR_PLUGIN_PATH": str(folder),
        "PYTHONPATH": os.pathsep.join([str(ROOT / "tests"), os.environ.get("PYTHONPATH", "")]),
    }


def what_the_radio_saw(folder):
    """The samples sent, the last value of each setting, and where bursts ended."""
    lines = [line.split() for line in (folder / "log").read_text().splitlines()]
    assert lines[0] == ["radio_modules", "1"]
    ends = [int(value) for name, value in lines if name == "tx_end"]
    return np.fromfile(folder / "sent.cf32", np.complex64), dict(lines), ends


EVERYTHING = "antennas preset filter agc dc_mode dc_offset iq_balance correction"
RADIOS = {  # name: what it has, the example's options, and the settings that it must be left with
    "bare": ("", [], {"rx_antenna": None, "tx_antenna": None, "rx_dc_mode": "0"}),
    "antennas": ("antennas", [], {"rx_antenna": "TX/RX", "tx_antenna": "BAND1"}),
    "manual": ("filter dc_offset iq_balance", [], {"rx_bandwidth": "2e+06", "rx_dc_mode": "0"}),
    "full": (EVERYTHING, [], {"rx_antenna": "RX2", "tx_antenna": "BAND2", "rx_dc_mode": "1"}),
    "chosen": (
        EVERYTHING,
        ["--rx-antenna", "TX/RX", "--tx-antenna", "BAND1", "--rx-gain", "12", "--tx-gain", "30"],
        {"rx_antenna": "TX/RX", "tx_antenna": "BAND1", "rx_gain": "12", "tx_gain": "30"},
    ),
}
RUN_THE_EXAMPLE = """
import os, sys
import radio_in_the_loop as example
from flowgraphs import wait_until

class until_all_is_sent(example.radio_in_the_loop):
    def wait(self):
        size = os.path.getsize("received.cf32")
        wait_until(lambda: os.path.getsize(f"{name}/sent.cf32") == size)
        self.stop()
        super().wait()

for name, (has, options, _) in RADIOS.items():
    driver = ["--driver", f"file_radio,folder={name},has={has}"]
    example.main(until_all_is_sent, example.argument_parser().parse_args(driver + options))
print(sys.getswitchinterval())
"""


def test_the_example_starts_and_fades_on_any_radio(tmp_path, programs, only_our_driver):
    x = noise(20_000)
    x.tofile(tmp_path / "received.cf32")
    for name in RADIOS:
        (tmp_path / name).mkdir()
        (tmp_path / name / "received.cf32").symlink_to(tmp_path / "received.cf32")
    code = f"import sys; sys.path.append({str(programs)!r})\nRADIOS = {RADIOS}{RUN_THE_EXAMPLE}"
    result = run_python("-c", code, cwd=tmp_path, env=only_our_driver)
    assert result.returncode == 0, result.stderr
    assert float(result.stdout.splitlines()[-1]) == pytest.approx(2e-4, abs=2e-6)

    faded = suzuki.Channel(2e6, "etu", fading="doppler", doppler=70).process(x)
    for name, (_, _, wanted) in RADIOS.items():
        sent, settings, _ = what_the_radio_saw(tmp_path / name)
        wanted = wanted | {"rx_frequency": "2.41e+09", "tx_frequency": "2.44e+09", "rx_agc": "0"}
        assert {key: settings.get(key) for key in wanted} == wanted, name
        assert error_db(sent, 0.1 * faded) < -100, name
