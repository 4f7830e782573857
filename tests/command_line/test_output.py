import errno
import json
import os
import re
import subprocess
from pathlib import Path

import pytest

import cedent
from cedent._cli import running
from cedent._output.figures import Style
from cedent._output.folder import check_writable, write_folder
from support import COMMAND, collective, losses_spec


def result(analysis="risk", measure="mean"):
    spec = losses_spec(
        collective(1, {"type": "fixed", "value": 1}), None, None, {measure: {"type": "mean"}}
    )
    return cedent.run(spec | {"analyses": {analysis: spec["analyses"]["risk"]}})


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_failed_write_leaves_earlier_output_whole(tmp_path, monkeypatch):
    write_folder(result(), tmp_path)
    before, write = contents(tmp_path), Path.write_bytes

    def fill_the_disk(path, content):
        if path.suffix == ".png":
            raise OSError(errno.ENOSPC, "no space")
        write(path, content)

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(OSError, match=re.escape(f"{tmp_path}: no space")):
        write_folder(result(measure="other"), tmp_path)
    assert contents(tmp_path) == before


def test_a_file_that_cannot_be_replaced_leaves_earlier_output_whole(tmp_path, monkeypatch):
    write_folder(result(), tmp_path)
    before, move = contents(tmp_path), Path.replace

    def hold_the_workbook(source, target):
        if source == tmp_path / "report.xlsx":
            raise PermissionError("open in Excel")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", hold_the_workbook)
    with pytest.raises(OSError, match="open in Excel"):
        write_folder(result("other"), tmp_path)
    assert contents(tmp_path) == before


def test_a_folder_is_checked_without_being_made(tmp_path):
    check_writable(tmp_path / "new" / "results")
    assert not list(tmp_path.iterdir())
    (tmp_path / "file").touch()
    with pytest.raises(OSError, match=r"cannot write to .*results"):
        check_writable(tmp_path / "file" / "results")


def test_stale_results_go_the_users_files_stay_and_text_stays_text(tmp_path):
    (tmp_path / "mine.csv").write_text("mine")
    write_folder(result(), tmp_path)
    write_folder(result("../up", "=1+1"), tmp_path)
    assert {path.name for path in tmp_path.glob("*.csv")} == {"mine.csv", "___up-measures.csv"}
    assert ",'=1+1," in (tmp_path / "___up-measures.csv").read_text()


def listing(folder, file):
    book = {"type": "loss_listing", "data": {"file": file}}
    spec = losses_spec(book, None, {"type": "replay"}, {"mean": {"type": "mean"}})
    (folder / "spec.yaml").write_text(json.dumps(spec))
    (folder / file).write_text("year,loss\n2021,5\n")
    return folder / "spec.yaml"


@pytest.mark.parametrize("name", ["report.xlsx", "report.html", "result.json"])
def test_a_file_that_the_list_does_not_name_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(FileExistsError, match=f"{name}, which cedent did not write"):
        check_writable(tmp_path)
    assert contents(tmp_path) == {name: b"mine"}


def test_a_table_steps_aside_for_a_users_file(tmp_path):
    (tmp_path / "risk-measures.csv").write_text("mine")
    result().save(tmp_path)
    assert (tmp_path / "risk-measures.csv").read_text() == "mine"
    assert "mean" in (tmp_path / "risk-measures-2.csv").read_text()


def test_an_input_is_never_replaced_even_if_it_is_listed(tmp_path, monkeypatch):
    spec = listing(tmp_path, "old-years.csv")
    (tmp_path / ".cedent-files").write_text("old-years.csv")
    before = contents(tmp_path)
    with pytest.raises(FileExistsError, match="which this run reads"):
        cedent.run(spec).save(tmp_path)
    monkeypatch.setattr("cedent._run.answer.answer", lambda *_: pytest.fail("the run was started"))
    with pytest.raises(FileExistsError, match="which this run reads"):
        running.run(spec, out=tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.study
def test_the_report_is_written_though_nobody_reads_the_output(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    arguments = [*COMMAND, "run", listing(tmp_path, "claims.csv"), "--out", tmp_path / "out"]
    done = subprocess.run(arguments, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert cedent.load(tmp_path / "out")["risk"].rows["measures"][0]["value"] == 5
    assert b"Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (220812797.5, 1349897.3, "220,800,000 ± 1,300,000"),
        (0.012345, 0.00021, "0.01235 ± 0.00021"),
        (67.53225727, 0, "67.5323"),
        (2400, None, "2,400"),
        (0.4603, 0.00999, "0.460 ± 0.010"),
        (0.0, 1e-16, "0"),
        (-0.001, 0.5, "0.00 ± 0.50"),
        (0.58860082353, 9.2e-10, "0.588601"),
        (68473540.3, 12.2, "68,473,540 ± 12"),
        (-1.23e-9, 2.31e-9, "-1.2e-09 ± 2.3e-09"),
        (4.5451e-294, None, "4.55e-294"),
        (3.0, float("inf"), "3 ± infinite"),
        (float("inf"), 0, "infinite"),
    ],
)
def test_figures_are_rounded_to_what_their_errors_support(value, error, text):
    assert " ± ".join(filter(None, Style().written(value, error))) == text
