import json
import math

import pytest

import cedent
from cedent.result import AnalysisResult, Result
from support import ROOT, collective, command, losses_spec, simulated

LAYER = {"type": "excess_of_loss", "retention": "$retention", "limit": 50}


def run(retention=20, seed=1):
    book = collective(5, {"type": "exponential", "mean": 10})
    spec = losses_spec(book, [LAYER], simulated(20_000, seed)) | {"parameters": {"retention": 20}}
    return cedent.run(spec, {"retention": retention})


def of(*rows, provenance=None, warnings=(), currency=None):
    found = AnalysisResult({"t": list(rows)}, {}, list(warnings), [])
    return Result({"a": found}, provenance or {}, None, currency)


def moved(old, new, **keywords):
    rows = cedent.diff(old, new, **keywords)["figures"].rows["moved"]
    return [(row["row"], row["figure"], row["old"], row["new"]) for row in rows]


def test_a_result_does_not_differ_from_itself():
    changes = cedent.diff(run(), run())
    assert not any(changes["inputs"].rows.values())
    assert not any(changes["figures"].rows[name] for name in ("moved", "unmatched", "warnings"))


def test_another_seed_is_named_and_its_noise_is_not_a_move():
    changes = cedent.diff(run(), run(seed=2))
    assert changes["inputs"].rows["spec"] == [
        {"place": "analyses.risk.method.seed", "old": "1", "new": "2"}
    ]
    assert changes["figures"].rows["moved"] == []
    assert changes["figures"].rows["overview"][0]["within_errors"] > 9


def test_a_higher_retention_moves_the_ceded_mean_by_its_closed_form_and_no_gross_figure():
    changes = cedent.diff(run(), run(retention=30))
    assert changes["inputs"].rows["spec"] == [
        {"place": "parameters.retention", "old": "20", "new": "30"}
    ]
    rows = {row["row"]: row for row in changes["figures"].rows["moved"]}
    assert not any("gross" in words for words in rows)
    exact = 50 * (1 - math.exp(-5)) * (math.exp(-3) - math.exp(-2))
    mean = rows["cover, ceded, mean"]
    assert abs(mean["change"] - exact) < 4 * mean["change_error"]


@pytest.mark.parametrize(
    ("old", "new", "has_moved"),
    [
        ((100, 3), (114.9, 4), False),
        ((100, 3), (115.1, 4), True),
        ((100, None), (100.001, None), True),
        ((0.3, 0), (0.1 + 0.2, 0), False),
        ((100, 3), (math.inf, 0), True),
        ((math.inf, 0), (math.inf, 0), False),
        ((100, math.inf), (101, math.inf), True),
        ((None, None), (5, 9), True),
    ],
)
def test_a_figure_has_moved_beyond_three_errors_of_its_change(old, new, has_moved):
    sides = (of({"value": value, "error": error}) for value, error in (old, new))
    assert bool(moved(*sides)) == has_moved


def test_rows_are_paired_by_their_labels_and_never_by_their_rank():
    def ranked(*companies):
        rows = enumerate(companies, 1)
        return of(*({"rank": n, "company": name, "score": score} for n, (name, score) in rows))

    old, new = ranked(("A", 9), ("B", 5), ("C", 1)), ranked(("B", 10), ("A", 9), ("D", 1))
    assert moved(old, new) == [("B", "rank", 2, 1), ("B", "score", 5, 10), ("A", "rank", 1, 2)]
    alone = cedent.diff(old, new)["figures"].rows["unmatched"]
    assert [(row["place"], row["only_in"]) for row in alone] == [
        ("a: t: D", "new"),
        ("a: t: C", "old"),
    ]


def test_a_treaty_that_is_put_in_is_one_change_and_data_go_by_their_hashes():
    def inputs(treaties, **files):
        data = [{"file": name, "sha256": digest} for name, digest in files.items()]
        return of(provenance={"spec": {"content": {"cover": treaties}}, "data": data})

    old = inputs([{"limit": 1}, {"limit": 2}], claims="1", q3="2", rates="3")
    new = inputs([{"share": 5}, {"limit": 1}, {"limit": 2}], claims="9", q4="2", rates="3")
    tables = cedent.diff(old, new)["inputs"].rows
    assert tables["spec"] == [{"place": "cover[1]", "old": None, "new": "{share: 5}"}]
    assert [(row["data"], row["change"]) for row in tables["data"]] == [
        ("claims", "changed"),
        ("q3", "the same as the new q4"),
        ("q4", "the same as the old q3"),
    ]


@pytest.mark.parametrize(
    ("before", "after", "change"),
    [
        ([{"loss": 1}, {"loss": 2}], [{"loss": 1}, {"loss": 3}], "gone or changed: 1 of 2 rows"),
        ("<DataFrame 01>", "<DataFrame 02>", "changed"),
        ("<DataFrame 01>", [{"loss": 1}], "given in another form"),
    ],
)
def test_rows_in_the_spec_and_dataframes_are_data(before, after, change):
    sides = (of(provenance={"spec": {"content": {"book": {"data": x}}}}) for x in (before, after))
    inputs = cedent.diff(*sides)["inputs"]
    assert inputs.summary.text == "The terms are the same. The data differ in book.data."
    assert inputs.rows["data"][0]["change"].startswith(change)


def test_a_sweeps_answers_are_compared_point_by_point():
    def swept(*retentions):
        book = collective(5, {"type": "exponential", "mean": 10})
        spec = losses_spec(book, [LAYER], simulated(2000), sweep={"retention": list(retentions)})
        return cedent.run(spec | {"parameters": {"retention": 20}})

    tables = cedent.diff(swept(10, 20, 30), swept(20, 30, 40))["figures"].rows
    assert {row["verdict"] for row in tables["answers"]} == {"same"}
    alone = [row for row in tables["unmatched"] if row["kind"] == "key figure"]
    assert {(row["place"][-2:], row["only_in"]) for row in alone} == {("10", "old"), ("40", "new")}


def test_new_warnings_and_another_currency_are_shown():
    old, new = of({"n": 1}, currency="EUR"), of({"n": 1}, warnings=["thin"], currency="THB")
    figures = cedent.diff(old, new)["figures"]
    assert figures.rows["warnings"] == [{"analysis": "a", "only_in": "new", "warning": "thin"}]
    assert "nothing is converted" in figures.warnings[0]


def test_a_result_of_the_first_release_can_be_compared():
    path = next((ROOT / "tests" / "formats" / "1").rglob("*.json"))
    assert sum(row["same"] for row in cedent.diff(path, path)["figures"].rows["overview"]) > 0


def test_the_command_prints_the_changes_and_never_writes_over_either_result(tmp_path):
    for name, retention in (("old", 20), ("new", 30)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "result.json").write_text(run(retention).to_json())
        (tmp_path / name / ".cedent-files").write_text("result.json")
    done = command("diff", "old", "new", "--out", "changes", cwd=tmp_path)
    assert "parameters.retention" in done.stdout
    assert "cover, ceded, mean" in done.stdout
    assert json.loads((tmp_path / "changes" / "result.json").read_text())["analyses"]["figures"]
    assert (
        "which this run reads" in command("diff", "old", "new", "--out", "new", cwd=tmp_path).stderr
    )
