"""What is sought, and how a point measures up to it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cedent.outcomes.estimate import Estimate
from cedent_plugins._figure import Figure
from cedent_plugins.analyses.optimise.constraint import Constraint
from cedent_plugins.analyses.optimise.search import Score


@dataclass(frozen=True, eq=False)
class Candidate:
    """One programme at one point."""

    programme: str | None
    parameters: dict[str, Any]
    figures: Mapping[str, Estimate | None] = field(default_factory=dict)
    """By their labels."""

    def value(self, figure: Figure) -> float:
        """NaN if it is undefined."""
        estimate = self.figures.get(figure.label)
        return estimate.value if estimate else math.nan

    def __getitem__(self, figure: Figure) -> Estimate:
        estimate = self.figures[figure.label]
        assert estimate is not None
        return estimate


@dataclass(frozen=True)
class Goal:
    objective: Figure
    sign: int
    """1 to minimise, -1 to maximise."""
    constraints: Sequence[Constraint] = ()
    is_constrained: bool = False
    """Whether the user gave any of them, since the search may add its own."""

    def score(self, candidate: Candidate | None) -> Score:
        if candidate is None or not math.isfinite(value := candidate.value(self.objective)):
            return Score()
        limits = (each.margins(candidate.figures[each.label]) for each in self.constraints)
        return Score(self.sign * value, tuple(margin for margins in limits for margin in margins))

    def allows(self, candidate: Candidate) -> bool:
        return not self.score(candidate).breach

    def best(self, candidates: Sequence[Candidate]) -> Candidate:
        """The best that is feasible, or else the nearest to being so."""
        return min(candidates, key=lambda candidate: self.score(candidate).rank)

    def lead(self, best: Candidate, other: Candidate) -> Estimate:
        """How much better the first is. Both saw the same years, so most of the noise cancels."""
        if best is other:
            return Estimate(0.0)
        return (other[self.objective] - best[self.objective]) * self.sign

    def ties(self, best: Candidate, other: Candidate) -> bool:
        return self.ties_at(self.lead(best, other), best.value(self.objective))

    @staticmethod
    def ties_at(lead: Estimate, best: float) -> bool:
        return lead.value <= 2 * lead.error + 1e-10 * abs(best)
