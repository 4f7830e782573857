"""Build cedent's wheels into dist/ with Zig: for the platforms named, or for all three."""

import os
import subprocess
import sys
from pathlib import Path

from systems import ARM, LINUX, ROOT, WINDOWS, python_of


def wheel_for(platform: str | None) -> Path:
    """Build a platform's wheel or, given None, the one that `pip install` would build here."""
    settings = {"CEDENT_BUILD_PLATFORM": platform or ""}
    if platform in (WINDOWS, ARM):
        settings["CEDENT_BUILD_PYTHON"] = str(python_of(platform))
    command = [sys.executable, "-m", "hatchling", "build", "--target", "wheel"]
    written = subprocess.check_output(command, cwd=ROOT, env=os.environ | settings, text=True)
    return ROOT / written.splitlines()[-1]


if __name__ == "__main__":
    for name in sys.argv[1:] or [LINUX, WINDOWS, ARM]:
        print(wheel_for(name))
