"""`cedent.run` and `cedent.check`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from cedent._base.files import confined
from cedent._base.workers import Progress, cores
from cedent._run.again import Again, fingerprint
from cedent._run.blame import blaming
from cedent._spec.load import Source, Spec, load
from cedent._spec.registry import installed
from cedent.engine._doubts import Doubts
from cedent.model import Plugin
from cedent.result import Result

Confinement = bool | str | PathLike[str]
WARNING = "warning: "


def run(
    path_or_dict: Source,
    parameters: Mapping[str, Any] | None = None,
    threads: int | None = None,
    *,
    scheduler: str | None = None,
    only: Sequence[str] | None = None,
    plugins: Iterable[type[Plugin]] = (),
    progress: Progress | None = None,
    keep_years: bool = False,
    confine: Confinement = False,
) -> Result:
    """Run a spec's analyses, or `only` some. Bad input raises a `SpecError` with every fault.

    The spec is a file's path, a `cedent.api.Spec` or a dict. `parameters` replace the spec's own.
    `threads` defaults to every core, and never changes a figure; nor does `scheduler`, the address
    of a Dask scheduler, or "local" for a cluster of that many processes. `plugins` are classes to
    use beside the installed ones. `progress` is called with an analysis's name and the part of its
    current job that is done. With `keep_years`, each analysis that simulates has its years as a
    DataFrame, in `result[name].years`.

    With `confine`, the spec can read only files under its own folder, or under the folder given.
    A spec given as a dict has the working directory for its folder.
    """
    from cedent._run.answer import answer  # A check does without all that it imports.

    again = partial(loaded, path_or_dict, dict(parameters or {}), tuple(plugins), confine)
    with again() as spec:
        proof = fingerprint(spec)
        result = answer(spec, path_or_dict, threads, scheduler, only, progress, keep_years)
    for name, found in result.analyses.items():
        way, swept = Again(again, proof, name, cores(threads)), tuple(spec.analyses[name][0].swept)
        result.analyses[name] = replace(found, _again=way, _swept=swept)
    return result


def check(
    path_or_dict: Source,
    parameters: Mapping[str, Any] | None = None,
    *,
    plugins: Iterable[type[Plugin]] = (),
    confine: Confinement = False,
) -> list[str]:
    """Validate a spec and its data, and run nothing. Returns notes on what was inferred.

    Reasons to doubt the data or the terms come last, and each starts with "warning: ".
    """
    with loaded(path_or_dict, parameters, plugins, confine) as spec:
        resolved = [point.resolved for points in spec.analyses.values() for point in points]
        doubts = Doubts()
        of_terms = [doubt for each in resolved for doubt in doubts.of_terms(each.value)]
    notes = (note for each in resolved for said in each.notes for note in said)
    of_data = (doubt for each in resolved for said in each.warnings for doubt in said)
    warnings = (WARNING + doubt for doubt in (*of_data, *of_terms))
    registry = spec.scope.registry
    of_plugins = [*registry.failures, *registry.notes_on(spec.scope.used)]
    return [*of_plugins, *dict.fromkeys([*notes, *warnings])]


@contextmanager
def loaded(
    source: Source,
    parameters: Mapping[str, Any] | None,
    plugins: Iterable[type[Plugin]],
    confine: Confinement,
) -> Iterator[Spec]:
    """The validated spec. While it is in use, plugins answer for their errors."""
    if confine is True:
        confine = Path() if isinstance(source, Mapping) else Path(source).parent
    folder = Path(confine) if isinstance(confine, str | PathLike) else None
    registry = installed().adding(plugins)
    with blaming(registry), confined(folder):
        yield load(source, parameters or {}, registry)
