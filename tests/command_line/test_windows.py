"""Windows' path rules, code pages and errors, on whatever system runs the tests."""

import errno
import json
import os
import stat
import subprocess
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest
from python_calamine import CalamineWorkbook

import cedent
from cedent._base.windows import is_reserved, reserved_part, seen_from
from cedent._output.folder import check_writable
from cedent.result import AnalysisResult, Result
from cedent.rulebooks._files import shipped
from support import COMMAND, ROOT, collective, command, losses_spec, refusal, simulated

TITLE = "ไฟ, Zürich ≤ 5€ 火"


def result(*names):
    found = AnalysisResult({"t": [{"value": 1}], "T": [{"value": 2}]}, {}, [], [])
    return Result(dict.fromkeys(names or ["risk"], found), {})


def printed(encoding, *arguments):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, env=environment)
    assert (done.returncode, b"Traceback" in done.stderr) == (0, False), done.stderr
    return done.stdout


@pytest.fixture
def spec(tmp_path):
    book = collective(3, {"type": "exponential", "mean": 10})
    terms = losses_spec(book, None, simulated(2000)) | {"title": TITLE}
    (path := tmp_path / "ไฟ.yaml").write_text(json.dumps(terms, ensure_ascii=False), "utf-8")
    return path


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("cp874", r"ไฟ, Z\xfcrich <= 5€ \u706b"),
        ("cp1252", r"\u0e44\u0e1f, Zürich <= 5€ \u706b"),
        ("ascii", r"\u0e44\u0e1f, Z\xfcrich <= 5EUR \u706b"),
    ],
)
def test_a_run_prints_in_any_code_page(spec, encoding, title):
    text = printed(encoding, "run", spec).decode(encoding)
    assert title in text
    assert (" ± " if encoding == "cp1252" else " +/- ") in text


def test_json_is_the_same_in_every_code_page(spec):
    assert json.loads(printed("cp874", "run", spec, "--format", "json"))["title"] == TITLE


@pytest.mark.study
def test_help_and_the_other_commands_print_in_ascii(spec):
    assert b"no faults" in printed("ascii", "check", spec)
    assert b"Usage" in printed("ascii", "run", "--help")
    assert b"lognormal" in printed("ascii", "plugins", "--markdown")


def test_a_rulebook_sent_to_a_file_loses_no_letter():
    name, path = next(each for each in shipped().items() if not each[1].read_bytes().isascii())
    shown = printed("ascii", "test", name, "--show").decode()
    assert shown.splitlines() == path.read_text("utf-8").splitlines()


@pytest.mark.parametrize(
    ("folder", "file", "way"),
    [
        (r"C:\work\q4", r"C:\Work\data\claims.csv", "../data/claims.csv"),
        (r"C:\work", r"D:\data\claims.csv", "D:/data/claims.csv"),
        (r"C:\work", r"\\server\share\claims.csv", "//server/share/claims.csv"),
        (r"\\server\one\q4", r"\\server\two\claims.csv", "//server/two/claims.csv"),
        (r"\\server\one\q4", r"\\server\one\claims.csv", "../claims.csv"),
    ],
)
def test_data_on_another_drive_or_share_has_a_place_in_the_provenance(folder, file, way):
    assert seen_from(PureWindowsPath(folder), PureWindowsPath(file)) == way


def listing(folder, name):
    (folder / "data").mkdir(exist_ok=True)
    (folder / "data" / "claims.csv").write_text("year,loss\n2021,5\n")
    book = {"type": "loss_listing", "data": {"file": name}}
    terms = losses_spec(book, None, {"type": "replay"}, {"mean": {"type": "mean"}})
    (folder / "spec.yaml").write_text(json.dumps(terms))
    return folder / "spec.yaml"


def test_a_spec_written_with_backslashes_runs_anywhere(tmp_path):
    (data,) = cedent.run(listing(tmp_path, r"data\claims.csv")).provenance["data"]
    assert data["file"] == "data/claims.csv"


@pytest.mark.skipif(os.name == "nt", reason="these paths lead somewhere on Windows")
@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("data/Claims.CSV", "did you mean claims.csv?"),
        (r"D:\data\claims.csv", "that drive or share is not on this system"),
        (r"\\server\share\claims.csv", "that drive or share is not on this system"),
        ("data\new.csv", "a backslash starts an escape"),
    ],
)
def test_a_path_that_only_windows_would_find_says_why(tmp_path, name, remedy):
    assert remedy in refusal(listing(tmp_path, name))


@pytest.mark.parametrize("name", ["con", "NUL.txt", "Com1 .csv", "lpt²", "a.", "a ", "a:b", "a?"])
def test_reserved_names(name):
    assert reserved_part(PureWindowsPath("C:/work", f"./{name}", "out")) == name
    assert reserved_part(PurePosixPath(name)) is None
    assert reserved_part(PureWindowsPath("//server/share/../console/com10")) is None


def test_no_file_or_sheet_has_a_reserved_name_or_differs_only_in_case(tmp_path):
    result("con", "CON", "aux.", "nul ", "a:b", "Risk", "risk").save(tmp_path)
    sheets = CalamineWorkbook.from_path(tmp_path / "report.xlsx").sheet_names
    files = [path.name for path in tmp_path.iterdir()]
    assert sum(name.endswith(".csv") for name in files) == 14
    assert not any(map(is_reserved, files))
    assert all(len({name.casefold() for name in names}) == len(names) for names in (files, sheets))


def test_a_plugin_is_not_named_for_a_device(tmp_path):
    assert "Windows" in command("new-plugin", "treaty", "aux", cwd=tmp_path).stderr


def test_the_projects_own_files_can_be_checked_out_on_windows():
    folders = ("framework", "plugins", "specs", "src_ext", "tests", "benchmarks", "docs")
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*")]
    assert not [path for path in paths if is_reserved(path.name)]
    assert len({str(path).casefold() for path in paths}) == len(paths)


def held(name, move):
    def refuse(source, target):
        if source.name != name:
            return move(source, target)
        error = PermissionError(errno.EACCES, "The process cannot access the file", str(source))
        error.winerror = 32
        raise error

    return refuse


@pytest.mark.parametrize("moment", ["rename", "replace"], ids=["before the run", "during it"])
def test_a_workbook_that_is_open_in_excel_is_named_and_nothing_is_lost(
    tmp_path, monkeypatch, moment
):
    result().save(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(Path, moment, held("report.xlsx", getattr(Path, moment)))
    with pytest.raises(PermissionError, match=r"report.xlsx is open in another program.*close it"):
        check_writable(tmp_path) if moment == "rename" else result("other").save(tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_folder_that_denies_writes_is_refused_at_the_first_try(tmp_path, monkeypatch):
    tries = []

    def deny(path, *_):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied", str(path))

    monkeypatch.setattr(os, "mkdir", deny)
    with pytest.raises(PermissionError, match="Access is denied; choose a folder in which you may"):
        check_writable(tmp_path / "results")
    assert len(tries) == 1


def test_files_are_made_in_an_ordinary_folder_with_ordinary_permissions(tmp_path, monkeypatch):
    """On Windows a folder made with mode 0o700 is private, and so is every file made in it."""
    modes, make = [], os.mkdir
    monkeypatch.setattr(
        os, "mkdir", lambda path, mode=0o777: (modes.append(mode), make(path, mode))
    )
    result().save(tmp_path / "out")
    (tmp_path / "out" / "mine").touch()
    assert set(modes) == {0o777}
    assert len({stat.S_IMODE(path.stat().st_mode) for path in (tmp_path / "out").iterdir()}) == 1


@pytest.mark.parametrize("encoding", ["cp874", "ascii"])
def test_a_spelt_out_sign_leaves_the_columns_in_line(spec, encoding):
    lines = printed(encoding, "run", spec).decode(encoding).splitlines()
    table = [line for line in lines if " | " in line and ":" not in line]
    assert any("+/-" in line for line in table)
    assert len({len(line) for line in table}) == 1
