"""The block's definition and the examples, through grcc and the programs that it writes."""

import json
import re

import pytest
import yaml
from flowgraphs import compile_flowgraph, grcc
from gnuradio import suzuki
from helpers import ROOT, run_python

EXAMPLES = ROOT / "examples"
DESCRIBE = """
import dataclasses, json
from gnuradio.suzuki.profiles.profile import fields_of
def describe(block):
    settings = block._settings
    print(json.dumps({**vars(settings), **fields_of(settings.profile), "profile": None}))
"""


def drive(program, script):
    """Runs `script` beside the generated flowgraph `top`, and returns what describe() printed."""
    name = program.stem
    code = (
        f"from PyQt5 import Qt\napp = Qt.QApplication([])\n{DESCRIBE}\n"
        f"from {name} import {name}\ntop = {name}()\n{script}"
    )
    result = run_python("-c", code, cwd=program.parent)
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines() if line.startswith("{")], result


def flowgraph(folder, variables=(), **parameters):
    def block(name, kind, **values):
        values = {key: str(value) for key, value in values.items()}
        return {"name": name, "id": kind, "parameters": values, "states": {"state": "enabled"}}

    document = {
        "options": block("options", "options", id="probe", generate_options="no_gui"),
        "blocks": [
            *(
                block(k, "variable", value=v)
                for k, v in {"samp_rate": 32000, **dict(variables)}.items()
            ),
            block(
                "source", "blocks_vector_source_x", type="complex", vector="[1] * 500", repeat=False
            ),
            block("channel", "suzuki_wideband_channel", **parameters),
            block("sink", "blocks_vector_sink_x", type="complex"),
        ],
        "connections": [["source", "0", "channel", "0"], ["channel", "0", "sink", "0"]],
        "metadata": {"file_format": 1},
    }
    del document["options"]["name"], document["options"]["id"]
    (folder / "probe.grc").write_text(yaml.safe_dump(document))
    return folder / "probe.grc"


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({}, {"name": "park1994", "fading": "block", "noise_voltage": 0, "seed": 0}),
        (
            {"profile": '"custom"', "delays": "0, 1e-4", "powers_db": "0, -3", "sigma_db": "1, 2",
             "correlation": "0.4", "k_factor": "5, 0", "spectrum": "flat, gauss1"},
            {"delays": [0, 1e-4], "powers_db": [0, -3], "sigma_db": [1, 2], "correlation": 0.4,
             "k_factor": [5, 0], "spectrum": ["flat", "gauss1"]},
        ),
        (
            {"profile": "custom", "delays": "1e-4", "powers_db": "-2", "occupancy": "0.5",
             "bypass": True},
            {"delays": [1e-4], "powers_db": [-2], "occupancy": [0.5], "bypass": True},
        ),
        (
            {"profile": "tdl-d", "delay_spread": "1e-6", "fading": "doppler", "seed": "7",
             "doppler_from": "speed", "speed_kmh": "100 + 8", "carrier_freq": "2 * 299792458",
             "noise_from": "snr", "snr_db": "10 + 10", "input_power": "4", "neighbour_only": True,
             "correlation": '"park1994"', "shadow_time": "2"},
            {"name": "tdl-d", "doppler": pytest.approx(60), "noise_voltage": pytest.approx(0.2),
             "neighbour_only": True, "shadow_time": 2, "seed": 7},
        ),
        ({"profile": "file", "profile_file": "my paths.csv"}, {"delays": [0, 2e-3]}),
    ],
)  # fmt: skip
def test_what_users_type_generates_and_runs(tmp_path, parameters, expected):
    (tmp_path / "my paths.csv").write_text("delay_ms,power_db\n0,0\n2,-3\n")
    program = compile_flowgraph(flowgraph(tmp_path, **parameters), tmp_path)
    script = "top.run(); assert len(top.sink.data()) == 500; describe(top.channel)"
    [settings], _ = drive(program, script)
    assert {key: settings[key] for key in expected} == expected


def test_variables_reach_the_running_block_and_a_bad_one_is_only_logged(tmp_path):
    # Variables named as the parameters are, since Companion rewrites such names in callbacks.
    before = {
        "profile": "'etu'",
        "sigma_db": 1,
        "fading": "'block'",
        "coherence_time": 1,
        "doppler": 1,
    }
    before |= {"shadow_time": 1, "noise_voltage": 0, "seed": 0, "bypass": False, "hold": False}
    after = {"samp_rate": 1e6, "fading": "doppler", "coherence_time": 2, "doppler": 70, "seed": 4}
    after |= {"shadow_time": 3, "noise_voltage": 0.5, "bypass": True, "hold": True}
    source = flowgraph(tmp_path, before, **{name: name for name in before})
    changes = [*after.items(), ("sigma_db", 5), ("profile", "tdl-e"), ("doppler", -1)]
    script = "".join(f"top.set_{name}({value!r})\n" for name, value in changes)
    [settings], result = drive(
        compile_flowgraph(source, tmp_path), script + "describe(top.channel)"
    )
    assert {key: settings[key] for key in after} == after
    assert (settings["name"], settings["sigma_db"]) == ("tdl-e", [5] * 14)
    assert "ignored a command: doppler must be" in result.stderr


@pytest.mark.parametrize(
    ("parameters", "shown"),
    [
        ({"doppler": 4000}, "doppler <= samp_rate / 10"),
        ({"profile": "custom", "powers_db": "0, 1"}, "len(powers_db) == len(delays)"),
    ],
)
def test_asserts_stop_a_bad_flowgraph(tmp_path, parameters, shown):
    result = grcc(flowgraph(tmp_path, **parameters), tmp_path)
    assert result.returncode and shown in result.stdout + result.stderr


def test_companion_offers_every_profile():
    definition = yaml.safe_load((ROOT / "grc/suzuki_wideband_channel.block.yml").read_text())
    [profile] = (p for p in definition["parameters"] if p["id"] == "profile")
    assert [json.loads(option) for option in profile["options"][2:]] == suzuki.profile_names()
    assert profile["option_labels"][2:] == suzuki.profile_names()


def test_released_files_open_whole(tmp_path):
    released = ROOT / "tests/released"
    stored = json.loads((released / "profile-v1.json").read_text())
    suzuki.load_profile(released / "profile-v1.json").save(tmp_path / "again.json")
    again = json.loads((tmp_path / "again.json").read_text())
    assert all(again[key] == stored[key] for key in stored.keys() - {"version"})

    saved = yaml.safe_load((released / "every_parameter.grc").read_text())
    [block] = (b for b in saved["blocks"] if b["id"] == "suzuki_wideband_channel")
    definition = yaml.safe_load((ROOT / "grc/suzuki_wideband_channel.block.yml").read_text())
    assert block["parameters"].keys() <= {p["id"] for p in definition["parameters"]}
    program = compile_flowgraph(released / "every_parameter.grc", tmp_path)
    [settings], _ = drive(program, "top.run(); describe(top.channel)")
    assert (settings["delays"], settings["doppler"]) == ([0, 1e-6, 3e-6], 10)


def test_ofdm_link_delivers_at_30_db_and_fewer_at_5(tmp_path):
    program = compile_flowgraph(EXAMPLES / "ofdm_link_headless.grc", tmp_path)

    def delivered(snr_db):
        output = run_python(program, "--snr-db", snr_db).stdout
        return int(re.search(r"(\d+) of 500 packets delivered intact.* 0 corrupt", output)[1])

    # A packet has 416 uncoded bits. Even if each had its own Rayleigh fade, with 3 dB lost to the
    # channel estimate, (1 - 1e-3)^416 = 66 % would arrive at 30 dB.
    assert delivered(30) > 250 > 25 > delivered(5)


RUN_UNTIL = """
import time
def until(condition):
    while not condition():
        app.processEvents()
        time.sleep(0.01)
top.start(); top.show()
"""


def test_qt_link_runs(tmp_path):
    script = "until(lambda: top.to_float.nitems_read(0) > 480)\ntop.set_snr_db(20)\n"
    program = compile_flowgraph(EXAMPLES / "ofdm_link_qt.grc", tmp_path)
    [settings], _ = drive(
        program, RUN_UNTIL + script + "top.stop(); top.wait(); describe(top.channel)"
    )
    assert settings["noise_voltage"] == pytest.approx(0.1)


def test_live_demo_runs_and_its_controls_work(tmp_path):
    script = """
top.set_profile("etu"); top.set_doppler(9); top.set_sigma_db(3)
for button in top.findChildren(Qt.QPushButton):
    if button.text() in ("Bypass", "Hold", "Redraw"):
        button.click()
until(lambda: top.channel._settings.bypass and top.channel._settings.hold)
until(lambda: top.channel.nitems_written(0) > 1e6)
top.stop(); top.wait(); describe(top.channel)
"""
    program = compile_flowgraph(EXAMPLES / "live_demo.grc", tmp_path)
    [settings], result = drive(program, RUN_UNTIL + script)
    assert (settings["name"], settings["doppler"], settings["sigma_db"][0]) == ("etu", 9, 3)
    assert "ignored" not in result.stderr
