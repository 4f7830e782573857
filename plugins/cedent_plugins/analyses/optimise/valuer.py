"""Points valued in batches, each batch on one simulation."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from cedent.context import Context
from cedent.engine.common_years import CommonYears
from cedent.engine.doubts import Doubts
from cedent.errors import Fault, SpecError
from cedent.kinds.analysis import Analysis, Findings
from cedent.model import Model
from cedent_plugins._figure import Figure
from cedent_plugins.analyses.optimise.goal import Candidate
from cedent_plugins.analyses.optimise.ranges import Range
from cedent_plugins.analyses.optimise.search import Place

M = TypeVar("M", bound=Model)

_BATCH = 256


class Valuer:
    """Remembers each point's candidates. The first of `figures` is the objective."""

    def __init__(
        self,
        analysis: str,
        ranges: Mapping[str, Range],
        figures: Sequence[Figure],
        context: Context,
    ) -> None:
        self.ranges, self.context = ranges, context
        self._sources = [
            (each, each.analysis.name if each.analysis else analysis) for each in figures
        ]
        self._analyses = list(dict.fromkeys([analysis, *(name for _, name in self._sources)]))
        self.valued: dict[Place, dict[str | None, Candidate]] = {}
        self.invalid: dict[Place, tuple[Fault, ...]] = {}
        """Points at which the spec is refused, such as those where two layers overlap."""
        self.fresh_seeds: set[int] = set()
        self._years = CommonYears()
        self.headings = {name: each.heading(name) for name, each in ranges.items()}
        """Of the parameters and, once a point is valued, of the figures."""

    def value(self, places: Iterable[Place]) -> None:
        wanted = [place for place in dict.fromkeys(places) if place not in self.valued]
        for start in range(0, len(wanted), _BATCH):
            points = {}
            for place in wanted[start : start + _BATCH]:
                self.valued[place] = {}
                try:
                    points[place] = self._vary(self._parameters(place))
                except SpecError as error:
                    self.invalid[place] = error.faults
            for place, found in zip(points, self._run(list(points.values())), strict=True):
                self.valued[place] = self._read(self._parameters(place), found)

    def again(self, winners: Sequence[Candidate]) -> Iterator[tuple[Candidate, list[Findings]]]:
        """Each on fresh random numbers, with the findings of each analysis, the main one first."""
        points = [
            [(self._reseeded(analysis), context) for analysis, context in self._vary(w.parameters)]
            for w in winners
        ]
        doubts = Doubts()
        for winner, point, found in zip(winners, points, self._run(points), strict=True):
            pairs = zip(found.values(), point, strict=True)
            doubted = [doubts.added_to(each, *pair) for each, pair in pairs]
            yield self._read(winner.parameters, found)[winner.programme], doubted

    def candidates(self) -> dict[str | None, list[Candidate]]:
        """Each programme's, in the order of their parameters."""
        grouped: dict[str | None, list[Candidate]] = {}
        for place in sorted(self.valued):
            for programme, candidate in self.valued[place].items():
                grouped.setdefault(programme, []).append(candidate)
        return grouped

    def _parameters(self, place: Place) -> dict[str, Any]:
        return {
            name: each.at(i) for (name, each), i in zip(self.ranges.items(), place, strict=True)
        }

    def _vary(self, parameters: Mapping[str, Any]) -> list[tuple[Analysis, Context]]:
        return [self.context.vary(name, parameters) for name in self._analyses]

    def _run(self, points: Sequence[list[tuple[Analysis, Context]]]) -> list[dict[str, Findings]]:
        # An analysis that reads none of the parameters is one object at every point.
        distinct = {id(pair[0]): pair for point in points for pair in point}
        by_type = sorted(distinct.values(), key=lambda pair: type(pair[0]).type_name)
        found = {}
        for kind, group in itertools.groupby(by_type, lambda pair: type(pair[0])):
            answers = kind.run_together(self._years.shared_by(pairs := list(group)))
            for (analysis, _), findings in zip(pairs, answers, strict=True):
                found[id(analysis)] = findings
        return [
            {name: found[id(pair[0])] for name, pair in zip(self._analyses, point, strict=True)}
            for point in points
        ]

    def _read(
        self, parameters: dict[str, Any], found: Mapping[str, Findings]
    ) -> dict[str | None, Candidate]:
        objective, source = self._sources[0]
        for each, name in self._sources:
            if each.label not in self.headings:
                self.headings[each.label] = each.heading(found[name])
        return {
            programme: Candidate(
                programme,
                parameters,
                {each.label: each.read(found[name], programme) for each, name in self._sources},
            )
            for programme in objective.programmes(found[source])
        }

    def _reseeded(self, model: M) -> M:
        """A copy in which each seed, of the analysis or of its parts, is the next one."""
        changes: dict[str, Any] = {}
        for key in type(model).model_fields:
            part = getattr(model, key)
            if key == "seed" and isinstance(part, int):
                changes[key] = part + 1
                self.fresh_seeds.add(part + 1)
            elif isinstance(part, Model) and (fresh := self._reseeded(part)) is not part:
                changes[key] = fresh
        return model.model_copy(update=changes) if changes else model
