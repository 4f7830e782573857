"""A result as HTML: a page that stands alone, or a fragment for a notebook."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from cedent._data.content import AnalysisContent, Content
from cedent._data.findings import Row
from cedent._data.rounding import written
from cedent._data.summary import Headings
from cedent._output.answers import SHORT, counted, is_doubted, status, tables_of, today
from cedent._output.drawing import draw
from cedent._output.layout import Column, columns_of, headline, panels, tail, title_of
from cedent._output.record import assumptions, facts

MOST_ROWS = 120
_NOTEBOOK_ROWS = 30
_PRINTED_ROWS, _SAMPLE_ROWS = 60, 10
"""A table that does not fit one sheet of paper is printed only as a sample of its first rows."""
_WIDTH = 124
"""The characters that fit across a printed page."""
_WIDTHS = {".": 0.5, "m": 1.5, "%": 1.6, "t": 0.5, "-": 0.6}

ByAnalysis = Mapping[str, Mapping[str, str]]


@dataclass(frozen=True)
class _Table:
    title: str
    panels: list[list[Column]]
    rest: str = ""
    """Says where to find what was cut."""
    rows: int = 0
    printed: "_Table | None" = None
    """A long table as the appendix has it."""


@dataclass(frozen=True)
class _Section:
    name: str
    found: AnalysisContent
    headline: _Table | None
    """It stands in for an answer that the analysis does not state."""
    charts: list[Markup]
    """The answer's own comes first."""
    tables: list[_Table]
    assumptions: str


def page(result: Content, charts: ByAnalysis, files: ByAnalysis, digest: str) -> str:
    """From the charts as drawn, the name of each table's file, and the hash of the JSON."""
    sections = [
        _section(name, found, result.provenance, charts[name], files[name])
        for name, found in result.analyses.items()
    ]
    warned = sum(len(found.warnings) for found in result.analyses.values())
    values = {"warned": warned, "digest": digest, "date": today()}
    return _render("page", result=result, sections=sections, **values)


def prepare_page() -> None:
    """Compile its templates now, so that the page takes less time once the charts have come."""
    for template in ("page.html", "parts.html"):
        _environment().get_template(template)


def result_fragment(result: Content) -> str:
    sections = [
        _section(name, found, result.provenance, _drawn(found))
        for name, found in result.analyses.items()
    ]
    return _render("notebook", result=result, sections=sections)


def analysis_fragment(found: AnalysisContent) -> str:
    return _render("notebook", result=None, sections=[_section("", found, {}, _drawn(found))])


def _drawn(found: AnalysisContent) -> dict[str, str]:
    return {name: draw(chart)["svg"].decode() for name, chart in found.charts.items()}


def _section(
    name: str,
    found: AnalysisContent,
    provenance: Mapping[str, Any],
    charts: Mapping[str, str],
    files: Mapping[str, str] | None = None,
) -> _Section:
    tables = [_table(*table, files) for table in tables_of(found)]
    chosen = found.summary and found.summary.chart
    drawings = [_inline(charts[key]) for key in sorted(charts, key=lambda key: key != chosen)]
    return _Section(name, found, _headline(found), drawings, tables, assumptions(provenance, name))


def _table(
    name: str, rows: list[Row], headings: Headings, files: Mapping[str, str] | None
) -> _Table:
    place = "the result" if files is None else "the workbook"
    place += f" and in {files[name]}" if files and name in files else ""

    def top(most: int) -> _Table:
        rest = f"The first {most} of {len(rows):,} rows. All are in {place}." if rows[most:] else ""
        parts = panels(columns_of(name, rows[:most], headings), _WIDTH)
        return _Table(title_of(name, headings), parts, rest, len(rows))

    shown = top(_NOTEBOOK_ROWS if files is None else MOST_ROWS)
    if len(rows) <= SHORT:
        return shown
    return replace(shown, printed=top(_SAMPLE_ROWS) if rows[_PRINTED_ROWS:] else shown)


def _headline(found: AnalysisContent) -> _Table | None:
    if found.summary or (top := headline(found.rows, found.columns)) is None:
        return None
    name, columns, more = top
    rest = "The first rows; more follow below." * more
    return _Table(title_of(name, found.columns), panels(columns, _WIDTH), rest)


def _indents(column: Column) -> list[float]:
    """The space after each figure that lines up the decimal points, in widths of a digit."""
    tails = [sum(_WIDTHS.get(letter, 1) for letter in tail(text)) for text in column.figures]
    return [round(max(tails) - own, 1) for own in tails]


def _inline(drawing: str) -> Markup:
    """Matplotlib has escaped the text. Inside HTML a drawing needs no prolog or namespaces."""
    opening, _, rest = drawing[drawing.index("<svg") :].partition(">")
    opening = re.sub(r' xmlns(:\w+)?="[^"]*"', "", opening)
    return Markup(f"{opening}>{re.sub(r'<style.*?</style>', '', rest, count=1)}")


def _render(template: str, **values: Any) -> str:
    return _environment().get_template(f"{template}.html").render(**values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("cedent._output"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers = (counted, facts, is_doubted, status, written)
    environment.globals |= {each.__name__: each for each in helpers} | {"indents": _indents}
    return environment
