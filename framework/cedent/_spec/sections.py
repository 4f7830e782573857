"""The parts of a spec that have names of their own."""

from typing import Any

from cedent.kinds.analysis import Analysis
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Programme

SECTIONS: dict[str, tuple[str, Any]] = {
    "portfolios": ("portfolio", Portfolio),
    "programmes": ("programme", Programme),
    "analyses": ("analysis", Analysis),
}
