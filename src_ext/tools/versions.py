"""Test a wheel on each Python that this machine has, and with the lowest dependencies allowed."""

import argparse
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

from systems import ROOT
from wheels import wheel_for

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OLDEST = int(PROJECT["requires-python"].rpartition(".")[2])
EXTRAS = ["dask", "parquet"]


def pythons() -> dict[str, Path]:
    """One interpreter of each supported version, from the PATH or from pyenv, oldest first."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found: dict[int, Path] = {}
    for folder in [*map(Path, os.get_exec_path()), *sorted(pyenv.glob("versions/*/bin"))]:
        for python in folder.glob("python3.*"):
            minor = python.name.removeprefix("python3.")
            is_wanted = minor.isdigit() and int(minor) >= OLDEST and int(minor) not in found
            # pyenv puts a stub on the PATH for each version, which runs only for the chosen ones.
            if is_wanted and not subprocess.run([python, "-V"], capture_output=True).returncode:
                found[int(minor)] = python
    return {f"3.{minor}": found[minor] for minor in sorted(found)}


def lowest() -> list[str]:
    """Each dependency, pinned to its lower bound."""
    optional = [each for extra in EXTRAS for each in PROJECT["optional-dependencies"][extra]]
    return [re.sub(r">=([^,]+).*", r"==\1", each) for each in PROJECT["dependencies"] + optional]


def passes(folder: Path, python: Path, wheel: Path, pins: list[str], chosen: list[str]) -> bool:
    inside = folder / "bin" / "python"
    pip = [inside, "-m", "pip", "install", "-q", "--no-compile"]
    steps = [] if inside.exists() else [[python, "-m", "venv", folder]]
    steps += [
        [*pip, "--force-reinstall", "--no-deps", wheel],
        [*pip, f"{wheel}[{','.join(EXTRAS)},test]", *pins],
        [inside, "-m", "pytest", "-q", "-m", "not study", *chosen],
    ]
    return all(subprocess.run(step, cwd=ROOT).returncode == 0 for step in steps)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheel", type=Path, help="by default, one is built from this checkout")
    parser.add_argument("--folder", type=Path, default=ROOT / "build" / "versions")
    parser.add_argument("--only", nargs="*", help="environments, such as 3.13 or lowest")
    parser.add_argument("--pytest", nargs=argparse.REMAINDER, default=[], help="pytest's arguments")
    arguments = parser.parse_args()

    environments = {name: (python, []) for name, python in pythons().items()}
    oldest, _ = next(iter(environments.values()))
    environments["lowest"] = (oldest, lowest())
    names = arguments.only or list(environments)
    if unknown := set(names) - set(environments):
        parser.error(f"no environment {', '.join(unknown)}: choose from {', '.join(environments)}")

    wheel = (arguments.wheel or wheel_for(None)).resolve()
    failed = []
    for name in names:
        python, pins = environments[name]
        print(f"== {name}: {python}", flush=True)
        folder = arguments.folder.resolve() / name
        if not passes(folder, python, wheel, pins, arguments.pytest):
            failed.append(name)
    sys.exit(f"Failed in: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
