"""A result in the terminal: its answers, and then its tables."""

import shutil
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import replace

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from cedent._cli.encoding import as_printed
from cedent._cli.messages import complain, printable
from cedent._data.content import AnalysisContent
from cedent._output.answers import SHORT, counted, is_doubted, status, tables_of
from cedent._output.layout import Column, columns_of, headline, panels, tail, title_of
from cedent.errors import suggest
from cedent.result import Result

MOST_ROWS = 120
_LONGEST_LINE = 120
_FEW = 3


def print_report(result: Result, wanted: Collection[str], short: int | None = None) -> None:
    """The answers, and then the `wanted` tables in full or, if there are none, the short ones."""
    screen = _Screen()
    screen.heading(result)
    screen.say(status(result))
    screen.say("")
    # The sentences of many analyses fill a screen, so their key figures wait for the tables.
    are_few = len(result) <= _FEW
    for name, found in result.items():
        screen.answer(name, found)
        if are_few:
            screen.figures(found)
    known, long = {"all"}, []
    for analysis, found in result.items():
        if not are_few and not wanted:
            screen.figures(found, f"{analysis}: Key figures")
        for name, rows, headings in tables_of(found):
            known |= (names := {"all", name, f"{analysis}.{name}"})
            if names.intersection(wanted) or (not wanted and len(rows) <= (short or SHORT)):
                title = f"{analysis}: {title_of(name, headings)}"
                screen.table(title, columns_of(name, rows, headings))
            elif not wanted:
                long.append(f"{analysis}.{name} ({len(rows):,} rows)")
    if long:
        screen.say("")
        screen.say(f"Long tables, which --table NAME or --table all shows: {', '.join(long)}.")
    for name in (name for name in wanted if name not in known):
        complain(f"note: there is no table {name}; {suggest(name, known)}")


def print_tables(result: Result) -> None:
    """Every table under its own names, with no amount shortened, for a script to read."""
    screen = _Screen()
    screen.heading(result)
    for analysis, found in result.items():
        for name, rows in found.rows.items():
            screen.table(f"{analysis}: {name}", columns_of(name, rows[:MOST_ROWS]))
            if (rest := len(rows) - MOST_ROWS) > 0:
                screen.console.print(f"and {rest:,} more rows: --out or --format json gives all")


class _Screen:
    def __init__(self) -> None:
        # What cannot be made to fit runs past the edge: squeezing would cut digits off figures.
        self.console = Console(width=10_000, highlight=False)
        self.width = shutil.get_terminal_size((120, 0)).columns

    def heading(self, result: Result) -> None:
        words = [result.title, result.currency and f"amounts in {result.currency}"]
        if any(words):
            self.console.print(Text(printable(", ".join(filter(None, words))), style="bold"))

    def say(self, text: str, lead: int = 0) -> None:
        """Wrapped, with its first `lead` characters in bold, and no figure cut from its error."""
        joined = as_printed(printable(text).replace(" ± ", "\0±\0"))
        width = max(min(self.width, _LONGEST_LINE), 20)
        lines = textwrap.fill(
            joined, width, break_long_words=False, break_on_hyphens=False, subsequent_indent="  "
        )
        shown = Text(lines.replace("\0", " "))
        shown.stylize("bold", 0, len(as_printed(text[:lead])))
        self.console.print(shown)

    def answer(self, name: str, found: AnalysisContent) -> None:
        warned = f" ({counted(len(found.warnings), 'warning')})" if found.warnings else ""
        if found.summary:
            self.say(f"{name}{warned}: {found.summary.text}", len(name))
            return
        self.say(name + warned, len(name))
        # A short table follows in full, so only a long one needs its first rows here.
        if (top := headline(found.rows, found.columns)) and len(found.rows[top[0]]) > SHORT:
            self.table(f"{name}: {title_of(top[0], found.columns)}, in brief", top[1])

    def figures(self, found: AnalysisContent, title: str = "") -> None:
        """As many to a line as fit."""
        lines: list[str] = []
        for figure in found.summary.figures if found.summary else ():
            text = as_printed(f"{figure.label}: {figure}{' (in doubt)' * is_doubted(figure)}")
            if lines and cell_len(f"{lines[-1]} | {text}") <= min(self.width, _LONGEST_LINE):
                lines[-1] += f" | {text}"
            else:
                lines.append(f"  {text}")
        if title and lines:
            self.console.print(Text(printable(f"\n{title}"), style="bold"))
        for line in lines:
            self.console.print(Text(printable(line)))

    def table(self, title: str, columns: Sequence[Column]) -> None:
        # A console that lacks some letters spells them out, so they are measured as it will.
        columns = [
            replace(
                each,
                header=as_printed(each.header),
                figures=[*map(as_printed, each.figures)],
                errors=[*map(as_printed, each.errors)],
                sign=as_printed(each.sign),
            )
            for each in columns
        ]
        for number, part in enumerate(panels(columns, self.width)):
            heading = printable(f"\n{title}{', continued' if number else ''}")
            self.console.print(Text(heading, style="bold"), _table(part), sep="\n")


def _table(columns: list[Column]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in columns:
        table.add_column(
            Text(printable(column.header)),
            justify="right" if column.numeric else "left",
            width=column.width,
            overflow="fold",
        )
    cells = [*map(_cells, columns)]
    pairs = ((x, column.width) for column, own in zip(columns, cells, strict=True) for x in own)
    if all(cell_len(cell) <= width and cell.isprintable() for cell, width in pairs):
        # Nothing wraps, so the lines stay level, and Rich lays out one row much faster than many.
        cells = [["\n".join(own)] for own in cells]
    for row in zip(*cells, strict=True):
        table.add_row(*(Text(cell, justify="left") for cell in row))
    return table


def _cells(column: Column) -> list[str]:
    """Padded here, not by Rich, so that decimal points line up, with or without an error."""
    room = max(map(len, column.errors))
    cells = (
        printable(figure)
        + " " * (column.longest_tail - len(tail(figure)) if column.numeric else 0)
        + (column.sign + error if error else "").ljust(room and room + len(column.sign))
        for figure, error in zip(column.figures, column.errors, strict=True)
    )
    return [cell.rjust(column.width) if column.numeric else cell for cell in cells]
