"""A number as people read it: rounded to what its error supports."""

import math
from typing import Literal

from cedent.outcomes.estimate import Estimate

Unit = Literal["amount", "percent", "number", "year"]
"""Money in the spec's currency; a fraction, shown in percent; any other quantity; or a number that
only names something, such as a year or a band, and so takes no separators."""

SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))


def written(value: Estimate | float, unit: Unit = "number") -> str:
    """A figure for a sentence, such as 11.2bn, 220.8m ± 1.3m or 18.5%."""
    return " ± ".join(filter(None, brief(value, unit)))


def brief(value: Estimate | float, unit: Unit) -> tuple[str, str]:
    """The figure to three digits, or to four if its error shows in them; and that error."""
    number, error = (value.value, value.error) if isinstance(value, Estimate) else (value, 0.0)
    if math.isinf(number):
        return "infinite" if number > 0 else "-infinite", ""
    if unit == "year":
        return f"{number:.10g}", ""
    scale, suffix = (0.01, "%") if unit == "percent" else (1.0, "")
    if unit == "amount":
        size = float(f"{abs(number):.3g}")
        scale, suffix = next((each for each in SCALES if size >= each[0]), (scale, suffix))
    if math.isinf(error):
        return rounded(number / scale, 0.0, 3)[0] + suffix, "infinite"
    figure, margin = rounded(number / scale, error / scale, 4)
    if not margin:
        # A level of 99.95% must not pass for certainty, nor a cover of 99.96% for enough.
        near_whole = unit == "percent" and 0 < abs(number - 1) < 0.01
        digits = min(decimals_for(number - 1, 1), 8) + (number > 1) + 1 if near_whole else 3
        figure = rounded(number / scale, 0.0, max(digits, 3))[0]
    return (figure + suffix, margin and margin + suffix) if figure != "0" or margin else ("0", "")


def rounded(value: float, error: float, digits: int) -> tuple[str, str]:
    """Two digits of the error; at most `digits` of the figure, but never fewer than its units."""
    size = max(abs(value), error)
    if not size:
        return "0", ""
    tiny, huge = size < 1e-4, size >= 1e15
    last = decimals_for(size, 3 if tiny and not error else digits)
    if not huge:
        last = max(last, 0)
    shown = error > 0.5 * 10.0**-last
    decimals = min(decimals_for(error, 2), last) if shown else last
    if tiny or huge:
        return _scientific(value, decimals), _scientific(error, decimals) if shown else ""
    figure = fixed(value, decimals)
    if shown:
        return figure, fixed(error, decimals)
    return figure.rstrip("0").rstrip(".") if "." in figure else figure, ""


def decimals_for(number: float, digits: int) -> int:
    """The decimal places that leave so many significant digits, after any carry."""
    return digits - 1 - int(f"{number:.{digits - 1}e}".partition("e")[2])


def fixed(number: float, decimals: int) -> str:
    return f"{round(number, decimals):z,.{max(decimals, 0)}f}"


def _scientific(number: float, decimals: int) -> str:
    if not (number := round(number, decimals)):
        return "0"
    return f"{number:.{max(decimals + 14 - decimals_for(number, 15), 0)}e}"
