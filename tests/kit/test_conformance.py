"""Every built-in passes the kit, and each kind of breakage fails it with a message that says so."""

import math
import subprocess
import sys
import threading

import numpy as np
import pytest

from cedent._spec.examples import example_of
from cedent._spec.load import load
from cedent._spec.registry import installed
from cedent.kinds.analysis import Analysis
from cedent.kinds.capital_model import CapitalModel
from cedent.kinds.distribution import Distribution
from cedent.kinds.estimator import Estimator, Fit
from cedent.kinds.risk_measure import RiskMeasure
from cedent.kinds.treaty import Treaty
from cedent.outcomes.estimate import Estimate
from cedent.testing import ConformanceError, check
from kit.breaking import assert_fails_the_kit
from support import build, collective

KINDS = (Distribution, Treaty, RiskMeasure, CapitalModel, Estimator)
BUILT_INS = [plugin for kind in KINDS for plugin in installed().of(kind).values()]


def fitted():
    severity = example_of(installed().of(Distribution)["fitted"])
    fit = example_of(installed().of(Analysis)["fit"]) | {"truncated_below": None}
    spec = {
        "cedent": 1,
        "portfolios": {"book": collective(1, severity)},
        "analyses": {"sizes": fit},
    }
    return load(spec, {}, installed()).scope.resolve("portfolios", "book", {}).value.severity


@pytest.mark.study
@pytest.mark.parametrize("plugin", BUILT_INS, ids=lambda plugin: plugin.type_name)
def test_a_built_in_conforms(plugin):
    if plugin.type_name == "fitted":  # its example names an analysis
        plugin = fitted()
    check(plugin)


def test_every_built_in_measure_declares_properties():
    for plugin in installed().of(RiskMeasure).values():
        assert build(plugin, example_of(plugin)).properties()


VAR = {"type": "value_at_risk", "level": 0.9}
CATASTROPHE = {"type": "catastrophe_excess_of_loss", "retention": 5, "limit": 9, "hours_clause": 72}
LAYER = {"type": "excess_of_loss", "retention": 1, "limit": 4}
CORRIDOR = {"above": "70%", "up_to": "80%"}


@pytest.mark.parametrize(
    ("kind", "terms"),
    [
        (Treaty, CATASTROPHE),
        (Treaty, LAYER | {"aggregate_deductible": 2, "aggregate_limit": 7, "share": 0.8}),
        (Treaty, {"type": "stop_loss", "basis": "loss_ratio", "retention": 0.8, "limit": 0.3}),
        (Treaty, {"type": "quota_share", "cession": 0.3, "loss_corridor": CORRIDOR}),
        (Distribution, {"type": "pareto", "shape": 0.7, "scale": 1}),
        (Distribution, {"type": "pareto", "shape": 2, "scale": 1e9}),
        (Distribution, {"type": "lomax", "shape": 1.1, "scale": 1e-3}),
        (Distribution, {"type": "lognormal", "mu": 10.52, "sigma": 2.18}),
        (Distribution, {"type": "gamma", "shape": 0.1, "scale": 1}),
        (Distribution, {"type": "weibull", "shape": 0.2, "scale": 1}),
        (Distribution, {"type": "generalized_pareto", "scale": 1, "shape": -0.5, "threshold": 0}),
        (Distribution, {"type": "poisson", "mean": 0.01}),
        (Distribution, {"type": "poisson", "mean": 1e5}),
        (RiskMeasure, {"type": "cost_of_capital_principle", "rate": 0.5, "capital": VAR}),
        (RiskMeasure, {"type": "value_at_risk", "level": 0.9999}),
    ],
)
def test_other_terms_conform(kind, terms):
    check(build(kind, terms))


class Exponential(Distribution):
    def cdf(self, x):
        return -np.expm1(-np.maximum(x, 0))

    def quantile(self, probability):
        return -np.log1p(-probability)


class Half(Treaty):
    def cede(self, losses):
        return losses.amount / 2


class Average(RiskMeasure):
    def measure(self, outcome):
        return outcome.mean()


class Margin(CapitalModel):
    def required(self, position, context):
        return position.net_loss.mean()


class Squares(Estimator):
    def fit(self, panel):
        return squares(panel)


def squares(panel, slopes=1, covariance=1):
    inverse = np.linalg.pinv(panel.design)
    return Fit(slopes * inverse @ panel.response, covariance * 0.25 * (inverse @ inverse.T))


def in_place(self, x):
    x[x < 0] = 0
    return -np.expm1(-x)


def shifts_bands(self, losses):
    losses.band[:] = 0
    return losses.amount


def locks(self, losses):
    self.__dict__["lock"] = threading.Lock()
    return losses.amount


def declaring(name, measure):
    return Average, {"properties": lambda _: {name}, "measure": lambda _, x: measure(x)}


RANDOM = np.random.default_rng(1)
BROKEN = {
    r"cdf\(-1.*\) is -1.7": (Exponential, {"cdf": lambda _, x: 1 - np.exp(-x)}),
    "cdf gave NaN": (Exponential, {"cdf": lambda _, x: 1 - np.exp(-(np.sqrt(x) ** 2))}),
    "cdf changed the array": (Exponential, {"cdf": in_place}),
    "quantile gave shape": (Exponential, {"quantile": lambda _, p: p[1:]}),
    "cdf is already": (Exponential, {"quantile": lambda _, p: -1.001 * np.log1p(-p)}),
    "survival is": (Exponential, {"survival": lambda _, x: np.exp(-2 * np.maximum(x, 0))}),
    "log_density implies": (Exponential, {"log_density": lambda _, x: 0.1 - x}),
    "of its draws": (Exponential, {"sample": lambda _, stream, n: 1.1 * stream.exponential(n)}),
    "from the same stream": (Exponential, {"sample": lambda _, s, n: RANDOM.exponential(size=n)}),
    r"moment\(2\) is 1,": (Exponential, {"moment": lambda _, order: 1.0}),
    r"limited_mean\(": (Exponential, {"limited_mean": lambda _, limit: np.minimum(limit, 1)}),
    "tail_index is inf": (
        Exponential,
        {"quantile": lambda _, p: p / (1 - p), "tail_index": lambda _: math.inf},
    ),
    "not between 0 and": (Half, {"cede": lambda _, x: x.amount - 1}),
    "read-only": (Half, {"cede": lambda _, x: x.amount.sort()}),
    "it changed band": (Half, {"cede": shifts_bands}),
    "share the block": (Half, {"cede": lambda _, x: x.amount * (x.amount.cumsum() < 50)}),
    "and then": (Half, {"cede": lambda _, x: x.amount * RANDOM.random()}),
    "in needs": (Half, {"cede": lambda _, x: x.amount * (x.sum_insured > 1)}),
    "annual_terms falls": (Half, {"annual_terms": lambda _, x, premium: x * (x < 9)}),
    "grows faster": (Half, {"annual_terms": lambda _, x, premium: x * (x > 9)}),
    "cede_by_year gives": (Half, {"cede_by_year": lambda _, x: x.totals() / 3}),
    "survives pickling": (Half, {"cede": locks}),
    "- subadditive": declaring("subadditive", lambda x: x.quantile(0.995)),
    "- monotone": declaring("monotone", lambda x: x.mean() + 0.1 * x.variance().sqrt()),
    "- homogeneous": declaring("homogeneous", lambda x: x.variance()),
    "- translation invariant": declaring("translation invariant", lambda x: 1.1 * x.mean()),
    "- comonotone additive": declaring("comonotone additive", lambda x: x.variance().sqrt()),
    "- at least the mean": declaring("at least the mean", lambda x: x.quantile(0.9)),
    "did you mean monotone": declaring("monotonic", lambda x: x.mean()),
    "reports an error of 0": declaring("monotone", lambda x: Estimate(x.mean().value)),
    "across methods.*values": declaring("monotone", lambda x: Estimate(x.values.max())),
    "ZeroDivisionError": declaring("monotone", lambda x: x.variance() / x.mean()),
    "not an Estimate": (Margin, {"required": lambda *_: 1.0}),
    "required gave NaN": (Margin, {"required": lambda *_: Estimate(math.nan)}),
    "it is -": (Margin, {"required": lambda _, p, c: p.net_loss.mean() - p.net_premium}),
    "half as large again": (Margin, {"required": lambda _, p, c: 1e9 - p.net_loss.mean()}),
    "for a slope of": (Squares, {"fit": lambda _, panel: squares(panel, slopes=1.3)}),
    "its standard error is": (Squares, {"fit": lambda _, panel: squares(panel, covariance=0.1)}),
    "not symmetric": (Squares, {"fit": lambda _, panel: squares(panel, covariance=np.tri(3))}),
    "refuses gaps": (Squares, {"check": lambda _, panel: panel.response.reshape(40, 10)}),
}


@pytest.mark.parametrize("sound", [Exponential, Half, Average, Margin, Squares])
def test_the_unbroken_conform(sound):
    check(sound())


@pytest.mark.parametrize("words", BROKEN)
def test_a_broken_plugin_fails(words):
    assert_fails_the_kit(words, *BROKEN[words])


def test_what_cannot_be_checked_is_refused():
    with pytest.raises(ConformanceError, match="has no example"):
        check(Half)
    with pytest.raises(TypeError, match="no checks for Losses"):
        check(installed().of(Analysis)["losses"])


def test_the_kit_needs_no_pytest():
    code = "import sys, cedent.testing; sys.exit('pytest' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
