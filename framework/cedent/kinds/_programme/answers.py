"""The check of a plugin's amounts, and ratios of them."""

import numpy as np

from cedent import kernels
from cedent.arrays import Array
from cedent.errors import PluginError
from cedent.model import Plugin


def checked(answer: Array, whole: Array, method: str, plugin: Plugin) -> Array:
    """The answer, if each of its amounts lies between zero and that in `whole`."""
    answer = np.asarray(answer, dtype=float)
    if answer.shape == whole.shape and kernels.all_within(answer, whole):
        return answer
    if answer.shape != whole.shape:
        raise PluginError(f"{method} gave shape {answer.shape} for {len(whole)} rows", plugin)
    row = np.argmin((answer >= 0) & (answer <= whole * (1 + 1e-12)))
    problem = f"{method} gave {answer[row]:g}, which is not between 0 and {whole[row]:g}"
    raise PluginError(problem, plugin)


def ratio(part: Array, whole: Array | float) -> Array:
    """Zero where the whole is."""
    if not isinstance(whole, np.ndarray) and whole > 0:
        return part / whole
    return np.divide(part, whole, out=np.zeros_like(part), where=np.greater(whole, 0))
