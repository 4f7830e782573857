"""What a result holds. The output layer writes and reads this, and `Result` adds the methods."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from cedent._data.findings import Row
from cedent._data.summary import Headings, Summary
from cedent.charts import Chart

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class AnalysisContent:
    rows: dict[str, list[Row]]
    """The tables as plain rows."""
    charts: dict[str, Chart]
    warnings: list[str]
    notes: list[str]
    """What was inferred, assumed or skipped."""
    years: "pd.DataFrame | None" = None
    """The simulated years, if the run was asked to keep them and the analysis has any."""
    summary: Summary | None = field(default=None, kw_only=True)
    """The answer, if the analysis states one."""
    columns: Headings = field(default_factory=dict, kw_only=True)
    """The labels and units that it declares."""


@dataclass(frozen=True, eq=False, repr=False)
class Content:
    analyses: Mapping[str, AnalysisContent]
    provenance: dict[str, Any]
    title: str | None = None
    currency: str | None = None
