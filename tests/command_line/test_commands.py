import hashlib
import json
import os
import pty
import signal
import subprocess
import sys

import jsonschema
import pytest

from cedent._base.document import parse_value
from support import COMMAND, EXAMPLES, command

LAYER = EXAMPLES / "working_layer" / "working_layer.yaml"


def test_a_copied_example_runs_and_records_its_provenance(tmp_path):
    assert "thai_book" in command("examples").stdout
    assert command("examples", "thai_book", cwd=tmp_path).returncode == 0
    spec = tmp_path / "thai_book" / "thai_book.yaml"
    spec.write_text(spec.read_text().replace("200_000", "5000"))
    assert command("examples", "thai_book", cwd=tmp_path).returncode == 2
    done = command("run", spec, "--set", "cession=40%", "--out", tmp_path / "out")
    assert "VaR 99.5%" in done.stdout
    assert "±" in done.stdout
    written = {path.name for path in (tmp_path / "out").glob("[!.]*")}
    assert written >= {"result.json", "risk-measures.csv", "risk-exceedance.png"}
    record = json.loads((tmp_path / "out" / "result.json").read_text())["provenance"]
    digest = hashlib.sha256((spec.parent / "thai_iar_profile.csv").read_bytes()).hexdigest()
    assert record["data"] == [{"file": "thai_iar_profile.csv", "sha256": digest}]
    assert (record["seeds"], record["parameters"]["cession"]) == ({"risk": [1]}, "40%")


def test_bad_input_ends_with_status_2():
    done = command("check", LAYER, "--set", "retention=-1")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(f"{LAYER}:12: ")
    assert "did you mean risk" in command("run", LAYER, "--only", "rsk").stderr


def test_a_terminal_shows_progress_and_ctrl_c_leaves_earlier_output(tmp_path):
    (tmp_path / "result.json").write_text("earlier")
    (tmp_path / ".cedent-files").write_text("result.json")
    terminal, end = pty.openpty()
    arguments = ["run", LAYER, "--set", "simulations=9e7", "--threads=2", "--out", tmp_path]
    with subprocess.Popen(
        [*COMMAND, *arguments], stderr=end, env=os.environ | {"TERM": "xterm"}
    ) as run:
        os.close(end)
        shown = b""
        while b"%" not in shown:
            shown += os.read(terminal, 999)
        run.send_signal(signal.SIGINT)
        assert run.wait() == 130
    os.close(terminal)
    assert sorted(path.read_text() for path in tmp_path.iterdir()) == ["earlier", "result.json"]


@pytest.mark.study
def test_plugins_are_listed_and_described():
    assert "quota_share" in command("plugins").stdout
    assert "aggregate_limit (default unlimited)" in command("plugins", "excess_of_loss").stdout


@pytest.mark.study
def test_the_schema_accepts_the_examples_and_rejects_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(json.loads(command("schema").stdout))
    for spec in EXAMPLES.glob("*/*.yaml"):
        if spec.stem == spec.parent.name:
            validator.validate(parse_value(spec.read_text(), spec.name))
    with pytest.raises(jsonschema.ValidationError):
        validator.validate(parse_value(LAYER.read_text().replace("sigma", "sgima"), "spec"))


def test_checking_a_spec_imports_no_heavy_library():
    code = f"import cedent._cli, sys; cedent.check({str(LAYER)!r}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "cedent_plugins" in loaded
    assert not {"scipy", "pandas", "statsmodels", "matplotlib", "dask"} & set(loaded)
