"""The rows of several portfolios in the same years, as one sequence of losses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.engine.losses import Losses, offsets_of
from cedent_plugins.portfolios._catalogue import BITS, own_events


@dataclass(frozen=True, eq=False)
class Rows:
    """Losses after the parts' own treaties, and each row's amount before them."""

    net: Losses
    gross: Array

    @classmethod
    def of(cls, pieces: Sequence[Losses], line: str, origin: int) -> "Rows":
        """A portfolio's consecutive years. Its events meet only those of the same `origin`."""
        offsets = offsets_of(np.concatenate([np.diff(each.offsets) for each in pieces]))
        losses, mark = _end_to_end(pieces, offsets), origin << BITS
        event = own_events(line, len(losses.amount)) if losses.event is None else losses.event
        model_event = None if losses.model_event is None else losses.model_event | mark
        event = np.where(event < 0, event, event ^ mark)
        return cls(replace(losses, event=event, model_event=model_event), losses.amount)


def by_date(parts: Sequence[Rows]) -> Rows:
    """Those of one catalogue: by their times if they have any, and otherwise part by part."""
    if len(parts) == 1:
        return parts[0]
    whole, year = _stacked(parts)
    order, offsets = kernels.order_by_year(year, parts[0].net.years)
    if whole.net.hour is not None:
        order = np.lexsort((whole.net.hour, year))
    return Rows(whole.net.take(order, offsets), whole.gross[order])


def interleaved(parts: Sequence[Rows], stream: kernels.Stream) -> Rows:
    """Independent ones, mixed at random within each year. Each keeps its own order."""
    if len(parts) == 1:
        return parts[0]
    whole, year = _stacked(parts)
    shuffled, offsets = kernels.order_by_year(year, parts[0].net.years, stream.uniform(len(year)))
    part = np.repeat(np.arange(len(parts)), [len(each.gross) for each in parts])
    order = np.empty_like(shuffled)
    order[kernels.order_by_year(part[shuffled], len(parts))[0]] = np.arange(len(order))
    return Rows(replace(whole.net, hour=None).take(order, offsets), whole.gross[order])


def _stacked(parts: Sequence[Rows]) -> tuple[Rows, Integers]:
    """All the rows, not yet in order, and the year of each."""
    losses = _end_to_end([each.net for each in parts], parts[0].net.offsets)
    gross = np.concatenate([each.gross for each in parts])
    return Rows(losses, gross), np.concatenate([each.net.year for each in parts])


def _end_to_end(pieces: Sequence[Losses], offsets: Integers) -> Losses:
    def joined(columns: Sequence[Any], absent: int | None = None) -> Any:
        lacking = [column is None for column in columns]
        if all(lacking) or (absent is None and any(lacking)):
            return None
        sizes = (len(each.amount) for each in pieces)
        filled = (
            np.full(n, absent) if c is None else c for c, n in zip(columns, sizes, strict=True)
        )
        return np.concatenate(list(filled)) if columns[1:] else columns[0]

    absent = {"amount": 0, "band": 0, "claims": 1, "event": None, "hour": None, "model_event": -1}
    absent["expense_share"] = 0
    columns = {name: joined([getattr(x, name) for x in pieces], absent[name]) for name in absent}
    names = dict.fromkeys(name for each in pieces for name in each.labels)
    labels = {name: joined([each.labels.get(name) for each in pieces], -1) for name in names}
    return Losses(offsets=offsets, labels=labels, **columns)
