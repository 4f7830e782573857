"""What to compare, and against which baseline."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import partial
from statistics import median
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, model_validator

from cedent.context import Context
from cedent.errors import Fault, refuse, suggest
from cedent.kinds.analysis import Analysis, Findings, NamedAnalysis, Row
from cedent_plugins._figure import Short, locate_names
from cedent_plugins.analyses._known_figures import known_figures
from cedent_plugins.analyses.compare import backtest, charts
from cedent_plugins.analyses.compare.answer import headings, summary
from cedent_plugins.analyses.compare.backtest import Backtest, Record
from cedent_plugins.analyses.compare.report import add_tables
from cedent_plugins.analyses.compare.resources import ONE_AT_A_TIME, WHAT_IS_MEASURED, resources
from cedent_plugins.analyses.compare.variant import Variant, WrittenVariant


class Compare(Analysis):
    """Another analysis under named variants, side by side, with differences from a baseline.

    A variant gives parameters other values, and a parameter can stand for a whole distribution,
    method, programme, capital model or estimator. Each table of the analysis gets a row for each
    figure and variant, with the difference and its own error. The table resources has each
    variant's time and memory. A backtest adds the tables exceedances and scores. The other
    analysis's own sweep plays no part.

    Example:
        type: compare
        analysis: review
        variants:
          low: {retention: 1m}
          high: {retention: 2m}
        figures: [return, capital]
    """

    analysis: NamedAnalysis | None = None
    """The name of the analysis whose parameters the variants set."""
    variants: Annotated[dict[str, WrittenVariant], Field(max_length=100)]
    """By name: values of parameters, {} for the analysis as it stands, or another's name."""
    baseline: str | None = None
    """The variant that the others are set against; by default the first."""
    figures: tuple[Short, ...] = ()
    """Those to compare, each a name or {figure, table, where}; by default all the main ones."""
    match: dict[str, tuple[str, ...]] = {}
    """For a table, the columns that match its rows, in place of those inferred."""
    resources: bool = True
    """Whether to measure time and memory, which runs each variant at least twice more."""
    backtest: Backtest | None = None
    """Observed years to test each variant against: {observed, levels, view, programme}."""

    @model_validator(mode="after")
    def _can_be_compared(self, info: ValidationInfo) -> Self:
        locate_names(self, info, "figures")
        refuse(self._faults())
        return self

    def _faults(self) -> Iterator[Fault]:
        if len(self.variants) < (1 if self.backtest else 2):
            yield self.fault(f"has {len(self.variants)}; give two or more", "variants")
        if self.baseline is not None and self.baseline not in self.variants:
            remedy = suggest(self.baseline, self.variants)
            yield self.fault(f"there is no variant named {self.baseline}; {remedy}", "baseline")
        if self.analysis and all(v.analysis != self.analysis.name for v in self.variants.values()):
            problem = f"no variant is of {self.analysis.name}; add one such as base: {{}}"
            yield self.fault(problem, "analysis")
        for name, variant in self.variants.items():
            if isinstance(variant.value, Compare):
                problem = "one comparison cannot rest on another; list all variants in one"
                yield self.fault(problem, "variants", name)
            elif self.backtest:
                yield from self.backtest.faults(name, variant.value)
        known = [known_figures(variant.value) for variant in self.variants.values()]
        for figure in self.figures:
            if figure.analysis:
                yield figure.fault("the variants say which analysis; remove this", "analysis")
            elif all(known) and not figure.table and not any(figure.figure in k for k in known):
                yield figure.unknown(set().union(*known))

    @property
    def baseline_name(self) -> str:
        return next(iter(self.variants)) if self.baseline is None else self.baseline

    def run(self, context: Context) -> Findings:
        jobs = [partial(self._answer, variant, context) for variant in self.variants.values()]
        answers = dict(zip(self.variants, context.each(jobs), strict=True))
        own = {name: findings for name, (findings, _, _) in answers.items()}
        found = Findings({})
        found.warnings += _by_variant({name: each.warnings for name, each in own.items()})
        found.notes += _by_variant({name: each.notes for name, each in own.items()})
        found.notes.append(
            f"a difference is the variant's figure less that of {self.baseline_name}"
        )
        figures = add_tables(self, own, found)
        if self.figures:
            found.charts |= charts.figure_charts(figures, own)
        if self.backtest:
            records = {name: record for name, (_, record, _) in answers.items()}
            found.tables |= backtest.tables(records, self.baseline_name)
            found.warnings += _by_variant({name: each.warnings for name, each in records.items()})
        if self.resources:
            errors = charts.precisions(figures, list(self.variants))
            found.tables["resources"] = rows = [
                {
                    "variant": name,
                    **used,
                    "precision": float(f"{median(errors[name]):.2g}") if errors[name] else None,
                }
                for name, (_, _, used) in answers.items()
            ]
            found.charts = charts.error_against_time(rows, errors) | found.charts
            found.notes.append(WHAT_IS_MEASURED)
        found.columns = headings(own, figures)
        found.summary = summary(found, own, figures, self.baseline_name)
        return found

    def _answer(self, variant: Variant, context: Context) -> tuple[Findings, Record, Row]:
        with ONE_AT_A_TIME if self.resources else nullcontext():
            analysis, own = context.vary(variant.analysis, variant.changes)
            return (
                analysis.run(own),
                self.backtest.record(analysis, own) if self.backtest else Record(),
                resources(variant, context) if self.resources else {},
            )


def _by_variant(remarks: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Each remark once, with the variants that make it, unless all do."""
    for remark in dict.fromkeys(remark for each in remarks.values() for remark in each):
        names = [name for name, each in remarks.items() if remark in each]
        yield remark if len(names) == len(remarks) else f"{', '.join(names)}: {remark}"
