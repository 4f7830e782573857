"""Loops over claims that stand band by band."""

from cedent._ext.sampling import lognormal_by_band, lookup_by_row
from cedent._ext.years import add_dealt, cap_by_band, repeat_by_band

__all__ = ["add_dealt", "cap_by_band", "lognormal_by_band", "lookup_by_row", "repeat_by_band"]
