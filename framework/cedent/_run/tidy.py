"""From the findings at each point of a sweep to one set of tidy tables of plain values."""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from cedent._data.summary import Heading, Headings, KeyFigure, Summary
from cedent._output.figures import error_column
from cedent._run.sweeps import across, in_words, swept_columns, with_labels
from cedent._run.warnings import Warnings
from cedent._spec.load import Point
from cedent.engine.doubts import without_numbers
from cedent.errors import PluginError, SpecError
from cedent.kinds.analysis import Analysis, Findings, Row
from cedent.outcomes.estimate import Estimate
from cedent.result import AnalysisResult
from cedent.years import Years

_MOST_PLACES = 4


def tidy(points: Sequence[Point], findings: Iterable[Findings]) -> AnalysisResult:
    first: Analysis = points[0].resolved.value
    tables: dict[str, list[Row]] = {}
    charts = {}
    warnings = Warnings(len(points))
    notes: list[str] = []
    alike: dict[str, dict[str, str]] = {}
    years: list[tuple[Row, Years]] = []
    answers: dict[str, Summary] = {}
    columns: dict[str, Heading] = {}
    cells, parameters = swept_columns(points)
    for point, swept, found in zip(points, cells, findings, strict=True):
        words, (summary, headings) = in_words(swept, parameters), _checked(found, first)
        columns |= headings
        answers |= {words: summary} if summary else {}
        place = ", ".join(f"{name}={_short(value)}" for name, value in swept.items())
        for doubt in (doubt for each in point.resolved.warnings for doubt in each):
            warnings.of_input(str(doubt))
        for warning in found.warnings:
            warnings.of_point(warning, place)
        for name, rows in found.tables.items():
            tables.setdefault(name, []).extend(
                _joined(swept, _plain_row(row, first), first) for row in rows
            )
            for row in rows:
                warnings.of_row(name, row, place)
        notes += (note for each in point.resolved.notes for note in each)
        for note in found.notes:
            alike.setdefault(without_numbers(note) if place else note, {}).setdefault(note, place)
        if found.years:
            years.append((swept, found.years))
        if len(points) == 1:
            charts = found.charts
        elif point is points[0]:
            charts = {name: chart.at(words) for name, chart in found.charts.items()}
    tables = {name: _filled(rows) for name, rows in tables.items()}
    columns |= parameters
    summary = next(iter(answers.values()), None)
    if len(points) > 1:
        drawn = first.sweep_charts(tables, list(parameters))
        charts = {name: with_labels(chart, columns) for name, chart in drawn.items()} | charts
        summary = summary and across(answers, None if drawn else summary.chart)
    notes += (note for places in alike.values() for note in _condensed(places))
    said = warnings.report(tables)
    frame = _frame(years, first) if years else None
    notes = list(dict.fromkeys(map(str, notes)))
    return AnalysisResult(
        tables, dict(charts), said, notes, frame, summary=summary, columns=columns
    )


def _frame(years: Sequence[tuple[Row, Years]], analysis: Analysis) -> Any:
    """The years of every point, one below another, after a column for each swept parameter."""
    import pandas as pd

    frames = [each.to_frame() for _, each in years]
    for (swept, _), frame in zip(years, frames, strict=True):
        for place, (name, value) in enumerate(swept.items()):
            if name not in frame:
                frame.insert(place, name, value)
            elif (frame[name] != value).any():
                raise _also_a_column(name, analysis)
    return pd.concat(frames, ignore_index=True)


def _also_a_column(name: str, analysis: Analysis) -> SpecError:
    problem = f"the swept parameter {name} is also a column of the results; rename it"
    return SpecError(analysis.fault(problem))


def _checked(found: Findings, analysis: Analysis) -> tuple[Summary | None, Headings]:
    """Its answer and its headings. A subclass of Findings may have another use for their names."""
    summary, columns = found.summary, found.columns
    is_declared = isinstance(columns, Mapping) and all(
        isinstance(key, str) and isinstance(each, Heading) for key, each in columns.items()
    )
    is_stated = (
        isinstance(summary, Summary)
        and isinstance(summary.text, str)
        and all(isinstance(each, KeyFigure) for each in summary.figures)
    )
    if type(found) is Findings and not is_declared:
        raise PluginError("gave columns that are not a Heading for each name", analysis)
    if type(found) is Findings and not is_stated and summary is not None:
        raise PluginError("gave a summary that is not a Summary of text and KeyFigures", analysis)
    for figure in summary.figures if summary and is_stated else ():
        value = figure.value.value if isinstance(figure.value, Estimate) else figure.value
        if not isinstance(value, str | Real) or value != value:
            raise PluginError(f"gave {value!r} as the key figure {figure.label}", analysis)
    return summary if is_stated else None, columns if is_declared else {}


def _short(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _plain_row(row: Row, analysis: Analysis) -> Row:
    result: Row = {}
    for column, cell in row.items():
        if not isinstance(cell, Estimate):
            result[column] = cell
            continue
        result[column] = cell.value
        result[error_column(column)] = cell.error
    for column, cell in result.items():
        if isinstance(cell, datetime.date | np.datetime64):
            result[column] = str(cell)
        elif isinstance(cell, np.generic):
            result[column] = cell = cell.item()
        elif not isinstance(cell, str | float | int | None):
            raise PluginError(f"gave a {type(cell).__name__} in the column {column}", analysis)
        if isinstance(cell, float) and math.isnan(cell):
            raise PluginError(f"gave NaN as the {column} of {result}", analysis)
    return result


def _joined(swept: Row, row: Row, analysis: Analysis) -> Row:
    for name in swept.keys() & row.keys():
        if swept[name] != row[name]:
            raise _also_a_column(name, analysis)
    return swept | row


def _filled(rows: list[Row]) -> list[Row]:
    """Every row with every column, and each error beside its figure."""
    names = dict.fromkeys(column for row in rows for column in row)
    columns = dict.fromkeys(
        column for name in names for column in (name, error_column(name)) if column in names
    )
    return [{column: row.get(column) for column in columns} for row in rows]


def _first_of_many(texts: list[str]) -> list[str]:
    if len(texts) <= _MOST_PLACES:
        return texts
    return [f"{texts[0]} ({len(texts) - 1} more like it are left out)"]


def _condensed(places: dict[str, str]) -> list[str]:
    """Notes that differ only in their numbers. Those of a long sweep are told by the first."""
    if len(set(places.values())) == 1:
        return list(places)
    return _first_of_many([f"at {place}: {note}" for note, place in places.items()])
