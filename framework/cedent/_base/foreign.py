"""Distributions of other libraries, which a plugin may adopt as its own terms."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel


def is_law(value: Any) -> bool:
    return hasattr(type(value), "cdf") and not isinstance(value, BaseModel)


def adopted(law: Any, plugins: Mapping[str, type]) -> dict[str, Any]:
    """The law as a spec would write it, or a `ValueError`."""
    for name, plugin in plugins.items():
        if hasattr(plugin, "_adopt") and (terms := plugin._adopt(law)) is not None:
            return {"type": name, **terms}
    remedy = "a distribution may be a frozen law of scipy.stats, such as lognorm(s=1)"
    raise ValueError(f"a {type(law).__name__} cannot serve here; {remedy}")
