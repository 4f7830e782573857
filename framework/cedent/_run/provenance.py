"""Enough for an auditor to run it again."""

import os
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from cedent import kernels
from cedent._base.windows import seen_from
from cedent._spec.load import Source, Spec
from cedent._spec.terms import plain
from cedent.model import Model


@cache
def versions() -> dict[str, str]:
    libraries = ("cedent", "numpy", "scipy", "statsmodels")
    return {"python": platform.python_version(), **{name: version(name) for name in libraries}}


def provenance(spec: Spec, source: Source, analyses: list[str]) -> dict[str, Any]:
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    folder = path.parent if path else Path()
    package_of = spec.scope.registry.package_of
    seeds = {
        name: list(dict.fromkeys(s for p in spec.analyses[name] for s in _seeds(p.resolved.value)))
        for name in analyses
    }
    return {
        "versions": dict(versions()),
        "processor": {"machine": platform.machine(), "kernels": kernels.INSTRUCTION_SET},
        "plugins": [
            {"kind": plugin.kind, "name": plugin.type_name, "package": package_of(plugin)}
            for plugin in sorted(spec.scope.used, key=lambda p: (p.kind, p.type_name))
        ],
        "seeds": {name: found for name, found in seeds.items() if found},
        "parameters": plain(spec.parameters),
        "spec": {"file": path and path.name, "sha256": spec.sha256, "content": spec.content},
        "data": [
            {"file": _relative(file, folder), "sha256": digest}
            for file, digest in spec.scope.files.hashes.items()
            if file != path
        ],
    }


def _relative(file: Path, folder: Path) -> str:
    return file.name if file.name.startswith("<") else seen_from(folder, file)


def _seeds(value: Any) -> list[int]:
    """Every field named `seed`, so that a default is recorded as well as a choice."""
    if isinstance(value, str | float | int | None):
        return []
    value = getattr(value, "value", value) if not isinstance(value, Model) else value
    if isinstance(value, Model):
        fields = {name: getattr(value, name) for name in type(value).model_fields}
        own = [fields["seed"]] if isinstance(fields.get("seed"), int) else []
        return own + _seeds([inner for inner in fields.values() if not hasattr(inner, "columns")])
    if isinstance(value, dict | list | tuple):
        inner = value.values() if isinstance(value, dict) else value
        return [seed for each in inner for seed in _seeds(each)]
    return []
