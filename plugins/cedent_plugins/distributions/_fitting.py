"""The terms and the results of a fit, which its analysis reports and `fitted` draws on."""

from typing import Literal, Self

from pydantic import model_validator

from cedent.errors import Fault, SpecError, refuse
from cedent.model import derived, scope_of
from cedent_plugins._maths.fitting.candidate import Candidate
from cedent_plugins._maths.fitting.likelihood import maximise
from cedent_plugins._maths.fitting.maximum import Failure, Maximum
from cedent_plugins._maths.fitting.selection import Selection
from cedent_plugins.distributions._candidates import CandidateReader, WrittenCandidates


class Fitting(Selection):
    """Data, and the candidates that are fitted to them."""

    candidates: WrittenCandidates
    """Each is a distribution's type, or a mapping with its type, terms to hold and maybe a name."""
    rank_by: Literal["aic", "bic", "log_likelihood"] = "aic"
    """What orders the candidates."""

    @model_validator(mode="after")
    def _read(self) -> Self:
        faults = self._candidates[1]
        try:
            self.check_data()
        except SpecError as error:
            faults += error.faults
        refuse(faults)
        return self

    @derived
    def _candidates(self) -> tuple[list[Candidate], tuple[Fault, ...]]:
        """Their faults are held back, so that those of the data are shown with them."""
        reader = CandidateReader(scope_of(self), self.threshold, self.truncated_below)
        try:
            return reader.read_all(self.candidates, self), ()
        except SpecError as error:
            return [], error.faults

    @derived
    def families(self) -> dict[str, Candidate]:
        return {each.name: each for each in self._candidates[0]}

    @property
    def kinds(self) -> list[bool]:
        return sorted(
            {each.discrete for each in self.families.values() if not each.obstacle} or {True}
        )

    @derived
    def _outcomes(self) -> dict[str, Maximum | Failure]:
        return {}

    def outcome(self, name: str) -> Maximum | Failure:
        """One candidate's fit. It is made when first asked for."""
        if name not in self._outcomes:
            each = self.families[name]
            self._outcomes[name] = (
                Failure(each, each.obstacle)
                if each.obstacle
                else maximise(each, self.observations(each.discrete))
            )
        return self._outcomes[name]

    def rankings(self) -> dict[str, list[Maximum]]:
        """The successful fits, best first, in groups whose likelihoods can be compared."""
        groups: dict[str, list[Maximum]] = {}
        fits = [fit for fit in map(self.outcome, self.families) if isinstance(fit, Maximum)]
        for fit in sorted(fits, key=lambda fit: fit.score(self.rank_by)):
            groups.setdefault(fit.kind, []).append(fit)
        return dict(sorted(groups.items()))

    def reaches_the_ground(self, candidate: Candidate) -> bool:
        """Whether its fit also describes the values under the truncation point."""
        start = candidate.parts.get("distribution", candidate).location or 0
        return self.threshold is None and not 0 < (self.truncated_below or 0) <= start
