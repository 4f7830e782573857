"""Workers on a Dask cluster. Dask schedules the tasks, and runs again those of a lost worker."""

import ctypes
import logging
import multiprocessing
import pickle
import platform
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from types import ModuleType
from typing import Any, TypeVar

from cedent._base.scope import Plugins, Scope
from cedent._base.workers import Progress, Workers
from cedent._run.blame import blaming
from cedent._run.provenance import versions
from cedent._spec.registry import installed
from cedent.errors import PluginError

T = TypeVar("T")
R = TypeVar("R")

PATIENCE_SECONDS = 5
_SECONDS_PER_TASK = 0.1
"""Items are bundled into tasks about this long, because each task costs Dask a few milliseconds."""


class Cluster(Workers):
    def __init__(
        self, client: Any, plugins: Plugins, needs: dict[str, str], progress: Progress | None
    ) -> None:
        super().__init__(sum(client.nthreads().values()), progress)
        self._client, self._plugins, self._needs = client, plugins, needs

    def each(self, jobs: Sequence[Callable[[], R]]) -> list[R]:
        if len(jobs) < max(self.size, 2):
            return super().each(jobs)  # too few to go round: their blocks are spread instead
        return list(self.map(partial(_call, jobs), range(len(jobs))))

    def _answers(self, function: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
        import cloudpickle
        from distributed import KilledWorker

        # The function carries its data with it. As a task, not scattered, it outlives its worker.
        # The registry goes along, so that the worker checks the answers of unpackaged plugins too.
        shared = self._client.submit(
            _unpack, cloudpickle.dumps((self._plugins, function)), pure=False
        )
        done, size = 0, 1

        def tasks() -> Iterator[Any]:
            nonlocal done
            while done < len(items):
                bundle = items[done : done + min(size, (len(items) - done) // self.size + 1)]
                done += len(bundle)
                yield self._client.submit(_work, shared, bundle, self._needs, pure=False)

        try:
            for answers, seconds in _in_order(tasks(), 3 * self.size):
                size = int(min(_SECONDS_PER_TASK * len(answers) / seconds, 64)) + 1
                yield from answers
        except KilledWorker as error:
            raise ConnectionError(f"{error} Check the workers' memory.") from None


def _in_order(futures: Iterator[Any], ahead: int) -> Iterator[Any]:
    """Their results. Only so many are started ahead, so that none pile up."""
    waiting: deque[Any] = deque()
    for future in futures:
        waiting.append(future)
        if len(waiting) > ahead:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


def _unpack(pickled: bytes) -> Any:
    return pickle.loads(pickled)[1]


def _call(jobs: Sequence[Callable[[], R]], number: int) -> R:
    return jobs[number]()


def _work(
    function: Callable[[T], R], items: Sequence[T], needs: dict[str, str]
) -> tuple[list[R], float]:
    if problem := _mismatch(needs, software()):  # one that joined after the first check
        raise PluginError(f"a worker {problem}")
    _reuse_freed_memory()
    started = time.perf_counter()
    with blaming(installed()):
        return list(map(function, items)), time.perf_counter() - started + 1e-6


@cache
def software() -> dict[str, str]:
    """All that decides a figure's bits here: the version of each library, and of each plugin."""
    plugins = {f"the {e.kind.kind} {e.name}": e.package for e in installed().entries}
    return versions() | {"python": versions()["python"].rpartition(".")[0]} | plugins


@cache
def _reuse_freed_memory() -> None:
    """Dask has glibc return freed memory at once, and page faults would double the time."""
    if platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold, tune = -1, -3, ctypes.CDLL(None).mallopt
        tune(trim_threshold, 64 << 20)
        tune(mmap_threshold, 32 << 20)


def _mismatch(needs: dict[str, str], has: dict[str, str]) -> str:
    if "cedent" not in has:
        return "lacks cedent"
    return ", and ".join(
        f"has {name} from {has[name]}, not {wanted}" if name in has else f"lacks {name} ({wanted})"
        for name, wanted in needs.items()
        if has.get(name) != wanted
    )


def _check_workers(client: Any, needs: dict[str, str]) -> None:
    def report() -> dict[str, str]:  # a local function travels whole, to workers without cedent too
        try:
            from cedent._run.cluster import software
        except ImportError:
            return {}
        return software()

    problems = [
        f"the worker {address} {problem}; install the same versions on every worker"
        for address, has in sorted(client.run(report).items())
        if (problem := _mismatch(needs, has))
    ]
    if problems:
        raise PluginError("\n".join(problems))


@contextmanager
def _main_hidden() -> Iterator[None]:
    """A new process would run the user's script again. It need not: classes there travel whole.

    One that Dask starts later, in place of a lost worker, does run it, and so is told why it fails.
    """
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        remedy = 'put its work under `if __name__ == "__main__":`'
        raise ConnectionError(f"a new process is running the script again; {remedy}")
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


@contextmanager
def connect(address: str, size: int, scope: Scope, progress: Progress | None) -> Iterator[Cluster]:
    """The cluster at `address`, or for "local" one of `size` processes bound to loopback."""
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise ConnectionError(
            "a scheduler needs Dask; install cedent with its extra [dask]"
        ) from None
    used = {f"the {plugin.kind} {plugin.type_name}" for plugin in scope.used}
    needs = {name: version for name, version in software().items() if name in used | {*versions()}}
    with ExitStack() as stack:
        if address == "local":
            with _main_hidden():
                cluster = LocalCluster(
                    n_workers=size,
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",  # its status port opens with no dashboard too
                    scheduler_kwargs={"dashboard": False},
                    silence_logs=logging.CRITICAL,
                )
            address = stack.enter_context(cluster).scheduler_address
        try:
            client = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            remedy = "check that it runs there, or give local for a cluster on this machine"
            raise ConnectionError(f"cannot reach the scheduler at {address}; {remedy}") from error
        stack.callback(client.close)
        try:
            client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
        except TimeoutError:
            raise ConnectionError(
                f"the scheduler at {address} has no workers; start some"
            ) from None
        _check_workers(client, needs)
        yield Cluster(client, scope.registry, needs, progress)
