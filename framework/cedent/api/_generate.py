"""Write all that lists the built-ins for Python: the stub of `cedent.api`, and its reference.

Run `python -m cedent.api._generate` in the project's folder, after any change to a built-in.
"""

import inspect
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from cedent import api
from cedent._base.descriptions import description
from cedent._spec.annotations import fields_by_key
from cedent._spec.examples import split_help
from cedent._spec.reference import _anchor, _escaped, summary
from cedent.api import _names
from cedent.api._classes import arguments_of
from cedent.api._types import PRELUDE, Types
from cedent.hooks import KINDS
from cedent.kinds.distribution import Distribution
from cedent.model import Model, Plugin
from cedent.result import AnalysisResult, Result

COMMAND = "python -m cedent.api._generate"

_STUB_OPENING = f"""# Written by `{COMMAND}`. Do not edit it.
# Only editors and type checkers read these imports; at run time the registry finds each class.
# ruff: noqa
# fmt: off

import datetime
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, Protocol, SupportsFloat, TypeAlias
"""
_PAGE_OPENING = f"""# Python reference

Look up any name of `cedent.api` here, with its arguments. [The guide](python.md) shows how they fit
together, and each class links to the meanings and defaults of its arguments in the
[plugin reference](reference.md). Required arguments come first, in bold, and all are given by name.

This page is made from the classes by `{COMMAND}`."""


def stub() -> str:
    models = _names.models()
    known = {model: name for name, model in models.items()}
    known |= {_exported(name): name for name in _names.EXPORTS if inspect.isclass(_exported(name))}
    known |= {_names.base(name): name for name in _names.BASES}
    imports = {(*place, name) for name, place in _names.EXPORTS.items()}
    imports |= {(_names.base(name).__module__, name, name) for name in _names.BASES}

    def original(model: type) -> str:
        alias = f"_{known[model]}_" if model in known else f"_{model.__name__}__"
        imports.add((model.__module__, model.__name__, alias))
        return alias

    def name_of(model: type) -> str:
        """Where kinds share a type, a spec can write either's object for the other."""
        if model not in known:
            return original(model)
        own = {
            m.type_name for m in models.values() if issubclass(m, model) and issubclass(m, Plugin)
        }
        alike = (n for n, m in models.items() if getattr(m, "type_name", None) in own)
        return " | ".join([known[model], *(n for n in alike if not issubclass(models[n], model))])

    classes = [_class(name, m, original(m), Types(name_of)) for name, m in sorted(models.items())]
    lines = [f"from {module} import {own} as {name}" for module, own, name in sorted(imports)]
    listed = "".join(f'    "{name}",\n' for name in dir(api))
    blocks = [_STUB_OPENING, "\n".join(lines), f"\n__all__ = [\n{listed}]", PRELUDE]
    return "\n".join(blocks) + "\n" + "\n\n".join(classes) + "\n"


def _exported(name: str) -> Any:
    return getattr(api, name)


def _class(name: str, model: type[Model], base: str, types: Types) -> str:
    fields, arguments, meanings = fields_by_key(model), [], []
    names = dict(zip(fields, model.model_fields, strict=True))
    for argument, key in _required_first(model):
        if key not in fields:
            arguments.append("sweep: Mapping[str, Sequence[Any] | _Array] | None = ...")
            continue
        field, more = fields[key], ["PathLike[str]"] * (key == "file")
        annotation: Any = field.annotation
        if field.metadata:
            annotation = Annotated[annotation, *field.metadata]
        if issubclass(model, Distribution) and "_Number" in types.union(annotation).split(" | "):
            more.append("Mapping[str, str]")  # {"column": NAME}, in a risk profile
        default = "" if field.is_required() else " = ..."
        arguments.append(f"{argument}: {types.union(annotation, *more)}{default}")
        if field.is_required() or names[key] in inspect.get_annotations(model):
            meaning = " ".join(description(model, names[key]).partition("\n\n")[0].split())
            meanings.append(f"{argument}: {meaning}")
    prose = "\n\n".join(filter(None, [summary(model), "\n".join(meanings)]))  # type: ignore[arg-type]
    prose = textwrap.indent(prose.replace("\\", "\\\\").replace('"', "'"), "    ").strip()
    taken = "".join(f"        {each},\n" for each in ["self", *["*"] * bool(arguments), *arguments])
    return (
        f'class {name}({base}):\n    """{prose}"""\n\n    def __init__(\n{taken}    ) -> None: ...'
    )


def _required_first(model: type[Model]) -> list[tuple[str, str]]:
    return sorted(arguments_of(model).items(), key=lambda pair: not _is_required(model, pair[1]))


def _is_required(model: type[Model], key: str) -> bool:
    return key in (fields := fields_by_key(model)) and fields[key].is_required()


def page() -> str:
    import cedent

    blocks = [_PAGE_OPENING, "## Running a spec"]
    for function in (cedent.run, cedent.check, cedent.load):
        blocks += _callable(f"cedent.{function.__name__}", function)
    for owner in (_exported("Spec"), Result, AnalysisResult, _exported("ResultDistribution")):
        blocks += [f"## {owner.__name__}", _escaped(inspect.getdoc(owner) or "")]
        if owner is _exported("Spec"):
            blocks += _callable("Spec", owner)[:1]
        for name in (name for name in vars(owner) if name[0] != "_"):
            if callable(method := getattr(owner, name)):
                blocks += _callable(f"{owner.__name__}.{name}", method)
    blocks += ["## Parameter", _escaped(inspect.getdoc(_exported("Parameter")) or "")]
    models = _names.models()
    for kind in KINDS.values():
        members = {name: models[name] for name, e in _names.types().items() if e.kind is kind}
        blocks += [f"## Kind: {kind.kind}", _table(members)] * bool(members)
    blocks += ["## Nested terms", "Each of these can also be written as a dict."]
    blocks += [_table(dict(_names.parts())), "## For plugins"]
    blocks += ["[Writing a plugin](plugins.md) shows these in use.", "\n".join(_for_plugins())]
    return "\n\n".join(blocks) + "\n"


def _callable(name: str, function: Any) -> list[str]:
    signature = inspect.signature(function)
    parameters = (p for p in signature.parameters.values() if p.name != "self")
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    return [f"### {name}\n\n`{name}{bare}`", _escaped(inspect.getdoc(function) or "")]


def _table(models: dict[str, type[Model]]) -> str:
    rows = ["| Class | What it is | Arguments |", "| --- | --- | --- |"]
    for name, model in sorted(models.items()):
        marks = {True: "**`{}`**", False: "`{}`"}
        taken = [marks[_is_required(model, key)].format(a) for a, key in _required_first(model)]
        link = f"[`{name}`](reference.md#{_anchor(model)})"
        label = link if issubclass(model, Plugin) else f"`{name}`"
        rows.append(f"| {label} | {_cell(split_help(model)[0])} | {', '.join(taken) or 'none'} |")
    return "\n".join(rows)


def _cell(prose: str) -> str:
    return _escaped(" ".join(prose.partition("\n\n")[0].split())).replace("|", "\\|")


def _for_plugins() -> Iterator[str]:
    yield "| Name | What it is |\n| --- | --- |"
    for name in sorted([*_names.exports(_names.FOR_PLUGINS), *_names.BASES]):
        thing = _exported(name)
        is_documented = inspect.isclass(thing) or inspect.isfunction(thing)
        prose = _UNDOCUMENTED.get(name) or (is_documented and thing.__doc__)
        yield f"| `{name}` | {_cell(inspect.cleandoc(prose or ''))} |"


_UNDOCUMENTED = {
    "Array": "A NumPy array of floats.",
    "COHERENT": "The properties of a coherent risk measure.",
    "SPECTRAL": "The properties of a spectral risk measure.",
    "hookimpl": "Marks a function by which a package supplies its plugins.",
    "Number": "A field for any finite number, which a spec may write as 4m or 25%.",
    "Positive": "A field for a number above zero.",
    "NonNegative": "A field for a number from zero up.",
    "Share": "A field for a part from 0% to 100%.",
    "Probability": "A field for a chance strictly between 0% and 100%.",
    "Limit": "A field for an amount above zero, or `unlimited`.",
    "Integer": "A field for a whole number.",
    "Count": "A field for a whole number from 0 up.",
    "PositiveCount": "A field for a whole number from 1 up.",
    "Date": "A field for a date, such as 2026-12-31.",
    "Frequency": "A field for a distribution of counts.",
    "Severity": "A field for a distribution of amounts.",
    "NamedPortfolio": "A field that names a portfolio, and holds its `name` and `value`.",
    "NamedProgramme": "A field that names a programme, and holds its `name` and `value`.",
    "NamedAnalysis": "A field that names an analysis, and holds its `name` and `value`.",
}


def files(project: Path) -> dict[Path, str]:
    return {
        project / "framework/cedent/api/__init__.pyi": stub(),
        project / "docs/python-reference.md": page(),
    }


if __name__ == "__main__":
    for path, text in files(Path()).items():
        path.write_text(text, encoding="utf-8", newline="\n")
