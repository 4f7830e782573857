"""Layers on each claim, alone or stacked."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, GetPydanticSchema, Tag, ValidationInfo, model_validator
from pydantic_core import CoreSchema, core_schema

from cedent import kernels
from cedent.arrays import Array
from cedent.engine.losses import Feature, Losses
from cedent.errors import Fault, refuse
from cedent.fields import Positive
from cedent.kinds.treaty import Treaty
from cedent.model import derived
from cedent_plugins.treaties._event_limit import within_limit
from cedent_plugins.treaties._layer import Layer
from cedent_plugins.treaties.catastrophe import CatastropheExcessOfLoss


class ExcessOfLoss(Layer):
    """Pays the part of each claim above the retention, up to the limit.

    With K reinstatements it pays at most K + 1 limits a year. Claims use up the annual terms in the
    order that they occur.

    Example:
        {type: excess_of_loss, retention: 1m, limit: 4m, reinstatements: [0%, 100%]}
    """

    event_limit: Positive | None = None
    """The most that it covers of all the claims of one event, for 100% of the layer."""

    def needs(self) -> frozenset[Feature]:
        return super().needs() | frozenset({"events"} if self._term("event_limit") else ())

    @property
    def _links_claims(self) -> bool:
        return self._term("event_limit") is not None

    def _restricted(self, covered: Array, losses: Losses) -> Array:
        limit = self._term("event_limit")
        return covered * within_limit(covered, losses, limit) if limit else covered

    def cede_by_year(self, losses: Losses) -> Array | None:
        if self._term("event_limit") or self._term("franchise") or self._passed_over:
            return None
        return kernels.layer_by_year(losses.amount, losses.offsets, self.retention, self.limit)


def _kind(layer: Any) -> str:
    name = layer.get("type") if isinstance(layer, dict) else None
    return "<typed>" if name is not None or isinstance(layer, Treaty) else "<plain>"


def _typed(layer: Any, info: ValidationInfo) -> Layer:
    if isinstance(layer, Treaty) and not isinstance(layer, Layer):
        remedy = "derive its class from Layer, or list it beside the tower in the programme"
        raise ValueError(f"the treaty {layer.type_name} is no layer; {remedy}")
    return Layer._pick(layer, info)


def _typed_schema(*_: Any) -> CoreSchema:
    """Layer is not abstract, so by itself it would not stand for the plugins derived from it."""
    return core_schema.with_info_plain_validator_function(
        _typed, metadata={"pydantic_js_functions": [lambda *_: {"plugin": Layer}]}
    )


_AnyLayer = Annotated[
    Annotated[ExcessOfLoss, Tag("<plain>")]
    | Annotated[Layer, GetPydanticSchema(_typed_schema), Tag("<typed>")],
    Discriminator(_kind),
]


class Tower(Treaty):
    """Layers that all see the same claim, or the same event. Each is reported on its own.

    Example:
        type: tower
        layers:
          - {name: first, retention: 1m, limit: 4m, reinstatements: [100%, 100%]}
          - {name: second, retention: 5m, limit: 15m, share: 80%}
    """

    layers: Annotated[tuple[_AnyLayer, ...], Field(min_length=1)]
    """Each with the terms of excess_of_loss, or each with type: catastrophe_excess_of_loss.

    A plugin that derives from Layer may stand among them too.
    """

    @model_validator(mode="after")
    def _pay_nothing_twice(self) -> Self:
        def placed(on: Layer, start: float) -> float:
            return sum(
                layer.share
                for layer, (bottom, top) in zip(self.layers, spans, strict=True)
                if bottom <= start < top * (1 - 1e-12) and not _apart(layer, on)
            )

        spans = [*map(_span, self.layers)]
        remedy = "start each layer where the one below ends, or give overlapping layers shares"
        if len({layer._placed_clauses().indexation for layer in self.layers}) > 1:
            remedy = "give the layers the same index_clause and payment_pattern"
        refuse(self._unlike_losses())
        refuse(
            layer.fault(
                f"{100 * total:g}% of the loss just above {start:,.10g} is placed; {remedy}"
            )
            for layer, (start, _) in zip(self.layers, spans, strict=True)
            if (total := placed(layer, start)) > 1 + 1e-12
        )
        return self

    def _unlike_losses(self) -> Iterator[Fault]:
        first = self.layers[0]
        for layer in self.layers[1:]:
            if layer.level != first.level:
                yield layer.fault(
                    f"this layer sees {layer.level}, and the first sees {first.level}; give them "
                    "all one type, or make two towers"
                )
            elif _clause(layer) != _clause(first) and not _apart(layer, first):
                problem = "a tower's layers see the same events, and this one has other windows"
                yield layer.fault(f"{problem}; give them all the same hours_clause")
            elif _apart(layer, first):
                continue
            elif layer._term("claims_expenses") != first._term("claims_expenses"):
                problem = "a tower's layers see the same loss, with or without its expenses"
                yield layer.fault(f"{problem}; give them all the same claims_expenses")
            elif (
                _clause(layer) and len({x._placed_clauses().indexation for x in (layer, first)}) > 1
            ):
                problem = "layers that share the windows of an hours clause need one index"
                yield layer.fault(f"{problem}; give them the same index_clause and payment_pattern")

    def parts(self) -> Sequence[Treaty]:
        return self._parts

    @derived
    def _parts(self) -> Sequence[Treaty]:
        timed = [x for x in self.layers if isinstance(x, CatastropheExcessOfLoss) and _clause(x)]
        return [
            layer._among([other for other in timed if not _apart(layer, other)])
            if isinstance(layer, CatastropheExcessOfLoss) and layer.hours_clause
            else layer
            for layer in self.layers
        ]

    def cede(self, losses: Losses) -> Array:
        first, *rest = (layer.share * layer.cede(losses) for layer in self.layers)
        return sum(rest, start=first)


def _span(layer: Layer) -> tuple[float, float]:
    """Where it starts and ends, after any index clause."""
    factor = layer._placed_clauses().indexation
    return factor * layer.retention, factor * (layer.retention + layer.limit)


def _clause(layer: Layer) -> tuple[float, str] | None:
    if isinstance(layer, CatastropheExcessOfLoss) and layer.hours_clause:
        return layer.hours_clause, layer.windows_start
    return None


def _apart(one: Layer, other: Layer) -> bool:
    """Whether no loss is in the scope of both."""
    ours, theirs = one._term("applies_to") or {}, other._term("applies_to") or {}
    return any(
        {*map(str.casefold, ours[label])}.isdisjoint(map(str.casefold, theirs[label]))
        for label in ours.keys() & theirs.keys()
    )
