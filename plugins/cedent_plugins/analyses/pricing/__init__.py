"""Layers rated from their history and their exposure, and the quote that follows."""

from cedent_plugins.analyses.pricing.analysis import ExperienceRating, Quote

__all__ = ["ExperienceRating", "Quote"]
