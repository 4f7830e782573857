"""A result as strict JSON, and back. Every later release must read what this one writes."""

import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from cedent._data.content import AnalysisContent, Content
from cedent._data.findings import Row
from cedent._data.rounding import Unit
from cedent._data.summary import Heading, KeyFigure, Summary, as_estimate
from cedent._output.csv_files import column_types, read_years
from cedent.charts import Axis, Chart, Series, Values
from cedent.errors import Fault, Origin, SpecError
from cedent.outcomes.estimate import Estimate

RESULT = "result.json"
FORMAT_VERSION = 1
_INFINITE = {"inf": math.inf, "-inf": -math.inf}


def to_json(result: Content, years: Mapping[str, str] | None = None) -> str:
    """`years` names the file, beside this JSON, that holds each analysis's simulated years."""
    whole = {
        "cedent": FORMAT_VERSION,
        "title": result.title,
        "currency": result.currency,
        "analyses": {
            name: _analysis(found, (years or {}).get(name))
            for name, found in result.analyses.items()
        },
        "provenance": result.provenance,
    }
    return json.dumps(whole, allow_nan=False, indent=1)


def _analysis(found: AnalysisContent, years_file: str | None) -> dict[str, Any]:
    tables = {
        name: [{column: _strict(cell) for column, cell in row.items()} for row in rows]
        for name, rows in found.rows.items()
    }
    words = [
        [name, number, column]
        for name, rows in found.rows.items()
        for number, row in enumerate(rows)
        for column, cell in row.items()
        if cell in _INFINITE
    ]
    extras: dict[str, Any] = {"text_cells": words} if words else {}
    if found.summary:
        extras["summary"] = _summary(found.summary)
    if found.columns:
        extras["columns"] = {
            name: {key: value for key, value in asdict(heading).items() if value is not None}
            for name, heading in found.columns.items()
        }
    if years_file and found.years is not None:
        shape = {"columns": column_types(found.years), "rows": len(found.years)}
        extras["years"] = {"file": years_file, **shape}
    return {
        "tables": tables,
        "warnings": found.warnings,
        "notes": found.notes,
        "charts": {name: _chart(chart) for name, chart in found.charts.items()},
    } | extras


def _summary(summary: Summary) -> dict[str, Any]:
    points = {place: _summary(each) for place, each in summary.points.items()}
    return {
        "text": summary.text,
        "figures": list(map(_key_figure, summary.figures)),
        "chart": summary.chart,
    } | ({"points": points} if points else {})


def _key_figure(figure: KeyFigure) -> dict[str, Any]:
    if isinstance(figure.value, str):
        return {"label": figure.label, "text": figure.value}
    number = as_estimate(figure.value)
    value, error = _strict(float(number.value)), _strict(float(number.error))
    cells = {"label": figure.label, "value": value, "error": error, "unit": figure.unit}
    return cells | ({"cautions": list(number.cautions)} if number.cautions else {})


def _chart(chart: Chart) -> dict[str, Any]:
    series = [
        {
            "label": each.label,
            "style": each.style,
            "colour": None if each.colour is None else int(each.colour),
            **({"categories": list(each.x)} if each.has_categories else {"x": _numbers(each.x)}),
            **{name: _numbers(getattr(each, name)) for name in ("y", "low", "high")},
            "names": None if each.names is None else list(map(str, each.names)),
            **({"across": _numbers(each.across)} if each.across else {}),
        }
        for each in chart.series
    ]
    return {"title": chart.title, "x": asdict(chart.x), "y": asdict(chart.y), "series": series}


def _numbers(values: Values | Sequence[str] | None) -> list[Any] | None:
    if values is None:
        return None
    return [None if v is None or math.isnan(float(v)) else _strict(float(v)) for v in values]


def _strict(cell: Any) -> Any:
    return str(cell) if isinstance(cell, float) and math.isinf(cell) else cell


def _number(saved: Any) -> Any:
    return math.nan if saved is None else _INFINITE.get(str(saved), saved)


_Numbers = list[Annotated[float, BeforeValidator(_number)]]


class _Saved(BaseModel):
    """Keys that it does not know are passed over, so a release may add some."""

    model_config = ConfigDict(extra="ignore")


class _Series(_Saved):
    label: str
    style: Literal["line", "dashed", "steps", "points", "bars"]
    colour: int | None = None
    categories: list[str] = []
    x: _Numbers = []
    y: _Numbers
    low: _Numbers | None = None
    high: _Numbers | None = None
    names: list[str] | None = None
    across: tuple[float, float] | None = None

    @model_validator(mode="after")
    def _matched(self) -> Self:
        lists = (self.categories or self.x, self.y, self.low, self.high)
        if len({len(each) for each in lists if each is not None}) > 1:
            raise ValueError("its lists differ in length")
        return self

    def restored(self) -> Series:
        x = self.categories or self.x
        look = self.low, self.high, self.names, self.colour, self.across
        return Series(self.label, x, self.y, self.style, *look)


class _Chart(_Saved):
    title: str
    x: Axis
    y: Axis
    series: list[_Series]


class _KeyFigure(_Saved):
    label: str
    text: str | None = None
    value: Annotated[float, BeforeValidator(_number)] = math.nan
    error: Annotated[float, BeforeValidator(_number), Field(ge=0)] = 0.0
    unit: Unit = "number"
    cautions: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _has_a_value(self) -> Self:
        if self.text is None and math.isnan(self.value):
            raise ValueError("it has no value")
        return self

    def restored(self) -> KeyFigure:
        number = Estimate(self.value, tolerance=self.error, cautions=self.cautions)
        return KeyFigure(self.label, number if self.text is None else self.text, self.unit)


class _Summary(_Saved):
    text: str
    figures: list[_KeyFigure] = []
    chart: str | None = None
    points: dict[str, "_Summary"] = {}

    def restored(self) -> Summary:
        points = {place: each.restored() for place, each in self.points.items()}
        return Summary(self.text, [f.restored() for f in self.figures], self.chart, points=points)


class _Years(_Saved):
    file: Annotated[str, Field(pattern=r"^[^/\\:]+\.csv$")]
    columns: dict[str, Literal["number", "integer", "boolean", "text"]]
    rows: int

    def restored(self, folder: Path) -> Any:
        """None if the JSON has been moved without them."""
        if not (file := folder / self.file).exists():
            return None
        with suppress(OSError, ValueError):
            if len(years := read_years(file, self.columns)) == self.rows:
                return years
        problem = f"does not hold the {self.rows:,} rows of years that were saved"
        raise SpecError(Fault(Origin(str(file)), f"{problem}; restore it, or remove it"))


class _Analysis(_Saved):
    tables: dict[str, list[dict[str, bool | int | float | str | None]]]
    warnings: list[str]
    notes: list[str] = []
    charts: dict[str, _Chart] = {}
    years: _Years | None = None
    summary: _Summary | None = None
    columns: dict[str, Heading] = {}
    text_cells: set[tuple[str, int, str]] = set()
    """Cells whose "inf" is somebody's text, and not a figure."""

    @model_validator(mode="after")
    def _tidy(self) -> Self:
        for name, rows in self.tables.items():
            if any(row.keys() != rows[0].keys() for row in rows):
                raise ValueError(f"the rows of {name} differ in their columns")
        return self

    def restored(self, folder: Path) -> AnalysisContent:
        tables = {
            name: [self._row(name, number, row) for number, row in enumerate(rows)]
            for name, rows in self.tables.items()
        }
        charts = {
            name: Chart(chart.title, chart.x, chart.y, [each.restored() for each in chart.series])
            for name, chart in self.charts.items()
        }
        years, notes = self.years and self.years.restored(folder), self.notes
        if self.years and years is None:
            notes = [*notes, f"its simulated years are in {self.years.file}, which is not here"]
        summary = self.summary.restored() if self.summary else None
        return AnalysisContent(
            tables, charts, self.warnings, notes, years, summary=summary, columns=self.columns
        )

    def _row(self, table: str, number: int, row: Row) -> Row:
        return {
            column: cell
            if (table, number, column) in self.text_cells
            else _INFINITE.get(cell, cell)
            for column, cell in row.items()
        }


class _Provenance(_Saved):
    """The shape on which a report relies. The provenance itself is kept as it was saved."""

    spec: dict[str, Any] = {}
    parameters: dict[str, Any] = {}
    data: list[dict[str, Any]] = []
    plugins: list[dict[str, Any]] = []


class _Result(_Saved):
    title: str | None = None
    currency: str | None = None
    analyses: dict[str, _Analysis]
    provenance: _Provenance


def read(path: Path) -> Content:
    file = path / RESULT if path.is_dir() else path

    def refusal(problem: str, line: int | None = None) -> SpecError:
        return SpecError(Fault(Origin(str(file), line), problem))

    wanted = f"give the folder that --out wrote, or its {RESULT}"
    again = "restore it from a copy, or run its spec again"
    try:
        data = json.loads(file.read_bytes(), parse_constant=_not_strict)
    except OSError as error:
        raise refusal(f"cannot be read: {error.strerror}; {wanted}") from None
    except (ValueError, RecursionError) as error:
        problem = f"is damaged, or is not a saved result ({getattr(error, 'msg', error)})"
        raise refusal(f"{problem}; {wanted}", getattr(error, "lineno", None)) from None
    version = data.get("cedent") if isinstance(data, dict) else None
    if type(version) is not int or version < 1:
        raise refusal(f"is not a saved result: it has no format version; {wanted}")
    if version > FORMAT_VERSION:
        problem = f"has format version {version}, and this release reads up to {FORMAT_VERSION}"
        raise refusal(f"{problem}; upgrade cedent")
    try:
        saved = _Result.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise refusal(f"is damaged at {place} ({first['msg']}); {again}") from None
    analyses = {name: found.restored(file.parent) for name, found in saved.analyses.items()}
    return Content(analyses, data["provenance"], saved.title, saved.currency)


def _not_strict(word: str) -> None:
    raise ValueError(f"it holds {word}")
