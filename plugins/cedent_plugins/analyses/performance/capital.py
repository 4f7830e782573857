"""Required capital, with reinstatement premiums and commissions counted as the model says."""

import math
from dataclasses import dataclass, field, replace

from cedent.context import Context
from cedent.errors import listed
from cedent.kinds.analysis import Findings
from cedent.kinds.capital_model import CapitalModel, Position
from cedent.outcomes.estimate import Estimate
from cedent.outcomes.outcome import LeftOut
from cedent_plugins._figure import said

_MATERIAL = 0.01
_TERMS = "swing-rated premiums, reinstatement premiums and commissions"


@dataclass
class Capitals:
    """Gives each programme's capital, and then says how their variable terms were counted."""

    model: CapitalModel
    is_default: bool
    """Whether the spec names no model."""
    context: Context
    _counted: dict[str, list[str]] = field(default_factory=dict)
    _moved: list[str] = field(default_factory=list)
    _unknown: dict[str, str] = field(default_factory=dict)

    def required(self, programme: str, position: Position) -> Estimate:
        """`position` measures the net loss alone."""
        terms = self.model.variable_terms
        if position.net_loss_with_terms is position.net_loss:
            return self.model.evaluate(position, self.context)
        yearly = None if terms == "expected" else self._yearly(programme, position)
        if terms == "yearly" and yearly:
            self._counted.setdefault("as they fall in each year", []).append(programme)
            return yearly
        capital = self.model.evaluate(position, self.context)
        self._counted.setdefault("at their expected amounts", []).append(programme)
        if yearly and not math.isclose(yearly.value, capital.value, abs_tol=_slack(capital)):
            self._moved.append(f"{said(yearly.value)} for {programme}, not {said(capital.value)}")
        return capital

    def _yearly(self, programme: str, position: Position) -> Estimate | None:
        """None if the method cannot give it, unless the spec itself asks for it."""
        with_terms = replace(position, net_loss=position.net_loss_with_terms)
        try:
            return self.model.evaluate(with_terms, self.context)
        except LeftOut as reason:
            if "variable_terms" in self.model.model_fields_set and not self.is_default:
                raise
            self.model.evaluate(position, self.context)  # If this fails too, the terms are not why.
            self._unknown[programme] = str(reason)
            return None

    def report(self, found: Findings) -> None:
        for how, programmes in self._counted.items():
            found.notes.append(f"the capital of {listed(programmes)} counts {_TERMS} {how}")
        if self._moved:
            found.warnings.append(
                f"{_TERMS} are worst in bad years, and counted year by year they make the capital "
                f"{listed(self._moved, 3, '; ')}; write variable_terms: yearly in capital to count "
                "them so, or variable_terms: expected to keep these figures"
            )
        if self._unknown:
            found.warnings.append(
                f"the capital of {listed(self._unknown)} may be too low, since it cannot count "
                f"{_TERMS} year by year (variable_terms): {next(iter(self._unknown.values()))}"
            )


def _slack(capital: Estimate) -> float:
    return _MATERIAL * abs(capital.value) if math.isfinite(capital.value) else 0.0
