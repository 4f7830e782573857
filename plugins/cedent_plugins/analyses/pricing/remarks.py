"""Reasons to doubt a rating, and what it takes for granted."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cedent.engine.cession import Cession
from cedent.errors import listed
from cedent.kinds.analysis import Findings, written
from cedent_plugins._maths.large_claims import abrupt_start
from cedent_plugins.analyses.pricing.blend import Rated
from cedent_plugins.analyses.pricing.burning import Burn
from cedent_plugins.analyses.pricing.restating import Restated
from cedent_plugins.treaties._layer import Layer

_CHANCE = 0.02
_NEAR = 1.25
"""A listing's own check warns of a layer that starts so far under its smallest claim."""
_MATERIAL = 0.1
_MATERIAL_IN_A_BLEND = 0.02


def _amount(value: float) -> str:
    return written(value, "amount")


def _percent(value: float) -> str:
    return written(value, "percent")


def doubts_of_history(past: Restated, burns: Sequence[Burn]) -> Iterator[str]:
    if not past.is_trended:
        yield (
            "past claims are not trended, so the experience is probably too low; give inflation, "
            "an index or a column trend, or write inflation: 0% if they are trended already"
        )
    yield from _empty_ends(past, burns)
    data = past.terms.listing.data
    columns = [name for name in ("policy_limit", "limit") if data.has(name)]
    if columns and past.terms.policy_limit is None and past.listed.exposure.sum_insured is None:
        yield (
            f"the listing's column {columns[0]} caps no trended claim; write policy_limit: fixed, "
            f"with columns: {{sum_insured: {columns[0]}}} on the listing, or policy_limit: trended"
        )
    if len(past.years) == 1:
        yield "one year shows no spread, so the experience has no error of its own; add more years"


def _empty_ends(past: Restated, burns: Sequence[Burn]) -> Iterator[str]:
    """Years beyond the listing's own may be clean, or may never have been listed."""
    beyond, sizes = ~past.period.holds(past.years), burns[0].weighing.sizes
    if not beyond.any() or beyond.all():
        return
    expected = len(past.listed.amount) * sizes[beyond].sum() / sizes[~beyond].sum()
    if math.exp(-expected) < _CHANCE:
        yield (
            f"the listing has no claim in {listed(past.years[beyond])}, where the other years "
            f"suggest about {expected:,.0f}, so the experience may be "
            f"{_percent(burns[0].weighing.weights[beyond].sum())} too low; give the listing's "
            "first_year and last_year, to say which years it covers"
        )


def doubts_of_scaling(burns: Sequence[Burn]) -> Iterator[str]:
    """Those of years that are multiplied by much, to develop them or for their volume."""
    yield from _hardly_known(burns)
    for burn in burns:
        yield from _scaled_totals(burn)


def _hardly_known(burns: Sequence[Burn]) -> Iterator[str]:
    """One table may serve every layer, so only the first is named."""
    for burn in burns:
        factors, name = burn.development, burn.cession.name
        sizes = burn.weighing.sizes
        if sizes.sum() > 2 * burn.weighing.effective_years:
            other = _amount(float(np.average(burn.as_if, weights=sizes)))
            yield (
                f"a development factor of {factors.max():g} makes the experience of {name} hang on "
                f"a year that is hardly known; projection: cape_cod gives it a loss of {other}"
            )
            return


def threshold_doubts(
    past: Restated, cessions: Sequence[Cession], layers: Sequence[Rated]
) -> Iterator[str]:
    """Claims that were too small to list in their day may reach a layer once they are trended."""
    short, kept, starts = list[tuple[Rated, float]](), 1.0, dict[str, float]()
    for cession in cessions:
        if cession.share is not None:
            kept *= 1 - float(np.min(cession.share, initial=1))
        elif isinstance(layer := cession.treaty, Layer) and kept > 0:
            start = max(layer.retention, layer._term("franchise") or 0)
            starts[cession.name] = start * cession.clauses.indexation / kept
    listed_from, adding = abrupt_start(past.terms.listing._losses.amount), list[str]()
    for each in layers:
        start = starts.get(each.name)
        if start is None or _adds_up_claims(past, each.cession):
            is_told = listed_from and each.cession.own_level == "years"
            adding += [each.name] if past.stated_thresholds.any() and not is_told else []
        elif past.thresholds.max() > start * (1 + 1e-9) and not (
            each.cession.own_level == "claims" and _NEAR * start < listed_from
        ):
            short.append((each, start))
    if adding:
        yield (
            f"claims under the reporting threshold may count towards {listed(adding)}, but were "
            "never listed, so the experience is too low; list every claim, or whole events"
        )
    if not short:
        return
    lowest, start = min(short, key=lambda pair: pair[1])
    assert lowest.burn
    lacking = past.thresholds > start * (1 + 1e-9)
    what = "the reporting threshold"
    if not past.stated_thresholds.any():
        what += f", which seems to be {_amount(past.listed.amount[past.listed.amount > 0].min())},"
    rest = ""
    if not lacking.all():
        rest = f" (its loss on the other years alone is {_amount(lowest.burn.mean_of(~lacking))})"
    yield (
        f"after trend {what} is up to {_amount(past.thresholds.max())} in "
        f"{listed(past.years[lacking])}, above the retention of "
        f"{listed(each.name for each, _ in short)}; claims that would reach {lowest.name} today "
        f"were never listed, so its experience is too low{rest}; list smaller claims, or leave "
        "those years out with first_year"
    )


def _adds_up_claims(past: Restated, cession: Cession) -> bool:
    """Whether it is on events, and the listing's rows are claims and not whole events."""
    if cession.own_level != "events":
        return False
    claims = cession.covered_rows(past.losses).claims
    return claims is not None and bool((claims > 1).any())


def _used(past: Restated, burn: Burn) -> float:
    """The share of a layer that the history has reached. Of an unlimited one it is 0."""
    cession = burn.cession
    if cession.own_level == "years":
        return burn.deepest / cession.annual_limit
    if cession.own_level == "claims" and past.has_the_largest_claim:
        return 1.0
    return burn.deepest * cession.treaty.placed() / cession.line


def free_depth(past: Restated, burn: Burn) -> float | None:
    """How far the history has reached into a layer, if only in part."""
    return burn.deepest if burn.as_if.any() and _used(past, burn) < 1 - 1e-9 else None


def remarks_on_layer(layer: Rated, past: Restated | None, is_accepted: bool) -> Findings:
    found = Findings({})
    if layer.burn and past:
        doubt, is_material = _free_cover(layer, past)
        if layer.blended and not layer.blended.loss.value:
            is_material, is_accepted = True, False
        if doubt:
            (found.warnings if is_material and not is_accepted else found.notes).append(doubt)
    if layer.given is None and layer.credibility == 0 and layer.sampling_variance == math.inf:
        why = "infinite" if layer.model and layer.model.variance else "not known"
        found.notes.append(f"the experience of {layer.name} has no weight: its variance is {why}")
    if layer.model and not layer.model.costs.loss.value and not layer.model.costs.loss.cautions:
        is_told = layer.burn and not layer.burn.as_if.any()
        found.warnings += (
            []
            if is_told
            else [
                f"no loss of the exposure model reaches {layer.name}, so it rates the layer at "
                "nothing; check the units, and the model's largest risk"
            ]
        )
    else:
        found.warnings += _at_odds(layer)
    return found


def _free_cover(layer: Rated, past: Restated) -> tuple[str | None, bool]:
    """What to say of cover that no claim has reached, and whether it may understate the price."""
    burn, name, blended = layer.burn, layer.name, layer.blended
    assert burn
    if not burn.as_if.any():
        fact, share = f"{name} would have paid nothing in any past year", 1.0
        if not (layer.model and layer.model.costs.loss.value):
            remedy = "check the units, or give an exposure model that reaches it"
            return f"{fact}, so it is rated at nothing, though it is a risk; {remedy}", True
    elif (depth := free_depth(past, burn)) is not None:
        fact = f"no past loss has used more than {_amount(depth)} of {name}"
        share = 1 - _used(past, burn)
    else:
        return None, False
    if layer.unreached is None or layer.model is None:
        remedy = "rate it from an exposure portfolio too, or write free_cover: accepted"
        return f"{fact}, so its experience gives the rest free; {remedy}", share > _MATERIAL
    missed = layer.model.costs.loss.value * layer.unreached
    fact += f"; the exposure rating puts {_amount(missed)} a year on that unused cover"
    if layer.fills and blended:
        return f"{fact}, which is added to the experience before the blend", False
    if layer.given is None or blended is None:
        return fact, False  # An estimated credibility has allowed for the chance of such luck.
    is_material = layer.given * missed > _MATERIAL_IN_A_BLEND * blended.loss.value
    remedy = "write free_cover: exposure to charge for it, or free_cover: accepted"
    lost = f"and a credibility of {_percent(layer.given)} gives {_amount(layer.given * missed)}"
    return f"{fact}, {lost} of it free; {remedy}", is_material


def _scaled_totals(burn: Burn) -> Iterator[str]:
    """Doubling a year's total is not doubling its number of claims, where annual terms bend."""
    far = np.abs(np.log2(burn.factors)) > 1
    other = np.where(far, burn.unscaled * burn.factors, burn.as_if)
    ours, theirs = (float(burn.weighing.weights @ each) for each in (burn.as_if, other))
    if burn.cession.own_level != "years" and abs(ours - theirs) > _MATERIAL * max(ours, theirs):
        yield (
            f"the annual terms of {burn.cession.name} meet totals that are scaled by "
            f"{listed((f'{each:.2g}' for each in burn.factors[far]), 3)} for development and "
            f"volume, which distorts their spread: the experience's loss is {_amount(ours)}, but "
            f"{_amount(theirs)} with those years scaled after the terms; leave them out with "
            "first_year or last_year, or lean on the exposure rating"
        )


def _at_odds(layer: Rated) -> Iterator[str]:
    if not (layer.experience and layer.exposure and layer.sampling_variance):
        return
    past, model = layer.experience.loss, layer.exposure.loss.value
    variance = max(layer.sampling_variance, past.error**2) + ((layer.model_error or 0) * model) ** 2
    is_far = not model / 2 < past.value < 2 * model
    if is_far and (past.value - model) ** 2 > 9 * variance:
        yield (
            f"{layer.name} costs {_amount(past.value)} by experience and {_amount(model)} by "
            "exposure, further apart than chance explains, so no blend of them is safe; check "
            "the units, the trend and the model's loss ratio"
        )
