import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from cedent.kernels import Stream
from cedent.kinds.portfolio import Portfolio
from cedent_plugins.distributions.points import Fixed
from support import assert_within_errors, build, losses, losses_spec, refusal, row, simulated

DEATHS = {"type": "discrete_generalized_pareto", "threshold": 4, "scale": 3.8451, "shape": 0.2166}
COVER = {"type": "catastrophe_excess_of_loss", "minimum_claims": 3, "retention": 5, "limit": 100}
PRICE = {"type": "standard_deviation_principle", "loading": 0.2}
MOMENTS = {"mean": {"type": "mean"}, "deviation": {"type": "standard_deviation"}}
SEVERITIES = [
    {},
    {"retention_per_life": 1.5},
    {"severity": {"type": "fixed", "value": 2}},
    {"severity": {"type": "lognormal", "mu": 0, "sigma": 1}},
]


def fixed(value):
    return {"type": "fixed", "value": value}


def lives(**terms):
    model = {"frequency": {"type": "poisson", "mean": 13}, "deaths": DEATHS}
    return {"type": "life_catastrophe", **model, "market_share": 0.1, "theta": 0.1} | terms


@pytest.mark.parametrize("method", [simulated(200_000), {"type": "fft"}])
def test_the_thai_cover_costs_5_89(method):
    found = losses(lives(), [COVER | {"premium": PRICE}], method, MOMENTS)
    assert_within_errors(row(found, "measures", view="ceded", measure="mean"), 4.375597193)
    assert_within_errors(row(found, "measures", view="ceded", measure="deviation"), 7.56404884)
    assert_within_errors(found.rows["treaties"][0], 0.05888406961, "rate_on_line")


@pytest.mark.parametrize(
    ("deaths", "share", "theta"),
    [(1, 0.3, 0.1), (7, 0.1, 0.1), (255, 0.99, 1e4), (256, 0.2, 1e-3), (50_000, 0.1, 2)],
)
def test_insured_deaths_are_beta_binomial(deaths, share, theta):
    terms = {"frequency": fixed(1), "deaths": fixed(deaths), "severity": fixed(1)}
    book = build(Portfolio, lives(**terms, market_share=share, theta=theta))
    d = theta * math.log(deaths) or 1
    cdf = np.cumsum(stats.betabinom.pmf(np.arange(deaths + 1), deaths, d * share, d * (1 - share)))
    drawn = np.sort(book.simulate(Stream(1), 40_000, "years").totals)
    sample_cdf = np.searchsorted(drawn, np.arange(deaths + 1), "right") / len(drawn)
    assert np.abs(sample_cdf - cdf).max() < 1.95 / math.sqrt(len(drawn))
    events = book.sources().random[0].events
    near = events.claims <= 1024
    assert np.cumsum(events.chances)[near] == pytest.approx(cdf[events.claims[near]], abs=1e-9)
    assert events.chances @ events.claims == pytest.approx(share * deaths, rel=1e-4)
    assert events.mean_claims() == pytest.approx(share * deaths, rel=1e-9)


@pytest.mark.parametrize("shape", [0.2166, 0.45, 0.9])
def test_thinning_keeps_the_mean_of_a_heavy_tail(shape):
    book = build(Portfolio, lives(deaths=DEATHS | {"shape": shape, "scale": 50}))
    events = book.sources().random[0].events
    assert events.chances @ events.claims == pytest.approx(0.1 * book.deaths.moment(1), rel=3e-4)
    assert events.mean_claims() == pytest.approx(0.1 * book.deaths.moment(1), rel=3e-4)


def test_only_books_with_like_deaths_and_amounts_share_their_vast_event():
    book = build(Portfolio, lives())
    vast = book.extremes()[0]
    assert book.model_copy(update={"theta": 2}).extremes()[0] is vast
    capped = book.model_copy(update={"retention_per_life": 1.5}).extremes()[0]
    assert capped.losses.amount[1:100].max() == 1.5 < vast.losses.amount[1:100].max()


@pytest.mark.parametrize("terms", SEVERITIES, ids=str)
def test_totals_do_not_depend_on_the_level(terms):
    book = build(Portfolio, lives(deaths=DEATHS | {"scale": 400}, **terms))
    years, events, claims = (
        book.simulate(Stream(3), 500, x) for x in ("years", "events", "claims")
    )
    assert years.totals.tolist() == events.totals.tolist() == claims.totals.tolist()
    assert np.bincount(claims.losses.event).tolist() == events.losses.claims.tolist()
    by_event = np.bincount(claims.losses.event, claims.losses.amount)
    np.testing.assert_allclose(by_event, events.losses.amount, rtol=1e-12)
    assert claims.losses.amount.max() <= book.retention_per_life


@pytest.mark.parametrize("terms", SEVERITIES[1:3], ids=str)
def test_simulation_agrees_with_fft(terms):
    cover = [COVER | {"limit": 20, "reinstatements": [1]}]
    exact = losses(lives(**terms), cover, {"type": "fft"}, MOMENTS)
    found = losses(lives(**terms), cover, simulated(100_000), MOMENTS)
    for cells, other in zip(found.rows["measures"], exact.rows["measures"], strict=True):
        if other["value"] is not None:
            assert_within_errors(cells, other["value"])


def test_the_deaths_of_one_year_may_share_uncertain_parameters():
    class EvenOrOdd(Fixed):
        """All of a year's events kill 1 more, or none do."""

        def sample_years(self, stream, offsets):
            return self.value + (stream.uniform(len(offsets) - 1) < 0.5).repeat(np.diff(offsets))

    terms = {"frequency": fixed(10), "severity": fixed(1), "market_share": 1}
    book = build(Portfolio, lives(**terms, deaths=EvenOrOdd(value=4)))
    assert set(book.simulate(Stream(1), 100, "years").totals) == {40, 50}
    assert book.sources() is None


def test_a_layer_on_each_life_sees_exponential_claims():
    found = losses(lives(), [{"type": "excess_of_loss", "retention": 1, "limit": "unlimited"}])
    gross = row(found, "measures", view="gross", measure="mean")["value"]
    assert_within_errors(row(found, "measures", view="ceded", measure="mean"), gross / math.e)


@pytest.mark.parametrize("terms", SEVERITIES, ids=str)
@pytest.mark.parametrize("deaths", [1e6, 1e12])
def test_a_vast_event_takes_no_memory(terms, deaths):
    book = build(
        Portfolio, lives(frequency=fixed(1), deaths=fixed(deaths), market_share=1, **terms)
    )
    mean = book.severity.limited_mean(np.array([book.retention_per_life]))[0]
    tracemalloc.start()
    totals = book.simulate(Stream(1), 2, "events").totals
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 << 20
    assert totals == pytest.approx(deaths * mean, rel=6 / math.sqrt(deaths))


@pytest.mark.parametrize(
    ("terms", "treaty", "infinite"),
    [
        ({"deaths": DEATHS | {"shape": 1.2}}, COVER, "net"),
        ({"deaths": DEATHS | {"shape": 1.2}, "severity": fixed(1)}, COVER | {"limit": 1e7}, "net"),
        ({"deaths": DEATHS | {"shape": 1.2}}, COVER | {"limit": "unlimited"}, "ceded"),
        ({"severity": {"type": "generalized_pareto", "shape": 1.1, "scale": 1}}, COVER, "net"),
    ],
)
def test_an_infinite_mean_reaches_the_price(terms, treaty, infinite):
    found = losses(lives(**terms), [treaty | {"premium": PRICE}], simulated(500), MOMENTS)
    means = {r["view"]: r["value"] for r in found.rows["measures"] if r["measure"] == "mean"}
    assert [view for view, mean in means.items() if math.isinf(mean)] == ["gross", infinite]
    assert math.isinf(found.rows["treaties"][0]["premium"]) == (infinite == "ceded")


def test_a_heavy_tail_of_events_passes_a_cover_with_no_annual_limit():
    book = lives(frequency=DEATHS | {"shape": 0.6})
    for terms, infinite in (({}, True), ({"reinstatements": [1]}, False)):
        found = losses(book, [COVER | terms], simulated(500), MOMENTS)
        ceded = row(found, "measures", view="ceded", measure="deviation")
        assert math.isinf(ceded["value"]) == infinite


@pytest.mark.parametrize(
    ("terms", "treaty", "message"),
    [
        ({"market_share": 10}, {}, "write 10%"),
        ({"market_share": 0}, {}, "market_share"),
        ({"theta": 0}, {}, "theta"),
        ({"deaths": {"type": "exponential", "mean": 5}}, {}, "whole numbers"),
        ({}, {"minimum_claims": 2.5}, "whole number"),
        ({}, {"hours_clause": 72}, "needs dates"),
        ({}, {"windows_start": "at_a_claim"}, "no windows without hours_clause"),
    ],
)
def test_bad_input_is_refused(terms, treaty, message):
    assert message in refusal(losses_spec(lives(**terms), [COVER | treaty]))


def test_claims_too_many_to_hold_are_refused():
    book = lives(frequency=fixed(1), deaths=fixed(1e9), market_share=1)
    layer = {"type": "excess_of_loss", "retention": 1, "limit": 1}
    assert "too many to hold" in refusal(losses_spec(book, [layer], simulated(2)))
