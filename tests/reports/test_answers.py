"""An analysis's answer and headings, from its findings to each place that shows them."""

import dataclasses
import io
import math
import re

import pytest
from python_calamine import CalamineWorkbook

import cedent
from cedent._cli.tables import print_report, print_tables
from cedent._output.layout import columns_of
from cedent._output.workbook import workbook
from cedent.charts import Axis, Chart, Series
from cedent.errors import PluginError
from cedent.fields import Number
from cedent.kinds.analysis import Analysis, Findings, Heading, KeyFigure, Summary, written
from cedent.outcomes.estimate import Estimate
from reports.awkward import MARKUP
from support import ROOT


class Margin(Analysis):
    share: Number = 0.5
    error: Number = 0
    code: str = ""

    def run(self, context):
        kept = Estimate(22.468e9 * self.share, tolerance=self.error)
        figure = KeyFigure("Margin", kept, "amount")
        return Findings(
            {
                "totals": [{"name": "kept", "value": kept}, {"name": "cover", "value": 2.104}],
                "detail": [{"step": step} for step in range(1000, 1030)],
            },
            summary=Summary(f"The margin is {figure}.", [figure, KeyFigure("Mark", MARKUP)]),
            columns={
                "totals.value": Heading("Value", "amount", by="name"),
                "cover": Heading("Cover ratio", "percent"),
            },
        )

    def sweep_charts(self, tables, swept):
        return {"c": Chart("Margin", Axis(swept[0]), Axis("cover"), [Series("", [1], [1])])}


def run(kind=Margin, **terms):
    parameters = {name: values[0] for name, values in terms.get("sweep", {}).items()}
    analysis = {"type": kind.type_name, **{name: f"${name}" for name in parameters}, **terms}
    spec = {"cedent": 1, "parameters": parameters, "analyses": {"study": analysis}}
    return cedent.run(spec, plugins=[kind])


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (11.234e9, "amount", "11.2bn"),
        (999.7e6, "amount", "1.00bn"),
        (2e6, "amount", "2m"),
        (-523_412.3, "amount", "-523,412"),
        (Estimate(220812797.5, tolerance=1349897.3), "amount", "220.8m ± 1.3m"),
        (Estimate(0.2, tolerance=1e-9), "percent", "20%"),
        (0.9996, "percent", "99.96%"),
        (1.0004, "percent", "100.04%"),
        (0.9995, "percent", "99.95%"),
        (0.9975, "percent", "99.75%"),
        (0.99995, "percent", "99.995%"),
        (0.995, "percent", "99.5%"),
        (1.0, "percent", "100%"),
        (1.00071, "percent", "100.1%"),
        (1.00712, "percent", "101%"),
        (0.99312, "percent", "99.3%"),
        (Estimate(1.00002, tolerance=3e-4), "percent", "100.0%"),
        (3e-12, "percent", "<0.0001%"),
        (1e-30, "p_value", "<0.001"),
        (1.55e-17, "number", "1.55×10⁻¹⁷"),
        (2008, "year", "2008"),
        (math.inf, "amount", "infinite"),
    ],
)
def test_a_figure_is_written_for_a_sentence(value, unit, text):
    assert written(value, unit) == text


@pytest.mark.parametrize(
    ("unit", "values", "texts"),
    [
        ("amount", [11.234e9, 2.5e9, 0.0], ["11.23bn", "2.50bn", "0"]),
        ("amount", [30e6, 100e6], ["30m", "100m"]),
        ("amount", [90e6, 80e6, 3400.0, 1.55e-17], ["90m", "80m", "3,400", "0"]),
        ("amount", [14310.2, 0.064, 0.85], ["14,310", "0.064", "0.85"]),
        ("percent", [2.1043, 0.5], ["210.4%", "50.0%"]),
        ("percent", [0.9999996, 0.5], ["99.99996%", "50.0%"]),
        ("number", [2.08, 1.55e-17], ["2.08", "1.55×10⁻¹⁷"]),
    ],
)
def test_a_declared_column_has_one_scale_and_hides_no_figure(unit, values, texts):
    (column,) = columns_of("t", [{"x": value} for value in values], {"x": Heading("X", unit)})
    assert column.figures == texts


def test_the_terminal_opens_with_the_answer_and_gives_a_long_table_on_request(capsys):
    result = run()
    print_report(result, [])
    text = capsys.readouterr().out
    assert text.splitlines()[:3] == [
        "1 analysis, with no warnings.",
        "",
        "study: The margin is 11.2bn.",
    ]
    points = {line.index(".") for line in text.splitlines() if re.match("kept|Cover ratio", line)}
    assert len(points) == 1
    assert "210.4%" in text
    assert "study.detail (30 rows)" in text
    assert "1,029" not in text
    print_report(result, ["study.detail", "detial"])
    text, complaints = capsys.readouterr()
    assert "1,029" in text
    assert "did you mean detail" in complaints


def test_plain_tables_keep_their_names_and_their_digits(capsys):
    print_tables(run())
    text = capsys.readouterr().out
    assert re.search(r"study: totals\nname +value\n.*\nkept +11,234,000,000 *\ncover +2.104", text)
    assert "margin is" not in text


def test_the_page_and_the_workbook_open_with_the_answer(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    result = run(error=4e7)
    result.save(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    order = ["1970-01-02", 'id="contents"', "The margin is 11.23bn", "210.4%", 'id="appendix"']
    assert sorted(order, key=page.index) == order
    assert (
        page.index("<details><summary>Detail") < page.index('id="appendix"') < page.rindex("1,029")
    )
    assert "<script" not in page
    assert "The margin is" in result._repr_html_()
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(result)))
    rows = book.get_sheet_by_index(0).to_python()
    assert ["Margin", 11.234e9, 4e7] in [row[:3] for row in rows]
    assert book.get_sheet_by_name("study totals").to_python()[2][:2] == ["cover", 2.104]


def test_the_date_changes_no_file_but_the_page_and_the_workbook(tmp_path, monkeypatch):
    def files(name, seconds):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", seconds)
        run().save(tmp_path / name)
        return {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}

    first, same_day, later = files("a", "1"), files("b", "600"), files("c", "1000000000")
    assert first == same_day
    assert {name for name in first if first[name] != later[name]} == {"report.html", "report.xlsx"}


def test_a_saved_result_keeps_its_answers_and_its_values(tmp_path):
    result = run(error=4e7, sweep={"share": ["10%", "20%", "50%"]})
    (tmp_path / "result.json").write_text(result.to_json())
    again = cedent.load(tmp_path)
    assert again.to_json() == result.to_json()
    assert again["study"].columns["cover"] == Heading("Cover ratio", "percent")
    assert str(again["study"].summary.points["share 50%"].figures[0]) == "11.23bn ± 0.04bn"
    assert list(again["study"]["totals"]) == ["share", "name", "value", "error"]


def test_a_result_of_the_first_release_opens_with_its_headline_figures(capsys):
    result = cedent.load(ROOT / "tests/formats/1")
    assert result["risk"].summary is None
    print_report(result, [])
    assert re.search(r"risk: Measures\n.*Value", capsys.readouterr().out)


def test_a_sweep_tells_its_range_and_its_ties():
    shares = {"share": ["10%", "49.9%", "50%"]}
    found = run(error=4e7, sweep=shares)["study"]
    assert found.summary.text.endswith(
        "Margin runs from 2.247bn ± 0.040bn (share 10%) to 11.23bn ± 0.04bn (share 50%, tied with "
        "1 more point) over the sweep's 3 points."
    )
    chart = found.charts["c"]
    assert (chart.x, chart.y) == (Axis("Share", percent=True), Axis("Cover ratio", percent=True))
    assert (
        "do not tell the sweep's 3 points apart"
        in run(error=9e9, sweep=shares)["study"].summary.text
    )


def test_swept_codes_stay_text():
    found = run(sweep={"code": ["007", "100"]})["study"]
    assert list(found["totals"]["code"].unique()) == ["007", "100"]


@pytest.mark.parametrize(
    "wrong",
    [
        {"summary": "text"},
        {"summary": Summary("", [KeyFigure("x", math.nan)])},
        {"columns": {"x": "percent"}},
    ],
)
def test_a_malformed_answer_is_blamed_on_its_plugin(wrong):
    class Careless(Analysis):
        def run(self, context):
            return Findings({}, **wrong)

    with pytest.raises(PluginError, match="gave"):
        run(Careless)


def test_a_subclass_of_findings_may_have_its_own_summary():
    @dataclasses.dataclass
    class Own(Findings):
        summary: str = ""
        columns: int = 0

    class Older(Analysis):
        def run(self, context):
            return Own({"t": [{"n": 1}]}, summary="mine", columns=3)

    assert run(Older)["study"].summary is None
