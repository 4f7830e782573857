"""A layer's exposure rating, from any portfolio and method."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields

from cedent.context import Context
from cedent.engine.book_analysis import BookAnalysis
from cedent.engine.placement import Placement
from cedent.engine.reinsured import Recoveries, Reinsured
from cedent.errors import SpecError
from cedent.fields import Named
from cedent.kinds.analysis import Findings, Row
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.kinds.treaty import Programme
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import LeftOut, Outcome
from cedent_plugins.analyses._treaty_rows import treaty_row
from cedent_plugins.analyses.pricing.burning import is_layer
from cedent_plugins.analyses.pricing.costs import Costs, loading_share
from cedent_plugins.treaties._layer import Layer
from cedent_plugins.treaties.excess_of_loss import Tower

_CHANCES = ("attachment_probability", "exhaustion_probability")


@dataclass(frozen=True, eq=False)
class Modelled:
    costs: Costs
    variance: float | None = None
    """Of one year's payments."""
    loading: Estimate | None = None
    """As a share of the mean."""
    unreached: float | None = None
    """The share of its loss that lies beyond the deepest claim of the history."""
    chances: Mapping[str, Estimate] = field(default_factory=dict)
    """That it pays in a year, and that it pays its whole annual limit."""


class _LayerModel(BookAnalysis):
    """The exposure half of a rating. As a `BookAnalysis`, it may stream or run to a precision."""

    loadings: Mapping[str, PremiumPrinciple | None] = {}
    deepest: Mapping[str, float] = {}
    """For each layer that the history has reached only in part, how far."""

    def rate(self, context: Context) -> tuple[dict[str, Modelled], Findings]:
        found = self.run(context)
        return {
            row["treaty"]: Modelled(
                Costs(row["value"], *(row[each.name] for each in fields(Costs)[1:])),
                row["variance"].value,
                row["loading"],
                row["unreached"].value if row.get("unreached") else None,
                {name: row[name] for name in _CHANCES if row[name] is not None},
            )
            for row in found.tables["measures"]
        }, found

    @property
    def _placement(self) -> Placement:
        return Placement(self.programmes[0].value, self.portfolio.value.exposure())

    def _asked(self) -> Sequence[Named[Programme]]:
        """The programme, and for each such layer one in which it stops at the deepest claim."""
        asked, whole = list(self.programmes), self.programmes[0].value
        for depth, stage in enumerate(self._placement.stages):
            for cession in stage:
                if isinstance(layer := cession.treaty, Layer) and cession.name in self.deepest:
                    short = layer.model_copy(update={"limit": self.deepest[cession.name]})
                    holder = whole[depth]
                    is_held = isinstance(holder, Tower)
                    last = holder.model_copy(update={"layers": (short,)}) if is_held else short
                    asked.append(Named(cession.name, (*whole[:depth], last)))
        return asked

    def assess(
        self, gross: Outcome, programmes: Iterator[tuple[str, Reinsured]], context: Context
    ) -> Findings:
        # The treaties of a combined portfolio's parts come before the programme's own.
        cessions = self._placement.cessions
        own = next(programmes)[1].treaties[-len(cessions) :]
        layers = {c.name: each for c, each in zip(cessions, own, strict=True) if is_layer(c)}
        try:
            rows = {name: self._row(name, each) for name, each in layers.items()}
            for name, shortened in programmes:
                if (covered := layers[name].covered.mean()).value:
                    rows[name]["unreached"] = 1 - shortened.treaties[-1].covered.mean() / covered
        except LeftOut as reason:
            raise SpecError(self.method.fault(f"cannot rate these layers: {reason}")) from None
        return Findings({"measures": list(rows.values())})

    def _row(self, name: str, recoveries: Recoveries) -> Row:
        costs, paid, usual = Costs.of(recoveries), recoveries.paid, treaty_row(recoveries)
        row = {
            "treaty": name,
            "measure": "mean",
            "value": usual["expected_loss"],  # It has the cautions.
            **{each: usual[each] for each in _CHANCES},
            **vars(costs),
            "variance": paid.variance(),
            "loading": loading_share(recoveries, self.loadings.get(name)),
        }
        on_the_year = recoveries.cession.own_level == "years"
        if on_the_year and name in self.deepest and 0 < costs.loss.value < math.inf:
            most = self.deepest[name]
            beyond: Estimate = paid.expectation(lambda x: (x - most).clip(0))
            row["unreached"] = beyond / costs.loss
        return row
