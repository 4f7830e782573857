"""The winners, valued again on fresh random numbers, and set against each other."""

import math
from collections.abc import Iterator, Sequence

from cedent.engine.doubts import without_numbers
from cedent.kinds.analysis import Findings, Row
from cedent_plugins.analyses.optimise.answer import headings, summary
from cedent_plugins.analyses.optimise.charts import frontier_chart, objective_charts
from cedent_plugins.analyses.optimise.frontier import Frontier
from cedent_plugins.analyses.optimise.goal import Candidate, Goal
from cedent_plugins.analyses.optimise.valuer import Valuer
from cedent_plugins.analyses.optimise.verdict import Verdict, miss
from cedent_plugins.methods._pooling import Thresholds

COLUMNS = ("programme", "feasible", "in_search", "behind_best")


def report(
    verdicts: Sequence[Verdict], valuer: Valuer, frontier: Frontier | None, shown: Sequence[str]
) -> Findings:
    """`shown` labels the figures that the table of winners holds, the objective first."""
    found, goal = (
        Findings({"best": []}, objective_charts(verdicts, valuer.headings)),
        verdicts[0].goal,
    )
    winners = [verdict for verdict in verdicts if verdict.is_feasible]
    fresh, findings = {}, {}
    for verdict, again in zip(winners, valuer.again([v.best for v in winners]), strict=True):
        fresh[verdict], findings[verdict] = again
    winners.sort(key=lambda verdict: goal.score(fresh[verdict]).objective)
    for verdict in winners:
        row = verdict.cells(verdict.best) | {"feasible": True}
        row |= {label: fresh[verdict].figures[label] for label in shown}
        row["in_search"] = verdict.best[goal.objective] if valuer.fresh_seeds else None
        if len(winners) > 1:
            row["behind_best"] = _behind(goal, fresh[winners[0]], fresh[verdict], found)
        found.tables["best"].append(row)
        found.warnings += [*verdict.ties(), *_doubts(verdict, fresh[verdict])]
        found.notes += verdict.bounds_reached()
        _carry_over(findings[verdict], verdict, found)
    for verdict in verdicts:
        if not verdict.is_feasible:
            blanks = dict.fromkeys(verdict.ranges) | {"feasible": False} | dict.fromkeys(shown)
            found.tables["best"].append({"programme": verdict.best.programme, **blanks})
            found.warnings.append(verdict.infeasibility())
    if frontier:
        found.tables["frontier"] = [row for v in verdicts for row in _efficient(frontier, v)]
        found.charts["frontier"] = frontier_chart(frontier, verdicts, valuer.headings)
    if valuer.fresh_seeds:
        seeds = " and ".join(map(str, sorted(valuer.fresh_seeds)))
        found.notes.append(
            f"each winner is valued again on fresh random numbers, with seed {seeds}"
        )
    found.columns = {**found.columns, **headings(valuer.headings, shown[0])}
    found.summary = summary(found, {each: fresh[each] for each in winners}, shown)
    return found


def _behind(goal: Goal, first: Candidate, other: Candidate, found: Findings) -> object:
    if not math.isfinite(first.value(goal.objective) + other.value(goal.objective)):
        return None
    if other is not first and goal.ties(first, other):
        found.warnings.append(
            f"at their best, {first.programme} and {other.programme} cannot be told apart: their "
            f"{goal.objective.label} differs by less than two errors"
        )
    return goal.lead(first, other)


def _doubts(verdict: Verdict, fresh: Candidate) -> Iterator[str]:
    objective = verdict.goal.objective
    for constraint in verdict.broken(fresh):
        yield (
            f"{verdict.name}: on fresh random numbers {miss(constraint, fresh)}; the winner meets "
            "this only within its error, so tighten the constraint or simulate more years"
        )
    if math.isnan(fresh.value(objective)):
        yield f"{verdict.name}: on fresh random numbers {objective.label} is undefined"
    if objective.figure == "raroc" and verdict.best.value(objective) < 0:
        yield (
            f"{verdict.name}: even the best RAROC is negative, and a loss looks smaller on more "
            "capital; maximise return instead"
        )


def _carry_over(findings: Sequence[Findings], verdict: Verdict, found: Findings) -> None:
    """The winner's rows of the main analysis's first table, its structure, and all warnings."""
    main, programme = findings[0], verdict.best.programme
    for name, rows in list(main.tables.items())[:1]:
        own = [row for row in rows if row.get("programme") == programme]
        found.tables.setdefault(f"{name}_at_best", []).extend(own)
        carried = {f"{name}_at_best.{key}": main.heading(name, key) for row in own for key in row}
        found.columns = {**found.columns, **{key: each for key, each in carried.items() if each}}
    if (name := f"structure_{programme}") in main.charts:
        found.charts[name] = main.charts[name].at("at its best")
    for each in findings:
        said = {without_numbers(text.partition(": ")[2]) for text in found.warnings}
        new = (text for text in each.warnings if without_numbers(text) not in said)
        found.warnings += [f"at the best point of {verdict.name}: {text}" for text in new]
        found.notes += [_of_winner(note, verdict) for note in each.notes]


def _of_winner(note: str, verdict: Verdict) -> str:
    """The search pools claims for all its points, and the winner's valuation for that one alone."""
    is_its_own = isinstance(note, Thresholds)
    return f"in valuing the best point of {verdict.name}, {note}" if is_its_own else note


def _efficient(frontier: Frontier, verdict: Verdict) -> Iterator[Row]:
    figures = (frontier.minimise, frontier.maximise, verdict.goal.objective)
    for candidate in frontier.efficient(verdict.candidates):
        row = verdict.cells(candidate) | {"feasible": verdict.goal.allows(candidate)}
        yield row | {figure.label: candidate.figures[figure.label] for figure in figures}
