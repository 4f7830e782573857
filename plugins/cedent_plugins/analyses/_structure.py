"""A programme drawn as brokers draw it: height for the amount, and width for the share placed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cedent.charts import Axis, Chart, Series
from cedent.engine.cession import Cession
from cedent.errors import listed
from cedent_plugins.treaties._layer import Layer
from cedent_plugins.treaties.proportional import BySumInsured
from cedent_plugins.treaties.stop_loss import StopLoss

_GREY = 17
_COLOURS = 7
_ROWS = {"claims": "each claim", "events": "each event", "bands": "each risk", "years": "the year"}


@dataclass(frozen=True)
class _Block:
    low: float
    high: float
    share: float
    words: str


def structure_chart(programme: str, cessions: Sequence[Cession], currency: str | None) -> Chart:
    """A column for each treaty or tower, in which what no block covers is retained."""
    blocks = list(map(_block, cessions))
    ends = [end for block in blocks for end in (block.low, block.high) if 0 < end < math.inf]
    is_log = max(ends, default=0) > 50 * min(ends, default=1)
    floor = min(ends) / 4 if is_log else 0.0
    columns: dict[str, list[tuple[_Block, float]]] = {}
    series = []
    for number, (cession, block) in enumerate(zip(cessions, blocks, strict=True)):
        placed = columns.setdefault(column := _heading(cession), [])
        left = _free_place(block, placed)
        placed.append((block, left))
        low, across = [max(block.low, floor)], (left, left + block.share)
        bar = Series("", [column], [block.high], "bars", low, names=[block.words], across=across)
        series.append(replace(bar, colour=number % _COLOURS))
    tops, floors = [math.inf] * len(columns), [floor] * len(columns)
    kept = Series("retained", list(columns), tops, "bars", floors, colour=_GREY, across=(0, 1))
    return Chart(
        f"Structure of {programme}",
        Axis("Treaties in inuring order; a block's width is its share"),
        Axis(f"Amount ({currency})" if currency else "Amount", "log" if is_log else "linear"),
        [kept, *series],
    )


def _heading(cession: Cession) -> str:
    scope = "".join(f", of {listed(values, 3)}" for _, values in cession.scope.key)
    return f"{cession.tower or cession.name} ({_ROWS[cession.own_level]}{scope})"


def _free_place(block: _Block, placed: Sequence[tuple[_Block, float]]) -> float:
    """The left edge that keeps it clear of the blocks at its height."""
    level = [(left, left + each.share) for each, left in placed if _overlap(each, block)]
    edges = sorted([0.0, *(right for _, right in level)])
    return next(
        edge
        for edge in edges
        if all(right <= edge or edge + block.share <= left + 1e-9 for left, right in level)
    )


def _overlap(one: _Block, other: _Block) -> bool:
    return max(one.low, other.low) < min(one.high, other.high) * (1 - 1e-12)


def _block(cession: Cession) -> _Block:
    treaty = cession.treaty
    if span := _span(cession):
        (retention, limit), share = span, treaty.placed()
        words = f"{_amount(limit)} xs {_amount(retention)}"
        words += " of the sum insured" * isinstance(treaty, BySumInsured)
        words += f", {100 * share:g}% placed" * (share < 1)
        name = f"{cession.name}: " * bool(cession.tower)
        return _Block(retention, retention + limit, share, name + words)
    if isinstance(cession.share, float):
        most = treaty._term("event_limit")
        words = f"{100 * cession.share:.4g}% of {f'up to {_amount(most)}' if most else 'all'}"
        return _Block(0.0, most or math.inf, cession.share, words)
    return _Block(0.0, math.inf, 1.0, f"{treaty.type_name}: its terms are not drawn")


def _span(cession: Cession) -> tuple[float, float] | None:
    """Where it attaches, and its limit."""
    treaty, premium = cession.treaty, cession.exposure.total_premium
    if isinstance(treaty, Layer):
        return treaty.retention, treaty.limit
    if isinstance(treaty, StopLoss):
        return treaty.attachment(premium), treaty.line(premium)
    return treaty.slice() if isinstance(treaty, BySumInsured) else None


def _amount(amount: float) -> str:
    if math.isinf(amount):
        return "unlimited"
    sizes = ((1e9, "bn"), (1e6, "m"), (1e3, "k"))
    size, suffix = next((each for each in sizes if amount >= each[0]), (1, ""))
    return f"{amount / size:.4g}{suffix}"
