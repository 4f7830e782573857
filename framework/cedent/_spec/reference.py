"""Help made from the plugins' classes: one plugin for a terminal, or all as a Markdown page."""

import inspect
import json
import math
import re
import textwrap
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic.fields import FieldInfo

from cedent._base.descriptions import description
from cedent._spec.annotations import held, within
from cedent._spec.examples import split_help
from cedent.hooks import KINDS
from cedent.model import Model, Plugin

_OPENING = """# Plugin reference

Every `type` that a spec can name, with its fields. `cedent plugins NAME` shows one in a terminal.
A dotted field, such as `a.b`, is the key `b` within `a`, or within each item of `a`.

This page is made from the classes by `cedent plugins --markdown > docs/reference.md`."""


class _Field(NamedTuple):
    name: str
    default: str
    about: str
    links: list[type[Model]]
    """What it holds whose fields are listed elsewhere."""


def summary(plugin: type[Plugin]) -> str:
    return " ".join(split_help(plugin)[0].partition("\n\n")[0].split())


def describe(plugin: type[Plugin], package: str) -> str:
    """The docstring, which ends with an example, and then the fields."""
    article = "an" if plugin.kind[0] in "aeiou" else "a"
    lines = [f"{plugin.type_name}: {article} {plugin.kind} from {package}", ""]
    lines += [inspect.cleandoc(plugin.__doc__ or ""), ""]
    lines += ["Fields:" if plugin.model_fields else "It has no fields."]
    for field in _fields(plugin):
        takes = f" Takes: {', '.join(map(_title, field.links))}." if field.links else ""
        indent = "    " + "  " * field.name.count(".")
        line = f"{field.name} ({field.default})  {field.about}{takes}"
        lines += textwrap.wrap(line, 100, initial_indent=indent, subsequent_indent=indent + "    ")
    return "\n".join(lines)


def manual(plugins: Collection[type[Plugin]]) -> str:
    """What several plugins hold, and the fields of a whole kind, are listed once."""
    kinds = {base: [p for p in plugins if p.kind == base.kind] for base in KINDS.values()}
    owners = [*kinds, *plugins]
    uses = Counter(
        part
        for owner in owners
        for name, field in owner.model_fields.items()
        if name not in _common(owner)
        for part in held(field.annotation)
        if not issubclass(part, Plugin)
    )
    shared = sorted((part for part, count in uses.items() if count > 1), key=_title)
    index = [
        f"| {_link(base)} | {', '.join(map(_link, kinds[base])) or 'none'} |" for base in kinds
    ]
    blocks = [_OPENING, "\n".join(["| Kind | Types |", "| --- | --- |", *index])]
    for base, members in kinds.items():
        blocks += [_heading("##", base)]
        if base.model_fields:
            blocks += [f"Every {base.kind} has these fields.", _table(base, shared)]
        for plugin in members:
            prose, example = split_help(plugin)
            blocks += [_heading("###", plugin), _escaped(prose)]
            blocks += [example and f"```yaml\n{example}\n```", _table(plugin, shared)]
    blocks.append("## Shared parts")
    for part in shared:
        blocks += [_heading("###", part), _escaped(split_help(part)[0]), _table(part, shared)]
    return "\n\n".join(filter(None, blocks))


def _common(model: type[Model]) -> Collection[str]:
    """The fields that it has just as its kind does."""
    return [
        name
        for base in KINDS.values()
        if base in model.__mro__[1:]
        for name, field in base.model_fields.items()
        if repr(model.model_fields[name]) == repr(field)
        and description(model, name) == description(base, name)
    ]


def _table(model: type[Model], shared: Collection[type[Model]]) -> str:
    rows = []
    for field in _fields(model, shared):
        if field.name.partition(".")[0] not in _common(model):
            links = [_link(each) for each in field.links if not _is_shared_base(each)]
            see = f" See {', '.join(links)}." if links else ""
            about = (_escaped(field.about) + see).replace("|", "\\|").strip()
            rows.append(f"| `{field.name}` | {field.default.removeprefix('default ')} | {about} |")
    return (
        "\n".join(["| Field | Default | Meaning |", "| --- | --- | --- |", *rows]) if rows else ""
    )


def _fields(model: type[Model], elsewhere: Collection[type[Model]] = ()) -> Iterator[_Field]:
    """Its fields, each followed by those of the models that it holds."""
    for key, field in model.model_fields.items():
        name, parts = field.alias or key, list(dict.fromkeys(held(field.annotation)))
        links = [m for m in parts if issubclass(m, Plugin) or m in elsewhere or m is model]
        about = " ".join(description(model, key).split())
        if choices := [str(word) for word in _choices(field.annotation)]:
            about += f" Words: {', '.join(choices)}."
        yield _Field(name, _default(field), about.strip(), links)
        for part in (part for part in parts if part not in links):
            for inner in _fields(part, [*elsewhere, model]):
                yield inner._replace(name=f"{name}.{inner.name}")


def _choices(annotation: Any) -> Iterable[object]:
    literals = (each for each in within(annotation) if get_origin(each) is Literal)
    return dict.fromkeys(word for each in literals for word in get_args(each))


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = field.default
    if (
        isinstance(default, tuple)
        and default
        and all(type(d) in (str, int, float) for d in default)
    ):
        return f"default {json.dumps(default)}".replace('"', "")
    if not isinstance(default, str | float | int):
        return "optional"
    if isinstance(default, float):
        return f"default {'unlimited' if default == math.inf else format(default, '.12g')}"
    return f"default {str(default).lower() if isinstance(default, bool) else default}"


def _is_shared_base(model: type[Model]) -> bool:
    """Such as Layer, which is no type of a spec, and so has no entry."""
    return issubclass(model, Plugin) and model.__module__.rpartition(".")[2].startswith("_")


def _title(model: type[Model]) -> str:
    if not issubclass(model, Plugin):
        return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", model.__name__).lower()
    return model.kind if inspect.isabstract(model) or model in KINDS.values() else model.type_name


def _anchor(model: type[Model]) -> str:
    kind = model.kind if issubclass(model, Plugin) else "part"
    return "-".join(dict.fromkeys((kind, _title(model)))).replace(" ", "-")


def _heading(marks: str, model: type[Model]) -> str:
    title = _title(model).capitalize() if marks == "##" else _title(model)
    return f'<a id="{_anchor(model)}"></a>\n\n{marks} {title}'


def _link(model: type[Model]) -> str:
    return f"[{_title(model)}](#{_anchor(model)})"


def _escaped(prose: str) -> str:
    """Outside backticks, a formula's signs are not markup."""
    return re.sub(r"(`[^`]*`)|([*<$])", lambda found: found[1] or f"\\{found[2]}", prose)
