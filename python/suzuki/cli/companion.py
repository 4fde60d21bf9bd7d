"""Start GNU Radio Companion with this Python and this block."""

import argparse
import os
import shutil
import site
import sys
from pathlib import Path
from typing import NoReturn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", help="flowgraphs to open; put its options after --")


def run(options: argparse.Namespace) -> NoReturn:
    program = shutil.which("gnuradio-companion")
    if not program:
        raise ValueError("gnuradio-companion is not on PATH (Debian: apt-get install gnuradio)")
    package = Path(__file__).absolute().parents[1]
    environment = dict(os.environ)
    added = {"GRC_BLOCKS_PATH": package / "grc"}
    # Companion runs flowgraphs with its own interpreter, which may not search this prefix.
    if package.parents[1] not in map(Path, site.getsitepackages()):
        added["PYTHONPATH"] = package.parents[1]
    for name, folder in added.items():
        environment[name] = os.pathsep.join(filter(None, [str(folder), environment.get(name)]))
    os.execve(sys.executable, [sys.executable, program, *options.files], environment)
