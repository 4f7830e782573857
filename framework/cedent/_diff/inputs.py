"""What differs between the provenances of two results."""

import json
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
_MOST_ALIGNED = 2_000
"""Longer lists are compared place by place, as aligning them takes the square of their length."""
_COLUMNS = {
    "spec.*": Heading("Changes in the spec"),
    "data.*": Heading("Changes in the data"),
    "software.*": Heading("Changes in the software"),
    "old_sha256": Heading("Old SHA-256"),
    "new_sha256": Heading("New SHA-256"),
}


def compare_inputs(old: Mapping[str, Any], new: Mapping[str, Any]) -> AnalysisResult:
    tables = {
        "spec": list(_changes(_spec(old), _spec(new))),
        "data": list(_files(_hashes(old), _hashes(new))),
        "software": list(_changes(_software(old), _software(new))),
    }
    spec, data, software = ([next(iter(row.values())) for row in t] for t in tables.values())
    sentences = (
        f"The spec differs in {counted(len(spec), 'place')}." if spec else "The spec is the same.",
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
    return {str(each.get("file")): str(each.get("sha256")) for each in provenance.get("data", ())}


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
        yield {"file": name, "change": change, **hashes}


def _changes(old: Any, new: Any, place: str = "") -> Iterator[Row]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            inner = f"{place}.{key}" if place else str(key)
            yield from _changes(old.get(key, _ABSENT), new.get(key, _ABSENT), inner)
    elif isinstance(old, list) and isinstance(new, list):
        for number, before, after in _aligned(old, new):
            yield from _changes(before, after, f"{place}[{number + 1}]")
    elif old != new or isinstance(old, bool) != isinstance(new, bool):
        yield {"place": place, "old": _text(old), "new": _text(new)}


def _aligned(old: list[Any], new: list[Any]) -> Iterator[tuple[int, Any, Any]]:
    """Pairs of items, so that one that is put in does not seem to change all that follow it."""
    spans = [(0, len(old), 0, len(new))]
    if len(old) != len(new) and max(len(old), len(new)) <= _MOST_ALIGNED:
        texts = ([_text(item) for item in side] for side in (old, new))
        spans = [code[1:] for code in SequenceMatcher(None, *texts).get_opcodes()]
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
