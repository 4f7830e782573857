"""Which values a fit takes, and in what money."""

from abc import abstractmethod
from contextlib import suppress
from decimal import ROUND_CEILING, Context
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cedent.arrays import Array, Integers
from cedent.errors import SpecError, refuse
from cedent.fields import Integer, NonNegative, Number
from cedent.kinds.analysis import Analysis, Findings, NamedAnalysis
from cedent.model import derived
from cedent.tables import Column, Rows, Table
from cedent_plugins._maths.fitting.claims import YEAR, Claims, floor_of
from cedent_plugins._maths.fitting.observations import Observations
from cedent_plugins._maths.period import Month, Period, years_of

FEWEST_VALUES = 3
Year = Annotated[Integer, Field(ge=-9999, le=9999)]
_FOR_DATA = ("threshold", "truncated_below", "missing", "inflation", "index", "indexed_to")


class Selection(Analysis):
    """The half of a fit that reads its data."""

    data: Table | None = None
    """The column value and, if wanted: weight, censored, truncated_below, and year or date.

    For counts by size band, the columns lower, upper (blank in an open band) and count.
    """
    counts_of: NamedAnalysis | None = None
    """In place of data: another fit, whose claims are counted year by year."""
    first_year: Year | None = None
    """With counts_of, the first year that is counted; by default the table's first."""
    last_year: Year | None = None
    """With counts_of, the last year that is counted; by default the table's last."""
    year_starts: Month = 1
    """With counts_of, the month in which a year of dated claims starts, such as july."""
    threshold: NonNegative | None = None
    """Fits the values above it, from it as their location; for a count, those at it too."""
    truncated_below: NonNegative | None = None
    """Keeps the values at or above it, and allows for the unseen ones below."""
    missing: Literal["refuse", "skip"] = "refuse"
    """What to do with a row whose value is blank."""
    inflation: Annotated[Number, Field(gt=-1, le=1)] | None = None
    """A yearly rate at which values are first brought to the year indexed_to."""
    index: Table | None = None
    """In place of a rate: the columns year and index."""
    indexed_to: Year | None = None
    """The year whose money the fit and its thresholds are in; by default that of the last row."""

    @property
    @abstractmethod
    def kinds(self) -> list[bool]:
        """Whether its candidates are discrete, or not, or both."""

    def check_data(self) -> None:
        self.one_of(["data"], ["counts_of"])
        self.one_of(
            [], *([k, *more] for k in ("inflation", "index") for more in ([], ["indexed_to"]))
        )
        idle = ("first_year", "last_year", "year_starts") if self.data else _FOR_DATA
        problem = (
            "applies only with counts_of" if self.data else "belongs to the fit that is counted"
        )
        refuse(self.fault(f"{problem}; remove it", k) for k in idle if k in self.model_fields_set)
        self._check_enough(self.observations(self.kinds[-1]))

    @derived
    def claims(self) -> Claims:
        return self._listed(self.data, True in self.kinds) if self.data else self._counted()

    @derived
    def _remarks(self) -> Findings:
        return Findings({})

    @property
    def remarks(self) -> Findings:
        """The notes and warnings that reading the data gives rise to."""
        _ = self.claims
        return self._remarks

    @derived
    def _observations(self) -> dict[bool, Observations]:
        least = self.truncated_below or 0
        return {kind: self.claims.observations(least, self.threshold, kind) for kind in self.kinds}

    def observations(self, discrete: bool) -> Observations:
        return self._observations[discrete]

    def yearly_counts(self, above: float = -np.inf) -> Array | None:
        """How many of the claims that it keeps exceed an amount in each year, if they are dated."""
        if self._calendar is None or self.claims.splits_a_band(above):
            return None
        (years, period), claims = self._calendar, self.claims
        kept = claims.kept(self.truncated_below or 0, self.threshold, self.kinds[0])
        return period.counts(years, claims.weights * (kept & (claims.values > above)))

    @derived
    def _calendar(self) -> tuple[Integers, Period] | None:
        """Each row's year, and the period of the table."""
        if (table := self.data) is None or not (table.has("year") or table.has("date")):
            return None
        with suppress(SpecError):  # A fit that needs no years is not refused for bad ones.
            dated = self._dated(self.claims)
            years, column = self._years(dated), YEAR if dated.dates is None else None
            period = Period.of(table, years, dated.dates, (None, None), 1, column)
            return None if period.stray_year() else (years, period)
        return None

    def floor(self, discrete: bool) -> float:
        """What every value that is fitted had to exceed."""
        return float(floor_of(np.array(self.truncated_below or 0.0), self.threshold, discrete))

    def reach(self, discrete: bool) -> str | None:
        """The same in words, unless all values are fitted."""
        if (floor := self.floor(discrete)) < 0:
            return None
        if discrete:
            return f"{floor + 1:,.10g} or more"
        return f"above {floor:,.10g}" if floor == self.threshold else f"{floor:,.10g} or more"

    def _listed(self, table: Table, counts: bool) -> Claims:
        indexed = self.inflation is not None or self.index is not None
        claims, rows = Claims.read(table, dated=indexed)
        if claims.edges:
            self._check_bands(claims, *claims.edges)
        blank, least = np.isnan(claims.values), self.truncated_below or 0
        kept = claims.kept(least, self.threshold, discrete=False)
        blanks = "the value is blank; fill it in, or write missing: skip"
        zeros = "the value is 0, but a size is above zero; remove the row, or write threshold: 0"
        refuse(
            rows.faults(blank & (self.missing == "refuse"), lambda _: blanks)
            + rows.faults(kept & (claims.values == 0) & (not counts), lambda _: zeros)
        )
        if blank.any():
            self._remarks.warnings.append(f"rows left out for a blank value: {blank.sum():,}")
        if indexed:
            factors = self._factors(self._years(claims), rows)
            self._doubt_old_years(claims, factors)
            claims = claims.indexed(factors)
        kept = claims.kept(least, self.threshold, counts)
        if doubtful := np.sum(claims.censored & ~kept & ~blank & (claims.weights > 0)):
            self._remarks.warnings.append(
                f"censored rows left out, though they may lie in the range fitted: {doubtful:,}"
            )
        return claims

    def _check_bands(self, claims: Claims, lower: Array, upper: Array) -> None:
        for key in ("inflation", "index"):
            if getattr(self, key) is not None:
                problem = "would give each year other bands; fit one year at a time, with where"
                raise SpecError(self.fault(problem, key))
        if True in self.kinds:
            problem = "bands are of sizes, and some of these are for counts; remove them"
            raise SpecError(self.fault(problem, "candidates"))
        cuts = {key: cut for key in ("threshold", "truncated_below") if (cut := getattr(self, key))}
        for key, cut in cuts.items():
            if claims.splits_a_band(cut):
                edge = lower[lower < cut].max()
                problem = f"lies inside a band; give the edge of one, such as {edge:,.10g}"
                raise SpecError(self.fault(problem, key))
        if (start := lower.min()) > max(cuts.values(), default=0) * (1 + 1e-12):
            raise SpecError(
                self.fault(
                    f"the bands start at {start:,.10g}; if smaller claims were not counted, write "
                    f"truncated_below: {start:.10g}, and if there were none, add a band for them "
                    "with a count of 0",
                    "data",
                )
            )
        note = "each band holds the claims above its lower edge and up to its upper one"
        if (end := upper.max()) < np.inf:
            note += f", and there is taken to have been none above {end:,.10g}"
        self._remarks.notes.append(note)

    def _doubt_old_years(self, claims: Claims, factors: Array) -> None:
        """Claims listed above one nominal amount are, once indexed, cut higher in old years."""
        floor = max(self.truncated_below or 0, self.threshold or 0)
        smallest = np.fmin.reduce(claims.values)
        complete = smallest * factors.max()
        if 0 < floor < complete and factors.max() > 1 and not claims.truncation.max() > 0:
            self._remarks.warnings.append(
                f"no value is under {smallest:,.0f} before indexing; if the listing stops there, "
                f"old years miss claims up to {complete:,.0f} and the fit is biased: give each "
                "row's reporting limit in a column truncated_below"
            )

    def _dated(self, claims: Claims) -> Claims:
        if claims.years is None and self.data:
            return Claims.read(self.data, dated=True)[0]
        return claims

    def _years(self, claims: Claims) -> Integers:
        if (claims := self._dated(claims)).years is None:
            remedy = "add one, or name it with columns: {year: HEADER}"
            problem = "has no column year or date to index or count claims by"
            raise SpecError(self.fault(f"{problem}; {remedy}", "data"))
        return claims.years

    def _factors(self, years: Integers, rows: Rows) -> Array:
        target = int(years.max()) if self.indexed_to is None else self.indexed_to
        self._remarks.notes.append(f"values and thresholds are in the money of {target}")
        if self.index is None:
            remedy = "write the year in full, as in indexed_to"
            far = np.abs(target - years) > 300
            refuse(rows.faults(far, lambda i: f"{years[i]} is too far from {target}; {remedy}"))
            return np.maximum((1 + (self.inflation or 0.0)) ** (target - years), 1e-100)
        table = self.index.read({"year": Column("integer"), "index": Column(minimum=1e-9)})
        known, first = np.unique(table["year"], return_index=True)
        again = ~np.isin(np.arange(table.count), first)
        faults = table.faults(again, lambda i: f"{table['year'][i]} is given twice; keep one")
        if lacking := np.setdiff1d(np.append(years, target), known).tolist():
            problem = f"has no row for {', '.join(map(str, lacking[:20]))}; add one for each year"
            faults.append(self.fault(problem, "index"))
        refuse(faults)
        levels = table["index"][first]
        return levels[np.searchsorted(known, target)] / levels[np.searchsorted(known, years)]

    def _counted(self) -> Claims:
        assert self.counts_of
        name, sizes = self.counts_of.name, self.counts_of.value
        if not isinstance(sizes, Selection) or sizes.data is None:
            problem = f"{name} is not a fit to a table of claims; name one"
            raise SpecError(self.fault(problem, "counts_of"))
        claims, dated, least = sizes.claims, sizes._dated(sizes.claims), sizes.truncated_below or 0
        years, dates = sizes._years(dated), dated.dates
        if dates is not None:
            years = years_of(dates, self.year_starts)
        elif self.year_starts > 1:
            problem = f"cuts dates into years, and {name} has a column year in their place"
            remedy = "remove this, or give that fit columns: {date: HEADER}"
            raise SpecError(self.fault(f"{problem}; {remedy}", "year_starts"))
        kept, *other = (claims.kept(least, sizes.threshold, kind) for kind in sizes.kinds)
        ends, column = (self.first_year, self.last_year), YEAR if dates is None else None
        period = Period.of(sizes.data, years, dates, ends, self.year_starts, column)
        first, last = period.first, period.last
        # Indexing leaves rounding in a limit, which must not put it above the same threshold.
        highest, problem = float(claims.truncation.max()) * (1 - 1e-9), ""
        if other and not np.array_equal(kept, other[0]):
            problem = (
                "has discrete and continuous candidates, which take different claims; keep one kind"
            )
        elif highest > max(least, sizes.threshold or 0):
            enough = float(Context(6, ROUND_CEILING).create_decimal(highest))
            problem = (
                f"misses some claims under {enough:,.10g}, so its counts would be too low; "
                "give it a threshold or truncated_below of at least that"
            )
        elif not (kept & period.holds(years)).any():
            problem = f"has no claim from {first} to {last}; check first_year and last_year"
        elif None in ends:
            problem = period.stray_year() or ""
        if problem:
            raise SpecError(self.fault(f"{name} {problem}", "counts_of"))
        counts = period.counts(years[kept], claims.weights[kept])
        reach = sizes.reach(sizes.kinds[0])
        which = f"the claims of {name}" + (f" that are {reach}" if reach else "")
        self._remarks.notes.append(f"counts {which} in each of {period}")
        if outside := np.count_nonzero(kept & ~period.holds(years)):
            self._remarks.notes.append(f"rows outside those years, and not counted: {outside:,}")
        self._remarks.warnings += period.doubts("give first_year and last_year, of whole years")
        if np.isnan(claims.values).any():
            self._remarks.warnings.append(f"the rows of {name} with a blank value are not counted")
        return Claims.complete(np.round(counts, 9))

    def _check_enough(self, rows: Observations) -> None:
        keys = ("threshold", "truncated_below", "counts_of", "data")
        key = next(key for key in keys if getattr(self, key) is not None)
        reach = self.reach(rows.discrete)
        which = "years" if self.counts_of else f"uncensored values{f' {reach}' if reach else ''}"
        values, weights = rows.exact()
        if weights.sum() < FEWEST_VALUES:
            problem = f"too few {which}: got {weights.sum():g}, and a fit needs {FEWEST_VALUES}"
            remedy = "give more, or weights that count how often each occurred"
            if reach and len(listed := self.claims.values[~np.isnan(self.claims.values)]):
                remedy = f"lower it (the largest value is {listed.max():,.10g})"
            raise SpecError(self.fault(f"{problem}; {remedy}", key))
        if self.claims.edges and len(values) == 1:
            raise SpecError(self.fault("all the claims lie in one band; give finer ones", key))
        if values.min() == values.max():
            problem = f"all the {which} are equal to {values[0]:,.10g}, so they show no spread"
            if not rows.discrete:
                raise SpecError(self.fault(f"{problem}; check the column, or use fixed", key))
            self._remarks.warnings.append(problem)
