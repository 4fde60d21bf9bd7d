"""Each file is read as what it is, and written as what its name says."""

import gzip
import os
import shutil
import struct
from pathlib import Path

import numpy as np
import pmt
import pytest
import soundfile
from flowgraphs import tag
from gnuradio import blocks, gr
from gnuradio.suzuki import Channel
from helpers import assert_refused, error_db, noise
from in_process import assert_warned, command, quietly

X = noise(3000) / 16
SHORTS = np.round(X.view(np.float32) * 2**15).astype("<i2")
FADED = Channel(1e6).process(X)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    X.tofile("in.cf32")


def read(path="out"):
    return np.fromfile(path, np.complex64)


@pytest.mark.parametrize("silence", [0, 600_000])
def test_integers_in_a_file_of_no_known_format_are_refused(silence):
    np.r_[np.zeros(2 * silence, "<i2"), SHORTS].tofile("usrp_samples.dat")
    assert_refused(command("apply usrp_samples.dat out --samp-rate 1M"), "--in-format")
    assert not os.path.exists("out")
    quietly("apply usrp_samples.dat out --samp-rate 1M --in-format sc16")
    assert np.isfinite(read()).all() and len(read()) == silence + len(X)


def test_what_is_said_to_be_floats_passes_with_a_warning():
    SHORTS.tofile("wrong.cf32")
    result = command("apply wrong.cf32 out --samp-rate 1M")
    assert result.returncode == 0 and "does not look like 32-bit floats" in result.stderr
    result = command("apply wrong.cf32 out --samp-rate 1M --in-format cf32")
    assert_warned(result, "samples came out as NaN or infinite")


@pytest.mark.parametrize(
    ("extensions", "part", "scale", "zero"),
    [
        ("cfile fc32 complex", "<f4", 1, 0),
        ("cf64 fc64", "<f8", 1, 0),
        ("cs32", "<i4", 2**31, 0),
        ("C16 sc16 complex32s", "<i2", 2**15, 0),
        ("complex32u", "<u2", 2**15, 2**15),
        ("c8 complex16s", "i1", 128, 0),
        ("uc8 complex16u", "u1", 128, 128),
    ],
)
def test_the_extensions_of_sdr_tools(extensions, part, scale, zero):
    x = np.round(X * 128) / 128
    wanted = Channel(1e6).process(x).view(np.float32) * np.float64(scale) + zero
    for extension in extensions.split():
        (x.view(np.float32).astype(float) * scale + zero).astype(part).tofile(f"in.{extension}")
        quietly(f"apply in.{extension} out.{extension} --samp-rate 1M")
        allowed = 1e-6 * scale + (0.5 if scale > 1 else 0)
        assert np.abs(np.fromfile(f"out.{extension}", part) - wanted).max() <= allowed


def test_files_with_other_headers_are_refused_under_any_name():
    np.save("a.npy", X)
    shutil.copy("a.npy", "a.cf32")
    np.savetxt("a.txt", X.view(np.float32).reshape(-1, 2), delimiter=",")
    with gzip.open("a.dat", "wb") as file:
        file.write(X.tobytes())
    SHORTS.tofile("a.s16")
    X.tofile("a.wav")
    causes = {"npy": "NumPy", "cf32": "NumPy", "txt": "is text", "dat": "compressed"}
    for extension, cause in (causes | {"s16": "ci16 or ri16", "wav": "--in-format"}).items():
        assert_refused(command(f"apply a.{extension} out --samp-rate 1M"), cause)
    assert_warned(command("apply a.npy out --samp-rate 1M --in-format cf32"), "is a NumPy")
    quietly("apply a.wav out --samp-rate 1M --in-format cf32")  # as release 1.0.0 wrote it
    assert error_db(read(), FADED) < -100


def write_file_meta(detached, tags=(), rate=1e6):
    extra = pmt.dict_add(pmt.make_dict(), pmt.intern("size"), pmt.intern("a decoy"))
    extra = pmt.dict_add(pmt.make_dict(), pmt.intern("note"), extra)
    sink = blocks.file_meta_sink(
        8, "m.dat", rate, 1, blocks.GR_FILE_FLOAT, True, 700, extra, detached
    )
    top = gr.top_block()
    top.connect(blocks.vector_source_c(X, tags=list(tags)), sink)
    top.run()
    sink.close()


@pytest.mark.parametrize("detached", [False, True])
def test_file_meta_sink(detached):
    write_file_meta(detached, [tag(0, "rx_rate", 1e6), tag(1234, "rx_freq", 9e8)], rate=32e3)
    quietly("apply m.dat out")
    assert error_db(read(), FADED) < -100
    assert_warned(command("apply m.dat out --samp-rate 2M"), "says 1e+06 Hz")
    assert error_db(read(), Channel(2e6).process(X)) < -100
    assert_refused(command(f"apply m.dat m.dat{'.hdr' * detached}"), "m.dat")
    write_file_meta(detached, [tag(1234, "rx_rate", 2e6)])
    assert_refused(command("apply m.dat out"), "changes its sample rate")


def test_detached_headers_name_their_recording():
    write_file_meta(True)
    quietly("apply m.dat.hdr out")
    assert error_db(read(), FADED) < -100
    assert_refused(command("apply m.dat.hdr m.dat"), "is an input")
    os.remove("m.dat")
    assert_refused(command("apply m.dat.hdr out"), "m.dat: No such file")


def test_file_meta_sink_that_was_killed_or_cut():
    write_file_meta(False)
    with open("m.dat", "r+b") as file:
        file.seek(file.read().rindex(b"\x05bytes\x0b") + 7)
        file.write(bytes(8))
    quietly("apply m.dat out")
    assert error_db(read(), FADED) < -100
    os.truncate(
        "m.dat", os.path.getsize("m.dat") - 300 * 8 - (os.path.getsize("m.dat") - X.nbytes) // 5
    )
    assert "it was cut" in command("apply m.dat out").stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("out.npy", "not .npy; name it out.cf32"),
        ("out.MAT", "not .mat"),
        ("out.cf32.gz", "not .gz"),
        ("out.flac", "not .flac"),
        ("out.ri16", "is I and Q"),
        ("out.wav --out-format ci8", "cannot hold ci8"),
        ("out.wav --samp-rate 1000000.5", "whole sample rate"),
        ("out.wav --rx-antennas 2", "write SigMF"),
    ],
)
def test_an_output_is_what_its_name_says_or_is_refused(arguments, cause):
    assert_refused(command(f"apply --samp-rate 1M in.cf32 {arguments}"), cause)
    assert os.listdir() == ["in.cf32"]


def test_a_format_that_belies_the_name_gets_a_warning():
    result = command("apply in.cf32 out.cs16 --samp-rate 1M --out-format cf32")
    assert_warned(result, "not what its name says")
    assert error_db(read("out.cs16"), FADED) < -100


@pytest.mark.parametrize(
    ("subtype", "step"), [("PCM_16", 2**-15), ("PCM_24", 2**-22), ("FLOAT", 1e-7)]
)
def test_stereo_wav_is_i_and_q(subtype, step):
    soundfile.write("iq.bin", X.view(np.float32).reshape(-1, 2), 1_000_000, subtype, format="WAV")
    quietly("apply iq.bin out.wav")
    x = soundfile.read("iq.bin", dtype="float32")[0].view(np.complex64).ravel()
    y, rate = soundfile.read("out.wav")
    assert (rate, soundfile.info("out.wav").subtype) == (1e6, subtype)
    assert np.abs(y.ravel() - Channel(1e6).process(x).view(np.float32)).max() <= step


def test_a_wav_whose_header_was_not_brought_up_to_date():
    soundfile.write("whole.wav", X.real[:2000] / 10, 8000, "PCM_16")
    whole = Path("whole.wav").read_bytes()

    def apply(riff_size, data_size, tail=b""):
        head = whole[:4] + struct.pack("<I", riff_size) + whole[8:40] + struct.pack("<I", data_size)
        Path("in.wav").write_bytes(head + whole[44:] + tail)
        return command("apply in.wav out.wav --profile awgn")

    assert_refused(apply(36, 0), "4,000 bytes that its header leaves out")
    assert not os.path.exists("out.wav")
    assert_warned(apply(1036, 1000), "3,000 bytes that its header leaves out")
    notes = b"JUNK" + struct.pack("<I", 2000) + bytes(2000)
    for sizes in [(8, 0), (2**32 - 1, 2**32 - 1), (6044, 4000, notes), (4036, 4000, bytes(128))]:
        assert apply(*sizes).stderr == "" and soundfile.info("out.wav").frames == 2000


def test_raw_to_wav_and_back():
    quietly("apply in.cf32 out.wav --samp-rate 1M")
    assert error_db(soundfile.read("out.wav")[0].view(complex).ravel(), FADED) < -100
    assert_refused(command("apply out.wav out --samp-rate 2M"), "says 1e+06")
    os.truncate("out.wav", 10_000)
    assert_warned(command("apply out.wav out"), "it was cut")
    soundfile.write("three.wav", np.zeros((10, 3)), 8000)
    assert_refused(command("apply three.wav out"), "has 3 channels")
