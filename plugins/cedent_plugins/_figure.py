"""Figures that other analyses give, as a search, a comparison or a rulebook's input names them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo, WithJsonSchema

from cedent.context import Context
from cedent.errors import Fault, SpecError, suggest
from cedent.fields import Number, parse_number
from cedent.kinds.analysis import Findings, Heading, NamedAnalysis, Row, label_of
from cedent.model import Model, scope_of
from cedent.outcomes.estimate import Estimate

VARIANCE, DEVIATION = "variance", "net_deviation"


def error_column(column: str) -> str:
    return "error" if column == "value" else f"{column}_error"


def said(value: Any) -> str:
    """A value as a message gives it."""
    if not isinstance(value, float):
        return str(value)
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.5g}"


def estimate_in(row: Row, column: str) -> Estimate | None:
    """A cell's number. An error in a column beside it is kept, as one that never cancels."""
    if (cell := row.get(column)) is None or isinstance(cell, Estimate):
        return cell
    return Estimate(float(cell), tolerance=float(row.get(error_column(column)) or 0))


class Figure(Model):
    """One cell of an analysis's tables."""

    figure: str
    """A column, such as raroc, return, capital or car; a measure's name; or variance.

    The name of a table, such as minimum_capital, stands for its column value.
    """
    analysis: NamedAnalysis | None = None
    """The analysis that gives it, if not the one in hand."""
    table: str | None = None
    """The table that holds it; by default the first that does."""
    where: dict[str, Any] = {}
    """Cells that pick one row, such as {view: ceded} or {horizon: 10}."""

    @property
    def label(self) -> str:
        """Its column in the results."""
        source = [self.analysis.name] if self.analysis else []
        table = [self.table] if self.table and self.table != self.figure else []
        return "_".join([*source, *table, self.figure, *map(str, self.where.values())])

    def programmes(self, found: Findings) -> list[str | None]:
        """Those that have this figure; None stands for a book with no programme."""
        names = dict.fromkeys(row.get("programme") for row in self.rows(found)[0])
        return [name for name in names if name is not None] or [None]

    def read(self, found: Findings, programme: str | None) -> Estimate | None:
        """That of one programme, net of it; None if the analysis leaves it undefined."""
        rows, column = self.rows(found)
        if "programme" not in self.where and any(row.get("programme") for row in rows):
            rows = [row for row in rows if row.get("programme") == programme]
        if "view" not in self.where and len(rows) > 1:
            rows = [row for row in rows if row.get("view", "net") == "net"] or rows
        if not rows:
            problem = f"{self.figure} has no row for {programme or 'the gross book'}"
            remedy = "give both analyses the same programmes, or pick one with where"
            raise SpecError(self.fault(f"{problem}; {remedy}: {{programme: NAME}}"))
        return self._cell(rows, column)

    def heading(self, found: Findings) -> Heading:
        """Its label and unit, as far as the analysis declares them."""
        rows, column = self.rows(found)
        table = next(name for name, own in found.tables.items() if any(r is rows[0] for r in own))
        declared = found.heading(table, column, rows[0]) or Heading(label_of(self.figure))
        if self.figure == VARIANCE and column == DEVIATION:
            declared = Heading("Variance")
        elif declared.label == "Value":
            declared = Heading(label_of(self.figure), declared.unit)
        picks = [f"{key} {value}" for key, value in self.where.items() if value is not None]
        picks += [f"in {self.analysis.name}"] if self.analysis else []
        return Heading(declared.label + f" ({', '.join(picks)})" * bool(picks), declared.unit)

    def _cell(self, rows: Sequence[Row], column: str) -> Estimate | None:
        if len(rows) > 1:
            raise SpecError(self._too_many(rows))
        cell = rows[0].get(column)
        if isinstance(cell, str):
            raise SpecError(self.fault(f"{self.figure} holds text, such as {cell}; name a number"))
        figure = estimate_in(rows[0], column)
        squared = figure and self.figure == VARIANCE and column == DEVIATION
        return figure * figure if figure and squared else figure

    def rows(self, found: Findings) -> tuple[list[Row], str]:
        """The rows that `where` leaves of the first table with this figure, and its column."""
        if self.table is not None and self.table not in found.tables:
            problem = f"the analysis has no table {self.table}"
            raise SpecError(self.fault(f"{problem}; {suggest(self.table, found.tables)}", "table"))
        tables = {name: rows for name, rows in found.tables.items() if self.table in (None, name)}
        for rows, column in self._holders(tables):
            for key, wanted in self.where.items():
                if not (kept := [row for row in rows if _same(row.get(key), wanted)]):
                    cells = {row[key] for row in rows if row.get(key) is not None}
                    remedy = suggest(wanted, cells) if cells else suggest(key, rows[0])
                    problem = f"no row of {self.figure} has {key} {wanted}; {remedy}"
                    raise SpecError(self.fault(problem, "where", key))
                rows = kept
            return rows, column
        raise SpecError(self.unknown({name for table in tables.items() for name in _names(*table)}))

    def _holders(self, tables: Mapping[str, list[Row]]) -> Iterator[tuple[list[Row], str]]:
        if any("value" in row for row in tables.get(self.figure, ())):
            yield tables[self.figure], "value"
        for rows in tables.values():
            if measured := [row for row in rows if _name_of(row) == self.figure]:
                yield measured, "value"
            for column in (self.figure, DEVIATION)[: 1 + (self.figure == VARIANCE)]:
                if any(column in row for row in rows):
                    yield rows, column

    def unknown(self, names: set[str]) -> Fault:
        remedy = suggest(self.figure, names)
        if self.figure == "car":
            remedy = "give a performance analysis its available_capital"
        return self.fault(f"the analysis gives no figure {self.figure}; {remedy}", "figure")

    def _too_many(self, rows: Sequence[Row]) -> Fault:
        plain = [key for key, cell in rows[-1].items() if isinstance(cell, str | int | float)]
        differing = (key for key in plain if any(row.get(key) != rows[-1][key] for row in rows))
        picks = ", ".join(
            f"{k}: {rows[-1][k]}" for k in differing if k not in (self.figure, "value")
        )
        return self.fault(
            f"{len(rows)} rows give {self.figure}; pick one, as in where: {{{picks}}}"
        )


def _same(cell: Any, wanted: Any) -> bool:
    with suppress(ValueError):
        return parse_number(cell.value if isinstance(cell, Estimate) else cell) == parse_number(
            wanted
        )
    return cell is wanted or str(cell) == str(wanted)


def _name_of(row: Row) -> str | None:
    """What the row's value is, in a table with a row for each figure."""
    return row.get("measure", row.get("name") if "value" in row else None)


def _names(table: str, rows: Sequence[Row]) -> Iterator[str]:
    for row in rows:
        yield from (name for name, cell in row.items() if isinstance(cell, Estimate | float))
        if "value" in row:
            yield _name_of(row) or table


Short = Annotated[
    Figure,
    BeforeValidator(lambda given: {"figure": given} if isinstance(given, str) else given),
    WithJsonSchema({"type": ["string", "object"]}),
]
"""A figure, or just its name. The model that holds it calls `locate_names`."""


def locate_names(owner: Model, info: ValidationInfo, *keys: str) -> None:
    """Give the figures that were written as bare names their lines, for the faults found later."""

    def located(figure: Figure | None, *place: str | int) -> Figure | None:
        if figure and (origin := owner.origin(*place)).line and not figure.origin().line:
            return scope_of(info).validate(Figure, {"figure": figure.figure}, origin)
        return figure

    for key in keys:
        if isinstance(held := getattr(owner, key), tuple):
            owner.__dict__[key] = tuple(located(each, key, i) for i, each in enumerate(held))
        else:
            owner.__dict__[key] = located(held, key)


class FigureOf(Figure):
    """One cell of another analysis in the spec, in place of a number."""

    analysis: NamedAnalysis
    """The analysis that gives it."""
    times: Number = 1.0
    """A factor, to change its unit or take a share."""

    def __str__(self) -> str:
        row = ", ".join(f"{key}={value}" for key, value in self.where.items())
        name = ".".join(filter(None, (self.analysis.name, self.table, self.figure)))
        return f"{name}[{row}]" if row else name

    def estimate(self, context: Context) -> Estimate:
        """The figure. The warnings of its analysis go with it."""
        found = context.findings(self.analysis)
        if (figure := self._cell(*self.rows(found))) is None:
            problem = f"{self.analysis.name} leaves {self.figure} blank; see its warnings"
            raise SpecError(self.fault(problem, "figure"))
        for warning in found.warnings:
            figure = figure.cautioned(f"in {self.analysis.name}, {warning}")
        return figure * self.times
