"""Levels and targets that were written from the wrong end, and funds written as ratios."""

from collections.abc import Iterator

from cedent._base.importing import is_a
from cedent.engine._doubts.walk import as_written, is_percentage, models_in
from cedent.kinds.analysis import Analysis
from cedent.kinds.premium_principle import PremiumPrinciple
from cedent.kinds.risk_measure import RiskMeasure
from cedent.model import Model

_LOW_LEVEL, _HIGH_TARGET = 0.25, 0.9


def chances_in(root: Model, *keys: str) -> list[float]:
    """The probabilities under these keys, in the model and in those written within it."""
    within = models_in(root, names=False)
    models = (each for each in within if not is_a(each, "cedent.kinds.estimator", "Estimator"))
    given = (getattr(m, key) for m in models for key in keys if key in type(m).model_fields)
    values = (x for each in given for x in (each if isinstance(each, tuple) else [each]))
    return [value for value in values if isinstance(value, float) and 0 < value < 1]


def level_doubts(model: Model) -> Iterator[str]:
    """A low level is sound beside a high one, as a range, but never as the basis of a capital."""
    is_capital_model = is_a(model, "cedent.kinds.capital_model", "CapitalModel")
    sets_capital = is_capital_model or isinstance(model, PremiumPrinciple)
    if isinstance(model, RiskMeasure) or not (sets_capital or isinstance(model, Analysis)):
        return
    levels = chances_in(model, "level")
    if levels and (min if sets_capital else max)(levels) < _LOW_LEVEL:
        low = min(levels)
        yield (
            f"a level of {100 * low:g}% marks one of the best years, so a capital or a risk "
            f"measured there is far too low; for the worst {100 * low:g}% of years, write "
            f"level: {100 * (1 - low):.10g}%"
        )
    if (high := max(chances_in(model, "target", "targets"), default=0)) >= _HIGH_TARGET:
        yield (
            f"a target of {100 * high:g}% is the chance of ruin that is allowed, so the capital is "
            f"far too low; for that chance of survival, write {100 * (1 - high):.10g}%"
        )
    for key in ("available_capital", "own_funds"):
        if is_percentage(written := as_written(model).get(key)):
            yield f"{key} is an amount of money, but is written as {written}; write the amount"
