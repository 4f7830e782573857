"""How Sphinx builds the manual into a site with search. `make docs` runs it."""

import json
import re
from pathlib import Path

from sphinx.application import Sphinx

project = html_title = "cedent"
extensions = ["myst_parser"]
source_suffix = {".md": "markdown", ".ipynb": "markdown"}
myst_heading_anchors = 4
html_theme = "furo"
html_show_copyright = html_copy_source = False
# Blocks of YAML hold amounts such as 4m and 25%, which Pygments' strict reading stumbles on.
suppress_warnings = ["misc.highlighting_failure"]


def _notebook_as_markdown(app: Sphinx, page: str, source: list[str]) -> None:
    if Path(app.env.doc2path(page)).suffix == ".ipynb":
        forms = {"markdown": "{}", "code": "```python\n{}\n```"}
        cells = json.loads(source[0])["cells"]
        source[0] = "\n\n".join(forms[c["cell_type"]].format("".join(c["source"])) for c in cells)


def _sidebar_from_index(app: Sphinx, page: str, source: list[str]) -> None:
    """The index lists the pages once, in plain Markdown that also reads well outside the site."""
    if page == "index":
        for group in source[0].split("\n## ")[1:]:
            pages = "\n".join(re.findall(r"^\| \[.*?\]\((.*?)\.\w+\)", group, re.MULTILINE))
            caption = group.partition("\n")[0]
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n{pages}\n```\n"


def _anchors_as_labels(app: Sphinx, page: str, source: list[str]) -> None:
    """Sphinx does not see the reference's HTML anchors, and finds a label from any page."""
    labelled = re.sub(r'<a id="(.*?)"></a>', r"(\1)=", source[0])
    source[0] = labelled.replace("](reference.md#", "](#")


def setup(app: Sphinx) -> None:
    for step in (_notebook_as_markdown, _sidebar_from_index, _anchors_as_labels):
        app.connect("source-read", step)
