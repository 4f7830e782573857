"""The command `diff`."""

import math
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

import cedent
from cedent._cli.printing import Format, Out, Shape, Tables, check_tables, print_on_leaving

_MOST_PRINTED = 100
"""A reviewer wants to see the moves, so tables print up to more rows than those of a run."""


def diff(
    old: Annotated[Path, typer.Argument(help="The earlier result: its folder, or its JSON.")],
    new: Annotated[Path, typer.Argument(help="The later one.")],
    errors: Annotated[
        float, typer.Option(min=0, help="A figure has moved beyond so many errors of its change.")
    ] = 3,
    shape: Shape = Format.report,
    out: Out = None,
    tables: Tables = None,
) -> None:
    """Set two saved results side by side: what changed, and which figures moved."""
    check_tables(shape, tables)
    if math.isnan(errors):
        raise typer.BadParameter("give a number, such as 3", param_hint="--errors")
    changes = cedent.diff(old, new, errors=errors)
    with ExitStack() as afterwards:
        print_on_leaving(afterwards, changes, shape, tables, _MOST_PRINTED)
        if out is not None:
            changes.save(out)
