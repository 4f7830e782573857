"""The one loop over blocks of simulations, each on a random stream of its own."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from cedent.context import Context
from cedent.errors import PluginError
from cedent.kernels import Stream
from cedent.kinds.risk import Draw, Risk
from cedent.years import Years

_BLOCKS_PER_TASK = 2


@dataclass(frozen=True, eq=False)
class Blocks:
    """All that a worker needs to simulate any block of a run."""

    risk: Risk
    name: str
    seed: int
    horizons: tuple[float, ...] = ()

    @cached_property
    def size(self) -> int:
        return self.risk.block_size()

    @property
    def task_size(self) -> int:
        return self.size * _BLOCKS_PER_TASK

    def tasks(self, count: int, done: int = 0) -> range:
        """The first simulation of each task that is still needed."""
        return range(done - done % self.task_size, count, self.task_size)

    def _part(self, count: int, number: int) -> Years:
        """The last block is drawn whole and cut, so that a longer run begins with a shorter one."""
        block, left = self.block(number), count - number * self.size
        return block if left >= self.size else block.first(left)

    def span(self, count: int, firsts: Sequence[int]) -> Years:
        """The simulations of some consecutive tasks, on this thread."""
        starts = (s for first in firsts for s in range(first, first + self.task_size, self.size))
        blocks = [self._part(count, start // self.size) for start in starts if start < count]
        return self._gathered(blocks, sum(map(len, blocks)))

    def run(self, count: int, context: Context, earlier: Years | None = None) -> Years:
        """All the simulations. Those that an `earlier` run holds are not drawn again."""
        done = len(earlier) if earlier else 0
        numbers = range(done // self.size, -(-count // self.size))

        def parts() -> Iterator[Years]:
            if earlier:
                yield earlier.first(numbers.start * self.size)
            yield from context.map(partial(self._part, count), numbers)

        return self._gathered(parts(), count)

    def block(self, number: int) -> Years:
        root = Stream(self.seed, *self.risk.stream_key(self.name))
        block = self.risk.simulate(Draw(root, number, self.size, self.horizons))
        shape = (len(self.horizons), self.size) if self.horizons else (self.size,)
        for name, column in block.columns.items():
            if column.shape != shape:
                problem = f"simulate gave {name} the shape {column.shape}, not {shape}"
                raise PluginError(problem, self.risk)
        return block

    def _gathered(self, parts: Iterable[Years], count: int) -> Years:
        """Each part is copied into place as it arrives, so memory holds the whole only once."""
        whole, start = None, 0
        for part in parts:
            whole = whole or self._room_for(part, count)
            if part.columns.keys() != whole.columns.keys() or (
                (part.weights is None) != (whole.weights is None)
            ):
                raise PluginError("simulate must give every block the same columns", self.risk)
            place = slice(start, start := start + len(part))
            for name, column in part.columns.items():
                whole.columns[name][..., place] = column
            if whole.weights is not None:
                whole.weights[place] = part.weights
        assert whole is not None
        for column in whole.columns.values():
            column.flags.writeable = False
        return whole

    def _room_for(self, part: Years, count: int) -> Years:
        shape = (len(self.horizons), count) if self.horizons else (count,)
        columns = dict(zip(part.columns, np.empty((len(part.columns), *shape)), strict=True))
        weights = None if part.weights is None else np.empty(count)
        return replace(part, columns=columns, horizons=self.horizons, weights=weights)
