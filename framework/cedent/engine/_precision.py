"""Simulating until figures are as precise as asked."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from cedent.errors import SpecError, suggest
from cedent.kinds.analysis import Findings
from cedent.kinds.risk import Sampling
from cedent.outcomes.estimate import Estimate

_MOST_GROWTH = 10
"""An error from few years is too rough to look further ahead than this."""


def until_precise(
    sampling: Sampling,
    findings_on: Callable[[int], list[Findings]],
    watched: Collection[str] = ("measures",),
) -> list[Findings]:
    """The findings on the simulations that were asked for, or on enough to reach the precision.

    Unless the spec names figures, the precision is for the column value of the `watched` tables.
    Each round's size follows from the last one's errors alone, so it does not depend on threads.
    """
    if not sampling.is_adaptive:
        return findings_on(sampling.simulations)
    assert sampling.precision
    precision, most = sampling.precision, sampling.maximum_simulations
    years = min(sampling._first_round(), most)
    while True:
        findings = findings_on(years)
        worst, name = max(_errors(sampling, findings, watched), default=(0.0, ""))
        if worst <= precision or years == most:
            break
        # Aiming a little beyond spares a next round that is just short.
        growth = min(1.15 * (worst / precision) ** 2, _MOST_GROWTH)
        years = min(math.ceil(years * growth), most)
    for found in findings:
        found.notes.append(f"the simulation stopped at {years:,} years")
        if worst > precision:
            reached = f"{100 * worst:.2g}%" if math.isfinite(worst) else "no reliable error"
            found.warnings.append(
                f"{name} reached {reached}, not the precision of {100 * precision:g}%, "
                f"in {years:,} years; raise maximum_simulations, or ask for less"
            )
    return findings


class _Figure(NamedTuple):
    names: tuple[str, ...]
    """What a spec may call it. Messages use the first."""
    view: str | None
    is_watched: bool
    estimate: Estimate


def _errors(
    sampling: Sampling, findings: Sequence[Findings], watched: Collection[str]
) -> Iterator[tuple[float, str]]:
    """The relative error and the name of each figure that must reach the precision."""
    figures = [figure for found in findings for figure in _figures(found, watched)]
    names, asked = {name for each in figures for name in each.names}, set(sampling.measures or ())
    for name in asked - names:
        problem = f"the results have no figure {name}; {suggest(name, names)}"
        raise SpecError(sampling.fault(problem, "measures"))
    views = {each.view for each in figures if each.view}
    if sampling.views and views.isdisjoint(sampling.views):
        problem = f"the results have no view {sampling.views[0]}; {suggest('', views)}"
        raise SpecError(sampling.fault(problem, "views"))
    chosen = [
        each
        for each in figures
        if (asked.intersection(each.names) if asked else each.is_watched)
        and (not sampling.views or each.view in sampling.views)
    ]
    if not chosen:
        problem = f"name in measures the figures that must reach it; {suggest('', names)}"
        raise SpecError(sampling.fault(problem, "views" if sampling.views else "precision"))
    for (name, *_), view, _, estimate in chosen:
        if math.isfinite(estimate.value) and (estimate.error or estimate.cautions):
            trusted = estimate.value and not estimate.cautions
            error = estimate.error / abs(estimate.value) if trusted else math.inf
            yield error, " ".join(filter(None, (view, name)))


def _figures(found: Findings, watched: Collection[str]) -> Iterator[_Figure]:
    for table, rows in found.tables.items():
        for row in rows:
            for column, cell in row.items():
                if not isinstance(cell, Estimate):
                    continue
                names: tuple[str, ...] = (column,)
                if column == "value":
                    own = [row[key] for key in ("rule", "variant") if key in row]
                    names = (
                        (row.get("measure", column), table)
                        if table == "measures"
                        else (*own, table, column)
                    )
                yield _Figure(names, row.get("view"), column == "value" and table in watched, cell)
