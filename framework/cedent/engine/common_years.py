"""Keeping the points of a sweep or a search on the same simulated years."""

from collections.abc import Sequence
from typing import TypeVar

from cedent.context import Context
from cedent.kinds.analysis import Analysis
from cedent.kinds.method import LossMethod

__all__ = ["CommonYears"]

_A = TypeVar("_A", bound=Analysis)


class CommonYears:
    """Pooled years depend on the programmes, so each point's method is told of all the others'.

    An analysis takes part if it lists its portfolios and programmes in `_books`.
    """

    def __init__(self) -> None:
        self._told: dict[LossMethod, LossMethod] = {}

    def shared_by(self, points: Sequence[tuple[_A, Context]]) -> list[tuple[_A, Context]]:
        """The points, with methods whose years also suit those of earlier calls."""
        uses: dict[LossMethod, list[tuple[int, str]]] = {}
        for place, (analysis, _) in enumerate(points):
            for key, value in analysis if hasattr(analysis, "_books") else ():
                if isinstance(value, LossMethod):
                    uses.setdefault(value, []).append((place, key))
        shared = list(points)
        for method, own in uses.items():
            books = (book for place, _ in own for book in getattr(points[place][0], "_books")())  # noqa: B009
            told = self._told[method] = self._told.get(method, method)._serving(books)
            for place, key in own if told != method else ():
                analysis, context = shared[place]
                shared[place] = analysis.model_copy(update={key: told}), context
        return shared
