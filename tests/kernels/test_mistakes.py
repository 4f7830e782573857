"""Each argument of each kernel, spoilt in turn: the call gives an answer or an ordinary error.

A read or write out of bounds might do either by luck, so `make sanitize` runs these too.
"""

from functools import partial

import numpy as np
import pytest

from cedent import kernels
from cedent._ext import compound, inversion, lattice, ruin, sampling, triangles, years

STREAM = kernels.Stream(1)
X, OFFSETS = np.linspace(1, 9, 19), np.array([0, 0, 3, 19, 19])
CLAIM = [1.0], [0.5], [0.0], [2.0], [[0.25]]
EDGES = np.array([0, 1, 2.5, 6])
FACTORS, AGES = np.full((2, 3), 1.2), np.array([2, 1, 0])
CALLS = {
    "sum_by_year": (kernels.sum_by_year, X, OFFSETS),
    "accumulate_by_year": (kernels.accumulate_by_year, X, OFFSETS),
    "layer": (kernels.layer, X, 2, 3),
    "layer_by_year": (kernels.layer_by_year, X, OFFSETS, 2, 3),
    "rows_reaching": (kernels.rows_reaching, X, OFFSETS, X[:4]),
    "all_within": (kernels.all_within, X, X),
    "order_by_year": (kernels.order_by_year, AGES, 3, X[:3] / 9),
    "exp": (kernels.exp, X),
    "log": (kernels.log, X),
    "lognormal": (STREAM.lognormal, 7, 0, 1),
    "lognormal_by_row": (STREAM.lognormal_by_row, OFFSETS // 2, X, X),
    "gamma": (STREAM.gamma, 19, X),
    "lookup": (lambda x, stream, n: kernels.Lookup(x, [1]).draw(stream, n), X, STREAM, 5),
    "lookup_by_row": (sampling.lookup_by_row, kernels.Lookup(X, [1], X), STREAM, AGES),
    "add_dealt": (years.add_dealt, np.zeros(4), X, np.diff(OFFSETS), 2, 9),
    "running_offsets": (years.running_offsets, AGES),
    "rows_within": (partial(years.rows_within, np.ones((3, 4), np.int8)), AGES, X[:3], X[:4]),
    "keep_below": (inversion.keep_below, X / 9, OFFSETS, X[:4], OFFSETS[1:], X[:2] - 1, X[:2] / 9),
    "put_leaders": (
        lambda *a: inversion.put_leaders(*a[:3], X[:4] > 0, a[3]),
        X / 9,
        OFFSETS,
        X[:4],
        X[:4] / 9,
    ),
    "panjer": (compound.panjer, X / 99, 0.1, 2, -1, 30),
    "power_series": (compound.power_series, -X / 9, AGES[::-1], X[:3] / 4),
    "spread": (lattice.spread, [X, X], X, [1, 2], [5, 4]),
    "cells": (lattice.cells, X, X, X, 0.1),
    "transition": (lambda *a: ruin.transition(ruin.Claim(*a[:5]), *a[5:]), *CLAIM, EDGES, 1, 1, 3),
    "recurse": (ruin.recurse, *ruin.transition(ruin.Claim(*CLAIM), EDGES, 1, 1, 3), np.array([2])),
    "first_at_most": (ruin.first_at_most, EDGES, np.full((3, 2), 0.1), 0.05),
    "walk": (ruin.walk, np.ones((2, 3)), np.ones(2), np.zeros(3), np.zeros(3)),
    "pseudo_triangles": (triangles.pseudo_triangles, STREAM, 3, X, X[:3], AGES - 1, AGES, X[:2], 3),
    "pseudo_factors": (triangles.pseudo_factors, STREAM, 3, X, X[:3], AGES, X[:3]),
    "project": (triangles.project, np.ones((3, 3)), AGES, FACTORS),
    "scatter": (triangles.scatter, STREAM, FACTORS, X[:3]),
    "develop": (triangles.develop, STREAM, X[:3], AGES, FACTORS, X[:2]),
    "grow": (triangles.grow, X[:3], AGES, np.ones((3, 3)), 1, AGES.clip(0, 1), *[X[:2]] * 3),
}


def spoilt(value):
    yield from (None, "text", [], 0, -1, 37, np.nan, np.inf, -1e308, 5e-324)
    if np.ndim(value):
        array = np.array(value)
        yield from (array[1:], array[:0], array[::-1], array[None], array[..., :-1], array.T)
        yield from (np.append(array, array, axis=0), -array, array * 0, array + 1000)
        for wild in (np.nan, np.inf, 1e308) if array.dtype == float else (-1, 99):
            for place in (0, array.size // 2, -1):
                changed = array.copy()
                changed.flat[place] = wild
                yield changed


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", CALLS)
def test_no_argument_crashes_python(name):
    kernel, *arguments = CALLS[name]
    kernel(*arguments)
    refused = 0
    for place, argument in enumerate(arguments):
        for value in spoilt(argument):
            try:
                kernel(*arguments[:place], value, *arguments[place + 1 :])
            except (ValueError, TypeError, OverflowError, IndexError):
                refused += 1
    assert refused
