"""From a candidate as a spec writes it, a name or a mapping, to a `Candidate`."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, get_origin

import numpy as np
from pydantic import ConfigDict, Field, WithJsonSchema

from cedent.errors import Fault, Origin, SpecError, refuse, suggest
from cedent.kinds.distribution import Distribution
from cedent.model import Model, Scope, shown
from cedent_plugins._maths.fitting.candidate import Candidate
from cedent_plugins._maths.fitting.parameters import Parameter, marks
from cedent_plugins.distributions.mixture import Mixture
from cedent_plugins.distributions.spliced import Spliced
from cedent_plugins.distributions.truncated import Truncated

WrittenCandidates = Annotated[
    tuple[Annotated[Any, WithJsonSchema({"type": ["string", "object"]})], ...], Field(min_length=1)
]


class _Written(Model):
    """A candidate's mapping. Its family judges the other keys."""

    model_config = ConfigDict(extra="allow")

    type: str
    name: str | None = None


@dataclass(frozen=True)
class CandidateReader:
    scope: Scope
    threshold: float | None = None
    truncated_below: float | None = None

    def read_all(self, written: tuple[Any, ...], owner: Model) -> list[Candidate]:
        """The `candidates` of a plugin, or a `SpecError` with every fault."""
        found: dict[str, Candidate] = {}
        faults: list[Fault] = []
        for number, each in enumerate(written):
            origin = owner.origin("candidates", number)
            try:
                candidate = self.read(each, origin)
            except SpecError as error:
                faults += error.faults
                continue
            if found.setdefault(candidate.name, candidate) is not candidate:
                remedy = "remove one, or tell them apart with name"
                faults.append(Fault(origin, f"two candidates are named {candidate.name}; {remedy}"))
        refuse(faults)
        if all(each.obstacle for each in found.values()):
            refuse(
                owner.fault(f"{each.name} cannot be fitted: {each.obstacle}", "candidates", number)
                for number, each in enumerate(found.values())
            )
        return list(found.values())

    def read(self, written: Any, origin: Origin) -> Candidate:
        if not isinstance(written, str | dict):
            remedy = "write one such as lognormal, or {type: lognormal, sigma: 1.5}"
            raise SpecError(Fault(origin, f"must be a family, got {shown(written)}; {remedy}"))
        written = {"type": written} if isinstance(written, str) else written
        mapping: _Written = self.scope.validate(_Written, written, origin)
        kind: Any = Distribution
        if (family := self.scope.plugin(kind, mapping.type)) is None:
            remedy = suggest(mapping.type, self.scope.plugins(kind))
            raise SpecError(Fault(origin, f"unknown distribution {mapping.type}; {remedy}"))
        self.scope.used.add(family)
        held, parts = self._terms(family, mapping)
        candidate = self._located(_with_free(mapping.name or mapping.type, family, held, parts))
        if not candidate.obstacle and candidate.specimen is None:
            problem = "no member of the family has the terms that are held; check them"
            if not candidate.parameters and not parts:
                self.scope.validate(family, dict(mapping.model_extra or {}), origin)
            return replace(candidate, obstacle=problem)
        return candidate

    def _terms(
        self, family: type[Distribution], mapping: _Written
    ) -> tuple[dict[str, Any], dict[str, Candidate]]:
        """The held terms, validated, and the candidates within it."""
        names = {field.alias or name: name for name, field in family.model_fields.items()}
        written = dict(mapping.model_extra or {})
        if issubclass(family, Spliced):
            written = {"body": "lognormal", "tail": "pareto"} | written
        held: dict[str, Any] = {}
        inner: dict[str, tuple[Any, Origin]] = {}
        faults: list[Fault] = []
        for key, value in written.items():
            origin = mapping.origin(key)
            if key not in names:
                faults.append(Fault(origin, f"{mapping.type} has no {key}; {suggest(key, names)}"))
                continue
            field = family.model_fields[names[key]]
            if not any(mark is Distribution for mark in marks(field)):
                try:
                    held[names[key]] = self.scope.validate(
                        field.rebuild_annotation(), value, origin
                    )
                except SpecError as error:
                    faults += error.faults
            elif isinstance(value, list) and get_origin(field.annotation) in (tuple, list):
                inner |= {
                    f"{key}.{i + 1}": (v, mapping.origin(key, i)) for i, v in enumerate(value)
                }
            else:
                inner[key] = value, origin
        refuse(faults)
        if issubclass(family, Truncated):
            return held, {key: self.read(*each) for key, each in inner.items()}
        joint = held.get("threshold") if issubclass(family, Spliced) else None
        # A tail starts at the joint if it has a location; if not, it is cut there.
        return held, {
            key: CandidateReader(self.scope, joint if key == "tail" else None).read(*each)
            for key, each in inner.items()
        }

    def _located(self, candidate: Candidate) -> Candidate:
        """Hold its location at zero or at the threshold, or else move it there."""
        name = candidate.family.location_field()
        if candidate.obstacle or candidate.parts or name in candidate.held:
            return candidate

        def at(start: float) -> Candidate:
            held = {**candidate.held, str(name): start}
            return _with_free(candidate.name, candidate.family, held, {})

        start = self.threshold or 0.0
        # A field of such a name may only centre the family, as a Gumbel's does.
        if name and (probe := at(3.0)).specimen and _starts_at(probe.specimen, 3.0):
            placed = at(float(math.ceil(start)) if probe.discrete else start)
            if not placed.specimen and self.truncated_below:
                placed = at(self.truncated_below)
            if placed.specimen:
                return placed
            problem = f"it starts at its {name}, which cannot be {start:g}"
            return replace(placed, obstacle=f"{problem}; give a threshold, or hold its {name}")
        return replace(candidate, shift=math.ceil(start) if candidate.discrete else start)


def _starts_at(member: Distribution, start: float) -> bool:
    with np.errstate(all="ignore"):
        return not member.cdf(np.array([start - 1e-6]))[0] > 0


def _with_free(
    name: str, family: type[Distribution], held: dict[str, Any], parts: dict[str, Candidate]
) -> Candidate:
    """The candidate in which every real number that is not held is free."""
    given = {*held, *(key.partition(".")[0] for key in parts)}
    own = []
    for key in family.free_fields(given):
        types = [get_origin(mark) or mark for mark in marks(family.model_fields[key])]
        if float in types and not any(each in types for each in (tuple, list, dict)):
            own.append(Parameter.of(key, family.model_fields[key]))
    if weighs := issubclass(family, Mixture) and "weights" not in given:
        own += [Parameter(f"weights.{number}", 0, 1) for number in range(1, len(parts))]
        given.add("weights")
    given |= {*(each.name for each in own), family.location_field() or ""}
    fields = family.model_fields.items()
    obstacle = next((part.obstacle for part in parts.values() if part.obstacle), None)
    if lacking := [key for key, field in fields if field.is_required() and key not in given]:
        example = f"{{type: {family.type_name}, {lacking[0]}: ...}}"
        obstacle = f"its {' and '.join(lacking)} cannot be estimated; give it, as in {example}"
    return Candidate(
        name, family, held, tuple(own), parts, obstacle=obstacle, has_free_weights=weighs
    )
