"""The distributions of scipy.stats."""

import math
from typing import Annotated, Any, Self

import numpy as np
from pydantic import WithJsonSchema, model_validator

from cedent.arrays import Array
from cedent.errors import SpecError, listed, refuse, suggest
from cedent.fields import Number
from cedent.kinds.distribution import Distribution
from cedent.model import derived


def _families() -> dict[str, Any]:
    """A spec can pick only among these, so it never calls anything else in SciPy."""
    from scipy import stats

    return {name: each for name, each in vars(stats).items() if _is_family(each)}


def _is_family(thing: Any) -> bool:
    from scipy import stats

    return isinstance(thing, stats.rv_continuous | stats.rv_discrete)


def _ends(family: Any) -> tuple[float, float]:
    return family.a, family.b


def _shapes(family: Any) -> list[str]:
    return (family.shapes or "").replace(",", " ").split()


def _keys(family: Any) -> list[str]:
    return [*_shapes(family), "loc", *([] if hasattr(family, "pmf") else ["scale"])]


class Scipy(Distribution):
    """Any distribution of scipy.stats, with SciPy's own names for it and its parameters.

    In Python, a frozen law such as lognorm(s=2, scale=50_000) stands for this. Draws come from
    cedent's random numbers through the law's quantile function, so a built-in of the same family
    is faster. Moments and the weight of the tail are found numerically.

    Example:
        {type: scipy, family: invgamma, parameters: {a: 4, scale: 300k}}
    """

    family: Annotated[Any, WithJsonSchema({"type": "string"})]
    """Its name in scipy.stats."""
    parameters: dict[str, Number] = {}
    """Its shapes, and loc and scale if they are not 0 and 1."""

    @classmethod
    def _adopt(cls, law: Any) -> dict[str, Any] | None:
        """A family of the user's own has no name in SciPy, so it stays an object."""
        if not _is_family(family := getattr(law, "dist", law)):
            return None
        given = dict(zip(_keys(family), getattr(law, "args", ()), strict=False))
        given |= getattr(law, "kwds", {})
        original = _families().get(family.name)
        is_named = type(original) is type(family) and _ends(original) == _ends(family)
        parameters = {key: np.asarray(value).tolist() for key, value in given.items()}
        return {"family": family.name if is_named else _Own(family), "parameters": parameters}

    @model_validator(mode="after")
    def _exists(self) -> Self:
        _ = self._law
        return self

    @derived
    def _law(self) -> Any:
        if isinstance(self.family, _Own):
            family = self.family.family
        elif (family := _families().get(str(self.family))) is None:
            remedy = suggest(self.family, _families())
            raise SpecError(self.fault(f"scipy.stats has no {self.family}; {remedy}", "family"))
        keys, given = _keys(family), self.parameters
        refuse(
            self.fault(f"{family.name} has no {key}; {suggest(key, keys)}", "parameters", key)
            for key in given
            if key not in keys
        )
        if missing := [key for key in _shapes(family) if key not in given]:
            problem = f"{family.name} needs its {listed(missing)}; give each a value"
            raise SpecError(self.fault(problem, "parameters"))
        with np.errstate(all="ignore"):
            law = family(**{key: int(x) if x.is_integer() else x for key, x in given.items()})
            if math.isnan(law.support()[0]):
                values = listed(f"{key} {value:g}" for key, value in given.items())
                problem = f"{family.name} cannot have {values}; see its ranges in SciPy's manual"
                raise SpecError(self.fault(problem, "parameters"))
        return law

    def _call(self, method: str, x: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(getattr(self._law, method)(x), dtype=float)

    def cdf(self, x: Array) -> Array:
        return self._call("cdf", x)

    def survival(self, x: Array) -> Array:
        return self._call("sf", x)

    def quantile(self, probability: Array) -> Array:
        # SciPy puts a discrete law's quantile at 0 one below its least value.
        return np.maximum(self._call("ppf", probability), self.lower_bound())

    def upper_quantile(self, chance: Array) -> Array:
        # Many laws work from 1 - chance, which rounds to 1 far out.
        far = self._call("isf", chance)
        if not np.isfinite(far).all():
            far = np.where(np.isfinite(far), far, super().upper_quantile(chance))
        return np.maximum(far, self.lower_bound())

    def lower_bound(self) -> float:
        return self._least

    @derived
    def _least(self) -> float:
        return float(self._law.support()[0])


class _Own:
    """Holds a family that no YAML can name."""

    def __init__(self, family: Any) -> None:
        self.family = family
