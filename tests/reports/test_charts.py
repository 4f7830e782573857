import itertools
import math
from collections import deque
from concurrent.futures import Future
from xml.etree import ElementTree

import pytest
from matplotlib.text import Text

from cedent._output.drawing import _figure, draw
from cedent._output.studio import Studio, _supply
from cedent.charts import Axis, Chart, Series
from reports.awkward import MARKUP, THAI


def chart(*series, scale="linear"):
    return Chart("title", Axis("x", scale), Axis("y", scale), series)


def test_text_reaches_the_drawing_as_written_and_no_picture_has_boxes_for_letters(saved):
    drawing = ElementTree.parse(saved / f"{THAI}-lines.svg")
    texts = {each.text for each in drawing.iterfind(".//{*}text")}
    assert {THAI, MARKUP, "_private", "$1$", "$x^$", "a b"} <= texts
    assert not list(saved.glob("*.png"))
    assert draw(chart(Series("é", [1, 2], [1, 2])), png=True)["png"].startswith(b"\x89PNG")


def test_names_of_nearby_points_keep_clear_of_each_other():
    near = [5 + n / 100 for n in range(8)]
    points = Series("", near, near, "points", names=[f"Insurer {n}" for n in range(8)])
    (axes,) = _figure(chart(Series("", [0, 10], [0, 10]), points)).axes
    axes.figure.draw_without_rendering()
    boxes = [Text.get_window_extent(text) for text in axes.texts]  # without the leading lines
    assert len(boxes) == 8
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_bars_have_headroom_and_do_not_hide_each_other():
    falling = Series("", ["a", "b"], [10, 7], "bars", low=[0, 10])
    low, high = _figure(chart(falling)).axes[0].get_ylim()
    assert low == 0 < 10.4 < high
    first, second = _figure(chart(*[Series("", ["a"], [1], "bars")] * 2)).axes[0].patches
    assert first.get_x() + first.get_width() <= second.get_x() + 1e-12


def test_a_block_is_as_wide_as_its_share_and_an_open_one_reaches_the_top():
    whole = Series("", ["a"], [4], "bars", low=[1], across=(0, 1))
    part = Series("", ["a"], [math.inf], "bars", low=[4], across=(0, 0.25))
    (axes,) = _figure(chart(whole, part)).axes
    below, above = (patch.get_window_extent() for patch in axes.patches)
    assert above.width == pytest.approx(below.width / 4)
    assert (above.x0, above.y0) == pytest.approx((below.x0, below.y1))
    assert below.y0 == pytest.approx(axes.transData.transform((0, 1))[1])
    assert above.y1 > axes.bbox.y0 + 0.95 * axes.bbox.height


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("x", [[1, 2e9], ["a long name that has to be slanted" * 2, "b"]])
def test_all_lettering_lies_on_the_paper_and_clear_of_the_legend(x, scale):
    series = [Series(f"a long label, number {n}", x, [1e-3, 7e6 * n]) for n in range(1, 9)]
    figure = _figure(chart(*series, scale=scale))
    (axes,), (legend,) = figure.axes, figure.legends
    box = axes.get_tightbbox()
    assert figure.bbox.contains(*box.min)
    assert figure.bbox.contains(*box.max)
    assert not box.overlaps(legend.get_window_extent())


def test_other_processes_draw_the_same_files_and_one_that_dies_loses_nothing():
    charts = [chart(Series(str(n), [0, 1], [0, n])) for n in range(2)]
    expected = [draw(each, png=True) for each in charts]
    with Studio(2) as studio:
        (process,) = studio._processes
        orders = [(each, Future()) for each in charts]
        _supply(process, deque(orders))
        assert [images.result() for _, images in orders] == expected
        process.kill()
        assert studio.order(charts)() == expected


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("y", [[], [0.0, 0.0], [math.inf, math.nan]])
def test_a_chart_with_nothing_to_show_is_still_drawn(y):
    series = [Series(s, y, y, s, names=["a", "b"][: len(y)]) for s in ("line", "points", "bars")]
    assert b"title" in draw(chart(*series, scale="log"))["svg"]


@pytest.mark.filterwarnings("error")
def test_long_thai_names_are_never_broken_inside_a_word():
    names = [f"{THAI * 2}{n}" for n in range(6)]
    series = [Series(name, names, range(6), "points") for name in names]
    drawn = draw(chart(*series, Series("", names[:1], [3], "points", names=[THAI * 2 + "!"])))
    assert all(drawn["svg"].decode().count(f">{name}<") == 2 for name in names)
    assert f">{THAI * 2}!<" in drawn["svg"].decode()
