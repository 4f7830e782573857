"""How Sphinx builds the manual into a site with search. `make docs` runs it."""

import json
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


def setup(app: Sphinx) -> None:
    app.connect("source-read", _notebook_as_markdown)
