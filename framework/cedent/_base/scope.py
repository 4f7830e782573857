"""What a spec's parts can see while they are validated: plugins, files and each other."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, Protocol, TypeVar

from pydantic import TypeAdapter, ValidationError

from cedent._base import document
from cedent._base.files import Files, beside, decode
from cedent._base.located import LocatedDict, locate
from cedent._base.messages import faults_in
from cedent._base.parameters import formula_of, references, substitute
from cedent.errors import Fault, Origin, SpecError, refuse, suggest

P = TypeVar("P")

LONGEST_CHAIN = 25


class Plugins(Protocol):
    """What validation asks of the registry, which itself rests on every kind of plugin."""

    failures: tuple[str, ...]

    def of(self, base: type[P]) -> dict[str, type[P]]: ...
    def named(self, base: type[P], name: str) -> type[P] | None: ...
    def package_of(self, plugin: type[Any]) -> str: ...
    def notes_on(self, used: Collection[type[Any]]) -> list[str]: ...
    def preferring_built_ins(self) -> Plugins: ...


@dataclass
class Section:
    """One of the spec's mappings from names to things, such as `portfolios`."""

    noun: str
    annotation: Any
    items: LocatedDict


@dataclass
class Resolved:
    """A named thing as validated, with all that it rests on, directly or not."""

    value: Any = None
    faults: tuple[Fault, ...] = ()
    parameters: dict[str, Any] = field(default_factory=dict)
    notes: list[list[str]] = field(default_factory=list)
    warnings: list[list[str]] = field(default_factory=list)


@cache
def _adapter(annotation: Any) -> TypeAdapter[Any]:
    return TypeAdapter(annotation)


class Scope:
    """The context of validation. A validator reaches it through `cedent.model.scope_of`."""

    installed: ClassVar[Callable[[], Plugins]]
    """Gives the plugins for objects that are built by hand. The registry supplies it."""
    derive: ClassVar[Callable[[Scope, str, Mapping[str, Any]], tuple[Any, set[str]]]]
    """Gives a derived parameter's value and those that it reads. The loader supplies it."""

    def __init__(self, registry: Plugins) -> None:
        self.registry = registry
        self.files = Files()
        self.currency: str | None = None
        """The spec's own currency, if it names one."""
        self.sections: dict[str, Section] = {}
        self.used: set[type[Any]] = set()
        self.cache: dict[Any, Any] = {}
        """Room for what is costly to parse again at each point of a sweep."""
        self._resolved: dict[tuple[str, str], list[Resolved]] = {}
        self._open: dict[tuple[str, str], tuple[Resolved, Mapping[str, Any]]] = {}

    def plugins(self, base: type[P]) -> dict[str, type[P]]:
        """The installed plugins that derive from `base`, by name."""
        return self.registry.of(base)

    def plugin(self, base: type[P], name: str) -> type[P] | None:
        """One of them, if there is one of that name. The others are not imported."""
        return self.registry.named(base, name)

    def for_shipped(self) -> Scope:
        """The same, for what cedent ships: no outside plugin takes the place of a built-in."""
        scope = copy(self)
        scope.registry = self.registry.preferring_built_ins()
        return scope

    def read_document(self, name: str | Path, named_at: Origin) -> tuple[Any, Origin]:
        """A YAML file's located data, and its start. The path is relative to `named_at`."""
        path = beside(named_at, name)
        data, faults = document.parse(decode(self.files.read(path, named_at), path), str(path))
        refuse(faults)
        return data, Origin(str(path), 1)

    def validate(self, annotation: Any, data: Any, origin: Origin) -> Any:
        """`data` as an `annotation`, or a `SpecError` with all its faults."""
        data = locate(data, origin)
        try:
            return _adapter(annotation).validate_python(data, context=self)
        except ValidationError as error:
            raise SpecError(*faults_in(error, data, origin)) from None

    def notes(self) -> list[str]:
        """A list in which to say what was inferred. Each analysis that rests on it shows it."""
        notes: list[str] = []
        if self._open:
            next(reversed(self._open.values()))[0].notes.append(notes)
        return notes

    def warnings(self) -> list[str]:
        """The same for reasons to doubt a figure."""
        warnings: list[str] = []
        if self._open:
            next(reversed(self._open.values()))[0].warnings.append(warnings)
        return warnings

    def _withdraw(self, cause: type[str]) -> None:
        """Drop the warnings of a class that the thing being validated allows for.

        Others still show them, so no list is changed in place.
        """
        if self._open:
            said = next(reversed(self._open.values()))[0].warnings
            for place, each in enumerate(said):
                if len(kept := [text for text in each if not isinstance(text, cause)]) < len(each):
                    said[place] = kept

    def current(self) -> tuple[str, frozenset[str]] | None:
        """The name of the thing being validated, and the parameters that it has read so far."""
        if not self._open:
            return None
        (_, name), (resolved, _) = next(reversed(self._open.items()))
        return name, frozenset(resolved.parameters)

    def was_reached(self, section: str, name: str) -> bool:
        return (section, name) in self._resolved

    def afresh(self) -> Scope:
        """The same spec and files, with nothing validated yet."""
        scope = Scope(self.registry)
        scope.files, scope.sections, scope.used = self.files, self.sections, self.used
        scope.currency = self.currency
        return scope

    def refer(self, section: str, name: str, changes: Mapping[str, Any] | None = None) -> Resolved:
        """Resolve a name on behalf of the thing being validated, which then rests on it.

        `changes` replace some parameters, for this reference alone.
        """
        changes = changes or {}
        referrer, parameters = next(reversed(self._open.values()))
        known = self.sections[section]
        if name not in known.items:
            raise ValueError(f"there is no {known.noun} named {name}; {suggest(name, known.items)}")
        if (section, name) in self._open:
            chain = list(self._open)
            circle = " -> ".join(n for _, n in chain[chain.index((section, name)) :])
            raise ValueError(f"{name} contains itself ({circle} -> {name}); break the circle")
        if len(self._open) >= LONGEST_CHAIN:
            raise ValueError(f"names lead on to names over {LONGEST_CHAIN} times; flatten them")
        resolved = self.resolve(section, name, {**parameters, **changes})
        referrer.parameters |= {k: v for k, v in resolved.parameters.items() if k not in changes}
        for own, more in ((referrer.notes, resolved.notes), (referrer.warnings, resolved.warnings)):
            own.extend([said for said in more if all(said is not known for known in own)])
        refuse(resolved.faults)
        return resolved

    def resolve(self, section: str, name: str, parameters: Mapping[str, Any]) -> Resolved:
        """Validate a named thing. Under the same parameters, it is the same object."""
        earlier = self._resolved.setdefault((section, name), [])
        for resolved in earlier:
            if all(_same(parameters.get(key), value) for key, value in resolved.parameters.items()):
                return resolved
        known, resolved = self.sections[section], Resolved()
        data, origin = known.items[name], known.items.origins[name]
        unknown = []
        for parameter, where in references(data, origin):
            resolved.parameters[parameter] = parameters.get(parameter)
            if parameter not in parameters:
                remedy = suggest(parameter, parameters) if parameters else "add it to parameters"
                unknown.append(Fault(where, f"there is no parameter named {parameter}; {remedy}"))
        self._open[section, name] = resolved, parameters
        try:
            values = dict(parameters)
            for key in [key for key, value in resolved.parameters.items() if formula_of(value)]:
                # If the formula fails, it may do so because of any parameter.
                known_so_far, resolved.parameters = resolved.parameters, dict(parameters)
                values[key], read = self.derive(key, parameters)
                resolved.parameters = known_so_far | {each: parameters[each] for each in read}
            data = substitute(data, origin, values)
            resolved.value = self.validate(known.annotation, data, origin)
        except SpecError as error:
            explained = {fault.origin for fault in unknown}
            resolved.faults = tuple(f for f in error.faults if f.origin not in explained)
        finally:
            del self._open[section, name]
        resolved.faults += tuple(unknown)
        earlier.append(resolved)
        return resolved


def _same(first: Any, second: Any) -> bool:
    """Equal scalars, or the very same object: a DataFrame has no plain equality."""
    scalars = type(first) is type(second) and isinstance(first, int | float | str)
    return first is second or (scalars and first == second)
