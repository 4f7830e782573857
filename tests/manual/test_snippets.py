"""Each page's blocks run in order, in an empty folder, and each shipped example runs."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cedent
from support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INDEX = ROOT / "docs" / "index.md"
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
INSTALLS = ("pip", "make")
"""These need the network, or are what runs this test."""


def succeeds(arguments, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        arguments, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, f"{arguments}\n{done.stdout}\n{done.stderr}"


@pytest.mark.study
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_blocks_run(page, tmp_path):
    script = ""
    if page == PAGES[0]:  # The README's commands are for a checkout.
        shutil.copytree(EXAMPLES, tmp_path / EXAMPLES.relative_to(ROOT))
    for number, (language, text) in enumerate(BLOCK.findall(page.read_text(encoding="utf-8"))):
        if named := re.match(r"# file: (\S+)\n", text):
            (tmp_path / named[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / named[1]).write_text(text[named.end() :], encoding="utf-8")
            if language == "yaml" and re.search(r"^analyses:", text, re.MULTILINE):
                script += f"import cedent; cedent.check({named[1]!r})\n"
        elif language == "yaml" and text.startswith("cedent: 1") and "\nanalyses:" in text:
            (spec := tmp_path / f"block_{number}.yaml").write_text(text, encoding="utf-8")
            assert all(cedent.run(spec).values())
        elif language == "python":
            script += text
        elif language == "sh":
            for line in filter(None, text.replace("\\\n", " ").splitlines()):
                if (shlex.split(line, comments=True) or INSTALLS)[0] not in INSTALLS:
                    succeeds(["sh", "-c", line], tmp_path)
    if script:
        (tmp_path / "page_script.py").write_text(script, encoding="utf-8")
        succeeds([sys.executable, "page_script.py"], tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\(([\w/.-]+\.md)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert page in (PAGES[0], INDEX) or f"]({page.name}) |" in INDEX.read_text(encoding="utf-8")


@pytest.mark.study
@pytest.mark.parametrize("folder", sorted(EXAMPLES.iterdir()), ids=lambda folder: folder.name)
def test_an_example_runs(folder):
    result = cedent.run(folder / f"{folder.name}.yaml")
    assert result.title
    assert all(any(found.rows.values()) for found in result.values())
    assert all(found.summary for found in result.values())
