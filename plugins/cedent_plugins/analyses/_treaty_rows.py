"""What the results say of each treaty or layer."""

import math
from contextlib import suppress

from cedent.engine.account import initial_premium
from cedent.engine.reinsured import Recoveries
from cedent.kinds.analysis import Heading, Row
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.history import History
from cedent.outcomes.outcome import LeftOut
from cedent_plugins.analyses._answers import declared
from cedent_plugins.risk_measures.moments import Mean

TOO_FEW_PAY = "a treaty pays in too few simulated years for a reliable figure; simulate more years"
_NEVER_PAID = (
    "no year of the history reaches a treaty, so its burning cost is zero although its cover is "
    "worth something; check the units, or fit a model to the claims to price it"
)
TREATY_COLUMNS = {
    **declared("amount", "expected_loss", "pure_premium", "premium", "reinstatement_premium"),
    **declared("amount", "commission", "evidence.retention", "loss_expected", "loss_observed"),
    **declared("amount", "claims_expenses", "discounted_loss"),
    **declared("percent", "rate_on_line", attachment_probability="Chance of paying"),
    **declared("percent", exhaustion_probability="Chance of exhaustion"),
    "evidence.*": Heading("The fit against its own data"),
    "yearly_claims.*": Heading("Claims a year"),
}


def treaty_row(recoveries: Recoveries, *, brief: bool = False) -> Row:
    """Its recoveries and its account and, unless `brief`, the chances that it pays.

    A figure that the method cannot give is blank.
    """
    cession = recoveries.cession
    row: Row = {"treaty": cession.name, "tower": cession.tower, "expected_loss": None}
    if not brief:
        row |= dict.fromkeys(["pure_premium", "attachment_probability", "exhaustion_probability"])
    with suppress(LeftOut):
        row["expected_loss"] = recoveries.paid.mean()
        row |= _clause_cells(recoveries)
        if not brief:
            _add_chances(recoveries, row)
    row |= _account_cells(recoveries)
    if cession.share is None and (doubt := _doubt(recoveries, row.get("attachment_probability"))):
        priced = () if cession.premium is not None else ("premium", "rate_on_line")
        for column in ("expected_loss", "pure_premium", *priced):
            if row.get(column):
                row[column] = row[column].cautioned(doubt)
    return row


def _doubt(recoveries: Recoveries, chance: Estimate | None) -> str | None:
    if isinstance(paid := recoveries.paid, History):  # Its errors show how seldom it pays.
        return _NEVER_PAID if paid.years > 1 and not paid.values.any() else None
    return TOO_FEW_PAY if _seldom_pays(chance) else None


def _seldom_pays(chance: Estimate | None) -> bool:
    """Whether a simulation saw it pay in no more than about ten years."""
    if chance is None or chance.noise is None:
        return False
    return chance.error > 0.3 * chance.value or not chance.value


def _add_chances(recoveries: Recoveries, row: Row) -> None:
    cession, paid = recoveries.cession, recoveries.paid
    row["pure_premium"] = initial_premium(cession, recoveries.covered, paid, Mean())
    row["attachment_probability"] = paid.expectation(lambda x: x > 0, growth=0)
    if math.isfinite(limit := cession.annual_limit):
        if "expenses" in cession.readings:  # They are paid on top of the limit.
            paid = recoveries.covered.map(cession.pay, paid.tail_index)
        row["exhaustion_probability"] = paid.expectation(lambda x: x >= limit * (1 - 1e-12), 0)


def _clause_cells(recoveries: Recoveries) -> Row:
    years, paid = recoveries.years, recoveries.paid
    expenses, worth = years.expenses(paid), years.worth(paid)
    cells: Row = {} if expenses is None else {"claims_expenses": expenses}
    return cells if worth is paid else cells | {"discounted_loss": worth.mean()}


def _account_cells(recoveries: Recoveries) -> Row:
    """None of them if it has no premium; blank where it has no such term."""
    cession = recoveries.cession
    try:
        account = recoveries.account()
    except LeftOut as reason:
        return {"premium": None, "left_out": str(reason)}
    if account is None:
        return {}
    reinstates, has_line = cession.charges_for_reinstatements, 0 < cession.line < math.inf
    return {
        "premium": account.premium,
        "rate_on_line": account.premium / cession.line if has_line else None,
        "reinstatement_premium": account.reinstatement_premium if reinstates else None,
        "commission": account.commission if cession.treaty.commissions else None,
    }
