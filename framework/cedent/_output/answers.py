"""What the page, the notebook, the terminal and the workbook all open with."""

import datetime
import os
from collections.abc import Iterator

from cedent._data.content import AnalysisContent, Content
from cedent._data.findings import Row
from cedent._data.summary import Heading, KeyFigure, Summary, as_estimate
from cedent._output.figures import error_column

SHORT = 28  # The longest sheet of a quote has so many lines.
"""A table of more rows is long: it folds away, and the terminal shows it only on request."""
BY_POINT = "answers_by_point"


def today() -> datetime.date:
    """The date of writing. SOURCE_DATE_EPOCH fixes it, as it does for reproducible builds."""
    seconds = os.environ.get("SOURCE_DATE_EPOCH", "")
    if seconds.isdecimal() and len(seconds) < 12:
        return datetime.datetime.fromtimestamp(int(seconds), datetime.UTC).date()
    return datetime.date.today()


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def status(result: Content) -> str:
    """Whether anything casts doubt on the figures."""
    warned = [found for found in result.analyses.values() if found.warnings]
    analyses = counted(len(result.analyses), "analysis", "analyses")
    if not warned:
        return f"{analyses}, with no warnings."
    warnings = counted(sum(len(found.warnings) for found in warned), "warning")
    return f"{analyses}, with {warnings} to read before relying on the figures."


def is_doubted(figure: KeyFigure) -> bool:
    return not isinstance(figure.value, str) and bool(as_estimate(figure.value).cautions)


def tables_of(found: AnalysisContent) -> Iterator[tuple[str, list[Row], dict[str, Heading]]]:
    """Each table with its headings. Those of a sweep start with the answer at each point."""
    if found.summary and found.summary.points and BY_POINT not in found.rows:
        yield BY_POINT, *_by_point(found.summary)
    for name, rows in found.rows.items():
        yield name, rows, dict(found.columns)


def _by_point(summary: Summary) -> tuple[list[Row], dict[str, Heading]]:
    headings, rows = {"point": Heading("Point")}, list[Row]()
    for place, own in summary.points.items():
        row: Row = {"point": place}
        rows.append(row)
        if not own.figures:
            row["answer"], headings["answer"] = own.text, Heading("Answer")
        for figure in own.figures:
            key = figure.label + " " * (figure.label in ("point", "answer"))
            row[key], headings[key] = figure.value, Heading(figure.label, figure.unit)
            if not isinstance(figure.value, str):
                number = as_estimate(figure.value)
                row[key] = number.value
                row |= {error_column(key): number.error} if number.error else {}
    used = {key for row in rows for key in row}
    keys = [key for name in headings for key in (name, error_column(name)) if key in used]
    return [{key: row.get(key) for key in keys} for row in rows], headings
