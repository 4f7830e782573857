"""What an analysis returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from cedent._data.summary import Heading, Summary, heading_in
from cedent.charts import Chart
from cedent.years import Years

Row = dict[str, Any]
"""Cells by column: text, numbers, dates, None for a figure that has no value, or an `Estimate`.

An estimate in the column `value` gains the column `error`; in any other, `NAME_error`.
"""


@dataclass
class Findings:
    """What an analysis returns. It never prints or writes."""

    tables: dict[str, list[Row]]
    charts: dict[str, Chart] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    """Reasons to doubt a figure. The cautions of estimates in the tables are added to them."""
    notes: list[str] = field(default_factory=list)
    """What was assumed or left out."""
    years: Years | None = None
    """The simulated years, if `context.keep_years` asks for them."""
    summary: Summary | None = field(default=None, kw_only=True)
    """The answer. Without one, the report opens with the top of a table."""
    columns: Mapping[str, Heading] = field(default_factory=dict, kw_only=True)
    """Labels and units by column, or by "TABLE.COLUMN" where one table differs from the rest.

    "TABLE.*" gives a table its title, and a unit to each of its columns that has none.
    """

    def heading(self, table: str, column: str, row: Row | None = None) -> Heading | None:
        """The label and unit that are declared for a column, or for its cell in one `row`."""
        columns = self.columns if isinstance(self.columns, Mapping) else {}
        return heading_in(columns, table, column, row or {})
