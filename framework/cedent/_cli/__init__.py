"""The `cedent` command. Each command imports what it needs, so that the others start fast."""

import gc
import os
import sys
from collections.abc import Iterable
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from cedent._base.importing import collector_paused, defer
from cedent._cli.encoding import tolerate_any_encoding
from cedent._cli.messages import complain
from cedent.errors import PluginError, SpecError

if TYPE_CHECKING:
    import typer

_COMMANDS = {
    "run": "running:run",
    "check": "running:check",
    "diff": "diff:diff",
    "test": "testing:test",
    "examples": "catalogue:examples",
    "plugins": "catalogue:plugins",
    "schema": "catalogue:schema",
    "new-plugin": "new_plugin:new_plugin",
}


def application(commands: Iterable[str] = _COMMANDS) -> "typer.Typer":
    import typer

    app = typer.Typer(
        help="Insurance risk, reinsurance and capital from one reviewable YAML file.",
        callback=lambda: None,  # Without one, typer would take a lone command for the program.
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    for name in commands:
        app.command(name)(resolve_name(f"{__name__}.{_COMMANDS[name]}"))
    return app


def main() -> None:
    """Status 2 is bad input, 1 any other failure, and 130 an interruption."""
    tolerate_any_encoding()
    # Pydantic would search every installed package for its own plugins, which only observe.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    defer("numpy.f2py", "numpy.testing")  # SciPy asks NumPy for all its parts, and uses neither.
    with collector_paused():
        app = application([name for name in sys.argv[1:2] if name in _COMMANDS] or _COMMANDS)
    gc.freeze()  # What is imported stays to the end, so no later search need look at it.
    try:
        app()
    except SpecError as error:
        complain(str(error))
        sys.exit(2)
    except (PluginError, OSError, MemoryError) as error:
        complain(f"error: {str(error) or 'out of memory'}")
        sys.exit(1)
    finally:
        gc.freeze()  # The process is ending, so a last search for cycles would free nothing of use.
