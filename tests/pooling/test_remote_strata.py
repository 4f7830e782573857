"""The strata of variance reduction reach years whose chance is far below a double's precision."""

import numpy as np
import pytest

from cedent.fields import Named
from cedent.kernels import Stream
from cedent.kinds.portfolio import Portfolio
from cedent_plugins.methods._pooling import Pooling
from support import build, collective

PARETO = {"type": "pareto", "shape": 1.5, "scale": 1000}


@pytest.mark.parametrize("count", [{"type": "poisson"}, {"type": "binomial", "trials": 600}])
def test_the_remotest_pooled_year_has_the_claim_that_its_chance_gives(count):
    terms = count | ({"mean": 300} if count["type"] == "poisson" else {"probability": 0.5})
    book = Named("book", build(Portfolio, collective(300, PARETO) | {"frequency": terms}))
    pooled = Pooling.of(book, [()], {}, 10_000, stratified=True).portfolio.value
    chances = np.array([1e-12, 1e-16, 1e-20, 1e-40])
    totals = pooled.simulate_given(Stream(1), chances, "years").totals
    # The count varies by a few per cent, and the largest claim with it.
    assert totals == pytest.approx(1000 * (300 / chances) ** (1 / 1.5), rel=0.15)
