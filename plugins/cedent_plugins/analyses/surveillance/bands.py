"""Named ranges of a ratio."""

import math
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from cedent.errors import Origin, refuse, suggest
from cedent.fields import Number
from cedent.model import Model, scope_of

_FORMER_NAMES = {"thesis": "thai_non_life"}


class Band(Model):
    """The ratios from the band before up to a limit. The last band has no limit."""

    name: str
    """What the results call it."""
    below: Number | None = None
    """A limit that belongs to the next band."""
    up_to: Number | None = None
    """A limit that belongs to this band."""
    watch: bool = False
    """Whether a ratio here puts a company on the watch list."""

    @property
    def limit(self) -> float:
        return next((each for each in (self.below, self.up_to) if each is not None), math.inf)


class Bands(Model):
    """Bands for companies that have a surplus, and the name for those that have none."""

    source: str | None = None
    """Where they come from."""
    no_surplus: str = "no surplus"
    """The band of a company whose surplus is zero or less, whatever its ratio."""
    ranges: Annotated[list[Band], Field(min_length=1)]
    """From the lowest ratios to the highest."""

    @model_validator(mode="after")
    def _rising(self) -> Self:
        faults, lowest, names = [], -math.inf, [self.no_surplus]
        for band in self.ranges:
            if band is not self.ranges[-1]:
                band.one_of(["below"], ["up_to"])
            elif band.limit < math.inf:
                faults.append(
                    band.fault("no band takes the ratios above this; add one with no limit")
                )
            if band.limit <= lowest:
                faults.append(
                    band.fault("limits must rise; put the bands in order from the lowest")
                )
            if band.name in names:
                faults.append(band.fault(f"two bands are named {band.name}; rename one", "name"))
            lowest = band.limit
            names.append(band.name)
        refuse(faults)
        return self

    def of(self, ratio: float) -> Band:
        ratio = round(ratio, 12)  # so that rounding error does not carry it over a limit
        return next(
            (b for b in self.ranges if ratio < b.limit or ratio == b.up_to), self.ranges[-1]
        )


def _shipped(name: Any, info: ValidationInfo) -> Any:
    if not isinstance(name, str):
        return name
    name = _FORMER_NAMES.get(name, name)
    paths = {path.stem: path for path in Path(str(files("cedent_specs"))).glob("bands/*.yaml")}
    # A file holds one set of bands, or several whose names begin with its own, as iris_1 does.
    choices = list(paths)
    if path := paths.get(name) or paths.get(name.partition("_")[0]):
        data = scope_of(info).read_document(path, Origin())[0]
        sets = {path.stem: data} if "ranges" in data else data
        if name in sets:
            return sets[name]
        choices = list(sets)
    remedy = f"{suggest(name, choices)} (or write your own as {{ranges: [...]}})"
    raise ValueError(f"no bands named {name} are shipped; {remedy}")


NamedBands = Annotated[Bands, BeforeValidator(_shipped, json_schema_input_type=str | Bands)]
