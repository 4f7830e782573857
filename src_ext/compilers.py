"""Choose the C compiler for the kernels: the machine's own if it suits, and otherwise Zig's.

The kernels use GCC's vector types and attributes, which Clang shares and MSVC lacks. `zig cc` is
Clang with a linker and C libraries, and pip can install it as the package `ziglang`.
"""

import os
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from dataclasses import dataclass
from pathlib import Path

ZIG_REQUIREMENT = "ziglang>=0.17,<0.18"

# Zig's name for each platform that a wheel's tag can name.
ZIG_TARGETS = {
    "manylinux_2_17_x86_64": "x86_64-linux-gnu.2.17",
    "manylinux_2_17_aarch64": "aarch64-linux-gnu.2.17",
    "musllinux_1_2_x86_64": "x86_64-linux-musl",
    "musllinux_1_2_aarch64": "aarch64-linux-musl",
    "macosx_11_0_x86_64": "x86_64-macos.11.0",
    "macosx_11_0_arm64": "aarch64-macos.11.0",
    "win_amd64": "x86_64-windows-gnu",
    "win_arm64": "aarch64-windows-gnu",
}

# A compiler suits if it can make a library of this. GCC can from version 8.
PROBE = """
#include <math.h>
#if !defined(__clang__) && __GNUC__ < 8
#error "too old"
#endif
typedef double Four __attribute__((vector_size(32)));
#ifdef __x86_64__
__attribute__((target("avx2,fma,avx512f,avx512dq,avx512vl")))
#endif
void probe(Four *x) { *x = *x * fma((*x)[0], 2, 1); }
"""


class BuildError(Exception):
    """The kernels cannot be compiled here."""


@dataclass(frozen=True)
class Compiler:
    """A command that compiles C for Python on one system."""

    command: tuple[str, ...]
    system: str = sys.platform
    python: Path | None = None
    """Another system's Python, with folders `include` and, for Windows, `libs`."""

    @property
    def suffix(self) -> str:
        return ".pyd" if self.system == "win32" else ".abi3.so"

    def header_flags(self) -> list[str]:
        folder = self.python / "include" if self.python else Path(sysconfig.get_path("include"))
        if not (folder / "Python.h").exists():
            raise BuildError(
                f"Python's C headers are not in {folder}. Install them (on Debian and Ubuntu they "
                "are the package python3-dev), or install cedent from a wheel."
            )
        if self.system == "win32":
            # Python's headers learn that Windows is 64-bit only from Microsoft's compiler.
            return ["-I", str(folder), "-DMS_WIN64"]
        # Debian keeps a part of pyconfig.h beside this folder, where Zig does not look unasked.
        return ["-I", str(folder), "-idirafter", str(folder.parent)]

    def link_flags(self) -> list[str]:
        if self.system == "win32":
            return ["-shared", str((self.python or Path(sys.base_prefix)) / "libs" / "python3.lib")]
        if self.system == "darwin":
            return ["-shared", "-undefined", "dynamic_lookup"]
        return ["-shared", "-fPIC", "-lm"]

    def suits(self) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "probe.c").write_text(PROBE)
            command = [*self.command, "probe.c", *self.link_flags(), "-o", "probe.so"]
            try:
                return not subprocess.run(command, cwd=folder, capture_output=True).returncode
            except OSError:
                return False


def installed() -> Compiler | None:
    """The first of $CC, cc, gcc and clang that suits.

    None does on Windows, where GCC misaligns the stack for AVX and Clang may need Visual Studio.
    """
    if sys.platform == "win32":
        return None
    commands = [shlex.split(os.environ.get("CC", "")), ["cc"], ["gcc"], ["clang"]]
    compilers = (Compiler(tuple(command)) for command in commands if command)
    return next((compiler for compiler in compilers if compiler.suits()), None)


def zig(platform: str, python: Path | None = None) -> Compiler:
    """Zig's compiler for a key of `ZIG_TARGETS`."""
    if platform not in ZIG_TARGETS:
        raise BuildError(
            f"cedent cannot fetch a compiler for {platform}, only for {', '.join(ZIG_TARGETS)}. "
            "Use a 64-bit Python, or install GCC or Clang."
        )
    system = {"win": "win32", "macosx": "darwin"}.get(platform.partition("_")[0], "linux")
    # Zig caches its C libraries in the user's home, which may be missing or closed to writing.
    for cache in ("ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR"):
        os.environ.setdefault(cache, str(Path(__file__).resolve().parents[1] / "build" / "zig"))
    # Left to itself, Zig uses every instruction of this processor, and others would crash.
    target = ("-target", ZIG_TARGETS[platform], "-mcpu=baseline")
    return Compiler((sys.executable, "-m", "ziglang", "cc", *target, "-s"), system, python)


def this_platform() -> str:
    """The platform of the running Python, which may be emulated on another processor."""
    name = sysconfig.get_platform()
    if sys.platform == "win32" or sys.maxsize < 2**32:
        return name.replace("-", "_") if sys.platform == "win32" else f"32-bit {name}"
    machine = os.uname().machine
    if sys.platform == "darwin":
        return f"macosx_11_0_{machine}"
    if sys.platform == "linux":
        is_musl = "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or "")
        return f"musllinux_1_2_{machine}" if is_musl else f"manylinux_2_17_{machine}"
    return name


def for_this_machine() -> Compiler:
    return installed() or zig(this_platform())
