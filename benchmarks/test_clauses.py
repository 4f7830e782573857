"""A clause that is not used costs nothing, and one that is used costs little."""

import numpy as np
import pytest

from cedent import kernels
from cedent.engine.losses import Block, Exposure, Losses
from cedent.engine.placement import Placement
from cedent_plugins.treaties.excess_of_loss import ExcessOfLoss
from timing import best_times

YEARS, CLAIMS = 2600, 100
"""One block of the reference job."""
LAYER = {"retention": 1e6, "limit": 4e6, "reinstatements": [0, 1], "premium": 5e6}
PATTERN = {"payment_pattern": [0.1, 0.2, 0.3, 0.2, 0.2]}
CLAUSES = {
    "an index clause": {"index_clause": {"inflation": 0.04}, **PATTERN},
    "each claim's own expenses": {"claims_expenses": "pro_rata"},
    "reinstatements as to time": {"pro_rata_as_to_time": "days", "undated_losses": "evenly"},
    "discounting on five payments": {"discount_rate": 0.03, **PATTERN},
}


@pytest.fixture(scope="module")
def block():
    stream, rows = kernels.Stream("clauses"), YEARS * CLAIMS
    amount, offsets = stream.lognormal(rows, 10.52, 2.18), np.arange(YEARS + 1) * CLAIMS
    return Block.of(Losses(amount, offsets, expense_share=0.3 * stream.uniform(rows)))


def placing(block, **terms):
    placement = Placement((ExcessOfLoss(**LAYER, **terms),), Exposure())
    return lambda: placement.settle(block.totals, placement.cover(block, kernels.Stream(1))).net


def test_a_clause_that_is_not_used_costs_nothing(block, report):
    """The rival draws the same block and calls the kernels itself, so it knows of no clause."""

    def draw():
        return kernels.Stream(2).lognormal(YEARS * CLAIMS, 10.52, 2.18)

    def bare():
        covered = kernels.layer_by_year(block.losses.amount, block.losses.offsets, 1e6, 4e6)
        return block.totals - kernels.layer(covered, 0, 12e6)

    placed = placing(block)
    assert placed() == pytest.approx(bare())
    ours, theirs = best_times(lambda: (draw(), placed()), lambda: (draw(), bare()), rounds=200)
    report(
        "a block under a layer with no clause, over the bare kernels", ours / theirs, at_most=1.1
    )


@pytest.mark.parametrize("clause", CLAUSES)
def test_what_a_clause_costs(block, report, clause):
    def drawn(job):
        return lambda: (kernels.Stream(2).lognormal(YEARS * CLAIMS, 10.52, 2.18), job())

    placed = placing(block, **CLAUSES[clause])
    assert np.all(placed() <= block.totals)
    used, plain = best_times(drawn(placed), drawn(placing(block)), rounds=30)
    report(f"a block under a layer with {clause}, over one with none", used / plain)
