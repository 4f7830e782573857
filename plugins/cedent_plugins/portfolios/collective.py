"""The collective risk model."""

from collections.abc import Iterator, Sequence

import numpy as np

from cedent.arrays import Array
from cedent.context import Context
from cedent.engine.losses import Block, Exposure, Level, Losses, offsets_of
from cedent.errors import Fault, PluginError, SpecError
from cedent.fields import Positive
from cedent.kernels import Stream
from cedent.kinds.analysis import Findings
from cedent.kinds.distribution import Distribution, Frequency
from cedent.kinds.evidence import Cover, Evidenced
from cedent.kinds.portfolio import MOST_ROWS_PER_BLOCK, Source, Sources
from cedent.kinds.stratified_portfolio import StratifiedPortfolio
from cedent_plugins.distributions.mbbefd import ClaimAmount
from cedent_plugins.distributions.piecewise_pareto import PiecewisePareto
from cedent_plugins.portfolios._largest_claim import set_largest


class Collective(StratifiedPortfolio, Evidenced):
    """A random number of independent claims a year, all from one distribution.

    Example:
        type: collective
        frequency: {type: poisson, mean: 100}
        severity: {type: lognormal, mu: 10.52, sigma: 2.18}
    """

    frequency: Frequency
    """The number of claims in a year."""
    severity: ClaimAmount
    """The size of each."""
    premium: Positive | None = None
    """The year's gross premium."""

    def rows_per_year(self) -> float:
        return self.frequency.moment(1)

    def exposure(self) -> Exposure:
        return Exposure(premium=self.premium)

    def simulate(self, stream: Stream, years: int, level: Level) -> Block:
        return Block.of(self._claims(stream, years))

    def simulate_given(self, stream: Stream, chances: Array, level: Level) -> Block:
        claims = self._claims(stream, len(chances))
        set_largest(claims, chances, self.severity, stream)
        return Block.of(claims)

    def stratification_faults(self) -> Iterator[Fault]:
        if not self.severity.independent_draws():
            yield self.severity.fault(
                f"variance reduction needs independent claims, and those of this "
                f"{self.severity.type_name} share their year's parameters; use one or the other"
            )

    def expected_loss(self) -> float | None:
        parts = self.frequency, self.severity
        exact = all(type(each).moment is not Distribution.moment for each in parts)
        exact = exact and self.frequency.independent_draws()
        return self.frequency.moment(1) * self.severity.moment(1) if exact else None

    def _claims(self, stream: Stream, years: int) -> Losses:
        counts = self.frequency.sample_years(stream, np.arange(years + 1))
        if counts.sum() > MOST_ROWS_PER_BLOCK:
            problem = f"a year has {counts.max():,.0f} claims, too many to hold; lighten its tail"
            raise SpecError(self.frequency.fault(problem))
        offsets = offsets_of(counts)
        amount = self.severity.sample_years(stream, offsets)
        if amount.shape != (offsets[-1],):
            raise PluginError(f"gave shape {amount.shape} for {offsets[-1]} draws", self.severity)
        return Losses(amount, offsets)

    def evidence(self, covers: Sequence[Cover], context: Context) -> Findings:
        if isinstance(self.severity, PiecewisePareto):
            return Findings({}, warnings=self.severity.doubts_of(self.frequency))
        if not isinstance(self.severity, Evidenced):
            return Findings({})
        # Only a spec with a fit should pay for importing the fitting library.
        from cedent_plugins.distributions.fitted import Fitted

        if not isinstance(self.severity, Fitted):
            return Findings({})
        return self.severity.held_against(self.frequency, covers)

    def sources(self) -> Sources:
        return Sources((Source(self.frequency, self.severity),))
