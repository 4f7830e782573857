"""The built-in analyses say what their tables hold, and no more than their errors allow."""

import pytest

import cedent
from cedent._output.layout import columns_of
from support import EXAMPLES

BOOK = {
    "type": "collective",
    "frequency": {"type": "poisson", "mean": 5},
    "severity": {"type": "exponential", "mean": "1m"},
    "premium": "8m",
}


def layer(retention, premium="1m"):
    return [{"type": "excess_of_loss", "retention": retention, "limit": "5m", "premium": premium}]


def answers(programmes, parameters=None, book=BOOK, **analyses):
    spec = {"cedent": 1, "portfolios": {"book": book}, "programmes": programmes}
    return cedent.run(spec | {"parameters": parameters or {}, "analyses": analyses})


def review(names, kind="performance"):
    method = {"type": "monte_carlo", "simulations": 20_000, "seed": 1}
    return {"type": kind, "portfolio": "book", "programmes": list(names), "method": method}


def example(name):
    return cedent.run(EXAMPLES / name / f"{name}.yaml")


def test_programmes_within_their_errors_are_a_tie():
    programmes = {"a": layer("2m"), "b": layer("2m"), "dear": layer("2m", "2m")}
    result = answers(programmes, review=review(programmes), risk=review("ab", "losses"))
    assert "under a, in a tie with b" in result["review"].summary.text
    assert "dear" not in result["review"].summary.text
    assert "under a, which ties with b" in result["risk"].summary.text
    figure = result["review"].summary.figures[0]
    assert (figure.value.value, figure.unit) == (
        result["review"]["performance"].raroc[1],
        "percent",
    )


def test_the_answer_says_when_reinsurance_does_not_pay():
    found = answers({"dear": layer("4m", "2m")}, review=review(["dear"]))["review"]
    assert "does better with no reinsurance" in found.summary.text


def test_programmes_that_all_lose_are_ranked_by_their_loss():
    programmes = {"none": layer("50m", 1), "low": layer("1m", "2m")}
    found = answers(programmes, book=BOOK | {"premium": "4m"}, review=review(programmes))["review"]
    assert "The least expected loss is under none" in found.summary.text


@pytest.mark.parametrize("least", [0, "1bn"])
def test_a_search_names_its_best_point_or_says_that_it_has_none(least):
    search = {
        "type": "optimise",
        "analysis": "review",
        "search": {"net_line": {"values": ["1.125m", "3m"]}},
        "maximise": "raroc",
        "constraints": [{"figure": "capital", "at_least": least}],
    }
    found = answers({"a": layer("$net_line")}, {"net_line": 1}, review=review("a"), best=search)
    found = found["best"]
    assert ("No point meets" if least else "under a at net line 1.125m") in found.summary.text
    chart = found.charts["raroc_by_net_line"]
    assert (chart.x.label, chart.y.label, chart.y.percent) == ("Net line", "RAROC", True)


def test_a_ratio_of_a_rulebook_is_a_percentage_and_an_amount_is_not():
    found = example("impact_study")["amendment"]
    assert "cover below 120% goes from 5 to 9" in found.summary.text
    columns = {
        c.header: c.figures for c in columns_of("market", found.rows["market"], found.columns)
    }
    assert columns["Before"] == ["678.4m", "130.4%"]


def test_a_horizon_beside_chances_is_no_percentage():
    study = {
        "type": "ruin",
        "claims": {"type": "exponential", "mean": 1},
        "premium": 1.5,
        "capitals": [2],
        "horizons": [1],
    }
    found = cedent.run({"cedent": 1, "analyses": {"ruin": study}})["ruin"]
    # The first claim ruins if it exceeds 3.5, which has the chance exp(-3.5).
    assert found.summary.text == "With capital of 2, the chance of ruin within 1 period is 3.02%."
    columns = columns_of("probability", found.rows["probability"], found.columns)
    assert {c.header: c.figures for c in columns}["Horizon"] == ["1"]


def test_a_rulebook_may_list_only_its_own_names_as_percentages(tmp_path):
    rules = tmp_path / "a.rules.yaml"
    rules.write_text("cedent: 1\nrulebook:\n  formulas: {cover: 3 / 2}\n  percentages: [covre]\n")
    model = {"type": "rulebook", "file": str(rules)}
    spec = {
        "cedent": 1,
        "analyses": {"a": {"type": "capital", "model": model, "as_of": "2025-01-01"}},
    }
    with pytest.raises(cedent.SpecError, match=r"rules.yaml:4.*did you mean cover"):
        cedent.run(spec)
    rules.write_text(rules.read_text().replace("covre", "cover"))
    assert cedent.run(spec)["a"].summary.text.endswith("the figure cover is 150%.")
