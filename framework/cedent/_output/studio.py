"""Charts drawn side by side in other processes, as Matplotlib holds the interpreter's lock.

The processes are plain commands that read charts from a pipe. Unlike those of `multiprocessing`,
they never import the user's script again, and are never forked from a process that has threads.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import Self

from cedent.charts import Chart

Images = dict[str, bytes]
"""A chart's files by format."""
_Order = tuple[Chart, "Future[Images | None]"]

_MOST_PROCESSES = 3
"""Each holds Matplotlib, and a result has too few charts to keep more of them busy."""


class Studio:
    """Open it before a run, and its processes load Matplotlib while the run goes on."""

    def __init__(self, cores: int) -> None:
        self._processes: list[subprocess.Popen[bytes]] = []
        # Inside another program, such as Excel, the executable is not Python.
        is_python = Path(sys.executable or "").name.lower().startswith("python")
        with suppress(OSError):  # where no program may start, this process draws alone
            for _ in range(min(cores - 1, _MOST_PROCESSES) * is_python):
                self._processes.append(_started())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            with suppress(OSError), process:
                process.kill()

    def order(self, charts: Sequence[Chart]) -> Callable[[], list[Images]]:
        """Hand out the charts. The function returned draws those still left, and gives them all."""
        orders: list[_Order] = [(chart, Future()) for chart in charts]
        waiting = deque(orders)
        for process in self._processes:
            Thread(target=_supply, args=(process, waiting), daemon=True).start()

        def collect() -> list[Images]:
            for chart, images in _taken(waiting):
                images.set_result(_draw(chart))
            # A chart that failed elsewhere is drawn here, where its fault can be reported.
            return [images.result() or _draw(chart) for chart, images in orders]

        return collect


def _started() -> subprocess.Popen[bytes]:
    # A process finds modules where this one does, and never in the folder that it happens to be in.
    path = os.pathsep.join(filter(None, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
    )


def _taken(waiting: deque[_Order]) -> Iterator[_Order]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


def _supply(process: subprocess.Popen[bytes], waiting: deque[_Order]) -> None:
    """It takes no chart until it is ready, so that nobody waits for a slow start."""
    assert process.stdin and process.stdout
    with suppress(Exception):
        pickle.load(process.stdout)
        for chart, images in _taken(waiting):
            drawn = None
            try:
                process.stdin.write(pickle.dumps(chart))
                process.stdin.flush()
                drawn = pickle.load(process.stdout)
            finally:
                images.set_result(drawn)


def _draw(chart: Chart) -> Images:
    from cedent._output.drawing import draw

    return draw(chart, png=True)


def _serve() -> None:
    from cedent._output.drawing import draw

    answer: Images = {}
    with suppress(EOFError):
        while True:
            sys.stdout.buffer.write(pickle.dumps(answer))
            sys.stdout.buffer.flush()
            answer = draw(pickle.load(sys.stdin.buffer), png=True)


if __name__ == "__main__":
    _serve()
