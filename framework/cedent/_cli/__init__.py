"""The `cedent` command. Each command imports what it needs, so that the others start fast."""

import sys

import typer

from cedent._cli import catalogue, new_plugin, running, testing
from cedent._cli.encoding import tolerate_any_encoding
from cedent._cli.messages import complain
from cedent.errors import PluginError, SpecError

app = typer.Typer(
    help="Insurance risk, reinsurance and capital from one reviewable YAML file.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    running.run,
    running.check,
    testing.test,
    catalogue.examples,
    catalogue.plugins,
    catalogue.schema,
    new_plugin.new_plugin,
):
    app.command()(command)


def main() -> None:
    """Status 2 is bad input, 1 any other failure, and 130 an interruption."""
    tolerate_any_encoding()
    try:
        app()
    except SpecError as error:
        complain(str(error))
        sys.exit(2)
    except (PluginError, OSError, MemoryError) as error:
        complain(f"error: {str(error) or 'out of memory'}")
        sys.exit(1)
