"""The faults of clauses that show only once they are placed, and what clauses take for granted."""

from collections.abc import Collection, Iterator, Sequence

from cedent._data.losses import Feature
from cedent.errors import Fault, listed
from cedent.kinds._programme.cession import Cession
from cedent.kinds._terms import PremiumRate, SwingRate


def clause_faults(
    cessions: Sequence[Cession], features: Collection[Feature], book: str
) -> Iterator[Fault]:
    """For a programme's cessions, on a book that knows these things and is named by these words."""
    for place, cession in enumerate(cessions):
        treaty, clauses = cession.treaty, cession.clauses
        if clauses.claims_expenses == "unstated" and "claims expenses" in features:
            yield treaty.fault(
                f"{book} has claims expenses, and {cession.name} does not say how it treats them; "
                "write claims_expenses: pro_rata, or claims_expenses: included"
            )
        if clauses.as_to_time and not (clauses.undated_evenly or _is_dated(cession, features)):
            yield treaty.fault(
                f"{cession.name} needs to know where in its year each loss falls, and {book} does "
                "not say; give dates that set the years, or write undated_losses: evenly",
                "pro_rata_as_to_time",
            )
        if cession.swing and (problem := _swing_problem(cession)):
            yield treaty.fault(problem[0], "premium", problem[1])
        if clauses.common_account and (why := _unshared(cessions[place + 1 :], book)):
            yield treaty.fault(why, "common_account")


def _is_dated(cession: Cession, features: Collection[Feature]) -> bool:
    return "dates" in features and cession.exposure.calendar is not None


def _swing_problem(cession: Cession) -> tuple[str, str] | None:
    terms = cession.treaty.premium
    assert isinstance(terms, SwingRate)
    amounts = dict(zip(("minimum", "maximum", "margin"), cession.swing or (), strict=True))

    def said(key: str) -> str:
        """As it was written, which is for 100% of the layer."""
        whole = f"{amounts[key] / cession.treaty.placed():,.10g}"
        if not isinstance(term := getattr(terms, key), PremiumRate):
            return f"the {key} of {whole}"
        if term.rate is None:
            return f"the {key} of {100 * (term.rate_on_line or 0):g}% on line ({whole})"
        return f"the {key} of {100 * term.rate:g}% ({whole})"

    for key in ("minimum", "margin"):
        if amounts[key] > amounts["maximum"] * (1 + 1e-12):
            return f"{said(key)} is above {said('maximum')}; lower it, or raise the maximum", key
    return None


def _unshared(later: Sequence[Cession], book: str) -> str | None:
    """Why the next proportional treaty cannot bear its part of a layer."""
    if (share := next((each for each in later if each.share is not None), None)) is None:
        return "no quota share follows this layer in its programme; list one after it"
    if not isinstance(share.share, float) or share.scope:
        return f"{share.name} takes no one share of the whole book, so it has none of this layer"
    if share.treaty.premium is not None:
        return f"{share.name} has a premium of its own, which this would not change; remove one"
    if share.common_cost is None:
        return (
            f"{share.name} shares the premium less this layer's, and {book} has none; give it one"
        )
    if not share.exposure.total_premium:
        return f"such layers cost {share.common_cost:,.10g}, which leaves {share.name} no premium"
    return None


def clause_notes(cessions: Sequence[Cession]) -> Iterator[str]:
    """The assumptions that move the figures of a programme with these cessions."""
    layers: list[Cession] = []
    for cession in cessions:
        yield from _own_notes(cession)
        if cession.share is None:
            layers += [cession] * (cession.level in ("claims", "events"))
            continue
        if cession.common_cost is not None:
            names = listed(each.name for each in layers if each.clauses.common_account)
            yield (
                f"{cession.name} shares the premium less the {cession.common_cost:,.10g} paid for "
                f"{names}, where any further premium and commission shown are the insurer's part"
            )
        gross = [each for each in layers if not each.clauses.common_account]
        if gross and cession.treaty.premium is None and cession.premium:
            note = (
                f"{cession.name} takes its share of the gross premium, but of losses net of "
                f"{listed(each.name for each in gross)}"
            )
            if isinstance(cession.share, float) and hasattr(gross[0].treaty, "common_account"):
                note += "; if its reinsurers pay their part of that, write common_account: true"
            yield note
        layers = []


def _own_notes(cession: Cession) -> Iterator[str]:
    name, clauses = cession.name, cession.clauses
    if clauses.indexation != 1:
        yield f"the index clause of {name} multiplies its amounts by {clauses.indexation:.4f}"
    if clauses.discounted:
        yield (
            f"the pure premium of {name}, and any price by a principle, rest on discounted "
            "recoveries; losses and capital are not discounted"
        )
    if clauses.undated_evenly and cession.exposure.calendar is None:
        yield f"the losses of {name} are taken to fall evenly over the year"
    if cession.swing:
        yield (
            f"the premium shown for {name} is the mean of its swing-rated premium, which a capital "
            "counts as it does reinstatement premiums"
        )
    if cession.carries_deficit:
        yield (
            f"{name} carries deficits across the years of a replayed listing and of a company; any "
            "other year starts from brought_forward, and is not charged for what it leaves"
        )
