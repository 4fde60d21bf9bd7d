"""Print where this Python looks for packages under a prefix, relative to that prefix."""

import site
import sys
import sysconfig
from pathlib import Path


def package_dir(prefix: Path) -> Path:
    for folder in map(Path, site.getsitepackages()):
        if folder.is_relative_to(prefix) and folder.relative_to(prefix).parts[0].startswith("lib"):
            return folder.relative_to(prefix)
    return Path(sysconfig.get_path("platlib", "posix_prefix", {"platbase": "."}))


if __name__ == "__main__":
    print(package_dir(Path(sys.argv[1])))
