"""A result's distributions, against closed forms and its own tables; and its figures."""

import math
import pickle

import numpy as np
import pytest
from scipy import stats

import cedent
from cedent import api

# A geometric number of exponential claims: P(S > x) = q exp(-p x), with p = 0.2 and q = 0.8.
BOOK = api.Collective(
    frequency=api.NegativeBinomial(mean=4, variance=20), severity=api.Exponential(mean=1)
)
YEARS = 20_000


def spec_of(method, cession="25%", **terms):
    risk = api.Losses(
        portfolio=BOOK,
        programmes={"cover": [api.QuotaShare(cession=cession)]},
        method=method,
        measures={"var": api.ValueAtRisk(level=0.99)},
        **terms,
    )
    return api.Spec(analyses={"risk": risk})


@pytest.mark.parametrize(
    ("method", "years"),
    [
        (api.Fft(), None),
        (api.Panjer(), None),
        (api.MonteCarlo(simulations=YEARS), YEARS),
        (api.MonteCarlo(simulations=YEARS, variance_reduction=True), YEARS),
    ],
)
def test_a_distribution_is_the_true_one_and_the_tables(method, years):
    found = cedent.run(spec_of(method))["risk"]
    laws = found.distributions()
    assert list(laws) == ["gross", "cover.ceded", "cover.net", "cover.quota_share"]
    for row, name, share in zip(found.rows["measures"], laws, (1, 0.25, 0.75), strict=False):
        law, x = laws[name], np.array([0, 1, 5, 20])
        assert law.quantile("99%") == pytest.approx(row["value"], rel=1e-12)
        exact = 1 - 0.8 * np.exp(-0.2 * x)
        error = 6 * np.sqrt(exact * (1 - exact) / years) if years else 2e-4
        assert np.all(abs(law.cdf(share * x) - exact) < error)
        assert (law.cdf(-1), law.cdf(math.inf), law.quantile(0.1)) == pytest.approx((0, 1, 0))
        frame = law.to_frame()
        assert frame["value"].is_monotonic_increasing and frame["cdf"].iloc[-1] == 1
        mean = frame["value"] @ frame["probability"]
        assert mean == pytest.approx(4 * share, rel=4 * 1.23 / math.sqrt(years) if years else 1e-3)


def test_a_sweep_gives_each_points_own_also_when_saved(tmp_path):
    spec = spec_of(api.MonteCarlo(simulations=2000), "$share", sweep={"share": [0, "50%"]})
    result = cedent.run(spec, keep_years=True)
    result.save(tmp_path)
    table = result["risk"]["measures"].query("view == 'net'")["value"].tolist()
    for source in (result, cedent.load(tmp_path), pickle.loads(pickle.dumps(result))):
        laws = [source["risk"].distributions(share=share)["cover.net"] for share in ("0%", 0.5)]
        assert [law.quantile(0.99) for law in laws] == table
        with pytest.raises(KeyError, match="share is swept"):
            source["risk"].distributions()
        with pytest.raises(KeyError, match=r"share 0\.7"):
            source["risk"].distributions(share=0.7)


def test_any_analysis_that_simulates_has_them_at_each_horizon():
    class Walk(api.Risk):
        def simulate(self, draw):
            steps = draw.stream.normal(4 * draw.size).reshape(4, -1)
            return api.Years({"loss": steps.cumsum(axis=0)[[0, 3]]})

    class Ahead(api.Analysis):
        def run(self, context):
            runner = api.Runner(Walk(), "walk", api.Sampling(simulations=YEARS), context, [1, 4])
            return runner.answer(lambda _: api.Findings({"nothing": []}))

    found = cedent.run(api.Spec(analyses={"ahead": Ahead()}))["ahead"]
    error = 4 * 0.5 / math.sqrt(YEARS)
    assert found.distributions()["loss"].cdf(2) == pytest.approx(stats.norm.cdf(1), abs=error)
    first = found.distributions(horizon=1)["loss"]
    assert first.cdf(2) == pytest.approx(stats.norm.cdf(2), abs=error)


def test_what_cannot_be_given_is_explained(tmp_path):
    (listing := tmp_path / "claims.csv").write_text("year,loss\n2020,1\n2021,3\n")
    risk = api.Losses(portfolio=api.LossListing(data={"file": listing}), method=api.Replay())
    first, second = (cedent.run(api.Spec(analyses={"risk": risk})) for _ in range(2))
    laws = first["risk"].distributions()
    assert laws["gross"].to_frame().to_numpy().tolist() == [[1, 0.5, 0.5], [3, 0.5, 1]]
    with pytest.raises(KeyError, match="did you mean gross"):
        laws["gros"]
    with pytest.raises(ValueError, match="between 0 and 1"):
        laws["gross"].quantile(99.5)
    listing.write_text("year,loss\n2020,1\n2021,4\n")
    with pytest.raises(ValueError, match="have changed"):
        second["risk"].distributions()
    with pytest.raises(ValueError, match="keep_years"):
        pickle.loads(pickle.dumps(first))["risk"].distributions()


def test_a_chart_is_a_figure_with_its_data():
    found = cedent.run(spec_of(api.Fft()))["risk"]
    figure, chart = found.figure("exceedance"), found.charts["exceedance"]
    assert figure.axes[0].get_title() == chart.title
    assert np.array_equal(figure.axes[0].lines[0].get_xdata(), chart.series[0].x)
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(KeyError, match="did you mean exceedance"):
        found.figure("exceedence")
