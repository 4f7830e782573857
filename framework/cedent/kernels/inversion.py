"""The compiled loops that draw large claims by their chances of being exceeded."""

from cedent._ext.inversion import EDGES, invert, keep_below, put_leaders

__all__ = ["EDGES", "invert", "keep_below", "put_leaders"]
