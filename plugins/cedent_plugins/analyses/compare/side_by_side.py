"""The variants' tables as one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real

from cedent.errors import SpecError
from cedent.kinds.analysis import Findings, Heading, Row
from cedent.outcomes.estimate import Estimate
from cedent_plugins._figure import Figure, error_column
from cedent_plugins.analyses._answers import in_prose
from cedent_plugins.analyses.compare.difference import against
from cedent_plugins.analyses.compare.matching import Matching, columns_of

_OWN_COLUMNS = ("figure", "variant", "value", "difference", "relative_difference")


@dataclass(frozen=True)
class Compared:
    """One figure, in the rows of the variants that have it."""

    table: str
    keys: Sequence[str]
    column: str
    rows: Mapping[str, Row]

    @property
    def label(self) -> str:
        cells = ({str(row.get(key) or "") for row in self.rows.values()} for key in self.keys)
        words = [*(each.pop() for each in cells if len(each) == 1), self.column]
        return " ".join(word for word in words if word not in ("", "value")) or self.table

    def heading(self, own: Mapping[str, Findings]) -> Heading | None:
        """As the first variant that has the figure declares it."""
        variant, row = next(iter(self.rows.items()))
        return own[variant].heading(self.table, self.column, row)

    def title(self, own: Mapping[str, Findings]) -> str:
        """Its label as people read it."""
        heading = self.heading(own) if self.column != "value" else None
        label = self.label.removesuffix(self.column) + in_prose(heading) if heading else self.label
        is_gross = all(
            row.get("programme", "") is None and "view" not in row for row in self.rows.values()
        )
        return "gross " * is_gross + label.replace("_", " ")

    def is_in(self, *variants: str) -> bool:
        return all(self.column in self.rows.get(variant, {}) for variant in variants)

    def shown(self, variants: Sequence[str], baseline: str, *, named: bool) -> Iterator[Row]:
        first, error = next(iter(self.rows.values())), error_column(self.column)
        for variant in variants:
            own = self.rows.get(variant, {})
            row = {self._header(key): (own or first).get(key) for key in self.keys}
            row |= {"figure": self.column} if named else {}
            row |= {"variant": variant, "value": own.get(self.column)}
            row |= {"error": own[error]} if error in own else {}
            row |= {"difference": None, "relative_difference": None}
            if variant != baseline:
                row |= against(own, self.rows.get(baseline, {}), self.column)
            yield row

    def _header(self, key: str) -> str:
        return f"{self.table}_{key}" if key in _OWN_COLUMNS else key


def picked(figures: Sequence[Figure], found: Mapping[str, Findings]) -> set[tuple[int, str]]:
    """The cells that `figures` name, each as its row's id and its column."""
    cells, faults = set(), []
    for figure in figures:
        refusals = []
        for findings in found.values():
            try:
                rows, column = figure.rows(findings)
            except SpecError as error:
                refusals.append(error.faults)
                continue
            cells |= {(id(row), column) for row in rows}
            if not all(isinstance(row.get(column), Estimate | Real | None) for row in rows):
                faults.append(figure.fault(f"{figure.figure} holds text; name a number"))
        if len(refusals) == len(found):
            faults += refusals[0]
    if faults:
        raise SpecError(*faults)
    return cells


def compared(table: str, match: Matching, cells: set[tuple[int, str]]) -> Iterator[Compared]:
    """The figures among `cells`, or with none given the table's main ones."""
    columns = columns_of(match.tables)
    others = {*match.keys, *map(error_column, columns)}
    # Beside a value, plain numbers such as its t statistic only describe it.
    kinds = Estimate if "value" in columns else Estimate | float
    for rows in match.matched():
        for column in columns:
            held = [row.get(column) for row in rows.values()]
            if cells:
                is_wanted = any((id(row), column) in cells for row in rows.values())
            else:
                wanted = Estimate | Real if column == "value" else kinds
                is_wanted = column not in others and any(isinstance(c, wanted) for c in held)
            if is_wanted and all(isinstance(cell, Estimate | Real | None) for cell in held):
                yield Compared(table, match.keys, column, rows)
