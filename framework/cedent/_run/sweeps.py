"""A sweep's parameters as columns, and the answers at its points as one answer."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from cedent._data.rounding import written
from cedent._data.summary import Heading, Headings, KeyFigure, Summary, as_estimate
from cedent._output.figures import is_number
from cedent._spec.load import Point, plain
from cedent.charts import Axis, Chart
from cedent.errors import listed
from cedent.kinds.analysis import Row, parameter_cells

_MOST_FIGURES = 4


def swept_columns(points: Sequence[Point]) -> tuple[list[Row], dict[str, Heading]]:
    """The cells that lead each point's rows, and their headings."""
    rows, headings = [Row() for _ in points], {}
    for name in points[0].swept:
        cells, headings[name] = parameter_cells(name, [plain(p.swept[name]) for p in points])
        for row, cell in zip(rows, cells, strict=True):
            row[name] = cell
    return rows, headings


def in_words(swept: Row, headings: Headings) -> str:
    """A point as people read it, such as "year 2008, net retention 30%"."""
    return ", ".join(
        f"{name.replace('_', ' ')} {_in_full(cell, headings[name])}" for name, cell in swept.items()
    )


def _in_full(cell: Any, heading: Heading) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    return written(cell, heading.unit, in_full=True) if is_number(cell) else str(cell)


def with_labels(chart: Chart, headings: Headings) -> Chart:
    """An axis that is named for a declared column takes its label and its unit."""

    def labelled(axis: Axis) -> Axis:
        if (heading := headings.get(axis.label)) is None:
            return axis
        return Axis(heading.label, axis.scale, axis.percent or heading.unit == "percent")

    return replace(chart, x=labelled(chart.x), y=labelled(chart.y))


def across(points: Mapping[str, Summary], chart: str | None) -> Summary:
    """What the key figures of text are, and how the first figure that moves does so."""
    numbers: dict[str, dict[str, KeyFigure]] = {}
    words: dict[str, Counter[str]] = {}
    for place, summary in points.items():
        for figure in summary.figures:
            if isinstance(figure.value, str):
                words.setdefault(figure.label, Counter())[figure.value] += 1
            else:
                numbers.setdefault(figure.label, {})[place] = figure
    moving = [own for own in numbers.values() if len({_value(f) for f in own.values()}) > 1]
    steady = [
        next(iter(own.values()))
        for own in numbers.values()
        if own not in moving and len(own) == len(points)
    ]
    sentences, figures = [], list[KeyFigure]()
    for label, counts in list(words.items())[:2]:
        said = (f"{word} at {_share(n, len(points))}" for word, n in counts.most_common())
        sentences.append(f"{label}: {listed(said, 4, '; ')}.")
    if own := next(iter(moving or numbers.values()), None):
        sentence, figures = _range(own, len(points))
        sentences.append(sentence)
    if len(texts := {summary.text for summary in points.values()}) == 1 and not moving:
        sentences = [f"At all {len(points):,} points of the sweep: {texts.pop()}"]
    elif len(points) == 2:  # Both can be told, each by its first sentence.
        firsts = ((at, each.text.partition(". ")[0].rstrip(".")) for at, each in points.items())
        sentences = [f"With {at}: {re.sub('^The ', 'the ', first)}." for at, first in firsts]
    text = " ".join(sentences) or f"Each of the sweep's {len(points):,} points has its own answer."
    return Summary(text, [*figures, *steady][:_MOST_FIGURES], chart, points=points)


def _range(figures: Mapping[str, KeyFigure], count: int) -> tuple[str, list[KeyFigure]]:
    low, high = (end(figures, key=lambda at: _value(figures[at])) for end in (min, max))
    label, among = figures[low].label, f"the sweep's {count:,} points"
    if len(figures) < count:
        among = f"the {len(figures):,} of {among} that have one"
    if _value(figures[low]) == _value(figures[high]):
        return f"{label} is {figures[low]} at each of {among}.", []
    ends = [
        replace(figures[at], label=f"{label}, {end}")
        for at, end in ((low, "lowest"), (high, "highest"))
    ]
    if all(figures[high].ties_with(each) for each in figures.values()):
        return f"{label} is about {figures[high]}, and its errors do not tell {among} apart.", ends

    def end(place: str) -> str:
        tied = sum(figures[place].ties_with(each) for each in figures.values()) - 1
        others = f", tied with {tied:,} more point{'s' * (tied > 1)}" if tied else ""
        return f"{figures[place]} ({place}{others})"

    return f"{label} runs from {end(low)} to {end(high)} over {among}.", ends


def _value(figure: KeyFigure) -> float:
    assert not isinstance(figure.value, str)
    return as_estimate(figure.value).value


def _share(count: int, total: int) -> str:
    return "every point" if count == total else f"{count:,} point{'s' * (count > 1)}"
