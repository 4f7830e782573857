"""Specs go to YAML and back, with their files and DataFrames."""

import datetime
import json
from pathlib import Path

import jsonschema
import numpy as np
import pandas as pd
import pytest

import cedent
from cedent import api
from cedent._base.document import parse_value
from cedent._spec.registry import installed
from cedent._spec.schema import json_schema
from cedent.rulebooks._schema import with_rulebooks
from support import EXAMPLES

FOLDERS = sorted(EXAMPLES.iterdir())
QUICK = ("impact_study", "rates_in_a_workbook", "working_layer")


def data_of(path):
    """A spec's data, with each file's real path, and with its keys in their order."""

    def located(mapping):
        if "file" in mapping:
            mapping["file"] = str((path.parent / mapping["file"]).resolve())
        return mapping if "cedent" in mapping else sorted(mapping.items(), key=is_term)

    def is_term(item):
        return item[0] != "type"

    text = json.dumps(parse_value(path.read_text(encoding="utf-8"), str(path)))
    return json.loads(text, object_hook=located)


def replay(data, **terms):
    book = api.LossListing(data=data)
    risk = api.Losses(portfolio=book, method=api.Replay(), measures={"mean": api.Mean()}, **terms)
    return api.Spec(analyses={"risk": risk})


def figures(spec):
    """Without a rulebook's sources, which name its files by the paths that the spec gives."""
    return {
        name: {key: [row | {"source": None} for row in rows] for key, rows in found.rows.items()}
        for name, found in cedent.run(spec).items()
    }


@pytest.mark.study
@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_an_example_goes_to_objects_and_back_whole(folder, tmp_path):
    spec = api.Spec.load(path := folder / f"{folder.name}.yaml")
    assert all(isinstance(each, api.Analysis) for each in spec["analyses"].values())
    spec.save(tmp_path / "spec.yaml")
    assert data_of(tmp_path / "spec.yaml") == data_of(path)


@pytest.mark.parametrize("name", QUICK)
def test_an_example_runs_to_the_same_figures(name, tmp_path, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    spec = api.Spec.load(Path(name, f"{name}.yaml"))
    monkeypatch.chdir(tmp_path)
    again = api.Spec.from_yaml(spec.to_yaml())
    assert figures(again) == figures(EXAMPLES / name / f"{name}.yaml")


def test_a_fault_in_a_loaded_file_has_its_line(tmp_path):
    text = "cedent: 1\nanalyses:\n  a:\n    type: losses\n    portfolio: b\n    metod: {}\n"
    (tmp_path / "bad.yaml").write_text(text)
    with pytest.raises(cedent.SpecError, match=r"bad.yaml:6: .*did you mean method"):
        api.Spec.load(tmp_path / "bad.yaml")


def test_paths_follow_the_spec_and_columns_named_file_do_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text("year,loss,file\n2020,1,x\n2021,3,x\n2021,9,y\n")
    Path("b.csv").write_text("year,loss,file\n2020,10,x\n2021,30,x\n")
    table = api.Table(file="$listing", where={"file": "x"})
    spec = replay(table, sweep={"listing": [Path("a.csv"), "b.csv"]})
    Path("out").mkdir()
    spec.save("out/spec.yaml")
    assert "[../a.csv, ../b.csv]" in Path("out/spec.yaml").read_text()
    for source in (spec, "out/spec.yaml", api.Spec.load("out/spec.yaml")):
        assert [row["value"] for row in figures(source)["risk"]["measures"]] == [2, 20]
    inline = replay([{"year": 2020, "loss": 1, "file": "x"}])
    assert "file: x}" in inline.to_yaml()


def test_an_object_that_names_a_file_works_alone(tmp_path):
    (tmp_path / "sizes.csv").write_text("value\n1\n2\n6\n")
    assert api.Empirical(data=api.Table(file=tmp_path / "sizes.csv")).moment(1) == pytest.approx(3)


def test_a_frames_cells_are_written_as_they_are_read():
    frame = pd.DataFrame(
        {
            "date": pd.to_datetime(["2020-03-01", "2020-12-31", "2021-06-05", "2022-01-02"]),
            "loss": np.array([1.234, 0.1, 1e16, 5e-7], np.float32),
            "note": pd.Categorical(["1e6", "no", None, "ไฟ: [a], #b"]),
            "claim": ["007", "7", "null", "0o7"],
            "seen": [datetime.date(2020, 1, 1), None, True, 2**60],
        }
    ).set_index("claim")
    spec = replay(api.Table(rows=frame, totals="none"))
    again = api.Spec.from_yaml(spec.to_yaml())
    assert figures(again) == figures(spec)
    rows = again["portfolios"]["portfolio"].data.rows
    assert [row["claim"] for row in rows] == ["007", "7", "null", "0o7"]
    assert [row["note"] for row in rows] == ["1e6", "no", None, "ไฟ: [a], #b"]


@pytest.mark.parametrize(
    ("frame", "said"),
    [
        (pd.DataFrame({"year": [2020, 2021, 2022, "Total"], "loss": [1, 2, 4, 7]}), "totals"),
        (pd.DataFrame({"year": [2020], "loss": [1], "note": ["$x"]}), "for a parameter"),
        (pd.DataFrame({"year": 2020, "loss": np.ones(130_000)}), "too large"),
    ],
)
def test_a_frame_that_yaml_would_change_is_refused(frame, said, tmp_path):
    (path := tmp_path / "spec.yaml").write_text("earlier")
    with pytest.raises(cedent.SpecError, match=said):
        replay(frame).save(path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


@pytest.fixture(scope="module")
def validator():
    return jsonschema.Draft202012Validator(with_rulebooks(json_schema(installed())))


def test_the_schema_takes_every_rulebook(validator):
    paths = sorted(EXAMPLES.parent.rglob("*.rules.yaml"))
    assert len(paths) > 30
    yaml = pytest.importorskip("yaml")

    class Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        """Ten times as fast as cedent's own reader. Dates stay text, as they do in an editor."""

    Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)
    for path in paths:
        data = json.loads(json.dumps(yaml.load(path.read_text(encoding="utf-8"), Loader)))
        assert [error.message for error in validator.iter_errors(data)] == [], path.name


@pytest.mark.parametrize(
    "wrong",
    [
        {},
        {"rulebook": {"formula": {}}},
        {"rulebook": {"inputs": {"a": {"type": "table"}}}},
        {"rulebook": {"inputs": {"a": {"minimun": 0}}}},
        {"rulebook": {"constants": {"a": {"valu": 1}}}},
        {"rulebook": {"examples": [{"as_of": "2020-01-01"}]}},
        {"rulebook": {}, "portfolios": {}},
    ],
)
def test_the_schema_marks_a_rulebooks_mistakes(wrong, validator):
    assert not validator.is_valid({"cedent": 1, **wrong})
