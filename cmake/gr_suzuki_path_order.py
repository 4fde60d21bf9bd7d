"""Lets this environment's gr-suzuki win over one that lies in GNU Radio's own folder.

GNU Radio searches that folder before sys.path, so a .deb would hide the copy in a venv. The wheel
ships this module, with a .pth file that imports it.
"""

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder


class InPathOrder:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name != "gnuradio.suzuki":
            return None
        spec = PathFinder.find_spec(name, [os.path.join(entry, "gnuradio") for entry in sys.path])
        return spec if spec and spec.loader else None  # a bare folder has no loader


sys.meta_path.insert(0, InPathOrder())
