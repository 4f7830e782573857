"""From a spec that holds Python objects to the data that its YAML would give.

The loader then validates that data as it does a file's. So objects and YAML give the same figures,
and the same notes and warnings.
"""

from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from typing import Any, get_origin

from pydantic.fields import FieldInfo

from cedent._base.foreign import adopted
from cedent._base.located import child
from cedent._base.outside import OUTSIDE
from cedent._spec.annotations import fields_by_key, held, section_named
from cedent._spec.guard import guard
from cedent._spec.registry import Registry
from cedent._spec.sections import SECTIONS
from cedent._spec.terms import given_to, is_class, is_foreign, is_frame, plain, terms_of, values_in
from cedent.errors import Fault, Origin, SpecError
from cedent.fields import _NAMELESS, Named
from cedent.kinds.analysis import Analysis
from cedent.kinds.distribution import Distribution
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Treaty
from cedent.model import Model, Plugin
from cedent.tables import Table

API = "cedent.api"
_PROGRAMME_KEYS = ("programme", "programmes")


def _needs_spec(model: Model) -> bool:
    """Whether it holds a table, whose doubts a spec must hear, or what only a spec can settle."""
    return any(
        isinstance(each, Table)
        or is_frame(each)
        or (isinstance(each, Named) and each.name.startswith(_NAMELESS))
        or (isinstance(each, Model) and getattr(given_to(each), "waits", False))
        for each in values_in(model)
    )


def _is_made_by_its_terms(model: Model) -> bool:
    """It is not if a validator changes its fields each time, or a private attribute was set."""
    if given_to(model) is not None:
        return True
    with suppress(ValueError):
        return type(model).model_validate(terms_of(model)) == model
    return False


def _section_of(thing: Any) -> str | None:
    if isinstance(thing, Portfolio | Analysis):
        return "portfolios" if isinstance(thing, Portfolio) else "analyses"
    if isinstance(thing, list | tuple):
        is_programme = all(isinstance(each, Treaty | Mapping) for each in thing)
        return "programmes" if is_programme else None
    return None


def _is_object(thing: Any) -> bool:
    return isinstance(thing, Plugin) or _section_of(thing) is not None


class Writer:
    """Writes objects out as terms. One that stands where a name does goes to its own section.

    The user's own plugins stay objects, unless they need the spec or `every_object` is set.
    """

    def __init__(self, registry: Registry, *, every_object: bool = False) -> None:
        self._registry, self._every_object = registry, every_object
        self.sections: dict[str, dict[Any, Any]] = {section: {} for section in SECTIONS}
        self.written: dict[type[Plugin], None] = {}
        """The user's classes that the data now name by type, which the registry must know."""
        self.kept: set[type[Plugin]] = set()
        """The classes of the plugins that stay objects."""
        self._names: dict[int, tuple[Any, Any]] = {}
        """The name of each object that has one, with the object, so that its id stays its own."""
        self._taken: set[tuple[str, Any]] = set()
        self._defined: dict[tuple[str, Any], Any] = {}
        self._may_invent = True

    def spec(
        self, data: Mapping[str, Any], overrides: Mapping[str, Any]
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """The spec and its overrides. A first pass learns the user's names, wherever they stand."""
        self._may_invent = False
        self._pass(data, overrides)
        self._may_invent = True
        return self._pass(data, overrides)

    def _pass(
        self, data: Mapping[str, Any], overrides: Mapping[str, Any]
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        given = {key: data[key] for key in SECTIONS if isinstance(data.get(key), Mapping)}
        self.sections |= {"portfolios": {}, "analyses": {}}  # programmes hold no names to invent
        things = [(section, *item) for section in given for item in given[section].items()]
        for section, name, thing in things:
            self._claim(section, name, thing)
        for section, name, thing in things:
            self._define(section, name, thing, _at(section, name))
        rest = {
            key: self.value(value, _at(key))
            for key, value in data.items()
            if key not in given and not (key in SECTIONS and value is None)
        }
        changed = {key: self.value(overrides[key], _at("parameters", key)) for key in overrides}
        for key, items in self.sections.items():
            if items or key in given:  # The user's own come first, in the user's order.
                rest.setdefault(key, {**given.get(key, {}), **items})
        return rest, changed

    def term(self, key: Any, value: Any, origin: Origin, field: FieldInfo | None) -> Any:
        """The value of one key. In a mapping of no known class, the key must say what it holds."""
        section = field and section_named(field)
        is_list = field is not None and get_origin(field.annotation) in (tuple, list)
        if field is None and key in _PROGRAMME_KEYS:
            if any(isinstance(each, Treaty) for each in values_in(value)):
                section, is_list = "programmes", key == "programmes"
        elif is_list and isinstance(value, Mapping) and not section:
            are_parts = {*map(_section_of, value.values())} == {"portfolios"}
            section = "portfolios" if are_parts else None
        if not section:
            return self.value(value, origin, tuple(held(field.annotation)) if field else ())
        if not is_list:
            return self._reference(section, value, origin)
        if isinstance(value, Mapping) and all(map(_is_object, value.values())):
            return [self._reference(section, {name: value[name]}, origin) for name in value]
        if not isinstance(value, list | tuple):
            return self.value(value, origin)
        places = (child(origin, number, listed=True) for number in count())
        return [self._reference(section, each, next(places)) for each in value]

    def value(self, value: Any, origin: Origin, in_place: tuple[type[Model], ...] = ()) -> Any:
        """`in_place` are the classes that the field holds itself, and not by name."""
        if isinstance(value, str | int | float | None):
            return value
        if isinstance(value, Portfolio | Analysis) and not isinstance(value, in_place):
            return self._reference(str(_section_of(value)), value, origin)
        if is_class(value):
            problem = f"got the class {value.__name__} itself; call it, as in {value.__name__}(...)"
            raise SpecError(Fault(origin, problem))
        if isinstance(value, Model):
            return self._model(value, origin)
        if isinstance(value, Mapping):
            name = value.get("type")
            plugin = self._registry.named(Plugin, name) if isinstance(name, str) else None
            return self._terms(value, origin, plugin, () if plugin else in_place)
        if isinstance(value, list | tuple):
            places = (child(origin, number, listed=True) for number in count())
            return [self.value(each, next(places), in_place) for each in value]
        if is_foreign(value):
            if hasattr(value, "tolist"):
                return self.value(value.tolist(), origin, in_place)
            laws = self._registry.of(Distribution)  # type: ignore[type-abstract]
            try:
                return adopted(value, laws)
            except ValueError as error:
                raise SpecError(Fault(origin, str(error))) from None
        return value

    def _terms(
        self,
        terms: Mapping[Any, Any],
        origin: Origin,
        model: type[Model] | None,
        in_place: tuple[type[Model], ...] = (),
    ) -> dict[Any, Any]:
        fields, written = fields_by_key(model) if model else {}, {}
        for key, value in terms.items():
            place = child(origin, key, listed=False)
            if key in fields or key in _PROGRAMME_KEYS:
                written[key] = self.term(key, value, place, fields.get(key))
            else:
                written[key] = self.value(value, place, in_place)
        return written

    def _model(self, model: Model, origin: Origin) -> Any:
        family = type(model)
        if family.__module__ != API:
            if not ((self._every_object or _needs_spec(model)) and _is_made_by_its_terms(model)):
                self._keep(model)
                return model
            if issubclass(family, Plugin):
                self._register(family, origin)
        terms = self._terms(terms_of(model), origin, family)
        return {"type": model.type_name, **terms} if isinstance(model, Plugin) else terms

    def _keep(self, model: Model) -> None:
        """The provenance lists its plugins, and outside ones have their answers checked."""
        for each in values_in(model):
            if isinstance(each, Plugin) and hasattr(each, "kind"):
                family = type(each).__bases__[-1] if type(each).__module__ == API else type(each)
                self.kept.add(family)
                package = self._registry.package_of(family)
                if family not in OUTSIDE and not package.startswith("cedent "):
                    guard(family, package)

    def _register(self, family: type[Plugin], origin: Origin) -> None:
        for other in self.written.keys() - {family}:
            if (other.kind, other.type_name) == (family.kind, family.type_name):
                problem = f"objects of two different classes have the type {family.type_name}"
                remedy = "if the class was defined again, make its objects again too"
                raise SpecError(Fault(origin, f"{problem}; {remedy}"))
        self.written[family] = None

    def _reference(self, section: str, thing: Any, origin: Origin) -> Any:
        """The name that stands for it. What is no object is left for the loader to judge."""
        noun, name = SECTIONS[section][0], None
        if isinstance(thing, Named):
            name, thing = None if thing.name.startswith(_NAMELESS) else thing.name, thing.value
        elif isinstance(thing, Mapping) and len(thing) == 1 and _is_object(*thing.values()):
            ((name, thing),) = thing.items()
        if _section_of(thing) != section:
            if not isinstance(thing, Plugin):
                return self.value(thing, origin)
            remedy = f"give one of the {section}, or its name"
            if section == "programmes":
                remedy = 'a programme is a list of treaties, so write {"its name": [treaty]}'
            problem = f"the {thing.kind} {thing.type_name} is no {noun}"
            raise SpecError(Fault(origin, f"{problem}; {remedy}"))
        if name is not None:
            self._claim(section, name, thing)
        elif id(thing) in self._names:
            name = self._names[id(thing)][0]
        elif not self._may_invent:
            return self._definition(thing, origin)
        else:
            name = self._invented(section, thing, origin)
        self._define(section, name, thing, origin)
        return name

    def _invented(self, section: str, thing: Any, origin: Origin) -> Any:
        """A programme is a list, which may have been copied, so it is known by its terms."""
        if section == "programmes":
            terms = plain(self._definition(thing, origin))
            for name, other in self.sections[section].items():
                if plain(other) == terms:
                    return name
        stem = thing.type_name if section == "analyses" else SECTIONS[section][0]
        names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
        name = next(name for name in names if (section, name) not in self._taken)
        self._claim(section, name, thing)
        return name

    def _claim(self, section: str, name: Any, thing: Any) -> None:
        self._taken.add((section, name))
        if _section_of(thing):
            self._names.setdefault(id(thing), (name, thing))

    def _definition(self, thing: Any, origin: Origin) -> Any:
        return self.value(thing, origin, (Plugin,))

    def _define(self, section: str, name: Any, thing: Any, origin: Origin) -> None:
        items = self.sections[section]
        if name in items and self._defined[section, name] is thing:
            return
        terms = self._definition(thing, _at(section, name))
        if name in items and plain(items[name]) != plain(terms):
            problem = f"two different {section} are named {name}; rename one"
            raise SpecError(Fault(origin, problem))
        items[name], self._defined[section, name] = terms, thing


def _at(*keys: Any) -> Origin:
    return Origin(path=".".join(map(str, keys)))
