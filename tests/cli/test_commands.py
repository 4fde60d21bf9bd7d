"""The profiles, report, ber and companion commands."""

import os
import re
from html.parser import HTMLParser

import numpy as np
import pytest
from distributed import LocalCluster
from gnuradio import suzuki
from gnuradio.suzuki import cli
from gnuradio.suzuki.cli.arguments import quantity
from gnuradio.suzuki.gains import shadowing
from helpers import assert_refused, gr_suzuki, sigmas


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_quantities():
    texts = ["10e6", "30.72M", "30.72 MHz", "1k", "300ns", "1ms", "-2.5", "4u"]
    assert [quantity(t) for t in texts] == [10e6, 30.72e6, 30.72e6, 1e3, 300e-9, 1e-3, -2.5, 4e-6]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "COMMAND"),
        ("profiles etuu", "did you mean 'etu'"),
        ("profiles etu --sigma-db 40", "sigma_db must be"),
        ("report etu --vectors 3", "--vectors"),
        ("report etu --doppler 5M", "doppler must be"),
        ("report etu -o .", "is a folder"),
        ("ber --ebn0 30:0:5", "first:last:step"),
        ("ber --samp-rate 0", "samp_rate must be"),
        ("ber --plot x.doc", ".png"),
    ],
)
def test_bad_input_gets_one_line(arguments, cause):
    assert_refused(gr_suzuki(*arguments.split()), cause)
    assert not os.listdir()


def test_profiles():
    listed = gr_suzuki("profiles")
    assert [line.split()[0] for line in listed.stdout.splitlines()[1:]] == suzuki.profile_names()
    assert not listed.stderr
    shown = gr_suzuki("profiles", "TDL-C", "--delay-spread", "300n").stdout
    assert "24 paths, RMS delay spread 300.0 ns" in shown and "TR 38.901" in shown


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        with open(path, encoding="utf-8") as file:
            self.feed(file.read())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_report_is_self_contained_and_keeps_names_as_text():
    name = "<script>alert(1)</script> $\\bad$ & co"
    suzuki.Profile(
        [0, 1.3e-7, 1.3e-7], [0, -3, -5], [3, 2, 0], 0.5, k_factor=[4, 0, 0],
        spectrum=["flat", "gauss1", "classical"], name=name, source='"><img src=x>',
    ).save("mine.json")  # fmt: skip
    result = gr_suzuki("report", "mine.json", "--doppler", "100")
    assert result.returncode == 0, result.stdout + result.stderr
    page = Page("report.html")
    assert name in page.text and "script" not in page.tags
    assert len(page.sources) == 5 and all(s.startswith("data:image/png") for s in page.sources)
    assert "10,000 tap vectors" in page.text and "All 16 checks pass" in page.text


@pytest.mark.parametrize("profile", ["park1994", "park1994-ratios", "tdl-e", "sparse.json"])
def test_report_passes(profile):
    suzuki.Profile([0, 1e-6], 0, [0, 4], occupancy=[0.5, 0.2], clustering=2).save("sparse.json")
    result = gr_suzuki("report", profile, "--vectors", "4k")
    assert result.returncode == 0, result.stdout + result.stderr


def test_report_fails_a_wrong_model(monkeypatch, capsys):
    def no_shadowing(self, white):
        return np.sqrt(self.mean_powers) * np.exp(1e-3 * white)

    monkeypatch.setattr(cli.signal, "signal", lambda *_: None)
    monkeypatch.setattr(shadowing.Shadowing, "amplitudes", no_shadowing)
    assert cli.main(["report", "park1994"]) == 1
    failed = re.findall(r"FAIL  (Figure \d)", capsys.readouterr().out)
    assert failed == ["Figure 5", "Figure 6"] and "checks FAIL" in Page("report.html").text


def sweep(*arguments):
    result = gr_suzuki("ber", *arguments)
    assert result.returncode == 0, result.stderr
    return np.genfromtxt("ber.csv", delimiter=",", names=True)


@pytest.mark.parametrize(
    "arguments",
    [
        "park1994 --ebn0 0:30:10",
        "etu --sigma-db 6 --correlation 0.7 --samp-rate 30.72M --ebn0 0,10,20",
        "tdl-d --ebn0 -5:10:5",
    ],
)
def test_error_rate_agrees_with_theory(arguments):
    table = sweep(*arguments.split(), "--intervals", "8k")
    standard_error = (table["ber_high"] - table["ber_low"]) / (2 * 1.96)
    assert (np.abs(table["ber"] - table["theory"]) < sigmas(11) * standard_error).all()
    assert (standard_error < 0.1 * table["ber"]).all()
    with open("ber.png", "rb") as image:
        assert image.read(4) == b"\x89PNG"


def test_every_executor_gives_the_same_result():
    arguments = ["--intervals", "1700", "--ebn0", "5,15", "--seed", "4"]
    one, two = (sweep(*arguments, "--workers", count) for count in "12")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **local) as cluster:
        on_dask = sweep(*arguments, "--dask", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 4
    assert one.tolist() == two.tolist() == on_dask.tolist()
