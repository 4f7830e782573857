"""Whole questions."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Annotated, ClassVar, Self

from cedent._data.findings import Findings, Row
from cedent._data.parameters import parameter_cells
from cedent._data.rounding import Unit, written
from cedent._data.summary import Heading, KeyFigure, Summary, label_of
from cedent.charts import Chart
from cedent.context import Context
from cedent.fields import Named, Reference
from cedent.model import Plugin

__all__ = [
    "Analysis",
    "Findings",
    "Heading",
    "KeyFigure",
    "NamedAnalysis",
    "Row",
    "Summary",
    "Unit",
    "label_of",
    "parameter_cells",
    "written",
]


class Analysis(Plugin):
    """A question that a spec asks. Subclasses implement `run`."""

    kind: ClassVar[str] = "analysis"

    @abstractmethod
    def run(self, context: Context) -> Findings: ...

    @classmethod
    def run_together(cls, points: Sequence[tuple[Self, Context]]) -> Iterator[Findings]:
        """The findings at each point of a sweep, in order. Override it to share work."""
        jobs = [partial(analysis.run, context) for analysis, context in points]
        return iter(points[0][1].each(jobs) if points else ())

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        """Charts across a sweep, from tables with a column for each swept parameter."""
        return {}


NamedAnalysis = Annotated[Named[Analysis], Reference("analyses")]
