"""A chart's lettering: the ticks of its axes, and names beside its points."""

import re
import textwrap
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from rich.cells import cell_len

from cedent.arrays import Array
from cedent.charts import Axis

_MOST_CATEGORIES = 50
_MOST_DOTS = 500
_LONGEST_WORD = 60
_MOST_NAMES = 200
_NEAR = 4
_STEPS = (_NEAR, 14, 24, 34, 44)
"""Distances above or below the point to try, in typographic points."""


def wrapped(text: str, width: int) -> str:
    """On at most three lines, without the characters that XML forbids."""
    words = re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", str(text))
    # Thai has no spaces between words, and a break at any letter could strand a vowel.
    lines = textwrap.wrap(words, width, break_long_words=False)
    longest = max(width, _LONGEST_WORD)
    cut = (line[:longest] + "…" * (len(line) > longest) for line in lines[:3])
    return "\n".join(cut) + "…" * (len(lines) > 3)


def scale(axes: Axes, name: str, described: Axis, values: list[Array]) -> None:
    axis = getattr(axes, f"{name}axis")
    numbers = np.concatenate([[], *values])
    numbers = numbers[~np.isnan(numbers)]
    positive = numbers[numbers > 0]
    if described.scale == "log" and positive.size:
        axes.set(**{f"{name}scale": "log"})
        if (decades := np.ptp(np.log10(positive))) < 2.5:
            subs = (1, 2, 5) if decades > 1 else (1, 1.5, 2, 3, 4, 5, 7)
            axis.set_major_locator(ticker.LogLocator(subs=subs))
    elif not described.percent and (numbers == numbers.round()).all() and numbers.any():
        axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    # Up to four digits are written out, as a year must be, unless the axis goes beyond them.
    amount = partial(_amount, thousands=np.abs(numbers).max(initial=0) >= 9_000)
    axis.set_major_formatter(ticker.FuncFormatter(_percent if described.percent else amount))
    axis.set_minor_formatter(ticker.NullFormatter())


def label_categories(figure: Figure, axes: Axes, names: list[str]) -> None:
    places = range(0, len(names), -(-len(names) // _MOST_CATEGORIES))
    room = 100 // len(places)
    if all(len(word) <= room for name in names for word in name.split()) and room > 3:
        axes.set_xticks(places, [wrapped(names[place], room) for place in places])
    else:
        labels = [wrapped(names[place], 36) for place in places]
        axes.set_xticks(places, labels, rotation=40, ha="right", rotation_mode="anchor")
        longest = max(len(line) for label in labels for line in label.split("\n"))
        figure.set_figheight(figure.get_figheight() + 0.08 * max(longest - 15, 0))
    axes.grid(axis="x", visible=False)
    if len(names) < 3:  # or one bar would fill the chart
        middle = (len(names) - 1) / 2
        axes.set_xlim(middle - 1.4, middle + 1.4)


def _percent(value: float, _: int) -> str:
    return f"{100 * value:z.6g}%"


def _amount(value: float, _: int, *, thousands: bool) -> str:
    for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if thousands and abs(value) >= size:
            return f"{value / size:,.6g}{suffix}"
    return f"{value:z.6g}"


def _stand_in(text: str) -> str:
    """Latin letters about as wide as the text, which Matplotlib may have no font to measure."""
    return "".join(letter if letter.isascii() else "n" * cell_len(letter) for letter in text)


def name_points(
    figure: Figure, axes: Axes, named: Sequence[tuple[str, float, float]], dots: list[Array]
) -> None:
    """Each takes the nearest free place. One that finds none is left out, not overprinted."""
    named = [each for each in dict.fromkeys(named) if each[0] and np.isfinite(each[1:]).all()]
    if not named:
        return
    unit, frame = figure.dpi / 72, axes.get_window_extent()
    spots = axes.transData.transform([each[1:] for each in named[:_MOST_NAMES]])
    others = axes.transData.transform(np.concatenate([np.empty((0, 2)), *dots])[:_MOST_DOTS])
    taken = [Bbox([s, s]).padded(2.5 * unit) for s in (*spots, *others) if np.isfinite(s).all()]
    for (name, *point), (x, y) in zip(named, spots, strict=False):
        text = axes.text(0, 0, _stand_in(name), fontsize=7.5)
        width, height = (side / unit for side in text.get_window_extent().size)
        text.remove()
        offsets = (
            (across, up)
            for step in _STEPS
            for up in (step, -step - height)
            for across in (_NEAR, -_NEAR - width)
        )
        for across, up in offsets:
            box = Bbox.from_bounds(x + across * unit, y + up * unit, width * unit, height * unit)
            if (
                frame.contains(*box.min)
                and frame.contains(*box.max)
                and not box.count_overlaps(taken)
            ):
                taken.append(box.padded(unit))
                far = min(abs(up), abs(up + height)) > _NEAR + 1
                leader = {"arrowstyle": "-", "linewidth": 0.4, "color": "grey", "shrinkA": 0}
                axes.annotate(
                    name,
                    (point[0], point[1]),
                    (across, up),
                    textcoords="offset points",
                    va="bottom",
                    fontsize=7.5,
                    arrowprops=leader if far else None,
                )
                break
