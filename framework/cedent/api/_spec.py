"""A whole spec as an object."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Self

from cedent._base import document
from cedent._base.located import LocatedDict
from cedent._base.scope import Scope
from cedent._base.version import FORMAT_VERSION
from cedent._spec.annotations import fields_by_key, held
from cedent._spec.load import Outline, read_spec
from cedent._spec.objects import Writer
from cedent._spec.registry import installed
from cedent._spec.sections import SECTIONS
from cedent.api import _names, _yaml
from cedent.api._classes import class_for, make, snapshot
from cedent.errors import Fault, Origin, SpecError, refuse
from cedent.kinds.analysis import Analysis
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Treaty
from cedent.model import Model, Plugin, shown

Terms = Mapping[str, Any]


class Spec(Mapping[str, Any]):
    """A whole spec, which `cedent.run` and `cedent.check` take.

    Only the analyses are required, since each brings the portfolios and programmes that it holds.
    The spec is a mapping with the keys of a spec file, so `spec["analyses"]` gives them back.
    """

    def __init__(
        self,
        *,
        analyses: Mapping[str, Analysis | Terms | str],
        portfolios: Mapping[str, Portfolio | Terms | str] | None = None,
        programmes: Mapping[str, Sequence[Treaty | Terms | str]] | None = None,
        parameters: Terms | None = None,
        title: str | None = None,
        currency: str | None = None,
    ) -> None:
        given: dict[str, Any] = {"cedent": FORMAT_VERSION, "title": title, "currency": currency}
        given |= {"parameters": parameters, "portfolios": portfolios, "programmes": programmes}
        given = {key: value for key, value in given.items() if value is not None}
        self._data: dict[str, Any] = snapshot(given | {"analyses": analyses})
        Scope(installed()).validate(Outline, self._data, Origin("Spec"))

    def __getitem__(self, key: str) -> Any:
        return self._data[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __repr__(self) -> str:
        terms = (f"{key}={value!r}" for key, value in self.items() if key != "cedent")
        return f"Spec({', '.join(terms)})"

    def to_yaml(self, *, plugins: Iterable[type[Plugin]] = ()) -> str:
        """YAML that runs to the same figures. Its paths are absolute, and DataFrames become rows.

        `plugins` are the unpackaged classes that the spec names by their type alone.
        """
        return self._text(None, plugins)

    def save(self, path: str | PathLike[str], *, plugins: Iterable[type[Plugin]] = ()) -> None:
        """Write the YAML to a file, with the paths of its data relative to that file."""
        path = Path(path)
        text = self._text(path.parent, plugins)
        unfinished = path.with_name(f".{path.name}.{os.getpid()}")
        try:
            unfinished.write_text(text, encoding="utf-8")
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)

    def _text(self, folder: Path | None, plugins: Iterable[type[Plugin]]) -> str:
        registry = installed().adding(plugins)
        writer = Writer(registry, every_object=True)
        data = writer.spec(self, {})[0]
        _yaml.refuse_totals(data, registry.adding(writer.written))
        return _yaml.dump(_yaml.moved(data, Path(), folder))

    @classmethod
    def from_yaml(cls, text: str) -> Self:
        """The spec that some YAML gives. Its paths are relative to the working directory."""
        data, faults = document.parse(text, "<spec>")
        refuse(faults)
        if not isinstance(data, LocatedDict):
            remedy = "give YAML itself, or for a file call Spec.load"
            raise SpecError(Fault(Origin(), f"a spec is a mapping, got {shown(data)}; {remedy}"))
        return cls._of(read_spec(data, Scope(installed()))[0])

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """The spec in a file. The paths of its data become absolute, and none is read yet."""
        data, faults = read_spec(path, Scope(installed()))
        refuse(faults)
        return cls._of(_yaml.moved(data, Path(path).parent, None))

    @classmethod
    def _of(cls, data: LocatedDict) -> Self:
        Scope(installed()).validate(Outline, data, data.origin)
        terms = {key: value for key, value in data.items() if key != "cedent"}
        for section, (_, annotation) in SECTIONS.items():
            if section in terms:
                kinds = held(annotation)
                terms[section] = {k: _objects(each, kinds) for k, each in terms[section].items()}
        return cls(**terms)


def _objects(data: Any, kinds: Sequence[type[Model]]) -> Any:
    """The data, with each built-in of these kinds as its object. Other terms stay mappings."""
    if isinstance(data, list):
        return [_objects(each, kinds) for each in data]
    if not isinstance(data, LocatedDict):
        return data
    for name, entry in _names.types().items():
        if entry.name == data.get("type") and issubclass(entry.plugin, tuple(kinds)):
            if installed().named(entry.kind, entry.name) is not entry.plugin:
                break  # another package has taken this type
            fields, written = fields_by_key(entry.plugin), data.without("type")
            terms = {
                key: _objects(value, held(fields[key].annotation) if key in fields else ())
                for key, value in written.items()
            }
            return make(class_for(entry.plugin, name), terms, written)
    inner = () if "type" in data else kinds
    return {key: _objects(value, inner) for key, value in data.items()}
