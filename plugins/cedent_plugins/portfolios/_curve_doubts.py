"""Where a profile leans on a tabulated curve beyond what the table shows."""

from collections.abc import Sequence

import numpy as np

from cedent.arrays import Array
from cedent.kinds.evidence import Cover
from cedent_plugins.distributions.curve_tables import _CurveTable
from cedent_plugins.portfolios._bands import Bands

_MATERIAL = 0.1
"""The part of a figure that must come from the doubtful bands."""


def curve_doubts(bands: Bands, covers: Sequence[Cover]) -> list[str]:
    """At most one for each cause: an unknown mean, and each end of a table."""
    claims, counts = bands.claims, bands.expected_claims
    if not any(isinstance(each, _CurveTable) for each in claims.severities):
        return []
    tables = [(each, rows) for each, rows in claims.by_severity() if isinstance(each, _CurveTable)]
    starts: list[tuple[str, Array, Array]] = [
        ("the cover above the deductible", claims.draw_for(0.0), claims.means)
    ]
    for cover in covers:
        if cover.layer:
            low, high = cover.layer
            cost = claims.limited_means(high) - claims.limited_means(low)
            starts.append((f"the layer {cover.name}", claims.draw_for(low), cost))
    tops = claims.draw_for(np.inf if claims.cap is None else claims.cap)
    mean, below, above = [], [], []
    for table, rows in tables:
        if bands.basis != "loss_ratio":
            mean += table.doubt_of_counts()
        for name, start, cost in starts:
            inside = (start[rows] > 0) & (start[rows] < table.points[0] * (1 - 1e-9))
            if (counts * cost)[rows] @ inside > _MATERIAL * (counts @ cost):
                below.append(table.doubt_below(f"on many policies, {name}"))
        if counts[rows] @ (tops[rows] > table.end * (1 + 1e-9)):
            above.append(table.doubt_above("the cover of some policies"))
    return mean[:1] + below[:1] + above[:1]
