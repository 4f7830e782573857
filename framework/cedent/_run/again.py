"""A result's way back to its spec, for the distributions that the run did not keep.

To keep them would cost every run the memory of all its years. The same seed gives the same years
again, so the one point that is wanted is run a second time.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from cedent._spec.load import Spec
from cedent._spec.terms import plain

if TYPE_CHECKING:
    from cedent._output.distributions import ByName


def fingerprint(spec: Spec) -> list[str]:
    """What two loads share if they give the same figures. Take it before anything has run."""
    return [spec.sha256, repr(plain(spec.parameters)), *spec.scope.files.hashes.values()]


@dataclass(eq=False)
class Again:
    """It holds no file's data, only the way to load the spec and to see that it is unchanged."""

    load: Callable[[], AbstractContextManager[Spec]]
    fingerprint: list[str]
    analysis: str
    threads: int
    _latest: tuple[Any, ByName] | None = field(default=None, init=False)

    def __call__(self, point: dict[str, Any]) -> ByName:
        from cedent._run.distributions import worked_out

        if self._latest is None or self._latest[0] != plain(point):
            with self.load() as spec:
                if fingerprint(spec) != self.fingerprint:
                    raise ValueError("the spec or its data have changed since; run it again")
                self._latest = plain(point), worked_out(spec, self.analysis, self.threads, point)
        return self._latest[1]
