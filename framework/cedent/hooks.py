"""One pluggy hook for each kind of plugin.

A package names a module in the entry point group `cedent`. That module marks any of these
functions with `@hookimpl`, and each returns plugin classes.
"""

from __future__ import annotations

from collections.abc import Iterable
from pkgutil import resolve_name
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from cedent.formulas._function import FormulaFunction
    from cedent.kinds.analysis import Analysis
    from cedent.kinds.bootstrap import Bootstrap
    from cedent.kinds.capital_model import CapitalModel
    from cedent.kinds.commission import Commission
    from cedent.kinds.copula import Copula
    from cedent.kinds.distribution import Distribution
    from cedent.kinds.estimator import Estimator
    from cedent.kinds.method import Method
    from cedent.kinds.portfolio import Portfolio
    from cedent.kinds.premium_principle import PremiumPrinciple
    from cedent.kinds.risk import Risk
    from cedent.kinds.risk_measure import RiskMeasure
    from cedent.kinds.ruin_method import RuinMethod
    from cedent.kinds.treaty import Treaty
    from cedent.model import Plugin

__all__ = ["hookimpl"]

hookimpl = pluggy.HookimplMarker("cedent")
_hookspec = pluggy.HookspecMarker("cedent")


@_hookspec
def cedent_distributions() -> Iterable[type[Distribution]]:
    """Claim counts and sizes."""
    return ()


@_hookspec
def cedent_portfolios() -> Iterable[type[Portfolio]]:
    """Books of business."""
    return ()


@_hookspec
def cedent_treaties() -> Iterable[type[Treaty]]:
    """Reinsurance contracts."""
    return ()


@_hookspec
def cedent_commissions() -> Iterable[type[Commission]]:
    """What a proportional treaty pays back."""
    return ()


@_hookspec
def cedent_risk_measures() -> Iterable[type[RiskMeasure]]:
    """Numbers that sum up a distribution."""
    return ()


@_hookspec
def cedent_premium_principles() -> Iterable[type[PremiumPrinciple]]:
    """Prices for a distribution."""
    return ()


@_hookspec
def cedent_capital_models() -> Iterable[type[CapitalModel]]:
    """Rules for required capital."""
    return ()


@_hookspec
def cedent_copulas() -> Iterable[type[Copula]]:
    """Dependence between years' results."""
    return ()


@_hookspec
def cedent_bootstraps() -> Iterable[type[Bootstrap]]:
    """Ways to resample a triangle."""
    return ()


@_hookspec
def cedent_estimators() -> Iterable[type[Estimator]]:
    """Regressions on a panel."""
    return ()


@_hookspec
def cedent_formula_functions() -> Iterable[type[FormulaFunction]]:
    """Functions that formulas may call."""
    return ()


@_hookspec
def cedent_methods() -> Iterable[type[Method]]:
    """Ways to compute a distribution."""
    return ()


@_hookspec
def cedent_ruin_methods() -> Iterable[type[RuinMethod]]:
    """Ways to compute the chance of ruin."""
    return ()


@_hookspec
def cedent_risks() -> Iterable[type[Risk]]:
    """Models that are simulated."""
    return ()


@_hookspec
def cedent_analyses() -> Iterable[type[Analysis]]:
    """Whole questions."""
    return ()


KINDS: dict[str, type[Plugin]]
"""The base class of each hook's plugins. It is made when first read."""

# Each base class is only named here, so that a run imports no kind that its spec does not use.
_BASES = {
    "cedent_distributions": "cedent.kinds.distribution:Distribution",
    "cedent_portfolios": "cedent.kinds.portfolio:Portfolio",
    "cedent_treaties": "cedent.kinds.treaty:Treaty",
    "cedent_commissions": "cedent.kinds.commission:Commission",
    "cedent_risk_measures": "cedent.kinds.risk_measure:RiskMeasure",
    "cedent_premium_principles": "cedent.kinds.premium_principle:PremiumPrinciple",
    "cedent_capital_models": "cedent.kinds.capital_model:CapitalModel",
    "cedent_copulas": "cedent.kinds.copula:Copula",
    "cedent_bootstraps": "cedent.kinds.bootstrap:Bootstrap",
    "cedent_estimators": "cedent.kinds.estimator:Estimator",
    "cedent_formula_functions": "cedent.formulas._function:FormulaFunction",
    "cedent_methods": "cedent.kinds.method:Method",
    "cedent_ruin_methods": "cedent.kinds.ruin_method:RuinMethod",
    "cedent_risks": "cedent.kinds.risk:Risk",
    "cedent_analyses": "cedent.kinds.analysis:Analysis",
}


def __getattr__(name: str) -> dict[str, type[Plugin]]:
    if name != "KINDS":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = kinds = {hook: resolve_name(base) for hook, base in _BASES.items()}
    return kinds
