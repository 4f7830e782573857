"""How far into the tail a run's years reach, which tells what it has not seen."""

import math
from dataclasses import dataclass

import numpy as np

from cedent.arrays import Integers
from cedent.engine._underwriting import GROSS
from cedent.kinds._programme.unseen import RareClaims
from cedent.kinds.portfolio import Portfolio
from cedent.outcomes._unseen import FIRST_YEARS
from cedent.years import Years


@dataclass(frozen=True, eq=False)
class Reach:
    """Strata reach much rarer claims than plain years do, but have fewer ordinary years."""

    years: int
    """The number of plain years that would hold as many ordinary ones."""
    claims: RareClaims | None
    places: Integers | None = None
    """The first ordinary years of a weighted run, which are its heaviest."""

    @classmethod
    def of(cls, run: Years, book: Portfolio) -> "Reach":
        if run.weights is None:
            return cls(len(run), RareClaims.of(book, len(run)))
        heavy, _ = run._weighting._heavy_classes[0]
        years = math.ceil(len(run) / run.weights[heavy].mean())
        # By the cube of the strata, m years with a loss reach as rare a claim as m³ plain ones.
        losses = float(np.count_nonzero(run.columns[GROSS][heavy])) or 1.0
        return cls(years, RareClaims.of(book, years * losses**2), heavy[:FIRST_YEARS])

    def ordinary(self, run: Years) -> Years:
        """The years from which a tail may be extrapolated, as if they were equally likely."""
        if self.places is None:
            return run
        return Years({name: column[self.places] for name, column in run.columns.items()})
