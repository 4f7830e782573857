"""The conformance kit: `check(plugin)` holds a plugin to the contract of its kind.

It needs no test runner. Give it an instance, or a class whose docstring ends with an `Example:`.
"""

from cedent._base.located import LocatedDict, locate
from cedent._base.scope import Scope, Section
from cedent._spec.examples import example_of
from cedent._spec.load import SECTIONS
from cedent._spec.registry import installed
from cedent.errors import Origin, refuse
from cedent.kinds.bootstrap import Bootstrap
from cedent.kinds.capital_model import CapitalModel
from cedent.kinds.commission import Commission
from cedent.kinds.copula import Copula
from cedent.kinds.distribution import Distribution
from cedent.kinds.estimator import Estimator
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.risk import Risk
from cedent.kinds.risk_measure import RiskMeasure
from cedent.kinds.treaty import Treaty
from cedent.model import Plugin
from cedent.testing import (
    _bootstraps,
    _capital_models,
    _commissions,
    _copulas,
    _distributions,
    _estimators,
    _measures,
    _portfolios,
    _risks,
    _treaties,
)
from cedent.testing._checks import Check, ConformanceError, run_checks, survives_pickling

__all__ = ["ConformanceError", "check"]

_CHECKS: dict[type[Plugin], tuple[Check, ...]] = {
    Distribution: _distributions.CHECKS,
    Treaty: _treaties.CHECKS,
    RiskMeasure: _measures.CHECKS,
    CapitalModel: _capital_models.CHECKS,
    Estimator: _estimators.CHECKS,
    Portfolio: _portfolios.CHECKS,
    Copula: _copulas.CHECKS,
    Commission: _commissions.CHECKS,
    Bootstrap: _bootstraps.CHECKS,
    Risk: _risks.CHECKS,
}


def check(plugin: Plugin | type[Plugin]) -> None:
    """Raise a `ConformanceError` that lists all that the plugin breaks. A class gives its example.

    It takes every kind but analyses, methods and formula functions. Its random numbers are fixed,
    so the verdict never changes from run to run.
    """
    family = plugin if isinstance(plugin, type) else type(plugin)
    checks = next((_CHECKS[base] for base in family.__mro__ if base in _CHECKS), None)
    if checks is None:
        kinds = ", ".join(base.kind for base in _CHECKS)
        raise TypeError(f"the kit has no checks for {family.__name__}; it takes a {kinds}")
    run_checks(
        _example(plugin) if isinstance(plugin, type) else plugin, (*checks, survives_pickling)
    )


def _example(family: type[Plugin]) -> Plugin:
    if (example := example_of(family)) is None:
        remedy = "end it with `Example:` and indented YAML, or give check an instance"
        raise ConformanceError(f"the docstring of {family.__name__} has no example; {remedy}")
    scope = Scope(installed())
    for section, (noun, annotation) in SECTIONS.items():
        scope.sections[section] = Section(noun, annotation, LocatedDict())
    items = locate({"example": example}, Origin(family.__name__))
    scope.sections["examples"] = Section("example", family, items)
    resolved = scope.resolve("examples", "example", {})
    refuse(resolved.faults)
    return resolved.value
