"""Call every compiled kernel on fixed inputs, and print a digest of each one's bits as JSON.

It needs only NumPy and `cedent._ext`. The inputs are made by exact arithmetic, so a digest that
differs between two systems is the kernel's doing.
"""

import hashlib
import json
from collections.abc import Iterator

import numpy as np

from cedent._ext import compound, delimited, inversion, lattice, ruin, sampling, triangles, years
from cedent._ext.sampling import Stream

Results = Iterator[tuple[str, object]]
SIZE = 20_011  # odd, so that every vector loop has a remainder


def uniform(name: str, *shape: int) -> np.ndarray:
    return Stream("inputs", name).uniform(int(np.prod(shape))).reshape(shape)


def whole(name: str, size: int, below: int) -> np.ndarray:
    return (uniform(name, size) * below).astype(np.int64)


def of_sampling() -> Results:
    stream = Stream(2**70, "ไทย").spawn(3)
    yield "Stream", [stream.uniform(SIZE), stream.exponential(SIZE), stream.normal(20 * SIZE)]
    rows = whole("rows", SIZE, 9)
    for sigma in (1.7, 90.0):  # The second can overflow, which takes another loop.
        yield "Stream", stream.lognormal(SIZE, 11.3, sigma)
        yield "Stream", stream.lognormal_by_row(rows, uniform("mu", 9), sigma * uniform("sigma", 9))
        terms = uniform("mu", 9), sigma * uniform("sigma", 9), 99 * uniform("caps", 9)
        yield "lognormal_by_band", sampling.lognormal_by_band(stream, 37 * np.arange(500), *terms)
    for shape in (0.0, 0.03, 2.5, 1e12, 3 * uniform("shapes", SIZE)):
        yield "Stream", stream.gamma(SIZE, shape)
    yield "Lookup", sampling.Lookup(uniform("few", 3), uniform("many", 999)).draw(stream, SIZE)
    tables = sampling.Lookup(*(uniform("tables", 1 + 7 * number) for number in range(9)))
    yield "lookup_by_row", sampling.lookup_by_row(tables, stream, rows)
    edges = [0.0, -0.0, -1.0, 5e-324, 1e-310, 709.78, -745.1, np.inf, -np.inf, np.nan]
    wide = np.append(np.ldexp(uniform("wide", SIZE), whole("powers", SIZE, 2090) - 1070), edges)
    yield "log", sampling.log(wide)
    for values in (wide, 1500 * uniform("exponents", SIZE) - 750, uniform("small", SIZE) - 0.5):
        yield "exp", sampling.exp(values)
        yield "expm1", sampling.expm1(values)


def of_years() -> Results:
    offsets = np.append(0, np.cumsum(whole("counts", 999, 40)))
    rows = int(offsets[-1])
    losses = 1 / uniform("losses", rows)
    yield "sum_by_year", years.sum_by_year(losses, offsets)
    few = whole("few", 999, 12)
    short = years.running_offsets(few)
    yield "running_offsets", short
    yield "sum_by_year", years.sum_by_year(losses[: short[-1]], short)
    yield "layer_by_year", years.layer_by_year(losses[: short[-1]], short, 1.7, 30.1)
    totals = uniform("totals", 999)
    years.add_dealt(totals, losses[: short[-1]], few, 1.1, 30.1)
    yield "add_dealt", totals
    times = whole("times", 12 * 37, 3).astype(np.int8).reshape(12, 37)
    yield "rows_within", years.rows_within(times, few, totals, 9999 * uniform("room", 37))
    yield "accumulate_by_year", years.accumulate_by_year(losses, offsets)
    yield "layer", years.layer(losses, 1.7, 30.1)
    yield "layer_by_year", years.layer_by_year(losses, offsets, 1.7, 30.1)
    yield "rows_reaching", years.rows_reaching(losses, offsets, 9 * uniform("bars", 999))
    yield "all_within", [years.all_within(losses * part, losses) for part in (0.3, 1, 1.1, np.nan)]
    for draws in (None, uniform("order", rows)):
        yield "order_by_year", years.order_by_year(whole("years", rows, 99), 99, draws)
    keys = whole("keys", rows, 9) << 33  # beyond a long of 32 bits, which Windows has
    for counts in (None, whole("claims", rows, 2**40)):
        yield "merge_by_year", years.merge_by_year(losses, offsets, keys, counts)
    yield "repeat_by_band", years.repeat_by_band(keys[:9], offsets)
    yield "cap_by_band", years.cap_by_band(losses, offsets, uniform("scales", 9), losses[:9])


def of_inversion() -> Results:
    offsets = np.append(0, np.cumsum(whole("large", 3000, 9)))
    chances = uniform("chances", int(offsets[-1]))
    cubics = uniform("cubics", 3, len(inversion.EDGES) - 1, 2, 4)
    for sources in (1, 3):
        sizes, caps = chances.copy(), uniform("caps", sources)
        missed = inversion.invert(cubics[:sources], caps, sizes, offsets)
        yield "invert", [sizes, missed]
    counts, means = 9 + whole("claims", 3000, 9), np.array([0, 7.3, 0])
    hazards = 3 * uniform("hazards", 3000)
    bars = inversion.keep_below(chances, offsets, hazards, counts, means, uniform("shares", 3))
    yield "keep_below", [bars, chances]
    inversion.put_leaders(chances, offsets, bars, hazards < 2, uniform("leaders", 3000))
    yield "put_leaders", chances


def of_compound() -> Results:
    masses = np.append(0, uniform("masses", 200) / 101)
    for a, b, log_first in ((0, 3.0, -3.0), (0.4, 1.2, -2.1), (0, 900.0, -900.0)):
        yield "panjer", compound.panjer(masses, a, b, log_first, 30_000)
    points = (uniform("points", 2 * 999) - 0.5).view(complex) - 0.7
    for u in (points, (points.view(float) / 1024).view(complex)):
        yield "power_series", compound.power_series(u, [0, 1, 5, 70, 2**33], uniform("chances", 5))


def of_lattice() -> Results:
    values, masses = 10 * uniform("values", 2, SIZE), uniform("weights", SIZE)
    yield "spread", lattice.spread(values[:1], masses, [0.013], [700])
    yield "spread", lattice.spread(values, masses, [0.3, 0.7], [30, 11])
    sharp = np.where(whole("atoms", 999, 9) == 0, 1e-4, 0)
    yield "cells", lattice.cells(0.1 * np.arange(999), uniform("smooth", 999) / 999, sharp, 1e-5)


def of_ruin() -> Results:
    panels, edges = np.cumsum(uniform("panels", 8)), np.append(0, np.cumsum(uniform("edges", 20)))
    atoms = np.cumsum(uniform("atoms", 40)) / 5
    densities = uniform("densities", 7, 16) / 16 / np.arange(1, 17)
    claim = ruin.Claim(atoms, uniform("masses", 40) / 40, panels[:-1], panels[1:], densities)
    yield "count_blocks", ruin.count_blocks(claim, edges, 2.1, 1.03)
    for order in (1, 3, 6, 8):
        period = ruin.transition(claim, edges, 2.1, 1.03, order)
        yield "transition", period
        series = ruin.recurse(*period, [1, 7, 30])
        yield "recurse", series
        yield "first_at_most", ruin.first_at_most(edges, series[1], 0.05)
    deficit, deepest = np.zeros(999), np.zeros(999)
    ruin.walk(uniform("outgo", 20, 999) - 0.5, uniform("discounts", 20), deficit, deepest)
    yield "walk", [deficit, deepest]


def of_triangles() -> Results:
    stream, size = Stream("triangles"), 501
    residuals, factors = uniform("residuals", 30) - 0.5, 1 + uniform("factors", 3)
    links, origins = [-1, 0, 1, 2, -1, 0, 1, -1, 0, -1], [-1, -1, -1, 0, -1, -1, 1, -1, 2, 3]
    means, ages, latest = 99 * uniform("means", 10), [3, 2, 1, 0], 99 * uniform("latest", 4)
    drawn, amounts = triangles.pseudo_triangles(
        stream, size, residuals, means, links, origins, factors, 4
    )
    yield "pseudo_triangles", [drawn, amounts]
    resampled = triangles.pseudo_factors(stream, size, residuals, latest, [0, 0, 1, 2], factors)
    yield "pseudo_factors", resampled
    expected = triangles.project(amounts, ages, drawn)
    yield "project", expected
    yield "scatter", triangles.scatter(stream, expected - 9, uniform("dispersions", size))
    paid = triangles.develop(stream, latest, ages, drawn, uniform("variances", 3))
    yield "develop", paid
    yield "grow", triangles.grow(latest, ages, paid, 1, [1] * 6, means[:3], means[3:6], factors)


def of_delimited() -> Results:
    # Numbers of up to 20 digits reach the division in long double, whose width varies by system.
    rows = []
    for row, (high, low) in enumerate(whole("digits", 6000, 10**10).reshape(-1, 2).tolist()):
        digits = f"{high}{low}"[: 20 - row % 7]
        point = row % len(digits)
        rows.append(f'{digits[:point]}.{digits[point:]},-{low}e-{row % 30},"ไทย, ""{row % 50}"""')
    text, columns, widths, lines = delimited.split("\r\n".join(rows).encode(), ord(","), 10**6, 9)
    yield "split", [text, [[part[: len(rows)] for part in each] for each in columns], widths, lines]
    for starts, ends, numbers, _ in ([part[: len(rows)] for part in each] for each in columns):
        yield "numbers", delimited.numbers(text, starts, ends)
        yield "texts", delimited.texts(text, starts, ends)
        yield "fingerprints", delimited.fingerprints(text, starts, ends, numbers)
        yield "containing", delimited.containing(text, starts, ends, [b"777", b"e-1"])


def bits(value: object) -> bytes:
    if isinstance(value, list | tuple):
        return b"|".join(map(bits, value))
    array = np.asarray(value)
    if array.dtype.kind in "fc":
        # IEEE 754 leaves a NaN's sign to the processor.
        array = np.where(np.isnan(array), np.nan, array)
    return array.tobytes()


def digests() -> dict[str, str]:
    found: dict[str, bytes] = {}
    for calls in (
        of_sampling,
        of_years,
        of_inversion,
        of_compound,
        of_lattice,
        of_ruin,
        of_triangles,
        of_delimited,
    ):
        for kernel, result in calls():
            name = f"{calls.__name__.removeprefix('of_')}.{kernel}"
            found[name] = hashlib.sha256(found.get(name, b"") + bits(result)).digest()
    return {name: digest.hex()[:16] for name, digest in found.items()}


if __name__ == "__main__":
    print(json.dumps({"instruction_set": sampling.INSTRUCTION_SET, "digests": digests()}))
