"""A distribution whose parameters may come from each row of a table."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import GetCoreSchemaHandler, ValidationInfo
from pydantic_core import CoreSchema, core_schema

from cedent.arrays import Integers
from cedent.errors import Fault, Origin, SpecError, refuse
from cedent.kinds.distribution import Distribution, Severity
from cedent.model import Scope, scope_of
from cedent.tables import Rows

_MOST_FAULTS = 20


@dataclass(frozen=True, eq=False)
class SeverityByRow:
    """A distribution as written, in which `{column: NAME}` may stand for any number."""

    written: Any

    @classmethod
    def __get_pydantic_core_schema__(cls, _: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        schema = {"type": "object", "required": ["type"]}
        return core_schema.with_info_plain_validator_function(
            cls._accept, metadata={"pydantic_js_functions": [lambda *_: dict(schema)]}
        )

    @classmethod
    def _accept(cls, written: Any, info: ValidationInfo) -> "SeverityByRow":
        if isinstance(written, cls):
            return written
        if not isinstance(written, dict):
            written = scope_of(info).validate(Severity, written, Origin())
        return cls(written)

    def columns(self) -> list[str]:
        return list(dict.fromkeys(_columns(self.written)))

    def members(
        self, rows: Rows, needed: Any, scope: Scope, origin: Origin
    ) -> tuple[list[Distribution], Integers]:
        """The distinct distributions of the `needed` rows, and which is each row's."""
        names, chosen = self.columns(), np.flatnonzero(needed)
        refuse(
            fault
            for name in names
            for fault in rows.faults(
                needed & np.isnan(rows[name]),
                lambda _: f"{name} is blank, but this row has claims; fill it in",  # noqa: B023
            )
        )
        table = np.column_stack([np.zeros(len(chosen)), *(rows[name][chosen] for name in names)])
        # Sorting whole rows is slow, and one column decides unless there are several parameters.
        keys, axis = (table, 0) if names[1:] else (table[:, -1], None)
        _, first, inverse = np.unique(keys, True, True, axis=axis)
        distinct = table[first]
        members: list[Distribution] = []
        failed: dict[Fault, list[int]] = {}
        for values, row in zip(distinct[:, 1:].tolist(), chosen[first], strict=True):
            cells = dict(zip(names, values, strict=True))
            try:
                members.append(scope.validate(Severity, _filled(self.written, cells), origin))
            except SpecError as error:
                for fault in error.faults:
                    failed.setdefault(fault, []).append(row)
                if len(failed) > _MOST_FAULTS:
                    break
        # A fault that every row has lies in the spec; any other, in the table.
        refuse(
            fault
            if len(wrong) == len(distinct) and (len(wrong) > 1 or not names)
            else Fault(rows.origin(wrong[0]), f"with this row, {fault}")
            for fault, wrong in failed.items()
        )
        which = np.zeros(rows.count, dtype=np.int64)
        which[chosen] = inverse.ravel()
        return members, which


def _is_column(written: Any) -> bool:
    return isinstance(written, dict) and set(written) == {"column"}


def _columns(written: Any) -> Iterator[str]:
    if _is_column(written):
        yield str(written["column"])
    elif isinstance(written, dict | list):
        for value in written.values() if isinstance(written, dict) else written:
            yield from _columns(value)


def _filled(written: Any, cells: dict[str, float]) -> Any:
    """A copy with the cells in place. Copies keep the lines that the spec's containers know."""
    if _is_column(written):
        return cells[str(written["column"])]
    if not isinstance(written, dict | list):
        return written
    filled = copy(written)
    for key in written if isinstance(written, dict) else range(len(written)):
        filled[key] = _filled(written[key], cells)
    return filled
