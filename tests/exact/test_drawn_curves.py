"""A chart's curve agrees with the distribution that it draws."""

import numpy as np
import pytest

import cedent
from support import collective, losses_spec


@pytest.mark.parametrize(("claims", "mu", "sigma"), [(29.8, 10.8836, 1.18835), (20, 11, 1.2)])
def test_the_exceedance_curve_has_no_step_where_two_grids_meet(claims, mu, sigma):
    book = collective(claims, {"type": "lognormal", "mu": mu, "sigma": sigma})
    var = {"var": {"type": "value_at_risk", "level": 0.995}}
    found = cedent.run(losses_spec(book, None, {"type": "fft"}, var))["risk"]
    curve = found.charts["exceedance"].series[0]
    true = 1 - found.distributions()["gross"].cdf(np.array(curve.x))
    assert np.array(curve.y) == pytest.approx(true, rel=0.015)
