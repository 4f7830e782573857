"""What `cedent.api` calls each thing.

A type is named in CamelCase, and a nested term by its class. Where a name is taken, the later
thing has its kind or its owner in front. Types come first, in the order of their kinds.
"""

from collections.abc import Iterator
from functools import cache
from importlib.metadata import distribution

from cedent._spec.annotations import held
from cedent._spec.registry import Entry, Registry, _supplied
from cedent.errors import suggest
from cedent.hooks import KINDS
from cedent.kinds.formula_function import FormulaFunction
from cedent.model import Model, Plugin

FOR_SPECS = {
    "cedent.api._spec": "Spec",
    "cedent.api._classes": "Parameter",
    "cedent._output.distributions": "ResultDistribution",
    "cedent.errors": "SpecError",
}
FOR_PLUGINS = {
    "cedent.hooks": "hookimpl",
    "cedent.model": "Model derived",
    "cedent.fields": """
        Count Date Integer Limit NonNegative Number Positive PositiveCount Probability Share""",
    "cedent.arrays": "Array",
    "cedent.kernels": "Stream",
    "cedent.tables": "Column",
    "cedent.testing": "check=check_plugin ConformanceError",
    "cedent.kinds.distribution": "Distribution Frequency Severity",
    "cedent.kinds.portfolio": "Portfolio NamedPortfolio",
    "cedent.kinds.treaty": """
        Treaty ProportionalTreaty NamedProgramme each_loss_alone depends_on_terms""",
    "cedent.engine.losses": "Losses=TreatyLosses Block Exposure",
    "cedent.kinds.commission": "Commission",
    "cedent.kinds.risk_measure": "RiskMeasure COHERENT SPECTRAL",
    "cedent.kinds.premium_principle": "PremiumPrinciple",
    "cedent.outcomes.outcome": "Outcome",
    "cedent.outcomes.estimate": "Estimate",
    "cedent.outcomes.sample": "Sample",
    "cedent.kinds.capital_model": "CapitalModel Position",
    "cedent.kinds.copula": "Copula",
    "cedent.kinds.bootstrap": "Bootstrap ChainLadder",
    "cedent.kinds.estimator": "Estimator Panel Fit=EstimatorFit Unfit",
    "cedent.kinds.formula_function": "FormulaFunction NumberFunction",
    "cedent.kinds.method": "LossMethod",
    "cedent.kinds.ruin_method": """
        RuinMethod Surplus=RuinSurplus Question=RuinQuestion Answer=RuinAnswer""",
    "cedent.kinds.risk": "Risk Draw Sampling",
    "cedent.years": "Years",
    "cedent.engine.runner": "Runner",
    "cedent.kinds.analysis": "Analysis NamedAnalysis Findings Summary KeyFigure Heading written",
    "cedent.context": "Context",
    "cedent.charts": "Chart Axis Series",
}
"""By module, the names that are exported as they are, or as `Own=Exported`."""
BASES = {"Layer": "treaty"}
"""Base classes that built-ins share, each with the kind among whose ancestors it is found."""


def exports(by_module: dict[str, str]) -> dict[str, tuple[str, str]]:
    """Each exported name's module, and its name there."""
    return {
        entry.rpartition("=")[2]: (module, entry.partition("=")[0])
        for module, entries in by_module.items()
        for entry in entries.split()
    }


EXPORTS = exports(FOR_SPECS | FOR_PLUGINS)


def _camel(words: str) -> str:
    return words.replace("_", " ").title().replace(" ", "")


@cache
def built_ins() -> Registry:
    """No other package is loaded, since one may be importing `cedent.api` at this very moment."""
    own = distribution("cedent")
    modules = (point.load() for point in own.entry_points.select(group="cedent"))
    return Registry(e for module in modules for e in _supplied(module, f"cedent {own.version}"))


@cache
def types() -> dict[str, Entry]:
    """The built-ins that a spec can name, none of them imported. Functions live in formulas."""
    entries = built_ins().entries
    kinds, names = list(KINDS.values()), dict[str, Entry]()
    for entry in sorted(entries, key=lambda entry: (entry.gives_way, kinds.index(entry.kind))):
        if entry.kind is not FormulaFunction:
            name = _camel(entry.name)
            is_taken = name in names or name in EXPORTS or name in BASES
            names[_camel(entry.kind.kind.split()[0]) * is_taken + name] = entry
    return names


def parts() -> Iterator[tuple[str, type[Model]]]:
    """The nested terms. Built-ins are imported only as far as this is read."""
    from cedent.tables import Table

    taken, seen = {*types(), *EXPORTS, *BASES, "Table"}, set[type[Model]]()

    def within(model: type[Model], owner: str) -> Iterator[tuple[str, type[Model]]]:
        for part in (p for field in model.model_fields.values() for p in held(field.annotation)):
            if not (issubclass(part, Plugin | Table) or part in seen):
                name = part.__name__.lstrip("_")
                taken.add(name := owner * (name in taken) + name)
                seen.add(part)
                yield name, part
                yield from within(part, owner)

    yield "Table", Table
    for kind in KINDS.values():
        yield from within(kind, kind.__name__)
    for owner, entry in types().items():
        yield from within(entry.plugin, owner)


def base(name: str) -> type[Plugin]:
    plugins = (entry.plugin for entry in types().values() if entry.kind.kind == BASES[name])
    return next(each for plugin in plugins for each in plugin.__mro__ if each.__name__ == name)


def models() -> dict[str, type[Model]]:
    """Every class that makes a part of a spec."""
    return {name: entry.plugin for name, entry in types().items()} | dict(parts())


def model_named(name: str) -> type[Model]:
    remedy = ""
    if not name.startswith("_"):  # Tools probe for such names, and need import nothing.
        if name in types():
            return types()[name].plugin
        if part := next((part for each, part in parts() if each == name), None):
            return part
        remedy = f"; {suggest(name, [*EXPORTS, *BASES, *models()])}"
    raise AttributeError(f"cedent.api has no {name}{remedy}")
