import itertools
import json
import math

import numpy as np
import pytest
from scipy.optimize import brentq

import cedent
from cedent.fields import Number, Share
from cedent.kinds.analysis import Analysis, Findings
from cedent.kinds.treaty import ProportionalTreaty
from support import collective, refusal, row, simulated

UNIT = {"minimum": 0, "maximum": 1}
BOOK = collective(5, {"type": "exponential", "mean": 10}, premium=75)
FLAT = {"type": "flat", "rate": 0.4}


def loaded(loading):
    return {"type": "expected_value_principle", "loading": loading}


def layer(loading=0.8):
    terms = {"retention": "$retention", "limit": "unlimited", "premium": loaded(loading)}
    return {"type": "excess_of_loss", **terms}


def spec(programmes, search, portfolios=None, review=None, **terms):
    performance = {"type": "performance", "portfolio": "book", "programmes": list(programmes)}
    performance |= {"method": simulated(4000), **(review or {})}
    return {
        "cedent": 1,
        "parameters": dict.fromkeys(search, 0.5),
        "portfolios": portfolios or {"book": BOOK},
        "programmes": programmes,
        "analyses": {
            "review": performance,
            "best": {"type": "optimise", "analysis": "review", "search": search, **terms},
        },
    }


def optimised(whole, plugins=()):
    return cedent.run(whole, only=["best"], plugins=plugins)["best"]


def de_finetti(margins, variances, kept):
    """Retentions in proportion to margin over variance, at most 1, that keep this much margin."""

    def retentions(scale):
        return np.minimum(scale * margins / variances, 1)

    return retentions(brentq(lambda scale: retentions(scale) @ margins - kept, 0, 1e9))


class OneLine(ProportionalTreaty):
    """A quota share of the risks with one sum insured."""

    sum_insured: Number
    kept: Share

    def share(self, sum_insured):
        return (sum_insured == self.sum_insured) * (1 - self.kept)


@pytest.mark.study
def test_de_finettis_retentions_on_three_independent_lines():
    """The eight years hold every choice of a good or a bad year in each line."""
    means, deviations, loadings = np.array([[20, 30, 50], [4, 12, 20], [0.1, 0.2, 0.15]])
    sums_insured, kept = [1001, 2003, 3007], 10
    data = [
        {"year": year, "sum_insured": insured, "loss": loss}
        for year, signs in enumerate(itertools.product([-1, 1], repeat=3))
        for insured, loss in zip(sums_insured, means + deviations * signs, strict=True)
    ]
    treaties = [
        {"type": "one_line", "sum_insured": insured, "kept": f"${name}", "premium": loaded(loading)}
        for name, insured, loading in zip("abc", sums_insured, loadings, strict=True)
    ]
    whole = spec(
        {"cover": treaties},
        dict.fromkeys("abc", UNIT),
        {"book": {"type": "loss_listing", "data": data, "premium": means @ (1 + loadings)}},
        {"method": {"type": "replay"}},
        minimise="variance",
        constraints=[{"figure": "return", "at_least": kept}],
    )
    best = row(optimised(whole, [OneLine]), "best")
    exact = de_finetti(means * loadings, deviations**2, kept)
    assert [best[name] for name in "abc"] == pytest.approx(exact, abs=2e-3)
    assert best["variance"] == pytest.approx(exact**2 @ deviations**2, rel=1e-3)
    assert best["return"] >= kept - 1e-9


@pytest.mark.study
def test_de_finettis_retentions_on_a_simulated_company():
    parts = [{"portfolio": name, "programme": name} for name in "ab"]
    portfolios = {
        "a": collective(4, {"type": "fixed", "value": 10}, premium=40 * 1.5),
        "b": collective(2, {"type": "fixed", "value": 20}, premium=40 * 1.4),
        "book": {"type": "combined", "parts": parts},
    }
    programmes = {
        name: [{"type": "quota_share", "net_retention": f"${name}", "premium": loaded(loading)}]
        for name, loading in [("a", 0.5), ("b", 0.4)]
    }
    whole = spec(
        programmes,
        dict.fromkeys("ab", UNIT | {"step": 0.01}),
        portfolios,
        {"programmes": [], "method": simulated(10_000)},
        minimise="variance",
        constraints=[{"figure": "return", "at_least": 18}],
    )
    best = row(optimised(whole), "best")
    exact = de_finetti(np.array([20, 16]), np.array([400, 800]), 18)
    # The return's error of 0.35 moves both retentions by 2%.
    assert [best["a"], best["b"]] == pytest.approx(exact, rel=0.08)


class Bowl(Analysis):
    x: Number
    y: Number = 0
    z: Number = 0
    w: Number = 0

    def run(self, context):
        x, y, z, w = self.x, self.y, self.z, self.w
        height = (x - 0.3) ** 2 + 5 * (x + y - 1) ** 2 + abs(z - 0.123) + (w - 0.9) ** 2
        waves = sum(math.cos(14 * each) + (each - 0.62) ** 2 for each in (x, y))
        rows = [{"horizon": 1, "height": 0.0}, {"horizon": 10, "height": height}]
        return Findings(
            {"shape": rows, "circle": [{"radius": math.hypot(x, y), "sum": x + y, "waves": waves}]}
        )


def on_bowl(search, **terms):
    bowl = {"type": "bowl"} | {name: f"${name}" for name in search}
    whole = spec({}, search, **terms)
    whole["analyses"]["review"] = bowl
    return whole


HEIGHT = {"figure": "height", "where": {"horizon": 10}}


def test_any_analysis_in_four_dimensions():
    best = row(optimised(on_bowl(dict.fromkeys("xyzw", UNIT), minimise=HEIGHT), [Bowl]), "best")
    assert [best[name] for name in "xyzw"] == pytest.approx([0.3, 0.7, 0.123, 0.9], abs=2e-3)


def test_the_best_point_of_the_first_design_may_lie_in_the_wrong_hollow():
    best = row(optimised(on_bowl({"x": UNIT, "y": UNIT}, minimise="waves"), [Bowl]), "best")
    assert [best["x"], best["y"]] == pytest.approx([3 * math.pi / 14] * 2, abs=2e-3)


def test_the_least_capital_against_ruin():
    search = {"retention": {"minimum": 0.2, "maximum": 1.2, "step": 0.25}}
    whole = spec({"xl": [layer(0.6)]}, search, minimise="minimum_capital")
    ruin = {"type": "ruin", "claims": {"type": "exponential", "mean": 1}, "programmes": ["xl"]}
    ruin |= {"loading": 0.4, "horizons": [10], "targets": [0.05]}
    whole["analyses"]["review"] = ruin | {"sweep": {"retention": [0.2, 0.45, 0.7, 0.95, 1.2]}}
    result = cedent.run(whole)
    swept = result["review"]["minimum_capital"].query("programme == 'xl'")
    assert row(result["best"], "best")["minimum_capital"] == swept.value.min()


@pytest.mark.study
def test_a_curved_constraint_and_a_choice():
    search = {"x": UNIT, "z": {"values": ["50%", "10%"]}, "y": UNIT}
    constraints = [{"figure": "radius", "at_most": 0.5}]
    best = row(optimised(on_bowl(search, maximise="sum", constraints=constraints), [Bowl]), "best")
    assert [best["x"], best["y"]] == pytest.approx([0.5**1.5] * 2, abs=5e-3)
    assert best["z"] is None
    best = row(optimised(on_bowl(search, minimise=HEIGHT), [Bowl]), "best")
    assert best["z"] == 0.1


def test_the_winner_beats_a_sweep_and_is_valued_again_on_the_next_seed():
    grid = {"minimum": 2, "maximum": 60, "step": 1}
    whole = spec({"xl": [layer()]}, {"retention": grid}, maximise="raroc")
    whole["analyses"]["review"]["sweep"] = {"retention": list(range(2, 61))}
    result = cedent.run(whole)
    best, swept = row(result["best"], "best"), result["review"]["performance"].dropna()
    assert best["in_search"] == swept.raroc.max()
    whole["analyses"]["review"] |= {"sweep": {"retention": [best["retention"]]}}
    whole["analyses"]["review"] |= {"method": simulated(4000, seed=2)}
    again = cedent.run(whole, only=["review"])["review"].rows["performance"][1]
    assert best["raroc"] == again["raroc"] != best["in_search"]
    frontier = result["best"]["frontier"]
    assert frontier.capital.is_monotonic_increasing
    assert frontier["return"].is_monotonic_increasing
    assert {"frontier", "raroc_by_retention", "structure_xl"} <= set(result["best"].charts)


RETENTIONS = {"retention": {"minimum": 2, "maximum": 60}}


def test_programmes_are_ranked_under_a_cap_from_another_analysis():
    programmes = {"dear": [layer(1.5)], "cheap": [layer(0.2)]}
    cap = {"figure": "var", "analysis": "risk", "at_most": 100}
    whole = spec(programmes, RETENTIONS, maximise="return", constraints=[cap])
    whole["analyses"]["risk"] = whole["analyses"]["review"] | {
        "type": "losses",
        "measures": {"var": {"type": "value_at_risk", "level": 0.99}},
    }
    cheap, dear = optimised(whole).rows["best"]
    assert (cheap["programme"], cheap["retention"]) == ("cheap", dear["retention"])
    assert abs(cheap["risk_var"] - 100) < 4 * math.sqrt(2) * cheap["risk_var_error"]
    assert dear["behind_best"] == pytest.approx(cheap["return"] - dear["return"])


def test_it_says_when_no_point_is_feasible():
    whole = spec(
        {"xl": [layer()]},
        RETENTIONS,
        review={"available_capital": 5},
        maximise="raroc",
        constraints=[{"figure": "car", "at_least": "140%"}],
    )
    found = optimised(whole)
    assert (row(found, "best")["feasible"], row(found, "best")["retention"]) == (False, None)
    assert any(
        "no point is feasible; at the nearest, retention=2, car" in w for w in found.warnings
    )


def test_it_says_when_the_best_points_cannot_be_told_apart():
    quota = {"type": "quota_share", "cession": "$cession"}
    search = {"cession": {"minimum": 0, "maximum": 0.8}}
    found = optimised(spec({"quota": [quota]}, search, maximise="raroc"))
    assert any("cannot be told apart" in w and "from 0 to 0.8" in w for w in found.warnings)


def test_raroc_is_not_chased_to_zero_capital():
    quota = {"type": "quota_share", "cession": "$cession", "commission": FLAT}
    found = optimised(spec({"quota": [quota]}, {"cession": UNIT}, maximise="raroc"))
    assert row(found, "best")["cession"] == pytest.approx(0.99, abs=2e-4)
    assert any("keeps rising as the capital nears zero" in w for w in found.warnings)


def test_points_at_which_the_spec_is_refused_are_left_out():
    low = {"retention": "$low", "limit": 10, "premium": loaded(0.1)}
    tower = {"type": "tower", "layers": [low, low | {"retention": "$high"}]}
    search = {"low": {"values": [5, 15]}, "high": {"values": [20, 30]}}
    whole = spec({"tower": [tower]}, search, minimise="variance")
    whole["parameters"] = {"low": 5, "high": 20}
    assert any("1 of 4 points were left out" in warning for warning in optimised(whole).warnings)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"search": {"retention": {"minimum": 5, "maximum": 5}}}, "the bounds are empty"),
        ({"search": {"retention": {"minimum": 9, "maximum": 5}}}, "the bounds are empty"),
        ({"search": {}}, "needs at least 1"),
        ({"search": {"retention": {"values": []}}}, "needs at least 1"),
        ({"search": {"retention": [1, 5]}}, "must give bounds or values"),
        ({"search": {"retention": {"minimum": 1}}}, "give minimum and maximum"),
        ({"search": {"retention": UNIT | {"step": 2}}}, "must fit the bounds"),
        ({"search": {"retention": {"minimum": -5, "maximum": 5}}}, "narrow the bounds"),
        ({"search": {"retension": UNIT}}, "did you mean retention?"),
        ({"minimise": "capital"}, "give maximise; or minimise"),
        ({"maximise": "rarok"}, "did you mean raroc?"),
        ({"constraints": [{"figure": "car", "at_least": 1.4}]}, "available_capital"),
        ({"constraints": [{"figure": "capital"}]}, "give at_least"),
        ({"constraints": [{"figure": "capital", "at_least": 2, "at_most": 1}]}, "limits are empty"),
        ({"analysis": "best"}, "contains itself"),
    ],
)
def test_refusals_before_any_work(terms, words):
    whole = spec({"xl": [layer()]}, RETENTIONS, maximise="raroc")
    whole["analyses"]["best"] |= terms
    with pytest.raises(cedent.SpecError) as caught:
        cedent.check(whole)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("figure", "words"),
    [
        ("height", "2 rows give height; pick one, as in where: {horizon: 10}"),
        ("hight", "did you mean height?"),
        (HEIGHT | {"where": {"horizon": 5}}, "no row of height has horizon 5"),
        (HEIGHT | {"table": "shap"}, "did you mean shape?"),
    ],
)
def test_figures_that_an_analysis_turns_out_not_to_give(figure, words):
    assert words in refusal(on_bowl({"x": UNIT}, minimise=figure), plugins=[Bowl])


def test_a_figure_written_as_a_bare_name_is_faulted_at_its_line(tmp_path):
    text = json.dumps(spec({"xl": [layer()]}, RETENTIONS, maximise="rarok"), indent=1)
    (path := tmp_path / "search.yaml").write_text(text)
    line = text[: text.index("rarok")].count("\n") + 1
    assert f"search.yaml:{line}: analyses.best.maximise" in refusal(path)


def test_the_answer_speaks_of_constraints_only_if_some_were_given():
    search = {"retention": {"minimum": 10, "maximum": 30, "step": 10}}
    whole = spec({"cover": [layer()]}, search, maximise="raroc")
    assert optimised(whole).summary.text.startswith("The RAROC is highest")
    whole["analyses"]["best"]["constraints"] = [{"figure": "return", "at_least": 0}]
    assert optimised(whole).summary.text.startswith("Within the constraints")
