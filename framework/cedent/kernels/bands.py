"""Loops over claims that stand band by band within each year."""

from cedent._ext.sampling import lognormal_by_band
from cedent._ext.years import cap_by_band, repeat_by_band

__all__ = ["cap_by_band", "lognormal_by_band", "repeat_by_band"]
