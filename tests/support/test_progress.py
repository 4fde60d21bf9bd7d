import sys

import tqdm.std
from gnuradio.suzuki.support.progress import progress


def work(monkeypatch, seconds):
    now = [0.0]
    monkeypatch.setattr(tqdm.std, "time", lambda: now[0])
    with progress("samples", 4000) as advance:
        now[0] = seconds
        advance(1000)


def test_long_work_shows_its_rate_and_the_time_left(monkeypatch, capsys):
    work(monkeypatch, 10)
    out, err = capsys.readouterr()
    assert not out and err.endswith("[00:10<00:30, 100 samples/s]\n") and "\r" not in err


def test_short_work_prints_nothing(monkeypatch, capsys):
    work(monkeypatch, 0.5)
    assert capsys.readouterr() == ("", "")


def test_it_runs_without_tqdm(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "tqdm", None)
    work(monkeypatch, 10)
    assert capsys.readouterr() == ("", "")
