"""Tables laid out for a terminal or a sheet of paper."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from rich.cells import cell_len

from cedent._data.findings import Row
from cedent._data.rounding import with_power
from cedent._data.summary import Headings, heading_of, label_of
from cedent._output.figures import error_column, is_number, styles_of

_WRAPS = (60, 40, 32, 24)
"""Widths at which long text may wrap. It takes the widest that costs no further part."""
_SHORT_HEADER = 10
_GAP = 3
_HEADLINE_ROWS = 12
_MOST_SPREAD = 6


@dataclass(frozen=True)
class Column:
    header: str
    figures: list[str]
    errors: list[str]
    numeric: bool
    wrap: int = _WRAPS[0]
    sign: str = " ± "
    """What stands between a figure and its error."""

    @cached_property
    def longest_tail(self) -> int:
        return max(map(len, map(tail, self.figures))) if self.numeric else 0

    @cached_property
    def width(self) -> int:
        """In characters, with the header and any long text wrapped."""
        figures, errors = (max(map(cell_len, texts)) for texts in (self.figures, self.errors))
        if self.numeric:  # Decimal points line up.
            figures = max(cell_len(f) - len(tail(f)) for f in self.figures) + self.longest_tail
        cells = min(figures, self.wrap) + (errors and errors + len(self.sign))
        words = (min(cell_len(word), self.wrap) for word in self.header.split())
        return max(cells, min(cell_len(self.header), _SHORT_HEADER), *words)

    def taking(self, rows: Sequence[int]) -> "Column":
        figures, errors = ([texts[row] for row in rows] for texts in (self.figures, self.errors))
        return replace(self, figures=figures, errors=errors)


def tail(figure: str) -> str:
    """What follows a figure's whole part, such as ".25m"."""
    parts = re.fullmatch(r"[-<]?[\d,]+((\.\d+)?(e.\d+|×10\S+)?(%|m|bn|tn)?)", figure)
    return parts[1] if parts else ""


def title_of(table: str, headings: Headings) -> str:
    return heading.label if (heading := headings.get(f"{table}.*")) else label_of(table)


def columns_of(table: str, rows: Sequence[Row], headings: Headings | None = None) -> list[Column]:
    """Errors join their figures, and columns that are blank throughout are left out.

    Without `headings`, each column stands under its own name.
    """
    declared = {name: heading_of(headings or {}, table, name) for name in (rows[0] if rows else ())}
    errors = error_columns(rows)
    naming = {heading.by for heading in declared.values() if heading}
    columns = []
    for name, heading in declared.items():
        cells = [row[name] for row in rows]
        if name in errors.values() or all(cell is None for cell in cells):
            continue
        if headings and name in naming:
            cells = [own.label if (own := heading_of(headings, table, c)) else c for c in cells]
        styles = styles_of(table, name, rows, headings or {})
        pairs = [
            style.written(cell, row.get(errors.get(name, "")))
            for style, cell, row in zip(styles, cells, rows, strict=True)
        ]
        figures, margins = map(list, zip(*pairs, strict=True))
        numeric = any(map(is_number, cells))
        if headings is not None and numeric:
            figures, margins = (list(map(with_power, texts)) for texts in (figures, margins))
        if name == "programme":  # the gross row, which would otherwise have no label
            figures = [figure or "(none)" for figure in figures]
        header = name.replace("_", " ") if headings is None else label_of(name)
        columns.append(Column(heading.label if heading else header, figures, margins, numeric))
    return columns


def error_columns(rows: Sequence[Row]) -> dict[str, str]:
    """The column that holds the error, for each column that has one."""
    names = rows[0] if rows else {}
    return {
        name: error
        for name in names
        if (error := error_column(name)) in names
        and all(row[error] is None or (is_number(row[error]) and row[error] >= 0) for row in rows)
    }


def panels(columns: Sequence[Column], width: int) -> list[list[Column]]:
    """A table cut into parts that fit, each led by the columns that tell its rows apart."""
    if not columns:
        return []
    cuts = (_cut([replace(column, wrap=wrap) for column in columns], width) for wrap in _WRAPS)
    return min(cuts, key=lambda parts: (max(width, *map(_width, parts)), len(parts)))


def _cut(columns: list[Column], width: int) -> list[list[Column]]:
    if _width(columns) <= width:
        return [columns]
    keys = _keys(columns, width * 3 // 5)
    rest, count = columns[len(keys) :], len(columns[0].figures)
    if count > max(len(set(_labels(keys))), 1):  # the labels that fit leave rows in doubt
        keys = [Column("row", [str(row + 1) for row in range(count)], [""] * count, True), *keys]
    parts = _packed(keys, rest, width)
    # The narrowest cut into as many parts leaves no column stranded by itself.
    while width > 10 and len(narrower := _packed(keys, rest, width := width - 5)) == len(parts):
        parts = narrower
    return parts


def _packed(keys: list[Column], rest: Sequence[Column], width: int) -> list[list[Column]]:
    parts = [list(keys)]
    for column in rest:
        if len(parts[-1]) > len(keys) and _width([*parts[-1], column]) > width:
            parts.append(list(keys))
        parts[-1].append(column)
    return parts


def _keys(columns: Sequence[Column], width: int) -> list[Column]:
    keys: list[Column] = []
    for column in columns[:-1]:
        distinct = len(set(_labels(keys))) == len(column.figures)
        if any(column.errors) or (column.numeric and (distinct or len(column.figures) == 1)):
            break
        if keys and _width([*keys, column]) > width:
            break
        if distinct and len(keys) > 1:
            break
        keys.append(column)
    return keys


def _labels(columns: Sequence[Column]) -> list[tuple[str, ...]]:
    return list(zip(*(column.figures for column in columns), strict=True))


def _width(columns: Sequence[Column]) -> int:
    return sum(column.width + _GAP for column in columns) - _GAP


def headline(
    tables: Mapping[str, Sequence[Row]], headings: Headings
) -> tuple[str, list[Column], bool] | None:
    """The top of the first table with errors, or else of the first; and whether it has more.

    It stands in for an answer that is not stated, since the exact tables before it are inputs.
    """
    filled = [name for name, rows in tables.items() if rows]
    if not filled:
        return None
    name = next((name for name in filled if error_columns(tables[name][:1])), filled[0])
    rows = tables[name][: 100 * _HEADLINE_ROWS]
    if not (columns := _spread(columns_of(name, rows, headings))):
        return None
    count = len(columns[0].figures)
    top = [column.taking(range(min(count, _HEADLINE_ROWS))) for column in columns]
    return name, [column for column in top if any(column.figures)], count > _HEADLINE_ROWS


def _spread(columns: list[Column]) -> list[Column]:
    """A full grid of values, with its last label across the top instead of down the side."""
    at = next((at for at, column in enumerate(columns) if column.header == "Value"), 0)
    if at < 2 or any(any(column.errors) for column in columns[:at]):
        return columns
    *keys, across, values = columns[: at + 1]
    labels, headers = _labels(keys), list(dict.fromkeys(across.figures))
    places = {pair: row for row, pair in enumerate(zip(labels, across.figures, strict=True))}
    down = list(dict.fromkeys(labels))
    full = len(places) == len(labels) == len(down) * len(headers)
    if not full or not 1 < len(headers) <= _MOST_SPREAD:
        return columns
    prefix = f"{across.header} " if across.numeric else ""
    return [key.taking([places[label, headers[0]] for label in down]) for key in keys] + [
        replace(values.taking([places[label, header] for label in down]), header=prefix + header)
        for header in headers
    ]
