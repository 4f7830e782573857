"""The stub and the reference are current, and the notebook runs and passes mypy."""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from cedent import api
from cedent.api import _generate, _names
from support import ROOT

NOTEBOOK = json.loads((ROOT / "docs/tutorial-notebook.ipynb").read_text(encoding="utf-8"))
CODE = "\n\n".join("".join(c["source"]) for c in NOTEBOOK["cells"] if c["cell_type"] == "code")
USAGE = Path(__file__).with_name("typed_usage.py")


def test_the_stub_and_the_reference_are_current():
    files = _generate.files(ROOT).items()
    stale = [path.name for path, text in files if path.read_text(encoding="utf-8") != text]
    assert not stale, f"run: {_generate.COMMAND}"


def test_the_stub_has_each_name_once_and_the_reference_says_what_it_is():
    statements = ast.parse(_generate.stub()).body
    names = [each.name for each in statements if isinstance(each, ast.ClassDef)]
    names += [a.asname for s in statements if isinstance(s, ast.ImportFrom) for a in s.names]
    assert sorted(name for name in names if name and name[0] != "_") == dir(api)
    assert not re.findall(r".*\|  \|.*", _generate.page())


def test_a_type_keeps_its_name_from_all_else():
    assert (api.MonteCarlo.kind, api.RuinMonteCarlo.kind) == ("method", "ruin method")
    kinds = [each.kind for each in (api.Mean, api.Rulebook, api.Losses, api.Capital, api.Surplus)]
    assert kinds == ["risk measure", "capital model", "analysis", "analysis", "treaty"]
    prefixed = [name for name, part in _names.parts() if name != part.__name__.lstrip("_")]
    assert "ReserveRiskCapital" in prefixed


def test_the_notebook_chooses_a_retention(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(compile(CODE, "tutorial-notebook.ipynb", "exec"), names)
    assert names["fits"]["sizes"]["ranking"]["candidate"][0] == "lognormal"
    # The survey's return on capital still rises where its cover falls through 120%.
    survey = names["table"].query("programme == 'per_risk'").set_index("retention")
    assert survey["car"][1e6] > 1.2 > survey["car"][2e6]
    assert survey["raroc"][1e6] < survey["raroc"][2e6]
    assert 1e6 <= names["retention"] < 2e6


@pytest.mark.study
def test_mypy_takes_the_notebook_and_finds_only_the_mistakes(tmp_path):
    """It shares the cache of `make lint`, without which it reads all of cedent first."""
    pytest.importorskip("mypy")
    (tmp_path / "tutorial.py").write_text(CODE, encoding="utf-8")
    command = [sys.executable, "-m", "mypy", "--strict", tmp_path / "tutorial.py", USAGE]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    found = re.findall(r"(tutorial|typed_usage|api.__init__)\.pyi?:(\d+): error", done.stdout)
    errors = {(name, int(number)) for name, number in found}
    lines = enumerate(USAGE.read_text(encoding="utf-8").splitlines(), 1)
    wrong = {(USAGE.stem, number) for number, line in lines if line.endswith("# wrong")}
    assert errors == wrong, done.stdout + done.stderr
