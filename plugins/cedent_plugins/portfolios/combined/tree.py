"""What drawing and joining read of a combined portfolio and of its parts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Protocol

from cedent.engine.cession import Cession
from cedent.engine.losses import Exposure
from cedent.engine.placement import Placement
from cedent.fields import Named
from cedent.kinds.copula import Copula
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Programme
from cedent_plugins.portfolios.combined.layout import Layout


class Branch(Protocol):
    """A part, under its own treaties."""

    @property
    def portfolio(self) -> Named[Portfolio]: ...
    @property
    def treaties(self) -> Programme: ...
    @property
    def placement(self) -> Placement: ...
    @property
    def combined(self) -> Tree | None: ...
    def lines(self) -> list[Named[Portfolio]]: ...
    def cessions(self) -> list[Cession]: ...


class Tree(Protocol):
    """A combined portfolio, whose parts may be combined ones."""

    @property
    def parts(self) -> Sequence[Branch]: ...
    @property
    def copula(self) -> Copula | None: ...
    @property
    def groups(self) -> Mapping[str, Sequence[Branch]]: ...
    @property
    def cells(self) -> Sequence[frozenset[str]]: ...
    @property
    def origins(self) -> Mapping[str, int]: ...
    @property
    def layout(self) -> Layout: ...
    def kept_exposure(self) -> Exposure: ...
