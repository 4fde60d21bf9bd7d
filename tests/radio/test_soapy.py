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


def test_the_example_starts_and_fades_on_any_radio(tmp_path, program_of, only_our_driver):
    x = noise(20_000)
    x.tofile(tmp_path / "received.cf32")
    for name in RADIOS:
        (tmp_path / name).mkdir()
        (tmp_path / name / "received.cf32").symlink_to(tmp_path / "received.cf32")
    folder = str(program_of("radio_in_the_loop").parent)
    code = f"import sys; sys.path.append({folder!r})\nRADIOS = {RADIOS}{RUN_THE_EXAMPLE}"
    result = run_python("-c", code, cwd=tmp_path, env=only_our_driver)
    assert result.returncode == 0, result.stderr
    assert float(result.stdout.splitlines()[-1]) == pytest.approx(2e-4, abs=2e-6)

    faded = suzuki.Channel(2e6, "etu", fading="doppler", doppler=70).process(x)
    for name, (_, _, wanted) in RADIOS.items():
        sent, settings, _ = what_the_radio_saw(tmp_path / name)
        wanted = wanted | {"rx_frequency": "2.41e+09", "tx_frequency": "2.44e+09", "rx_agc": "0"}
        assert {key: settings.get(key) for key in wanted} == wanted, name
        assert error_db(sent, 0.1 * faded) < -100, name


LENGTHS = [300, 1, 9000, 40]  # one is longer than the buffers; no sample follows the last
SEND_BURSTS = """
import os
import numpy as np
from flowgraphs import tag, wait_until
from gnuradio import blocks, gr, soapy, suzuki

class then_nothing(gr.sync_block):
    '''Gives its samples and then waits, as a packet source does between packets.'''
    def __init__(self, x, tags):
        gr.sync_block.__init__(self, "then_nothing", None, [np.complex64])
        self.x, self.tags = x, tags
    def work(self, _, outputs):
        at = self.nitems_written(0)
        piece = self.x[at : at + len(outputs[0])]
        outputs[0][: len(piece)] = piece
        for mark in self.tags:
            if at <= mark.offset < at + len(piece):
                self.add_item_tag(0, mark)
        return len(piece)

x, ends = np.fromfile("bursts.cf32", np.complex64), np.cumsum(LENGTHS).tolist()
starts = [0, *ends[:-1]]
marks = {
    "packet_len": [tag(at, "packet_len", n) for at, n in zip(starts, LENGTHS)],
    "tx_sob": [tag(at, "tx_sob") for at in starts] + [tag(at - 1, "tx_eob") for at in ends],
}
for name in sorted(next(os.walk("."))[1]):
    middle, key = name.split("-")
    sink = soapy.sink(f"driver=file_radio,folder={name}", "fc32", 1, "", "", [""], [""])
    if key == "packet_len":
        sink.set_length_tag_name(key)
    chain = [then_nothing(x, marks[key]), sink]
    if middle == "channel":
        chain.insert(1, suzuki.suzuki_wideband_channel(1e6, "epa", burst_tag=key, buffer_size=0))
    top = gr.top_block()
    top.connect(*chain)
    top.start()
    wait_until(lambda: os.path.getsize(f"{name}/sent.cf32") == x.nbytes)
    top.stop()
    top.wait()
"""
# gr-soapy's sink never initialises its count of a burst's samples. These make glibc hand out zeros.
ZEROED_MEMORY = {"GLIBC_TUNABLES": "glibc.malloc.perturb=255:glibc.malloc.tcache_count=0"}


def test_tagged_bursts_are_sent_whole_and_at_once(tmp_path, only_our_driver):
    x, ends = noise(sum(LENGTHS)), np.cumsum(LENGTHS).tolist()
    x.tofile(tmp_path / "bursts.cf32")
    channel = suzuki.Channel(1e6, "epa")
    faded = np.concatenate([channel.process_burst(burst) for burst in np.split(x, ends[:-1])])
    cases = {  # gr-soapy's sink ends a burst by its length tag only, and passes over tx_eob
        "control-packet_len": (x, ends),
        "channel-packet_len": (faded, ends),
        "control-tx_sob": (x, []),
        "channel-tx_sob": (faded, []),
    }
    for name in cases:
        (tmp_path / name).mkdir()
    code = f"LENGTHS = {LENGTHS}{SEND_BURSTS}"
    result = run_python("-c", code, cwd=tmp_path, env=only_our_driver | ZEROED_MEMORY)
    assert result.returncode == 0, result.stderr
    assert "tP" not in result.stderr and "tG" not in result.stderr  # the sink's words for bad tags

    for name, (wanted, wanted_ends) in cases.items():
        sent, _, seen_ends = what_the_radio_saw(tmp_path / name)
        assert error_db(sent, wanted) < -100 and seen_ends == wanted_ends, name
