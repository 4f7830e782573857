"""Who does the work of a run."""

import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
R = TypeVar("R")

Progress = Callable[[str, float], None]
"""Told an analysis's name, and the part of its current job that is done."""

MOST_THREADS = 1024


def cores(threads: int | None) -> int:
    """The number of threads asked for, or else one for each core."""
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise ValueError(f"threads must be from 1 to {MOST_THREADS}, got {threads}")
    affinity = getattr(os, "sched_getaffinity", None)
    return threads or (len(affinity(0)) if affinity else os.cpu_count() or 1)


class Workers:
    """Threads of this process. The kernels release the GIL, so they run side by side."""

    def __init__(self, size: int, progress: Progress | None = None) -> None:
        self.size, self.label = size, ""
        self._progress = progress
        self._span = (0.0, 1.0)  # the part of the progress bar that the current job fills
        # Once glibc has freed one large array it keeps smaller ones for reuse. Otherwise it hands
        # each block's arrays back to the system, and page faults cost more than the simulation.
        np.empty(30 << 20, dtype=np.uint8)

    def __reduce__(self) -> tuple[Any, ...]:
        """A job sent to another process does its own work there."""
        return Workers, (1,)

    def map(self, function: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
        for done, answer in enumerate(self._answers(function, items), 1):
            self._report(done / len(items))
            yield answer

    def each(self, jobs: Sequence[Callable[[], R]]) -> list[R]:
        answers, (start, width) = [], self._span
        try:
            for number, job in enumerate(jobs):
                self._span = start + width * number / len(jobs), width / len(jobs)
                answers.append(job())
                self._report(1)
        finally:
            self._span = start, width
        return answers

    def _report(self, done: float) -> None:
        if self._progress:
            self._progress(self.label, self._span[0] + self._span[1] * done)

    def _answers(self, function: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
        if self.size == 1 or len(items) == 1:
            yield from map(function, items)
            return
        from concurrent.futures import Future, ThreadPoolExecutor

        # This thread works too: were it only to wait, each waking would push a worker off its core.
        pool = ThreadPoolExecutor(self.size - 1)
        waiting: dict[int, Future[R]] = {}
        try:
            for turn in range(len(items)):
                # Only a few are queued, so that answers do not pile up and Ctrl-C is prompt.
                for later in range(turn + len(waiting), min(turn + 4 * self.size, len(items))):
                    waiting[later] = pool.submit(function, items[later])
                for number, queued in waiting.items():
                    if waiting[turn].done():
                        break
                    if queued.cancel():
                        waiting[number] = Future()
                        waiting[number].set_result(function(items[number]))
                yield waiting.pop(turn).result()
        finally:
            pool.shutdown(cancel_futures=True)
