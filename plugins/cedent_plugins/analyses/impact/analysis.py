"""What a change of rules does to a market."""

import datetime
from collections.abc import Sequence
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from cedent.context import Context
from cedent.errors import Fault, SpecError, listed, refuse, suggest
from cedent.fields import Date, Number
from cedent.kinds.analysis import Analysis, Findings, Unit
from cedent.model import Model, derived, scope_of
from cedent.rulebooks import Market, MarketFigures, Rulebook
from cedent_plugins.analyses._rulebook_model import RulebookModel
from cedent_plugins.analyses.impact.answer import headings, summary
from cedent_plugins.analyses.impact.moves import Moves, reclassified, transitions


class Basis(Model):
    """One side of the comparison. What it leaves out is taken from the analysis."""

    model: RulebookModel | None = None
    """Its rulebook."""
    as_of: Date | None = None
    """Its date."""


class Impact(Analysis, Market):
    """Companies under two dates or two rulebooks: who moves, by how much, and who falls short.

    The table summary has a row for each figure, and companies one for each figure and company,
    with the largest moves first. The table market adds up each amount, and weights each ratio by
    its denominator. Against a threshold, a company falls below, stays below, rises above or stays
    above; one exactly at it is not below. The table breaches lists those that end below, with their
    shortfalls in money. For a figure that is a word, transitions counts the companies that go from
    each to each, and reclassified names those that change. The table missing_returns names each
    company that has no rows in a table. In replace, {column: HEADER} takes each company's own
    figure from companies.

    Example:
        type: impact
        model: {type: rulebook, name: solvency2_premium_reserve}
        before: {as_of: 2019-12-31}
        after: {as_of: 2020-01-01}
        inputs:
          volumes:
            - {company: Alder, segment: credit_suretyship, premium_volume: 9m, reserve_volume: 4m}
            - {company: Birch, segment: legal_expenses, premium_volume: 5m, reserve_volume: 8m}
    """

    model: RulebookModel | None = None
    """The rulebook, where before or after names none."""
    as_of: Date | None = None
    """The date, where before or after names none."""
    before: Basis = Field(default_factory=Basis)
    """The rules to compare with."""
    after: Basis = Field(default_factory=Basis)
    """The rules under study."""
    figures: tuple[str, ...] = ()
    """The formulas to compare; by default the rulebook's capital, or else its results."""
    thresholds: dict[str, Number] = {}
    """The least acceptable value of some figures, which are compared too."""
    sizes: dict[str, str] = {}
    """The input or formula that a ratio is a share of, where it is not written as a / b; or none,
    for an amount that is."""

    @model_validator(mode="after")
    def _evaluate(self) -> Self:
        _ = self._sides
        return self

    @derived
    def _sides(self) -> Sequence[MarketFigures]:
        bases = self._bases()
        asked = {name: self.origin("figures", place) for place, name in enumerate(self.figures)}
        asked = asked or dict.fromkeys(bases[1][0].headlines, self.origin())
        asked |= {name: self.origin("thresholds", name) for name in self.thresholds}
        refuse(
            self.fault(f"{name} is not among the figures; {suggest(name, asked)}", "sizes", name)
            for name in self.sizes
            if name not in asked
        )
        sizes = {name: (size, self.origin("sizes", name)) for name, size in self.sizes.items()}
        before, after = self.evaluate(bases, asked, scope_of(self), sizes)
        for name, origin in asked.items():
            words = [side.figures[name].dtype == object for side in (before, after)]
            if any(words) and (name in self.thresholds or not all(words)):
                problem = f"{name} gives a word, which cannot be compared with a number"
                raise SpecError(Fault(origin, f"{problem}; choose another figure"))
        return before, after

    def _bases(self) -> list[tuple[Rulebook, datetime.date]]:
        sides, faults = {"before": self.before, "after": self.after}, []
        for key in ("model", "as_of"):
            lacking = [name for name, side in sides.items() if getattr(side, key) is None]
            if lacking and getattr(self, key) is None:
                problem = (
                    f"{' and '.join(lacking)} need the key {key}; add it there, or beside them"
                )
                faults.append(self.fault(problem, lacking[0]))
            elif not lacking and getattr(self, key) is not None:
                faults.append(self.fault("before and after both give their own; remove it", key))
        refuse(faults)
        return [
            (model.rulebook, as_of)
            for side in sides.values()
            if (model := side.model or self.model) and (as_of := side.as_of or self.as_of)
        ]

    def run(self, context: Context) -> Findings:
        before, after = sides = self._sides
        tables = ("summary", "market", "breaches", "missing_returns", "transitions", "reclassified")
        found = Findings({table: [] for table in (*tables, "companies")})
        found.warnings = list(dict.fromkeys(said for side in sides for said in side.warnings))
        found.notes = list(dict.fromkeys(said for side in sides for said in side.notes))
        if missing := list(dict.fromkeys((*before.missing, *after.missing))):
            found.tables["missing_returns"] = [{"company": c, "table": t} for c, t in missing]
            found.warnings.append(_missing(missing))
        units: dict[str, Unit] = {}
        percentages = {name for book, _ in self._bases() for name in book.percentages}
        for name, new in after.figures.items():
            old = before.figures[name]
            if new.dtype == object:
                found.tables["transitions"] += transitions(name, old, new)
                found.tables["reclassified"] += reclassified(name, after.companies, old, new)
                continue
            sizes = [side.sizes[name] for side in sides if name in side.sizes]
            units[name] = "percent" if sizes or name in percentages else "amount"
            moves = Moves(name, after.companies, old, new, self.thresholds.get(name), sizes)
            if moves.units is None:
                found.notes.append(
                    f"{name} is a ratio whose denominator is not known on both sides, so it has no"
                    f" market figure or shortfall; name that, as sizes: {{{name}: NAME}}"
                )
            least, usual = self.thresholds.get(name, 0), float(np.median(new))
            if sizes and least > max(1, 10 * abs(usual)):
                found.warnings.append(
                    f"the threshold of {name} is {least:g}, which is {100 * least:,g}%, and the"
                    f" median company has {usual:.0%}; if {least:g}% is meant, write the % sign"
                )
            rows = list(moves.rows())
            breaches = (row for row in rows if row["status"] in ("falls below", "stays below"))
            found.tables["summary"].append(moves.summary())
            found.tables["market"].append(moves.market())
            found.tables["breaches"] += sorted(breaches, key=lambda row: row["after"])
            found.tables["companies"] += rows
            found.charts[f"impact_{name.replace('.', '_')}"] = moves.chart(units[name])
            for page, chart in enumerate(moves.breach_charts(units[name]), 1):
                found.charts[f"below_{name.replace('.', '_')}{f'_{page}' * (page > 1)}"] = chart
        found.summary, found.columns = summary(found, units), headings(units)
        return found


def _missing(missing: Sequence[tuple[str, str]]) -> str:
    companies: dict[str, list[str]] = {}
    for company, table in missing:
        companies.setdefault(table, []).append(company)
    gaps = listed(
        (f"in {table} for {listed(names)}" for table, names in companies.items()), 4, "; "
    )
    table, names = next(iter(companies.items()))
    return (
        f"there are no rows {gaps}, so each is taken to have no such exposure, and its figures and"
        " the market's leave that out; add each return that missing_returns lists, or confirm that"
        f" there is nothing to report, as nil_returns: {{{table}: [{names[0]}]}}"
    )
