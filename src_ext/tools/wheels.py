"""Build cedent's wheels into dist/ with Zig: for the platforms named, or for all three."""

import contextlib
import os
import sys
from pathlib import Path

from hatchling.build import build_wheel
from systems import ARM, LINUX, ROOT, WINDOWS, python_of


def wheel_for(platform: str | None) -> Path:
    """Build a platform's wheel or, given None, the one that `pip install` would build here."""
    python = python_of(platform) if platform in (WINDOWS, ARM) else ""
    os.environ.update(CEDENT_BUILD_PLATFORM=platform or "", CEDENT_BUILD_PYTHON=str(python))
    folder = ROOT / ("dist" if platform else "build")
    with contextlib.chdir(ROOT):
        return folder / build_wheel(str(folder))


if __name__ == "__main__":
    for name in sys.argv[1:] or [LINUX, WINDOWS, ARM]:
        print(wheel_for(name))
