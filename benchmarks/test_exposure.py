"""Exposure rating of single policies, against the closed form written straight in NumPy."""

import numpy as np
import pandas as pd
import pytest

import cedent
from cedent._spec.load import load
from cedent._spec.registry import installed
from timing import best_times

POLICIES = 100_000
EDGES = 250e3 * 1.8 ** np.arange(11)
C = 3.0


def closed_form(sums, losses):
    """Each layer's share of each policy's loss, from Bernegger's G at its two ends."""
    b, g = np.exp(3.1 - 0.15 * C * (1 + C)), np.exp(C * (0.78 + 0.12 * C))
    x = np.minimum(EDGES[:, None] / sums, 1)
    curve = np.log(((g - 1) * b + (1 - g * b) * b**x) / (1 - b)) / np.log(g * b)
    return np.diff(curve @ losses)


def test_ten_layers_on_100_000_policies(report):
    sums = np.random.default_rng(1).lognormal(15, 1.5, POLICIES)
    data = pd.DataFrame({"sum_insured": sums, "premium": sums / 1000, "loss_ratio": 0.6})
    layers = [{"retention": a, "limit": b} for a, b in zip(EDGES, np.diff(EDGES), strict=False)]
    book = {"type": "risk_profile", "data": data, "severity": {"type": "swiss_re", "c": C}}
    spec = {
        "cedent": 1,
        "portfolios": {"book": book},
        "programmes": {"tower": [{"type": "tower", "layers": layers}]},
        "analyses": {
            "rate": {"type": "exposure_rating", "portfolio": "book", "programmes": ["tower"]}
        },
    }
    analysis = load(spec, {}, installed()).scope.resolve("analyses", "rate", {}).value
    losses = 0.6 * data.premium.to_numpy()
    rated = cedent.run(spec)["rate"]["treaties"].expected_loss.to_numpy()
    assert rated == pytest.approx(closed_form(sums, losses), rel=1e-8)
    numpy, rating, whole = best_times(
        lambda: closed_form(sums, losses),
        # A fresh copy has worked nothing out yet, so it places and traces the layers again.
        lambda: analysis.model_copy(update={"programmes": analysis.programmes}).run(None),
        lambda: cedent.run(spec),
    )
    report("exposure rating of 100,000 policies, times NumPy's time", rating / numpy, at_most=2)
    report("the same as a whole run, which also reads and checks the table", whole / numpy)
