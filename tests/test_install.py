import os
import shutil
import subprocess

from helpers import ROOT


def test_install_run_and_uninstall(tmp_path):
    """Naming the component gives this install a manifest of its own, and spares a real one's."""
    build, manifest = ROOT / "build", ROOT / "build/install_manifest_Unspecified.txt"
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}

    def call(*command):
        options = {"env": environment | {"DESTDIR": str(tmp_path / "stage")}, "cwd": tmp_path}
        return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout

    call("cmake", "--install", build, "--component", "Unspecified")
    kept = shutil.move(manifest, tmp_path / "manifest.txt")
    files = {path.name: path for path in (tmp_path / "stage").rglob("*") if path.is_file()}
    assert not list((tmp_path / "stage").rglob("gnuradio/__init__.py"))
    assert list((tmp_path / "stage").rglob("share/gnuradio/grc/blocks/suzuki_*.block.yml"))
    assert "9 paths" in call(files["gr_suzuki"], "profiles", "etu")

    call("cmake", f"-DMANIFEST={kept}", "-P", ROOT / "cmake/Uninstall.cmake")
    assert not [p for p in (tmp_path / "stage").rglob("*") if p.is_file() or "suzuki" in p.name]
