"""The commands that show what is installed: `examples`, `plugins` and `schema`."""

import json
import shutil
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from cedent._base.document import parse_value
from cedent._cli.messages import complain
from cedent._spec.reference import describe, manual, summary
from cedent._spec.registry import installed
from cedent._spec.schema import json_schema
from cedent.errors import suggest


def examples(
    name: Annotated[str | None, typer.Argument(help="The example to copy.")] = None,
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Where to; by default ./NAME.")
    ] = None,
) -> None:
    """List the shipped examples, or copy one with its data."""
    root = Path(str(files("cedent_specs") / "examples"))
    specs = {
        spec.stem: spec for spec in sorted(root.glob("*/*.yaml")) if spec.stem == spec.parent.name
    }
    if name is None:
        for example, spec in specs.items():
            title = parse_value(spec.read_text(encoding="utf-8"), str(spec))["title"]
            print(f"{example:{max(map(len, specs))}}  {title}")
        return
    if name not in specs:
        raise typer.BadParameter(f"there is no example {name}; {suggest(name, specs)}")
    folder = folder or Path(name)
    copies = {source: folder / source.name for source in specs[name].parent.iterdir()}
    for source, copy in copies.items():
        if copy.exists() and copy.read_bytes() != source.read_bytes():
            raise typer.BadParameter(f"{copy} exists and differs; choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for source, copy in copies.items():
        shutil.copyfile(source, copy)
    print(f"cedent run {copies[specs[name]]}")


def plugins(
    name: Annotated[str | None, typer.Argument(help="The plugin to show.")] = None,
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Print the reference of them all, as one page.")
    ] = False,
) -> None:
    """List the plugins, or show one's fields and an example."""
    registry = installed()
    for failure in registry.failures:
        complain(f"warning: {failure}")
    if markdown:
        if name is not None:
            raise typer.BadParameter("--markdown shows every plugin; leave out the name")
        print(manual(registry.packages))
        return
    if name is not None:
        chosen = [plugin for plugin in registry.packages if plugin.type_name == name]
        if not chosen:
            names = {plugin.type_name for plugin in registry.packages}
            raise typer.BadParameter(f"there is no plugin {name}; {suggest(name, names)}")
        print("\n\n".join(describe(plugin, registry.packages[plugin]) for plugin in chosen))
        return
    width = max((len(plugin.type_name) for plugin in registry.packages), default=0)
    for kind in sorted({plugin.kind for plugin in registry.packages}):
        print(kind)
        for plugin in (plugin for plugin in registry.packages if plugin.kind == kind):
            print(f"  {plugin.type_name:{width}}  {summary(plugin)}")


def schema() -> None:
    """Print JSON Schema for editors: of specs, with the installed plugins, and of rulebooks."""
    from cedent.rulebooks._schema import with_rulebooks

    print(json.dumps(with_rulebooks(json_schema(installed())), indent=1))
