"""The objective against each parameter, and the frontier."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import groupby

import numpy as np

from cedent.charts import Axis, Chart, Series
from cedent.kinds.analysis import Heading
from cedent_plugins._figure import Figure
from cedent_plugins.analyses._answers import in_prose
from cedent_plugins.analyses.optimise.frontier import Frontier
from cedent_plugins.analyses.optimise.goal import Candidate
from cedent_plugins.analyses.optimise.verdict import Verdict, cell

_GREY = 7
_STRETCHES = 8

Coordinate = Callable[[Candidate], float]


def objective_charts(
    verdicts: Sequence[Verdict], headings: Mapping[str, Heading]
) -> dict[str, Chart]:
    """Along each numeric parameter: the best that the others allow."""
    objective, charts = verdicts[0].goal.objective, {}
    for name in verdicts[0].ranges:
        moved = [verdict for verdict in verdicts if name not in verdict.idle]
        x, series = partial(_parameter, name), []
        if not moved or not all(isinstance(x(c), int | float) for v in moved for c in v.candidates):
            continue
        for colour, verdict in enumerate(moved):
            series.append(_line(verdict.name, _profile(verdict, x), x, objective, colour))
        along, up = headings[name], headings[objective.label]
        title, key = f"{up.label} by {in_prose(along)}", f"{objective.label} by {name}"
        series = [*_excluded(moved, x, objective), *series, *_winners(moved, x, objective)]
        charts[key.replace(" ", "_")] = Chart(title, _axis(along), _axis(up), series)
    return charts


def frontier_chart(
    frontier: Frontier, verdicts: Sequence[Verdict], headings: Mapping[str, Heading]
) -> Chart:
    x, reward = partial(_figure, frontier.minimise), frontier.maximise
    lines = [
        _line(verdict.name, frontier.efficient(verdict.candidates), x, reward, colour)
        for colour, verdict in enumerate(verdicts)
    ]
    series = [*_excluded(verdicts, x, reward), *lines, *_winners(verdicts, x, reward)]
    along, up = (_axis(headings[each.label]) for each in (frontier.minimise, reward))
    return Chart("Efficient frontier", along, up, series)


def _axis(heading: Heading) -> Axis:
    return Axis(heading.label, percent=heading.unit == "percent")


def _profile(verdict: Verdict, x: Coordinate) -> list[Candidate]:
    """The best feasible point at each x; if other parameters matter, in each stretch of x."""
    allowed = sorted(filter(verdict.goal.allows, verdict.candidates), key=x)
    if len(verdict.ranges) - len(verdict.idle) <= 1 or not allowed:
        return allowed
    start, stretch = x(allowed[0]), (x(allowed[-1]) - x(allowed[0])) / _STRETCHES or 1
    groups = groupby(allowed, lambda candidate: round((x(candidate) - start) / stretch))
    return [verdict.goal.best(list(group)) for _, group in groups]


def _parameter(name: str, candidate: Candidate) -> float:
    return cell(candidate.parameters[name])


def _figure(figure: Figure, candidate: Candidate) -> float:
    return candidate.value(figure)


def _line(label: str, points: Sequence[Candidate], x: Coordinate, y: Figure, colour: int) -> Series:
    values = np.array([candidate.value(y) for candidate in points])
    band = 2 * np.array([candidate[y].error for candidate in points])
    places = [x(candidate) for candidate in points]
    return Series(label, places, values, low=values - band, high=values + band, colour=colour)


def _excluded(verdicts: Sequence[Verdict], x: Coordinate, y: Figure) -> list[Series]:
    points = [c for verdict in verdicts for c in verdict.candidates if not verdict.goal.allows(c)]
    points = [c for c in points if math.isfinite(x(c) + c.value(y))]
    places, values = [x(c) for c in points], [c.value(y) for c in points]
    return [Series("not feasible", places, values, "points", colour=_GREY)] if points else []


def _winners(verdicts: Sequence[Verdict], x: Coordinate, y: Figure) -> list[Series]:
    return [
        Series("", [x(v.best)], [v.best.value(y)], "points", names=["best"], colour=colour)
        for colour, v in enumerate(verdicts)
        if v.is_feasible and math.isfinite(x(v.best) + v.best.value(y))
    ]
