"""The kit on portfolios, copulas, commissions, bootstraps and risks, and on fast paths."""

import numpy as np
import pytest

from cedent._spec.registry import installed
from cedent.engine.losses import Block, Losses, offsets_of
from cedent.fields import Named
from cedent.kinds.bootstrap import Bootstrap
from cedent.kinds.commission import Commission
from cedent.kinds.copula import Copula
from cedent.kinds.distribution import Distribution
from cedent.kinds.portfolio import Portfolio, Source, Sources
from cedent.kinds.risk import Risk
from cedent.kinds.risk_measure import RiskMeasure
from cedent.kinds.treaty import Treaty, each_loss_alone
from cedent.outcomes.sample import Sample
from cedent.testing import check
from cedent.years import Years
from cedent_plugins.portfolios.with_claims_expenses import WithClaimsExpenses
from kit.breaking import assert_fails_the_kit
from support import build, collective

KINDS = (Portfolio, Copula, Commission, Bootstrap)
BUILT_INS = [plugin for kind in KINDS for plugin in installed().of(kind).values()]
COUNT = build(Distribution, {"type": "poisson", "mean": 3})
SIZE = build(Distribution, {"type": "exponential", "mean": 1})
RANDOM = np.random.default_rng(1)


NAMING_OTHERS = ("combined", "with_claims_expenses")
"""Their examples name other portfolios, so they cannot stand alone."""


@pytest.mark.parametrize(
    "plugin", [p for p in BUILT_INS if p.type_name not in NAMING_OTHERS], ids=lambda p: p.type_name
)
def test_a_built_in_conforms(plugin):
    check(plugin)


def test_a_portfolio_with_claims_expenses_conforms():
    book = build(Portfolio, collective(3, {"type": "exponential", "mean": 1}))
    check(WithClaimsExpenses(portfolio=Named("motor", book), ratio=0.1))


def claims(stream, years, draw=SIZE.sample):
    offsets = offsets_of(COUNT.sample(stream, years))
    return Block.of(Losses(draw(stream, int(offsets[-1])), offsets))


class Book(Portfolio):
    def rows_per_year(self):
        return 3

    def simulate(self, stream, years, level):
        return claims(stream, years)

    def sources(self):
        return Sources((Source(COUNT, SIZE),))


class Independent(Copula):
    def sample(self, stream, parts, years):
        return stream.numpy.integers(3, size=(parts, years))


class Scale(Commission):
    def settle(self, loss_ratio, earlier):
        return np.clip(0.8 - loss_ratio, 0.1, 0.4)


class Noisy(Bootstrap):
    def simulate(self, ladder, stream, size):
        return ladder.expected * stream.numpy.gamma(20, 1 / 20, (size, len(ladder.expected)))


class Walk(Risk):
    def simulate(self, draw):
        steps = draw.stream.numpy.normal(size=(draw.horizons[-1], draw.size)).cumsum(axis=0)
        return Years({"loss": steps[np.subtract(draw.horizons, 1)]})


class Shock(Risk):
    def simulate(self, draw):
        return Years({"loss": draw.stream.normal(draw.size)})


class Half(Treaty):
    @each_loss_alone
    def cede(self, losses):
        return losses.amount / 2


class Average(RiskMeasure):
    def measure(self, outcome):
        return outcome.mean()


def by_level(self, stream, years, level):
    return claims(stream.spawn(level), years)


def wild(self, stream, years, level):
    return claims(stream, years, lambda stream, size: stream.uniform(size) ** -1.2)


def opposed(self, stream, parts, years):
    return np.outer([1, -1], stream.normal(years))


def spoils(self, ladder, stream, size):
    ladder.factors[0] = 1
    return Noisy.simulate(self, ladder, stream, size)


def in_money(self, ladder, stream, size):
    return ladder.expected + 1e4 * stream.numpy.normal(size=(size, len(ladder.expected)))


def first_claim(self, losses):
    return losses.amount * (np.arange(len(losses.amount)) == losses.offsets[losses.year])


def shock(draw, **more):
    return Years({"loss": draw.stream.normal(draw.size)}, **more)


BROKEN = {
    "from its sources": (Book, {"sources": lambda _: Sources((Source(COUNT, SIZE, scale=1.1),))}),
    "cost more than": (Book, {"sources": lambda _: Sources((Source(COUNT, SIZE, cap=3.5),))}),
    "same years at every level": (Book, {"simulate": by_level}),
    "gives no event": (Book, {"features": lambda _: frozenset({"events"})}),
    "rows_per_year is": (Book, {"rows_per_year": lambda _: -0.9}),
    "tail index of about 0.": (Book, {"simulate": wild, "sources": lambda _: None}),
    "sample gave other": (Independent, {"sample": lambda _, s, *shape: RANDOM.random(shape)}),
    "sample gave shape": (Independent, {"sample": lambda _, s, p, y: s.numpy.random((y, p))}),
    "next year": (Independent, {"sample": lambda _, s, *n: s.numpy.random(n).cumsum(axis=1)}),
    "may_offset is false": (Independent, {"sample": opposed, "may_offset": lambda _: False}),
    "not between 0 and 1": (Scale, {"settle": lambda _, ratio, earlier: 0.8 - ratio}),
    "other years come": (Scale, {"settle": lambda _, x, earlier: (x < np.median(x)) * 0.2}),
    "median payment": (Noisy, {"simulate": lambda *given: Noisy.simulate(*given)[:, ::-1]}),
    "it changed factors": (Noisy, {"simulate": spoils}),
    "thousand times": (Noisy, {"simulate": in_money}),
    "not from draw.root": (Shock, {"simulate": lambda _, d: Years({"x": d.root.normal(d.size)})}),
    "drawn again": (Shock, {"simulate": lambda _, d: Years({"x": RANDOM.random(d.size)})}),
    "weights average 2": (Shock, {"simulate": lambda _, d: shock(d, weights=np.full(d.size, 2))}),
    "which is no column": (Shock, {"simulate": lambda _, d: shock(d, tail_indices={"x": 2})}),
    "declared each_loss_alone": (Half, {"cede": each_loss_alone(first_claim)}),
    "a streamed run gives": (
        Average,
        {"measure": lambda _, x: x.mean() * (1 if isinstance(x, Sample) else 1.001)},
    ),
}


@pytest.mark.parametrize("sound", [Book, Independent, Scale, Noisy, Walk, Shock, Half])
def test_the_unbroken_conform(sound):
    check(sound())


@pytest.mark.parametrize("words", BROKEN)
def test_a_broken_plugin_fails(words):
    assert_fails_the_kit(words, *BROKEN[words])
