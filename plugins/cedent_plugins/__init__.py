"""The built-in plugins: one subpackage for each kind, one module for each family.

They register through the same hooks as anyone else's, but as an index, so that a run imports only
the plugins that its spec names.
"""

from collections.abc import Callable

from cedent.hooks import hookimpl


def _index(kind: str, **modules: str) -> Callable[[], dict[str, str]]:
    """A hook from the types in each module of a subpackage. A class is named for its type."""
    places = {
        name: f"{__name__}.{kind}.{module}:{name.title().replace('_', '')}"
        for module, names in modules.items()
        for name in names.split()
    }
    return hookimpl(lambda: places)


cedent_distributions = _index(
    "distributions",
    beta="beta",
    burr="burr loglogistic",
    counts="binomial negative_binomial poisson",
    curve_tables="exposure_curve increased_limits",
    discrete_pareto="discrete_generalized_pareto",
    fitted="fitted",
    gamma="gamma",
    inverse_gaussian="inverse_gaussian",
    lognormal="lognormal",
    mbbefd="mbbefd swiss_re",
    mixture="mixture",
    pareto="generalized_pareto lomax pareto",
    piecewise_pareto="piecewise_pareto",
    points="empirical fixed",
    scipy_law="scipy",
    spliced="spliced",
    truncated="truncated",
    weibull="exponential weibull",
)
cedent_portfolios = _index(
    "portfolios",
    catastrophe="event_loss_table year_loss_table",
    collective="collective",
    combined="combined",
    fitted_profile="fitted_profile",
    life_catastrophe="life_catastrophe",
    loss_listing="loss_listing",
    risk_profile="risk_profile",
    with_claims_expenses="with_claims_expenses",
)
cedent_treaties = _index(
    "treaties",
    catastrophe="catastrophe_excess_of_loss",
    excess_of_loss="excess_of_loss tower",
    proportional="facultative facultative_obligatory quota_share surplus",
    stop_loss="stop_loss",
)
cedent_commissions = _index(
    "commissions", flat="flat", profit="profit", sliding_scale="sliding_scale"
)
cedent_risk_measures = _index(
    "risk_measures", moments="mean standard_deviation", tail="expected_shortfall value_at_risk"
)
cedent_premium_principles = _index(
    "premium_principles",
    cost_of_capital="cost_of_capital_principle",
    distortions="proportional_hazards_principle wang_principle",
    moments="expected_value_principle standard_deviation_principle variance_principle",
)
cedent_capital_models = _index(
    "capital_models",
    measures="tail_excess underwriting_loss whole_loss",
    minimum_capital="minimum_capital",
    rulebook="rulebook",
)
cedent_copulas = _index("copulas", archimedean="clayton gumbel", elliptical="gaussian student")
cedent_bootstraps = _index("bootstraps", calibrated="calibrated", mack="mack", odp="odp")
cedent_estimators = _index(
    "estimators",
    effects="fixed_effects random_effects",
    kmenta="kmenta",
    pooled="pooled_ols",
    resistant="quantile_regression robust_regression",
)
cedent_formula_functions = _index(
    "formula_functions",
    aggregate="aggregate",
    columns="count each largest mean other smallest sum",
    given="given replaced",
    join="join",
    lognormal_deviation="lognormal_deviation",
    lookups="interpolate lookup",
    numbers="abs ceiling exp floor log max min normal_quantile sqrt",
    require="require warn",
)
cedent_methods = _index(
    "methods", fft="fft", monte_carlo="monte_carlo", panjer="panjer", replay="replay"
)
cedent_risks = _index(
    "risks",
    default="reinsurer_default",
    investments="investments",
    liabilities="life reserves",
    underwriting="other_loss underwriting",
)
cedent_analyses = _index(
    "analyses",
    band_fits="band_fits",
    capital="capital",
    company="company",
    compare="compare",
    exposure_rating="exposure_rating",
    fit="fit",
    impact="impact",
    life_capital="life_capital",
    losses="losses",
    optimise="optimise",
    performance="performance",
    pricing="experience_rating quote",
    regression="regression",
    reserve_risk="reserve_risk",
    ruin="ruin",
    strickler="strickler",
    surveillance="surveillance",
)
cedent_ruin_methods = _index(
    "ruin_methods", closed_form="closed_form", monte_carlo="monte_carlo", recursion="recursion"
)
