"""Chart descriptions drawn by Matplotlib, as SVG whose text is text.

The viewer then shapes Thai, or any other script, with its own fonts. This machine needs none.
"""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps, font_manager, style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT
from matplotlib.text import Text
from matplotlib.ticker import NullLocator

from cedent._output.blocks import Blocks
from cedent._output.labels import label_categories, name_points, scale, wrapped
from cedent._output.margins import fit_margins
from cedent.arrays import Array
from cedent.charts import Chart, Series

_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "cedent",  # the same chart gives the same file
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "font.size": 9,
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "text.hinting": "no_hinting",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.ymargin": 0.08,
    "axes.titley": 1.0,  # or each drawing searches for a free place
    "grid.alpha": 0.3,
    "legend.frameon": False,
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_COLOURS = [colormaps["tab20"](number) for number in (*range(0, 20, 2), *range(1, 20, 2))]
_MOST_MARKS = 5_000
"""Beyond this a series is a picture within the drawing, which keeps the file small."""
_MOST_KEYS = 30
_SMALL_TICKS: dict[str, Any] = {"ls": "", "c": "black", "ms": 2, "mew": 0.6, "clip_on": False}


def draw(chart: Chart, *, png: bool = False) -> dict[str, bytes]:
    """Files by format. There is no PNG of text that Matplotlib's own font would draw as boxes."""
    with _styled():
        figure = _figure(chart)
        files = {"svg": _saved(figure, "svg", metadata=_NO_METADATA)}
        if png and _has_every_letter(figure):
            files["png"] = _saved(figure, "png", pil_kwargs={"compress_level": 2})
    return files


def figure_of(chart: Chart) -> Figure:
    """A figure that the user may go on to change."""
    with _styled():
        figure = _figure(chart)
        figure.draw_without_rendering()  # Ticks take the style in force when they are made.
    # A notebook shows a figure by itself only once pyplot has been used.
    vars(figure)["_repr_png_"] = partial(_saved, figure, "png")
    return figure


@contextmanager
def _styled() -> Iterator[None]:
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


def _saved(figure: Figure, file_format: str, **options: Any) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format=file_format, **options)
    return image.getvalue()


def _has_every_letter(figure: Figure) -> bool:
    font = font_manager.get_font(font_manager.findfont("DejaVu Sans"))
    letters = {letter for text in figure.findobj(Text) for letter in text.get_text()} - {"\n"}
    return all(font.get_char_index(ord(letter)) for letter in letters)


def _figure(chart: Chart) -> Figure:
    figure = Figure(figsize=(8, 4.4), dpi=130)
    FigureCanvasAgg(figure)
    axes = figure.subplots()
    axes.set_title(wrapped(chart.title, 85))
    axes.set(xlabel=wrapped(chart.x.label, 100), ylabel=wrapped(chart.y.label, 50))
    categories = list(dict.fromkeys(x for s in chart.series if s.has_categories for x in s.x))
    places = {name: place for place, name in enumerate(categories)}
    xs = [_finite([places[x] for x in s.x] if s.has_categories else s.x) for s in chart.series]
    ys = [_finite(series.y) for series in chart.series]
    diagram = [series for series in chart.series if series.across]
    scale(axes, "y", chart.y, ys + [_finite(s.low) for s in diagram if s.low is not None])
    if categories:
        label_categories(figure, axes, list(map(str, categories)))
    else:
        scale(axes, "x", chart.x, xs)
    blocks = Blocks(axes, diagram, len(categories)) if diagram else None

    keys = []
    named: list[tuple[str, float, float]] = []
    slots = _bar_slots(chart.series, xs)
    for number, (series, x, y) in enumerate(zip(chart.series, xs, ys, strict=True)):
        colour = _COLOURS[(number if series.colour is None else series.colour) % len(_COLOURS)]
        names = [] if series.names is None else [wrapped(name, 30) for name in series.names]
        if blocks and series.across:
            mark = blocks.draw(series, x, colour)
        elif series.style == "bars":
            shift, width = slots[number]
            mark = _bars(axes, series, x + shift, y, width, colour, names)
        else:
            mark = _curve(axes, series, x, y, colour)
            named += zip(names, x, y, strict=False)
        if series.label and len(y):
            keys.append((mark, wrapped(series.label, 45)))
    _legend(figure, keys)
    _rule_logarithms(axes)
    fit_margins(figure, axes)
    dots = [
        np.c_[x, y] for s, x, y in zip(chart.series, xs, ys, strict=True) if s.style == "points"
    ]
    name_points(figure, axes, named, dots)
    return figure


def _rule_logarithms(axes: Axes) -> None:
    """The small ticks of a log scale as one line of marks. As ticks, each is five artists."""
    for axis, mark in ((axes.xaxis, TICKDOWN), (axes.yaxis, TICKLEFT)):
        low, high = sorted(axis.get_view_interval())
        places = [place for place in axis.get_minorticklocs() if low <= place <= high]
        axis.set_minor_locator(NullLocator())
        if places:
            along, edge = axis is axes.xaxis, [0.0] * len(places)
            x, y = (places, edge) if along else (edge, places)
            line = Line2D(x, y, **_SMALL_TICKS)
            line.set(
                marker=mark,
                transform=axes.get_xaxis_transform() if along else axes.get_yaxis_transform(),
            )
            axes.add_artist(line)


def _finite(values: Any) -> Array:
    numbers = np.asarray(values, dtype=float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _bar_slots(series: Sequence[Series], xs: list[Array]) -> dict[int, tuple[float, float]]:
    """Each series' shift and width. Bars that would hide each other stand side by side."""
    bars = [number for number, each in enumerate(series) if each.style == "bars"]
    places = np.unique(np.concatenate([[], *(xs[number] for number in bars)]))
    width = 0.8 * (float(np.nanmin(np.diff(places))) if len(places) > 1 else 1.0)
    stacked = any(series[number].low is not None for number in bars)
    if stacked or sum(len(xs[number]) for number in bars) == len(places):
        return dict.fromkeys(bars, (0.0, width))
    width /= len(bars)
    return {n: ((at - (len(bars) - 1) / 2) * width, width) for at, n in enumerate(bars)}


def _bars(
    axes: Axes, series: Series, x: Array, y: Array, width: float, colour: Any, names: list[str]
) -> Any:
    bottom = np.zeros(len(y)) if series.low is None else _finite(series.low)
    bars = axes.bar(x, y - bottom, width, bottom, color=colour, edgecolor="white", linewidth=0.5)
    for bar in bars:  # only zero holds the axis, so that floating bars get headroom too
        bar.sticky_edges.y[:] = [0]
    if names:
        plate = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1}
        axes.bar_label(bars, names, label_type="center", fontsize=7.5, bbox=plate)
    return bars


def _curve(axes: Axes, series: Series, x: Array, y: Array, colour: Any) -> Artist:
    look: dict[str, Any] = {"color": colour, "rasterized": len(x) > _MOST_MARKS}
    points, steps = series.style == "points", series.style == "steps"
    if points or len(x) == 1:
        (mark,) = axes.plot(x, y, "o", markersize=4, **look)
    else:
        dashes = "--" if series.style == "dashed" else "-"
        (mark,) = axes.plot(x, y, dashes, drawstyle="steps-post" if steps else "default", **look)
    if series.low is not None and series.high is not None:
        band = x, _finite(series.low), _finite(series.high)
        if points:
            axes.vlines(*band, **look)
        else:
            axes.fill_between(*band, step="post" if steps else None, alpha=0.2, linewidth=0, **look)
    return mark


def _legend(figure: Figure, keys: list[tuple[Any, str]]) -> None:
    if not keys:
        return
    marks, labels = zip(*keys[:_MOST_KEYS], strict=True)
    columns = min(len(labels), max(115 // (max(map(len, labels)) + 10), 1))
    title = f"the first {_MOST_KEYS} of {len(keys)}" if keys[_MOST_KEYS:] else None
    legend = figure.legend(
        marks, [" "] * len(marks), loc="lower center", ncols=columns, title=title
    )
    # Set afterwards, as Matplotlib leaves out a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    lines = -(-len(labels) // columns) * max(label.count("\n") + 1 for label in labels)
    figure.set_figheight(figure.get_figheight() + 0.18 * lines)
