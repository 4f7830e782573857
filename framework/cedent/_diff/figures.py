"""Which figures of two results differ by more than their errors."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, get_args

from cedent._data.findings import Row
from cedent._data.rounding import Unit
from cedent._data.summary import Heading, Headings, KeyFigure, Summary, heading_in
from cedent._diff.rows import in_words, label_columns, paired
from cedent._output.answers import counted
from cedent._output.figures import is_number
from cedent._output.layout import error_columns
from cedent.errors import listed
from cedent.outcomes.estimate import Estimate
from cedent.result import AnalysisResult, Result

_ROUNDING = 1e-10
"""A change this small a part of a figure comes from the order of the arithmetic alone."""
_VERDICTS = ("moved", "within_errors", "same")
_TABLES = ("answers", "overview", "moved", "unmatched", "warnings")
_MOST_HEADLINES = 4
_COLUMNS = {
    **{unit: Heading(unit, unit) for unit in get_args(Unit)},
    **{name: Heading(name.capitalize(), by="unit") for name in ("old", "new", "change")},
    "unit": Heading("Written as"),
    "relative_change": Heading("Relative change", "percent"),
    "answers.*": Heading("The answers side by side"),
    "overview.*": Heading("Figures compared"),
    "moved.*": Heading("Figures that moved"),
    "unmatched.*": Heading("In only one of the results"),
    "warnings.*": Heading("Warnings that came or went"),
}


@dataclass
class _Comparison:
    errors: float
    answers: list[Row] = field(default_factory=list)
    overview: list[Row] = field(default_factory=list)
    moved: list[Row] = field(default_factory=list)
    unmatched: list[Row] = field(default_factory=list)
    warnings: list[Row] = field(default_factory=list)
    headlines: list[KeyFigure] = field(default_factory=list)

    def of_analysis(self, name: str, old: AnalysisResult, new: AnalysisResult) -> None:
        self._of_answers(name, old.summary, new.summary)
        before, after = ({n: rows for n, rows in r.rows.items() if rows} for r in (old, new))
        for table in self.common(before, after, "table", name):
            self._of_table(name, table, before[table], after[table], {**old.columns, **new.columns})
        for side, own, other in (("old", old, new), ("new", new, old)):
            alone = (text for text in own.warnings if text not in other.warnings)
            self.warnings += ({"analysis": name, "only_in": side, "warning": w} for w in alone)

    def common(
        self, old: Collection[str], new: Collection[str], kind: str, *within: str
    ) -> Iterator[str]:
        """The names that both have. The others are recorded."""
        for name in dict.fromkeys([*old, *new]):
            if name in old and name in new:
                yield name
            else:
                self._unmatched(kind, (*within, name), name in old)

    def _unmatched(self, kind: str, place: Sequence[str], is_old: bool) -> None:
        side = "old" if is_old else "new"
        self.unmatched.append({"kind": kind, "place": ": ".join(place), "only_in": side})

    def _of_answers(self, analysis: str, old: Summary | None, new: Summary | None) -> None:
        if not (old and new):
            return
        before, after = _key_figures(old), _key_figures(new)
        for label in self.common(before, after, "key figure", analysis):
            verdict, cells = self._judged(*_parts(before[label]), *_parts(after[label]))
            judged = {"verdict": verdict.replace("_", " "), "unit": after[label].unit}
            self.answers.append({"analysis": analysis, "figure": label} | cells | judged)
            if verdict == "moved":
                told = f"from {before[label]} to {after[label]}"
                self.headlines.append(KeyFigure(f"{analysis}: {label}", told))

    def _of_table(
        self, analysis: str, table: str, old: list[Row], new: list[Row], headings: Headings
    ) -> None:
        labels, verdicts = label_columns(old, new), Counter[str]()
        old_errors, new_errors = error_columns(old), error_columns(new)
        passed_over = {*labels, *old_errors.values(), *new_errors.values()}
        were, are = ([name for name in rows[0] if name not in passed_over] for rows in (old, new))
        columns = list(self.common(were, are, "column", analysis, table))
        for before, after in paired(old, new, labels):
            words = in_words(after or before or {}, labels)
            if before is None or after is None:
                self._unmatched("row", (analysis, table, words), after is None)
                continue
            for name in columns:
                verdict, cells = self._judged(
                    before[name],
                    before.get(old_errors.get(name, "")),
                    after[name],
                    after.get(new_errors.get(name, "")),
                )
                verdicts[verdict] += verdict == "moved" or is_number(after[name])
                if verdict == "moved":
                    heading = heading_in(headings, table, name, after)
                    place = {"analysis": analysis, "table": table, "row": words, "figure": name}
                    self.moved.append(place | cells | {"unit": heading and heading.unit})
        counts = {verdict: verdicts[verdict] for verdict in _VERDICTS}
        self.overview.append({"analysis": analysis, "table": table, **counts})

    def _judged(
        self, old: Any, old_error: float | None, new: Any, new_error: float | None
    ) -> tuple[str, Row]:
        """The errors are taken as independent. One that is infinite excuses no change."""
        cells = {"old": old, "old_error": old_error, "new": new, "new_error": new_error}
        cells |= dict.fromkeys(("change", "change_error", "relative_change"))
        if not all(is_number(cell) and math.isfinite(cell) for cell in (old, new)):
            return "same" if old == new else "moved", cells
        change, error = new - old, math.hypot(old_error or 0, new_error or 0)
        cells |= {"change": change, "change_error": error or None}
        cells["relative_change"] = change / abs(old) if old else None
        if abs(change) <= _ROUNDING * abs(old):
            return "same", cells
        is_within = math.isfinite(error) and abs(change) <= self.errors * error
        return "within_errors" if is_within else "moved", cells


def compare_figures(old: Result, new: Result, errors: float) -> AnalysisResult:
    found = _Comparison(errors)
    for name in found.common(old, new, "analysis"):
        found.of_analysis(name, old[name], new[name])
    tables = {name: getattr(found, name) for name in _TABLES}
    moved, within, same = (sum(row[verdict] for row in found.overview) for verdict in _VERDICTS)
    text = (
        f"Of {counted(moved + within + same, 'figure')}, {moved:,} moved, {within:,} changed by "
        f"no more than {errors:g} times their errors, and {same:,} stayed the same."
    )
    if found.unmatched:
        kinds = Counter(row["kind"] for row in found.unmatched)
        alone = (counted(n, kind, "analyses" * (kind == "analysis")) for kind, n in kinds.items())
        text += f" Only one of the results has {listed(alone)}."
    warnings, notes = [], []
    if old.currency != new.currency:
        currencies = (
            f"{old.currency or 'not stated'}, and the new one's {new.currency or 'not stated'}"
        )
        warnings.append(f"the old result's currency is {currencies}; nothing is converted")
    if not found.overview:
        warnings.append("the results have no table in common; give two results of one spec")
    if within:
        notes.append(
            "a change within the errors may still be real, since runs with one seed share their "
            "noise, and the error of a fit or a history is that of its data; --errors 0 lists them"
        )
    return AnalysisResult(
        tables,
        {},
        warnings,
        notes,
        summary=Summary(text, found.headlines[:_MOST_HEADLINES]),
        columns=_COLUMNS,
    )


def _key_figures(summary: Summary) -> dict[str, KeyFigure]:
    """A sweep's are those of each point, since its lowest and highest may lie at other points."""
    if not summary.points:
        return {figure.label: figure for figure in summary.figures}
    points = summary.points.items()
    return {f"{each.label}, with {at}": each for at, own in points for each in own.figures}


def _parts(figure: KeyFigure) -> tuple[Any, float | None]:
    value = figure.value
    return (value.value, value.error) if isinstance(value, Estimate) else (value, None)
