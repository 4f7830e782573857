"""Past claims and premiums, restated in the money and at the rates of the coming year."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cedent.arrays import Array, Integers
from cedent.engine.losses import Losses
from cedent.errors import SpecError, listed, refuse
from cedent_plugins._maths.large_claims import abrupt_start
from cedent_plugins._maths.period import Period
from cedent_plugins.analyses.pricing.levels import (
    around,
    index_levels,
    level_at,
    mean_rate_levels,
    times_of,
)
from cedent_plugins.analyses.pricing.terms import Experience, of_layer
from cedent_plugins.analyses.pricing.years import ON_LEVEL, YearTable

_LONGEST_TREND = 100
_HOURS_A_MONTH = 730.5


@dataclass(eq=False)
class Restated:
    """The years that are rated. Each array has an entry for each of them, the oldest first."""

    terms: Experience
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.table = YearTable.read(self.terms.years)
        self._refuse_two_ways()
        self.years = self._rated_years()
        self.premium = self.table.column("premium", self.years)
        self.part = self.table.column("months", self.years, blank=12) / 12
        """The share of each year that the listing covers."""
        self._refuse_unfinished()
        self.on_level = self._on_level()
        self.listed = self._listed()
        """The claims of these years, as they were."""
        self._refuse_longer_than_stated()
        self.trend, factors = self._trend()
        self.losses = self._limited(factors)
        """The same claims, trended."""

    @property
    def period(self) -> Period:
        return self.terms.listing._read.period

    @cached_property
    def inception(self) -> float:
        if isinstance(given := self.terms.inception, int):
            return float(given)
        return float(times_of(np.array([given], dtype="datetime64[s]"), self.period.month)[0])

    @property
    def volume(self) -> Array:
        """The on-level premium that the listed claims arose from."""
        return self.premium * self.on_level * self.part

    @property
    def allows_for_part_years(self) -> bool:
        """Whether each year that its dates show to be short has months, or is left out."""
        return not self.period.part_years.keys() & set(self.years[self.part == 1].tolist())

    @property
    def coming_premium(self) -> float | None:
        """The table's premium for the coming year, if it has a row for it."""
        if self.inception not in self.table.with_premium:
            return None
        return float(self.table.column("premium", around(self.inception))[0])

    def _refuse_two_ways(self) -> None:
        terms, rows = self.terms, self.table.rows
        keys = [f"the column {name}" for name in ON_LEVEL if name in rows]
        keys += ["rate_changes"] * (terms.rate_changes is not None)
        if len(keys) > 1:
            raise SpecError(terms.fault(f"{listed(keys)} each on-level the premiums; keep one"))
        columns = {"inflation": "trend", "index": "trend"}
        columns |= {name: name for name in ("development", "reporting_threshold")}
        refuse(
            terms.fault(f"the table years has a column {column} too; keep one of the two", key)
            for key, column in columns.items()
            if column in rows and getattr(terms, key) is not None
        )

    def _rated_years(self) -> Integers:
        """Those with a premium, unless the listing or this analysis leaves them out."""
        terms, listing, priced = self.terms, self.terms.listing, self.table.with_premium
        known = priced[(priced < self.inception) & ~np.isin(priced, self.period.skipped)]
        known = _between(known, listing.first_year, listing.last_year)
        self._latest = int(known.max(initial=self.period.last))
        years = _between(known, terms.first_year, terms.last_year)
        covered = _between(self._of_listing, terms.first_year, terms.last_year)
        if covered.max(initial=-(10**9)) >= self.inception:
            problem = f"the listing runs to {covered.max()}, which is not before the coming year"
            raise SpecError(terms.fault(f"{problem}; correct this, or give last_year", "inception"))
        self._refuse_no_premium(np.setdiff1d(covered, years))
        if not len(years):
            problem = f"no year is left to rate of the listing's {self.period}"
            raise SpecError(terms.fault(f"{problem}; correct first_year or last_year"))
        if self.inception - years[0] > _LONGEST_TREND:
            problem = f"is over {_LONGEST_TREND} years after {years[0]}, the first that is rated"
            raise SpecError(terms.fault(f"{problem}; correct one of them", "inception"))
        beyond = years[~self.period.holds(years)]
        if len(beyond) and self._cut_by_where(beyond):
            raise SpecError(
                terms.fault(
                    f"has a premium for {listed(beyond)}, whose claims the listing's where leaves "
                    "out; leave those years out here too, with first_year or last_year",
                    "years",
                )
            )
        if len(beyond):
            self.notes.append(f"{listed(beyond)}: a premium and no listed claim count as no loss")
        if left := np.setdiff1d(priced[priced < self.inception], years).tolist():
            self.notes.append(f"the experience leaves out {listed(left)}")
        return years

    def _cut_by_where(self, years: Integers) -> bool:
        """Whether the listing's file may have claims in these years, outside its period."""
        return not self.period.is_certain or bool(np.isin(years, self.period.left_out).any())

    @cached_property
    def _of_listing(self) -> Integers:
        return np.setdiff1d(np.arange(self.period.first, self.period.last + 1), self.period.skipped)

    def _refuse_no_premium(self, lacking: Integers) -> None:
        """A year of the listing with no claim needs its premium too, or the rate is too high."""
        counts = np.diff(self.terms.listing._losses.offsets)[self.period.places(lacking)]
        rows, faults = self.table.rows, []
        for year, count in zip(lacking.tolist(), counts.tolist(), strict=True):
            own = rows["year"] == year
            if not count and (rows["premium"][own] == 0).any():
                continue  # Nothing was written in that year.
            has = f"has {count:,} claim{'s' * (count > 1)}" if count else "is a year of the listing"
            remedy = "give it one, or leave the year out with first_year or last_year"
            text = f"{year} {has}, but no premium; {remedy}"
            faults += rows.faults(own, lambda _: text) or [self.terms.fault(text, "years")]  # noqa: B023
        refuse(faults[:20])

    def _refuse_unfinished(self) -> None:
        if (late := self.years + self.part > self.inception + 1e-9).any():
            year = int(self.years[late][0])
            problem = f"{year} has not ended by then, yet counts for too many months"
            remedy = "give it a column months in the table years, or give last_year"
            if year > self.period.last:
                problem = (
                    f"falls inside the listing's year {year}, so the row for {year} in years is "
                    "read as a past year, and not as the coming one"
                )
                remedy = (
                    "if it is the coming year's premium, leave it blank and give it as "
                    "subject_premium; if the rows are treaty years, give the listing year_starts"
                )
            raise SpecError(self.terms.fault(f"{problem}; {remedy}", "inception"))

    def _refuse_longer_than_stated(self) -> None:
        if self.period.dates is None or (hour := self.listed.hour) is None:
            return
        for place in np.flatnonzero(self.part < 1):
            own, months = hour[self.listed.year == place], 12 * self.part[place]
            if len(own) and (span := np.ptp(own) / _HOURS_A_MONTH) > months + 0.5:
                year = self.years[place]
                text = f"{year} has {months:g} months, but its claims span {span:.1f}; correct it"
                refuse(self.table.rows.faults(self.table.rows["year"] == year, lambda _: text))  # noqa: B023

    @property
    def _lags(self) -> tuple[float, float]:
        """From a past year's start to its mean claim, and the same for the coming year."""
        coming = 1.0 if self.terms.basis == "risks_attaching" else 0.5
        return coming if self.period.dates is None else 0.5, coming

    @property
    def _coming(self) -> float:
        """The start of the year, of the history's kind, whose mean claim is the coming year's."""
        return self.inception + self._lags[1] - self._lags[0]

    def _on_level(self) -> Array:
        terms, table, years = self.terms, self.table, self.years
        factors = np.ones(len(years))
        if terms.rate_changes:
            earned = np.append(np.full(len(years), self._lags[0]), self._lags[1]) < 1
            starts = np.append(years, self.inception)
            levels = mean_rate_levels(terms.rate_changes, self.period.month, starts, earned)
            factors = levels[-1] / levels[:-1]
        elif "on_level" in table.rows:
            factors = table.column("on_level", years)
        elif table.rows.keys() & ON_LEVEL:
            every = np.union1d(years, around(self._coming))
            levels = table.rate_levels(every)
            factors = level_at(self._coming, every, levels) / levels[np.isin(every, years)]
        elif terms.premium_inflation is None:
            self.notes.append("the premiums are taken to be at the coming year's level already")
        return factors * (1 + (terms.premium_inflation or 0.0)) ** (self._coming - years)

    def _listed(self) -> Losses:
        losses = self.terms.listing._losses
        # One more year, which is empty, stands for each that lies outside the listing.
        padded = replace(losses, offsets=np.append(losses.offsets, losses.offsets[-1]))
        inside = self.period.holds(self.years)
        return padded.of_years(np.where(inside, self.period.places(self.years), losses.years))

    @property
    def is_trended(self) -> bool:
        given = (self.terms.inflation, self.terms.index)
        return "trend" in self.table.rows or any(each is not None for each in given)

    def _trend(self) -> tuple[Array, Array]:
        """The factor of each year's mean claim, and that of each claim."""
        terms, years, losses = self.terms, self.years, self.listed
        if "trend" in self.table.rows:
            by_year = self.table.column("trend", years)
        elif terms.index:
            every = np.union1d(years, around(self._coming))
            levels = index_levels(terms.index, every, terms.inflation)
            by_year = level_at(self._coming, every, levels) / levels[np.isin(every, years)]
        else:
            growth, target = 1 + (terms.inflation or 0.0), self.inception + self._lags[1]
            by_year = growth ** (target - years - self._lags[0] * self.part)
            if terms.inflation:
                months = round(12 * target) + self.period.month - 1 - 1970 * 12
                self.notes.append(
                    f"claims are trended at {100 * terms.inflation:g}% a year to "
                    f"{np.datetime64(months, 'M')}-01, the coming year's mean date of loss"
                )
            if losses.hour is not None:
                dates = np.rint(losses.hour * 3600).astype(np.int64).astype("datetime64[s]")
                return by_year, growth ** (target - times_of(dates, self.period.month))
        return by_year, by_year[losses.year]

    def _limited(self, factors: Array) -> Losses:
        """Policy limits apply after trend, and not to expenses. A trended one needs no cap."""
        losses, rule = self.listed, self.terms.policy_limit
        share = 0.0 if losses.expense_share is None else losses.expense_share
        exposure, indemnity = losses.exposure, losses.amount * (1 - share)
        caps = np.full(len(indemnity), rule if isinstance(rule, float) else math.inf)
        if exposure.sum_insured is not None:
            sums = exposure.sum_insured.copy()
            if rule == "fixed":  # A claim that was already above its limit stays as it is.
                caps = np.maximum(losses.sum_insured, indemnity)
            else:
                sums[losses.band] *= factors
            if rule is None and self.is_trended:
                self.notes.append(
                    "sums insured are trended with their claims; for limits that inflation "
                    "does not move, write policy_limit: fixed"
                )
            exposure = replace(exposure, sum_insured=sums)
        elif rule == "fixed":
            problem = "needs each claim's limit, in the listing's column sum_insured"
            remedy = "name it with columns: {sum_insured: HEADER}, or give one amount here"
            raise SpecError(self.terms.fault(f"{problem}; {remedy}", "policy_limit"))
        trended = losses.amount * factors
        excess = np.maximum(indemnity * factors - caps, 0)
        self.has_the_largest_claim = bool(len(caps) and (indemnity * factors).max() >= caps.max())
        """Whether some claim is as large as the policy limits let any be."""
        if cut := np.count_nonzero(excess):
            self.notes.append(f"trended claims that stop at a policy limit: {cut:,}")
        limited = replace(losses, amount=trended - excess, exposure=exposure)
        if losses.expense_share is None:
            return limited
        shares = np.divide(trended * share, limited.amount, out=0 * trended, where=trended > 0)
        return replace(limited, expense_share=shares.clip(max=1))

    def development(self, layer: str) -> Array:
        """Each year's factor to ultimate."""
        given = self.terms.development
        if (pattern := of_layer(given, layer)) is None:
            has_column = "development" in self.table.rows
            return self.table.column("development", self.years, None if has_column else 1.0)
        if len(pattern) <= (ages := self._latest - self.years)[0]:
            raise SpecError(
                self.terms.fault(
                    f"has factors for {len(pattern)} of the {ages[0] + 1} years from "
                    f"{self._latest} back to {self.years[0]}; add the rest, with 1 for a year "
                    "that is settled",
                    "development",
                    *([layer] if isinstance(given, dict) else []),
                )
            )
        whose = f" of {layer}" * isinstance(given, dict)
        pairs = (f"{pattern[ages[i]]:g} for {self.years[i]}" for i in (-1, 0))
        note = f"the development factors{whose} are {' back to '.join(dict.fromkeys(pairs))}"
        if spare := pattern[ages[0] + 1 :]:
            note += f"; those left over are not used: {listed(f'{each:g}' for each in spare)}"
        self.notes += [note] * (note not in self.notes)
        return np.array(pattern)[ages]

    @property
    def expense_ratio(self) -> float | None:
        """The trended claims' expenses over their losses, if the listing has expenses."""
        if (share := self.losses.expense_share) is None:
            return None
        expenses, whole = float(self.losses.amount @ share), float(self.losses.amount.sum())
        return expenses / (whole - expenses) if whole > expenses else None

    @cached_property
    def stated_thresholds(self) -> Array:
        return self.table.column(
            "reporting_threshold", self.years, blank=self.terms.reporting_threshold or 0.0
        )

    @cached_property
    def thresholds(self) -> Array:
        """Trended: as stated, or else where the listed claims begin, if they do so abruptly."""
        if self.stated_thresholds.any():
            return self.stated_thresholds * self.trend
        return abrupt_start(self.listed.amount) * self.trend


def _between(years: Integers, first: int | None, last: int | None) -> Integers:
    low, high = -math.inf if first is None else first, math.inf if last is None else last
    return years[(low <= years) & (years <= high)]
