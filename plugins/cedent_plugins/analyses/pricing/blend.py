"""A layer's experience and its exposure rating, weighed by credibility."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cedent.engine.cession import Cession
from cedent.outcomes.estimate import GROUPS, Estimate
from cedent_plugins.analyses.pricing.burning import Burn
from cedent_plugins.analyses.pricing.costs import Costs
from cedent_plugins.analyses.pricing.modelled import Modelled


@dataclass(frozen=True, eq=False)
class Rated:
    """One layer. It has a `burn`, a `model` or both."""

    cession: Cession
    subject: float | None
    """Its subject premium or, if that is not known, the gross premium."""
    burn: Burn | None
    model: Modelled | None
    given: float | None
    """Its credibility, if the spec gives it."""
    model_error: float | None
    """As a share of the modelled loss."""
    fills: bool
    """Whether cover that no claim has reached takes the exposure rate."""

    @property
    def name(self) -> str:
        return self.cession.name

    @property
    def base(self) -> str:
        """What its rates are on."""
        return "gross premium" if self.cession.exposure.premium is None else "subject premium"

    def rate(self, amount: Estimate | None) -> Estimate | None:
        """On the subject premium, for 100% of the layer, as a slip states it."""
        if amount is None or not self.subject:
            return None
        return amount / (self.subject * self.cession.treaty.placed())

    def on_line(self, amount: Estimate | None) -> Estimate | None:
        return amount / self.cession.line if amount and self.cession.line < math.inf else None

    @cached_property
    def _burning(self) -> Costs:
        assert self.burn
        return Costs.of(self.burn.recoveries)

    @cached_property
    def experience(self) -> Costs | None:
        """A history with no spread, such as one with no claim, takes its error from the model."""
        if self.burn is None:
            return None
        costs = self._burning
        if not costs.loss.error and 0 < (self.sampling_variance or 0) < math.inf:
            assert self.sampling_variance
            costs = replace(costs, loss=costs.loss + _noise(math.sqrt(self.sampling_variance), -2))
        return costs

    @property
    def exposure(self) -> Costs | None:
        return self.model.costs if self.model else None

    @cached_property
    def sampling_variance(self) -> float | None:
        """Of the experience's loss, if the exposure rating were right.

        The history's own spread is least just when the layer has been lucky, and would give luck
        the most weight. So without a model it is scaled to the exposure rating's loss.
        """
        if not (self.burn and self.model):
            return None
        if self.model.variance is not None:
            return self.model.variance / self.burn.weighing.effective_years
        own = self._burning.loss
        return own.error**2 * self.model.costs.loss.value / own.value if own.error else math.inf

    @cached_property
    def credibility(self) -> float | None:
        """The experience's weight: given, or that of least variance (Clark, 2011)."""
        if not (self.burn and self.model):
            return None
        if self.given is not None or self.model_error is None:
            return self.given
        assert self.sampling_variance is not None
        if not (modelled := self.model.costs.loss.value):
            return 1.0
        if math.isinf(self.sampling_variance) or not self.model_error:
            return 0.0
        variance = (self.model_error * modelled) ** 2
        return variance / (variance + self.sampling_variance)

    @property
    def unreached(self) -> float | None:
        """The share of the modelled loss that lies where no past claim has reached."""
        if not (self.burn and self.model):
            return None
        return self.model.unreached if self.burn.as_if.any() else 1.0

    @cached_property
    def blended(self) -> Costs | None:
        """With one way of rating, that one. With two and no credibility, there is no blend."""
        experience, exposure = self.experience, self.exposure
        if exposure and math.isfinite(exposure.loss.value):
            doubt = _noise((self.model_error or 0) * exposure.loss.value, -1)
            exposure = replace(exposure, loss=exposure.loss + doubt)
        if not (experience and exposure):
            return experience or exposure
        if self.credibility is None:
            return None
        assert self.model
        if self.model.variance is None and experience.loss.value:
            # A given rate says nothing of these, so they keep their relation to the loss.
            like = experience.grown(exposure.loss.value / experience.loss.value)
            exposure = replace(like, loss=exposure.loss)
        elif self.model.variance is None:
            exposure = replace(experience, loss=exposure.loss)
        if self.fills and self.unreached:
            experience = self._burning.plus(exposure.grown(self.unreached))
        return experience.blended(exposure, self.credibility)


def _noise(error: float, group: int) -> Estimate:
    """An error that is independent of the history's, whose years take the first groups."""
    noise = np.zeros(GROUPS)
    noise[group] = error
    return Estimate(0.0, noise)
