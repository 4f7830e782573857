"""Insurance risk, reinsurance and capital from one reviewable YAML file."""

from cedent._base import importing as _importing

with _importing.collector_paused():
    from cedent._diff import diff
    from cedent._run.run import check, run
    from cedent.errors import PluginError, SpecError
    from cedent.result import Result, load

__all__ = ["PluginError", "Result", "SpecError", "check", "diff", "load", "run"]

_importing.import_on_demand(__name__, "cedent.kinds")
