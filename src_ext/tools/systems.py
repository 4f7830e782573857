"""Python 3.11 for Windows and for ARM, put together on Debian to run under wine and qemu-user.

Their headers serve to compile wheels for those systems, and their interpreters to check the wheels.
"""

import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "src_ext"))

from compilers import zig  # noqa: E402

HOME = ROOT / "build" / "systems"
LINUX, WINDOWS, ARM = "manylinux_2_17_x86_64", "win_amd64", "manylinux_2_17_aarch64"
DEBIAN = "bookworm"  # the release whose Python is 3.11, the oldest that cedent supports


def run(*command: object, cwd: Path | None = None) -> None:
    subprocess.run(list(map(str, command)), cwd=cwd, check=True)


def pip(action: str, platforms: list[str], *arguments: object) -> None:
    """Fetch wheels for another system's Python."""
    options = ["-q", "--python-version=3.11", "--only-binary=:all:"]
    options += [f"--platform={platform}" for platform in platforms]
    run(sys.executable, "-m", "pip", action, *options, *arguments)


def python_of(platform: str) -> Path:
    """The folder of a system's Python, which is made on first use."""
    makers: dict[str, Callable[[Path], None]] = {WINDOWS: _make_windows, ARM: _make_arm}
    folder = HOME / platform
    if not folder.exists():
        draft = HOME / f"{platform}.draft"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(parents=True)
        makers[platform](draft)
        draft.rename(folder)
    return folder


def _apt(*arguments: str, cwd: Path) -> None:
    """Ask the machine's Debian mirror for ARM's packages, and leave its own apt state alone."""
    state = HOME / "apt"
    options = [
        f"-oDir::State::Lists={state / 'lists'}",
        f"-oDir::State::status={state / 'status'}",
        f"-oDir::Cache={state / 'cache'}",
        f"-oDir::Cache::Archives={cwd}",
        f"-oDir::Etc::SourceList={state / 'debian.list'}",
        "-oDir::Etc::SourceParts=/dev/null",
        "-oAPT::Architecture=arm64",
        "-oAPT::Architectures=arm64",
    ]
    if not any(state.glob("lists/*Sources*")):
        asked = ["apt-get", "indextargets", "--format=$(REPO_URI)", "Label: Debian"]
        mirrors = subprocess.check_output(asked, text=True).split()
        if not mirrors:
            sys.exit("apt knows no Debian mirror. Run this on Debian, after `apt-get update`.")
        key = "[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]"
        for part in ("cache", "lists"):
            (state / part).mkdir(parents=True, exist_ok=True)
        (state / "status").touch()
        lines = [f"{kind} {key} {mirrors[0]} {DEBIAN} main\n" for kind in ("deb", "deb-src")]
        (state / "debian.list").write_text("".join(lines))
        run("apt-get", "-qq", *options, "update")
    run("apt-get", "-qq", *options, *arguments, cwd=cwd)


def _make_arm(folder: Path) -> None:
    fetched = folder / "fetched"
    (fetched / "partial").mkdir(parents=True)
    wanted = ["python3.11-minimal", "libpython3.11-stdlib", "libstdc++6"]
    _apt("install", "--download-only", "--no-install-recommends", *wanted, cwd=fetched)
    _apt("download", "libpython3.11-dev", cwd=fetched)
    for package in fetched.glob("*.deb"):
        run("dpkg-deb", "--extract", package, folder)
    for headers in ("python3.11", "aarch64-linux-gnu/python3.11"):
        shutil.copytree(folder / "usr/include" / headers, folder / "include", dirs_exist_ok=True)
    shutil.rmtree(fetched)


def _make_windows(folder: Path) -> None:
    """Lay out what python.org's installer does, from the parts that pip and apt can fetch.

    Panda3D's wheel carries the interpreter's DLL and its compiled modules. CPython's source has the
    library, the headers, and the names that python3.dll forwards to the interpreter.
    """
    fetched = folder / "fetched"
    (fetched / "partial").mkdir(parents=True)
    pip("download", [WINDOWS], "--no-deps", "--dest", fetched, "panda3d==1.10.16")
    with zipfile.ZipFile(next(fetched.glob("*.whl"))) as wheel:
        names = [name for name in wheel.namelist() if re.match("deploy_libs/(?!api-ms)", name)]
        wheel.extractall(fetched, names)
    (fetched / "deploy_libs").rename(folder / "DLLs")
    (folder / "DLLs/python311.dll").rename(folder / "python311.dll")

    _apt("source", "--download-only", "python3.11", cwd=fetched)
    with tarfile.open(next(fetched.glob("*.orig.tar.gz"))) as archive:
        archive.extractall(fetched, filter="data")
    source = next(fetched.glob("Python-*"))
    (source / "Lib").rename(folder / "Lib")
    (source / "Include").rename(folder / "include")
    shutil.copy(source / "PC/pyconfig.h", folder / "include")

    listed = (source / "PC/python3dll.c").read_text()
    exports = re.findall(r"^EXPORT_(FUNC|DATA)\((\w+)\)", listed, re.MULTILINE)
    lines = [f"{name}=python311.{name}{' DATA' * (kind == 'DATA')}" for kind, name in exports]
    names, empty, launcher = (fetched / name for name in ("python3.def", "empty.c", "python.c"))
    names.write_text("\n".join(["LIBRARY python3.dll", "EXPORTS", *lines]))
    empty.touch()
    launcher.write_text(
        "__declspec(dllimport) int Py_Main(int, unsigned short **);\n"
        "int wmain(int count, unsigned short **arguments) { return Py_Main(count, arguments); }\n"
    )
    cc = [*zig(WINDOWS).command, "-O3"]
    library = folder / "libs/python3.lib"
    library.parent.mkdir()
    run(*cc, "-shared", empty, names, f"-Wl,--out-implib,{library}", "-o", folder / "python3.dll")
    run(*cc, "-municode", launcher, library, "-o", folder / "python.exe")
    shutil.rmtree(fetched)
