"""Where a chart's axes go, so that their lettering and the legend just fit around them.

Matplotlib's own layout engines measure every artist several times for each file, which takes longer
than drawing. One pair of axes needs only its lettering measured, once.
"""

from collections.abc import Iterable

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

_GAP = 5 / 72
"""In inches, between one piece of lettering and the next."""


def fit_margins(figure: Figure, axes: Axes) -> None:
    gap, (width, height) = _GAP * figure.dpi, figure.bbox.size
    frame = axes.get_window_extent().frozen()
    across, up = (_around(frame, _numerals(axis)) for axis in (axes.xaxis, axes.yaxis))
    title, x_label, y_label = (
        text.get_window_extent() for text in (axes.title, axes.xaxis.label, axes.yaxis.label)
    )
    legend = sum(each.get_window_extent().height + gap for each in figure.legends)
    left = max(frame.x0 - up.x0 + y_label.width + gap, frame.x0 - across.x0) + gap
    bottom = frame.y0 - across.y0 + x_label.height + legend + 2 * gap
    right = max(across.x1 - frame.x1, gap) + gap
    top = title.height + 2 * gap
    # However long the lettering, the axes keep two fifths of each side.
    left, bottom = min(left, 0.6 * width - right), min(bottom, 0.6 * height - top)
    figure.subplots_adjust(left / width, bottom / height, 1 - right / width, 1 - top / height)
    inner_width, inner_height = width - left - right, height - bottom - top
    axes.xaxis.set_label_coords(0.5, (across.y0 - frame.y0 - gap) / inner_height)
    axes.yaxis.set_label_coords((up.x0 - frame.x0 - gap) / inner_width, 0.5)


def _numerals(axis: Axis) -> list[Text]:
    """The labels of the ticks that are in view."""
    low, high = sorted(axis.get_view_interval())
    ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
    slack = 1e-9 * (high - low) * (axis.get_scale() == "linear")
    return [label for place, label in ticks if low - slack <= place <= high + slack]


def _around(frame: Bbox, artists: Iterable[Artist]) -> Bbox:
    return Bbox.union([frame, *(artist.get_window_extent() for artist in artists)])
