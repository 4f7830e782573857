"""The whole distributions of one analysis, at one point of its sweep."""

from collections.abc import Iterator
from typing import Any

from cedent._base.workers import Workers
from cedent._output.distributions import ByName, ResultDistribution, from_years, is_same
from cedent._spec.load import Point, Spec
from cedent._spec.objects import Writer
from cedent._spec.registry import installed
from cedent._spec.terms import plain
from cedent.context import Context
from cedent.engine.book_analysis import BookAnalysis
from cedent.errors import Origin, suggest
from cedent.kinds.risk import Sampling
from cedent.outcomes.outcome import Outcome
from cedent.years import unused


def worked_out(spec: Spec, name: str, threads: int, wanted: dict[str, Any]) -> ByName:
    point = _chosen(spec.analyses[name], wanted)
    rest = {key: value for key, value in wanted.items() if key not in point.swept}
    analysis, parameters = point.resolved.value, spec.parameters | point.swept
    workers = Workers(threads, None)
    context = Context(parameters, spec.outline.currency, spec.scope, workers, {}, True)
    if isinstance(analysis, BookAnalysis) and not isinstance(analysis.method, Sampling):
        if rest:
            raise KeyError(f"nothing named {next(iter(rest))} varies here; leave it out")
        found = ByName()
        for column, outcome in _of_book(analysis, context):
            found[unused(column, found)] = ResultDistribution(outcome)
        return found
    if years := analysis.run(context).years:
        return from_years(years.to_frame(), rest)
    problem = f"the {analysis.type_name} analysis {name} has no distributions"
    raise ValueError(f"{problem} of its own; ask one that simulates years or measures a book")


def _chosen(points: list[Point], wanted: dict[str, Any]) -> Point:
    for key in points[0].swept:
        choices = [plain(point.swept[key]) for point in points]
        if key not in wanted:
            raise KeyError(f"{key} is swept; give one of its values, as in {key}={choices[0]!r}")
        value = plain(Writer(installed()).value(wanted[key], Origin()))
        points = [p for p, each in zip(points, choices, strict=True) if is_same(each, value)]
        if not points:
            raise KeyError(f"the sweep has no {key} {value}; {suggest('', set(map(str, choices)))}")
    return points[0]


def _of_book(analysis: BookAnalysis, context: Context) -> Iterator[tuple[str, Outcome]]:
    """Under the names that simulated years have."""
    programmes = [each.value for each in analysis.programmes]
    gross, reinsured = analysis.method.compute(analysis.portfolio, programmes, context)
    yield "gross", gross
    for programme, under in zip(analysis.programmes, reinsured, strict=True):
        yield f"{programme.name}.ceded", under.ceded
        yield f"{programme.name}.net", under.net
        yield from ((f"{programme.name}.{x.cession.name}", x.paid) for x in under.treaties)
