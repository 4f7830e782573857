"""What the analyses share in stating their answers and declaring their columns."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from cedent.kinds.analysis import Heading, KeyFigure, Row, Unit, label_of, written
from cedent.outcomes.estimate import Estimate


def declared(unit: Unit, *keys: str, **labels: str) -> dict[str, Heading]:
    """Columns of one unit. Each of `keys` is its own label, in words."""
    named = {key: label_of(key.rpartition(".")[2]) for key in keys} | labels
    return {key: Heading(label, unit) for key, label in named.items()}


def key_figures(*figures: tuple[str, Estimate | float | str | None, Unit]) -> list[KeyFigure]:
    """Those that have a value."""
    return [KeyFigure(label, value, unit) for label, value, unit in figures if value is not None]


def amount(value: Estimate | float) -> str:
    return _said(value, "amount")


def percent(value: Estimate | float) -> str:
    return _said(value, "percent")


def _said(value: Estimate | float, unit: Unit) -> str:
    is_doubted = isinstance(value, Estimate) and value.cautions
    return written(value, unit) + " (in doubt)" * bool(is_doubted)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def words(key: str) -> str:
    return key.replace("_", " ")


def in_prose(heading: Heading) -> str:
    """A label within a sentence. An abbreviation keeps its capitals."""
    label = heading.label
    return label if label[1:2].isupper() else label[:1].lower() + label[1:]


def figure_in_words(name: str) -> str:
    """A rulebook's name for a figure, such as non_life.scr, as "non-life SCR"."""
    spaced = re.sub("[._]", " ", name).replace("non life", "non-life")
    return re.sub(r"\b(b?scr|mcr|rbc|car)\b", lambda found: found[0].upper(), spaced)


def the_figure(name: str) -> str:
    """The same as a sentence's subject. A name such as "required" cannot be one by itself."""
    said = figure_in_words(name)
    return f"the {said}" if said != said.lower() or " " in said else f"the figure {said}"


def ties(first: Estimate, second: Estimate) -> bool:
    return KeyFigure("", first).ties_with(KeyFigure("", second))


def leaders(figures: Mapping[str, Estimate], *, highest: bool) -> list[str]:
    """The name of the best figure, and then of each that its errors cannot tell from it."""
    ranked = sorted(figures, key=lambda name: figures[name].value, reverse=highest)
    return [name for name in ranked if ties(figures[ranked[0]], figures[name])]


def cell_of(rows: Sequence[Row], column: str, **where: Any) -> Any:
    """That of the first row with those cells, or None."""
    own = (row for row in rows if all(row.get(key) == cell for key, cell in where.items()))
    return next(own, {}).get(column)
