import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cedent
from support import public_data, row

MADE_UP = runpy.run_path(Path(__file__).with_name("made_up_market.py"))
NO_BANDS = {"ranges": [{"name": "any"}]}


def market(companies=30, years=4, seed=1):
    """The ratio is 2 + 0.3 x, give or take 0.1."""
    random = np.random.default_rng(seed)
    entity, period = np.divmod(np.arange(companies * years), years)
    x = random.normal(size=companies)[entity] + 0.2 * random.normal(size=len(entity))
    ratio = 2 + 0.3 * x + random.uniform(-0.1, 0.1, len(entity))
    columns = {"x": x, "premium": 100 * ratio, "surplus": 100.0}
    index = pd.MultiIndex.from_arrays([[f"C{n:02}" for n in entity], 2001 + period])
    return pd.DataFrame(columns, index.set_names(["entity", "period"])).sort_index()


def spec(data, terms=("x",), **more):
    data = data if isinstance(data, dict) else data.reset_index()
    analysis = {"type": "surveillance", "data": data, "premium": "premium", "surplus": "surplus"}
    return {"cedent": 1, "analyses": {"watch": {**analysis, "terms": list(terms), **more}}}


def watch(*arguments, **keywords):
    return cedent.run(spec(*arguments, **keywords))["watch"]


def names(found):
    return [each["entity"] for each in found.rows["watch_list"]]


def test_a_sound_market_has_an_empty_list():
    assert names(watch(market())) == []


def test_no_surplus_heads_the_list_whatever_else_is_known():
    data = market()
    data.loc[("C01", 2004), "surplus"] = 1e-3
    data.loc[("C02", 2004), "surplus"] = 0
    data.loc[("C03", 2004), "surplus"] = -500
    data.loc[("C04", 2004)] = [np.nan, np.nan, -20]
    data.loc[("C05", 2004), ["premium", "surplus"]] = [-10, -5]  # a ratio of 200%
    data.loc[("C06", 2004), "premium"] = -10  # a negative ratio, from a book in run-off
    found = watch(data)
    assert names(found) == ["C03", "C04", "C05", "C02", "C01"]
    assert found["watch_list"].band.tolist() == ["gravest"] * 4 + ["overextended"]
    assert row(found, "companies", entity="C02")["ratio"] == np.inf
    assert row(found, "companies", entity="C06")["band"] == "weak"
    assert row(found, "watch_list", rank=1)["reason"] == "its surplus is negative, -500"
    assert len(found["left_out"]) == 6


def test_late_blank_and_past_returns():
    data = market().drop([("C01", 2004), ("C05", 2004)])
    data.loc["C01", "premium"] = 900
    data.loc[("C02", 2004), "surplus"] = np.nan
    data.loc[("C03", 2002), "surplus"] = -1
    data.loc[("C04", 2004), ["x", "premium"]] = [np.nan, 400]
    found = watch(data)
    assert names(found) == ["C04", "C02", "C03"]
    ends = ["as x is blank", "as surplus is blank", "no surplus in 2002"]
    assert all(map(str.endswith, found["watch_list"].reason, ends))
    gone = found.rows["no_longer_filing"]
    assert [(each["entity"], each["last_period"]) for each in gone] == [
        ("C01", 2003),
        ("C05", 2003),
    ]
    assert "flagged in every period since 2001" in gone[0]["reason"] and not gone[1]["reason"]
    assert names(watch(data, grace=1))[0] == "C01"
    assert names(watch(data, as_of=2002)) == ["C03", "C01"]


def test_a_prediction_is_least_squares_without_the_company():
    data = market()
    others, own = data.drop("C07"), data.loc[("C07", 2004)]
    found = watch(data)
    cells = row(found, "companies", entity="C07")
    expected = np.polyval(np.polyfit(others.x, others.premium / 100, 1), own.x)
    assert cells["predicted"] == pytest.approx(expected)
    spread = np.hypot(row(found, "fit")["residual_deviation"], cells["predicted_error"])
    assert cells["standardised_residual"] == pytest.approx((own.premium / 100 - expected) / spread)
    assert spread == pytest.approx(0.1 / np.sqrt(3), rel=0.15)


ESTIMATORS = ["pooled_ols", "fixed_effects", "random_effects", "kmenta", "robust_regression"]


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_weak_companies_cannot_pull_the_fit_or_vouch_for_each_other(estimator):
    data, weak = market(), ["C00", "C01", "C02", "C03"]
    data.loc[weak, "x"] = 6 + 0.05 * data.x[weak]
    data.loc[weak, "premium"] = 100 * (3 + 0.3 * data.x[weak])
    line = np.polyfit(data.x, data.premium / 100, 1)
    assert (data.premium / 100 - np.polyval(line, data.x))[weak].max() < 0.25  # hidden from OLS
    assert sorted(names(watch(data, bands=NO_BANDS, estimator={"type": estimator}))) == weak


def test_a_kind_that_runs_high_is_not_flagged_and_a_kind_of_one_has_no_prediction():
    data = market().assign(kind="usual")
    data.loc["C00":"C05", "kind"], data.loc["C29", "kind"] = "motor", "unique"
    data.loc["C00":"C05", "premium"] += 150
    found = watch(data, ["x", {"category": "kind"}], bands=NO_BANDS)
    assert names(found) == []
    assert row(found, "companies", entity="C29")["predicted"] is None
    assert any("nothing can be predicted for C29" in warning for warning in found.warnings)


def test_a_wild_market_is_not_half_flagged():
    data = market(300, 2)
    data["surplus"] = 100 * np.random.default_rng(2).exponential(size=len(data))
    data.loc[:"C15", "premium"] = 0
    assert 0 < len(names(watch(data, bands=NO_BANDS))) < 0.2 * 300


@pytest.mark.parametrize(
    ("bands", "expected"),
    [
        ("thai_non_life", ["weak", "sound", "sound", "sound", "overextended"]),
        ("thesis", ["weak", "sound", "sound", "sound", "overextended"]),
        ("naic", ["usual", "usual", "unusual", "unusual", "unusual"]),
    ],
)
def test_the_edges_of_the_shipped_bands(bands, expected):
    data = market(5, 1).assign(premium=[1.999, 2, 3, 3.3, 3.301], surplus=1)
    data[["premium", "surplus"]] *= 0.7
    assert watch(data, [], bands=bands)["companies"].band.tolist() == expected


def test_the_example_finds_the_planted_companies():
    folder = MADE_UP["FOLDER"]
    pd.testing.assert_frame_equal(pd.read_csv(folder / "made_up_returns.csv"), MADE_UP["market"]())
    found = cedent.run(folder / "made_up_market.yaml", only=["watch"])["watch"]
    assert names(found)[0] == MADE_UP["INSOLVENT"]
    assert set(names(found)[:7]) == set(MADE_UP["PLANTED"])
    assert row(found, "fit")["coefficients"] == 25
    score, alarms = row(found, "outcomes"), len(names(found)) - 6
    assert [score[key] for key in ("caught", "missed", "false_alarms")] == [6, 1, alarms]
    assert score["false_alarm_rate"] == alarms / 54
    assert row(found, "verdicts", verdict="missed")["entity"] == "Insurer 48"
    labels = " ".join(found.charts["actual_against_predicted"].series[-1].names)
    assert all(name in labels for name in names(found))


def test_the_australian_insurers():
    data = {"file": str(public_data("apra_insurers_annual.csv"))}
    data["columns"] = {"entity": "Company", "period": "Year"}
    terms = ["log(TotalAsset)", "PremLiab / TotalAsset"]
    found = watch(data, terms, premium="NWP", surplus="Equity")
    assert names(found)[0] == "AUTO GEN" and set(found["watch_list"].period) == {2010}
    assert found.rows["no_longer_filing"][0]["entity"] == "AFG"
    assert len(found["no_longer_filing"]) == 170 - 125
    cover = {"value": "Capital / MCR", "bad": "low", "worst": "13%"}
    both = watch(data, terms, premium="NWP", surplus="Equity", indicators={"cover": cover})
    latest = pd.read_csv(data["file"]).query("Year == 2010")
    assert set(latest.nsmallest(15, "SolRatio").Company) | set(names(found)) <= set(names(both))
    assert row(found, "fit")["rows"] + len(found["left_out"]) == len(found["history"]) == 767


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bands": "nasic"}, "did you mean naic?"),
        ({"bands": {"ranges": [{"name": "a", "below": 2}]}}, "add one with no limit"),
        ({"bands": {"ranges": [{"name": n, "below": 2} for n in "ab"] + [{"name": "c"}]}}, "rise"),
        ({"outcomes": [{"entity": "C1O"}]}, "C1O has no return"),
        ({"outcomes": [{"entity": "C10"}] * 2}, "C10 is listed twice"),
        ({"follow": ["nobody"]}, "nobody has no return"),
        ({"as_of": 1990}, "no row is as early as 1990"),
        ({"keep": "entity == 'C01'"}, "too few to compare"),
    ],
)
def test_check_refuses(change, message):
    with pytest.raises(cedent.SpecError) as caught:
        cedent.check(spec(market(), **change))
    assert message in str(caught.value)
