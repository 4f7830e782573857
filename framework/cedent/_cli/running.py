"""The commands `run` and `check`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any

import typer

import cedent
from cedent._base.document import parse_value
from cedent._base.workers import MOST_THREADS, cores
from cedent._cli.messages import complain, progress_bar
from cedent._cli.printing import Format, Out, Shape, Tables, check_tables, print_on_leaving
from cedent._run.run import WARNING, loaded

SpecPath = Annotated[Path, typer.Argument(metavar="SPEC", help="A YAML spec.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter.")
]
Confine = Annotated[
    bool, typer.Option("--confine", help="Read no file outside the folder of the one named here.")
]


def run(
    spec: SpecPath,
    shape: Shape = Format.report,
    out: Out = None,
    settings: Settings = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="ANALYSIS", help="Run just this analysis.")
    ] = None,
    threads: Annotated[
        int | None, typer.Option(min=1, max=MOST_THREADS, help="By default, one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="A Dask scheduler, or local for a cluster here."),
    ] = None,
    keep_years: Annotated[
        bool, typer.Option("--keep-years", help="With --out, write the simulated years too.")
    ] = False,
    confine: Confine = False,
    tables: Tables = None,
) -> None:
    """Run a spec."""
    from cedent._run.answer import answer

    check_tables(shape, tables)
    if keep_years and out is None:
        complain("note: the years are written only with --out DIR")
    with ExitStack() as afterwards:
        if out is not None:
            from cedent._output.studio import Studio

            studio = afterwards.enter_context(Studio(cores(threads)))
        with loaded(spec, _parameters(settings), (), confine) as valid, progress_bar() as progress:
            if out is not None:
                from cedent._output.folder import check_writable, write_folder

                check_writable(out, valid.scope.files.paths)
            result = answer(valid, spec, threads, scheduler, only, progress, keep_years)
        print_on_leaving(afterwards, result, shape, tables)
        if out is not None:
            write_folder(result, out, valid.scope.files.paths, studio)


def check(spec: SpecPath, settings: Settings = None, confine: Confine = False) -> None:
    """Validate a spec and its data, and run nothing."""
    for remark in cedent.check(spec, _parameters(settings), confine=confine):
        complain(remark if remark.startswith(WARNING) else f"note: {remark}")
    print(f"{spec}: no faults")


def _parameters(settings: list[str] | None) -> dict[str, Any]:
    parameters = {}
    for setting in settings or ():
        name, _, value = (part.strip() for part in setting.partition("="))
        if not name or not value or name in parameters:
            problem = f"give each parameter once, as NAME=VALUE; got {setting}"
            raise typer.BadParameter(problem, param_hint="--set")
        parameters[name] = parse_value(value, f"--set {name}")
    return parameters
