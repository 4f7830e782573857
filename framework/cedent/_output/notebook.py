"""A chart as a Matplotlib figure that the user may go on to change."""

import io
import warnings
from functools import partial

from matplotlib import style
from matplotlib.figure import Figure

from cedent._output.drawing import _STYLE, _figure
from cedent.charts import Chart


def figure_of(chart: Chart) -> Figure:
    """It is drawn once here, because ticks take the style that is in force when they are made."""
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure = _figure(chart)
        figure.draw_without_rendering()
    # A notebook shows a figure by itself only once pyplot has been used.
    vars(figure)["_repr_png_"] = partial(_png, figure)
    return figure


def _png(figure: Figure) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format="png")
    return image.getvalue()
