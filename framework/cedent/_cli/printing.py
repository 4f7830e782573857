"""A result printed in the form that was asked for, and its remarks on standard error."""

from collections.abc import Collection
from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cedent._cli.messages import complain
from cedent.result import Result


class Format(StrEnum):
    report = "report"
    table = "table"
    json = "json"


Shape = Annotated[
    Format,
    typer.Option("--format", help="The answers and short tables, plain tables only, or JSON."),
]
Tables = Annotated[
    list[str] | None,
    typer.Option("--table", metavar="NAME", help="Print this table in full, or all."),
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", file_okay=False, help="Also write a report and all results here."),
]


def check_tables(shape: Format, tables: list[str] | None) -> None:
    if tables and shape is not Format.report:
        raise typer.BadParameter(f"--format {shape} prints every table", param_hint="--table")


def print_on_leaving(
    stack: ExitStack,
    result: Result,
    shape: Format,
    tables: list[str] | None,
    short: int | None = None,
) -> None:
    """A full disk must not cost the printed figures, nor a closed pipe the report or warnings."""
    stack.callback(_print_remarks, result)
    stack.callback(_print_figures, result, shape, tables or [], short)


def _print_figures(
    result: Result, shape: Format, wanted: Collection[str], short: int | None
) -> None:
    if shape is Format.json:
        print(result.to_json())
        return
    from cedent._cli.tables import print_report, print_tables

    if shape is Format.table:
        print_tables(result)
    else:
        print_report(result, wanted, short)


def _print_remarks(result: Result) -> None:
    for name, found in result.items():
        for kind, messages in (("note", found.notes), ("warning", found.warnings)):
            for message in messages:
                complain(f"{kind}: {name}: {message}")
