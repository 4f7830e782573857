"""Running the analyses of a spec that has been loaded."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace

from cedent._base.workers import Progress, Workers, cores
from cedent._run.provenance import provenance
from cedent._run.tidy import tidy
from cedent._spec.load import Point, Source, Spec
from cedent.context import Context
from cedent.engine._doubts import Doubts
from cedent.errors import Fault, refuse, suggest
from cedent.fields import Named
from cedent.kinds.analysis import Analysis, Findings
from cedent.result import Result


def answer(
    spec: Spec,
    source: Source,
    threads: int | None,
    scheduler: str | None,
    only: Sequence[str] | None,
    progress: Progress | None,
    keep_years: bool,
) -> Result:
    names = [only] if isinstance(only, str) else list(dict.fromkeys(only or spec.analyses))
    origin = spec.data.origins["analyses"]
    refuse(
        Fault(origin, f"there is no analysis named {name}; {suggest(name, spec.analyses)}")
        for name in names
        if name not in spec.analyses
    )
    with ExitStack() as stack:
        workers = Workers(cores(threads), progress)
        if scheduler is not None:
            from cedent._run.cluster import connect

            workers = stack.enter_context(connect(scheduler, workers.size, spec.scope, progress))
        context = Context(
            spec.parameters, spec.outline.currency, spec.scope, workers, {}, keep_years
        )
        results, doubts = {}, Doubts()
        for name in names:
            workers.label, points = name, spec.analyses[name]
            results[name] = tidy(points, _findings(name, points, context, doubts))
            if keep_years and results[name].years is None:
                results[name].notes.append("there are no simulated years of its own to keep")
            results[name].warnings.extend(spec.scope.registry.failures)
            results[name].notes.extend(spec.scope.registry.notes_on(spec.scope.used))
    record, outline = provenance(spec, source, names), spec.outline
    return Result(results, record, outline.title, outline.currency, _inputs=spec.scope.files.paths)


def _findings(
    name: str, points: Sequence[Point], context: Context, doubts: Doubts
) -> Iterator[Findings]:
    pairs = [
        (point.resolved.value, replace(context, parameters={**context.parameters, **point.swept}))
        for point in points
    ]
    for found, pair in zip(_answers(name, pairs), pairs, strict=True):
        yield doubts.added_to(found, *pair)


def _answers(name: str, pairs: Sequence[tuple[Analysis, Context]]) -> Iterator[Findings]:
    analysis, own_context = pairs[0]
    if len(pairs) == 1:
        return iter([own_context.findings(Named(name, analysis))])
    if any(type(other) is not type(analysis) for other, _ in pairs):
        return (other.run(other_context) for other, other_context in pairs)
    return type(analysis).run_together(pairs)
