"""Compile each .pyx file of this folder into `cedent._ext`. Run it after changing a kernel."""

import argparse
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

from compilers import BuildError, Compiler, for_this_machine

SOURCE = Path(__file__).resolve().parent
ROOT = SOURCE.parent
PACKAGE = "cedent._ext"

# Most of the C that Cython writes is the same in every module. This one holds it for them all.
SHARED = "_shared"
DIRECTIVES = "language_level=3,boundscheck=False,wraparound=False,cdivision=True,nonecheck=True"

# Contraction would fuse multiplications on one path and not on the other, and change the bits.
# The -fno flags let loops with square roots and comparisons vectorise; they change no value.
FLAGS = [
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fno-trapping-math",
    "-fwrapv",
    "-DNDEBUG",
]
# The limited API lets one build serve every Python from 3.11. It lacks one macro that we use, and
# the use of any other must stop the build.
LIMITED_API = [
    "-DPy_LIMITED_API=0x030B0000",
    "-DPyBytes_AS_STRING=PyBytes_AsString",
    "-Werror=implicit-function-declaration",
]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-fno-wrapv", "-g"]


def compile_kernels(compiler: Compiler, extra: Sequence[str] = ()) -> list[Path]:
    """Build the extension modules in `build`, unless they are there already, and list them."""
    flags = [*FLAGS, *LIMITED_API, *extra, "-I", str(SOURCE), *compiler.header_flags()]
    # The user's flags come first, so that they cannot undo those that keep the bits.
    command = [*compiler.command, *shlex.split(os.environ.get("CFLAGS", "")), *flags]

    def build(name: str) -> Path:
        source = _translated(name)
        effort = ["-O2"] if name == SHARED else ["-O3", "-funroll-loops"]
        whole = [*command, *effort, str(source), *compiler.link_flags(), "-o"]
        return _made(_place(name + compiler.suffix, whole, _headers(source)), whole)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(build, [SHARED, *sorted(path.stem for path in SOURCE.glob("*.pyx"))]))


def install(modules: Sequence[Path], target: Path = ROOT / "framework") -> None:
    """Put the modules in the package under `target`, in place of any that Python might prefer."""
    folder = target.joinpath(*PACKAGE.split("."))
    for old in [*folder.glob("*.so"), *folder.glob("*.pyd")]:
        old.unlink()
    for module in modules:
        shutil.copy(module, folder)


def _translated(name: str) -> Path:
    """The C that Cython writes for a module."""
    command = [sys.executable, "-m", "cython", "--module-name", f"{PACKAGE}.{name}"]
    if name == SHARED:
        return _made(_place(f"{name}.c", version("Cython")), [*command, "--generate-shared"])
    source = SOURCE / f"{name}.pyx"
    code = [path.read_bytes() for path in [source, *sorted(SOURCE.glob("*.px[di]"))]]
    command += ["--shared", f"{PACKAGE}.{SHARED}", "-X", DIRECTIVES, str(source), "-o"]
    return _made(_place(f"{name}.c", version("Cython"), DIRECTIVES, code), command)


def _headers(source: Path) -> list[bytes]:
    """The text of our headers that a C file names, and of those that they name in turn."""
    texts = [source.read_bytes()]
    left = sorted(SOURCE.glob("*.h"))
    for text in texts:  # The list grows as headers are found.
        named = [header for header in left if f'"{header.name}"'.encode() in text]
        left = [header for header in left if header not in named]
        texts += [header.read_bytes() for header in named]
    return texts[1:]


def _place(name: str, *inputs: object) -> Path:
    """A file's folder is named after all that it is made from, so it is never out of date."""
    return (
        ROOT / "build" / "kernels" / hashlib.sha256(repr(inputs).encode()).hexdigest()[:12] / name
    )


def _made(path: Path, command: list[str]) -> Path:
    """Make the file if it is missing, by a command that ends with where to write it."""
    if path.exists():
        return path
    # A build that is interrupted must not leave half a file under the final name.
    draft = path.parent / "draft" / path.name
    draft.parent.mkdir(parents=True, exist_ok=True)
    command = [*command, str(draft)]
    if subprocess.run(command).returncode:
        raise BuildError(f"{path.name} could not be made by: {shlex.join(command)}")
    return draft.replace(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sanitize", action="store_true")
    parser.add_argument("target", nargs="?", type=Path, default=ROOT / "framework")
    arguments = parser.parse_args()
    extra = SANITIZERS if arguments.sanitize else []
    install(compile_kernels(for_this_machine(), extra), arguments.target)
