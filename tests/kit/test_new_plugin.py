import os
import subprocess
import sys
import tomllib

import pytest
from typer.testing import CliRunner

from cedent._cli import application

KINDS = ["distribution", "treaty", "risk_measure", "capital_model", "estimator", "risk"]


@pytest.fixture
def new_plugin(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(application(), ["new-plugin", *arguments])


@pytest.mark.study
def test_each_package_is_found_and_passes_its_own_tests(new_plugin, tmp_path):
    paths = [os.environ.get("PYTHONPATH", "")]
    for kind in KINDS:
        name = f"my_{kind}_2"
        assert new_plugin(kind, name).exit_code == 0
        project = tomllib.loads((tmp_path / name / "pyproject.toml").read_text())["project"]
        assert project["dependencies"] == []
        # What an installer would record, written by hand so that the test needs no network.
        (metadata := tmp_path / name / "src" / f"{name}-0.1.0.dist-info").mkdir()
        (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 0.1.0\n")
        entries = (f"{key} = {value}" for key, value in project["entry-points"]["cedent"].items())
        (metadata / "entry_points.txt").write_text("\n".join(["[cedent]", *entries]))
        paths.append(str(metadata.parent))
    (tmp_path / "test_found.py").write_text(
        "from cedent._spec.registry import installed\n"
        "def test_found():\n"
        "    assert sum(p.startswith('my_') for p in installed().packages.values()) == 6\n"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    arguments = [sys.executable, "-m", "pytest", "-q"]
    done = subprocess.run(arguments, env=environment, capture_output=True, text=True, check=False)
    assert "13 passed" in done.stdout, done.stdout
    assert len((tmp_path / "my_treaty_2/src/my_treaty_2/__init__.py").read_text().splitlines()) < 30


@pytest.mark.parametrize(
    ("kind", "name", "words"),
    [
        ("treatys", "cover", "did you mean treaty"),
        ("treaty", "my-cover", "write my_cover"),
        ("treaty", "LossCap", "write loss_cap"),
        ("treaty", "../cover", "lower-case words"),
        ("treaty", "2nd", "lower-case words"),
        ("treaty", "x" * 300, "at most 40"),
        ("treaty", "surplus", "the treaty from cedent"),
        ("risk_measure", "wang_principle", "the premium principle from cedent"),
        ("treaty", "lambda", "a keyword"),
        ("treaty", "none", "a keyword"),
        ("treaty", "random", "standard library"),
        ("treaty", "numpy", "an installed module"),
        ("estimator", "estimator_fit", "the package itself uses"),
    ],
)
def test_a_bad_name_writes_nothing(new_plugin, tmp_path, kind, name, words):
    done = new_plugin(kind, name)
    assert (done.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert words in " ".join(done.output.replace("│", " ").split())


def test_it_never_overwrites(new_plugin, tmp_path):
    (tmp_path / "cover").mkdir()
    assert new_plugin("treaty", "cover").exit_code == 2
    assert not list((tmp_path / "cover").iterdir())
