import shutil

import pytest
from helpers import ROOT, run_python


@pytest.fixture(scope="session")
def programs(tmp_path_factory):
    """The folder of the programs that grcc writes for these examples, all in one slow start."""
    folder = tmp_path_factory.mktemp("programs")
    patterns = ("radio_*.grc", "zmq_*.grc", "srsran_*.grc")
    examples = [path for pattern in patterns for path in (ROOT / "examples").glob(pattern)]
    result = run_python(shutil.which("grcc"), "-o", folder, *examples)
    assert result.returncode == 0, result.stdout + result.stderr
    return folder
