"""A result as files in a folder, written whole or not at all."""

import hashlib
import os
import re
from collections.abc import Collection, Iterable
from contextlib import nullcontext
from itertools import count
from pathlib import Path
from unicodedata import normalize

from cedent._base.windows import FORBIDDEN, reserved_part
from cedent._base.workers import cores
from cedent._data.content import Content
from cedent._output.csv_files import table_csv, years_csv
from cedent._output.replacing import check_replaceable, explained, replace
from cedent._output.saved import RESULT, to_json
from cedent._output.studio import Studio

PAGE, WORKBOOK = "report.html", "report.xlsx"
_LIST = ".cedent-files"
"""Names what the last run wrote. The next replaces or removes those files, and no others."""


def check_writable(folder: Path, inputs: Collection[Path] = ()) -> None:
    """Fail now, and leave nothing behind, if a result could not be written here later."""
    if name := reserved_part(folder):
        raise OSError(f"cannot write to {folder}: Windows reserves the name {name}; choose another")
    with explained(folder):
        ours = _written_earlier(folder)
    check_replaceable(folder, ours)
    remedy = "move it, or write to another folder"
    for path in sorted({*ours, *(folder / name for name in (RESULT, PAGE, WORKBOOK, _LIST))}):
        if path.is_dir():
            raise IsADirectoryError(f"cannot write {path}: a folder is in the way")
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise FileExistsError(f"will not replace {path}, which this run reads; {remedy}")
        if os.path.lexists(path) and path not in ours:
            raise FileExistsError(f"will not replace {path}, which cedent did not write; {remedy}")


def write_folder(
    result: Content, folder: Path, inputs: Collection[Path] = (), studio: Studio | None = None
) -> None:
    check_writable(folder, inputs)
    earlier = _written_earlier(folder)
    others = {path.name for path in folder.glob("*") if path not in earlier}
    charts = sum(len(found.charts) for found in result.analyses.values())
    with nullcontext(studio) if studio else Studio(min(cores(None), charts // 2)) as drawing:
        files = _files(result, others, drawing)
    replace(folder, earlier, files | {_LIST: "\n".join(files).encode()})


def _written_earlier(folder: Path) -> list[Path]:
    if not (listed := folder / _LIST).is_file():
        return []
    names = {_LIST, *listed.read_text("utf-8", "replace").split("\n")}
    return [p for p in folder.iterdir() if normalize("NFC", p.name) in names and not p.is_dir()]


def _files(result: Content, others: Iterable[str], studio: Studio) -> dict[str, bytes]:
    """Tables and charts are known only after the run, so they step aside for `others`' files."""
    collect = studio.order([c for found in result.analyses.values() for c in found.charts.values()])
    # These take a moment to load, which other processes now spend in drawing.
    from cedent._output.page import page, prepare_page
    from cedent._output.workbook import workbook

    book, files = workbook(result), {RESULT: b""}
    prepare_page()
    pictures = iter(collect())
    taken = {normalize("NFC", name).casefold() for name in others}

    def add(analysis: str, name: str, suffix: str, content: bytes) -> str:
        # File systems count bytes, and some tell neither case nor accents' encodings apart.
        cut = (
            part.encode(errors="replace")[:100].decode(errors="ignore") for part in (analysis, name)
        )
        stem = re.sub(rf"{FORBIDDEN}|[ .\x7f]", "_", normalize("NFC", "-".join(cut)))
        names = (f"{stem}{f'-{n}' if n > 1 else ''}.{suffix}" for n in count(1))
        file = next(file for file in names if file.casefold() not in taken)
        taken.add(file.casefold())
        files[file] = content
        return file

    tables, charts, years = {}, {}, {}
    for analysis, found in result.analyses.items():
        tables[analysis] = {
            n: add(analysis, n, "csv", table_csv(rows)) for n, rows in found.rows.items()
        }
        if found.years is not None:
            years[analysis] = add(analysis, "years", "csv", years_csv(found.years))
        drawn = {name: next(pictures) for name in found.charts}
        charts[analysis] = {name: images["svg"].decode() for name, images in drawn.items()}
        for name, images in drawn.items():
            for suffix, image in images.items():
                add(analysis, name, suffix, image)
    files[RESULT] = to_json(result, years).encode()
    digest = hashlib.sha256(files[RESULT]).hexdigest()
    files[PAGE] = page(result, charts, tables, digest).encode(errors="replace")
    files[WORKBOOK] = book
    return files
