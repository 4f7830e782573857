import numpy as np
from numpy.typing import NDArray

from cedent.arrays import Array, Integers

EDGES: Array

def invert(cubics: Array, caps: Array, chances: Array, offsets: Integers) -> Integers: ...
def keep_below(
    chances: Array, offsets: Integers, hazards: Array, counts: Integers, means: Array, large: Array
) -> Array: ...
def put_leaders(
    chances: Array, offsets: Integers, bars: Array, leading: NDArray[np.bool_], uniforms: Array
) -> None: ...
