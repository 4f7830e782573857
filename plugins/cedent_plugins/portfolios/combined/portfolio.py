"""The terms of a combined portfolio."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from cedent.engine.cession import Cession
from cedent.engine.gauges import ungauged
from cedent.engine.losses import Block, Exposure, Feature
from cedent.engine.placement import Placement, unmet_needs
from cedent.engine.reinsured import Reinsured
from cedent.errors import Fault, listed, refuse
from cedent.fields import Named
from cedent.kinds.catalogued_portfolio import CataloguedPortfolio, catalogue_of
from cedent.kinds.copula import Copula
from cedent.kinds.joined_portfolio import JoinedPortfolio, Simulate
from cedent.kinds.portfolio import Extremes, NamedPortfolio, Portfolio, Sources
from cedent.kinds.treaty import NamedProgramme, Programme
from cedent.model import Model, derived, scope_of
from cedent.outcomes.outcome import Outcome
from cedent_plugins.portfolios._catalogue import BITS
from cedent_plugins.portfolios.combined._together import Together
from cedent_plugins.portfolios.combined.inside import order_needed, under_programmes
from cedent_plugins.portfolios.combined.joining import on_part
from cedent_plugins.portfolios.combined.layout import Layout

MOST_PARTS = 500


class Part(Model):
    """A portfolio, with the reinsurance that it buys for itself."""

    portfolio: NamedPortfolio
    """The name of a portfolio."""
    programme: NamedProgramme | None = None
    """The name of its own programme, which inures to the benefit of those on the whole."""

    @model_validator(mode="after")
    def _suits_its_programme(self) -> Self:
        refuse(unmet_needs(self.portfolio, self.treaties))
        if isinstance(self.portfolio.value, JoinedPortfolio):
            refuse(self.portfolio.value.faults([self.treaties]))
        return self

    @property
    def treaties(self) -> Programme:
        return self.programme.value if self.programme else ()

    def cessions(self) -> list[Cession]:
        """Those of its parts, if it has any, and then its own."""
        book = self.portfolio.value
        inside = book.cessions() if isinstance(book, JoinedPortfolio) else []
        return inside + self.placement.cessions

    @property
    def combined(self) -> "Combined | None":
        return book if isinstance(book := self.portfolio.value, Combined) else None

    @derived
    def placement(self) -> Placement:
        exposure = (
            self.combined.kept_exposure() if self.combined else self.portfolio.value.exposure()
        )
        return Placement(self.treaties, exposure)

    def lines(self) -> list[Named[Portfolio]]:
        """The portfolios in it that are not made of others."""
        return self.combined.lines() if self.combined else [self.portfolio]

    def catalogues(self) -> set[str]:
        return {name for x in self.lines() if (name := catalogue_of(x.value)) is not None}


def _by_name_alone(written: Any) -> Any:
    return written if isinstance(written, dict | Part) else {"portfolio": written}


NamedPart = Annotated[Part, BeforeValidator(_by_name_alone, json_schema_input_type=str | Part)]


class Combined(JoinedPortfolio):
    """The sum of other portfolios, whose annual gross losses a copula joins by rank.

    A part's own programme sees its losses. A programme on the whole sees what those leave. Ceded
    and net figures count both; gross figures neither. Parts of one catalogue share their years and
    events, and a copula takes them as one.

    Example:
        type: combined
        parts: [motor, {portfolio: property, programme: working}]
        copula: {type: gaussian, correlation: 50%}
    """

    parts: Annotated[tuple[NamedPart, ...], Field(min_length=1, max_length=MOST_PARTS)]
    """Names of portfolios, which may be combined ones, each alone or with its programme."""
    copula: Copula | None = None
    """How the parts' years depend on each other. Without it they are independent."""

    @model_validator(mode="after")
    def _joinable(self) -> Self:
        refuse([*self._repeats(), *self._disagreements()])
        if self.copula and len(self.groups) == 1 < len(self.parts):
            problem = "the parts are all of one catalogue, which already ties them; remove this"
            refuse([self.fault(problem, "copula")])
        refuse(self.copula.faults(list(self.groups)) if self.copula else ())
        if not self.copula and (alike := self._look_alike()):
            scope_of(self).notes().append(
                f"{listed(alike)} seem to hold the same events, but are joined as independent; "
                "if one model run gave them, give them the same catalogue"
            )
        scope_of(self).warnings().extend(self._doubts())
        return self

    def lines(self) -> list[Named[Portfolio]]:
        """The portfolios in it, however nested, that are not made of others."""
        return [line for part in self.parts for line in part.lines()]

    @derived
    def groups(self) -> dict[str, list[Part]]:
        """The parts, with those that share a catalogue as one, in order of first appearance."""
        groups: list[tuple[set[str], list[Part]]] = []
        for part in self.parts:
            own = part.catalogues()
            first, *rest = [g for g in groups if g[0] & own] or [(own, [])]
            for catalogues, members in [*rest, (own, [part])]:
                first[0].update(catalogues)
                first[1].extend(members)
            groups = [g for g in groups if all(g is not other for other in rest)]
            groups += [first] * all(g is not first for g in groups)
        return {"+".join(p.portfolio.name for p in members): members for _, members in groups}

    @derived
    def origins(self) -> dict[str, int]:
        """A number for each line, which those of one catalogue share."""
        numbers: dict[tuple[str | None, str], int] = {}
        keys = {x.name: (c := catalogue_of(x.value), "" if c else x.name) for x in self.lines()}
        return {name: numbers.setdefault(key, len(numbers)) % 1024 for name, key in keys.items()}

    def has_one_origin(self) -> bool:
        return not any(self.origins.values()) and len(self.groups) == 1

    @derived
    def cells(self) -> list[frozenset[str]]:
        """The lines, with those that no copula reorders against each other as one."""
        cells: list[frozenset[str]] = []
        for members in self.groups.values() if self.copula else [self.parts]:
            own = [
                part.combined.cells if part.combined else [frozenset([part.portfolio.name])]
                for part in members
            ]
            if whole := [each[0] for each in own if len(each) == 1]:
                cells.append(frozenset().union(*whole))
            cells += [cell for each in own if len(each) > 1 for cell in each]
        return cells

    def _tables(self) -> list[tuple[str, CataloguedPortfolio]]:
        lines = ((line.name, line.value) for line in self.lines())
        return [(name, book) for name, book in lines if isinstance(book, CataloguedPortfolio)]

    def _disagreements(self) -> Iterator[Fault]:
        for (first, one), (second, other) in combinations(self._tables(), 2):
            if one.catalogue is not None and one.catalogue == other.catalogue:
                both = f"{first} and {second} are of the catalogue {one.catalogue}"
                reasons = list(one.disagreements(other))
                if not any({first, second} <= cell for cell in self.cells):
                    reasons.append("a copula reorders one without the other; make them its parts")
                yield from (other.fault(f"{both}, but {why}", "catalogue") for why in reasons)

    def _doubts(self) -> Iterator[str]:
        for (first, one), (second, other) in combinations(self._tables()[:30], 2):
            if one.catalogue is not None and one.catalogue == other.catalogue:
                both = f"{first} and {second} are of the catalogue {one.catalogue}"
                yield from (f"{both}, but {why}" for why in one.doubts_beside(other))
                if labels := sorted(one.exposure().labels.keys() ^ other.exposure().labels.keys()):
                    yield (
                        f"{both}, but only one has the label {listed(labels)}, so the other is "
                        "outside any treaty that selects by it; give both the same labels"
                    )

    def _look_alike(self) -> list[str]:
        return [
            *{
                name: None
                for (first, one), (second, other) in combinations(self._tables()[:30], 2)
                if self.origins[first] != self.origins[second] and one.resembles(other)
                if any({first, second} <= cell for cell in self.cells)
                for name in (first, second)
            }
        ]

    def event_name(self, number: int) -> str:
        """That of a row's `model_event`, after its catalogue or line if there are several."""
        origin, number = divmod(number, 1 << BITS)
        tables = [(name, book) for name, book in self._tables() if self.origins[name] == origin]
        names = (book.event_names().get(number) for _, book in tables)
        name = next(filter(None, names), str(number))
        return name if self.has_one_origin() else f"{tables[0][1].catalogue or tables[0][0]}/{name}"

    def _repeats(self) -> Iterator[Fault]:
        seen: set[str] = set()
        for number, part in enumerate(self.parts):
            names = {each.portfolio.name for each in _with_those_inside(part)}
            for name in sorted(names & seen):
                remedy = "keep one, or copy the portfolio under another name"
                yield self.fault(f"holds {name} twice; {remedy}", "parts", number)
            seen |= names

    def _all_parts(self) -> list[Part]:
        return [each for part in self.parts for each in _with_those_inside(part)]

    def cessions(self) -> list[Cession]:
        return [on_part(p.portfolio.name, each) for p in self.parts for each in p.cessions()]

    def rows_per_year(self) -> float:
        return sum(part.portfolio.value.rows_per_year() for part in self.parts)

    @derived
    def layout(self) -> Layout:
        return Layout({part.portfolio.name: part.portfolio.value.exposure() for part in self.parts})

    @derived
    def _exposures(self) -> tuple[Exposure, Exposure]:
        gross = {part.portfolio.name: part.portfolio.value.exposure() for part in self.parts}
        kept = {part.portfolio.name: part.placement.kept_exposure for part in self.parts}
        return self.layout.exposure(gross), self.layout.exposure(kept)

    def exposure(self) -> Exposure:
        return self._exposures[0]

    def kept_exposure(self) -> Exposure:
        """What the parts' treaties leave to a programme on the whole."""
        return self._exposures[1]

    def features(self) -> frozenset[Feature]:
        return self._features

    @derived
    def _features(self) -> frozenset[Feature]:
        known = [line.value.features() for line in self.lines()]
        found: dict[Feature, bool] = {
            "events": any("events" in each for each in known),
            "claims expenses": any("claims expenses" in each for each in known),
            "dates": self.has_one_origin() and all("dates" in each for each in known),
        }
        return self.exposure().features() | {feature for feature, has in found.items() if has}

    @derived
    def gross_rows(self) -> Together:
        """All its lines before any treaty, as they would be without a copula."""
        return Together(book=self, lines=frozenset(self.origins), reinsured=False)

    def extremes(self) -> list[Extremes]:
        return self.gross_rows.extremes()

    def history(self) -> Block | None:
        return self.gross_rows.history()

    def sources(self) -> Sources | None:
        if self.copula or self.has_treaties() or len(self.groups) < len(self.parts):
            return None
        known = {
            p.portfolio.name: each for p in self.parts if (each := p.portfolio.value.sources())
        }
        return self.layout.sources(known) if len(known) == len(self.parts) else None

    def arrays_held(self) -> int:
        return 14 * len(self._all_parts()) + 6 * len(self.cessions())

    def faults(self, programmes: Sequence[Programme]) -> Iterator[Fault]:
        exposure = self.kept_exposure()
        for programme in programmes:
            placement = Placement(ungauged(programme)[0], exposure)
            for cession in self.cessions() if placement.columns else ():
                if cession.draws:
                    yield cession.treaty.fault(
                        f"{cession.name} draws random numbers on a part, so a treaty on the whole "
                        "cannot see what it leaves of each loss; place both on the part, or "
                        "both on the whole"
                    )
            for cession, why in order_needed(self, placement) if placement.columns else ():
                yield cession.treaty.fault(
                    f"{cession.name} {why}, and a copula joins whole years; place it on a part, "
                    f"as in parts: [{{portfolio: {self.parts[0].portfolio.name}, programme: NAME}}]"
                )
            for cession in placement.cessions:
                if (
                    "sums insured" in cession.treaty.needs()
                    and cession.exposure.sum_insured is None
                ):
                    yield cession.treaty.fault(
                        f"{cession.name} needs the sums insured that the parts' treaties leave; "
                        "place it on a part"
                    )
                elif cession.lacks_subject_premium:
                    yield cession.treaty.fault(
                        f"{cession.name} needs the premium that the parts' treaties leave; give "
                        "each part a premium, by band where its treaties share by sum insured"
                    )

    def _routes(
        self, programmes: Sequence[Programme]
    ) -> list[tuple[Named[Portfolio], list[list[Placement]]]]:
        whole = [Placement(each, self.kept_exposure()) for each in programmes]
        return [
            (line, [[*inner, each] for each in whole])
            for part in self.parts
            for line, (inner,) in (
                part.combined._routes([part.treaties])
                if part.combined
                else [(part.portfolio, [[part.placement]])]
            )
        ]

    def _replacing(self, lines: Mapping[str, Portfolio]) -> "Combined":
        parts = []
        for part in self.parts:
            name, book = part.portfolio.name, part.portfolio.value
            book = part.combined._replacing(lines) if part.combined else lines.get(name, book)
            parts.append(part.model_copy(update={"portfolio": Named(name, book)}))
        return self.model_copy(update={"parts": tuple(parts)})

    def join(
        self, programmes: Sequence[Programme], simulate: Simulate, seed: int
    ) -> tuple[Outcome, Iterator[Reinsured]]:
        return under_programmes(self, programmes, simulate, seed)


def _with_those_inside(part: Part) -> list[Part]:
    book = part.portfolio.value
    return [part, *(book._all_parts() if isinstance(book, Combined) else ())]
