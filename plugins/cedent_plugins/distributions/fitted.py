"""The result of a fit, as a distribution."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from cedent.arrays import Array, Integers
from cedent.context import Context
from cedent.errors import SpecError, suggest
from cedent.kernels import Stream
from cedent.kinds.analysis import Findings, NamedAnalysis
from cedent.kinds.distribution import Distribution
from cedent.kinds.evidence import Cover, Evidenced
from cedent.model import derived, scope_of
from cedent_plugins._figure import said
from cedent_plugins._maths.fitting.candidate import UNUSABLE, Candidate
from cedent_plugins._maths.fitting.grouped import Grouped
from cedent_plugins._maths.fitting.maximum import Failure, Maximum
from cedent_plugins._maths.fitting.uncertainty import plausible_points
from cedent_plugins._maths.large_claims import abrupt_start, layer_under, missing_from_totals
from cedent_plugins.distributions._evidence import Evidence, is_another_count, is_rejected
from cedent_plugins.distributions._fitting import Fitting
from cedent_plugins.distributions._uncertain import Uncertain
from cedent_plugins.distributions.mbbefd import is_damage_ratio

_FITTING = threading.RLock()
"""Blocks start side by side, and the first to need the fit makes it for all."""


class _Support(NamedTuple):
    """What is known of the values before the fit is made."""

    discrete: bool
    floor: float
    lowest: float


class Fitted(Distribution, Evidenced):
    """What a `fit` analysis of the same spec found: its best candidate, or the one named.

    After a threshold or truncation it describes only the values that the fit kept, so its frequency
    must count only those: a fit with counts_of does. With uncertainty, each simulated year draws
    its own parameters, and exact methods refuse it.

    Example:
        {type: fitted, fit: sizes, candidate: lognormal, uncertainty: true}
    """

    fit: NamedAnalysis
    """The name of a fit analysis."""
    candidate: str | None = None
    """The name of one of its candidates; by default the first in its ranking."""
    ground_up: bool = False
    """After truncated_below, whether to include the unseen values under it."""
    uncertainty: bool = False
    """Whether to carry the estimation error of the parameters into each year."""

    @model_validator(mode="after")
    def _names_a_fit(self) -> Self:
        name, fit = self.fit.name, self._fit
        chosen, _, _ = self._candidates(fit), self._notes, self._support
        if self.ground_up and not all(map(fit.reaches_the_ground, chosen)):
            problem = f"{name} starts at {fit.threshold or fit.truncated_below:,.10g}"
            remedy = "remove this, or fit a family that starts at zero, with truncated_below"
            raise SpecError(self.fault(f"{problem}, and says nothing below; {remedy}", "ground_up"))
        return self

    @property
    def _fit(self) -> Fitting:
        if not isinstance(fit := self.fit.value, Fitting):
            problem = f"{self.fit.name} is of type {fit.type_name}; name a fit"
            raise SpecError(self.fault(problem, "fit"))
        return fit

    @derived
    def _notes(self) -> list[str]:
        return scope_of(self).notes()

    @derived
    def _support(self) -> _Support:
        chosen = self._candidates(self._fit)
        discrete = chosen[0].discrete
        floor = -math.inf if self.ground_up else self._fit.floor(discrete)
        return _Support(discrete, floor, max(floor + discrete, min(c.lowest for c in chosen)))

    def _candidates(self, fit: Fitting) -> list[Candidate]:
        """Those that it may turn out to be."""
        name, problem = self.fit.name, None
        chosen = [each for each in fit.families.values() if not each.obstacle]
        if self.candidate is None:
            if len(fit.kinds) > 1:
                problem = f"{name} ranks discrete and continuous candidates apart; name a candidate"
        elif (named := fit.families.get(self.candidate)) is None:
            remedy = suggest(self.candidate, fit.families)
            problem = f"{name} has no candidate {self.candidate}; {remedy}"
        else:
            chosen, problem = [named], named.obstacle and f"cannot be fitted: {named.obstacle}"
        if not problem and any(each.specimen and is_damage_ratio(each.specimen) for each in chosen):
            problem = (
                f"{name} fits damage ratios, not amounts; write that curve with its parameters"
            )
        if problem:
            raise SpecError(self.fault(problem, "candidate"))
        return chosen

    @property
    def _law(self) -> Distribution:
        with _FITTING:
            return self._made

    @derived
    def _made(self) -> Distribution:
        return self._made_from(self._maximum())

    def _maximum(self) -> Maximum:
        fit = self._fit
        if self.candidate is None and (rankings := fit.rankings()):
            if len(rankings) > 1:
                problem = f"{self.fit.name} has no single ranking; name a candidate"
                raise SpecError(self.fault(problem, "fit"))
            return next(iter(rankings.values()))[0]
        outcomes = [fit.outcome(each.name) for each in self._candidates(fit)]
        if isinstance(outcomes[0], Maximum):
            return outcomes[0]
        failures = (each for each in outcomes if isinstance(each, Failure))
        reasons = "; ".join(f"for {each.candidate.name}, {each.reason}" for each in failures)
        problem = f"the fit {self.fit.name} failed: {reasons}; try another candidate"
        raise SpecError(self.fault(problem, "candidate"))

    def _made_from(self, maximum: Maximum) -> Distribution:
        name, floor, notes = self.fit.name, self._support.floor, self._notes
        notes.append(f"the fit {name} gives {maximum}")
        notes += [f"the fit {name}: {doubt}" for doubt in maximum.cautions()]
        law = maximum.law(floor)
        if self.ground_up and (seen := self._seen(maximum)) < 1:
            notes.append(f"by the fit {name}, each listed value stands for {1 / seen:,.4g} in all")
        if not (self.uncertainty and len(maximum.point)):
            return law.plain()
        members, (points, rough) = [], plausible_points(maximum)
        if rough:
            notes.append(f"the uncertainty of the fit {name} is rough: the data barely fix it")
        for point in points:
            with suppress(*UNUSABLE):
                members.append(maximum.law(floor, point))
        members = [member for member in members if member.chance > 0]
        plain = all(member.plain() is not member for member in members)
        uncertain = Uncertain.of([member.whole if plain else member for member in members])
        if (index := uncertain.tail_index()) < law.tail_index():
            notes.append(
                f"with uncertainty, the tail index of the fit {name} is that of the heaviest of "
                f"its {len(members)} sets of parameters: {index:.3g}, not {law.tail_index():.3g}"
            )
        return uncertain

    @staticmethod
    def _seen(maximum: Maximum) -> float:
        """The share of all values that reach the listing."""
        floors, weights = maximum.observations.entries()
        return float(weights.sum() / np.sum(weights / maximum.law(-math.inf).survival(floors)))

    def evidence(self, covers: Sequence[Cover], context: Context) -> Findings:
        name, fit, maximum = self.fit.name, self._fit, self._maximum()
        source = f"the {maximum.candidate.name} of the fit {name}"
        # Bands do not show what their claims cost in a layer.
        by_band = isinstance(maximum.observations, Grouped)
        found = Findings({}) if by_band else Evidence.of_fit(source, maximum).findings(covers)
        test = "chi-squared" if by_band else "Anderson-Darling"
        if not found.warnings and is_rejected(
            maximum, lambda: self._fails_bootstrap(maximum, context)
        ):
            found.warnings.append(
                f"{source} is rejected by its own data ({test} test), so every figure "
                "that rests on it is in doubt; try other candidates, or a higher threshold"
            )
        found.warnings += self._under_the_floor(covers, maximum)
        found.warnings += [f"the fit {name}: {doubt}" for doubt in fit.remarks.warnings]
        found.notes += [f"the fit {name}: {note}" for note in fit.remarks.notes]
        return found

    def _fails_bootstrap(self, maximum: Maximum, context: Context) -> bool:
        if not (simulations := getattr(self._fit, "simulations", 0)):
            return False
        ranking = context.findings(self.fit).tables["ranking"]
        row = next(row for row in ranking if row["candidate"] == maximum.candidate.name)
        # A small bootstrap cannot give a p-value as low as 1%, so its lowest then counts.
        return bool(row["anderson_darling_p_value"].value <= min(max(0.01, 1 / simulations), 0.025))

    def _under_the_floor(self, covers: Sequence[Cover], maximum: Maximum) -> Iterator[str]:
        layers = [(cover.layer[0], cover.name) for cover in covers if cover.layer]
        if self.ground_up or not layers:
            return
        (retention, layer), floor = min(layers), self._support.floor
        source = f"the fit {self.fit.name}"
        if retention < floor * (1 - 1e-9):
            remedy = "lower the threshold to the retention"
            if layer_under(abrupt_start(self._fit.claims.values), covers, source):
                remedy = f"list the smaller claims, and {remedy}"
            yield (
                f"the layer {layer} starts at {said(retention)}, but {source} knows no claim under "
                f"its threshold of {said(floor)}, so the layer's price is too low; {remedy}"
            )
        elif doubt := layer_under(self._start(maximum), covers, source):
            yield doubt

    def _start(self, maximum: Maximum) -> float:
        """The size under which it has no claims, whether or not its fit says so."""
        rows, floor = maximum.observations, max(self._support.floor, 0)
        is_known = rows.floors.max() > floor or isinstance(rows, Grouped)
        return floor if is_known else abrupt_start(rows.values, floor)

    def held_against(self, frequency: Distribution, covers: Sequence[Cover]) -> Findings:
        """Whether a frequency counts the very claims whose sizes this gives, and all that count."""
        name, fit, maximum = self.fit.name, self._fit, self._maximum()
        rows, mean, start = maximum.observations, frequency.moment(1), self._start(maximum)
        if mean <= 1:  # Its values may be whole years' losses, which can well begin abruptly.
            start = self._support.floor
        usual = float(np.average(rows.values, weights=rows.weights))
        found = missing_from_totals(start, usual, covers, f"the fit {name}")
        reach = fit.reach(self.is_discrete()) if rows.floors.max() > 0 else None
        given = "claims of every size" if self.ground_up or not reach else f"only claims {reach}"
        sizes, counts = f"the fit {name} gives {given}", fit.yearly_counts()
        is_whole = self._support.floor <= 0 < rows.floors.max()
        # The share of the claims that it gives which would have been listed.
        seen = max(self._seen(maximum), 1e-300) if is_whole else 1.0
        if counts is not None:
            found.tables["yearly_claims"] = self._yearly_claims(mean, covers)
        counted = frequency._fit.counts_of if isinstance(frequency, Fitted) else None
        if counted and isinstance(other := counted.value, Fitting):
            if doubt := self._against_counts_of(other, covers, mean / seen):
                found.warnings.append(f"{sizes}, but {doubt}")
        elif counts is None:
            if rows.floors.max() > 0:
                found.notes.append(f"{sizes}, and the frequency is taken to count just those")
        elif is_another_count(mean * seen, counts):
            found.warnings.append(
                f"{sizes}, of which its data show about {counts.mean() / seen:,.1f} a year, but "
                f"the frequency counts {said(mean)}, so it seems to have another threshold; count "
                "the same claims, unless the book has changed that much"
            )
        return found

    def _yearly_claims(self, mean: float, covers: Sequence[Cover]) -> list[dict[str, Any]]:
        least = max(float(self._maximum().observations.floors.max()), 0)
        retentions = {cover.layer[0] for cover in covers if cover.layer and cover.layer[0] > least}
        return [
            {"model": f"the fit {self.fit.name}", "above": above}
            | {"expected": mean * float(self.survival(np.array([above]))[0])}
            | {"observed": float(counts.mean())}
            for above in sorted({least, *retentions})
            if (counts := self._fit.yearly_counts(above)) is not None
        ]

    def _against_counts_of(self, other: Fitting, covers: Sequence[Cover], whole: float) -> str:
        """The doubt if `other` has another threshold. `whole` allows for the unseen claims."""
        kind, floor = other.kinds[0], max(self._support.floor, 0)
        ours = self._maximum().observations
        has_ours = np.array_equal(other.observations(kind).values, ours.values)
        if max(other.floor(kind), 0) == floor or (has_ours and not self.ground_up):
            return ""
        remedy = "remove ground_up" if self.ground_up else f"write counts_of: {self.fit.name}"
        is_needed = any(c.layer is None or c.layer[0] < ours.floors.max() for c in covers)
        if self.ground_up and is_needed:
            about = f" (about {whole:,.4g} a year)" if has_ours else ""
            remedy = f"write out a frequency that counts the unseen claims too{about}"
        return (
            f"the frequency counts those {other.reach(kind) or 'of every size'}, so the losses are "
            f"too {'high' if other.floor(kind) < floor else 'low'}; {remedy}, so that counts and "
            "sizes have one threshold"
        )

    def __getstate__(self) -> dict[Any, Any]:
        """A worker gets the result, and none of the claims."""
        _ = self._law, self._support
        state = super().__getstate__()
        without = replace(self.fit, value=None)  # type: ignore[arg-type]
        return state | {"__dict__": state["__dict__"] | {"fit": without}}

    def lower_bound(self) -> float:
        return self._support.lowest

    def is_discrete(self) -> bool:
        return self._support.discrete

    def independent_draws(self) -> bool:
        return not self.uncertainty

    def cdf(self, x: Array) -> Array:
        return self._law.cdf(x)

    def survival(self, x: Array) -> Array:
        return self._law.survival(x)

    def quantile(self, probability: Array) -> Array:
        return self._law.quantile(probability)

    def upper_quantile(self, chance: Array) -> Array:
        return self._law.upper_quantile(chance)

    def sample(self, stream: Stream, size: int) -> Array:
        return self._law.sample(stream, size)

    def sample_years(self, stream: Stream, offsets: Integers) -> Array:
        return self._law.sample_years(stream, offsets)

    def atoms(self) -> Array:
        return self._law.atoms()

    def tail_index(self) -> float:
        return self._law.tail_index()

    def has_heavy_tail(self) -> bool:
        return self._law.has_heavy_tail()

    def moment(self, order: int) -> float:
        return self._law.moment(order)

    def limited_mean(self, limit: Array) -> Array:
        return self._law.limited_mean(limit)
