import hashlib
import html
import json
import re
import shutil
import subprocess

import pytest
from ruamel.yaml import YAML

import cedent
from cedent._output.layout import columns_of, headline, panels
from cedent._output.record import assumptions
from reports.awkward import MARKUP, THAI, awkward, of
from support import ROOT

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)

# Loads the page in a frame as wide as A4 between its margins, with its rules for print in force.
PROBE = """<!DOCTYPE html><meta charset="utf-8"><pre></pre><iframe width="695"></iframe><script>
const frame = document.querySelector("iframe");
frame.onload = () => {
  const page = frame.contentDocument, all = name => [...page.querySelectorAll(name)];
  for (const rule of page.styleSheets[0].cssRules) if (rule.media)
    rule.media.mediaText = rule.media.mediaText == "print" ? "all" : "not all";
  document.querySelector("pre").textContent = JSON.stringify({
    title: page.title,
    sections: all("section").map(section => section.id),
    foreign: all("script, b, link, img, [src], [href]:not([href^='#'])").length,
    requests: frame.contentWindow.performance.getEntriesByType("resource").length,
    right: Math.max(...all("table, svg, pre").map(each => each.getBoundingClientRect().right)),
    drawn: all("svg text").filter(text => text.getBBox().width).map(text => text.textContent),
    warned: page.querySelector("#analysis-1 .warning").innerText,
  });
};
frame.srcdoc = PAGE;
</script>"""


def text_of(saved):
    return (saved / "report.html").read_text(encoding="utf-8")


@pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")
def test_in_a_browser_the_page_is_whole_and_fits_the_paper(saved, tmp_path):
    def browse(file, action):
        quiet = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
        arguments = [BROWSER, *quiet, f"--user-data-dir={tmp_path / 'profile'}", action]
        return subprocess.run(
            [*arguments, file.as_uri()], capture_output=True, check=True, timeout=120
        ).stdout.decode()

    probe = tmp_path / "probe.html"
    probe.write_text(PROBE.replace("PAGE", json.dumps(text_of(saved)).replace("<", r"\u003c")))
    seen = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", browse(probe, "--dump-dom"))[1]))
    assert seen["title"] == f"{THAI} {MARKUP}"
    assert seen["sections"] == ["analysis-1", "provenance", "appendix"]
    assert seen["foreign"] == seen["requests"] == 0
    assert seen["right"] <= 696
    assert {THAI, MARKUP, "_private", "$1$"} <= set(seen["drawn"])
    assert seen["warned"] == f"Warning. beware {MARKUP}"

    browse(saved / "report.html", f"--print-to-pdf={tmp_path / 'report.pdf'}")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) > 1


def test_the_page_stands_alone_and_names_what_it_cuts_and_what_it_reports(saved):
    page = text_of(saved)
    assert not re.search("<script|<b>|https?:", page)
    assert f"The first 120 of 130 rows. All are in the workbook and in {THAI}-wide.csv." in page
    assert hashlib.sha256((saved / "result.json").read_bytes()).hexdigest() in page
    assert f"assumed {THAI}" in page


def test_a_notebook_shows_a_result_and_an_analysis():
    result = of(awkward()[THAI].rows)
    for shown in (result._repr_html_(), result["study"]._repr_html_()):
        assert "1,234,568" in shown
        assert "The first 30 of 130 rows" in shown
        assert not re.search(r"<script|<html|\nbody", shown)
    assert "<svg" in cedent.load(ROOT / "tests/formats/1")["risk"]._repr_html_()


def test_assumptions_are_all_that_an_analysis_names_and_no_more():
    content = {
        "portfolios": {"all": {"parts": [{"portfolio": "fire"}]}, "fire": {"mean": "$a"}, "x": {}},
        "programmes": {"layer": [{"limit": "$b"}], "losses": []},
        "analyses": {
            "risk": {"type": "losses", "portfolio": "all", "programmes": ["layer"]},
            "best": {"analysis": "risk", "sweep": {"b": [1, 2]}},
        },
    }
    provenance = {"spec": {"content": content}, "parameters": {"a": 7, "b": 8, "c": 9}}
    used = YAML().load(assumptions(provenance, "best"))
    assert used["parameters"] == {"a": 7}
    names = [list(used[section]) for section in content]
    assert names == [["all", "fire"], ["layer"], ["risk", "best"]]


def test_the_headline_is_the_first_table_with_errors_spread_by_its_last_label():
    rows = [
        {"view": view, "measure": measure, "value": 10.0 * i + j, "error": 0.5}
        for i, view in enumerate(("gross", "net"))
        for j, measure in enumerate(("mean", "var"))
    ]
    name, columns, more = headline({"none": [], "data": [{"count": 3}], "measures": rows}, {})
    assert (name, more) == ("measures", False)
    assert {column.header: column.figures for column in columns} == {
        "View": ["gross", "net"],
        "mean": ["0.00", "10.00"],
        "var": ["1.00", "11.00"],
    }
    assert headline({"data": [{"count": n} for n in range(50)]}, {})[::2] == ("data", True)


@pytest.mark.parametrize("width", [80, 120])
def test_a_wide_table_is_cut_into_parts_that_fit_and_keep_their_labels(width):
    columns = columns_of("wide", awkward()[THAI].rows["wide"])
    parts = panels(columns, width)
    assert all(sum(column.width + 3 for column in part) - 3 <= width for part in parts)
    assert all(part[0].header == "company" for part in parts)
    assert [c.header for part in parts for c in part[1:]] == [c.header for c in columns[1:]]


def test_parts_number_their_rows_when_no_label_tells_them_apart():
    rows = [{"name": "same", "a": a, "a_error": 1.0, "b": 1e9, "c": 1e9} for a in (1e9, 2e9)]
    parts = panels(columns_of("table", rows), 40)
    assert len(parts) > 1
    assert all(part[0].figures == ["1", "2"] for part in parts)


def test_probabilities_are_percentages_and_years_have_no_comma():
    row = {"year": 2008, "lives": 1000, "level": 0.995, "value": 0.0123, "error": 0.0004}
    shown = [(c.figures + c.errors) for c in columns_of("probability", [row])]
    assert shown == [["2008", ""], ["1,000", ""], ["99.5%", ""], ["1.230%", "0.040%"]]
    assert columns_of("layers", [{"level": 250.0}])[0].figures == ["250"]
