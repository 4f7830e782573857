import math

import numpy as np
import pytest

import cedent
from cedent.engine.ranks import join_by_rank
from cedent.kernels import Stream
from cedent.kinds.copula import Copula
from cedent.outcomes.allocation import allocate
from cedent.outcomes.joined import Joined
from support import MEASURES, assert_within_errors, build, collective, refusal, row, simulated

LAYER = {"type": "excess_of_loss", "retention": 2, "limit": 3, "premium": 4}
STOP_LOSS = {"type": "stop_loss", "retention": 35, "limit": 10, "premium": 1}
PROGRAMMES = {
    "layer": [LAYER],
    "half": [{"type": "quota_share", "cession": 0.5}],
    "stop": [STOP_LOSS],
}
LINES = {
    "motor": collective(10, {"type": "exponential", "mean": 1}, premium=15),
    "fire": collective(4, {"type": "exponential", "mean": 3}, premium=20),
    "marine": collective(0.5, {"type": "fixed", "value": 4}, premium=3),
}
TOGETHER = {"type": "gaussian", "correlation": 1}
HALF = {"type": "gaussian", "correlation": 0.5}


def combined(*parts, **terms):
    return {"type": "combined", "parts": list(parts), **terms}


def spec(company, programmes=(), portfolios=None, **analysis):
    terms = {"type": "losses", "portfolio": "company", "programmes": list(programmes)}
    return {
        "cedent": 1,
        "portfolios": LINES | {"company": company} | (portfolios or {}),
        "programmes": PROGRAMMES,
        "analyses": {"risk": terms | {"method": simulated(), "measures": MEASURES} | analysis},
    }


def run(*arguments, threads=1, **keywords):
    return cedent.run(spec(*arguments, **keywords), threads=threads)["risk"]


def figure(found, view, measure):
    return row(found, "measures", view=view, measure=measure)["value"]


def test_without_a_copula_variances_add():
    found = run(combined("motor", "fire"))
    assert_within_errors(row(found, "measures", measure="deviation"), math.sqrt(20 + 72))
    for part, variance in (("motor", 20), ("fire", 72)):
        cells = row(found, "allocation", measure="deviation", part=part)
        assert_within_errors(cells, variance / math.sqrt(92))


def test_fft_takes_independent_parts():
    found = run(combined(*LINES), method={"type": "fft"})
    assert figure(found, "gross", "mean") == pytest.approx(24)
    assert figure(found, "gross", "deviation") == pytest.approx(10, rel=1e-4)


def test_parts_that_move_together_contribute_their_own_figures():
    found = run(combined(*LINES, copula=TOGETHER))
    alone = {name: run(LINES[name], portfolio=name) for name in LINES}
    for measure in ("mean", "var", "es"):
        own = {name: figure(each, "gross", measure) for name, each in alone.items()}
        assert figure(found, "gross", measure) == pytest.approx(sum(own.values()))
    for name, each in alone.items():
        cells = row(found, "allocation", measure="es", part=name)
        assert cells["value"] == pytest.approx(figure(each, "gross", "es"), rel=2e-3)


@pytest.mark.parametrize("correlation", [0.5, -0.4])
def test_a_nested_company_adds_up_in_every_view(correlation):
    inner = combined("motor", {"portfolio": "fire", "programme": "layer"})
    inner["copula"] = {"type": "student", "correlation": correlation, "degrees_of_freedom": 4}
    company = combined({"portfolio": "inner", "programme": "stop"}, "marine", copula=HALF)
    measures = MEASURES | {"wang": {"type": "wang_principle", "loading": 0.5}}
    terms = {"portfolios": {"inner": inner}, "measures": measures}
    found = run(company, ["half"], **terms)
    assert found.rows == run(company, ["half"], threads=2, **terms).rows
    for total in found.rows["measures"]:
        parts = [
            row(found, "allocation", view=total["view"], measure=total["measure"], part=part)
            for part in ("inner", "marine")
        ]
        assert sum(part["value"] for part in parts) == pytest.approx(total["value"], rel=1e-12)
        assert all(0 < part["error"] < 0.1 * total["value"] for part in parts)
    paid = {each["treaty"]: each["expected_loss"] for each in found.rows["treaties"]}
    assert list(paid) == ["inner/fire/excess_of_loss", "inner/stop_loss", "quota_share"]
    assert figure(found, "ceded", "mean") == pytest.approx(sum(paid.values()))
    assert figure(found, "net", "mean") == pytest.approx(paid["quota_share"])
    exact = 4 * 3 * (math.exp(-2 / 3) - math.exp(-5 / 3))
    assert_within_errors(found.rows["treaties"][0], exact, "expected_loss")


def test_a_parts_treaties_show_when_the_whole_has_none():
    found = run(combined("motor", {"portfolio": "fire", "programme": "half"}, copula=HALF))
    assert_within_errors(row(found, "measures", programme="parts", view="net", measure="mean"), 16)
    assert row(found, "allocation", view="ceded", measure="es", part="motor")["value"] == 0


def test_performance_counts_the_premiums_of_parts_and_whole():
    parts = {"portfolio": "motor", "programme": "half"}, {"portfolio": "fire", "programme": "layer"}
    found = run(combined(*parts, copula=HALF), ["half"], type="performance", measures={})
    assert row(found, "performance", programme=None)["net_premium"] == 35
    assert row(found, "performance", programme="half")["net_premium"] == (7.5 + 20) / 2 - 4


def test_a_heavy_tail_reaches_the_whole_unless_a_treaty_cuts_it():
    wild = collective(1, {"type": "generalized_pareto", "shape": 1.5, "scale": 1})
    written = spec(combined("motor", "wild", copula=HALF), ["all"], {"wild": wild})
    written["programmes"] = {"all": [{"type": "stop_loss", "retention": 9, "limit": "unlimited"}]}
    found = cedent.run(written)["risk"]
    assert figure(found, "gross", "mean") == figure(found, "ceded", "es") == math.inf
    assert figure(found, "net", "es") == pytest.approx(9)
    assert "gross mean is not allocated: the total is infinite" in found.notes


def test_a_measure_that_does_not_scale_is_not_allocated():
    measures = {"price": {"type": "variance_principle", "loading": 0.1}}
    found = run(combined("motor", "fire"), measures=measures)
    assert "allocation" not in found.rows
    assert any("does not double" in note for note in found.notes)


def test_an_atom_is_shared_by_the_years_in_it():
    first, second = (
        np.floor(Stream(seed).uniform(100_000) + p) for seed, p in ((1, 0.1), (2, 0.2))
    )
    whole = Joined(first + second, parts={"first": first, "second": second})
    at_one = 0.08 / 0.26
    for measure, exact in [
        (lambda x: x.quantile(0.9), at_one),
        (lambda x: x.shortfall(0.9), (0.02 + 0.08 * at_one) / 0.1),
        (lambda x: x.distorted_mean(lambda s: np.minimum(s / 0.1, 1)), 0.2 + 0.8 * at_one),
    ]:
        found = allocate(measure, whole)["first"]
        assert abs(found.value - exact) < 4 * found.error < 0.04


@pytest.mark.study
@pytest.mark.parametrize(("correlation", "most"), [(-0.9, 1.5), (0.8, 1.7)])
def test_errors_after_reordering_are_right_or_conservative(correlation, most):
    copula, figures = build(Copula, {"type": "gaussian", "correlation": correlation}), []
    for seed in range(120):
        columns = {name: Stream(seed, name).lognormal(5120, 0, 0.2) for name in "ab"}
        whole = join_by_rank(columns, copula, Stream(seed))
        own = allocate(lambda x: x.shortfall(0.95), whole)["a"]
        estimates = whole.mean(), whole.quantile(0.95), whole.shortfall(0.95), own
        figures.append([(each.value, each.error) for each in estimates])
    values, errors = np.array(figures).T
    ratios = errors.mean(axis=1) / values.std(axis=1)
    assert np.all((ratios > 0.8) & (ratios < most)), ratios


def gaussian(correlation):
    return combined(*LINES, copula={"type": "gaussian", "correlation": correlation})


@pytest.mark.parametrize(
    ("company", "message"),
    [
        (gaussian([[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]]), "correlation[1]: is not symmetric"),
        (gaussian([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]), "not positive semi-definite"),
        (gaussian([[1, 0.5], [0.5, 1]]), "must be 3 by 3"),
        (gaussian([[1, 0, 0], [0, 1], [0, 0, 1]]), "row 2 has 2 entries"),
        (gaussian([[1, 50, 0], [50, 1, 0], [0, 0, 1]]), "write 50%"),
        (gaussian([[2, 0, 0], [0, 1, 0], [0, 0, 1]]), "with itself is 1"),
        (gaussian(-0.6), "must lie from -0.5 to 1"),
        (combined(*LINES, copula={"type": "gumbel"}), "give theta; or kendall_tau"),
        (combined(*LINES, copula={"type": "gumbel", "theta": 0.5}), "at least 1"),
        (combined("motor", "company"), "company contains itself"),
        (combined("motor", "motor"), "holds motor twice"),
        (combined("motor", "fyre"), "did you mean fire?"),
    ],
)
def test_bad_input_is_refused(company, message):
    assert message in refusal(spec(company))


def test_a_circle_through_another_company_is_refused():
    written = spec(combined("motor", "inner"), portfolios={"inner": combined("fire", "company")})
    assert "contains itself" in refusal(written)


@pytest.mark.parametrize("method", ["fft", "replay"])
def test_other_methods_refuse_dependent_parts(method):
    assert "monte_carlo" in refusal(spec(gaussian(0.5), method={"type": method}))
