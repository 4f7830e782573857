"""The command `test`."""

from pathlib import Path
from typing import Annotated

import typer

from cedent._base.document import parse_value
from cedent._base.files import confined
from cedent._base.scope import Scope
from cedent._cli.encoding import print_file
from cedent._cli.messages import printable
from cedent._cli.running import Confine
from cedent._run.blame import blaming
from cedent._spec.registry import installed
from cedent.errors import Origin


def test(
    rulebook: Annotated[
        str | None, typer.Argument(help="A rulebook's file, or the name of a shipped one.")
    ] = None,
    show: Annotated[
        bool, typer.Option("--show", help="Print a shipped rulebook, or a table of one, instead.")
    ] = False,
    confine: Confine = False,
) -> None:
    """Run a rulebook's worked examples, or list the shipped rulebooks."""
    from cedent.rulebooks._examples import run_examples
    from cedent.rulebooks._files import shipped, shipped_tables
    from cedent.rulebooks._format import Link

    if show:
        if rulebook not in (paths := shipped() | shipped_tables()):
            raise typer.BadParameter(f"name one of {', '.join(paths)}", param_hint="--show")
        print_file(paths[rulebook].read_text(encoding="utf-8"))
        return
    if rulebook is None:
        for name, path in shipped().items():
            title = parse_value(path.read_text(encoding="utf-8"), name)["title"]
            print(f"{name:{max(map(len, shipped()))}}  {title}")
        return
    is_file = not rulebook.isidentifier() or Path(rulebook).is_file()
    link, registry = Link(file=rulebook) if is_file else Link(name=rulebook), installed()
    with blaming(registry), confined(Path(rulebook).parent if confine else None):
        verdicts = run_examples(link, Origin("cedent test"), Scope(registry))
    for verdict in verdicts:
        word = "ERROR" if not verdict.is_computed else "FAILED" if verdict.misses else "ok"
        print(printable(f"{word:6}  {verdict.as_of:10}  {verdict.title}"))
        for miss in verdict.misses:
            print(printable(f"        {miss}"))
    failed = sum(bool(verdict.misses) for verdict in verdicts)
    print(f"{len(verdicts) - failed} passed, {failed} failed")
    if failed:
        raise typer.Exit(1 if all(verdict.is_computed for verdict in verdicts) else 2)
