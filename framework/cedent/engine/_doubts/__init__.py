"""Reasons to doubt an analysis that no one part of its spec can see.

A run asks here once for each analysis. Any model that names a portfolio and programmes is taken to
place them on it, so an analysis needs no code of its own for this, whatever its package.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cedent.context import Context
from cedent.engine._doubts.books import Book
from cedent.engine._doubts.levels import level_doubts
from cedent.engine._doubts.terms import Terms
from cedent.engine._doubts.walk import held_by, models_in
from cedent.engine._doubts.wording import without_numbers
from cedent.engine.book_analysis import BookAnalysis
from cedent.errors import SpecError
from cedent.fields import Named
from cedent.kinds.analysis import Analysis, Findings
from cedent.kinds.evidence import Cover, Evidenced
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Programme, Treaty
from cedent.model import Model


class Doubts:
    """It keeps what it learns of each portfolio, for the other analyses and points of a run."""

    def __init__(self) -> None:
        self._books: dict[int, Book] = {}

    def of_terms(self, analysis: Analysis) -> list[str]:
        """Those that need no analysis to be run."""
        return self._survey(analysis)[0]

    def added_to(self, found: Findings, analysis: Analysis, context: Context) -> Findings:
        """A copy of the findings, with all the doubts and the evidence."""
        warnings, notes, witnesses = self._survey(analysis)
        tables, notes = dict(found.tables), [*found.notes, *notes]
        own = {id(model) for model in models_in(analysis, other_analyses=False)}
        for witness, covers in witnesses:
            try:
                said = witness.evidence(covers, context)
            except SpecError:  # A fit that fails was not needed, since the analysis has run.
                continue
            warnings += said.warnings
            notes += said.notes
            for name, rows in said.tables.items():
                if rows and id(witness) in own and name not in found.tables:
                    tables[name] = tables.get(name, []) + rows
        # An analysis that rests on another may have passed one of these on, after a preamble.
        told = [without_numbers(text) for text in found.warnings]
        new = (w for w in warnings if not any(t.endswith(without_numbers(w)) for t in told))
        warnings = list(dict.fromkeys([*new, *found.warnings]))
        return replace(found, tables=tables, warnings=warnings, notes=notes)

    def _survey(
        self, analysis: Analysis
    ) -> tuple[list[str], list[str], list[tuple[Evidenced, list[Cover]]]]:
        """The warnings, the notes, and each source of evidence with the covers that rest on it."""
        models = list(models_in(analysis))
        witnesses = {id(m): (m, list[Cover]()) for m in models if isinstance(m, Evidenced)}
        warnings, notes = list[str](), list[str]()
        for model in models:
            warnings += level_doubts(model)
            if _without_expenses(model) is not model:  # Its analysis judges it as a whole.
                continue
            books = [
                self._book(each) for each in _named(model) if isinstance(each.value, Portfolio)
            ]
            for book in books:
                warnings += [*book.unit_doubts, *book.capital_doubts(model)]
                if isinstance(model, BookAnalysis):  # It gives its figures the history's errors.
                    warnings += book.single_year_doubts(model)
                elif not _placed_under(model):  # So does such a part.
                    warnings += book.history_doubts(analysis)
            subject = books[0] if len(books) == 1 else None
            insured = _without_expenses(subject.portfolio) if subject else model
            for programme in _programmes(model):
                terms = Terms(programme, subject)
                warnings += terms.doubts()
                notes += terms.notes()
                for each in (insured, *held_by(insured)):
                    if id(each) in witnesses and each is not getattr(insured, "frequency", None):
                        witnesses[id(each)][1].extend(terms.covers())
        return list(dict.fromkeys(warnings)), list(dict.fromkeys(notes)), list(witnesses.values())

    def _book(self, portfolio: Named[Portfolio]) -> Book:
        return self._books.setdefault(id(portfolio.value), Book(portfolio.name, portfolio.value))


def _without_expenses(model: Model) -> Model:
    """The portfolio to which this one only adds a ratio of claims expenses, or else itself."""
    if isinstance(model, Portfolio) and (inner := _named(model)):
        return model if model.exposure().expense_share is None else inner[0].value
    return model


def _named(model: Model) -> Sequence[Named]:  # type: ignore[type-arg]
    return [each for each in held_by(model) if isinstance(each, Named)]


def _placed_under(model: Model) -> list[Named[Programme]]:
    """A part of an analysis that names a portfolio may have been told the analysis's programme."""
    return [each] if isinstance(each := getattr(model, "_placed_under", None), Named) else []


def _programmes(model: Model) -> Iterator[Named[Programme]]:
    for each in (*_named(model), *_placed_under(model)):
        if isinstance(each.value, tuple) and each.value and isinstance(each.value[0], Treaty):
            yield each
