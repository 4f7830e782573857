"""Stated errors hold: fewer than 1 in 200 figures with no warning lie beyond four of them."""

import pytest

from coverage_study import study

RUNS = {
    "plain": [(1_000, False), (5_000, False), (30_000, False)],
    "weighted": [(10_000, True)],
    "focused": [(50_000, True, 0.995)],
}


@pytest.mark.parametrize("run", RUNS)
def test_errors_cover(report, run):
    counts = study(range(50), RUNS[run])
    for kind, count in counts.items():
        quiet = count["quiet"]
        label = f"{run}, {kind}: {count['warned']} warn; of {quiet}, {count[2]} beyond 2"
        report(f"{label}, % beyond 4", 100 * count[4] / quiet, at_most=0.5)
    assert 200 * counts["all"][4] < counts["all"]["quiet"]
