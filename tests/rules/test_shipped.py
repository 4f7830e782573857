"""The shipped rulebooks, and `cedent test`."""

import datetime
import math

import pytest
from typer.testing import CliRunner

import cedent
from cedent._base.scope import Scope
from cedent._cli import application
from cedent._spec.registry import installed
from cedent.errors import Origin
from cedent.rulebooks import Rulebook
from cedent.rulebooks._examples import run_examples
from cedent.rulebooks._files import shipped
from cedent.rulebooks._format import Link
from support import EXAMPLES, command, row

SCOPE = Scope(installed())
FIRE = {"segment": "fire_property", "premium_volume": 100, "reserve_volume": 0}


def evaluate(name, year, inputs, *figures):
    return Rulebook.shipped(name, SCOPE).evaluate(datetime.date(year, 12, 31), inputs, figures)


@pytest.mark.parametrize("name", shipped())
def test_the_worked_examples(name):
    verdicts = run_examples(Link(name=name), Origin(), SCOPE)
    assert verdicts and not [str(miss) for verdict in verdicts for miss in verdict.misses]


@pytest.mark.parametrize("name", shipped())
def test_every_constant_has_a_source_and_a_grade(name):
    rules = Rulebook.shipped(name, SCOPE)._rules.rules.values()
    history = [dated for rule in rules if rule.kind != "formula" for dated in rule.history]
    assert all(dated.source and dated.grade for dated in history)


def test_a_constant_comes_with_its_grade():
    life = Rulebook.shipped("solvency2_life", SCOPE)
    now, later = (life.constant("longevity_factor", datetime.date(y, 6, 1)) for y in (2026, 2027))
    assert (now.value, now.source, now.doubt) == (0.8, "Article 138", None)
    assert later.value == 0.8 and "one other source" in later.doubt


def test_only_unconfirmed_results_warn():
    assert not evaluate("solvency2_premium_reserve", 2026, {"volumes": [FIRE]}).warnings
    assert "confidence" in evaluate("qis5_premium_reserve", 2010, {"volumes": [FIRE]}).warnings[0]
    for year, doubtful in ((2026, False), (2019, True)):
        equities = [{"class": "type_1", "value": 1}, {"class": "infrastructure", "value": 1}]
        inputs = {"equities": equities, "index_level": 1, "index_average": 1}
        done = evaluate("solvency2_market", year, inputs, "equity")
        assert bool(done.warnings) == doubtful and not done.notes


@pytest.mark.parametrize(
    ("year", "volumes", "words"),
    [
        (2027, [FIRE], "non_proportional_cover is needed here"),
        (2020, [FIRE | {"segment": "fire_proprety"}], "did you mean fire_property?"),
        (2020, [FIRE | {"regoin": "A"}], "did you mean region?"),
        (2020, [FIRE | {"region": "Asia"}, FIRE | {"region": "asia"}], "use one"),
        (2020, [FIRE | {"region": "Asia"}, FIRE], "region is blank"),
        (2020, [FIRE | {"company": "A"}, FIRE | {"company": "B"}], "has 2 companies"),
        (2020, [], "no rows"),
    ],
)
def test_bad_volumes(year, volumes, words):
    with pytest.raises(cedent.SpecError) as caught:
        evaluate("solvency2_premium_reserve", year, {"volumes": volumes})
    assert words in str(caught.value)


def test_no_business_needs_no_capital():
    for name in ("solvency2_premium_reserve", "qis5_premium_reserve"):
        assert (
            evaluate(name, 2020, {"volumes": [FIRE | {"premium_volume": 0}]}).figure("scr").value
            == 0
        )
    inputs = {"counterparties": [], "overdue_receivables": 0, "other_type_2": 0}
    assert evaluate("solvency2_default", 2020, inputs).figure("scr").value == 0


def test_a_charge_that_does_not_apply_stays_out_of_the_build_up():
    inputs = dict.fromkeys(["r0", "r1", "r2", "r3", "r4", "r5", "rcat"], 1)
    assert "rcat" not in evaluate("naic_rbc", 2016, inputs, "rbc").parts("rbc")
    assert "rcat" in evaluate("naic_rbc", 2017, inputs, "rbc").parts("rbc")


def test_a_gap_in_the_run_off_is_refused():
    projection = [{"year": year, "scr": 1, "rate": 0} for year in (0, 2)]
    with pytest.raises(cedent.SpecError, match="without a gap"):
        evaluate("solvency2_risk_margin", 2020, {"projection": projection})


def test_the_example_carries_the_error_of_its_simulation():
    result = cedent.run(EXAMPLES / "standard_formula/standard_formula.yaml")
    var, found = result["storm_risk"].rows["measures"][0], result["scr"]
    other = row(found, "figures", name="non_life.premium_reserve.scr")["value"]
    total = math.sqrt(other**2 + 0.5 * other * var["value"] + var["value"] ** 2 + 2e6**2)
    module = row(found, "figures", name="non_life.scr")
    assert module["value"] == pytest.approx(total)
    slope = (var["value"] + 0.25 * other) / total
    assert module["error"] == pytest.approx(slope * var["error"], rel=1e-3)

    *steps, whole = (r["value"] for r in found.rows["build_up"] if r["figure"] == "scr")
    assert steps[-1] < 0 and sum(steps) == pytest.approx(whole)
    assert found.charts["build_up_scr"].series[-2].y[0] == pytest.approx(whole)
    assert "<rulebook solvency2_scr>" in [file["file"] for file in result.provenance["data"]]


def test_the_command(write):
    examples = [{"as_of": "2020-01-01", "expect": {"y": y}} for y in (2, 3)]
    done = command("test", write(formulas={"y": "1 + 1"}, examples=examples)["file"])
    assert done.returncode == 1
    assert "expected 3, got 2" in done.stdout and "1 passed, 1 failed" in done.stdout
    assert CliRunner().invoke(application(), ["test", "naic_rbc"]).exit_code == 0
    bare = CliRunner().invoke(application(), ["test", write(formulas={"y": "1"})["file"]])
    assert "no examples" in str(bare.exception)


def test_an_example_that_cannot_be_computed_is_named_and_the_rest_run(write):
    examples = [
        {"title": title, "as_of": "2020-01-01", "inputs": {"x": x}, "expect": {"y": 0.5}}
        for title, x in (("Nothing", 0), ("Two", 2))
    ]
    book = write(inputs={"x": {"type": "number"}}, formulas={"y": "1 / x"}, examples=examples)
    done = CliRunner().invoke(application(), ["test", book["file"]])
    first, why, second, total = done.stdout.splitlines()
    assert first.split() == ["ERROR", "2020-01-01", "Nothing"] and "divides by zero" in why
    assert (second[:2], total, done.exit_code) == ("ok", "1 passed, 1 failed", 2)
