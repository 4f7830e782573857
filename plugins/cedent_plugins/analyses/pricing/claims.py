"""The restated claims that reach a layer, one by one, to set against a broker's list."""

import numpy as np
from numpy.typing import NDArray

from cedent.arrays import Array
from cedent.engine.cession import Cession
from cedent.engine.losses import Losses
from cedent_plugins.analyses.pricing.restating import Restated


def as_if_claims(past: Restated, cession: Cession, net: Losses) -> dict[str, NDArray[np.generic]]:
    """Columns with a row for each claim, or for each event if the layer is on events.

    `net` is what earlier treaties leave of the trended claims.
    """
    seen, merged_into = cession._view(net)
    covered = cession.cede(seen)
    into = np.arange(len(net.amount)) if merged_into is None else merged_into

    def gathered(of_claims: Array) -> Array:
        return np.bincount(into[into >= 0], of_claims[into >= 0], len(covered)).astype(float)

    columns: dict[str, NDArray[np.generic]] = {"year": past.years[seen.year]}
    if seen.hour is not None:
        days = np.floor(seen.hour / 24 + 1e-9).astype(np.int64)
        columns["date"] = days.astype("datetime64[D]").astype(str)
    columns["listed_loss"] = gathered(past.listed.amount)
    columns["trended_loss"] = gathered(past.losses.amount)
    subject = seen.amount
    if (share := past.losses.expense_share) is not None:
        columns["trended_expenses"] = gathered(past.losses.amount * share)
        if "expenses" in cession.readings:
            subject = gathered(net.amount * (1 - share))
    columns |= {"subject_loss": subject, "layer_loss": covered}
    return {name: column[covered > 0] for name, column in columns.items()}
