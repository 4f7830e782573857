"""The best point in words, and the headings that the search takes from what it searches."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cedent.errors import listed
from cedent.kinds.analysis import Findings, Heading, KeyFigure, Summary, written
from cedent_plugins.analyses._answers import in_prose, key_figures
from cedent_plugins.analyses.optimise.goal import Candidate
from cedent_plugins.analyses.optimise.verdict import Verdict

_MOST_FIGURES = 6


def headings(figures: Mapping[str, Heading], objective: str) -> dict[str, Heading]:
    own = figures[objective]
    return {
        **figures,
        "best.in_search": replace(own, label=f"{own.label} in the search"),
        "best.behind_best": replace(own, label="Behind the best"),
    }


def summary(found: Findings, winners: Mapping[Verdict, Candidate], shown: Sequence[str]) -> Summary:
    """`winners` are the feasible programmes from the best, each on fresh random numbers."""
    if not winners:
        return Summary("No point meets the constraints; the warnings say which comes nearest.")
    verdict, (row, *others), columns = next(iter(winners)), found.tables["best"], found.columns
    objective, goal = columns[shown[0]], verdict.goal
    moved = [name for name in verdict.ranges if name not in verdict.idle]
    place = {name: _in_full(row[name], columns[name]) for name in moved}
    where = f" at {listed(f'{in_prose(columns[n])} {at}' for n, at in place.items())}" * bool(moved)
    under = f" under {row['programme']}" if row["programme"] else ""
    best, value = "lowest" if goal.sign > 0 else "highest", row[shown[0]]
    reached = f", at {written(value, objective.unit)}" if value else ""
    within = "Within the constraints, the" if goal.is_constrained else "The"
    text = f"{within} {in_prose(objective)} is {best}{under}{where}{reached}."
    gaps = {other["programme"]: gap for other in others if (gap := other.get("behind_best"))}
    tied = [name for name, gap in gaps.items() if goal.ties_at(gap, value.value)]
    rivals = [f"the best point of {name}" for name in tied]
    rivals += ["other points, which a warning gives"] * any(verdict.ties())
    if rivals:
        text += f" Within its errors that is a tie with {listed(rivals, 3)}."
    if verdict.broken(winners[verdict]):
        text += " On fresh random numbers it misses a constraint."
    if any(verdict.bounds_reached()):
        text += " It lies on a bound of the search, so wider bounds may do better."
    names = " or ".join(sorted([verdict.name, *tied])) if others else None
    figures = key_figures(
        (f"{objective.label} at the best point", value, objective.unit),
        ("Best programme", names, "number"),
    )
    figures += (KeyFigure(f"Best {in_prose(columns[name])}", at) for name, at in place.items())
    figures += key_figures(*((columns[k].label, row[k], columns[k].unit) for k in shown[1:]))
    return Summary(text, figures[:_MOST_FIGURES])


def _in_full(cell: object, heading: Heading) -> str:
    """A term to put on a slip, so it keeps all its digits."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return written(cell, heading.unit, in_full=True)
    return str(cell)
