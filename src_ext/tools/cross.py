"""Check that the wheels' kernels give this checkout's bits on Windows, ARM and an old processor."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from systems import ARM, HOME, LINUX, ROOT, WINDOWS, pip, python_of
from wheels import wheel_for

PATHS = ["avx512", "avx2", "portable"]

# This is the lowest release that cedent allows, and it is known to run under Debian's wine 8.
NUMPY = "numpy==2.0.0"


def unpacked(platform: str) -> Path:
    """A folder with the kernels of the platform's wheel, and the NumPy that they import."""
    folder = HOME / f"{platform}.packages"
    if platform != LINUX and not (folder / "numpy").exists():
        pip("install", [platform], "--no-compile", "--target", folder, NUMPY)
    shutil.rmtree(folder / "cedent", ignore_errors=True)
    with zipfile.ZipFile(wheel_for(platform)) as wheel:
        wheel.extractall(folder, [name for name in wheel.namelist() if "cedent/_ext/" in name])
    (folder / "cedent" / "__init__.py").touch()
    return folder


def digests(python: list[str | Path], packages: Path, path: str) -> tuple[str, dict[str, str]]:
    """The instruction set that ran when `path` was asked for, and each kernel's digest."""
    settings = {
        "CEDENT_KERNELS": path,
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONPATH": str(packages),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=",
        "WINEPREFIX": str(ROOT / "build" / "wine"),
    }
    # An OpenBLAS that is told this machine's processor would use its instructions on the others.
    inherited = {name: value for name, value in os.environ.items() if "OPENBLAS" not in name}
    # Python under wine cannot start unless its standard streams are pipes or a console.
    done = subprocess.run(
        [*python, "kernel_bits.py"],
        cwd=Path(__file__).parent,
        env=inherited | settings,
        input="",
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(f"{python} ended with status {done.returncode}:\n{done.stderr}")
    found = json.loads(done.stdout)
    return found["instruction_set"], found["digests"]


def main() -> None:
    tools = ["wine", "qemu-aarch64", "qemu-x86_64"]
    if missing := [tool for tool in tools if not shutil.which(tool)]:
        sys.exit(f"{', '.join(missing)} not found. Install Debian's wine, wine64 and qemu-user.")
    linux, windows, arm = map(unpacked, (LINUX, WINDOWS, ARM))
    on_windows = ["wine", python_of(WINDOWS) / "python.exe"]
    on_arm = ["qemu-aarch64", "-L", python_of(ARM), python_of(ARM) / "usr/bin/python3.11"]
    without_avx = ["qemu-x86_64", "-cpu", "Nehalem", sys.executable]
    systems = [
        ("Linux", [sys.executable], linux, PATHS),
        ("Linux on a processor without AVX", without_avx, linux, PATHS[:1]),
        ("Windows", on_windows, windows, PATHS),
        ("ARM", on_arm, arm, PATHS[:1]),
    ]

    _, ours = digests([sys.executable], ROOT / "framework", PATHS[0])
    failed = False
    for system, python, packages, paths in systems:
        for path in paths:
            used, theirs = digests(python, packages, path)
            wrong = [kernel for kernel in ours if theirs[kernel] != ours[kernel]]
            verdict = f"DIFFERENT BITS in {', '.join(wrong)}" if wrong else "the same bits"
            print(f"{system}, {used}: {len(ours)} kernels, {verdict}", flush=True)
            failed |= bool(wrong)
    sys.exit(failed)


if __name__ == "__main__":
    main()
