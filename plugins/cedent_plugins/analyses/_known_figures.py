"""The figures that an analysis will give, so that a misspelt one is found before it runs."""

from cedent.kinds.analysis import Analysis
from cedent_plugins._figure import VARIANCE
from cedent_plugins.analyses.losses import Losses
from cedent_plugins.analyses.performance import Performance


def known_figures(analysis: Analysis) -> set[str]:
    """Those of any other analysis are known only once it has run."""
    treaties = {"expected_loss", "pure_premium", "premium", "rate_on_line", "commission"}
    treaties |= {"reinstatement_premium", "attachment_probability", "exhaustion_probability"}
    treaties |= {"claims_expenses", "discounted_loss"}
    if isinstance(analysis, Performance):
        compared = {"cost", "capital_saved", "cost_of_capital_saved", "raroc_gain"}
        return {*analysis.columns, VARIANCE, *compared, *treaties}
    return {*analysis.measures, "value", *treaties} if isinstance(analysis, Losses) else set()
