"""One figure of every company, before and after, as rows and a chart."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from cedent.arrays import Array
from cedent.charts import Axis, Chart, Series
from cedent.kinds.analysis import Row, Unit, label_of
from cedent.rulebooks import Size
from cedent_plugins.analyses._answers import figure_in_words

_ROUNDING = 1e-12
"""A smaller share of a figure than this is neither a move nor a shortfall."""
_MOST_NAMED = 8
_BARS_ON_A_CHART, _MOST_BARS = 40, 400
_STATUSES = np.array(["stays above", "rises above", "falls below", "stays below"], object)


class Moves:
    """An amount has no `sizes`. A ratio has its denominator on each side."""

    def __init__(
        self,
        figure: str,
        names: Sequence[str],
        old: Array,
        new: Array,
        threshold: float | None,
        sizes: Sequence[Size | None],
    ) -> None:
        known = [size for size in sizes if size is not None]
        self.weighted_by = " and then ".join(dict.fromkeys(size.text for size in known)) or None
        self.units: list[Array] | None = None
        """What one unit of the figure is worth in money for each company, before and after."""
        if not sizes:
            self.units = [np.ones(len(old))] * 2
        elif len(known) == 2:
            self.units = [size.amounts for size in known]
        self.figure, self.names, self.threshold = figure, np.array(names, object), threshold
        self.old, self.new = old, new
        self.change = np.where(abs(new - old) > _ROUNDING * abs(old), new - old, 0)
        self.relative = np.divide(self.change, abs(old), np.zeros(len(old)), where=old != 0)
        self.status = np.full(len(old), None, object)
        self.ends_below = np.zeros(len(old), bool)
        self.shortfalls: list[Array] = []
        """What each company would need to reach the threshold, before and after."""
        if threshold is not None:
            least = threshold - _ROUNDING * abs(threshold)
            self.status, self.ends_below = _STATUSES[(old < least) + 2 * (new < least)], new < least
            self.shortfalls = [
                np.where(figures < least, (threshold - figures) * abs(unit), 0)
                for figures, unit in zip((old, new), self.units or (), strict=False)
            ]
        from_nothing = (old == 0) & (new != 0)
        self.order = np.argsort(-np.where(from_nothing, np.inf, abs(self.relative)), kind="stable")

    def rows(self) -> Iterator[Row]:
        columns = (self.names, self.old, self.new, self.change, self.relative, self.status)
        shortfalls = self.shortfalls[1] if self.shortfalls else np.full(len(self.old), None)
        for name, old, new, change, relative, status, shortfall in zip(
            *(column[self.order].tolist() for column in (*columns, shortfalls)), strict=True
        ):
            yield {
                "figure": self.figure,
                "company": name,
                "before": old,
                "after": new,
                "change": change,
                "relative_change": relative if old else None,
                "status": status,
                "shortfall": shortfall,
            }

    def summary(self) -> Row:
        statuses = Counter(self.status.tolist())
        counts = {
            "below_before": statuses["stays below"] + statuses["rises above"],
            "below_after": statuses["stays below"] + statuses["falls below"],
            "newly_below": statuses["falls below"],
        }
        return {
            "figure": self.figure,
            "companies": len(self.names),
            "rises": int((self.change > 0).sum()),
            "falls": int((self.change < 0).sum()),
            "mean_before": float(self.old.mean()),
            "mean_after": float(self.new.mean()),
            "median_change": float(np.median(self.change)),
            "threshold": self.threshold,
            **(dict.fromkeys(counts) if self.threshold is None else counts),
        }

    def market(self) -> Row:
        """The market as if it were one company, but no surplus offsets a shortfall."""
        old, new = (self._whole(side) for side in (0, 1))
        change = None if old is None or new is None else new - old
        short = [float(each.sum()) for each in self.shortfalls]
        return {
            "figure": self.figure,
            "measure": f"weighted by {self.weighted_by}"
            if self.weighted_by
            else "total"
            if self.units
            else None,
            "before": old,
            "after": new,
            "change": change,
            "relative_change": change / abs(old) if old and change is not None else None,
            "shortfall_before": short[0] if short else None,
            "shortfall_after": short[1] if short else None,
        }

    def _whole(self, side: int) -> float | None:
        if self.units is None:
            return None
        total = float(((self.old, self.new)[side] * self.units[side]).sum())
        weight = float(self.units[side].sum()) if self.weighted_by else 1.0
        return total / weight if weight else None

    def breach_charts(self, unit: Unit) -> Iterator[Chart]:
        """Points that crowd together leave no room for names, so each also gets a bar."""
        below = np.flatnonzero(self.ends_below)
        below = below[np.argsort(self.new[below], kind="stable")]
        for start in range(0, min(len(below), _MOST_BARS), _BARS_ON_A_CHART):
            rows = below[start : start + _BARS_ON_A_CHART]
            names, limit = self.names[rows].tolist(), [self.threshold or 0.0] * len(rows)
            series = [
                Series("after", names, self.new[rows], "bars", colour=3),
                Series("before", names, self.old[rows], "points", colour=0),
                Series("threshold", names, limit, "line", colour=1),
            ]
            page = f" ({start + 1} to {start + len(rows)} of {len(below)})" * (
                len(rows) < len(below)
            )
            y = Axis(label_of(figure_in_words(self.figure)), percent=unit == "percent")
            yield Chart(f"Companies that end below the threshold{page}", Axis(""), y, series)

    def chart(self, unit: Unit) -> Chart:
        """Those that end below the threshold are named or, without one, those that move most."""
        picked = self.change != 0 if self.threshold is None else self.ends_below
        marked = self.order[picked[self.order]]
        marked = marked[:_MOST_NAMED] if self.threshold is None else marked
        rest = np.setdiff1d(self.order, marked)
        low, high = min(self.old.min(), self.new.min()), max(self.old.max(), self.new.max())
        series = [
            Series("no change", [low, high], [low, high], "dashed", colour=7),
            Series("companies", self.old[rest], self.new[rest], "points", colour=0),
        ]
        if marked.size:
            label = "largest moves" if self.threshold is None else "ends below"
            names = self.names[marked].tolist()
            x, y = self.old[marked], self.new[marked]
            series.append(Series(label, x, y, "points", names=names, colour=3))
        if self.threshold is not None:
            series.append(Series("threshold", [low, high], [self.threshold] * 2, colour=1))
        # Companies differ in size by orders of magnitude.
        before = Axis(
            "Before", "log" if low > 0 and high > 50 * low else "linear", unit == "percent"
        )
        return Chart(
            f"Impact on {figure_in_words(self.figure)}",
            before,
            replace(before, label="After"),
            series,
        )


def transitions(figure: str, old: Iterable[str], new: Iterable[str]) -> Iterator[Row]:
    for (before, after), count in Counter(zip(old, new, strict=True)).most_common():
        yield {"figure": figure, "before": before, "after": after, "companies": count}


def reclassified(
    figure: str, names: Sequence[str], old: Iterable[str], new: Iterable[str]
) -> Iterator[Row]:
    for name, before, after in zip(names, old, new, strict=True):
        if before != after:
            yield {"figure": figure, "company": name, "before": before, "after": after}
