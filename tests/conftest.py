from pathlib import Path

import pytest
from gnuradio import suzuki
from gnuradio.suzuki import _kernel
from helpers import ROOT
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionstart():
    if not Path(suzuki.__file__).resolve().is_relative_to(ROOT):
        pytest.exit(f"An installed copy hides this checkout's build: {suzuki.__file__}", 2)


@pytest.fixture(params=_kernel.vector_paths())
def vector_path(request):
    _kernel.use_vector_path(request.param)
    yield request.param
    _kernel.use_vector_path(_kernel.vector_paths()[0])


@pytest.fixture(scope="session", autouse=True)
def private_home(tmp_path_factory):
    """Companion, Qt and Matplotlib keep caches and settings; the user's own stay untouched."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(tmp_path_factory.mktemp("home")))
        for name in ("CACHE", "CONFIG", "STATE"):
            patch.delenv(f"XDG_{name}_HOME", raising=False)
        patch.setenv("GRC_BLOCKS_PATH", str(ROOT / "grc"))
        patch.setenv("QT_QPA_PLATFORM", "offscreen")
        yield
