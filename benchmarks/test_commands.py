"""Whole commands, in bare starts: the time to start Python and import NumPy and pydantic."""

import compileall
import subprocess
import sys
from functools import partial
from itertools import count
from pathlib import Path

import pytest

import cedent
import cedent_plugins
from support import COMMAND
from timing import EXAMPLES, median_times

BARE_START = [sys.executable, "-c", "import numpy; from pydantic import BaseModel"]


@pytest.fixture(scope="module", autouse=True)
def compiled():
    """An installed package has its bytecode, which a checkout may lack."""
    for package in (cedent, cedent_plugins):
        compileall.compile_dir(Path(package.__file__).parent, quiet=1)


@pytest.mark.parametrize(
    ("words", "example", "target"),
    [
        ("check", "working_layer", 2.2),
        ("run", "working_layer", None),
        ("run", "thai_book", 7),
        ("run", "life_cover", 10),
        ("run", "ruin_study", None),
        ("run --out", "ruin_study", 12),
    ],
)
def test_a_whole_command(report, tmp_path, words, example, target):
    verb, *options = words.split()
    folders, printed = (tmp_path / str(number) for number in count()), []

    def ours():
        out = [*options, next(folders)] if options else []
        arguments = [*COMMAND, verb, EXAMPLES / example / f"{example}.yaml", *out]
        printed.append(subprocess.run(arguments, capture_output=True, check=True).stdout)

    start = partial(subprocess.run, BARE_START, check=True)
    own, bare = median_times(ours, start, rounds=21 if verb == "check" else 7)
    label = f"cedent {words} on {example}, in bare starts ({own:.2f} s against {bare:.2f} s)"
    report(label, own / bare, at_most=target)
    assert printed[0]
    assert len(set(printed)) == 1
