"""Which row of an old table stands for which row of a new one.

A row is known by the fewest leading columns that tell the rows apart in both tables. A rank, a
figure that has an error, and all after that figure are no part of it. Like rows pair in order.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

from cedent._data.findings import Row
from cedent._output.figures import is_number
from cedent._output.layout import error_columns

Key = tuple[Any, ...]


def label_columns(old: Sequence[Row], new: Sequence[Row]) -> list[str]:
    estimated = error_columns(old) | error_columns(new)
    leading = takewhile(lambda name: name not in estimated, old[0])
    labels: list[str] = []
    for name in (name for name in leading if name in new[0] and name != "rank"):
        if all(len({_cells(row, labels) for row in rows}) == len(rows) for rows in (old, new)):
            break
        labels.append(name)
    return labels


def paired(
    old: Sequence[Row], new: Sequence[Row], labels: Sequence[str]
) -> Iterator[tuple[Row | None, Row | None]]:
    before, after = _keyed(old, labels), _keyed(new, labels)
    return ((before.get(key), after.get(key)) for key in {**after, **before})


def in_words(row: Row, labels: Sequence[str]) -> str:
    """Its labels, and any words that follow them, such as "retention 1,000,000, working, net"."""
    rest = (name for name in row if name not in labels and name != "rank")
    words = takewhile(lambda name: not is_number(row[name]), rest)
    return ", ".join(
        f"{name} {row[name]:,.10g}".replace(",", "" if name == "year" else ",")
        if is_number(row[name])
        else str(row[name])
        for name in (*labels, *words)
        if row[name] is not None and (name in labels or len(str(row[name])) <= 30)
    )


def _cells(row: Row, labels: Sequence[str]) -> Key:
    return tuple(row[name] for name in labels)


def _keyed(rows: Sequence[Row], labels: Sequence[str]) -> dict[Key, Row]:
    seen: Counter[Key] = Counter()
    keyed = {}
    for row in rows:
        seen[cells := _cells(row, labels)] += 1
        keyed[*cells, seen[cells]] = row
    return keyed
