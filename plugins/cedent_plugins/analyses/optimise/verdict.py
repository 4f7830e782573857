"""What the search found, in tables and in words."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cedent.kinds.analysis import Row, parameter_cells
from cedent_plugins._figure import said
from cedent_plugins.analyses.optimise.constraint import Constraint
from cedent_plugins.analyses.optimise.goal import Candidate, Goal
from cedent_plugins.analyses.optimise.ranges import Range

_CLOSE = 0.02
"""Ties within this part of a range are the best point itself, for any practical purpose."""


@dataclass(frozen=True, eq=False)
class Verdict:
    """On one programme."""

    goal: Goal
    ranges: Mapping[str, Range]
    candidates: Sequence[Candidate]

    @cached_property
    def best(self) -> Candidate:
        return self.goal.best(self.candidates)

    @property
    def is_feasible(self) -> bool:
        return self.goal.allows(self.best)

    @property
    def name(self) -> str:
        return self.best.programme or "gross"

    @cached_property
    def idle(self) -> set[str]:
        """The parameters that change none of this programme's figures, such as another's."""
        return {name for name in self.ranges if self._is_idle(name)}

    def _is_idle(self, name: str) -> bool:
        lines: dict[str, list[str]] = {}
        for each in self.candidates:
            others = str([value for key, value in each.parameters.items() if key != name])
            lines.setdefault(others, []).append(str([f and f.value for f in each.figures.values()]))
        return len(lines) < len(self.candidates) and all(len(set(v)) == 1 for v in lines.values())

    def cells(self, candidate: Candidate) -> Row:
        """Where a candidate is."""
        given = candidate.parameters
        place = {name: None if name in self.idle else cell(given[name]) for name in self.ranges}
        return {"programme": candidate.programme, **place}

    def ties(self) -> Iterator[str]:
        goal = self.goal
        tied = [c for c in self.candidates if goal.allows(c) and goal.ties(self.best, c)]
        spreads = []
        for name, each in self.ranges.items():
            values = list(dict.fromkeys(cell(candidate.parameters[name]) for candidate in tied))
            if name in self.idle or len(values) == 1:
                continue
            if each.values:
                spreads.append(f"{name} {' or '.join(map(said, values))}")
            elif each.step or max(values) - min(values) > _CLOSE * (
                each.at(each.last) - each.at(0)
            ):
                spreads.append(f"{name} from {said(min(values))} to {said(max(values))}")
        if spreads:
            noisy = self.best[goal.objective].noise is not None
            yield (
                f"{self.name}: the best points cannot be told apart: {goal.objective.label} is "
                f"within two errors of the best with {', and '.join(spreads)}"
                + ("; choose among them on other grounds, or simulate more years" if noisy else "")
            )

    def bounds_reached(self) -> Iterator[str]:
        for name, each in self.ranges.items():
            ends = {} if each.values else {each.at(0): "minimum", each.at(each.last): "maximum"}
            if ends and name not in self.idle and (end := ends.get(self.best.parameters[name])):
                yield f"{self.name}: the best {name} is its {end}, so wider bounds may do better"

    def infeasibility(self) -> str:
        objective, nearest = self.goal.objective, self.best
        if not any(math.isfinite(candidate.value(objective)) for candidate in self.candidates):
            why = f"{objective.label} is undefined or infinite at every point"
            return f"{self.name}: no point is feasible: {why}; run the analysis alone to see why"
        place = ", ".join(f"{name}={said(cell(at))}" for name, at in nearest.parameters.items())
        misses = " and ".join(miss(each, nearest) for each in self.broken(nearest))
        remedy = "widen the bounds, or ease a constraint"
        return f"{self.name}: no point is feasible; at the nearest, {place}, {misses}; {remedy}"

    def broken(self, candidate: Candidate) -> list[Constraint]:
        constraints = self.goal.constraints
        return [c for c in constraints if min(c.margins(candidate.figures[c.label])) < -1e-12]


def miss(constraint: Constraint, candidate: Candidate) -> str:
    if (figure := candidate.figures[constraint.label]) is None:
        return f"{constraint.label} is undefined"
    too_low = constraint.at_least is not None and figure.value < constraint.at_least
    limit = f"least {said(constraint.at_least)}" if too_low else f"most {said(constraint.at_most)}"
    error = f" ± {said(float(f'{figure.error:.2g}'))}" if figure.error else ""
    return f"{constraint.label} is {said(figure.value)}{error} and must be at {limit}"


def cell(value: Any) -> Any:
    """A parameter's value as its column shows it: 30% is 0.3."""
    return parameter_cells("", [value])[0][0]
