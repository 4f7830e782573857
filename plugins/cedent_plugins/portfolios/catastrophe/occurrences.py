"""When events occur, drawn so that each event's years do not depend on the others in its table.

Each event's random numbers are a hash of its number and the stream. So two tables of a catalogue
agree on every event that they share, whatever else they list, and wherever they are simulated.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cedent import kernels
from cedent.arrays import Array, Integers
from cedent.engine.losses import offsets_of
from cedent_plugins.portfolios._catalogue import as_uniform, mixed

_MOST_IN_A_PIECE = 25
"""A Poisson count of mean 1 passes this with a chance far below a uniform's last bit."""


@dataclass(frozen=True, eq=False)
class Occurrences:
    """In order of time, year after year."""

    event: Integers
    """Each one's place among the events."""
    bits: NDArray[np.uint64]
    """Random bits of its own, which every table of the catalogue gets alike."""
    time: Array
    offsets: Integers
    speeds: Array
    """The factor on each year's rates, which is also its length on the clock."""

    @classmethod
    def draw(
        cls, stream: kernels.Stream, years: int, numbers: Integers, rates: Array, clustering: float
    ) -> "Occurrences":
        """Poisson processes on a clock that runs, in each year, at a gamma-distributed speed."""
        speeds = np.ones(years)
        if clustering:
            speeds = stream.spawn("years").gamma(years, clustering**-2) * clustering**2
        ends = np.cumsum(speeds)
        key = int(stream.spawn("events").uniform(1)[0] * 2**53)
        # Each event is cut into pieces with a mean count of at most 1, so that inversion is quick.
        pieces = np.ceil(means := rates * ends[-1]).astype(np.int64)
        event, piece = repeated(pieces)
        bits = mixed(mixed(numbers, key)[event], piece)
        which, repeat = repeated(_poisson(as_uniform(bits), means[event] / pieces[event]))
        bits = mixed(bits[which], repeat)
        order = np.argsort(time := as_uniform(bits) * ends[-1], kind="stable")
        offsets = np.concatenate(([0], np.searchsorted(time[order], ends[:-1]), [len(time)]))
        return cls(event[which][order], mixed(bits[order], 0), time[order], offsets, speeds)

    def adding(
        self, stream: kernels.Stream, years: Integers, events: Integers
    ) -> tuple["Occurrences", Integers]:
        """These with one more of an event in each of some years, and the places of the new ones."""
        moments = np.cumsum(self.speeds)[years] - self.speeds[years] * stream.uniform(len(years))
        places = np.searchsorted(self.time, moments).clip(*self.offsets[[years, years + 1]])
        bits = mixed((stream.uniform(len(years)) * 2**53).astype(np.int64), 0)
        more = Occurrences(
            np.insert(self.event, places, events),
            np.insert(self.bits, places, bits),
            np.insert(self.time, places, moments),
            self.offsets + np.searchsorted(years, np.arange(len(self.offsets))),
            self.speeds,
        )
        return more, places + np.arange(len(places))


def repeated(counts: Integers) -> tuple[Integers, Integers]:
    """Each place as often as its count, and beside it 0, 1, 2 and so on."""
    place = np.repeat(np.arange(len(counts)), counts)
    return place, np.arange(len(place)) - offsets_of(counts)[place]


def _poisson(uniforms: Array, means: Array) -> Integers:
    counts, live = np.zeros(len(means), dtype=np.int64), np.arange(len(means))
    chance, left = kernels.exp(-means), uniforms
    for count in range(1, _MOST_IN_A_PIECE):
        more = np.flatnonzero(left > chance)
        live, left = live[more], left[more] - chance[more]
        counts[live] = count
        chance = chance[more] * means[live] / count
    return counts
