"""Every instruction set that this processor has gives the same bits."""

import os
import subprocess
import sys

import pytest

from cedent import kernels

PATHS = ["portable", "avx2", "avx512"]
EVERY_LOOP = """
import hashlib
import numpy as np
from cedent import kernels
from cedent.kernels import bands, ruin

stream, digest = kernels.Stream(1), hashlib.sha256()
for size in (1, 7, 17, 513, 20_003):
    x, rows = stream.lognormal(size, 10.52, 2.18), np.arange(size) % 3
    offsets = np.sort(np.append((stream.uniform(size // 9) * size).astype(int), [0, size]))
    wide = np.append(300 * stream.normal(size), [0, 5e-324, -745, 709.79, np.inf])
    deficit, deepest = np.zeros((2, size))
    ruin.walk(stream.normal(3 * size).reshape(3, size), [1, 0.9, 0.8], deficit, deepest)
    for values in (
        x,
        stream.exponential(size),
        stream.lognormal(size, 650, 40),
        stream.lognormal_by_row(rows, [1, 2, 3], [0.5, 1, 2]),
        stream.gamma(size, 0.4 + rows),
        kernels.log(np.abs(wide)),
        kernels.exp(wide),
        kernels.expm1(wide / 300),
        kernels.sum_by_year(x, offsets),
        kernels.layer(x, 1e4, 1e6),
        kernels.layer_by_year(x, offsets, 1e4, 1e6),
        bands.repeat_by_band([4, 5, 6], offsets),
        bands.cap_by_band(x, offsets, [1, 0.3], [np.inf, 1e4]),
        bands.lognormal_by_band(stream, offsets, [1, 2], [0.5, 2], [np.inf, 9]),
        np.array(kernels.all_within(x / 2, x)),
        deepest,
    ):
        digest.update(values.tobytes())
claim = ruin.Claim([0.3, 1.1], [0.2, 0.3], [0], [2], [[0.25, 0.1, 0.05]])
for order in (1, 3, 6, 8):
    period = ruin.transition(claim, np.linspace(0, 5, 9), 1.2, 1.01, order)
    digest.update(ruin.recurse(*period, [1, 20]).tobytes())
print(kernels.INSTRUCTION_SET, digest.hexdigest())
"""


def on_path(path):
    environment = os.environ | {"CEDENT_KERNELS": path}
    command = [sys.executable, "-c", EVERY_LOOP]
    return subprocess.check_output(command, env=environment, text=True).split()


@pytest.fixture(scope="module")
def portable():
    return on_path("portable")


@pytest.mark.parametrize("path", PATHS[1:])
def test_each_path_gives_the_bits_of_the_portable_one(path, portable):
    if PATHS.index(path) > PATHS.index(kernels.INSTRUCTION_SET):
        pytest.skip(f"this run has no {path}")
    assert portable[0] == "portable"
    assert on_path(path) == [path, portable[1]]
