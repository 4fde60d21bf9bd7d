"""The one-way ZeroMQ examples, as programs."""

import socket
import subprocess
import sys

import numpy as np
import pytest
import zmq
from gnuradio import suzuki
from helpers import error_db, noise


@pytest.mark.parametrize(
    ("example", "sending", "receiving"),
    [("zmq_bridge", zmq.PUSH, zmq.PULL), ("zmq_request_reply", zmq.REP, zmq.REQ)],
)
def test_zeromq_bursts_in_lock_step(program_of, example, sending, receiving):
    """Each burst must come back whole before the next is sent, or this would time out."""
    program, host = program_of(example), "tcp://127.0.0.1"
    with zmq.Context() as context:
        context.setsockopt(zmq.RCVTIMEO, 30_000)
        context.setsockopt(zmq.LINGER, 0)
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            to_address = f"{host}:{probe.getsockname()[1]}"
        with context.socket(sending) as sender, context.socket(receiving) as receiver:
            from_address = f"{host}:{sender.bind_to_random_port(host)}"
            receiver.connect(to_address)
            addresses = ["--from-address", from_address, "--to-address", to_address]
            bridge = subprocess.Popen([sys.executable, program, *addresses])
            try:
                bursts = [noise(size, size) for size in (1, 7, 100, 1920, 23_040, 3, 11_520)]
                received = [exchange(sender, receiver, burst) for burst in bursts]
            finally:
                bridge.kill()
                bridge.wait()
    channel = suzuki.Channel(23.04e6, "etu", fading="doppler", doppler=70)
    assert error_db(np.concatenate(received), channel.process(np.concatenate(bursts))) < -100


def exchange(sender, receiver, burst):
    if sender.type == zmq.REP:
        sender.recv()
    sender.send(burst.tobytes())
    data = b""
    while len(data) < burst.nbytes:
        if receiver.type == zmq.REQ:
            receiver.send(b"\xff")  # srsRAN's request is one byte of no meaning
        data += receiver.recv()
    return np.frombuffer(data, np.complex64)
