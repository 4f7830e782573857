from cedent.arrays import Array, Integers

EDGES: Array

def invert(cubics: Array, caps: Array, chances: Array, offsets: Integers) -> Integers: ...
def keep_below(
    chances: Array, offsets: Integers, hazards: Array, counts: Integers, means: Array, large: Array
) -> Array: ...
