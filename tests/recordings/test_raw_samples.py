import _thread
import os
import signal
import threading

import numpy as np
import pytest
from gnuradio.suzuki.recordings.raw_samples import Recording


def test_a_signal_that_just_misses_the_read_still_ends_the_wait():
    """interrupt_main leaves a signal pending without waking the system call, as that race does."""
    reader, writer = os.pipe()
    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        with open(reader, "rb", buffering=0) as silent, pytest.raises(KeyboardInterrupt):
            threading.Timer(0.1, _thread.interrupt_main, [signal.SIGUSR1]).start()
            next(Recording("-", np.dtype("<f4")).pieces(silent))
    finally:
        signal.signal(signal.SIGUSR1, previous)
        os.close(writer)
