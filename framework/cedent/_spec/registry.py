"""The installed plugins, found through pluggy. One that is only listed is imported when named."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import entry_points
from inspect import isabstract
from pkgutil import resolve_name
from typing import Any, TypeVar

import pluggy

from cedent import hooks
from cedent._base.scope import Scope
from cedent._spec.reserved import is_reserved
from cedent.errors import PluginError
from cedent.model import Plugin

P = TypeVar("P")

_resolved = cache(resolve_name)


@dataclass(frozen=True)
class Entry:
    base: type[Plugin] | str
    """Its kind, or where to import that from, as `module:Class`."""
    name: str
    package: str
    source: type[Plugin] | str
    """The class, or where to import it from, as `module:Class`."""
    gives_way: bool = False
    """It is a built-in that came after the first release, and so yields to an outside plugin."""

    @classmethod
    def of(cls, plugin: type[Plugin], base: type[Plugin], package: str) -> "Entry":
        from cedent._spec.guard import guard  # It imports every kind.

        if not (isinstance(plugin, type) and issubclass(plugin, base) and hasattr(plugin, "kind")):
            raise PluginError(f"{plugin!r} is not a class derived from a kind of {base.__name__}")
        if isabstract(plugin):
            lacking = ", ".join(sorted(plugin.__abstractmethods__))
            raise PluginError(f"{plugin.__name__} lacks {lacking}")
        guard(plugin, package)
        kind = next((each for each in plugin.__mro__ if each in hooks.KINDS.values()), plugin)
        return cls(kind, plugin.type_name, package, plugin)

    @property
    def kind(self) -> type[Plugin]:
        return _imported(self.base)

    @property
    def plugin(self) -> type[Plugin]:
        return _imported(self.source)

    def may_be(self, base: type) -> bool:
        """Whether it could derive from `base`, as far as can be told without importing it."""
        if not isinstance(self.source, str):
            return base in self.source.__mro__
        return base in self.kind.__mro__ or self.kind in base.__mro__


def _imported(plugin: type[Plugin] | str) -> type[Plugin]:
    return _resolved(plugin) if isinstance(plugin, str) else plugin


class Registry:
    def __init__(self, entries: Iterable[Entry], failures: Iterable[str] = ()) -> None:
        self.entries: list[Entry] = []
        self.failures = tuple(failures)
        self._by_name: dict[str, list[Entry]] = {}
        self._displaced: dict[Entry, Entry] = {}
        """Each built-in that gave way, with the outside plugin that has its name."""
        for entry in sorted(entries, key=lambda entry: (entry.name, entry.gives_way)):
            alike = self._by_name.setdefault(entry.name, [])
            rival = next((other for other in alike if _are_rivals(other, entry)), None)
            if rival is None:
                alike.append(entry)
                self.entries.append(entry)
            elif entry.gives_way and not isinstance(rival.source, str):
                self._displaced[entry] = rival
            else:
                raise PluginError(
                    f"two plugins are named {entry.name}: one from {rival.package} and one "
                    f"from {entry.package}; rename or uninstall one"
                )

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process has its own installed plugins: only the unpackaged ones travel."""
        return _with_installed, ([e.plugin for e in self.entries if e not in installed().entries],)

    @cached_property
    def packages(self) -> dict[type[Plugin], str]:
        """Every plugin, imported, with the package that supplies it."""
        return {entry.plugin: entry.package for entry in self.entries}

    def package_of(self, plugin: type[Plugin]) -> str:
        alike = self._all_named(plugin.type_name)
        found = (e.package for e in alike if e.kind in plugin.__mro__ and e.plugin is plugin)
        return next(found, f"module {plugin.__module__}")

    def _all_named(self, name: str) -> list[Entry]:
        return [*self._by_name.get(name, ()), *(e for e in self._displaced if e.name == name)]

    def notes_on(self, used: Collection[type[Any]]) -> list[str]:
        """Say which of the plugins that a spec uses stand in the place of a built-in."""
        return [
            f"the {winner.kind.kind} {winner.name} is that of {winner.package}, in place of "
            "cedent's own of the same name"
            for winner in self._displaced.values()
            if winner.source in used
        ]

    def preferring_built_ins(self) -> "Registry":
        """The plugins as what cedent ships must see them, with no built-in displaced."""
        winners = self._displaced.values()
        kept = (entry for entry in self.entries if entry not in winners)
        return Registry([*kept, *self._displaced], self.failures) if winners else self

    def of(self, base: type[P]) -> dict[str, type[P]]:
        return dict(_derived_from(base, self.entries))

    def named(self, base: type[P], name: str) -> type[P] | None:
        return next((p for _, p in _derived_from(base, self._by_name.get(name, ()))), None)

    def adding(self, plugins: Iterable[type[Plugin]]) -> "Registry":
        """These plugins and some that are not packaged. A class defined again replaces itself."""
        latest = {}
        for plugin in plugins:
            alike = self._all_named(getattr(plugin, "type_name", ""))
            if all(entry.plugin is not plugin for entry in alike):
                entry = Entry.of(plugin, Plugin, f"module {getattr(plugin, '__module__', '')}")
                latest[plugin.__module__, plugin.__qualname__, plugin.type_name] = entry
        entries = [*latest.values(), *self.entries, *self._displaced]
        return Registry(entries, self.failures) if latest else self


def _derived_from(base: type[P], entries: Iterable[Entry]) -> Iterator[tuple[str, Any]]:
    return ((e.name, e.plugin) for e in entries if e.may_be(base) and base in e.plugin.__mro__)


def _are_rivals(first: Entry, second: Entry) -> bool:
    """Whether a field could take either kind, as a risk measure's takes a premium principle."""
    if isinstance(first.base, str) and isinstance(second.base, str):
        return first.base == second.base  # A test holds the built-ins to the whole rule.
    return first.kind in second.kind.__mro__ or second.kind in first.kind.__mro__


def _with_installed(plugins: list[type[Plugin]]) -> Registry:
    return installed().adding(plugins)


@cache
def installed() -> Registry:
    entries: dict[object, Entry] = {}
    failures = []
    for point in sorted(entry_points(group="cedent"), key=lambda point: (point.name, point.value)):
        about = point.dist.metadata if point.dist else None
        package = f"{about['Name']} {about['Version']}" if about else point.value
        try:
            entries |= {entry.source: entry for entry in _supplied(point.load(), package)}
        except Exception as error:  # Whatever one package does, the others still load.
            failures.append(
                f"the plugins of {package} ({point.value}) failed to load: "
                f"{type(error).__name__}: {error}"
            )
    return Registry(entries.values(), failures)


Scope.installed = installed


def _supplied(module: object, package: str) -> list[Entry]:
    """One manager for each package, so that a failure is traced to it and to no other.

    cedent's own hooks give an index from type to `module:Class`, in place of the classes.
    """
    manager = pluggy.PluginManager("cedent")
    manager.add_hookspecs(hooks)
    manager.register(module)
    manager.check_pending()
    entries = []
    for hook, base in hooks._BASES.items():
        for found in getattr(manager.hook, hook)():
            if isinstance(found, Mapping) and package.startswith("cedent "):
                entries += [
                    Entry(base, name, package, place, gives_way=not is_reserved(hook, name))
                    for name, place in found.items()
                ]
            else:
                entries += [Entry.of(plugin, _imported(base), package) for plugin in found]
    if not entries:
        raise PluginError("it supplies none; mark its functions with @cedent.hooks.hookimpl")
    return entries
