"""A figure's whole distribution, as a result gives it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, overload

import numpy as np
from numpy.typing import ArrayLike

from cedent.arrays import Array
from cedent.errors import suggest
from cedent.fields import parse_number
from cedent.outcomes.lattice import Lattice
from cedent.outcomes.outcome import Outcome
from cedent.outcomes.scaled import Scaled
from cedent.years import Years

if TYPE_CHECKING:
    import pandas as pd

_NOT_FIGURES = ("simulation", "horizon", "weight")


class ResultDistribution:
    """The whole distribution of one figure, such as a year's net loss.

    Its methods take one number, in any of a spec's spellings, or an array of them.
    """

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    @overload
    def quantile(self, level: float | str) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def quantile(self, level: ArrayLike) -> Array: ...
    def quantile(self, level: Any) -> Any:
        """The smallest value whose cdf reaches the level. Of a loss, it is the value at risk."""
        levels = _numbers(level)
        if not np.all((levels > 0) & (levels < 1)):
            raise ValueError(f"a level lies strictly between 0 and 1, as 0.995 does; got {level}")
        return _each(lambda at: self._outcome.quantile(at).value, levels)

    @overload
    def cdf(self, value: float | str) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def cdf(self, value: ArrayLike) -> Array: ...
    def cdf(self, value: Any) -> Any:
        """The chance of this value or a smaller one."""
        outcome = self._outcome
        if isinstance(outcome.whole if isinstance(outcome, Scaled) else outcome, Lattice):
            return _each(self._on_grid, _numbers(value))
        values, _, chances = self._steps
        found = np.append(0, chances)[np.searchsorted(values, _numbers(value), "right")]
        return found if found.ndim else float(found)

    def _on_grid(self, value: float) -> float:
        """The grid is refined for each value, as it is for a figure in the tables."""
        beyond = self._outcome.expectation(lambda x: x > value, growth=0)
        return min(max(1 - beyond.value, 0.0), 1.0)

    def to_frame(self) -> pd.DataFrame:
        """Each `value`, rising, with its `probability` and `cdf`; of a grid, the cells' middles."""
        import pandas as pd

        return pd.DataFrame(dict(zip(("value", "probability", "cdf"), self._steps, strict=True)))

    @cached_property
    def _steps(self) -> tuple[Array, Array, Array]:
        values, masses = self._outcome.masses()
        values, which = np.unique(values, return_inverse=True)
        # Equal years are counted, since a sum of their chances would drift by its rounding.
        weights = np.bincount(which, None if np.ptp(masses) == 0 else np.maximum(masses, 0))
        total = np.cumsum(weights)
        return values, weights / total[-1], total / total[-1]

    def __repr__(self) -> str:
        return "<a distribution with quantile, cdf and to_frame>"


def _numbers(given: Any) -> Array:
    if (array := np.asarray(given)).dtype.kind not in "fiu":
        return np.vectorize(parse_number, otypes=[float])(np.asarray(given, dtype=object))
    if np.isnan(array).any():
        raise ValueError("needs numbers, got NaN")
    return array.astype(float)


def _each(function: Any, numbers: Array) -> Any:
    found = np.array([function(each) for each in numbers.ravel().tolist()]).reshape(numbers.shape)
    return found if found.ndim else float(found)


class ByName(dict[str, ResultDistribution]):
    def __missing__(self, name: str) -> NoReturn:
        raise KeyError(f"there is no distribution {name}; {suggest(name, self)}")

    def __repr__(self) -> str:
        return f"<distributions {', '.join(self)}>"


def is_same(first: Any, second: Any) -> bool:
    """Whether they are one value of a parameter, however each is spelt."""
    with suppress(ValueError):
        return parse_number(first) == parse_number(second)
    return bool(first == second)


def from_years(
    years: pd.DataFrame, point: Mapping[str, Any], swept: Collection[str] = ()
) -> ByName:
    """The distribution of each column, among the years of one point."""
    point = dict(point)
    if "horizon" in years:
        point.setdefault("horizon", years["horizon"].max())
    for key, wanted in point.items():
        if key not in years:
            raise KeyError(f"nothing named {key} varies here; leave it out")
        choices = years[key].unique().tolist()
        if (value := next((each for each in choices if is_same(each, wanted)), None)) is None:
            raise KeyError(f"no years have {key} {wanted}; {suggest(wanted, choices)}")
        years = years[years[key] == value]
    if unpicked := [key for key in swept if key not in point]:
        raise KeyError(f"{unpicked[0]} is swept; give one of its values")
    figures = years.select_dtypes("number").dropna(axis="columns")
    columns = {name: figures[name].to_numpy(float) for name in figures}
    drawn = Years(columns, weights=columns.get("weight"))
    names = (name for name in columns if name not in (*_NOT_FIGURES, *point))
    return ByName({name: ResultDistribution(drawn.outcome(name)) for name in names})
