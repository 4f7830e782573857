"""From premiums, losses and capital to the return on it."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cedent.charts import Chart
from cedent.context import Context
from cedent.engine.account import Account
from cedent.engine.book_analysis import BookAnalysis
from cedent.engine.placement import Placement, no_subject_premium
from cedent.engine.reinsured import Recoveries, Reinsured
from cedent.errors import Fault, refuse
from cedent.fields import ByShape, Number, Positive, Share
from cedent.kinds.analysis import Findings, Row
from cedent.kinds.capital_model import CapitalModel, Position
from cedent.kinds.joined_portfolio import JoinedPortfolio
from cedent.kinds.method import Assess
from cedent.kinds.risk_measure import RiskMeasure
from cedent.kinds.treaty import Programme
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import Outcome
from cedent.outcomes.scaled import Scaled
from cedent_plugins.analyses._answers import declared
from cedent_plugins.analyses._structure import structure_chart
from cedent_plugins.analyses._treaty_rows import treaty_row
from cedent_plugins.analyses.performance.answer import HEADINGS, summary
from cedent_plugins.analyses.performance.capital import Capitals
from cedent_plugins.analyses.performance.charts import across_sweep, of_programmes
from cedent_plugins.analyses.performance.comparison import comparison
from cedent_plugins.analyses.performance.sharing import Sharing
from cedent_plugins.analyses.performance.sheet import Sheet, on_capital
from cedent_plugins.capital_models.measures import TailExcess
from cedent_plugins.risk_measures.tail import ValueAtRisk

COLUMNS = (
    *("net_premium", "net_loss", "net_deviation", "commission", "expenses"),
    *("return", "capital", "raroc", "car"),
)
_NOTHING = Estimate(0.0)


class Performance(BookAnalysis):
    """Expected return, required capital and their ratio, RAROC: gross and under each programme.

    Return is net premium, with interest, less the expected net loss and expenses, plus expected
    commission. Every treaty needs a premium; a proportional one has its share of the book's.

    The table performance has a row for the gross book and one for each programme. comparison says
    what each programme costs, what capital it saves, and how far its RAROC is behind the best.
    treaties has each treaty's account.

    Example:
        type: performance
        portfolio: property
        programmes: [working]
        method: {type: monte_carlo, simulations: 200_000, seed: 1}
        expenses: {brokerage: 15%, operating: 10%}
        capital: {type: tail_excess, measure: {type: value_at_risk, level: 99.5%}}
        available_capital: 250m
    """

    expenses: Annotated[Share | dict[str, Share], ByShape()] = 0.0
    """A part of the premium, or several by name."""
    expense_base: Literal["gross", "net"] = "gross"
    """The premium that bears them. On the net premium, a cession sheds its expenses for nothing."""
    investment_return: Annotated[Number, Field(ge=-1, le=1)] = 0.0
    """Earned on the net premium, such as 4%."""
    capital: CapitalModel = Field(
        default_factory=lambda: TailExcess(
            measure=ValueAtRisk(level=0.995), variable_terms="yearly"
        )
    )
    """The required capital; by default the net value at risk at 99.5%, less the mean.

    That default counts reinstatement premiums and commissions as they fall in each year.
    """
    available_capital: Positive | None = None
    """If given, car is the capital adequacy ratio: this over the required capital."""
    measures: dict[str, RiskMeasure] = {}
    """Of the net loss: each adds a column of that name."""

    @model_validator(mode="after")
    def _can_be_valued(self) -> Self:
        refuse([*self._unpriced(), *self._other_faults()])
        return self

    def _unpriced(self) -> Iterator[Fault]:
        book = self.portfolio.value
        if not (exposure := book.exposure()).total_premium:
            problem = f"performance needs a premium, and {self.portfolio.name} has none"
            whose = "each of its parts" if isinstance(book, JoinedPortfolio) else "the portfolio"
            yield self.fault(f"{problem}; give {whose} one", "portfolio")
        cessions = [c for each in self.programmes for c in Placement(each.value, exposure).cessions]
        for cession in cessions + (book.cessions() if isinstance(book, JoinedPortfolio) else []):
            if not cession.is_priced and cession.share is None:
                yield cession.treaty.fault(
                    f"performance needs the premium of {cession.name}; add premium: an amount, "
                    "{rate: 5%}, {rate_on_line: 10%} or a premium principle"
                )
            elif not cession.is_priced and exposure.total_premium:
                yield no_subject_premium(self.portfolio, cession)

    def _other_faults(self) -> Iterator[Fault]:
        if self._expense_rate > 1:
            problem = f"add up to {100 * self._expense_rate:g}% of the premium; lower them"
            yield self.fault(problem, "expenses")
        for name in self.measures:
            if name.removesuffix("_error") in (*COLUMNS, "programme", "value", "error"):
                problem = f"{name} is a column of the results already; rename it"
                yield self.fault(problem, "measures", name)

    @property
    def _premium(self) -> float:
        return self.portfolio.value.exposure().total_premium or 0.0

    @property
    def _expense_rate(self) -> float:
        rates = self.expenses
        return math.fsum(rates.values()) if isinstance(rates, dict) else rates

    @property
    def columns(self) -> list[str]:
        """The figures in the table performance."""
        return [c for c in COLUMNS if c != "car" or self.available_capital] + [*self.measures]

    def answer(
        self, programmes: Sequence[Programme], context: Context, assess: Assess
    ) -> list[Findings]:
        book = self.portfolio.value
        if isinstance(book, JoinedPortfolio):  # its parts' treaties change what a share sees
            return super().answer(programmes, context, assess)
        sharing = Sharing(programmes, book.exposure())
        return super().answer(
            sharing.needed, context, lambda gross, each: assess(Scaled(gross), sharing.spread(each))
        )

    def assess(
        self, gross: Outcome, programmes: Iterator[tuple[str, Reinsured]], context: Context
    ) -> Findings:
        found, sheets = Findings({"performance": []}), dict[str, Sheet]()
        capitals = Capitals(self.capital, "capital" not in self.model_fields_set, context)
        alone = self._sheet(gross, None, None, partial(capitals.required, "gross"))
        self._record(None, alone, found)
        found.notes += gross.notes
        for name, reinsured in programmes:
            required = partial(capitals.required, name)
            sheets[name] = self._sheet(gross, reinsured, alone.cells["capital"], required)
            self._record(name, sheets[name], found)
            for each in reinsured.treaties:
                row = treaty_row(each, brief=each.cession.share is not None)
                found.tables.setdefault("treaties", []).append({"programme": name, **row})
            found.notes += reinsured.net.notes
            if cessions := [each.cession for each in reinsured.treaties]:
                found.charts[f"structure_{name}"] = structure_chart(
                    name, cessions, context.currency
                )
        if sheets:
            found.tables["comparison"] = comparison(alone, sheets)
        if capitals.is_default:
            found.notes.append("capital is the net value at risk at 99.5%, less the mean")
        capitals.report(found)
        if sheets:
            found.charts |= of_programmes(found.tables["performance"])
        own = declared("amount", *(f"performance.{name}" for name in self.measures))
        found.summary, found.columns = summary(found), HEADINGS | own
        return found

    def _record(self, programme: str | None, sheet: Sheet, found: Findings) -> None:
        cells = {column: sheet.cells[column] for column in self.columns}
        found.tables["performance"].append({"programme": programme, **cells})
        found.warnings += sheet.warnings(programme or "gross")
        if (kept := cells["net_premium"]) and kept.value < -1e-9 * self._premium:
            found.warnings.append(f"{programme} costs more than the book's whole premium")

    def _sheet(
        self,
        gross: Outcome,
        reinsured: Reinsured | None,
        gross_capital: Estimate | None,
        required: Callable[[Position], Estimate],
    ) -> Sheet:
        net, treaties = (reinsured.net, reinsured.treaties) if reinsured else (gross, [])
        premium, sheet = self._premium, Sheet()

        def total(*items: str) -> Estimate:
            return sum((getattr(_account(t), item) for t in treaties for item in items), _NOTHING)

        def expenses() -> Estimate:
            base = sheet["net_premium"] if self.expense_base == "net" else Estimate(premium)
            return base * self._expense_rate

        def earned() -> Estimate:
            income = sheet["net_premium"] * (1 + self.investment_return) + sheet["commission"]
            return income - sheet["net_loss"] - sheet["expenses"]

        def capital() -> Estimate:
            recoveries = reinsured.ceded.mean() if reinsured else _NOTHING
            accounts = sheet["net_premium"], sheet["commission"], sheet["expenses"]
            with_terms = reinsured.net_with_terms() if reinsured else net
            return required(Position(gross, net, recoveries, premium, *accounts, net, with_terms))

        sheet.put("net_premium", lambda: premium - total("premium", "reinstatement_premium"))
        sheet.put("net_loss", net.mean)
        sheet.put("net_deviation", lambda: net.variance().sqrt())
        sheet.put("commission", partial(total, "commission"))
        sheet.put("expenses", expenses)
        sheet.put("return", earned)
        sheet.put("capital", capital)
        sheet.put("raroc", lambda: on_capital(sheet["return"], sheet["capital"], gross_capital))
        if available := self.available_capital:
            held = Estimate(available)
            sheet.put("car", lambda: on_capital(held, sheet["capital"], gross_capital))
        for name, measure in self.measures.items():
            sheet.put(name, partial(measure.evaluate, net))
        return sheet

    def sweep_charts(self, tables: dict[str, list[Row]], swept: Sequence[str]) -> dict[str, Chart]:
        return across_sweep(tables["performance"], swept)


def _account(recoveries: Recoveries) -> Account:
    account = recoveries.account()
    assert account is not None  # validation refused any treaty with no premium
    return account
