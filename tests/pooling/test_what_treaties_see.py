"""Whatever looks inside a year is right, lowers the threshold, or turns pooling off."""

import numpy as np
import pytest

from cedent import api, kernels
from cedent.kinds.treaty import ProportionalTreaty, Treaty
from cedent_plugins.portfolios.collective import Collective
from pooling.pooled_books import (
    BOOK,
    FFT,
    LOGNORMAL,
    assert_agree,
    layer,
    pooled,
    profile,
    run,
    share,
    was_pooled,
)
from support import collective, simulated


class Window(Treaty):
    """Its `retention` says nothing of the claims that it covers."""

    retention: float = 1e9

    def cede(self, losses):
        return losses.amount * ((losses.amount > 20_000) & (losses.amount < 25_000))


class PartOfSum(Treaty):
    def cede(self, losses):
        return np.maximum(losses.amount - 0.1 * losses.sum_insured, 0)


class Largest(Treaty):
    def cede(self, losses):
        return losses.amount * (losses.amount == losses.largest()[losses.year])


class LateClaims(Treaty):
    """Small claims recover nothing, but they count."""

    def cede(self, losses):
        number = kernels.accumulate_by_year(np.ones_like(losses.amount), losses.offsets)
        return np.maximum(losses.amount - 5e4, 0) * (number > 250)


class InBadYears(Treaty):
    def cede(self, losses):
        return np.maximum(losses.amount - 5e4, 0) * (losses.totals() > 2.5e6)[losses.year]


class CappedShare(ProportionalTreaty):
    level = "claims"

    def share(self, sum_insured):
        return 0.5

    def cede(self, losses):
        return np.minimum(losses.amount, 5e4) / 2


class BandStopLoss(Treaty):
    level = "bands"

    def cede(self, losses):
        return np.maximum(losses.amount - 7e5, 0)


class Doubled(Collective):
    """It inherits sources that do not describe its years."""

    def simulate(self, stream, years, level):
        book = Collective(frequency=self.frequency, severity=self.severity)
        block = book.simulate(stream, years, level)
        return type(block)(2 * block.totals)


PLUGINS = [Window, PartOfSum, Largest, LateClaims, InBadYears, CappedShare, BandStopLoss, Doubled]
PLAIN = simulated(4000, seed=2)


@pytest.mark.parametrize(
    ("book", "programme"),
    [
        (BOOK, [{"type": "window"}]),
        (BOOK, [layer(from_event=3)]),
        (BOOK, [layer(0, franchise=50_000)]),
        (BOOK, [layer(aggregate_limit=1e5), layer(40_000, name="behind")]),
        (BOOK, [{"type": "stop_loss", "retention": 2e6, "limit": 1e6}, layer()]),
        (BOOK, [share(loss_corridor={"above": 0.6, "up_to": 0.9}), layer(40_000)]),
        (profile(poisson=True), [{"type": "part_of_sum"}]),
        (profile(), [{"type": "band_stop_loss"}]),
    ],
)
def test_pooled_years_recover_what_plain_ones_do(book, programme):
    found = run(book, programme, plugins=PLUGINS)
    plain = run(book, programme, PLAIN, plugins=PLUGINS)
    assert was_pooled(found)
    assert_agree(found, plain)
    assert_agree(found, plain, "treaties", "expected_loss")


@pytest.mark.parametrize(
    ("book", "programme", "words"),
    [
        *(
            (BOOK, [{"type": name}], f"{name} may cover the smallest claims")
            for name in ("largest", "late_claims", "in_bad_years", "capped_share")
        ),
        (BOOK, [layer(0)], "excess_of_loss may cover the smallest claims"),
        (collective(5, LOGNORMAL), None, "too few"),
        (BOOK | {"type": "doubled"}, None, "not known to be a sum of independent claims"),
        (
            {"type": "event_loss_table", "data": [{"event": 1, "rate": 30, "mean": 5}]},
            None,
            "have events",
        ),
    ],
)
def test_otherwise_the_run_is_a_plain_one_with_a_note(book, programme, words):
    found = run(book, programme, pooled(300), plugins=PLUGINS)
    plain = run(book, programme, simulated(300), plugins=PLUGINS)
    assert found.rows["measures"] == plain.rows["measures"]
    assert sum("not pooled" in note and words in note for note in found.notes) == 1


def test_an_inuring_share_raises_the_threshold():
    assert "up to 50,000 are pooled" in run(BOOK, [share(0.6), layer(20_000)]).notes[0]


@pytest.mark.parametrize("programme", [[share(), layer()], [layer(0, franchise=9e4)]])
def test_occurrence_curves_are_right_down_to_their_lowest_point(programme):
    periods = {"return_periods": [1.01, 2, 100]}
    found, exact = run(BOOK, programme, **periods), run(BOOK, programme, FFT, **periods)
    assert was_pooled(found)
    assert_agree(found, exact, "return_periods")
    assert_agree(found, exact, "treaties", "expected_number")


def test_the_clauses_of_a_slip_read_the_same_years():
    slip = layer(reinstatements=[1, 1], premium=2e5)
    slip |= {"pro_rata_as_to_time": "days", "undated_losses": "evenly"}
    slip |= {"payment_pattern": [0.2, 0.3, 0.5], "index_clause": {"inflation": 0.05}}

    found, plain = run(BOOK, [slip]), run(BOOK, [slip], PLAIN)
    assert was_pooled(found)
    assert_agree(found, plain)
    assert_agree(found, plain, "treaties", "reinstatement_premium")


class LargestExcess(Treaty):
    def cede(self, losses):
        return np.maximum(losses.amount - 5e4, 0) * (losses.amount == losses.largest()[losses.year])


class DeclaredExcess(LargestExcess):
    @api.depends_on_terms(ignores_uncovered=lambda _: True)
    def cede(self, losses):
        return super().cede(losses)


def test_the_note_offers_a_declaration_only_where_it_would_help():
    def notes(name):
        plugins = [*PLUGINS, LargestExcess, DeclaredExcess]
        return " ".join(run(BOOK, [{"type": name}], pooled(300), plugins=plugins).notes)

    assert "declare ignores_uncovered" in notes("largest_excess")
    assert "are pooled" in notes("declared_excess")
    for name in ("largest", "late_claims", "in_bad_years"):
        assert "ignores_uncovered" not in notes(name)
