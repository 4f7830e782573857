"""A treaty's cessions, on made-up years whose losses lie on every side of its terms."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cedent._data.losses import Exposure, Losses, offsets_of
from cedent.arrays import Array
from cedent.kernels import Stream
from cedent.kinds._programme.cession import Cession
from cedent.kinds._programme.shown import amounts_in
from cedent.kinds.portfolio import HUGE
from cedent.kinds.treaty import Treaty
from cedent.testing._checks import answers, require, require_close

_YEARS, _BANDS = 120, 24
_CUTS = (0, 1, 2, 3, 10, 11, 47, 90, _YEARS)


def _made_up_years(treaty: Treaty, scale: float) -> Losses:
    """Some have no claim; some claims are zero, and some fall exactly on a term."""
    random = Stream("kit").numpy
    counts = random.poisson(random.choice([0.5, 3, 12], _YEARS))
    counts[[0, 10, -1]] = 0
    rows, offsets = int(counts.sum()), offsets_of(counts)
    amount = scale * random.lognormal(-0.7, 1.5, rows)
    amount[::17] = random.choice([0.0, *amounts_in(treaty)], len(amount[::17]))
    sums = np.geomspace(scale / 20, amount.max() * 2, _BANDS)
    band = np.minimum(np.searchsorted(sums, amount) + random.integers(0, 3, rows), _BANDS - 1)
    hour = 8760.0 * np.repeat(np.arange(_YEARS), counts) + random.uniform(0, 300, rows)
    hour = np.sort(np.round(hour))
    exposure = Exposure(sums, np.full(_BANDS, 8 * scale / _BANDS))
    return Losses(amount, offsets, band, None, (hour // 100).astype(np.int64), hour, exposure)


def _cases(treaty: Treaty) -> Iterator[tuple[Cession, Losses]]:
    for part in treaty.parts():
        for scale in sorted({1.0, 1e6, *amounts_in(part)}):
            losses = _made_up_years(part, scale)
            yield Cession(part.type_name, part, losses.exposure), losses


def _years(losses: Losses, first: int, end: int) -> Losses:
    offsets = losses.offsets[first : end + 1]
    return losses.take(np.arange(offsets[0], offsets[-1]), offsets - offsets[0])


def _paid(cession: Cession, losses: Losses) -> Array:
    return cession.cover_and_pay(losses)[1]


def cedes_between_zero_and_the_loss(treaty: Treaty) -> None:
    for cession, losses in _cases(treaty):
        # The engine checks each part's answer.
        paid = sum(_paid(replace(cession, treaty=part), losses) for part in treaty.parts())
        problem = "its parts together pay {} of a loss of {}"
        require(paid <= losses.amount * (1 + 1e-9), problem, paid, losses.amount)


def leaves_its_inputs_alone(treaty: Treaty) -> None:
    for cession, losses in _cases(treaty):
        before = copy.deepcopy(losses)
        _paid(cession, losses)
        for now, then in ((losses, before), (losses.exposure, before.exposure)):
            for name, column in vars(then).items():
                if isinstance(column, np.ndarray):
                    require(np.array_equal(getattr(now, name), column), f"it changed {name}")


def gives_the_same_answer_twice(treaty: Treaty) -> None:
    for cession, losses in _cases(treaty):
        first, second = _paid(cession, losses), _paid(cession, losses)
        require(first == second, "it ceded {} of a loss, and then {}", first, second)


def ignores_where_blocks_are_cut(treaty: Treaty) -> None:
    for cession, losses in _cases(treaty):
        if cession.draws:  # Each block has its own stream.
            continue
        whole = _paid(cession, losses)
        cut = np.concatenate([_paid(cession, _years(losses, *ends)) for ends in pairwise(_CUTS)])
        problem = "it cedes {} of a loss, but {} when other years share the block"
        require_close(cut, whole, problem, atol=1e-12 * losses.amount.max())


def sums_by_year_agree_with_rows(treaty: Treaty) -> None:
    for cession, losses in _cases(treaty):
        by_row, by_year = cession.cover_and_pay(losses)[0], cession.cover(losses, losses.totals())
        problem = "cede_by_year gives {} for a year in which cede adds up to {}"
        require_close(by_year, by_row, problem, atol=1e-12 * losses.amount.max())


def covers_each_loss_alone_if_declared(treaty: Treaty) -> None:
    for part in treaty.parts():
        cession = Cession(part.type_name, part, _made_up_years(part, 1e6).exposure)
        if cession.shown.declared("each_loss_alone"):
            problem = "cede is declared each_loss_alone, but a loss's cover depends on the others"
            require(cession.shown.tried_alone(), problem)


def shortcuts_agree_with_cede(treaty: Treaty) -> None:
    """Whatever its trial allows the engine to do in place of `cede` must hold on other years."""
    for cession, losses in _cases(treaty):
        rows, slack = cession.at_own_level(losses)[0], 1e-9 * losses.amount.max()
        slow = replace(rows, amount=cession.cede(rows)).totals()
        if cession.shown.pro_rata:
            assert cession.share is not None
            fast = replace(losses, amount=losses.amount * losses.by_row(cession.share)).totals()
            require_close(fast, slow, "its share of a year is {}, and cede gives {}", atol=slack)
        elif cession.shown.each_loss_alone:
            alone = cession.cede(replace(rows, offsets=np.arange(len(rows.amount) + 1)))
            problem = "a year's losses cede {} one by one, and {} together"
            require_close(replace(rows, amount=alone).totals(), slow, problem, atol=slack)


def needs_all_that_it_reads(treaty: Treaty) -> None:
    for cession, losses in _cases(treaty):
        needs, known = cession.treaty.needs(), losses.exposure
        premium = known.premium if "premium" in needs or cession.treaty.loss_corridor else None
        bare = replace(
            losses,
            event=losses.event if "events" in needs else None,
            hour=losses.hour if "dates" in needs else None,
            exposure=Exposure(known.sum_insured if "sums insured" in needs else None, premium),
        )
        _paid(replace(cession, exposure=bare.exposure), bare)


def annual_terms_rise_with_the_total(treaty: Treaty) -> None:
    for cession, losses in _cases(treaty):
        part, premium = cession.treaty, losses.exposure.total_premium
        covered = np.concatenate(([0], np.geomspace(1e-3, 1e3, 600) * losses.amount.mean(), [HUGE]))
        paid = answers(lambda x: part.annual_terms(x, premium), covered, "annual_terms")  # noqa: B023
        require(paid[0] == 0, "annual_terms pays {} in a year with no loss", paid[0])
        ends, slack = (covered[:-1], covered[1:]), 1e-12 * covered[1:]
        require(np.diff(paid) >= -slack, "annual_terms falls between totals of {} and {}", *ends)
        problem = "annual_terms grows faster than the total between {} and {}"
        require(np.diff(paid) <= np.diff(covered) + slack, problem, *ends)
        extra = answers(part.reinstatement_premium, covered, "reinstatement_premium")
        problem = "reinstatement_premium is negative, or falls, at a total of {}"
        require(np.diff(extra, prepend=0) >= -1e-12, problem, covered)


CHECKS = (
    cedes_between_zero_and_the_loss,
    leaves_its_inputs_alone,
    gives_the_same_answer_twice,
    ignores_where_blocks_are_cut,
    sums_by_year_agree_with_rows,
    covers_each_loss_alone_if_declared,
    shortcuts_agree_with_cede,
    needs_all_that_it_reads,
    annual_terms_rise_with_the_total,
)
