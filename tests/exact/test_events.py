"""Events with heavy tails, against sums of gamma distributions."""

from functools import cache

import numpy as np
import pytest
from scipy.special import gammaincc

from cedent.kinds.portfolio import Portfolio
from cedent_plugins._maths.lattices import events
from support import MEASURES, assert_within_errors, build, losses, row

MOMENTS = {name: MEASURES[name] for name in ("mean", "deviation")}
COVER = {"type": "catastrophe_excess_of_loss", "minimum_claims": 1, "retention": 0, "limit": 5000}


def lives(shape, scale=20):
    deaths = {"type": "discrete_generalized_pareto", "threshold": 4, "scale": scale, "shape": shape}
    book = {"type": "life_catastrophe", "frequency": {"type": "poisson", "mean": 13}}
    return book | {"deaths": deaths, "market_share": 0.1, "theta": 0.1}


@cache
def closed_form(shape):
    """The ceded mean and the net deviation. Each claim is exponential with a mean of 1."""
    sizes = build(Portfolio, lives(shape)).sources().random[0].events
    n, rates, top = sizes.claims[1:].astype(float), 13 * sizes.chances[1:], COVER["limit"]
    past = [gammaincc(n + k, top) for k in range(3)]
    ceded = n * (1 - past[1]) + top * past[0]
    net_square = n * (n + 1) * past[2] - 2 * top * n * past[1] + top**2 * past[0]
    return rates @ ceded, np.sqrt(rates @ net_square)


@pytest.mark.study
@pytest.mark.parametrize("shape", [0.45, 1.9])
def test_a_wide_cover_on_heavy_deaths(shape):
    found = losses(lives(shape), [COVER], {"type": "fft", "tolerance": 0.002}, MOMENTS)
    mean, deviation = closed_form(shape)
    assert not found.warnings
    assert_within_errors(row(found, "measures", view="ceded", measure="mean"), mean, errors=1)
    if shape < 0.5:  # much of it lies beyond the grid, in events of very many deaths
        net = row(found, "measures", view="net", measure="deviation")
        assert_within_errors(net, deviation, errors=1)


def test_work_that_runs_out_leaves_an_honest_error(monkeypatch):
    monkeypatch.setattr(events, "_MOST_WORK", 1)
    method, measures = {"type": "fft", "tolerance": 1e-8}, {"mean": {"type": "mean"}}
    found = losses(lives(0.45), [COVER], method, measures)
    assert "could not bring the error" in found.warnings[0]
    assert_within_errors(row(found, "measures", view="ceded"), closed_form(0.45)[0], errors=1)


def test_the_exceedance_curve_has_no_step_where_grids_join():
    found = losses(lives(0.2166, 3.8451), None, {"type": "fft"}, MOMENTS)
    gaps = np.diff(np.log(found.charts["exceedance"].series[0].x[-60:]))
    assert np.all(abs(gaps[1:] / gaps[:-1] - 1) < 0.3)
