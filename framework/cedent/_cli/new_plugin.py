"""The command `new-plugin`. Each kind's folder of templates has a working plugin and its tests."""

import keyword
import re
import shutil
import sys
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from string import Template
from typing import Annotated

import typer

from cedent._base.windows import is_reserved
from cedent._spec.registry import installed
from cedent.errors import suggest
from cedent.hooks import KINDS

_TEMPLATES = files("cedent._cli") / "templates"
_KINDS = ("distribution", "treaty", "risk_measure", "capital_model", "estimator", "risk")
_LONGEST_NAME = 40


def new_plugin(
    kind: Annotated[str, typer.Argument(help=f"One of {', '.join(_KINDS)}.")],
    name: Annotated[str, typer.Argument(help="Its type in specs, such as franchise.")],
) -> None:
    """Write an installable plugin package, with tests, into ./NAME."""
    if kind not in _KINDS:
        raise typer.BadParameter(f"there is no template for {kind}; {suggest(kind, _KINDS)}")
    sources = {
        "pyproject.toml": _read("pyproject.toml"),
        "README.md": _read("README.md"),
        f"src/{name}/__init__.py": _read(f"{kind}/plugin.py"),
        f"tests/test_{name}.py": _read(f"{kind}/tests.py"),
    }
    words = {"name": name, "Name": _class_name(name), "kind": kind.replace("_", " ")}
    if problem := _spelling_fault(name) or _clash(kind, name, "\n".join(sources.values())):
        raise typer.BadParameter(problem)
    (folder := Path(name)).mkdir()
    try:
        for path, source in sources.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(Template(source).substitute(words), encoding="utf-8")
    except BaseException:
        shutil.rmtree(folder)
        raise
    print(f"Edit {folder / 'src' / name / '__init__.py'}. To install and test it:")
    print(f"    pip install -e './{name}[test]'\n    pytest {name}\n    cedent plugins {name}")


def _read(path: str) -> str:
    return (_TEMPLATES / f"{path}.template").read_text(encoding="utf-8")


def _class_name(name: str) -> str:
    return "".join(word.capitalize() for word in name.split("_"))


def _spelling_fault(name: str) -> str | None:
    pattern = r"[a-z][a-z0-9]*(_[a-z0-9]+)*"
    if len(name) > _LONGEST_NAME:
        return f"a name has at most {_LONGEST_NAME} characters, got {len(name)}; shorten it"
    if re.fullmatch(pattern, name):
        return None
    mended = "_".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z0-9]+", name)).lower()
    remedy = mended if re.fullmatch(pattern, mended) else "one such as my_cover"
    return f"a name is lower-case words joined by underscores, got {name!r}; write {remedy}"


def _clash(kind: str, name: str, templates: str) -> str | None:
    if Path(name).exists() or Path(name).is_symlink():
        return f"./{name} exists already; move it, or choose another name"
    registry, class_name = installed(), _class_name(name)
    base = next(base for base in KINDS.values() if base.type_name == kind)
    imports = " ".join(re.findall(r"^(?:from \S+ )?import (.+)", templates, re.MULTILINE))
    if rival := registry.of(base).get(name):
        owner = f"the {rival.kind} from {registry.packages[rival]}"
    elif keyword.iskeyword(name) or keyword.iskeyword(class_name) or name == "null":
        owner = "a keyword"
    elif is_reserved(name):
        owner = "a device on Windows"
    elif name in sys.stdlib_module_names:
        owner = "a module of Python's standard library"
    elif name in ("tests", "conftest") or class_name in re.findall(r"\w+", imports):
        owner = "something that the package itself uses"
    elif name in sys.modules or find_spec(name):
        owner = "an installed module"
    else:
        return None
    return f"{name} is the name of {owner}; choose another, such as my_{name}"
