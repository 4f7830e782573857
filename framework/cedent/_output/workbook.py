"""A result as an Excel workbook: numbers in full, rounded only by their formats."""

import datetime
import io
import math
import re
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

import xlsxwriter
from rich.cells import cell_len

from cedent._data.content import Content
from cedent._data.findings import Row
from cedent._data.rounding import brief
from cedent._data.summary import Headings, KeyFigure, as_estimate
from cedent._output.answers import is_doubted, status, tables_of, today
from cedent._output.figures import Style, is_number, styles_of
from cedent._output.layout import error_columns
from cedent._output.record import assumptions, facts

# Excel's limits. A sheet's first row is its header.
MOST_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
_LARGEST_EXACT = 10**15
_WIDEST = 90

Cell = tuple[Any, str]
"""A value and its number format."""


def workbook(result: Content) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime.combine(today(), datetime.time())})
        sheets = _Sheets(book)
        sheets.summarise(sheets.add("Summary"), result)
        front = sheets.add("Contents")
        contents: list[Sequence[Any]] = []
        messages = [
            (name, kind, message)
            for name, found in result.analyses.items()
            for kind, said in (("warning", found.warnings), ("note", found.notes))
            for message in said
        ]
        sheets.fill(
            sheets.add("Warnings and notes"), ["analysis", "kind", "text"], _plain(messages)
        )
        for analysis, found in result.analyses.items():
            for table, rows, headings in tables_of(found):
                for start in range(0, len(rows), MOST_ROWS):
                    part, sheet = rows[start : start + MOST_ROWS], sheets.add(analysis, table)
                    sheets.fill(sheet, list(rows[0]), _formatted(table, part, headings))
                    contents.append((sheet.name, analysis, table, len(part), len(found.warnings)))
        sheets.fill(front, ["sheet", "analysis", "table", "rows", "warnings"], _plain(contents))
        lines = [
            (name, line)
            for name in result.analyses
            for line in assumptions(result.provenance, name).splitlines()
        ]
        sheets.fill(sheets.add("Assumptions"), ["analysis", "spec"], _plain(lines))
        about = [("title", result.title), ("currency", result.currency), *facts(result.provenance)]
        sheets.fill(sheets.add("Provenance"), ["subject", "record"], _plain(about))
    return content.getvalue()


def _plain(rows: Iterable[Sequence[Any]]) -> list[list[Cell]]:
    return [[(value, "General") for value in row] for row in rows]


def _formatted(table: str, rows: Sequence[Row], headings: Headings) -> Iterable[list[Cell]]:
    """A figure and its error take the page's format of the figure, but amounts stay in units."""
    errors = error_columns(rows)
    owners = {name: name for name in rows[0]} | {error: name for name, error in errors.items()}
    styles = {
        name: styles_of(table, name, rows, headings, scaled=False) for name in set(owners.values())
    }
    for at, row in enumerate(rows):
        formats = {
            name: _number_format(own[at].written(row[name], row.get(errors.get(name, "")))[0])
            for name, own in styles.items()
            if is_number(row[name])
        }
        yield [(row[name], formats.get(owner, "General")) for name, owner in owners.items()]


def _key_cells(figure: KeyFigure) -> list[Cell]:
    if isinstance(figure.value, str):
        return _plain([(figure.label, figure.value)])[0]
    number = as_estimate(figure.value)
    look = _number_format(brief(number, "number" if figure.unit == "amount" else figure.unit)[0])
    doubt = "in doubt" if is_doubted(figure) else None
    return [(figure.label, ""), (number.value, look), (number.error or None, look), (doubt, "")]


def _number_format(written: str) -> str:
    parts = re.fullmatch(r"-?([\d,]+)(\.\d+)?(e.\d+)?(%?)", written)
    if not parts:
        return "General"
    whole, decimals, exponent, percent = parts.groups("")
    digits = ("#,##0" if "," in whole else "0") + re.sub(r"\d", "0", decimals)
    return digits + ("E+00" if exponent else percent)


class _Sheets:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.taken = {"history"}  # Excel keeps that name for itself
        self.header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EDF2"})
        self.wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        self.formats: dict[str, Any] = {}

    def add(self, *words: str) -> Any:
        """A sheet under a name that Excel accepts. The last word gives way last."""
        unsafe = r"[\[\]:*?/\\'\x00-\x1f\ud800-\udfff\ufffe-\U0010ffff]"
        *first, last = (re.sub(unsafe, "_", word) for word in words)
        room = max(_LONGEST_NAME - len(last) - 1, 12)
        stem = " ".join([*(word[:room] for word in first), last])
        endings = (f" ({number})" if number > 1 else "" for number in count(1))
        names = (stem[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
        name = next(name for name in names if name.casefold() not in self.taken)
        self.taken.add(name.casefold())
        return self.book.add_worksheet(name)

    def summarise(self, sheet: Any, result: Content) -> None:
        """Each analysis's answer, its key figures as numbers, and its warnings."""
        lines = count()
        title = self.book.add_format({"bold": True, "font_size": 14})

        def paragraph(text: str) -> None:
            sheet.merge_range(row := next(lines), 0, row, 3, "", self.wrapped)
            length = self._text(sheet, row, 0, text, self.wrapped)
            sheet.set_row(row, min(15 * (length // 100 + 1), 409))  # Excel fits no merged cell.

        self._text(sheet, next(lines), 0, result.title or "cedent report", title)
        amounts = f" Amounts are in {result.currency}." if result.currency else ""
        paragraph(f"{status(result)}{amounts} Written on {today()}.")
        for name, found in result.analyses.items():
            next(lines)
            row, figures = next(lines), found.summary.figures if found.summary else ()
            for at, text in enumerate([name, *(("value", "error") if figures else ("", "")), ""]):
                self._text(sheet, row, at, text, self.header)
            paragraph(found.summary.text if found.summary else "Contents lists its tables.")
            for figure, row in zip(figures, lines, strict=False):
                for at, cell in enumerate(_key_cells(figure)):
                    self._write(sheet, row, at, *cell)
            for warning in found.warnings:
                paragraph(f"Warning: {warning}")
        for at, width in enumerate((52, 24, 18, 12)):
            sheet.set_column(at, at, width)
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)

    def fill(self, sheet: Any, header: list[str], rows: Iterable[list[Cell]]) -> None:
        widths = [self._text(sheet, 0, at, name, self.header) + 2 for at, name in enumerate(header)]
        number = 0
        for number, row in enumerate(rows, 1):
            for at, cell in enumerate(row):
                widths[at] = max(widths[at], self._write(sheet, number, at, *cell))
        for at, width in enumerate(widths):
            sheet.set_column(at, at, min(width, _WIDEST) + 2)
        sheet.freeze_panes(1, 0)
        if header:
            sheet.autofilter(0, 0, number, len(header) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _write(self, sheet: Any, row: int, column: int, value: Any, number_format: str) -> int:
        """Returns the width that the cell needs."""
        if value is None:
            return 0
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
            return 6
        if isinstance(value, float) and math.isinf(value):
            value = Style().written(value)[0]
        if isinstance(value, str) or (isinstance(value, int) and abs(value) >= _LARGEST_EXACT):
            wrap = self.wrapped if len(str(value)) > _WIDEST else None
            return self._text(sheet, row, column, str(value), wrap)
        if number_format not in self.formats:
            self.formats[number_format] = self.book.add_format({"num_format": number_format})
        sheet.write_number(row, column, value, self.formats[number_format])
        return min(len(f"{value:,.0f}"), 20) + len(number_format.partition(".")[2]) + 3

    def _text(self, sheet: Any, row: int, column: int, text: str, look: Any) -> int:
        text = text.encode(errors="replace").decode()
        if len(text) > _LONGEST_TEXT:
            text = text[: _LONGEST_TEXT - 1] + "…"
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would pass this on as markup. In pieces, it is escaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:])
        else:
            sheet.write_string(row, column, text, look)
        return cell_len(text)
