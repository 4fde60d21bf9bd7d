import pytest
from grc_files import EXAMPLES, generate


@pytest.fixture
def program_of(tmp_path_factory):
    """Generates an example's program, as grcc does, and returns its path."""
    return lambda name: generate(EXAMPLES / f"{name}.grc", tmp_path_factory.mktemp(name))
