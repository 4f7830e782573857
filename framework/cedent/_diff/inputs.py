"""What differs between the provenances of two results."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

from cedent._data.findings import Row
from cedent._data.summary import Heading, Summary
from cedent._output.answers import counted
from cedent.errors import listed
from cedent.result import AnalysisResult

_ABSENT = object()
_MOST_TERMS = 12
"""A longer list of plain mappings is a table, whatever its key."""
_MOST_ALIGNED = 2_000
"""Longer lists are compared place by place, as aligning them takes the square of their length."""
_COLUMNS = {
    "spec.*": Heading("Changes in the terms"),
    "data.*": Heading("Changes in the data"),
    "software.*": Heading("Changes in the software"),
    "old_sha256": Heading("Old SHA-256"),
    "new_sha256": Heading("New SHA-256"),
}


def compare_inputs(old: Mapping[str, Any], new: Mapping[str, Any]) -> AnalysisResult:
    changes = list(_changes(_spec(old), _spec(new)))
    tables = {
        "spec": [row for row in changes if "place" in row],
        "data": [*_files(_hashes(old), _hashes(new)), *(row for row in changes if "data" in row)],
        "software": list(_changes(_software(old), _software(new))),
    }
    spec, data, software = ([next(iter(row.values())) for row in t] for t in tables.values())
    sentences = (
        f"The terms differ in {listed(spec, 3)}." if spec else "The terms are the same.",
        f"The data differ in {listed(data, 3)}." if data else "The data are the same.",
        f"The software differs in {listed(software, 3)}." * bool(software),
    )
    summary = Summary(" ".join(sentences).strip())
    return AnalysisResult(tables, {}, [], [], summary=summary, columns=_COLUMNS)


def _spec(provenance: Mapping[str, Any]) -> dict[str, Any]:
    """With the parameters as they were run, since --set may have changed them."""
    content = provenance.get("spec", {}).get("content", {})
    return {**content, "parameters": provenance.get("parameters", {})}


def _hashes(provenance: Mapping[str, Any]) -> dict[str, str]:
    """Those of files. A DataFrame's stands at its place in the spec."""
    hashes = {str(each.get("file")): str(each.get("sha256")) for each in provenance.get("data", ())}
    return {name: digest for name, digest in hashes.items() if not name.startswith("<")}


def _software(provenance: Mapping[str, Any]) -> dict[str, Any]:
    """A package's name is followed by its version."""
    packages = (str(each.get("package")).partition(" ") for each in provenance.get("plugins", ()))
    return {name: version for name, _, version in packages} | provenance.get("versions", {})


def _files(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[Row]:
    """A file whose content stands under another name has only been renamed."""
    for name in {**old, **new}:
        if (before := old.get(name)) == (after := new.get(name)):
            continue
        if before and after:
            change = "changed"
        elif twins := [
            each for each, digest in (new if before else old).items() if digest in (before, after)
        ]:
            change = f"the same as the {'new' if before else 'old'} {twins[0]}"
        else:
            change = "no longer read" if before else "newly read"
        hashes = {"old_sha256": before and before[:12], "new_sha256": after and after[:12]}
        yield {"data": name, "change": change, **hashes}


def _changes(old: Any, new: Any, place: str = "") -> Iterator[Row]:
    if old != new and (_is_table(old, place) or _is_table(new, place)):
        change = _rows_changed(old, new)
        yield {"data": place, "change": change, "old_sha256": None, "new_sha256": None}
    elif isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            inner = f"{place}.{key}" if place else str(key)
            yield from _changes(old.get(key, _ABSENT), new.get(key, _ABSENT), inner)
    elif isinstance(old, list) and isinstance(new, list):
        for number, before, after in _aligned(old, new):
            yield from _changes(before, after, f"{place}[{number + 1}]")
    elif old != new or isinstance(old, bool) != isinstance(new, bool):
        yield {"place": place, "old": _text(old), "new": _text(new)}


def _is_table(value: Any, place: str) -> bool:
    """Whether it is a DataFrame, or rows written into the spec: mappings that are no plugins."""
    if isinstance(value, str):
        return value.startswith("<DataFrame ")
    if not isinstance(value, list) or not all(isinstance(row, dict) for row in value):
        return False
    is_long = len(value) > _MOST_TERMS and not any("type" in row for row in value)
    return is_long or place.rpartition(".")[2] in ("data", "rows")


def _rows_changed(old: Any, new: Any) -> str:
    if old is _ABSENT or new is _ABSENT:
        return "newly read" if old is _ABSENT else "no longer read"
    if not isinstance(old, list) or not isinstance(new, list):
        return "changed" if type(old) is type(new) else "given in another form, so not compared"
    before, after = (Counter(map(_text, rows)) for rows in (old, new))
    gone, come = (before - after).total(), (after - before).total()
    if not gone and not come:
        return "the same rows in another order"
    return f"gone or changed: {gone:,} of {counted(len(old), 'row')}; new or changed: {come:,}"


def _aligned(old: list[Any], new: list[Any]) -> Iterator[tuple[int, Any, Any]]:
    """Pairs of items, so that one that is put in does not seem to change all that follow it."""
    spans = [(0, len(old), 0, len(new))]
    if len(old) != len(new) and max(len(old), len(new)) <= _MOST_ALIGNED:
        matcher = SequenceMatcher(None, list(map(_text, old)), list(map(_text, new)))
        spans = [code[1:] for code in matcher.get_opcodes()]
    for old_start, old_end, start, end in spans:
        pairs = zip_longest(old[old_start:old_end], new[start:end], fillvalue=_ABSENT)
        for step, (before, after) in enumerate(pairs):
            yield step + (old_start if after is _ABSENT else start), before, after


def _text(value: Any) -> str | None:
    if value is _ABSENT:
        return None
    return (
        value if isinstance(value, str) else json.dumps(value, ensure_ascii=False).replace('"', "")
    )
