"""A spec's data as YAML that gives the same figures, or a refusal where none would."""

import datetime
import io
import math
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from decimal import Decimal
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from cedent._base.document import LONGEST_TEXT, MOST_VALUES
from cedent._base.located import child
from cedent._base.parameters import references
from cedent._base.windows import seen_from
from cedent._spec.load import load
from cedent._spec.registry import Registry
from cedent._spec.terms import is_frame, values_in
from cedent._tables.frames import from_frame
from cedent.errors import Fault, Origin, SpecError, refuse
from cedent.model import Model
from cedent.tables import Table

_OF_COLUMNS = ("rows", "columns", "where")
"""The keys under which a `file` is one of a table's columns."""
_TO_A_FILE = 'save it with to_parquet or to_csv, and give api.Table(file="...") in its place'


def dump(data: Mapping[str, Any]) -> str:
    written = _written(data, Origin())
    too_large = Fault(Origin(), f"a table here is too large for a spec file; {_TO_A_FILE}")
    if sum(2 * len(x) for x in values_in(written) if isinstance(x, dict)) > 0.9 * MOST_VALUES:
        raise SpecError(too_large)
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.representer.ignore_aliases = lambda _: True
    yaml.width = 4096
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.dump(written, text)
    if text.tell() > LONGEST_TEXT:
        raise SpecError(too_large)
    return text.getvalue()


def _written(data: Any, origin: Origin) -> Any:
    if isinstance(data, Mapping):
        has_frame = is_frame(data.get("rows"))  # Rows in a spec have no totals, nor that key.
        return {
            _written(key, origin): _written(value, child(origin, key, listed=False))
            for key, value in data.items()
            if not (has_frame and key == "totals")
        }
    if isinstance(data, list | tuple | range):
        return [_written(each, child(origin, i, listed=True)) for i, each in enumerate(data)]
    if is_frame(data):
        return _rows(data, origin)
    if isinstance(data, bool | None):
        return data
    if isinstance(data, float | Decimal):
        return "unlimited" if data == math.inf else None if math.isnan(data) else float(data)
    if isinstance(data, int):
        return int(data)
    if isinstance(data, str | datetime.date | os.PathLike):
        return str.__str__(data) if isinstance(data, str) else str(data).removesuffix(" 00:00:00")
    if hasattr(type(data), "tolist"):
        return _written(data.tolist(), origin)
    why = "its arguments would not make it again" if isinstance(data, Model) else "it is not data"
    problem = f"this {type(data).__name__} cannot be written as YAML, since {why}"
    raise SpecError(Fault(origin, f"{problem}; run the spec from Python"))


def _rows(frame: Any, origin: Origin) -> list[dict[str, Any]]:
    """The cells as the reader of tables sees them, so that it reads the same from the rows."""
    grid, headers = from_frame(frame, origin)
    if len(set(headers)) < len(headers) or 2 * len(frame) * len(headers) > MOST_VALUES:
        why = "repeats a column's name" if len(set(headers)) < len(headers) else "is too large"
        raise SpecError(Fault(origin, f"this DataFrame {why} for a spec file; {_TO_A_FILE}"))
    columns = [
        [
            cells.text[start:end].decode() or _number(number)
            for start, end, number in zip(
                cells.starts.tolist(), cells.ends.tolist(), cells.numbers.tolist(), strict=True
            )
        ]
        for cells in grid.columns
    ]
    texts = (cell for column in columns for cell in column if isinstance(cell, str))
    if named := next((name for text in texts for name, _ in references(text, origin)), None):
        problem = f"a spec file would take this DataFrame's cell ${named} for a parameter"
        raise SpecError(Fault(origin, f"{problem}; {_TO_A_FILE}"))
    return [dict(zip(headers, row, strict=True)) for row in zip(*columns, strict=True)]


def _number(number: float) -> float | None:
    if math.isnan(number):
        return None
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def refuse_totals(data: Mapping[str, Any], registry: Registry) -> None:
    """A DataFrame's rows of totals are skipped, but rows in a spec would all be read as data."""
    if not any(map(is_frame, values_in(data))):
        return
    if doubted := [each for each in _remarks(data, registry) if "total" in each]:
        with suppress(SpecError):
            harmless = _remarks(_without_totals(data), registry)
            doubted = [each for each in doubted if each not in harmless]
    remedy = "YAML would read them all as data, so drop any total, or give totals: none"
    refuse(Fault(Origin(), f"rows may be totals ({remark}); {remedy}") for remark in doubted[:1])


def _remarks(data: Mapping[str, Any], registry: Registry) -> list[str]:
    points = (point for each in load(data, {}, registry).analyses.values() for point in each)
    lists = (said for each in points for said in (*each.resolved.notes, *each.resolved.warnings))
    return [remark for said in lists for remark in said]


def _without_totals(data: Any) -> Any:
    if is_frame(data):
        return {"rows": data, "totals": "none"}
    if isinstance(data, list):
        return list(map(_without_totals, data))
    if not isinstance(data, Mapping):
        return data
    if is_frame(data.get("rows")):
        return {**data, "totals": "none"}
    return {key: _without_totals(value) for key, value in data.items()}


def moved(data: Any, source: Path, target: Path | None) -> Any:
    """The data, with paths relative to `source` made relative to `target`, or else absolute.

    A path is the value of a key `file`, or of a parameter that such a key names.
    """

    def move(text: str) -> str:
        if any(references(text, Origin())):
            return text
        # Links are followed, since `..` after one leads elsewhere than it seems to.
        path = (source / text).parent.resolve() / Path(text).name
        return seen_from(target.resolve(), path) if target else path.as_posix()

    files = (each.get("file") for each in values_in(data) if isinstance(each, dict))
    named = {name for file in files for name, _ in references(file, Origin())}
    return _changed(data, {"file", *named}, move)


def _changed(data: Any, keys: set[str], change: Callable[[str], str], is_path: bool = False) -> Any:
    """A copy, with its lines, in which each path is changed."""
    if isinstance(data, str | os.PathLike):
        return change(os.fspath(data)) if is_path else data
    if not isinstance(data, dict | list):
        return data
    result = copy(data)
    if isinstance(result, list):
        result[:] = [x if _is_row(x) else _changed(x, keys, change, is_path) for x in data]
        return result
    for key, value in dict(data).items():
        holds_paths = key in keys or (is_path and key == "values")
        result[key] = value if key in _OF_COLUMNS else _changed(value, keys, change, holds_paths)
    return result


def _is_row(item: Any) -> bool:
    """In a list, as in a sweep, a table is told from a row by having only a table's keys."""
    is_flat = isinstance(item, dict) and not any(isinstance(x, dict | list) for x in item.values())
    return is_flat and not item.keys() <= {"type", *Table.model_fields}
