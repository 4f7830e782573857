"""A programme placed on a portfolio."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import cast

import numpy as np

from cedent import kernels
from cedent._data.losses import Block, Exposure, Feature, Level, Losses, finest
from cedent.arrays import Array
from cedent.errors import Fault, PluginError
from cedent.fields import Named
from cedent.kinds._programme.cession import Cession
from cedent.kinds._programme.clause_checks import clause_faults, clause_notes
from cedent.kinds._programme.gauges import Gauge, readings
from cedent.kinds._scope import Scope
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Programme, Treaty

Stage = tuple[Cession, ...]
"""Cessions that all see the same loss."""

_ROUNDING = 1e-13
_ROWS_AT_ONCE = 1 << 17
_REMEDIES = {
    "sums insured": "use a portfolio with a sum insured for each risk, or another treaty",
    "premium": "give the portfolio a premium",
    "events": "use a portfolio that groups its claims into events, or a treaty per claim",
    "dates": "use a portfolio whose losses are dated",
    "claims expenses": (
        "name their column with the listing's claims_expenses, or add them as a ratio with a "
        "portfolio of the type with_claims_expenses"
    ),
}


@dataclass(frozen=True, eq=False)
class Settlement:
    """Each year's figures under a programme; `covered` and `paid` for each cession.

    The cessions' readings, if they have any, follow the last of the totals in `covered`.
    """

    covered: list[Array]
    paid: list[Array]
    ceded: Array
    net: Array


class Placement:
    """A programme's cessions in inuring order.

    The stages up to the last that looks inside a year are its head, and run on each block. The
    rest need only annual totals, so programmes with the same head share one pass over the claims.

    `subjects` gives cessions their subject premiums by name, where the exposure cannot tell them.
    """

    def __init__(
        self, programme: Programme, exposure: Exposure, subjects: Mapping[str, float] | None = None
    ) -> None:
        self.programme = programme
        self.stages: list[Stage] = []
        taken = {part.name for treaty in programme for part in treaty.parts() if part.name}
        for treaty in programme:
            stage: list[Cession] = []
            for number, part in enumerate(treaty.parts(), 1):
                tower = None if part is treaty else treaty.name or treaty.type_name
                name = part.name or _unused(f"{tower}_{number}" if tower else part.type_name, taken)
                taken.add(name)
                alike = sum(type(x.treaty) is type(part) for x in chain(*self.stages, stage))
                cession = _placed(name, part, exposure, tower, treaty, alike)
                if subjects and name in subjects and cession.exposure.premium is None:
                    known = replace(cession.exposure, premium=subjects[name])
                    cession = replace(cession, exposure=known)
                stage.append(cession)
            if isinstance(stage[0].share, float) and self._share_layers(stage):
                exposure = stage[0].exposure
            exposure = _left_by(stage, exposure)
            self.stages.append(tuple(stage))
        self.kept_exposure = exposure
        """What its proportional treaties leave."""
        self.cessions = [cession for stage in self.stages for cession in stage]
        inside = [i for i, s in enumerate(self.stages) if any(c.level != "years" for c in s)]
        self._depth = max(inside, default=-1) + 1
        self._covers = sum(map(len, self.stages[: self._depth]))
        self._readings = sum(len(cession.readings) for cession in self.cessions)
        self._draws = any(each.draws or each.clauses.undated_evenly for each in self.cessions)

    def _share_layers(self, stage: list[Cession]) -> bool:
        """Charge a quota share with the layers for the common account since the last share."""
        share, costs = stage[0], []
        for depth, earlier in reversed(list(enumerate(self.stages))):
            if earlier[0].share is not None:
                break
            if common := [each for each in earlier if each.clauses.common_account]:
                costs += [each.premium or 0.0 for each in common]
                borne = 1 - cast(float, share.share)
                self.stages[depth] = tuple(
                    replace(each, borne=borne) if each in common else each for each in earlier
                )
        if not costs or share.scope or not (subject := share.exposure.total_premium):
            return False
        premium = share.exposure.part(max(1 - sum(costs) / subject, 0)).premium
        exposure = replace(share.exposure, premium=premium)
        stage[0] = replace(share, exposure=exposure, common_cost=sum(costs))
        return True

    @property
    def head(self) -> Programme:
        return self.programme[: self._depth]

    @property
    def columns(self) -> int:
        """How many arrays `cover` returns."""
        return self._covers + self._readings

    @property
    def level(self) -> Level:
        """The finest that any of its treaties needs."""
        return finest(cession.level for cession in self.cessions)

    def faults(self, features: Collection[Feature], book: str) -> Iterator[Fault]:
        """Those of its clauses, on a book that knows these things and is named by these words."""
        return clause_faults(self.cessions, features, book)

    def notes(self) -> list[str]:
        """What its clauses take for granted."""
        return list(clause_notes(self.cessions))

    def head_of(self, years: Settlement) -> list[Array]:
        """What `cover` gave for these years."""
        return years.covered[: self._covers] + years.covered[len(years.paid) :]

    def cover(self, block: Block, stream: kernels.Stream | None = None) -> list[Array]:
        """The annual covered total of each cession in the head, and then their readings.

        Give a simulated block a stream of its own, for any treaty that draws random numbers.
        """
        if not self._depth:
            return []
        if (losses := block.losses) is None:
            raise PluginError(f"the portfolio gave annual totals where {self.level} were needed")
        if self._draws:
            return self._cover(block, replace(losses, _stream=stream))
        # The two made-up years of a vast event stay whole, so a sweep's points share their merger.
        if block.gross is not None or len(losses.amount) <= 4 * _ROWS_AT_ONCE or losses.years <= 2:
            return self._cover(block, losses)
        # A long table is taken a few years at a time, so that its temporaries stay in cache.
        cuts = np.searchsorted(losses.offsets, np.arange(0, len(losses.amount), _ROWS_AT_ONCE))
        spans = pairwise(np.unique(np.append(cuts, losses.years)).tolist())
        pieces = [self._cover(Block(block.totals[a:b]), losses.span(a, b)) for a, b in spans]
        return [np.concatenate(column) for column in zip(*pieces, strict=True)]

    def _cover(self, block: Block, losses: Losses) -> list[Array]:
        *earlier, last = self.stages[: self._depth]
        net, covered, seen = _through(earlier, losses)
        if isinstance(last[0].treaty, Gauge):
            gross = losses.amount if block.gross is None else block.gross
            covered += readings(last, gross, net, seen)
        else:
            covered += [cession.cover(net, block.totals) for cession in last]
            seen += [(cession, net) for cession in last]
        return covered + [column for cession, saw in seen for column in cession.read(saw)]

    def leaves(self, losses: Losses) -> Losses:
        """What is left of each row. Its annual terms are used up in the order of the rows."""
        return _through(self.stages, losses)[0]

    def settle(self, gross: Array, head: Sequence[Array]) -> Settlement:
        """Apply all annual terms, and the treaties after the head, to what `cover` gave."""
        years = self.apply(gross, head)
        if not kernels.all_within(years.ceded, gross):
            names = ", ".join(cession.name for cession in self.cessions)
            # Only the parts of one treaty can overlap.
            culprit = max(self.programme, key=lambda treaty: len(treaty.parts()))
            raise PluginError(f"{names} together cede more than the gross loss", culprit)
        return years

    def apply(self, gross: Array, head: Sequence[Array]) -> Settlement:
        """The same unchecked, for made-up years whose totals need not fit each other."""
        covered, paid, net = list(head[: self._covers]), list[Array](), gross
        trace, columns = _ROUNDING * gross, iter(head[self._covers :])
        for depth, stage in enumerate(self.stages):
            if depth >= self._depth:
                covered += [cession.cover_years(net) for cession in stage]
            for cession in stage:
                taken = {reading: next(columns) for reading in cession.readings}
                due = cession.recovered(covered[len(paid)], taken)
                # What earlier treaties took whole leaves a trace, which is no recovery.
                paid.append(due * (due > np.minimum(trace, 1e-9 * cession.line)) if depth else due)
                net = net - paid[-1]
            net[net < trace] = 0
        ceded = sum(paid[1:], start=paid[0]) if paid else np.zeros_like(gross)
        return Settlement([*covered, *head[self._covers :]], paid, ceded, net)


def _through(
    stages: Sequence[Stage], losses: Losses
) -> tuple[Losses, list[Array], list[tuple[Cession, Losses]]]:
    """What these stages leave, and for each cession its covered totals and the losses it saw."""
    covered, seen = [], []
    for stage in stages:
        left = losses.amount
        for cession in stage:
            total, paid = cession.cover_and_pay(losses)
            covered.append(total)
            seen.append((cession, losses))
            left = left - paid
        losses = replace(losses, amount=np.maximum(left, 0))
    return losses, covered, seen


def _placed(
    name: str, part: Treaty, exposure: Exposure, tower: str | None, whole: Treaty, number: int
) -> Cession:
    """A treaty that applies to some parts of a book has their premium as its subject."""
    written = [whole] if part is whole else [whole, part]
    scope = Scope.of(*((each, each._term("applies_to")) for each in written))
    if (bands := scope.bands(exposure)) is not None:
        exposure = replace(exposure, premium=exposure.part(bands.astype(float)).premium)
    return Cession(name, part, exposure, tower, scope, number)


def _left_by(stage: Sequence[Cession], exposure: Exposure) -> Exposure:
    shares = []
    for cession in stage:
        if (share := cession.share) is None:
            continue
        if cession.scope.labels:  # Neither premiums nor sums insured are known by label.
            return replace(exposure, sum_insured=None, premium=None)
        bands = cession.scope.bands(exposure)
        shares.append(share if bands is None else share * bands)
    return exposure.part(np.maximum(1 - sum(shares), 0)) if shares else exposure


def _unused(name: str, taken: set[str]) -> str:
    candidates = (name, *(f"{name}_{number}" for number in range(2, len(taken) + 2)))
    return next(candidate for candidate in candidates if candidate not in taken)


def unmet_needs(
    portfolio: Named[Portfolio], programme: Programme, subjects: Mapping[str, float] | None = None
) -> Iterator[Fault]:
    """A fault for each thing that a treaty needs and the portfolio lacks."""
    features = portfolio.value.features()
    faults = [
        part.fault(
            f"{part.type_name} needs {need}, which the portfolio {portfolio.name} "
            f"({portfolio.value.type_name}) lacks; {_REMEDIES[need]}"
        )
        for treaty in programme
        for part in treaty.parts()
        for need in sorted(part.needs() - features - {"random numbers"})
    ]
    yield from faults
    cessions = [] if faults else Placement(programme, portfolio.value.exposure(), subjects).cessions
    yield from clause_faults(cessions, features, f"the portfolio {portfolio.name}")
    for cession in cessions:
        if unknown := cession.scope.faults(cession.exposure):
            yield from unknown
        elif "sums insured" in cession.treaty.needs() and cession.exposure.sum_insured is None:
            yield cession.treaty.fault(
                f"{cession.name} needs the sums insured that earlier treaties leave, and one of "
                "them shares only the losses with some labels; list this one before it"
            )
        elif cession.lacks_subject_premium:
            yield no_subject_premium(portfolio, cession)
        elif cession.treaty.commissions and (most := _rate_without_losses(cession)) > 1:
            problem = f"these add up to {100 * most:g}% of the premium; lower one"
            yield cession.treaty.fault(problem, "commission")


def _rate_without_losses(cession: Cession) -> float:
    return round(float(cession.deficits(1.0).settle(np.zeros(1), 1.0)[0]), 12)


def no_subject_premium(portfolio: Named[Portfolio], cession: Cession) -> Fault:
    """The fault of a cession whose premium, or another term, rests on an unknown premium."""
    treaty = cession.treaty
    key = [key for key in ("premium", "commission", "loss_corridor") if getattr(treaty, key)][:1]
    subject = f"the {key[0]} of {cession.name}" if key else cession.name
    if portfolio.value.exposure().premium is None:
        problem, remedy = f"the portfolio {portfolio.name} has none", _REMEDIES["premium"]
    elif cession.scope.labels and cession.share is not None:
        problem = f"that of {portfolio.name} cannot be split by {cession.scope.labels[0]}"
        remedy = "make those losses a portfolio of their own"
    else:
        problem = f"that of {portfolio.name} cannot be split by risk or by label"
        remedy = "use a portfolio with premiums by band"
    if "premium" not in treaty.needs():
        remedy += ", or give the treaty's premium as an amount"
    return treaty.fault(f"{subject} needs a subject premium, and {problem}; {remedy}", *key)
