"""A command imports only what it uses, and nothing that worked before depends on the rest."""

import gc
import subprocess
import sys
from itertools import combinations

import pytest

from cedent._base.importing import collector_paused
from cedent._spec.registry import installed
from support import EXAMPLES

WITH_MODULES = """
import atexit, sys
from cedent._cli import main
atexit.register(lambda: print(*sys.modules))
main()"""


def printed(code, *arguments):
    return subprocess.check_output([sys.executable, "-c", code, *map(str, arguments)], text=True)


def test_checking_a_plain_spec_imports_no_reader_of_tables_and_no_other_kind():
    words = printed(
        WITH_MODULES, "check", EXAMPLES / "working_layer" / "working_layer.yaml"
    ).split()
    assert {"faults", "cedent_plugins.treaties.excess_of_loss"} <= set(words)
    unused = [
        "tables",
        "formulas",
        "kinds.estimator",
        "_spec.guard",
        "_cli.catalogue",
        "_run.answer",
    ]
    assert not {"rich", "numpy.ma", *(f"cedent.{name}" for name in unused)} & set(words)


def test_writing_a_report_needs_no_pandas(tmp_path):
    spec = EXAMPLES / "working_layer" / "working_layer.yaml"
    words = printed(
        WITH_MODULES, "run", spec, "--set", "simulations=999", "--out", tmp_path
    ).split()
    assert "jinja2" in words
    assert not {"pandas", "multiprocessing"} & set(words)


def test_a_deferred_module_runs_when_it_is_used():
    code = """
import sys, numpy
from cedent._base.importing import defer
defer("numpy.testing", "numpy.absent")
from numpy import *
print("unittest" in sys.modules)
from numpy.testing import assert_equal
print("unittest" in sys.modules, numpy.testing.assert_equal is assert_equal)"""
    assert printed(code).split() == ["False", "True", "True"]


def test_a_public_module_is_there_after_a_bare_import():
    code = """
import cedent, gc
print(cedent.tables.Table.__name__, cedent.kinds.copula.Copula.__name__, bool(cedent.hooks.KINDS))
print(hasattr(cedent, "no_such_module"), gc.isenabled(), gc.get_freeze_count())"""
    assert printed(code).split() == ["Table", "Copula", "True", "False", "True", "0"]


@pytest.mark.parametrize("enabled", [False, True])
def test_the_collector_is_left_as_it_was_found(enabled):
    gc.enable() if enabled else gc.disable()
    try:
        with pytest.raises(ImportError), collector_paused():
            raise ImportError
        assert gc.isenabled() == enabled
    finally:
        gc.enable()


def test_no_field_could_take_two_built_ins_of_one_name():
    """The registry compares only the names of their kinds, so as not to import them."""
    alike = [(a, b) for a, b in combinations(installed().entries, 2) if a.name == b.name]
    assert alike
    assert not [a.name for a, b in alike if a.kind in b.kind.__mro__ or b.kind in a.kind.__mro__]
