"""What a company asks of its risks: pieces that are simulated apart, in groups under copulas."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from cedent.arrays import Array
from cedent.engine.cession import Cession
from cedent.engine.reinsured import Recoveries
from cedent.errors import Fault, PluginError, SpecError
from cedent.fields import Named
from cedent.kinds.copula import Copula
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.risk import Draw, Risk
from cedent.kinds.treaty import Programme
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.joined import Joined
from cedent.outcomes.sample import Sample
from cedent.years import Years
from cedent_plugins._maths.cash_flows import CashFlows
from cedent_plugins._maths.discounting import Curve

OWED = "reinsurance"
"""The column in which a risk with memory gives what its reinsurers owe in each year."""


@dataclass(frozen=True, eq=False)
class Setting:
    """What a risk knows of its company."""

    name: str
    """The risk's own."""
    horizon: int
    growth: float
    curve: Curve
    liabilities: CashFlows
    """The expected payments of all the company's reserves and lives."""
    may_default: bool = False
    """Whether a default names this risk, and so needs what its reinsurers owe."""


@dataclass(frozen=True, eq=False)
class Carrying:
    """The year of a treaty whose commission carries deficits forward, before any growth."""

    cession: Cession
    premium: float
    """The initial one."""
    paid: Sample
    earned: Sample
    """Its whole premium."""

    @classmethod
    def of(cls, treaty: Recoveries, premium: float) -> "Carrying":
        paid, earned = treaty.paid, treaty.years.outcome(Cession.earned, premium)
        assert isinstance(paid, Sample)
        assert isinstance(earned, Sample)
        return cls(treaty.cession, premium, paid, earned)


@dataclass(frozen=True, eq=False)
class Drawn:
    """One piece's year, in the piece's own order of simulations."""

    key: Sample
    """What a copula ranks it by."""
    loss: Sample
    lines: Mapping[str, Sample] = field(default_factory=dict)
    """In the first year, the parts of the loss, if it has several."""
    owed: Mapping[str, Sample] = field(default_factory=dict)
    """By treaty, what reinsurers owe."""
    past: Array | None = None
    """For a piece with memory, the sum of its earlier years' losses."""
    price_error: Estimate = field(default_factory=lambda: Estimate(0.0))
    """Zero, with the error of the premiums that were themselves simulated."""
    carrying: tuple[Carrying, ...] = ()


class Year(Protocol):
    """One future year of a run. Whatever it has simulated before, it does not simulate again."""

    @property
    def number(self) -> int: ...

    def simulate(self, risk: Risk, name: str) -> Years:
        """This year's simulations or, of a risk with memory, those of every year."""

    def settle(self, portfolio: Named[Portfolio], programme: Programme) -> Drawn:
        """The cost of the year's claims and treaties, ranked by the gross loss."""


@dataclass(frozen=True, eq=False)
class Piece(ABC):
    """Something that is simulated on its own, and moves as a whole when a copula reorders it."""

    setting: Setting
    line: str = field(default="", kw_only=True)

    def within(self, name: str) -> str:
        """The name that the whole risk has for one of this piece's lines or treaties."""
        return "/".join(filter(None, (self.line, name)))

    @abstractmethod
    def draw(self, year: Year) -> Drawn: ...

    @property
    @abstractmethod
    def ranked_by(self) -> Hashable:
        """Pieces that are equal in this have the same keys, and so can share one joining."""

    def scale(self, year: Year) -> float:
        return float((1 + self.setting.growth) ** (year.number - 1))


@dataclass(frozen=True, eq=False)
class Group:
    """Pieces and smaller groups under one copula, or independent without one."""

    members: Mapping[str, "Group | Piece"]
    copula: Copula | None = None

    def pieces(self) -> Iterator[Piece]:
        for member in self.members.values():
            yield from member.pieces() if isinstance(member, Group) else [member]

    @property
    def ranked_by(self) -> Hashable:
        return self.copula, *((name, each.ranked_by) for name, each in self.members.items())


@dataclass(frozen=True, eq=False)
class Simulated(Piece):
    """Any risk that gives the columns which `Risk` describes."""

    risk: Risk

    @property
    def ranked_by(self) -> Hashable:
        return self.risk, self.setting.growth

    def draw(self, year: Year) -> Drawn:
        years = year.simulate(self.risk, self.setting.name)
        columns = self._loss_columns(years)
        past = None
        if self.risk.has_memory() and year.number > 1:
            past = np.sum([years.values(name, year.number - 1) for name in columns], axis=0)
        lines = {name.partition(".")[2]: self._figure(years, name, year) for name in columns}
        loss = summed(lines.values())
        owed = {OWED: Sample(years.values(OWED, year.number))} if OWED in years.columns else {}
        return Drawn(loss, loss, lines if year.number == 1 and "" not in lines else {}, owed, past)

    def _loss_columns(self, years: Years) -> list[str]:
        lines = [name for name in years.columns if name.startswith("loss.") and name[5:]]
        if bool(lines) == ("loss" in years.columns):
            problem = (
                "simulate must give either the column loss, or a column loss.LINE for each line"
            )
            raise PluginError(problem, self.risk)
        if years.weights is not None:
            problem = "has weighted years, and a company joins equally likely ones; remove it"
            raise SpecError(self.risk.fault(problem))
        if min(years.tail_indices.get(name, math.inf) for name in lines or ["loss"]) <= 1:
            raise SpecError(self.risk.fault(infinite_mean("its loss")))
        return lines or ["loss"]

    def _figure(self, years: Years, column: str, year: Year) -> Sample:
        values = years.values(column, year.number)
        if not self.risk.has_memory():
            values = values if (scale := self.scale(year)) == 1 else scale * values
        elif year.number > 1:
            values = values - years.values(column, year.number - 1)
        return Sample(values, years.tail_indices.get(column, math.inf))


class CompanyRisk(Risk):
    """A risk that needs the rest of its company. Subclasses implement `pieces`."""

    @abstractmethod
    def pieces(self, setting: Setting) -> Group | Piece: ...

    def counted(self) -> Iterable[tuple[str, str]]:
        """What no other risk may count too, each with the key that names it."""
        return ()

    def can_grow(self) -> bool:
        """Whether any of it is renewed each year, so that growth applies."""
        return False

    def treaties(self) -> dict[str, str | None]:
        """The names of those on which a reinsurer could default, each with that of any tower."""
        return {}

    def faults(self, horizon: int) -> Iterable[Fault]:
        return ()

    def remarks(self, setting: Setting, level: float) -> tuple[list[str], list[str]]:
        """Warnings and notes, for a capital at about this level of confidence."""
        return [], []

    def simulate(self, draw: Draw) -> Years:
        problem = f"{self.type_name} needs the rest of a company; list it under a company's risks"
        raise SpecError(self.fault(problem))


def infinite_mean(what: str) -> str:
    return (
        f"{what} has an infinite mean, so the company has no expected profit; cap the claims, or "
        "use a lighter tail"
    )


def by_year(function: Callable[..., Array], *figures: Sample) -> Joined:
    """A function of each year's figures, and of their twins'. It has their heaviest tail."""
    tail_index = min(figure.tail_index for figure in figures)
    twins = [figure.twin if isinstance(figure, Joined) else None for figure in figures]
    twin = None
    if any(twins):
        values = ((each or figure).values for each, figure in zip(twins, figures, strict=True))
        twin = Joined(function(*values), tail_index)
    return Joined(function(*(figure.values for figure in figures)), tail_index, twin=twin)


def summed(figures: Iterable[Sample]) -> Joined:
    return by_year(lambda first, *rest: sum(rest, start=first), *figures)


def rescaled(figure: Sample, factor: float, shift: float = 0.0) -> Sample:
    """The figure plus the shift, times the factor."""
    if factor == 1 and not shift:
        return figure
    return figure.map(lambda values: factor * (values + shift), figure.tail_index)
