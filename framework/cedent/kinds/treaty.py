"""Reinsurance contracts."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Annotated, Any, ClassVar, Self, TypeVar

import numpy as np
from pydantic import AfterValidator, model_validator

from cedent._data.losses import Feature, Level, Losses
from cedent.arrays import Array, Integers
from cedent.errors import Fault, refuse
from cedent.fields import ByShape, Named, Reference
from cedent.kinds._later import later_term, make_way
from cedent.kinds._scope import AppliesTo
from cedent.kinds._terms import LossCorridor, Premium, PremiumRate, SwingRate
from cedent.kinds.clauses import Clauses
from cedent.kinds.commission import Commission, _CarriesDeficit
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.model import Plugin

_TERMS = ("premium", "commission", "loss_corridor")
_Cede = TypeVar("_Cede", bound=Callable[..., Array])


def each_loss_alone(cede: _Cede) -> _Cede:
    """Declares of a `cede` that what it covers of a row depends on that row and no other.

    Exact methods and continuous time need this. Without the declaration cedent tries the treaty on
    made-up years. A subclass that gives its own `cede` must declare it again.
    """
    cede.each_loss_alone = True  # type: ignore[attr-defined]
    return cede


def depends_on_terms(**properties: Callable[[Any], bool]) -> Callable[[_Cede], _Cede]:
    """Declares under which of a treaty's terms its `cede` has a property.

    The keywords are `pro_rata`, `each_loss_alone` and `each_event_alone`. Each gives a function of
    the treaty, whose answer stands in place of a trial. `ignores_uncovered` says that losses too
    small ever to be covered have no bearing on the others, so that they may be pooled.
    """

    def declare(cede: _Cede) -> _Cede:
        vars(cede).update(properties)
        return cede

    return declare


class Treaty(Plugin):
    """Subclasses implement `cede`. Terms on the year's total go in `annual_terms`."""

    kind: ClassVar[str] = "treaty"
    level: ClassVar[Level] = "claims"
    """What one row is when `cede` is called: the coarser, the faster."""

    name: str | None = None
    """Its name in the results; by default its type."""
    premium: Premium | None = None
    """An amount, {rate: 5%} of the subject premium, {rate_on_line: 10%} or a premium principle.

    A swing rate is {swing: 100/75, minimum: 1m, maximum: 3m}. A proportional treaty takes its share
    of the subject premium unless this is given.
    """
    commission: Annotated[Commission | tuple[Commission, ...] | None, ByShape()] = None
    """One or a list, settled in each year on the treaty's premium and loss ratio."""
    loss_corridor: LossCorridor | None = None
    """Losses that the insurer takes back, such as {above: 70%, up_to: 80%, share: 50%}."""
    applies_to: AppliesTo | None = None
    """It sees only the losses with these labels, such as {peril: [wind, flood], part: homes}."""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        make_way(cls, ["applies_to"])

    def _term(self, name: str) -> Any:
        """A term that came after the first release; None if a subclass has its own of that name."""
        return later_term(self, name)

    def _placed_clauses(self) -> Clauses:
        """Those that the engine applies around its `cede` and its annual terms."""
        return Clauses()

    def _row_level(self) -> Level:
        """`level`, or a finer one if one of its terms needs that."""
        return self.level

    @model_validator(mode="after")
    def _terms_apply(self) -> Self:
        refuse(self._idle_terms())
        return self

    def _idle_terms(self) -> Iterator[Fault]:
        given = [key for key in _TERMS if getattr(self, key) not in (None, ())]
        swings = isinstance(self.premium, SwingRate)
        rates = self.premium.amounts if isinstance(self.premium, SwingRate) else [self.premium]
        on_line = any(isinstance(x, PremiumRate) and x.rate_on_line is not None for x in rates)
        carrying = [
            x for x in self.commissions if isinstance(x, _CarriesDeficit) and x._years_carried
        ]
        if all(part is not self for part in self.parts()):
            for key in given:
                yield self.fault(f"a {self.type_name} has no {key}; give each layer its own", key)
        elif self.premium is None and not isinstance(self, ProportionalTreaty):
            for key in given:
                remedy = "add one, such as premium: 2m or premium: {rate_on_line: 10%}"
                yield self.fault(f"a {key} needs the treaty's premium; {remedy}", key)
        elif self.loss_corridor and (swings or isinstance(self.premium, PremiumPrinciple)):
            premium = "a swing rate" if swings else "a premium principle"
            problem = f"a loss corridor and {premium} would each depend on the other"
            yield self.fault(f"{problem}; give the premium as an amount or a rate", "premium")
        elif swings and rates[0] == 0 and any(each._opening for each in carrying):
            problem = "brought_forward is a part of a swing rate's minimum, and that is zero"
            yield self.fault(f"{problem}; give it a minimum", "premium")
        elif carrying and isinstance(self.premium, PremiumPrinciple):
            problem = "a deficit carried forward needs a premium that is known before the losses"
            yield self.fault(f"{problem}; give the premium as an amount or a rate", "premium")
        elif on_line and math.isinf(self.line(1.0)):
            problem = f"a rate on line needs a limit, and this {self.type_name} has none"
            yield self.fault(f"{problem}; give the premium as an amount or a rate", "premium")

    @property
    def commissions(self) -> tuple[Commission, ...]:
        given = self.commission
        return (given,) if isinstance(given, Commission) else given or ()

    @abstractmethod
    def cede(self, losses: Losses) -> Array:
        """The part of each row's amount that is covered, before annual terms.

        `losses` holds whole years, net of earlier treaties. A year's answer must not depend on
        which other years come with it.
        """

    def cede_by_year(self, losses: Losses) -> Array | None:
        """Optional, for speed: each year's sum of `cede`, if one pass can give it."""
        return None

    def annual_terms(self, covered: Array, premium: float | None) -> Array:
        """What is paid of a year's covered total, given the subject premium.

        It must never fall as the total grows, nor grow faster than it.
        """
        return covered

    def reinstatement_premium(self, covered: Array) -> Array:
        """The premium for reinstatements in such a year, as a multiple of the initial premium."""
        return np.zeros_like(covered)

    def line(self, premium: float | None) -> float:
        """The limit that a rate on line refers to, for 100%, given the subject premium."""
        return math.inf

    def placed(self) -> float:
        """The part placed, if its terms are written for 100%. It scales the premium."""
        return 1.0

    def needs(self) -> frozenset[Feature]:
        """What the portfolio must know of its losses.

        With "random numbers" among them, `cede` may draw from `losses.stream`.
        """
        return frozenset({"events"} if self.level == "events" else ())

    def events(self, losses: Losses) -> Integers:
        """A number for each row; at the level of events, those that share one in a year merge.

        A row with a negative number is in no event, and recovers nothing.
        """
        assert losses.event is not None
        return losses.event

    def parts(self) -> Sequence["Treaty"]:
        """The covers that all see the same loss, and are reported one by one."""
        return (self,)


class ProportionalTreaty(Treaty):
    """Subclasses implement `share`. Later treaties see the rest of sums insured and premium."""

    level: ClassVar[Level] = "bands"

    @abstractmethod
    def share(self, sum_insured: Array) -> Array | float:
        """The part ceded of each risk, or one part for all.

        Unless `needs` asks for sums insured, they may be an empty array.
        """

    def cede(self, losses: Losses) -> Array:
        known = losses.exposure.sum_insured
        share = self.share(np.empty(0) if known is None else known)
        return losses.amount * losses.by_row(share)


def _named_once(treaties: tuple[Treaty, ...]) -> tuple[Treaty, ...]:
    parts = [part for treaty in treaties for part in treaty.parts() if part.name]
    counts = Counter(part.name for part in parts)
    refuse(
        part.fault(f"{counts[part.name]} treaties here are named {part.name}; rename one", "name")
        for part in parts
        if counts[part.name] > 1
    )
    return treaties


Programme = Annotated[tuple[Treaty, ...], AfterValidator(_named_once)]
"""Treaties in inuring order: each sees what the last one left."""
NamedProgramme = Annotated[Named[Programme], Reference("programmes")]
