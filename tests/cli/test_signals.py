import signal
from unittest.mock import Mock

import pytest
from gnuradio.suzuki.cli import signals


def test_a_second_signal_waits_for_the_clean_up_but_not_for_ever(monkeypatch):
    handlers, now = {}, Mock(return_value=0.0)
    monkeypatch.setattr(signal, "getsignal", lambda _: signal.SIG_DFL)
    monkeypatch.setattr(signal, "signal", handlers.__setitem__)
    monkeypatch.setattr(signals, "time", Mock(monotonic=now))
    signals.end_on_signals()
    with pytest.raises(KeyboardInterrupt):
        handlers[signal.SIGTERM]()
    handlers[signal.SIGINT]()
    now.return_value = 10.0
    with pytest.raises(KeyboardInterrupt):
        handlers[signal.SIGINT]()
