# Written by `python -m cedent.api._generate`. Do not edit it.
# Only editors and type checkers read these imports; at run time the registry finds each class.
# ruff: noqa
# fmt: off

import datetime
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, Protocol, SupportsFloat, TypeAlias

from cedent._output.distributions import ResultDistribution as ResultDistribution
from cedent._tables.table import Table as _Table_
from cedent.api._classes import Parameter as Parameter
from cedent.api._spec import Spec as Spec
from cedent.arrays import Array as Array
from cedent.charts import Axis as Axis
from cedent.charts import Chart as Chart
from cedent.charts import Series as Series
from cedent.context import Context as Context
from cedent.engine.losses import Block as Block
from cedent.engine.losses import Exposure as Exposure
from cedent.engine.losses import Losses as TreatyLosses
from cedent.engine.runner import Runner as Runner
from cedent.errors import SpecError as SpecError
from cedent.fields import Count as Count
from cedent.fields import Date as Date
from cedent.fields import Integer as Integer
from cedent.fields import Limit as Limit
from cedent.fields import NonNegative as NonNegative
from cedent.fields import Number as Number
from cedent.fields import Positive as Positive
from cedent.fields import PositiveCount as PositiveCount
from cedent.fields import Probability as Probability
from cedent.fields import Share as Share
from cedent.hooks import hookimpl as hookimpl
from cedent.kernels import Stream as Stream
from cedent.kinds._terms import LossCorridor as _LossCorridor_
from cedent.kinds._terms import PremiumRate as _PremiumRate_
from cedent.kinds._terms import SwingRate as _SwingRate_
from cedent.kinds.analysis import Analysis as Analysis
from cedent.kinds.analysis import Findings as Findings
from cedent.kinds.analysis import Heading as Heading
from cedent.kinds.analysis import KeyFigure as KeyFigure
from cedent.kinds.analysis import NamedAnalysis as NamedAnalysis
from cedent.kinds.analysis import Summary as Summary
from cedent.kinds.analysis import written as written
from cedent.kinds.bootstrap import Bootstrap as Bootstrap
from cedent.kinds.bootstrap import ChainLadder as ChainLadder
from cedent.kinds.capital_model import CapitalModel as CapitalModel
from cedent.kinds.capital_model import Position as Position
from cedent.kinds.commission import Commission as Commission
from cedent.kinds.copula import Copula as Copula
from cedent.kinds.distribution import Distribution as Distribution
from cedent.kinds.distribution import Frequency as Frequency
from cedent.kinds.distribution import Severity as Severity
from cedent.kinds.estimator import Estimator as Estimator
from cedent.kinds.estimator import Fit as EstimatorFit
from cedent.kinds.estimator import Panel as Panel
from cedent.kinds.estimator import Unfit as Unfit
from cedent.kinds.formula_function import FormulaFunction as FormulaFunction
from cedent.kinds.formula_function import NumberFunction as NumberFunction
from cedent.kinds.method import LossMethod as LossMethod
from cedent.kinds.portfolio import NamedPortfolio as NamedPortfolio
from cedent.kinds.portfolio import Portfolio as Portfolio
from cedent.kinds.premium_principle import PremiumPrinciple as PremiumPrinciple
from cedent.kinds.risk import Draw as Draw
from cedent.kinds.risk import Risk as Risk
from cedent.kinds.risk import Sampling as Sampling
from cedent.kinds.risk_measure import COHERENT as COHERENT
from cedent.kinds.risk_measure import RiskMeasure as RiskMeasure
from cedent.kinds.risk_measure import SPECTRAL as SPECTRAL
from cedent.kinds.ruin_method import Answer as RuinAnswer
from cedent.kinds.ruin_method import Question as RuinQuestion
from cedent.kinds.ruin_method import RuinMethod as RuinMethod
from cedent.kinds.ruin_method import Surplus as RuinSurplus
from cedent.kinds.treaty import NamedProgramme as NamedProgramme
from cedent.kinds.treaty import ProportionalTreaty as ProportionalTreaty
from cedent.kinds.treaty import Treaty as Treaty
from cedent.kinds.treaty import depends_on_terms as depends_on_terms
from cedent.kinds.treaty import each_loss_alone as each_loss_alone
from cedent.model import Model as Model
from cedent.model import derived as derived
from cedent.outcomes.estimate import Estimate as Estimate
from cedent.outcomes.outcome import Outcome as Outcome
from cedent.outcomes.sample import Sample as Sample
from cedent.rulebooks._rulebook import RulebookChoice as _RulebookChoice_
from cedent.tables import Column as Column
from cedent.testing import ConformanceError as ConformanceError
from cedent.testing import check as check_plugin
from cedent.years import Years as Years
from cedent_plugins._figure import Figure as _Figure_
from cedent_plugins._maths.correlations import Correlations as _Correlations_
from cedent_plugins._maths.life.xtbml import Xtbml as _Xtbml_
from cedent_plugins._maths.triangles.terms import AdverseDevelopmentCover as _AdverseDevelopmentCover_
from cedent_plugins._maths.triangles.terms import Exclusion as _Exclusion_
from cedent_plugins._maths.triangles.terms import Inflation as _Inflation_
from cedent_plugins._maths.triangles.terms import LineTerms as _LineTerms_
from cedent_plugins._maths.triangles.terms import Premium as _Premium_
from cedent_plugins._maths.triangles.terms import Projection as _Projection_
from cedent_plugins._maths.triangles.terms import Tail as _Tail_
from cedent_plugins.analyses._rulebook_model import RulebookModel as _RulebookModel_
from cedent_plugins.analyses._standard_formula import StandardFormula as _StandardFormula_
from cedent_plugins.analyses.band_fits import BandFits as _BandFits_
from cedent_plugins.analyses.capital import Capital as _Capital_
from cedent_plugins.analyses.company.analysis import Company as _Company_
from cedent_plugins.analyses.company.dependence import RiskGroup as _RiskGroup_
from cedent_plugins.analyses.company.standard import Comparison as _Comparison_
from cedent_plugins.analyses.company.variants import Sensitivities as _Sensitivities_
from cedent_plugins.analyses.compare.analysis import Compare as _Compare_
from cedent_plugins.analyses.compare.backtest import Backtest as _Backtest_
from cedent_plugins.analyses.exposure_rating import ExposureRating as _ExposureRating_
from cedent_plugins.analyses.fit.analysis import Fit as _Fit_
from cedent_plugins.analyses.impact.analysis import Basis as _Basis_
from cedent_plugins.analyses.impact.analysis import Impact as _Impact_
from cedent_plugins.analyses.life_capital.analysis import LifeCapital as _LifeCapital_
from cedent_plugins.analyses.life_capital.pension import Benefits as _Benefits_
from cedent_plugins.analyses.life_capital.product import Product as _Product_
from cedent_plugins.analyses.life_capital.terms import Payment as _Payment_
from cedent_plugins.analyses.life_capital.terms import Rates as _Rates_
from cedent_plugins.analyses.life_capital.terms import Transition as _Transition_
from cedent_plugins.analyses.losses import Losses as _Losses_
from cedent_plugins.analyses.optimise.analysis import Optimise as _Optimise_
from cedent_plugins.analyses.optimise.constraint import Constraint as _Constraint_
from cedent_plugins.analyses.optimise.frontier import Frontier as _Frontier_
from cedent_plugins.analyses.optimise.ranges import Range as _Range_
from cedent_plugins.analyses.performance.analysis import Performance as _Performance_
from cedent_plugins.analyses.pricing.analysis import ExperienceRating as _ExperienceRating_
from cedent_plugins.analyses.pricing.analysis import Quote as _Quote_
from cedent_plugins.analyses.pricing.terms import Experience as _Experience_
from cedent_plugins.analyses.pricing.terms import Exposure as _ExperienceRatingExposure_
from cedent_plugins.analyses.regression.analysis import Regression as _Regression_
from cedent_plugins.analyses.regression.base import Signs as _Signs_
from cedent_plugins.analyses.regression.chow import Chow as _Chow_
from cedent_plugins.analyses.regression.terms import Family as _Family_
from cedent_plugins.analyses.reserve_risk.analysis import ReserveRisk as _ReserveRisk_
from cedent_plugins.analyses.reserve_risk.back_test import BackTest as _BackTest_
from cedent_plugins.analyses.reserve_risk.capital import Capital as _ReserveRiskCapital_
from cedent_plugins.analyses.reserve_risk.margins import RiskAdjustment as _RiskAdjustment_
from cedent_plugins.analyses.reserve_risk.margins import RiskMargin as _RiskMargin_
from cedent_plugins.analyses.ruin.analysis import Ruin as _Ruin_
from cedent_plugins.analyses.strickler import Strickler as _Strickler_
from cedent_plugins.analyses.surveillance.analysis import Surveillance as _Surveillance_
from cedent_plugins.analyses.surveillance.bands import Band as _Band_
from cedent_plugins.analyses.surveillance.bands import Bands as _Bands_
from cedent_plugins.analyses.surveillance.indicators import Indicator as _Indicator_
from cedent_plugins.bootstraps.calibrated import Calibrated as _Calibrated_
from cedent_plugins.bootstraps.mack import Mack as _Mack_
from cedent_plugins.bootstraps.odp import Odp as _Odp_
from cedent_plugins.capital_models.measures import TailExcess as _TailExcess_
from cedent_plugins.capital_models.measures import UnderwritingLoss as _UnderwritingLoss_
from cedent_plugins.capital_models.measures import WholeLoss as _WholeLoss_
from cedent_plugins.capital_models.minimum_capital import MinimumCapital as _MinimumCapital_
from cedent_plugins.capital_models.rulebook import Rulebook as _Rulebook_
from cedent_plugins.commissions.flat import Flat as _Flat_
from cedent_plugins.commissions.profit import Profit as _Profit_
from cedent_plugins.commissions.sliding_scale import ScalePoint as _ScalePoint_
from cedent_plugins.commissions.sliding_scale import SlidingScale as _SlidingScale_
from cedent_plugins.copulas.archimedean import Clayton as _Clayton_
from cedent_plugins.copulas.archimedean import Gumbel as _Gumbel_
from cedent_plugins.copulas.elliptical import Gaussian as _Gaussian_
from cedent_plugins.copulas.elliptical import Student as _Student_
from cedent_plugins.distributions.beta import Beta as _Beta_
from cedent_plugins.distributions.burr import Burr as _Burr_
from cedent_plugins.distributions.burr import Loglogistic as _Loglogistic_
from cedent_plugins.distributions.counts import Binomial as _Binomial_
from cedent_plugins.distributions.counts import NegativeBinomial as _NegativeBinomial_
from cedent_plugins.distributions.counts import Poisson as _Poisson_
from cedent_plugins.distributions.curve_tables import ExposureCurve as _ExposureCurve_
from cedent_plugins.distributions.curve_tables import IncreasedLimits as _IncreasedLimits_
from cedent_plugins.distributions.discrete_pareto import DiscreteGeneralizedPareto as _DiscreteGeneralizedPareto_
from cedent_plugins.distributions.fitted import Fitted as _Fitted_
from cedent_plugins.distributions.gamma import Gamma as _Gamma_
from cedent_plugins.distributions.inverse_gaussian import InverseGaussian as _InverseGaussian_
from cedent_plugins.distributions.lognormal import Lognormal as _Lognormal_
from cedent_plugins.distributions.mbbefd import Mbbefd as _Mbbefd_
from cedent_plugins.distributions.mbbefd import SwissRe as _SwissRe_
from cedent_plugins.distributions.mixture import Mixture as _Mixture_
from cedent_plugins.distributions.pareto import GeneralizedPareto as _GeneralizedPareto_
from cedent_plugins.distributions.pareto import Lomax as _Lomax_
from cedent_plugins.distributions.pareto import Pareto as _Pareto_
from cedent_plugins.distributions.piecewise_pareto import PiecewisePareto as _PiecewisePareto_
from cedent_plugins.distributions.points import Empirical as _Empirical_
from cedent_plugins.distributions.points import Fixed as _Fixed_
from cedent_plugins.distributions.scipy_law import Scipy as _Scipy_
from cedent_plugins.distributions.spliced import Spliced as _Spliced_
from cedent_plugins.distributions.truncated import Truncated as _Truncated_
from cedent_plugins.distributions.weibull import Exponential as _Exponential_
from cedent_plugins.distributions.weibull import Weibull as _Weibull_
from cedent_plugins.estimators.effects import FixedEffects as _FixedEffects_
from cedent_plugins.estimators.effects import RandomEffects as _RandomEffects_
from cedent_plugins.estimators.kmenta import Kmenta as _Kmenta_
from cedent_plugins.estimators.pooled import PooledOls as _PooledOls_
from cedent_plugins.estimators.resistant import QuantileRegression as _QuantileRegression_
from cedent_plugins.estimators.resistant import RobustRegression as _RobustRegression_
from cedent_plugins.methods.fft import Fft as _Fft_
from cedent_plugins.methods.monte_carlo import MonteCarlo as _MonteCarlo_
from cedent_plugins.methods.panjer import Panjer as _Panjer_
from cedent_plugins.methods.replay import Replay as _Replay_
from cedent_plugins.portfolios.catastrophe.event_table import EventLossTable as _EventLossTable_
from cedent_plugins.portfolios.catastrophe.year_table import YearLossTable as _YearLossTable_
from cedent_plugins.portfolios.collective import Collective as _Collective_
from cedent_plugins.portfolios.combined.portfolio import Combined as _Combined_
from cedent_plugins.portfolios.combined.portfolio import Part as _Part_
from cedent_plugins.portfolios.fitted_profile import FittedProfile as _FittedProfile_
from cedent_plugins.portfolios.life_catastrophe.portfolio import LifeCatastrophe as _LifeCatastrophe_
from cedent_plugins.portfolios.loss_listing import LossListing as _LossListing_
from cedent_plugins.portfolios.risk_profile import RiskProfile as _RiskProfile_
from cedent_plugins.portfolios.with_claims_expenses import WithClaimsExpenses as _WithClaimsExpenses_
from cedent_plugins.premium_principles.cost_of_capital import CostOfCapitalPrinciple as _CostOfCapitalPrinciple_
from cedent_plugins.premium_principles.distortions import ProportionalHazardsPrinciple as _ProportionalHazardsPrinciple_
from cedent_plugins.premium_principles.distortions import WangPrinciple as _WangPrinciple_
from cedent_plugins.premium_principles.moments import ExpectedValuePrinciple as _ExpectedValuePrinciple_
from cedent_plugins.premium_principles.moments import StandardDeviationPrinciple as _StandardDeviationPrinciple_
from cedent_plugins.premium_principles.moments import VariancePrinciple as _VariancePrinciple_
from cedent_plugins.risk_measures.moments import Mean as _Mean_
from cedent_plugins.risk_measures.moments import StandardDeviation as _StandardDeviation_
from cedent_plugins.risk_measures.tail import ExpectedShortfall as _ExpectedShortfall_
from cedent_plugins.risk_measures.tail import ValueAtRisk as _ValueAtRisk_
from cedent_plugins.risks.default import ReinsurerDefault as _ReinsurerDefault_
from cedent_plugins.risks.investments.market import AnnualReturn as _AnnualReturn_
from cedent_plugins.risks.investments.market import InterestRates as _InterestRates_
from cedent_plugins.risks.investments.terms import AssetClass as _AssetClass_
from cedent_plugins.risks.investments.terms import Investments as _Investments_
from cedent_plugins.risks.liabilities import Life as _Life_
from cedent_plugins.risks.liabilities import Reserves as _Reserves_
from cedent_plugins.risks.life import Returns as _Returns_
from cedent_plugins.risks.life import SystematicRisk as _SystematicRisk_
from cedent_plugins.risks.underwriting import OtherLoss as _OtherLoss_
from cedent_plugins.risks.underwriting import Underwriting as _Underwriting_
from cedent_plugins.ruin_methods.closed_form import ClosedForm as _ClosedForm_
from cedent_plugins.ruin_methods.monte_carlo import MonteCarlo as _RuinMonteCarlo_
from cedent_plugins.ruin_methods.recursion import Recursion as _Recursion_
from cedent_plugins.treaties._index_clause import IndexClause as _IndexClause_
from cedent_plugins.treaties._layer import Layer as Layer
from cedent_plugins.treaties.catastrophe import CatastropheExcessOfLoss as _CatastropheExcessOfLoss_
from cedent_plugins.treaties.excess_of_loss import ExcessOfLoss as _ExcessOfLoss_
from cedent_plugins.treaties.excess_of_loss import Tower as _Tower_
from cedent_plugins.treaties.proportional import Facultative as _Facultative_
from cedent_plugins.treaties.proportional import FacultativeObligatory as _FacultativeObligatory_
from cedent_plugins.treaties.proportional import QuotaShare as _QuotaShare_
from cedent_plugins.treaties.proportional import Surplus as _Surplus_
from cedent_plugins.treaties.stop_loss import StopLoss as _StopLoss_

__all__ = [
    "AdverseDevelopmentCover",
    "Analysis",
    "AnnualReturn",
    "Array",
    "AssetClass",
    "Axis",
    "BackTest",
    "Backtest",
    "Band",
    "BandFits",
    "Bands",
    "Basis",
    "Benefits",
    "Beta",
    "Binomial",
    "Block",
    "Bootstrap",
    "Burr",
    "COHERENT",
    "Calibrated",
    "Capital",
    "CapitalModel",
    "CatastropheExcessOfLoss",
    "ChainLadder",
    "Chart",
    "Chow",
    "Clayton",
    "ClosedForm",
    "Collective",
    "Column",
    "Combined",
    "Commission",
    "Company",
    "Compare",
    "Comparison",
    "ConformanceError",
    "Constraint",
    "Context",
    "Copula",
    "Correlations",
    "CostOfCapitalPrinciple",
    "Count",
    "Date",
    "DiscreteGeneralizedPareto",
    "Distribution",
    "Draw",
    "Empirical",
    "Estimate",
    "Estimator",
    "EstimatorFit",
    "EventLossTable",
    "ExcessOfLoss",
    "Exclusion",
    "ExpectedShortfall",
    "ExpectedValuePrinciple",
    "Experience",
    "ExperienceRating",
    "ExperienceRatingExposure",
    "Exponential",
    "Exposure",
    "ExposureCurve",
    "ExposureRating",
    "Facultative",
    "FacultativeObligatory",
    "Family",
    "Fft",
    "Figure",
    "Findings",
    "Fit",
    "Fitted",
    "FittedProfile",
    "Fixed",
    "FixedEffects",
    "Flat",
    "FormulaFunction",
    "Frequency",
    "Frontier",
    "Gamma",
    "Gaussian",
    "GeneralizedPareto",
    "Gumbel",
    "Heading",
    "Impact",
    "IncreasedLimits",
    "IndexClause",
    "Indicator",
    "Inflation",
    "Integer",
    "InterestRates",
    "InverseGaussian",
    "Investments",
    "KeyFigure",
    "Kmenta",
    "Layer",
    "Life",
    "LifeCapital",
    "LifeCatastrophe",
    "Limit",
    "LineTerms",
    "Loglogistic",
    "Lognormal",
    "Lomax",
    "LossCorridor",
    "LossListing",
    "LossMethod",
    "Losses",
    "Mack",
    "Mbbefd",
    "Mean",
    "MinimumCapital",
    "Mixture",
    "Model",
    "MonteCarlo",
    "NamedAnalysis",
    "NamedPortfolio",
    "NamedProgramme",
    "NegativeBinomial",
    "NonNegative",
    "Number",
    "NumberFunction",
    "Odp",
    "Optimise",
    "OtherLoss",
    "Outcome",
    "Panel",
    "Panjer",
    "Parameter",
    "Pareto",
    "Part",
    "Payment",
    "Performance",
    "PiecewisePareto",
    "Poisson",
    "PooledOls",
    "Portfolio",
    "Position",
    "Positive",
    "PositiveCount",
    "Premium",
    "PremiumPrinciple",
    "PremiumRate",
    "Probability",
    "Product",
    "Profit",
    "Projection",
    "ProportionalHazardsPrinciple",
    "ProportionalTreaty",
    "QuantileRegression",
    "QuotaShare",
    "Quote",
    "RandomEffects",
    "Range",
    "Rates",
    "Recursion",
    "Regression",
    "ReinsurerDefault",
    "Replay",
    "ReserveRisk",
    "ReserveRiskCapital",
    "Reserves",
    "ResultDistribution",
    "Returns",
    "Risk",
    "RiskAdjustment",
    "RiskGroup",
    "RiskMargin",
    "RiskMeasure",
    "RiskProfile",
    "RobustRegression",
    "Ruin",
    "RuinAnswer",
    "RuinMethod",
    "RuinMonteCarlo",
    "RuinQuestion",
    "RuinSurplus",
    "Rulebook",
    "RulebookChoice",
    "RulebookModel",
    "Runner",
    "SPECTRAL",
    "Sample",
    "Sampling",
    "ScalePoint",
    "Scipy",
    "Sensitivities",
    "Series",
    "Severity",
    "Share",
    "Signs",
    "SlidingScale",
    "Spec",
    "SpecError",
    "Spliced",
    "StandardDeviation",
    "StandardDeviationPrinciple",
    "StandardFormula",
    "StopLoss",
    "Stream",
    "Strickler",
    "Student",
    "Summary",
    "Surplus",
    "Surveillance",
    "SwingRate",
    "SwissRe",
    "SystematicRisk",
    "Table",
    "Tail",
    "TailExcess",
    "Tower",
    "Transition",
    "Treaty",
    "TreatyLosses",
    "Truncated",
    "Underwriting",
    "UnderwritingLoss",
    "Unfit",
    "ValueAtRisk",
    "VariancePrinciple",
    "WangPrinciple",
    "Weibull",
    "WholeLoss",
    "WithClaimsExpenses",
    "Xtbml",
    "YearLossTable",
    "Years",
    "check_plugin",
    "depends_on_terms",
    "derived",
    "each_loss_alone",
    "hookimpl",
    "written",
]

class _Array(Protocol):
    """A NumPy array, or a column of a DataFrame."""

    def tolist(self) -> Any: ...

class _Frame(Protocol):
    """A pandas DataFrame."""

    @property
    def columns(self) -> Any: ...
    @property
    def iloc(self) -> Any: ...

class _Law(Protocol):
    """A frozen law of scipy.stats."""

    @property
    def ppf(self) -> Any: ...

_Number: TypeAlias = SupportsFloat | str
_Terms: TypeAlias = Mapping[str, Any]
_Table: TypeAlias = Table | _Frame | Sequence[Mapping[Any, Any]] | _Terms
_Programme: TypeAlias = Sequence[Treaty | _Terms | Parameter]

class AdverseDevelopmentCover(_AdverseDevelopmentCover_):
    """A layer on the total of all future payments of past origins, net of the quota share.

    retention: The payments, counted from the valuation and undiscounted, above which it pays.
    limit: The width of the layer, or unlimited.
    share: The part of the layer that is placed."""

    def __init__(
        self,
        *,
        retention: _Number,
        limit: _Number,
        share: _Number = ...,
    ) -> None: ...

class AnnualReturn(_AnnualReturn_):
    """One plus the return is lognormal, and each year's is independent of the last.

    mean: The expected return, with income.
    deviation: Its standard deviation."""

    def __init__(
        self,
        *,
        mean: _Number,
        deviation: _Number,
    ) -> None: ...

class AssetClass(_AssetClass_):
    """Assets that earn one return.

    value: Their market value today.
    annual_return: Its mean and deviation. With scenarios, the table's column of this class's name has it."""

    def __init__(
        self,
        *,
        value: _Number,
        annual_return: AnnualReturn | _Terms | Parameter | None = ...,
    ) -> None: ...

class BackTest(_BackTest_):
    """Sets each earlier valuation's range beside what then happened.

    diagonals: The latest diagonal is held out, then the latest two, and so on up to this many.
    simulations: For each of those valuations."""

    def __init__(
        self,
        *,
        diagonals: _Number = ...,
        simulations: _Number = ...,
    ) -> None: ...

class Backtest(_Backtest_):
    """Observed years, and the loss of each variant that they are set against.

    observed: The column value: each year's total loss, in today's money and exposure.
    levels: Of the value at risk.
    view: The loss that was observed.
    programme: For a ceded or net loss, where a variant has more than one."""

    def __init__(
        self,
        *,
        observed: _Table | Parameter,
        levels: Sequence[_Number] | _Array | Parameter = ...,
        view: Literal['gross', 'ceded', 'net'] | Parameter = ...,
        programme: str | None = ...,
    ) -> None: ...

class Band(_Band_):
    """The ratios from the band before up to a limit. The last band has no limit.

    name: What the results call it.
    below: A limit that belongs to the next band.
    up_to: A limit that belongs to this band.
    watch: Whether a ratio here puts a company on the watch list."""

    def __init__(
        self,
        *,
        name: str,
        below: _Number | None = ...,
        up_to: _Number | None = ...,
        watch: bool | Parameter = ...,
    ) -> None: ...

class BandFits(_BandFits_):
    """What a fitted_profile made of its listings: the bands, and the fits in each.

    portfolio: The name of a fitted_profile.
    simulations: Bootstrap samples behind each p-value. With 0 there are no p-values.
    seed: With the candidate's name, it fixes those samples."""

    def __init__(
        self,
        *,
        portfolio: Portfolio | str | Mapping[str, Portfolio],
        simulations: _Number = ...,
        seed: _Number = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class Bands(_Bands_):
    """Bands for companies that have a surplus, and the name for those that have none.

    ranges: From the lowest ratios to the highest.
    source: Where they come from.
    no_surplus: The band of a company whose surplus is zero or less, whatever its ratio."""

    def __init__(
        self,
        *,
        ranges: Sequence[Band | _Terms | Parameter] | Parameter,
        source: str | None = ...,
        no_surplus: str = ...,
    ) -> None: ...

class Basis(_Basis_):
    """One side of the comparison. What it leaves out is taken from the analysis.

    model: Its rulebook.
    as_of: Its date."""

    def __init__(
        self,
        *,
        model: RulebookModel | _Terms | Parameter | None = ...,
        as_of: datetime.date | str | None = ...,
    ) -> None: ...

class Benefits(_Benefits_):
    """What a life is paid at the end of each year, by its state then.

    healthy: While healthy.
    disabled: While disabled."""

    def __init__(
        self,
        *,
        healthy: _Number,
        disabled: _Number,
    ) -> None: ...

class Beta(_Beta_):
    """Sizes from zero to a maximum, such as a damage ratio or the loss from one event.

    a: The first shape. The mean is maximum × a / (a + b).
    b: The second shape. Below 1, sizes crowd near the maximum.
    mean: The mean size.
    standard_deviation: Of the size. Its square must be under mean × (maximum − mean).
    maximum: The largest size."""

    def __init__(
        self,
        *,
        a: _Number | Mapping[str, str] | None = ...,
        b: _Number | Mapping[str, str] | None = ...,
        mean: _Number | Mapping[str, str] | None = ...,
        standard_deviation: _Number | Mapping[str, str] | None = ...,
        maximum: _Number | Mapping[str, str] = ...,
    ) -> None: ...

class Binomial(_Binomial_):
    """Successes in independent trials.

    trials: How many.
    probability: Of success in each."""

    def __init__(
        self,
        *,
        trials: _Number | Mapping[str, str],
        probability: _Number | Mapping[str, str],
    ) -> None: ...

class Burr(_Burr_):
    """Sizes with survival (1 + (x / scale)^power)^(-shape): Burr's type XII.

    shape: With 1 it is the loglogistic.
    power: With 1 it is the Lomax. Above 1 the density has a hump.
    scale: The size that 2^(-shape) of claims exceed."""

    def __init__(
        self,
        *,
        shape: _Number | Mapping[str, str],
        power: _Number | Mapping[str, str],
        scale: _Number | Mapping[str, str],
    ) -> None: ...

class Calibrated(_Calibrated_):
    """The recommended model: Mack's, with uncertain variances and shocks common to all origins.

    systemic: The coefficient of variation of one lognormal factor on all future payments.
    calendar: The yearly volatility of a random walk in the logarithm of all origins' payments.
    trend: The standard deviation of that walk's yearly drift, which is drawn once.
    degrees_of_freedom: Added to those of each variance's own link ratios. With many, variances are as if known."""

    def __init__(
        self,
        *,
        simulations: _Number = ...,
        seed: _Number = ...,
        precision: _Number | None = ...,
        measures: Sequence[str] | Parameter | None = ...,
        views: Sequence[Literal['gross', 'ceded', 'net', 'ultimate', 'one_year'] | Parameter] | Parameter | None = ...,
        maximum_simulations: _Number = ...,
        systemic: _Number = ...,
        calendar: _Number = ...,
        trend: _Number = ...,
        degrees_of_freedom: _Number = ...,
    ) -> None: ...

class Capital(_Capital_):
    """Every figure of a rulebook for one company on one date, traced to inputs and sources.

    as_of: The date whose rules apply.
    model: The rulebook.
    figures: The formulas wanted, if not all. Only what they read is computed, or needed."""

    def __init__(
        self,
        *,
        as_of: datetime.date | str,
        model: RulebookModel | _Terms | Parameter,
        inputs: Mapping[str, Any] | Parameter = ...,
        replace: Mapping[str, Any] | Parameter = ...,
        figures: Sequence[str] | Parameter = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class CatastropheExcessOfLoss(_CatastropheExcessOfLoss_):
    """Pays the part of each event's total above the retention, if the event has enough claims.

    retention: What the insurer keeps of each loss.
    limit: The most that the layer covers of one loss, or unlimited.
    minimum_claims: An event with fewer claims recovers nothing.
    hours_clause: The length of a window in hours, such as 72. The losses must be dated.
    windows_start: When a window of the hours clause may begin."""

    def __init__(
        self,
        *,
        retention: _Number,
        limit: _Number,
        name: str | None = ...,
        premium: _Number | PremiumRate | _Terms | SwingRate | PremiumPrinciple | None = ...,
        commission: Commission | _Terms | Sequence[Commission | _Terms | Parameter] | Parameter | None = ...,
        loss_corridor: LossCorridor | _Terms | Parameter | None = ...,
        applies_to: Mapping[str, Sequence[str] | str | _Number | Sequence[str | _Number] | _Array] | Parameter | None = ...,
        share: _Number = ...,
        reinstatements: Sequence[_Number] | _Array | Parameter | None = ...,
        aggregate_deductible: _Number = ...,
        aggregate_limit: _Number = ...,
        franchise: _Number | None = ...,
        from_event: _Number = ...,
        claims_expenses: Literal['pro_rata', 'included'] | Parameter | None = ...,
        pro_rata_as_to_time: Literal['days', 'months'] | Parameter | None = ...,
        undated_losses: Literal['evenly'] | Parameter | None = ...,
        payment_pattern: Sequence[_Number] | _Array | Parameter | None = ...,
        index_clause: IndexClause | _Terms | Parameter | None = ...,
        discount_rate: _Number | None = ...,
        common_account: bool | Parameter = ...,
        minimum_claims: _Number = ...,
        hours_clause: _Number | None = ...,
        windows_start: Literal['any_time', 'at_a_claim'] | Parameter = ...,
    ) -> None: ...

class Chow(_Chow_):
    """A Chow test, with a fit for each group.

    by: A column or formula whose values are the groups; with cuts, one that measures size.
    cuts: Classes of companies by their mean of it. A mean at a cut is in the class above.
    names: Of the classes, from the lowest; by default small, medium and large, or numbers."""

    def __init__(
        self,
        *,
        by: str,
        cuts: Sequence[_Number] | _Array | Parameter | None = ...,
        names: Sequence[str] | Parameter | None = ...,
    ) -> None: ...

class Clayton(_Clayton_):
    """Good years come together, and bad ones hardly do. For capital, set survival to true.

    theta: Above 0, which is independence. Kendall's tau is theta / (theta + 2)."""

    def __init__(
        self,
        *,
        theta: _Number | None = ...,
        kendall_tau: _Number | None = ...,
        survival: bool | Parameter = ...,
    ) -> None: ...

class ClosedForm(_ClosedForm_):
    """Chuarkham's sum for exponential claims without interest, and the formulas for eventual ruin."""

    def __init__(
        self,
    ) -> None: ...

class Collective(_Collective_):
    """A random number of independent claims a year, all from one distribution.

    frequency: The number of claims in a year.
    severity: The size of each.
    premium: The year's gross premium."""

    def __init__(
        self,
        *,
        frequency: Distribution | _Law | _Terms | Parameter,
        severity: Distribution | _Law | _Terms | Parameter,
        premium: _Number | None = ...,
    ) -> None: ...

class Combined(_Combined_):
    """The sum of other portfolios, whose annual gross losses a copula joins by rank.

    parts: Names of portfolios, which may be combined ones, each alone or with its programme.
    copula: How the parts' years depend on each other. Without it they are independent."""

    def __init__(
        self,
        *,
        parts: Sequence[Part | _Terms | str | Portfolio] | Mapping[str, Portfolio] | Parameter,
        copula: Copula | _Terms | Parameter | None = ...,
    ) -> None: ...

class Company(_Company_):
    """One SCR from all of an insurer's risks, and its own funds in the years ahead.

    own_funds: Today's assets less liabilities.
    risks: By name. Each gives each simulated year's profit.
    standard_formula: Sets a capital analysis beside the company's own figures, module by module.
    stresses: By name, new values for some of the spec's parameters. Each runs on the base's years.
    sensitivities: Ranks the spec's parameters by how far they move the SCR. Write {} for the defaults."""

    def __init__(
        self,
        *,
        own_funds: _Number,
        risks: Mapping[str, Risk | _Terms | Parameter] | Parameter,
        groups: Mapping[str, RiskGroup | _Terms | Parameter] | Parameter = ...,
        copula: Copula | _Terms | Parameter | None = ...,
        measure: RiskMeasure | _Terms | Parameter = ...,
        yield_curve: _Table | _Number | None = ...,
        valuation_date: datetime.date | str | None = ...,
        horizon: _Number = ...,
        growth: _Number | Mapping[str, _Number] = ...,
        tax: _Number = ...,
        dividends: _Number = ...,
        requirement: _Number | None = ...,
        ruin_target: _Number | None = ...,
        method: LossMethod | RuinMonteCarlo | _Terms | Parameter = ...,
        standard_formula: Comparison | _Terms | Parameter | None = ...,
        stresses: Mapping[str, Mapping[str, Any] | Parameter] | Parameter = ...,
        sensitivities: Sensitivities | _Terms | Parameter | None = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class Compare(_Compare_):
    """Another analysis under named variants, side by side, with differences from a baseline.

    variants: By name: values of parameters, {} for the analysis as it stands, or another's name.
    analysis: The name of the analysis whose parameters the variants set.
    baseline: The variant that the others are set against; by default the first.
    figures: Those to compare, each a name or {figure, table, where}; by default all the main ones.
    match: For a table, the columns that match its rows, in place of those inferred.
    resources: Whether to measure time and memory, which runs each variant at least twice more.
    backtest: Observed years to test each variant against: {observed, levels, view, programme}."""

    def __init__(
        self,
        *,
        variants: Mapping[str, Any] | Parameter,
        analysis: Analysis | str | Mapping[str, Analysis] | None = ...,
        baseline: str | None = ...,
        figures: Sequence[Figure | _Terms | str] | Parameter = ...,
        match: Mapping[str, Sequence[str] | Parameter] | Parameter = ...,
        resources: bool | Parameter = ...,
        backtest: Backtest | _Terms | Parameter | None = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class Comparison(_Comparison_):
    """The standard formula, as another analysis works it out.

    analysis: The name of a capital analysis, with its rulebook and inputs.
    modules: For each of its figures, the risks that answer to it. By default Solvency II's, by type."""

    def __init__(
        self,
        *,
        analysis: Analysis | str | Mapping[str, Analysis],
        modules: Mapping[str, Sequence[str] | Parameter] | Parameter | None = ...,
    ) -> None: ...

class Constraint(_Constraint_):
    """Limits on a figure.

    figure: A column, such as raroc, return, capital or car; a measure's name; or variance.
    at_least: The least that it may be.
    at_most: The most that it may be."""

    def __init__(
        self,
        *,
        figure: str,
        analysis: Analysis | str | Mapping[str, Analysis] | None = ...,
        table: str | None = ...,
        where: Mapping[str, Any] | Parameter = ...,
        at_least: _Number | None = ...,
        at_most: _Number | None = ...,
    ) -> None: ...

class Correlations(_Correlations_):
    """A correlation for each pair, from pairs, a table or a matrix.

    pairs: By name, each pair once, as in {motor: {property: 25%}}.
    table: A square table with the names in its first column, or rows of first, second, correlation.
    matrix: Whole rows, in the order of the parts.
    others: The correlation of every pair that is not named; by default 0.
    rank: The figures are rank correlations of this kind, and are converted.
    repair: In place of a matrix that no risks could have, use the nearest valid one (Higham 2002)."""

    def __init__(
        self,
        *,
        pairs: Mapping[str, Mapping[str, _Number] | Parameter] | Parameter | None = ...,
        table: _Table | Parameter | None = ...,
        matrix: Sequence[Sequence[_Number] | _Array | Parameter] | _Array | Parameter | None = ...,
        others: _Number | None = ...,
        rank: Literal['kendall', 'spearman'] | Parameter | None = ...,
        repair: bool | Parameter = ...,
    ) -> None: ...

class CostOfCapitalPrinciple(_CostOfCapitalPrinciple_):
    """The mean + rate × the capital, which is what a risk measure exceeds the mean by, if anything.

    rate: What a year's use of capital costs.
    capital: The loss that premium and capital together must meet."""

    def __init__(
        self,
        *,
        rate: _Number,
        capital: RiskMeasure | _Terms | Parameter,
    ) -> None: ...

class DiscreteGeneralizedPareto(_DiscreteGeneralizedPareto_):
    """Counts with a power tail, such as the deaths in a disaster.

    shape: From 1/2 the variance is infinite, and from 1 the mean. Below 0 there is a largest count.
    scale: That of the size before it is rounded.
    threshold: The smallest count."""

    def __init__(
        self,
        *,
        shape: _Number | Mapping[str, str],
        scale: _Number | Mapping[str, str],
        threshold: _Number | Mapping[str, str] = ...,
    ) -> None: ...

class Empirical(_Empirical_):
    """Observed values, drawn again as they are, with no smoothing and nothing beyond the largest.

    values: The values themselves.
    weights: How often each value occurs, or its probability; equal by default.
    data: In their place, a table with the column `value` and, if wanted, `weight`."""

    def __init__(
        self,
        *,
        values: Sequence[_Number] | _Array | Parameter | None = ...,
        weights: Sequence[_Number] | _Array | Parameter | None = ...,
        data: _Table | Parameter | None = ...,
    ) -> None: ...

class EventLossTable(_EventLossTable_):
    """Events that each occur at an annual rate, with a beta distribution for the loss.

    data: The model's output, as CSV or Parquet.
    clustering: The coefficient of variation of a factor on all of a year's rates, such as 40%."""

    def __init__(
        self,
        *,
        data: _Table | Parameter,
        catalogue: str | None = ...,
        labels: Sequence[str] | Parameter = ...,
        premium: _Number | None = ...,
        clustering: _Number = ...,
    ) -> None: ...

class ExcessOfLoss(_ExcessOfLoss_):
    """Pays the part of each claim above the retention, up to the limit.

    retention: What the insurer keeps of each loss.
    limit: The most that the layer covers of one loss, or unlimited.
    event_limit: The most that it covers of all the claims of one event, for 100% of the layer."""

    def __init__(
        self,
        *,
        retention: _Number,
        limit: _Number,
        name: str | None = ...,
        premium: _Number | PremiumRate | _Terms | SwingRate | PremiumPrinciple | None = ...,
        commission: Commission | _Terms | Sequence[Commission | _Terms | Parameter] | Parameter | None = ...,
        loss_corridor: LossCorridor | _Terms | Parameter | None = ...,
        applies_to: Mapping[str, Sequence[str] | str | _Number | Sequence[str | _Number] | _Array] | Parameter | None = ...,
        share: _Number = ...,
        reinstatements: Sequence[_Number] | _Array | Parameter | None = ...,
        aggregate_deductible: _Number = ...,
        aggregate_limit: _Number = ...,
        franchise: _Number | None = ...,
        from_event: _Number = ...,
        claims_expenses: Literal['pro_rata', 'included'] | Parameter | None = ...,
        pro_rata_as_to_time: Literal['days', 'months'] | Parameter | None = ...,
        undated_losses: Literal['evenly'] | Parameter | None = ...,
        payment_pattern: Sequence[_Number] | _Array | Parameter | None = ...,
        index_clause: IndexClause | _Terms | Parameter | None = ...,
        discount_rate: _Number | None = ...,
        common_account: bool | Parameter = ...,
        event_limit: _Number | None = ...,
    ) -> None: ...

class Exclusion(_Exclusion_):
    """One link ratio, or all those of an origin.

    origin: The origin, as the triangle has it.
    development: Where the ratio starts. By default, every development."""

    def __init__(
        self,
        *,
        origin: str | _Number,
        development: _Number | None = ...,
    ) -> None: ...

class ExpectedShortfall(_ExpectedShortfall_):
    """The mean of the value at risk over all levels above this one.

    level: Such as 99%."""

    def __init__(
        self,
        *,
        level: _Number,
    ) -> None: ...

class ExpectedValuePrinciple(_ExpectedValuePrinciple_):
    """(1 + loading) × the mean.

    loading: The part of the mean that is added."""

    def __init__(
        self,
        *,
        loading: _Number,
    ) -> None: ...

class Experience(_Experience_):
    """Past claims and premiums, and how to restate them as the coming year's.

    portfolio: The name of a loss_listing, with each claim from the ground up, in the money of its day.
    years: The columns year and premium. Every year with a premium counts, with claims or without.
    inception: When the coming year starts: a year such as 2027, or a date.
    basis: Of the coming treaty. Its claims fall on average 6 or 12 months after inception.
    first_year: Earlier years are left out, with their claims and their premiums.
    last_year: Later years are left out too. The others keep their ages for development.
    inflation: The yearly trend in the size of claims. With an index, it serves after the index ends.
    index: The level of claims in each year: the columns year and index.
    rate_changes: Dated changes in premium rates: the columns date and rate_change.
    premium_inflation: The yearly rise in the premium of one and the same risk, as its insured value grows.
    policy_limit: An amount that caps trended claims; or whether listed sums insured are fixed or trended.
    reporting_threshold: The size from which claims were listed, in the money of their day.
    development: Factors to ultimate of a layer's losses, the latest year's first: one list, or by layer.
    projection: Whether each year weighs by its whole premium, or by the part of it that has developed."""

    def __init__(
        self,
        *,
        portfolio: Portfolio | str | Mapping[str, Portfolio],
        years: _Table | Parameter,
        inception: _Number | datetime.date | str,
        basis: Literal['losses_occurring', 'risks_attaching'] | Parameter = ...,
        first_year: _Number | None = ...,
        last_year: _Number | None = ...,
        inflation: _Number | None = ...,
        index: _Table | Parameter | None = ...,
        rate_changes: _Table | Parameter | None = ...,
        premium_inflation: _Number | None = ...,
        policy_limit: _Number | Literal['fixed', 'trended'] | None = ...,
        reporting_threshold: _Number | None = ...,
        development: Sequence[_Number] | _Array | Mapping[str, Sequence[_Number] | _Array | Parameter] | Parameter | None = ...,
        projection: Literal['chain_ladder', 'cape_cod'] | Parameter = ...,
    ) -> None: ...

class ExperienceRating(_ExperienceRating_):
    """Each layer's burning cost, from past years restated as if they were the coming one.

    programme: The name of a programme. Its layers are rated; its proportional treaties only inure.
    experience: Past claims and premiums, and how to restate them."""

    def __init__(
        self,
        *,
        programme: _Programme | str | Mapping[str, _Programme],
        experience: Experience | _Terms | Parameter,
        subject_premium: _Number | None = ...,
        net_subject_premium: _Number | Mapping[str, _Number] | None = ...,
        exposure: ExperienceRatingExposure | _Terms | Parameter | None = ...,
        credibility: _Number | Mapping[str, _Number] | None = ...,
        free_cover: Literal['exposure', 'accepted'] | Parameter | None = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class ExperienceRatingExposure(_ExperienceRatingExposure_):
    """A model of the coming year: a portfolio and a method, or rates from elsewhere.

    portfolio: The name of any portfolio, such as a risk profile.
    method: How its losses are computed.
    rates: In place of those: each layer's expected loss, as a rate on its subject premium.
    error: How far the model may be out, such as 30%: one standard error, for all layers or by layer."""

    def __init__(
        self,
        *,
        portfolio: Portfolio | str | Mapping[str, Portfolio] | None = ...,
        method: LossMethod | RuinMonteCarlo | _Terms | Parameter | None = ...,
        rates: Mapping[str, _Number] | Parameter | None = ...,
        error: _Number | Mapping[str, _Number] | None = ...,
    ) -> None: ...

class Exponential(_Exponential_):
    """Sizes with survival exp(-x / mean).

    mean: The mean claim.
    rate: One over the mean."""

    def __init__(
        self,
        *,
        mean: _Number | Mapping[str, str] | None = ...,
        rate: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class ExposureCurve(_ExposureCurve_):
    """A damage ratio from a tabulated exposure curve, or first loss scale, for a risk_profile.

    data: The columns damage_ratio, a part of the sum insured, and the share_of_loss up to it.
    mean: The mean damage ratio. It matters where claims are counted, and not under a loss ratio."""

    def __init__(
        self,
        *,
        data: _Table | Parameter,
        mean: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class ExposureRating(_ExposureRating_):
    """Each treaty's expected loss on a profile of any length, exactly and with no simulation.

    portfolio: The name of a risk_profile or a fitted_profile, or of one with_claims_expenses.
    programmes: The names of the programmes to rate, each on its own."""

    def __init__(
        self,
        *,
        portfolio: Portfolio | str | Mapping[str, Portfolio],
        programmes: Sequence[_Programme | str | Mapping[str, _Programme]] | Mapping[str, _Programme] | Parameter,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class Facultative(_Facultative_):
    """Cedes the part of each risk whose sum insured lies above an amount. List it first.

    above: The sum insured left for the insurer and its treaties."""

    def __init__(
        self,
        *,
        above: _Number,
        name: str | None = ...,
        premium: _Number | PremiumRate | _Terms | SwingRate | PremiumPrinciple | None = ...,
        commission: Commission | _Terms | Sequence[Commission | _Terms | Parameter] | Parameter | None = ...,
        loss_corridor: LossCorridor | _Terms | Parameter | None = ...,
        applies_to: Mapping[str, Sequence[str] | str | _Number | Sequence[str | _Number] | _Array] | Parameter | None = ...,
    ) -> None: ...

class FacultativeObligatory(_FacultativeObligatory_):
    """A surplus whose capacity is an amount. List it after the surplus whose excess it takes.

    retention: The sum insured kept, of what earlier treaties leave.
    capacity: The most that it takes of one risk's sum insured, or unlimited."""

    def __init__(
        self,
        *,
        retention: _Number,
        capacity: _Number,
        name: str | None = ...,
        premium: _Number | PremiumRate | _Terms | SwingRate | PremiumPrinciple | None = ...,
        commission: Commission | _Terms | Sequence[Commission | _Terms | Parameter] | Parameter | None = ...,
        loss_corridor: LossCorridor | _Terms | Parameter | None = ...,
        applies_to: Mapping[str, Sequence[str] | str | _Number | Sequence[str | _Number] | _Array] | Parameter | None = ...,
    ) -> None: ...

class Family(_Family_):
    """Several terms at once. Give one of squares, products and category.

    squares: The square of each, named like P^2.
    products: The product of each pair, named like P * G.
    category: An indicator for each of its values but the base, named like region=north.
    base: The category that the others are measured from; by default the first in order."""

    def __init__(
        self,
        *,
        squares: Sequence[str] | Parameter | None = ...,
        products: Sequence[str] | Parameter | None = ...,
        category: str | None = ...,
        base: str | None = ...,
    ) -> None: ...

class Fft(_Fft_):
    """The distribution itself, by the fast Fourier transform, on grids that it chooses."""

    def __init__(
        self,
        *,
        tolerance: _Number = ...,
    ) -> None: ...

class Figure(_Figure_):
    """One cell of an analysis's tables.

    figure: A column, such as raroc, return, capital or car; a measure's name; or variance.
    analysis: The analysis that gives it, if not the one in hand.
    table: The table that holds it; by default the first that does.
    where: Cells that pick one row, such as {view: ceded} or {horizon: 10}."""

    def __init__(
        self,
        *,
        figure: str,
        analysis: Analysis | str | Mapping[str, Analysis] | None = ...,
        table: str | None = ...,
        where: Mapping[str, Any] | Parameter = ...,
    ) -> None: ...

class Fit(_Fit_):
    """Distributions fitted to sizes or counts by maximum likelihood, tested and ranked.

    candidates: Each is a distribution's type, or a mapping with its type, terms to hold and maybe a name.
    simulations: Bootstrap samples behind each p-value. With 0 there are no p-values.
    seed: With the candidate's name, it fixes those samples."""

    def __init__(
        self,
        *,
        candidates: Sequence[Any] | _Array | Parameter,
        data: _Table | Parameter | None = ...,
        counts_of: Analysis | str | Mapping[str, Analysis] | None = ...,
        first_year: _Number | None = ...,
        last_year: _Number | None = ...,
        year_starts: _Number = ...,
        threshold: _Number | None = ...,
        truncated_below: _Number | None = ...,
        missing: Literal['refuse', 'skip'] | Parameter = ...,
        inflation: _Number | None = ...,
        index: _Table | Parameter | None = ...,
        indexed_to: _Number | None = ...,
        rank_by: Literal['aic', 'bic', 'log_likelihood'] | Parameter = ...,
        simulations: _Number = ...,
        seed: _Number = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class Fitted(_Fitted_):
    """What a `fit` analysis of the same spec found: its best candidate, or the one named.

    fit: The name of a fit analysis.
    candidate: The name of one of its candidates; by default the first in its ranking.
    ground_up: After truncated_below, whether to include the unseen values under it.
    uncertainty: Whether to carry the estimation error of the parameters into each year."""

    def __init__(
        self,
        *,
        fit: Analysis | str | Mapping[str, Analysis],
        candidate: str | None = ...,
        ground_up: bool | Parameter = ...,
        uncertainty: bool | Parameter = ...,
    ) -> None: ...

class FittedProfile(_FittedProfile_):
    """Policies cut into bands by sum insured, with the claims of each band fitted on their own.

    policies: A row for each policy in each year: sum_insured and, if known, premium, policy and year.
    claims: A row for each claim: loss, and either sum_insured or the policy (and year) that has it.
    bands: The sums insured at which bands end, rising. The last band holds all above.
    years: How many years the listings cover; by default as many as the policies name, or else 1.
    candidates: The families to try, written as in a fit.
    fewest_claims: A band with fewer is too thin to fit.
    cap_at_sum_insured: Whether a claim stops at its sum insured. A listed one that reaches it is then censored.
    truncated_below: Claims were listed only from this size up. The fits allow for that, and model just those.
    claims_per_policy: At most `one` a year, or `several`, in Poisson numbers; by default one if that is enough."""

    def __init__(
        self,
        *,
        policies: _Table | Parameter,
        claims: _Table | Parameter,
        bands: Sequence[_Number] | _Array | Parameter,
        years: _Number | None = ...,
        candidates: Sequence[Any] | _Array | Parameter = ...,
        fewest_claims: _Number = ...,
        cap_at_sum_insured: bool | Parameter = ...,
        truncated_below: _Number | None = ...,
        claims_per_policy: Literal['one', 'several'] | Parameter | None = ...,
    ) -> None: ...

class Fixed(_Fixed_):
    """A count or a size that is certain.

    value: As a count, a whole number."""

    def __init__(
        self,
        *,
        value: _Number | Mapping[str, str],
    ) -> None: ...

class FixedEffects(_FixedEffects_):
    """Least squares on each company's departures from its own means.

    covariance: Clustered by company allows for unequal variances and serial correlation."""

    def __init__(
        self,
        *,
        covariance: Literal['classical', 'clustered'] | Parameter = ...,
    ) -> None: ...

class Flat(_Flat_):
    """A fixed part of the treaty's premium.

    rate: The part paid back."""

    def __init__(
        self,
        *,
        rate: _Number,
    ) -> None: ...

class Frontier(_Frontier_):
    """The two figures that are traded against each other.

    maximise: The reward, such as return.
    minimise: The risk, such as capital."""

    def __init__(
        self,
        *,
        maximise: Figure | _Terms | str,
        minimise: Figure | _Terms | str,
    ) -> None: ...

class Gamma(_Gamma_):
    """Sizes with mean shape × scale and a light tail.

    shape: One over the squared coefficient of variation.
    scale: The mean over the shape.
    rate: One over the scale.
    mean: The mean claim.
    coefficient_of_variation: The claim's standard deviation over its mean."""

    def __init__(
        self,
        *,
        shape: _Number | Mapping[str, str] | None = ...,
        scale: _Number | Mapping[str, str] | None = ...,
        rate: _Number | Mapping[str, str] | None = ...,
        mean: _Number | Mapping[str, str] | None = ...,
        coefficient_of_variation: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class Gaussian(_Gaussian_):
    """The dependence of correlated normal variables. It fades in the far tail.

    correlation: One number for every pair; a matrix in the order of the parts; or pairs by name, or a table, which may hold rank correlations."""

    def __init__(
        self,
        *,
        correlation: _Number | Sequence[Sequence[_Number] | _Array | Parameter] | _Array | Correlations | _Terms,
    ) -> None: ...

class GeneralizedPareto(_GeneralizedPareto_):
    """Sizes above a threshold, with survival (1 + shape (x - threshold) / scale)^(-1 / shape).

    shape: From 1/2 the variance is infinite, and from 1 the mean. Below 0 there is a largest size.
    scale: The mean excess is scale / (1 - shape).
    threshold: The smallest size.
    mean: The mean claim, threshold included.
    coefficient_of_variation: The claim's standard deviation over its mean."""

    def __init__(
        self,
        *,
        shape: _Number | Mapping[str, str] | None = ...,
        scale: _Number | Mapping[str, str] | None = ...,
        threshold: _Number | Mapping[str, str] = ...,
        mean: _Number | Mapping[str, str] | None = ...,
        coefficient_of_variation: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class Gumbel(_Gumbel_):
    """Bad years come together, however far out in the tail.

    theta: From 1, which is independence. Kendall's tau is 1 - 1 / theta."""

    def __init__(
        self,
        *,
        theta: _Number | None = ...,
        kendall_tau: _Number | None = ...,
        survival: bool | Parameter = ...,
    ) -> None: ...

class Impact(_Impact_):
    """Companies under two dates or two rulebooks: who moves, by how much, and who falls short.

    model: The rulebook, where before or after names none.
    as_of: The date, where before or after names none.
    before: The rules to compare with.
    after: The rules under study.
    figures: The formulas to compare; by default the rulebook's capital, or else its results.
    thresholds: The least acceptable value of some figures, which are compared too.
    sizes: The input or formula that a ratio is a share of, where it is not written as a / b; or none, for an amount that is."""

    def __init__(
        self,
        *,
        inputs: Mapping[str, Any] | Parameter = ...,
        replace: Mapping[str, Any] | Parameter = ...,
        companies: _Table | Parameter | None = ...,
        nil_returns: Mapping[str, Sequence[str] | Literal['all'] | Parameter] | Parameter = ...,
        model: RulebookModel | _Terms | Parameter | None = ...,
        as_of: datetime.date | str | None = ...,
        before: Basis | _Terms | Parameter = ...,
        after: Basis | _Terms | Parameter = ...,
        figures: Sequence[str] | Parameter = ...,
        thresholds: Mapping[str, _Number] | Parameter = ...,
        sizes: Mapping[str, str] | Parameter = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class IncreasedLimits(_IncreasedLimits_):
    """Claim sizes from a table of increased limit factors, which must be concave.

    data: The columns limit and factor. Only the factors' ratios matter, so any base will do.
    mean: The mean claim, capped at the last limit. It matters only where claims are counted."""

    def __init__(
        self,
        *,
        data: _Table | Parameter,
        mean: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class IndexClause(_IndexClause_):
    """Each payment is deflated to inception. The terms grow by actual over deflated payments.

    inflation: The yearly rise of the index, such as 4%.
    index: In its place, the index at inception and then at each year's payment: [100, 102, 106].
    franchise: The index counts only once it has risen by more than this, such as 10%, and then in full.
    severe_inflation: Only the rise beyond this counts: with 25%, an index of 150 counts as 150 / 125."""

    def __init__(
        self,
        *,
        inflation: _Number | None = ...,
        index: Sequence[_Number] | _Array | Parameter | None = ...,
        franchise: _Number | None = ...,
        severe_inflation: _Number | None = ...,
    ) -> None: ...

class Indicator(_Indicator_):
    """A figure of each return, and the values of it that put a company on the list.

    value: A column or a formula.
    bad: The side that is a danger. It is needed unless some of the bands are watched.
    bands: iris_1 to iris_13, or your own. If none is watched, that at the bad end is.
    worst: Without bands, the share of the market at the bad end that is listed; by default 10%."""

    def __init__(
        self,
        *,
        value: str,
        bad: Literal['low', 'high'] | Parameter | None = ...,
        bands: Bands | _Terms | str | None = ...,
        worst: _Number | None = ...,
    ) -> None: ...

class Inflation(_Inflation_):
    """Claims inflation, by the period of payment.

    future: One annual rate, or each coming year's. Without past, it is on top of what factors carry.
    past: One annual rate, or each calendar year's. Payments are restated in today's money."""

    def __init__(
        self,
        *,
        future: _Number | Sequence[_Number] | _Array,
        past: _Number | Mapping[Any, _Number] | None = ...,
    ) -> None: ...

class InterestRates(_InterestRates_):
    """One normal factor moves the whole yield curve, as in Hull and White (1990).

    deviation: Of one year's move in the short rate, such as 1% for one point.
    mean_reversion: The speed at which a move fades, with time and along the curve. At 0 it is parallel."""

    def __init__(
        self,
        *,
        deviation: _Number,
        mean_reversion: _Number = ...,
    ) -> None: ...

class InverseGaussian(_InverseGaussian_):
    """Sizes with variance mean³ / shape: more skewed than the gamma, with every moment finite.

    mean: The mean claim.
    shape: λ, an amount: the mean over the squared coefficient of variation.
    coefficient_of_variation: The claim's standard deviation over its mean."""

    def __init__(
        self,
        *,
        mean: _Number | Mapping[str, str],
        shape: _Number | Mapping[str, str] | None = ...,
        coefficient_of_variation: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class Investments(_Investments_):
    """What assets earn beyond the risk-free rate, and what a move of the yield curve costs.

    value: The market value of a single class.
    annual_return: Its mean and deviation.
    classes: Several classes by name, each with a value and a return.
    bonds: Risk-free coupons and redemptions: rows of term, in years, and amount.
    interest_rates: How the yield curve moves.
    correlation: Among the classes, and then interest_rates, where a high value is a rise in rates.
    scenarios: Rows of scenario, year and each class's return. Optionally weight, and rate_1, rate_10 and so on, which are the spot rates for those terms at the year's end."""

    def __init__(
        self,
        *,
        value: _Number | None = ...,
        annual_return: AnnualReturn | _Terms | Parameter | None = ...,
        classes: Mapping[str, AssetClass | _Terms | Parameter] | Parameter | None = ...,
        bonds: _Table | Parameter | None = ...,
        interest_rates: InterestRates | _Terms | Parameter | None = ...,
        correlation: _Number | Sequence[Sequence[_Number] | _Array | Parameter] | _Array | Correlations | _Terms | None = ...,
        scenarios: _Table | Parameter | None = ...,
    ) -> None: ...

class Kmenta(_Kmenta_):
    """Kmenta's pooled model: each company's errors have their own variance and AR(1) coefficient.

    autocorrelation: A rho for each company, one for all, or none.
    rho: Σ e(t) e(t−1) over Σ e(t−1)², clipped to ±0.95; or over Σ e(t)², which needs no clipping.
    transform: The first keeps a company's first year, and the first after a gap; the second drops them.
    covariance: The jackknife fits again without each company in turn (above 100, without each hundredth)."""

    def __init__(
        self,
        *,
        autocorrelation: Literal['per_entity', 'common', 'none'] | Parameter = ...,
        rho: Literal['regression', 'correlation'] | Parameter = ...,
        transform: Literal['prais_winsten', 'cochrane_orcutt'] | Parameter = ...,
        covariance: Literal['model', 'jackknife'] | Parameter = ...,
    ) -> None: ...

class Life(_Life_):
    """The lives of a life_capital analysis, as they age, claim and die.

    analysis: The name of the analysis that models it. The company's method replaces its simulations."""

    def __init__(
        self,
        *,
        analysis: Analysis | str | Mapping[str, Analysis],
    ) -> None: ...

class LifeCapital(_LifeCapital_):
    """Reserves and capital for life products, whose states, transitions and payments are data.

    interest: Discounts reserves and losses: an annual rate, or spot rates in a table of term and rate.
    products: By name, each with its states, transitions, premiums, benefits and expenses.
    transitions: Or the annual chances by age: healthy_to_disabled, healthy_to_dead and disabled_to_dead.
    experience: Or by age, the healthy and the disabled lives exposed, and the number of each move.
    closing_age: Makes death certain at this age, for a table that does not close by itself.
    entry_age: The age today of one cohort of healthy lives.
    lives: How many they are.
    model_points: Or rows of entry_age and lives, with any state, product, duration and amounts.
    benefits: For each life and year, unless the model points have their own.
    investment_return: What assets earn: a fixed rate, or a mean and a deviation. By default, the interest.
    mortality_risk: Adds the risk that death rates move for all lives at once.
    disability_risk: Adds the risk that the rates of becoming disabled move for all lives at once.
    horizons: In years.
    level: The confidence of each rule.
    method: monte_carlo, with its simulations or precision, and its seed.
    standard_formula: The rulebook that holds the shocks, and its date."""

    def __init__(
        self,
        *,
        interest: _Table | _Number,
        products: Mapping[str, Product | _Terms | Parameter] | Parameter | None = ...,
        transitions: _Table | Parameter | None = ...,
        experience: _Table | Parameter | None = ...,
        closing_age: _Number | None = ...,
        entry_age: _Number | None = ...,
        lives: _Number | None = ...,
        model_points: _Table | Parameter | None = ...,
        benefits: Benefits | _Terms | Parameter | None = ...,
        investment_return: _Number | Returns | _Terms | None = ...,
        mortality_risk: SystematicRisk | _Terms | Parameter | None = ...,
        disability_risk: SystematicRisk | _Terms | Parameter | None = ...,
        horizons: Sequence[_Number] | _Array | Parameter = ...,
        level: _Number = ...,
        method: LossMethod | RuinMonteCarlo | _Terms | Parameter = ...,
        standard_formula: StandardFormula | _Terms | Parameter = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class LifeCatastrophe(_LifeCatastrophe_):
    """A life insurer's claims from events that each kill several people.

    frequency: The number of events in a year.
    deaths: The number of people that each kills, insured or not.
    market_share: The part of the population that is insured here.
    theta: Near 0, all of an event's dead are insured or none; when large, each is so by chance.
    severity: The sum at risk on one life. By default exponential, in units of its mean.
    retention_per_life: The most that one life costs. Every figure, gross ones too, is net of this.
    premium: The year's gross premium."""

    def __init__(
        self,
        *,
        frequency: Distribution | _Law | _Terms | Parameter,
        deaths: Distribution | _Law | _Terms | Parameter,
        market_share: _Number,
        theta: _Number,
        severity: Distribution | _Law | _Terms | Parameter = ...,
        retention_per_life: _Number = ...,
        premium: _Number | None = ...,
    ) -> None: ...

class LineTerms(_LineTerms_):
    """A triangle, and how to project it.

    triangle: Long, with origin, development and amount; or wide, with a column for each development.
    transactions: In place of a triangle: a row for each amount, with its date and its claim's origin date.
    paid: The paid amounts, in the same form, if the triangle or the transactions are incurred.
    cumulative: Whether amounts are running totals, or else increments. Required with a triangle.
    absent: Takes an increment that has no row, or is blank, as zero. By default it is refused.
    period: The length of a development period. By default what the labels show, or else yearly.
    origin_period: For transactions, the length of an origin. By default that of a development period.
    development: How developments are written. By default it is inferred, and a note says how.
    valuation: The latest period that is known. Later cells are future, whatever they hold.
    exclude: Link ratios to leave out.
    last_periods: Estimates each factor from the latest so many origins that have reached it.
    factors: Factors to take as known, by the development at which they start.
    tail: A factor from the last development to ultimate, alone or with its terms; or a curve.
    premiums: The premium of each past origin, in the columns origin and premium.
    projection: By default the chain ladder. The others need premiums.
    inflation: By default the factors carry past inflation into the future.
    quota_share: The part of past origins' payments that is ceded, as one share or by origin.
    adverse_development_cover: Reinsurance of the reserves as a whole.
    premium: Adds the premium risk of the coming year.
    segment: The line's segment in the rulebook, such as motor_liability. It adds the standard formula.
    non_proportional_cover: Whether the segment has such reinsurance, which Solvency II asks from 30 January 2027."""

    def __init__(
        self,
        *,
        triangle: _Table | Parameter | None = ...,
        transactions: _Table | Parameter | None = ...,
        paid: _Table | Parameter | None = ...,
        cumulative: bool | Parameter | None = ...,
        absent: Literal['zero'] | Parameter | None = ...,
        period: Literal['yearly', 'half_yearly', 'quarterly', 'monthly'] | Parameter | None = ...,
        origin_period: Literal['yearly', 'half_yearly', 'quarterly', 'monthly'] | Parameter | None = ...,
        development: Literal['lags', 'months', 'calendar'] | Parameter | None = ...,
        valuation: str | _Number | None = ...,
        exclude: Sequence[Exclusion | _Terms | Parameter] | Parameter = ...,
        last_periods: _Number | None = ...,
        factors: Mapping[Any, _Number] | Parameter = ...,
        tail: _Number | Tail | _Terms | None = ...,
        premiums: _Table | Parameter | None = ...,
        projection: Projection | _Terms | Parameter | None = ...,
        inflation: Inflation | _Terms | Parameter | None = ...,
        quota_share: _Number | Mapping[Any, _Number] | None = ...,
        adverse_development_cover: AdverseDevelopmentCover | _Terms | Parameter | None = ...,
        premium: Premium | _Terms | Parameter | None = ...,
        segment: str | None = ...,
        non_proportional_cover: bool | Parameter | None = ...,
    ) -> None: ...

class Loglogistic(_Loglogistic_):
    """Sizes with survival 1 / (1 + (x / scale)^shape): their logarithm is logistic.

    shape: The tail index α: up to 2 the variance is infinite, and up to 1 the mean.
    scale: The median."""

    def __init__(
        self,
        *,
        shape: _Number | Mapping[str, str],
        scale: _Number | Mapping[str, str],
    ) -> None: ...

class Lognormal(_Lognormal_):
    """Sizes whose logarithm is normal.

    mu: The mean of the logarithm, not of the claim.
    sigma: The standard deviation of the logarithm.
    mean: The mean claim.
    coefficient_of_variation: The claim's standard deviation over its mean."""

    def __init__(
        self,
        *,
        mu: _Number | Mapping[str, str] | None = ...,
        sigma: _Number | Mapping[str, str] | None = ...,
        mean: _Number | Mapping[str, str] | None = ...,
        coefficient_of_variation: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class Lomax(_Lomax_):
    """Sizes from zero, with survival (scale / (scale + x))^shape: the Pareto of the second kind.

    shape: The tail index α: up to 2 the variance is infinite, and up to 1 the mean.
    scale: The mean is scale / (shape - 1).
    mean: The mean claim.
    coefficient_of_variation: The claim's standard deviation over its mean."""

    def __init__(
        self,
        *,
        shape: _Number | Mapping[str, str] | None = ...,
        scale: _Number | Mapping[str, str] | None = ...,
        mean: _Number | Mapping[str, str] | None = ...,
        coefficient_of_variation: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class LossCorridor(_LossCorridor_):
    """The insurer takes back the treaty's losses between two of its loss ratios.

    above: The loss ratio at which it starts.
    up_to: The loss ratio at which it ends, or unlimited.
    share: The part of those losses that the insurer takes back."""

    def __init__(
        self,
        *,
        above: _Number,
        up_to: _Number,
        share: _Number = ...,
    ) -> None: ...

class LossListing(_LossListing_):
    """A history of claims by year or by date. A year of the period with no loss counts as a year.

    data: One row for each claim.
    first_year: The period's first year; by default the table's first, whatever else where selects by.
    last_year: The period's last year; by default the table's last.
    year_starts: The month in which a year of dated losses starts, such as july. July 2024 starts 2024.
    premium: The gross premium of one year.
    missing: What to do with a row whose loss is blank.
    labels: The columns that treaties can select by, such as [peril].
    claims_expenses: The column that holds each claim's expenses, such as alae. They are added to its loss."""

    def __init__(
        self,
        *,
        data: _Table | Parameter,
        catalogue: str | None = ...,
        first_year: _Number | None = ...,
        last_year: _Number | None = ...,
        year_starts: _Number = ...,
        premium: _Number | None = ...,
        missing: Literal['refuse', 'skip'] | Parameter = ...,
        labels: Sequence[str] | Parameter = ...,
        claims_expenses: str | None = ...,
    ) -> None: ...

class Losses(_Losses_):
    """Risk measures of the annual loss: gross, and ceded and net under each programme.

    portfolio: The name of a portfolio.
    method: How the distribution of annual losses is computed.
    measures: By the names that the results give them; by default four common ones.
    return_periods: In years, such as [100, 200]: for the loss of the year, and of its largest event."""

    def __init__(
        self,
        *,
        portfolio: Portfolio | str | Mapping[str, Portfolio],
        method: LossMethod | RuinMonteCarlo | _Terms | Parameter,
        programmes: Sequence[_Programme | str | Mapping[str, _Programme]] | Mapping[str, _Programme] | Parameter = ...,
        measures: Mapping[str, RiskMeasure | _Terms | Parameter] | Parameter = ...,
        return_periods: Sequence[_Number] | _Array | Parameter = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class Mack(_Mack_):
    """Resamples the residuals of link ratios, centred and scaled to unit variance."""

    def __init__(
        self,
        *,
        simulations: _Number = ...,
        seed: _Number = ...,
        precision: _Number | None = ...,
        measures: Sequence[str] | Parameter | None = ...,
        views: Sequence[Literal['gross', 'ceded', 'net', 'ultimate', 'one_year'] | Parameter] | Parameter | None = ...,
        maximum_simulations: _Number = ...,
    ) -> None: ...

class Mbbefd(_Mbbefd_):
    """A damage ratio, from 0 to 1, for a risk_profile to multiply by each sum insured.

    b: With g, it sets the mean: the larger, the smaller the partial losses.
    g: One claim in g is a total loss."""

    def __init__(
        self,
        *,
        b: _Number | Mapping[str, str],
        g: _Number | Mapping[str, str],
    ) -> None: ...

class Mean(_Mean_):
    """The expected value."""

    def __init__(
        self,
    ) -> None: ...

class MinimumCapital(_MinimumCapital_):
    """The least capital that keeps the chance of ruin within a target, over years like this one.

    horizon: In years, or unlimited.
    target: The highest chance of ruin allowed.
    variable_terms: Whether reinstatement premiums and commissions count as they fall in each year.
    interest: What the surplus and the premium earn in a year."""

    def __init__(
        self,
        *,
        horizon: _Number,
        target: _Number,
        variable_terms: Literal['yearly', 'expected'] | Parameter | None = ...,
        interest: _Number = ...,
    ) -> None: ...

class Mixture(_Mixture_):
    """Each draw comes from one of the components, picked by weight.

    components: The distributions.
    weights: The probability of each; they add up to 100%."""

    def __init__(
        self,
        *,
        components: Sequence[Distribution | _Law | _Terms | Parameter] | Parameter,
        weights: Sequence[_Number] | _Array | Parameter,
    ) -> None: ...

class MonteCarlo(_MonteCarlo_):
    """Simulated years. The same seed gives the same figures.

    variance_reduction: Simulate years with a large claim more often, and weigh them less.
    focus_level: With variance_reduction, the level of a value at risk on which to spend most years.
    pool_small_claims: Draw the total of the claims that no treaty can tell apart, and only the others singly."""

    def __init__(
        self,
        *,
        simulations: _Number = ...,
        seed: _Number = ...,
        precision: _Number | None = ...,
        measures: Sequence[str] | Parameter | None = ...,
        views: Sequence[Literal['gross', 'ceded', 'net', 'ultimate', 'one_year'] | Parameter] | Parameter | None = ...,
        maximum_simulations: _Number = ...,
        variance_reduction: bool | Parameter = ...,
        focus_level: _Number | None = ...,
        pool_small_claims: bool | Parameter = ...,
    ) -> None: ...

class NegativeBinomial(_NegativeBinomial_):
    """Counts whose variance, mean + mean² / size, exceeds their mean.

    mean: The expected count.
    variance: Of the count; above the mean.
    coefficient_of_variation: The count's standard deviation over its mean.
    size: The shape of the gamma that mixes the Poisson mean.
    probability: size / (size + mean), so that P(0) = probability^size."""

    def __init__(
        self,
        *,
        mean: _Number | Mapping[str, str] | None = ...,
        variance: _Number | Mapping[str, str] | None = ...,
        coefficient_of_variation: _Number | Mapping[str, str] | None = ...,
        size: _Number | Mapping[str, str] | None = ...,
        probability: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class Odp(_Odp_):
    """Resamples the Pearson residuals of increments, and draws payments from a gamma."""

    def __init__(
        self,
        *,
        simulations: _Number = ...,
        seed: _Number = ...,
        precision: _Number | None = ...,
        measures: Sequence[str] | Parameter | None = ...,
        views: Sequence[Literal['gross', 'ceded', 'net', 'ultimate', 'one_year'] | Parameter] | Parameter | None = ...,
        maximum_simulations: _Number = ...,
    ) -> None: ...

class Optimise(_Optimise_):
    """The values of some parameters that give another analysis its best figure, under constraints.

    analysis: The name of the analysis that values a point, such as a performance.
    search: For each parameter, {minimum, maximum} with an optional step, or {values}.
    maximise: A figure's name, such as raroc or return; or {figure, analysis, table, where}.
    minimise: In place of maximise: such as variance, capital or the name of a measure.
    constraints: Each a figure with at_least, at_most or both.
    frontier: {maximise, minimise}; by default the objective and a constraint, or return and capital."""

    def __init__(
        self,
        *,
        analysis: Analysis | str | Mapping[str, Analysis],
        search: Mapping[str, Range | _Terms | Parameter] | Parameter,
        maximise: Figure | _Terms | str | None = ...,
        minimise: Figure | _Terms | str | None = ...,
        constraints: Sequence[Constraint | _Terms | Parameter] | Parameter = ...,
        frontier: Frontier | _Terms | Parameter | None = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class OtherLoss(_OtherLoss_):
    """A portfolio's annual loss, with no premium against it, such as that of operational risk.

    portfolio: The name of a portfolio, which may be a combined one."""

    def __init__(
        self,
        *,
        portfolio: Portfolio | str | Mapping[str, Portfolio],
    ) -> None: ...

class Panjer(_Panjer_):
    """The distribution itself, by Panjer's recursion, which is rescaled so as not to underflow."""

    def __init__(
        self,
        *,
        tolerance: _Number = ...,
    ) -> None: ...

class Pareto(_Pareto_):
    """Sizes from `scale` up, with survival (scale / x)^shape.

    shape: The tail index α: up to 2 the variance is infinite, and up to 1 the mean.
    scale: The smallest size.
    mean: The mean claim.
    coefficient_of_variation: The claim's standard deviation over its mean."""

    def __init__(
        self,
        *,
        shape: _Number | Mapping[str, str] | None = ...,
        scale: _Number | Mapping[str, str] | None = ...,
        mean: _Number | Mapping[str, str] | None = ...,
        coefficient_of_variation: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class Part(_Part_):
    """A portfolio, with the reinsurance that it buys for itself.

    portfolio: The name of a portfolio.
    programme: The name of its own programme, which inures to the benefit of those on the whole."""

    def __init__(
        self,
        *,
        portfolio: Portfolio | str | Mapping[str, Portfolio],
        programme: _Programme | str | Mapping[str, _Programme] | None = ...,
    ) -> None: ...

class Payment(_Payment_):
    """What is paid each year for a life in a state, or once when it makes a transition.

    amount: For one life: a number, or a column of the model points.
    state: The state in which it is paid.
    transition: Or the move, such as alive_to_dead, at the end of whose year it is paid.
    factor: Multiplies the amount. A list is by policy year, and its last factor holds from then on.
    timing: At each year's start or end, or once at maturity. Only benefits default to the end.
    escalation: Its annual growth, from the first future year in which it can be paid.
    inflation: Its annual growth from the coming year, even while it is deferred."""

    def __init__(
        self,
        *,
        amount: _Number | str,
        term: _Number | str | None = ...,
        until_age: _Number | str | None = ...,
        deferment: _Number | str | None = ...,
        from_age: _Number | str | None = ...,
        state: str | None = ...,
        transition: str | None = ...,
        factor: _Number | Sequence[_Number] | _Array = ...,
        timing: Literal['start', 'end', 'maturity'] | Parameter | None = ...,
        escalation: _Number = ...,
        inflation: _Number = ...,
    ) -> None: ...

class Performance(_Performance_):
    """Expected return, required capital and their ratio, RAROC: gross and under each programme.

    portfolio: The name of a portfolio.
    method: How the distribution of annual losses is computed.
    expenses: A part of the premium, or several by name.
    expense_base: The premium that bears them. On the net premium, a cession sheds its expenses for nothing.
    investment_return: Earned on the net premium, such as 4%.
    capital: The required capital; by default the net value at risk at 99.5%, less the mean.
    available_capital: If given, car is the capital adequacy ratio: this over the required capital.
    measures: Of the net loss: each adds a column of that name."""

    def __init__(
        self,
        *,
        portfolio: Portfolio | str | Mapping[str, Portfolio],
        method: LossMethod | RuinMonteCarlo | _Terms | Parameter,
        programmes: Sequence[_Programme | str | Mapping[str, _Programme]] | Mapping[str, _Programme] | Parameter = ...,
        expenses: _Number | Mapping[str, _Number] = ...,
        expense_base: Literal['gross', 'net'] | Parameter = ...,
        investment_return: _Number = ...,
        capital: CapitalModel | _Terms | Parameter = ...,
        available_capital: _Number | None = ...,
        measures: Mapping[str, RiskMeasure | _Terms | Parameter] | Parameter = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class PiecewisePareto(_PiecewisePareto_):
    """Sizes from the first threshold up, with a Pareto shape of their own above each threshold.

    thresholds: Where each piece starts, rising.
    shapes: The Pareto α of each piece. The last is the tail index.
    losses: In their place, the sizes of single claims or events, rising.
    return_periods: For each of those, the mean number of years between larger ones.
    tail_shape: The α beyond the last of the losses; by default that between the last two.
    truncated_above: The last piece is truncated here. The others keep their probabilities."""

    def __init__(
        self,
        *,
        thresholds: Sequence[_Number] | _Array | Parameter | None = ...,
        shapes: Sequence[_Number] | _Array | Parameter | None = ...,
        losses: Sequence[_Number] | _Array | Parameter | None = ...,
        return_periods: Sequence[_Number] | _Array | Parameter | None = ...,
        tail_shape: _Number | Mapping[str, str] | None = ...,
        truncated_above: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class Poisson(_Poisson_):
    """Counts whose variance equals their mean.

    mean: The expected count."""

    def __init__(
        self,
        *,
        mean: _Number | Mapping[str, str],
    ) -> None: ...

class PooledOls(_PooledOls_):
    """Ordinary least squares on all rows together.

    covariance: Robust is White's, for unequal variances, times n/(n − k). Clustered is by company."""

    def __init__(
        self,
        *,
        covariance: Literal['classical', 'robust', 'clustered'] | Parameter = ...,
    ) -> None: ...

class Premium(_Premium_):
    """The business of the coming year.

    earned: The premium that the year will earn.
    loss_ratio: The distribution of its ultimate claims over that premium, as seen at the year's end.
    volume: The standard formula's volume of premium, if it is not the earned premium.
    copula: Joins reserves and premium. By default they share only the factors estimated again."""

    def __init__(
        self,
        *,
        earned: _Number,
        loss_ratio: Distribution | _Law | _Terms | Parameter,
        volume: _Number | None = ...,
        copula: Copula | _Terms | Parameter | None = ...,
    ) -> None: ...

class PremiumRate(_PremiumRate_):
    """A treaty's premium as a rate: give one of the two.

    rate: On the subject premium: the portfolio's, less the shares of earlier proportional treaties.
    rate_on_line: On the limit."""

    def __init__(
        self,
        *,
        rate: _Number | None = ...,
        rate_on_line: _Number | None = ...,
    ) -> None: ...

class Product(_Product_):
    """States, the transitions between them, and payments. Without an end, it lasts for life.

    states: Those in which a policy is in force. Lives start in the first, unless their point says.
    transitions: By names such as alive_to_dead: an annual rate, a list by policy year, or a mapping.
    exits: States that end a policy, besides dead and lapsed.
    premiums: What the insurer receives.
    benefits: What it pays to policyholders.
    expenses: What else it pays. They take the standard formula's expense shock."""

    def __init__(
        self,
        *,
        states: Sequence[str] | Parameter,
        transitions: Mapping[str, _Number | Sequence[_Number] | _Array | Transition | _Terms] | Parameter,
        term: _Number | str | None = ...,
        until_age: _Number | str | None = ...,
        exits: Sequence[str] | Parameter = ...,
        premiums: Sequence[Payment | _Terms | Parameter] | Parameter = ...,
        benefits: Sequence[Payment | _Terms | Parameter] | Parameter = ...,
        expenses: Sequence[Payment | _Terms | Parameter] | Parameter = ...,
    ) -> None: ...

class Profit(_Profit_):
    """A share of what is left of the year's premium after claims, expenses and other commission.

    share: The part of the profit paid back.
    expenses: The reinsurer's allowance, as a part of the premium."""

    def __init__(
        self,
        *,
        share: _Number,
        carry_forward: _Number | None = ...,
        brought_forward: _Number = ...,
        expenses: _Number = ...,
    ) -> None: ...

class Projection(_Projection_):
    """How origins are carried to ultimate.

    type: The last two reserve a loss ratio on the part of the premium that is still to develop.
    loss_ratio: For bornhuetter_ferguson: ultimate claims over premium, as one ratio or by origin.
    origins: The origins that it applies to, by default all. The others keep the chain ladder.
    coefficient_of_variation: Of a lognormal error in the loss ratio that all origins share, for the bootstrap."""

    def __init__(
        self,
        *,
        type: Literal['chain_ladder', 'bornhuetter_ferguson', 'cape_cod'] | Parameter,
        loss_ratio: _Number | Mapping[Any, _Number] | None = ...,
        origins: Sequence[str | _Number] | _Array | Parameter | None = ...,
        coefficient_of_variation: _Number | None = ...,
    ) -> None: ...

class ProportionalHazardsPrinciple(_ProportionalHazardsPrinciple_):
    """The mean under the survival function S to a power.

    power: At most 1, which gives the mean: the lower, the dearer. It is 1/ρ for a risk aversion ρ."""

    def __init__(
        self,
        *,
        power: _Number,
    ) -> None: ...

class QuantileRegression(_QuantileRegression_):
    """The line that a given share of rows lie below: by default the median.

    level: The share of rows below the line.
    covariance: Clustered by company is Parente and Santos Silva's sandwich."""

    def __init__(
        self,
        *,
        level: _Number = ...,
        covariance: Literal['classical', 'clustered'] | Parameter = ...,
    ) -> None: ...

class QuotaShare(_QuotaShare_):
    """Cedes a fixed part of every risk.

    cession: The part ceded.
    net_retention: The part kept, in place of the cession."""

    def __init__(
        self,
        *,
        name: str | None = ...,
        premium: _Number | PremiumRate | _Terms | SwingRate | PremiumPrinciple | None = ...,
        commission: Commission | _Terms | Sequence[Commission | _Terms | Parameter] | Parameter | None = ...,
        loss_corridor: LossCorridor | _Terms | Parameter | None = ...,
        applies_to: Mapping[str, Sequence[str] | str | _Number | Sequence[str | _Number] | _Array] | Parameter | None = ...,
        event_limit: _Number | None = ...,
        cession: _Number | None = ...,
        net_retention: _Number | None = ...,
    ) -> None: ...

class Quote(_Quote_):
    """A sheet for each layer, from its expected loss to its technical premium.

    programme: The name of a programme. Its layers are rated; its proportional treaties only inure.
    loading: What is charged for risk. A layer whose own premium is a principle is loaded by that.
    brokerage: As a share of the premium.
    reinstatement_brokerage: As a share of reinstatement premiums; by default the same as brokerage.
    expenses: The reinsurer's own, as a share of the premium, reinstatements included."""

    def __init__(
        self,
        *,
        programme: _Programme | str | Mapping[str, _Programme],
        subject_premium: _Number | None = ...,
        net_subject_premium: _Number | Mapping[str, _Number] | None = ...,
        experience: Experience | _Terms | Parameter | None = ...,
        exposure: ExperienceRatingExposure | _Terms | Parameter | None = ...,
        credibility: _Number | Mapping[str, _Number] | None = ...,
        free_cover: Literal['exposure', 'accepted'] | Parameter | None = ...,
        loading: PremiumPrinciple | _Terms | Parameter | None = ...,
        brokerage: _Number = ...,
        reinstatement_brokerage: _Number | None = ...,
        expenses: _Number = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class RandomEffects(_RandomEffects_):
    """Generalised least squares where each company has a level drawn at random.

    covariance: Clustered by company allows for unequal variances and serial correlation."""

    def __init__(
        self,
        *,
        covariance: Literal['classical', 'clustered'] | Parameter = ...,
    ) -> None: ...

class Range(_Range_):
    """A parameter's bounds, or the values to choose from.

    minimum: The least value.
    maximum: The greatest value.
    step: The spacing from the minimum; by default a power of ten, at most 1/2000 of the range.
    values: In place of bounds: any values, each of which is tried."""

    def __init__(
        self,
        *,
        minimum: _Number | None = ...,
        maximum: _Number | None = ...,
        step: _Number | None = ...,
        values: Sequence[Any] | _Array | Parameter | None = ...,
    ) -> None: ...

class Rates(_Rates_):
    """Annual probabilities, from one of rate, table and xtbml.

    rate: One rate, or a list by policy year whose last rate holds from then on.
    table: By age: qx, lx or rate; or select and ultimate columns, such as q[x], q[x]+1 and qx+2.
    select: Select rates to go before those of the table: age at entry, and policy years 1, 2 and on.
    xtbml: A published table.
    per: The table's unit: 1000 for rates per thousand, or 100 for bare percentages.
    ultimate_only: Whether to pass over the table's select rates.
    factor: Multiplies the rates, as in 90% of a table."""

    def __init__(
        self,
        *,
        rate: _Number | Sequence[_Number] | _Array | None = ...,
        table: _Table | Parameter | None = ...,
        select: _Table | Parameter | None = ...,
        xtbml: Xtbml | _Terms | Parameter | None = ...,
        per: _Number | None = ...,
        ultimate_only: bool | Parameter = ...,
        factor: _Number = ...,
    ) -> None: ...

class Recursion(_Recursion_):
    """The chance of ruin by recursion over periods, for all capitals and horizons in one pass.

    tolerance: The error allowed in a probability, and in a capital relative to its size.
    bounds: Whether to add rigorous lower and upper bounds, for finite horizons."""

    def __init__(
        self,
        *,
        tolerance: _Number | None = ...,
        bounds: bool | Parameter = ...,
    ) -> None: ...

class Regression(_Regression_):
    """A linear model on a panel of companies and periods, balanced or not, with its tests.

    data: A row for each company and period, in any order. entity names the company; period is a year or another whole number that rises by 1, a quarter such as 2024Q1, or a date.
    terms: Formulas, or families of them. The model also has an intercept.
    response: The column or formula to explain.
    chow: One Chow test, or a list of them.
    residuals: Whether to add a table of every row's response, fitted value and residual."""

    def __init__(
        self,
        *,
        data: _Table | Parameter,
        terms: Sequence[str | Family | _Terms] | Parameter,
        response: str,
        frequency: Literal['yearly', 'half_yearly', 'quarterly', 'monthly'] | Parameter | None = ...,
        variables: Mapping[str, str] | Parameter = ...,
        keep: str | None = ...,
        estimator: Estimator | _Terms | Parameter = ...,
        signs: Signs | _Terms | Parameter = ...,
        confidence: _Number = ...,
        chow: Chow | _Terms | Sequence[Chow | _Terms | Parameter] | Parameter = ...,
        residuals: bool | Parameter = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class ReinsurerDefault(_ReinsurerDefault_):
    """One reinsurer's failure, which costs a part of the recoveries that it owes in that year.

    of: The name of the risk that it reinsures, or a list of several.
    probability: The chance that it fails in a year.
    loss_given_default: The part of what it owes that is then lost.
    share: Its part of every treaty as placed, or that by treaty or tower, as in {layer_1: 60%}."""

    def __init__(
        self,
        *,
        of: str | Sequence[str],
        probability: _Number,
        loss_given_default: _Number,
        share: _Number | Mapping[str, _Number] = ...,
    ) -> None: ...

class Replay(_Replay_):
    """Each year of a history once, or of a model's table: the burning cost."""

    def __init__(
        self,
    ) -> None: ...

class ReserveRisk(_ReserveRisk_):
    """Claims reserves, their risk to ultimate and over one year, and the capital it needs.

    lines: Several lines by name, in place of one triangle and its terms.
    copula: Joins the lines, in their order. By default they are independent.
    bootstrap: Simulates each line. Without one, only the formulas are given.
    measures: By the names that the results give them; by default three common ones.
    yield_curve: One annual rate, or a table of spot rates with term, in years, and rate.
    payments_at: When in each development period its payments fall.
    capital: The terms of the solvency capital requirement.
    standard_formula: The rulebook and the date for lines that have a segment.
    risk_margin: Adds the run-off of the SCR and its cost. Write {} for the defaults.
    risk_adjustment: Adds the amount above the mean that covers all future payments at a confidence level.
    back_test: Holds out the latest diagonals, and places what happened in the bootstrap's range."""

    def __init__(
        self,
        *,
        triangle: _Table | Parameter | None = ...,
        transactions: _Table | Parameter | None = ...,
        paid: _Table | Parameter | None = ...,
        cumulative: bool | Parameter | None = ...,
        absent: Literal['zero'] | Parameter | None = ...,
        period: Literal['yearly', 'half_yearly', 'quarterly', 'monthly'] | Parameter | None = ...,
        origin_period: Literal['yearly', 'half_yearly', 'quarterly', 'monthly'] | Parameter | None = ...,
        development: Literal['lags', 'months', 'calendar'] | Parameter | None = ...,
        valuation: str | _Number | None = ...,
        exclude: Sequence[Exclusion | _Terms | Parameter] | Parameter = ...,
        last_periods: _Number | None = ...,
        factors: Mapping[Any, _Number] | Parameter = ...,
        tail: _Number | Tail | _Terms | None = ...,
        premiums: _Table | Parameter | None = ...,
        projection: Projection | _Terms | Parameter | None = ...,
        inflation: Inflation | _Terms | Parameter | None = ...,
        quota_share: _Number | Mapping[Any, _Number] | None = ...,
        adverse_development_cover: AdverseDevelopmentCover | _Terms | Parameter | None = ...,
        premium: Premium | _Terms | Parameter | None = ...,
        segment: str | None = ...,
        non_proportional_cover: bool | Parameter | None = ...,
        lines: Mapping[str, LineTerms | _Terms | Parameter] | Parameter | None = ...,
        copula: Copula | _Terms | Parameter | None = ...,
        bootstrap: Bootstrap | _Terms | Parameter | None = ...,
        measures: Mapping[str, RiskMeasure | _Terms | Parameter] | Parameter = ...,
        yield_curve: _Table | _Number | None = ...,
        payments_at: Literal['end', 'middle'] | Parameter = ...,
        capital: ReserveRiskCapital | _Terms | Parameter = ...,
        standard_formula: StandardFormula | _Terms | Parameter = ...,
        risk_margin: RiskMargin | _Terms | Parameter | None = ...,
        risk_adjustment: RiskAdjustment | _Terms | Parameter | None = ...,
        back_test: BackTest | _Terms | Parameter | None = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class ReserveRiskCapital(_ReserveRiskCapital_):
    """The assets, which are one-year bonds, and the confidence of the requirement.

    level: The confidence.
    return_on_assets: Over the year. By default the yield curve's one-year rate.
    own_funds: Today's assets beyond the best estimate. They matter by what they earn above that rate."""

    def __init__(
        self,
        *,
        level: _Number = ...,
        return_on_assets: _Number | None = ...,
        own_funds: _Number = ...,
    ) -> None: ...

class Reserves(_Reserves_):
    """The run-off of claims reserves, as a reserve_risk analysis bootstraps them.

    analysis: The name of the analysis that models it. The company's method replaces its simulations.
    premium_risk: Whether to count the coming year's claims of lines that have a premium. It must be given if the company has underwriting too, which may count the same claims."""

    def __init__(
        self,
        *,
        analysis: Analysis | str | Mapping[str, Analysis],
        premium_risk: bool | Parameter | None = ...,
    ) -> None: ...

class Returns(_Returns_):
    """Independent annual returns, of which one plus each is lognormal.

    mean: The expected return.
    deviation: Its standard deviation."""

    def __init__(
        self,
        *,
        mean: _Number,
        deviation: _Number,
    ) -> None: ...

class RiskAdjustment(_RiskAdjustment_):
    """The confidence level method, on all future payments of past origins.

    level: The chance that the mean and the adjustment together cover those payments."""

    def __init__(
        self,
        *,
        level: _Number,
    ) -> None: ...

class RiskGroup(_RiskGroup_):
    """Risks that are joined first, and then move as one by the rank of their gross total.

    risks: Names of risks, or of groups that are written before this one.
    copula: Joins them, in this order. Without one they are independent."""

    def __init__(
        self,
        *,
        risks: Sequence[str] | Parameter,
        copula: Copula | _Terms | Parameter | None = ...,
    ) -> None: ...

class RiskMargin(_RiskMargin_):
    """The cost of holding the SCR for reserve risk until past origins have run off.

    run_off: Whether later SCRs fall with the best estimate, or are each year's own value at risk.
    rulebook: A shipped rulebook by name, or a file. By default solvency2_risk_margin.
    as_of: The date whose rules apply. By default that of the standard formula."""

    def __init__(
        self,
        *,
        run_off: Literal['proportional', 'simulated'] | Parameter | None = ...,
        rulebook: RulebookChoice | _Terms | Parameter | None = ...,
        as_of: datetime.date | str | None = ...,
    ) -> None: ...

class RiskProfile(_RiskProfile_):
    """Bands of policies, or single ones, with their claims.

    data: One row for each band or policy.
    severity: The size of a loss from the ground up. `{column: NAME}` takes a parameter from the row.
    cap_at_sum_insured: Whether a claim stops at its policy's sum insured.
    claims_per_policy: At most `one` a year, or `several`, in Poisson numbers; by default one if that is enough.
    sum_insured_includes_deductible: If so, a policy pays at most their difference. By default it does for a damage ratio only.
    claims_counted: Which losses claim_probability or claim_frequency counts; by default all: `ground_up`."""

    def __init__(
        self,
        *,
        data: _Table | Parameter,
        severity: Any,
        cap_at_sum_insured: bool | Parameter = ...,
        claims_per_policy: Literal['one', 'several'] | Parameter | None = ...,
        sum_insured_includes_deductible: bool | Parameter | None = ...,
        claims_counted: Literal['ground_up', 'above_deductible'] | Parameter | None = ...,
    ) -> None: ...

class RobustRegression(_RobustRegression_):
    """An M-estimate: least squares that gives less weight to rows far from the line.

    loss: Huber's bounds the pull of a wild row. Tukey's bisquare, started from it, ignores the row.
    covariance: Clustered by company allows for unequal variances and serial correlation."""

    def __init__(
        self,
        *,
        loss: Literal['huber', 'bisquare'] | Parameter = ...,
        covariance: Literal['classical', 'clustered'] | Parameter = ...,
    ) -> None: ...

class Ruin(_Ruin_):
    """The chance that the surplus falls below zero, and the least capital that keeps it low.

    horizons: Numbers of periods, or unlimited for eventual ruin.
    claims: A period's claims, as one claim that treaties on claims and on the year both see.
    arrival_rate: Makes time continuous: `claims` arrive as a Poisson process, so many in a period.
    portfolio: In place of claims, the name of a portfolio. A period is then one of its years.
    annual_loss: How the portfolio's annual loss is computed: by default fft, or else monte_carlo.
    premium: The gross premium for a period, after expenses.
    loading: In place of premium: it is then (1 + loading) × the expected claims.
    programmes: The names of the programmes to set against the claims, each on its own.
    reinsurer_loading: A treaty with no premium or commission of its own costs (1 + this) × its expected loss.
    interest: What the surplus and the premium earn in a period.
    capitals: Initial capitals, for each of which the chance of ruin is given.
    targets: Chances of ruin, for each of which the minimum capital is given.
    method: recursion, closed_form, or monte_carlo, whose simulations are whole paths."""

    def __init__(
        self,
        *,
        horizons: Sequence[_Number] | _Array | Parameter,
        claims: Distribution | _Law | _Terms | Parameter | None = ...,
        arrival_rate: _Number | None = ...,
        portfolio: Portfolio | str | Mapping[str, Portfolio] | None = ...,
        annual_loss: LossMethod | RuinMonteCarlo | _Terms | Parameter | None = ...,
        premium: _Number | None = ...,
        loading: _Number | None = ...,
        programmes: Sequence[_Programme | str | Mapping[str, _Programme]] | Mapping[str, _Programme] | Parameter = ...,
        reinsurer_loading: _Number | None = ...,
        interest: _Number = ...,
        capitals: Sequence[_Number] | _Array | Parameter = ...,
        targets: Sequence[_Number] | _Array | Parameter = ...,
        method: RuinMethod | MonteCarlo | _Terms | Parameter = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class RuinMonteCarlo(_RuinMonteCarlo_):
    """The chance of ruin from simulated paths of the surplus, over finite horizons."""

    def __init__(
        self,
        *,
        simulations: _Number = ...,
        seed: _Number = ...,
        precision: _Number | None = ...,
        measures: Sequence[str] | Parameter | None = ...,
        views: Sequence[Literal['gross', 'ceded', 'net', 'ultimate', 'one_year'] | Parameter] | Parameter | None = ...,
        maximum_simulations: _Number = ...,
    ) -> None: ...

class Rulebook(_Rulebook_):
    """The capital that a rulebook requires, from each programme's own figures.

    as_of: The date whose rules apply.
    figure: The formula that gives the capital, if not the one that the rulebook names."""

    def __init__(
        self,
        *,
        as_of: datetime.date | str,
        inputs: Mapping[str, Any] | Parameter = ...,
        replace: Mapping[str, Any] | Parameter = ...,
        name: str | None = ...,
        file: str | PathLike[str] | None = ...,
        variable_terms: Literal['yearly', 'expected'] | Parameter | None = ...,
        figure: str | None = ...,
    ) -> None: ...

class RulebookChoice(_RulebookChoice_):
    """The part of a spec that names a rulebook, which is read as the spec is validated."""

    def __init__(
        self,
        *,
        name: str | None = ...,
        file: str | PathLike[str] | None = ...,
    ) -> None: ...

class RulebookModel(_RulebookModel_):
    """A shipped rulebook, or one in a file.

    type: May be left out."""

    def __init__(
        self,
        *,
        name: str | None = ...,
        file: str | PathLike[str] | None = ...,
        type: Literal['rulebook'] | Parameter = ...,
    ) -> None: ...

class ScalePoint(_ScalePoint_):
    """A point on a sliding scale.

    rate: The part of the premium paid back.
    loss_ratio: The treaty's loss ratio at which that rate is paid."""

    def __init__(
        self,
        *,
        rate: _Number,
        loss_ratio: _Number,
    ) -> None: ...

class Scipy(_Scipy_):
    """Any distribution of scipy.stats, with SciPy's own names for it and its parameters.

    family: Its name in scipy.stats.
    parameters: Its shapes, and loc and scale if they are not 0 and 1."""

    def __init__(
        self,
        *,
        family: str,
        parameters: Mapping[str, _Number] | Parameter = ...,
    ) -> None: ...

class Sensitivities(_Sensitivities_):
    """Each parameter is moved down and up in turn, by a part of its value.

    parameters: By default, every number among the spec's parameters that the company reads.
    step: The part of its value by which each is moved."""

    def __init__(
        self,
        *,
        parameters: Sequence[str] | Parameter | None = ...,
        step: _Number = ...,
    ) -> None: ...

class Signs(_Signs_):
    """The terms whose coefficients theory puts above zero, and below.

    positive: Terms, by their names in the table coefficients.
    negative: Terms whose coefficients should be below zero, by the same names."""

    def __init__(
        self,
        *,
        positive: Sequence[str] | Parameter = ...,
        negative: Sequence[str] | Parameter = ...,
    ) -> None: ...

class SlidingScale(_SlidingScale_):
    """A rate that slides in straight lines from its maximum to its minimum as the loss ratio rises.

    maximum: The highest rate, paid at this loss ratio or a lower one.
    minimum: The lowest rate, paid at this loss ratio or a higher one.
    between: Points at which the slope changes, by rising loss ratio.
    loss_ratio_step: Each started step above the maximum's loss ratio counts whole. Left out, it slides evenly."""

    def __init__(
        self,
        *,
        maximum: ScalePoint | _Terms | Parameter,
        minimum: ScalePoint | _Terms | Parameter,
        carry_forward: _Number | None = ...,
        brought_forward: _Number = ...,
        between: Sequence[ScalePoint | _Terms | Parameter] | Parameter = ...,
        loss_ratio_step: _Number | None = ...,
    ) -> None: ...

class Spliced(_Spliced_):
    """Sizes that follow a body up to a threshold, and a tail, usually a Pareto, above it.

    body: Only its part at or below the threshold counts.
    threshold: Where the two meet.
    tail: Only its part above the threshold counts.
    tail_probability: The chance of exceeding the threshold; by default that which the body gives."""

    def __init__(
        self,
        *,
        body: Distribution | _Law | _Terms | Parameter,
        threshold: _Number | Mapping[str, str],
        tail: Distribution | _Law | _Terms | Parameter,
        tail_probability: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class StandardDeviation(_StandardDeviation_):
    """The root of the mean squared distance from the mean. Over n years it divides by n."""

    def __init__(
        self,
    ) -> None: ...

class StandardDeviationPrinciple(_StandardDeviationPrinciple_):
    """The mean + loading × the standard deviation.

    loading: How many standard deviations are added."""

    def __init__(
        self,
        *,
        loading: _Number,
    ) -> None: ...

class StandardFormula(_StandardFormula_):
    """Which rules, on which date.

    rulebook: A shipped rulebook by name, or a file. By default, Solvency II's.
    as_of: The date whose rules apply."""

    def __init__(
        self,
        *,
        rulebook: RulebookChoice | _Terms | Parameter | None = ...,
        as_of: datetime.date | str = ...,
    ) -> None: ...

class StopLoss(_StopLoss_):
    """Pays the part of the year's total above the retention, up to the limit.

    retention: What the insurer keeps of the year's total.
    limit: The most that it covers, or unlimited.
    basis: What the retention and the limit are.
    share: The part placed. All other terms are for 100%."""

    def __init__(
        self,
        *,
        retention: _Number,
        limit: _Number,
        name: str | None = ...,
        premium: _Number | PremiumRate | _Terms | SwingRate | PremiumPrinciple | None = ...,
        commission: Commission | _Terms | Sequence[Commission | _Terms | Parameter] | Parameter | None = ...,
        loss_corridor: LossCorridor | _Terms | Parameter | None = ...,
        applies_to: Mapping[str, Sequence[str] | str | _Number | Sequence[str | _Number] | _Array] | Parameter | None = ...,
        basis: Literal['amount', 'loss_ratio'] | Parameter = ...,
        share: _Number = ...,
    ) -> None: ...

class Strickler(_Strickler_):
    """Strickler's premium for a catastrophe cover, from his curve of accident deaths.

    retention: What the insurer keeps of each accident.
    insured_lives: The size of the book. The larger, the smaller the loading on each life.
    minimum_claims: An accident with fewer deaths recovers nothing.
    limit: The most that the cover pays for one accident.
    loading: The multiple of the annual standard deviation that is added to the mean.
    largest_accident: The most deaths in one accident."""

    def __init__(
        self,
        *,
        retention: _Number,
        insured_lives: _Number,
        minimum_claims: _Number = ...,
        limit: _Number = ...,
        loading: _Number = ...,
        largest_accident: _Number = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class Student(_Student_):
    """The dependence of Student's t variables: extreme years come together, even at correlation 0.

    correlation: One number for every pair; a matrix in the order of the parts; or pairs by name, or a table, which may hold rank correlations.
    degrees_of_freedom: The fewer, the more often extremes coincide. Many give the gaussian copula."""

    def __init__(
        self,
        *,
        correlation: _Number | Sequence[Sequence[_Number] | _Array | Parameter] | _Array | Correlations | _Terms,
        degrees_of_freedom: _Number,
    ) -> None: ...

class Surplus(_Surplus_):
    """Cedes the part of each risk whose sum insured lies above the retention, up to some lines.

    retention: The sum insured kept: one line.
    lines: The capacity in multiples of the retention, or unlimited."""

    def __init__(
        self,
        *,
        retention: _Number,
        lines: _Number,
        name: str | None = ...,
        premium: _Number | PremiumRate | _Terms | SwingRate | PremiumPrinciple | None = ...,
        commission: Commission | _Terms | Sequence[Commission | _Terms | Parameter] | Parameter | None = ...,
        loss_corridor: LossCorridor | _Terms | Parameter | None = ...,
        applies_to: Mapping[str, Sequence[str] | str | _Number | Sequence[str | _Number] | _Array] | Parameter | None = ...,
        event_limit: _Number | None = ...,
    ) -> None: ...

class Surveillance(_Surveillance_):
    """A ranked watch list of insurers, with a reason for each.

    data: A row for each company and period, in any order. entity names the company; period is a year or another whole number that rises by 1, a quarter such as 2024Q1, or a date.
    terms: Formulas, or families of them, that predict premium over surplus.
    estimator: By default pooled_ols with clustered errors.
    premium: Net premium: a column or a formula.
    surplus: Assets less liabilities: a column or a formula.
    indicators: Other figures to watch, by name, each with its own bands.
    grace: A company still files if its last return is at most this many periods old.
    bands: thai_non_life, naic, or your own.
    threshold: A ratio is far above its kind if its standardised residual exceeds this.
    margin: To be far above, it must also exceed the prediction by this much.
    as_of: The list as it stood in this period: no later row is used.
    outcomes: What happened afterwards: entity, and failed (yes or no) unless all those listed failed.
    follow: The companies to chart over time; by default the first six on the list."""

    def __init__(
        self,
        *,
        data: _Table | Parameter,
        frequency: Literal['yearly', 'half_yearly', 'quarterly', 'monthly'] | Parameter | None = ...,
        variables: Mapping[str, str] | Parameter = ...,
        terms: Sequence[str | Family | _Terms] | Parameter = ...,
        keep: str | None = ...,
        estimator: Estimator | _Terms | Parameter = ...,
        signs: Signs | _Terms | Parameter = ...,
        confidence: _Number = ...,
        premium: str | None = ...,
        surplus: str | None = ...,
        indicators: Mapping[str, Indicator | _Terms | Parameter] | Parameter = ...,
        grace: _Number = ...,
        bands: Bands | _Terms | str = ...,
        threshold: _Number = ...,
        margin: _Number = ...,
        as_of: _Number | datetime.date | str | None = ...,
        outcomes: _Table | Parameter | None = ...,
        follow: Sequence[str] | Parameter = ...,
        sweep: Mapping[str, Sequence[Any] | _Array] | None = ...,
    ) -> None: ...

class SwingRate(_SwingRate_):
    """A premium that follows the year's recoveries, between a minimum and a maximum.

    swing: The factor on the recoveries, such as 130% or 100/75.
    maximum: The most premium, in any of the same forms.
    minimum: The least premium: an amount, {rate: 3%} or {rate_on_line: 10%}.
    margin: What is added to the loaded recoveries. Give the minimum here for a minimum-plus rate."""

    def __init__(
        self,
        *,
        swing: _Number,
        maximum: _Number | PremiumRate | _Terms,
        minimum: _Number | PremiumRate | _Terms = ...,
        margin: _Number | PremiumRate | _Terms = ...,
    ) -> None: ...

class SwissRe(_SwissRe_):
    """The damage ratio of a Swiss Re curve, for a risk_profile to multiply by each sum insured.

    c: 1.5, 2, 3 and 4 give the curves Y1 to Y4, and 5 Lloyd's. At 0 every loss is total."""

    def __init__(
        self,
        *,
        c: _Number | Mapping[str, str],
    ) -> None: ...

class SystematicRisk(_SystematicRisk_):
    """A factor on the rates, which starts at 1 and is shared by all lives.

    deviation: The standard deviation of a year's step."""

    def __init__(
        self,
        *,
        deviation: _Number,
    ) -> None: ...

class Table(_Table_):
    """A file, or rows in its place: a list of mappings, or in Python a DataFrame.

    file: Its path, relative to the spec.
    rows: The rows themselves.
    where: Keeps the rows whose column has this value, or one of this list of values.
    columns: The file's header for each of our names, where they differ.
    ignore: The headers of columns that are meant to be passed over, so that none draws a warning.
    repeats: Whether to `skip` or `keep` a row that repeats an earlier one in every cell."""

    def __init__(
        self,
        *,
        sheet: str | None = ...,
        range: str | None = ...,
        encoding: str | None = ...,
        separator: Literal['comma', 'semicolon', 'tab', 'bar'] | Parameter | None = ...,
        decimal: Literal['point', 'comma'] | Parameter | None = ...,
        dates: Literal['day_first', 'month_first', 'year_first'] | Parameter | None = ...,
        calendar: Literal['gregorian', 'buddhist'] | Parameter | None = ...,
        blanks: Sequence[str] | Parameter | None = ...,
        zeros: Sequence[str] | Parameter | None = ...,
        totals: Literal['skip', 'keep', 'none'] | Parameter | None = ...,
        scale: _Number | Mapping[str, _Number] | None = ...,
        exchange_rates: Mapping[str, _Number] | Parameter | None = ...,
        file: str | PathLike[str] | None = ...,
        rows: Any = ...,
        where: Mapping[str, Any] | Parameter = ...,
        columns: Mapping[str, str] | Parameter = ...,
        ignore: Sequence[str] | Parameter = ...,
        repeats: Literal['skip', 'keep'] | Parameter | None = ...,
    ) -> None: ...

class Tail(_Tail_):
    """Development beyond the triangle: a factor, or a curve fitted to the triangle's factors.

    factor: From the last development to ultimate.
    curve: In place of a factor: how the part of each factor above 1 decays with development.
    fit_from: The development at which the first factor that the curve is fitted to starts.
    periods: Over how many developments it is paid: by default one, or until an exponential dies away.
    deviation: The standard error of the whole factor. By default zero, or that of the fitted curve.
    sigma: Mack's σ: from an amount C, the ultimate has the variance σ² C. By default 0, or fitted."""

    def __init__(
        self,
        *,
        factor: _Number | None = ...,
        curve: Literal['exponential', 'inverse_power'] | Parameter | None = ...,
        fit_from: _Number | None = ...,
        periods: _Number | None = ...,
        deviation: _Number | None = ...,
        sigma: _Number | None = ...,
    ) -> None: ...

class TailExcess(_TailExcess_):
    """What one measure of the net loss exceeds another by, if anything.

    measure: The net loss that must be met.
    less: The net loss that premium or reserves meet; by default the mean."""

    def __init__(
        self,
        *,
        measure: RiskMeasure | _Terms | Parameter,
        variable_terms: Literal['yearly', 'expected'] | Parameter | None = ...,
        credit_charge: _Number = ...,
        less: RiskMeasure | _Terms | Parameter = ...,
    ) -> None: ...

class Tower(_Tower_):
    """Layers that all see the same claim, or the same event. Each is reported on its own.

    layers: Each with the terms of excess_of_loss, or each with type: catastrophe_excess_of_loss."""

    def __init__(
        self,
        *,
        layers: Sequence[ExcessOfLoss | _Terms | Layer | Parameter] | Parameter,
        name: str | None = ...,
        premium: _Number | PremiumRate | _Terms | SwingRate | PremiumPrinciple | None = ...,
        commission: Commission | _Terms | Sequence[Commission | _Terms | Parameter] | Parameter | None = ...,
        loss_corridor: LossCorridor | _Terms | Parameter | None = ...,
        applies_to: Mapping[str, Sequence[str] | str | _Number | Sequence[str | _Number] | _Array] | Parameter | None = ...,
    ) -> None: ...

class Transition(_Transition_):
    """The annual chance of a move, and when it can be made.

    by: A column of the model points, such as sex, whose word picks one of the cases.
    cases: The rates for each word in that column.
    risk: Which shocks it takes. Moves to dead, lapsed and disabled, and recoveries, need not say."""

    def __init__(
        self,
        *,
        term: _Number | str | None = ...,
        until_age: _Number | str | None = ...,
        deferment: _Number | str | None = ...,
        from_age: _Number | str | None = ...,
        rate: _Number | Sequence[_Number] | _Array | None = ...,
        table: _Table | Parameter | None = ...,
        select: _Table | Parameter | None = ...,
        xtbml: Xtbml | _Terms | Parameter | None = ...,
        per: _Number | None = ...,
        ultimate_only: bool | Parameter = ...,
        factor: _Number = ...,
        by: str | None = ...,
        cases: Mapping[str, Rates | _Terms | Parameter] | Parameter | None = ...,
        risk: Literal['mortality', 'disability', 'recovery', 'other', 'lapse'] | Parameter | None = ...,
    ) -> None: ...

class Truncated(_Truncated_):
    """A distribution, given that it does not exceed a bound.

    distribution: The whole distribution, of any type.
    above: The bound: no value lies above it."""

    def __init__(
        self,
        *,
        distribution: Distribution | _Law | _Terms | Parameter,
        above: _Number | Mapping[str, str],
    ) -> None: ...

class Underwriting(_Underwriting_):
    """A year of business: premium, less expenses and claims, with all that its treaties move.

    portfolio: The name of a portfolio, which may be a combined one.
    programme: The name of its reinsurance programme. Every treaty needs a premium.
    expenses: As a part of the gross premium.
    premium: The year's gross premium, for a portfolio that has none of its own."""

    def __init__(
        self,
        *,
        portfolio: Portfolio | str | Mapping[str, Portfolio],
        programme: _Programme | str | Mapping[str, _Programme] | None = ...,
        expenses: _Number = ...,
        premium: _Number | None = ...,
    ) -> None: ...

class UnderwritingLoss(_UnderwritingLoss_):
    """What a measure of the net loss exceeds net premium plus commission less expenses by.

    measure: The net loss that must be met."""

    def __init__(
        self,
        *,
        measure: RiskMeasure | _Terms | Parameter,
        variable_terms: Literal['yearly', 'expected'] | Parameter | None = ...,
        credit_charge: _Number = ...,
    ) -> None: ...

class ValueAtRisk(_ValueAtRisk_):
    """The smallest x with F(x) ≥ level.

    level: Such as 99.5%."""

    def __init__(
        self,
        *,
        level: _Number,
    ) -> None: ...

class VariancePrinciple(_VariancePrinciple_):
    """The mean + loading × the variance.

    loading: Per unit of currency, so it changes with the unit that amounts are written in."""

    def __init__(
        self,
        *,
        loading: _Number,
    ) -> None: ...

class WangPrinciple(_WangPrinciple_):
    """The mean under the survival function Φ(Φ⁻¹(S) + loading), where Φ is the normal cdf.

    loading: The market price of risk, λ."""

    def __init__(
        self,
        *,
        loading: _Number,
    ) -> None: ...

class Weibull(_Weibull_):
    """Sizes with survival exp(-(x / scale)^shape).

    shape: Under 1, the tail is heavier than the exponential's.
    scale: The size that 1 / e of claims exceed.
    mean: The mean claim.
    coefficient_of_variation: The claim's standard deviation over its mean."""

    def __init__(
        self,
        *,
        shape: _Number | Mapping[str, str] | None = ...,
        scale: _Number | Mapping[str, str] | None = ...,
        mean: _Number | Mapping[str, str] | None = ...,
        coefficient_of_variation: _Number | Mapping[str, str] | None = ...,
    ) -> None: ...

class WholeLoss(_WholeLoss_):
    """A measure of the net loss, with no credit for the premium.

    measure: The net loss that must be met."""

    def __init__(
        self,
        *,
        measure: RiskMeasure | _Terms | Parameter,
        variable_terms: Literal['yearly', 'expected'] | Parameter | None = ...,
        credit_charge: _Number = ...,
    ) -> None: ...

class WithClaimsExpenses(_WithClaimsExpenses_):
    """Another portfolio's losses, with the cost of settling each one added as a ratio to it.

    portfolio: The name of the portfolio whose losses have no expenses.
    ratio: Each claim's expenses, as a part of its loss."""

    def __init__(
        self,
        *,
        portfolio: Portfolio | str | Mapping[str, Portfolio],
        ratio: _Number,
    ) -> None: ...

class Xtbml(_Xtbml_):
    """A file in the Society of Actuaries' format.

    file: Its path, relative to the spec.
    number: Which of its tables, from 1, if they are not one select table and its ultimate.
    select_ages: What the ages of its select rates are. By default, those at entry unless the file shows."""

    def __init__(
        self,
        *,
        file: str | PathLike[str],
        number: _Number | None = ...,
        select_ages: Literal['entry', 'attained'] | Parameter | None = ...,
    ) -> None: ...

class YearLossTable(_YearLossTable_):
    """The years that a catastrophe model simulated, with a row for each loss.

    data: The model's output, as CSV or Parquet.
    years: How many the model simulated, numbered from 1. The table omits those with no loss.
    samples: How many samples of each year it drew, if the table has a column of them."""

    def __init__(
        self,
        *,
        data: _Table | Parameter,
        years: _Number,
        catalogue: str | None = ...,
        labels: Sequence[str] | Parameter = ...,
        premium: _Number | None = ...,
        samples: _Number | None = ...,
    ) -> None: ...
