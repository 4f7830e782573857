"""A whole spec: its sections, its parameters, and each analysis at each point of its sweep."""

import hashlib
import itertools
import json
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from cedent._base import document
from cedent._base.files import decode
from cedent._base.located import LocatedDict, locate
from cedent._base.messages import shown
from cedent._base.parameters import references
from cedent._base.scope import Resolved, Scope, Section
from cedent._base.version import check_version
from cedent._spec.derived import derive
from cedent._spec.registry import Registry
from cedent._spec.sections import SECTIONS
from cedent._spec.terms import holds_objects, plain
from cedent.errors import Fault, Origin, SpecError, refuse, suggest
from cedent.model import Model

__all__ = ["SECTIONS", "Outline", "Point", "Source", "Spec", "load", "plain", "read_spec"]

MOST_SWEEP_POINTS = 10_000

Scope.derive = derive

Source = str | PathLike[str] | Mapping[str, Any]
Sweep = dict[str, Annotated[list[Any], Field(min_length=1)]]


class Outline(Model):
    """A cedent spec."""

    cedent: int
    """The format version: write `cedent: 1`."""
    title: str | None = None
    currency: str | None = None
    """A label for amounts. Only a table with exchange_rates converts any."""
    parameters: dict[str, Any] = {}
    """Values that `$name` stands for. One written {derived: top - retention} is worked out."""
    portfolios: dict[str, Any] = {}
    programmes: dict[str, Any] = {}
    """Lists of treaties, in inuring order."""
    analyses: Annotated[dict[str, Any], Field(min_length=1)]
    """The questions to answer, by name."""


@dataclass(frozen=True)
class Point:
    """An analysis under one choice of its swept parameters."""

    swept: dict[str, Any]
    resolved: Resolved


@dataclass(frozen=True)
class Spec:
    outline: Outline
    data: LocatedDict
    content: dict[str, Any]
    """The data as the provenance records them."""
    sha256: str
    parameters: dict[str, Any]
    analyses: dict[str, list[Point]]
    scope: Scope


def load(source: Source, overrides: Mapping[str, Any], registry: Registry) -> Spec:
    """Validate a spec and its data, or raise a `SpecError` with every fault."""
    scope = Scope(registry)
    data, faults = read_spec(source, scope)
    if holds_objects([data if isinstance(source, Mapping) else None, overrides]):
        data, overrides = _without_objects(source, data, overrides, scope, registry)
    content = plain(data)
    if isinstance(source, Mapping):
        sha256 = hashlib.sha256(json.dumps(content).encode()).hexdigest()
    else:
        sha256 = scope.files.hashes[Path(source)]
    outline = None
    try:
        outline = scope.validate(Outline, data, data.origin)
        scope.currency = outline.currency
    except SpecError as error:
        faults += error.faults

    written = _section(data, "analyses")
    for section, (noun, annotation) in SECTIONS.items():
        items = _section(data, section).without()
        if section == "analyses":
            items.update((n, a.without("sweep")) for n, a in written.items() if _has_sweep(a))
        scope.sections[section] = Section(noun, annotation, items)

    parameters = _section(data, "parameters") | dict(overrides)
    read = {name for name, _ in references(data.without("parameters"), data.origin)}
    for name in read & parameters.keys():
        with suppress(SpecError):  # Whatever reads it reports the fault.
            read |= derive(scope, name, parameters)[1]
    for name in overrides.keys() - read:
        origin = data.origins.get("parameters", data.origin)
        faults.append(Fault(origin, f"cannot set {name}: nothing reads it; {suggest(name, read)}"))

    analyses = {}
    for name, analysis in written.items():
        try:
            sweep = analysis["sweep"] if _has_sweep(analysis) else LocatedDict()
            origin = analysis.origins["sweep"] if _has_sweep(analysis) else data.origin
            analyses[name] = _points(scope, name, sweep, origin, parameters)
        except SpecError as error:
            faults += error.faults
    for section in ("portfolios", "programmes"):
        for name in scope.sections[section].items:
            if not scope.was_reached(section, name):
                faults += scope.resolve(section, name, parameters).faults
    refuse(faults)
    assert outline is not None
    return Spec(outline, data, content, sha256, parameters, analyses, scope)


def read_spec(source: Source, scope: Scope) -> tuple[LocatedDict, list[Fault]]:
    """The data, and the faults that did not stop it from being read."""
    faults: list[Fault] = []
    if isinstance(source, Mapping):
        origin = Origin()
        data = locate(source, origin)
    elif not isinstance(source, str | PathLike):
        remedy = 'an analysis goes into one, as in api.Spec(analyses={"name": analysis})'
        problem = f"needs a spec or its path, got a {type(source).__name__}"
        raise SpecError(Fault(Origin(), f"{problem}; {remedy}"))
    else:
        path, origin = Path(source), Origin(str(source), 1)
        content = scope.files.read(path, Origin(str(path)))
        data, faults = document.parse(decode(content, path), str(path))
    if not isinstance(data, LocatedDict):
        remedy = "start with `cedent: 1`; `cedent examples` has whole specs"
        raise SpecError(Fault(origin, f"a spec is a mapping, got {shown(data)}; {remedy}"))
    check_version(data)
    return data, faults


def _without_objects(
    source: Source,
    data: LocatedDict,
    overrides: Mapping[str, Any],
    scope: Scope,
    registry: Registry,
) -> tuple[LocatedDict, Mapping[str, Any]]:
    from cedent._spec.objects import Writer

    writer = Writer(registry)
    written, overrides = writer.spec(source if isinstance(source, Mapping) else data, overrides)
    scope.registry = registry.adding(writer.written)
    scope.used |= writer.kept
    if isinstance(source, Mapping):
        return locate(written, data.origin), overrides
    # A file keeps its lines, and gains only what the overrides name.
    located = locate(written, Origin())
    for section in SECTIONS.keys() & located.keys():
        if section not in data:
            data.put(section, LocatedDict(), data.origin)
        items, more = _section(data, section), _section(located, section)
        for name in (name for name in more if name not in items):
            items.put(name, more[name], more.origins[name])
    return data, overrides


def _section(data: LocatedDict, key: str) -> LocatedDict:
    return data[key] if isinstance(data.get(key), LocatedDict) else LocatedDict()


def _has_sweep(analysis: Any) -> bool:
    return isinstance(analysis, LocatedDict) and "sweep" in analysis


def _points(
    scope: Scope, name: str, written: Any, origin: Origin, parameters: Mapping[str, Any]
) -> list[Point]:
    try:
        sweep = scope.validate(Sweep, written, origin)
    except SpecError as error:
        raise SpecError(
            *error.faults, *scope.resolve("analyses", name, parameters).faults
        ) from None
    if (size := math.prod(map(len, sweep.values()))) > MOST_SWEEP_POINTS:
        limit = f"the limit is {MOST_SWEEP_POINTS:,}; sweep fewer values"
        raise SpecError(Fault(origin, f"has {size:,} points, and {limit}"))
    points = []
    for values in itertools.product(*sweep.values()):
        swept = dict(zip(sweep, values, strict=True))
        points.append(Point(swept, scope.resolve("analyses", name, {**parameters, **swept})))
    refuse(fault for point in points for fault in point.resolved.faults)
    read = {key for point in points for key in point.resolved.parameters}
    refuse(
        Fault(written.origins[key], f"this analysis does not read ${key}; {suggest(key, read)}")
        for key in sweep
        if key not in read
    )
    return points
