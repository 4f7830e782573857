"""A parameter of the spec as a column of the results."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from cedent._data.rounding import Unit
from cedent._data.summary import Heading, label_of
from cedent.fields import parse_number


def parameter_cells(name: str, values: Sequence[Any]) -> tuple[list[Any], Heading]:
    """The cells of its values as the spec writes them, and its heading: 30% is 0.3, in percent.

    Codes stay text. They show themselves by a leading zero, as 007 does.
    """
    texts = [value.strip() for value in values if isinstance(value, str)]
    are_codes = any(re.fullmatch(r"0\d+", text) for text in texts)
    cells = [_cell(value, are_codes=are_codes) for value in values]
    unit: Unit = "number"
    if any(text.endswith("%") for text in texts):
        unit = "percent"
    elif any(re.search(r"\d ?(k|m|bn)$", text.lower()) for text in texts):
        unit = "amount"
    elif all(type(cell) is int and 1800 <= cell < 2800 for cell in cells):
        unit = "year"
    return cells, Heading(label_of(name), unit)


def _cell(value: Any, *, are_codes: bool) -> Any:
    if isinstance(value, str) and not are_codes:
        with suppress(ValueError):
            return parse_number(value)
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, default=str).replace('"', "")
    return value
