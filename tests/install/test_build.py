"""The choice of a compiler, the cache of what it made, and what the cross check reaches."""

import importlib
import os
import pkgutil
import sys
import sysconfig
from pathlib import Path

import pytest

import cedent._ext

ROOT = Path(__file__).resolve().parents[2]
posix = pytest.mark.skipif(os.name != "posix", reason="the mock compilers are shell scripts")


@pytest.fixture
def load(monkeypatch):
    for folder in ("src_ext", "src_ext/tools"):
        monkeypatch.syspath_prepend(ROOT / folder)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    return importlib.import_module


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Puts on the PATH only mock compilers, which end with the statuses given."""

    def having(**statuses):
        for name, status in statuses.items():
            (tmp_path / name).write_text(f"#!/bin/sh\nexit {status}\n")
            (tmp_path / name).chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.delenv("CC", raising=False)

    return having


@posix
@pytest.mark.parametrize(
    ("statuses", "chosen"),
    [({}, None), ({"cc": 1}, None), ({"cc": 1, "clang": 0}, "clang"), ({"cc": 0, "gcc": 0}, "cc")],
)
def test_the_first_compiler_that_suits_is_chosen(load, machine, statuses, chosen):
    machine(**statuses)
    found = load("compilers").installed()
    assert (found and found.command[0]) == chosen


@posix
def test_cc_comes_first_with_its_arguments(load, machine, monkeypatch):
    machine(cc=0, mine=0)
    monkeypatch.setenv("CC", "mine -m64")
    assert load("compilers").installed().command == ("mine", "-m64")


@posix
@pytest.mark.parametrize("kind", ["wheel", "editable"])
@pytest.mark.parametrize("statuses", [{}, {"cc": 0}])
def test_zig_is_asked_for_only_where_no_compiler_suits(load, machine, monkeypatch, kind, statuses):
    backend = pytest.importorskip("hatchling.build")
    machine(**statuses)
    monkeypatch.chdir(ROOT)
    asked = getattr(backend, f"get_requires_for_build_{kind}")()
    assert any(each.startswith("ziglang") for each in asked) == (not statuses)


@posix
def test_windows_uses_zig_whatever_it_has_and_links_to_the_stable_dll(load, machine, monkeypatch):
    compilers = load("compilers")
    machine(cc=0, gcc=0)
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(sysconfig, "get_platform", lambda: "win-amd64")
        compiler = compilers.for_this_machine()
    assert {"x86_64-windows-gnu", "-mcpu=baseline"} <= set(compiler.command)
    assert compiler.suffix == ".pyd"
    assert str(Path(sys.base_prefix, "libs", "python3.lib")) in compiler.link_flags()


def test_what_cannot_be_built_is_refused_with_a_remedy(load, tmp_path):
    compilers = load("compilers")
    with pytest.raises(compilers.BuildError, match="64-bit Python"):
        compilers.zig("win32")
    with pytest.raises(compilers.BuildError, match="python3-dev"):
        compilers.zig("win_amd64", tmp_path).header_flags()


def test_a_module_depends_on_the_headers_that_it_reaches(load, tmp_path, monkeypatch):
    build = load("compile")
    monkeypatch.setattr(build, "SOURCE", tmp_path)
    files = {
        "k.c": '#define LOOPS "b.h"',
        "b.h": '#include "a.h"',
        "a.h": "int a;",
        "c.h": "int c;",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert build._headers(tmp_path / "k.c") == [b'#include "a.h"', b"int a;"]


def test_a_failed_step_leaves_no_file_to_be_taken_as_made(load, tmp_path):
    build = load("compile")
    half = [sys.executable, "-c", "import sys; open(sys.argv[1], 'w').close(); sys.exit(1)"]
    with pytest.raises(build.BuildError, match="could not be made"):
        build._made(tmp_path / "k.so", half)
    assert not (tmp_path / "k.so").exists()


def test_installing_removes_modules_that_python_would_prefer(load, tmp_path):
    folder = tmp_path / "cedent" / "_ext"
    folder.mkdir(parents=True)
    (folder / "k.cpython-311-x86_64-linux-gnu.so").touch()
    (tmp_path / "k.abi3.so").touch()
    load("compile").install([tmp_path / "k.abi3.so"], tmp_path)
    assert [path.name for path in folder.iterdir()] == ["k.abi3.so"]


def test_the_check_across_systems_calls_every_kernel(load):
    kernels = {
        f"{found.name}.{name}"
        for found in pkgutil.iter_modules(cedent._ext.__path__)
        for name, value in vars(load(f"cedent._ext.{found.name}")).items()
        if getattr(value, "__module__", "") == f"cedent._ext.{found.name}"
        and not (name.startswith("_") or found.name.startswith("_"))
    }
    # A Claim gives no figures of its own: the other ruin kernels read it.
    assert kernels - set(load("kernel_bits").digests()) == {"ruin.Claim"}
