"""How often a simulated figure lies beyond four of its stated errors from the true value.

Each case is a book and a programme, simulated with many seeds for few years, where errors are at
their weakest. The true values come from `fft`, which shares no sampling code with the simulation.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress

import cedent
from cedent.engine.book_analysis import BookAnalysis
from cedent.kinds.analysis import Findings
from cedent.outcomes.outcome import LeftOut
from cedent_plugins.analyses.losses import Losses
from cedent_plugins.premium_principles.distortions import (
    ProportionalHazardsPrinciple,
    WangPrinciple,
)
from cedent_plugins.risk_measures.moments import Mean, StandardDeviation
from cedent_plugins.risk_measures.tail import ExpectedShortfall, ValueAtRisk

MEASURES = {
    "mean": Mean(),
    "standard deviation": StandardDeviation(),
    "value at risk, 90%": ValueAtRisk(level=0.9),
    "value at risk, 99.5%": ValueAtRisk(level=0.995),
    "expected shortfall, 99%": ExpectedShortfall(level=0.99),
    "distorted price, Wang": WangPrinciple(loading=0.5),
    "distorted price, proportional hazards": ProportionalHazardsPrinciple(power=0.6),
}


def collective(mean, severity, kind="poisson", **count):
    frequency = {"type": kind, "mean": mean, **count}
    return {"type": "collective", "frequency": frequency, "severity": severity}


def layer(retention, limit, kind="excess_of_loss", **terms):
    return {"type": kind, "retention": retention, "limit": limit, **terms}


WIDE = {"type": "lognormal", "mean": 1, "coefficient_of_variation": 4}
LIGHT = {"type": "exponential", "mean": 1}
POWER = {"type": "pareto", "shape": 2.5, "scale": 1}
BANDS = [
    {"policies": 400, "sum_insured": 5, "claim_probability": 0.01},
    {"policies": 50, "sum_insured": 60, "claim_probability": 0.01},
    {"policies": 5, "sum_insured": 900, "claim_probability": 0.01},
]
PROFILE = {"type": "risk_profile", "data": BANDS, "severity": WIDE}
PARTS = {"fire": collective(2, WIDE), "motor": collective(5, LIGHT)}
CASES = {
    "layer whose top is seldom passed": (collective(2, WIDE), [layer(1, 300)]),
    "working layer with a reinstatement": (collective(4, WIDE), [layer(2, 8, reinstatements=[1])]),
    "remote layer": (collective(2, WIDE), [layer(150, 150)]),
    "power tail": (collective(1, POWER), [layer(3, 40)]),
    "power tail with no variance": (collective(1, POWER | {"shape": 1.7}), [layer(5, 500)]),
    "stop loss on light claims": (collective(5, LIGHT), [layer(10, 14, "stop_loss")]),
    "stop loss after a layer": (
        collective(3, WIDE, "negative_binomial", variance=6),
        [layer(2, "unlimited"), layer(7, 9, "stop_loss")],
    ),
    "rare claims": (collective(0.02, WIDE), [layer(0.5, 20)]),
    "risk profile": (PROFILE, [{"type": "quota_share", "cession": 0.3}, layer(2, 50)]),
    "two joined books": ({"type": "combined", "parts": [*PARTS]}, [layer(15, 200, "stop_loss")]),
}


class Study(BookAnalysis):
    """Every figure of `losses`, and those that rest on two of them, with their cautions."""

    def assess(self, gross, programmes, context):
        (_, own), (_, nearby) = both = list(programmes)
        losses = Losses.model_construct(portfolio=self.portfolio, measures=MEASURES)
        tables = losses.assess(gross, iter(both[:1]), context).tables
        figures = {(r["measure"], r["view"]): r["value"] for r in tables["measures"]}
        for column in ("expected_loss", "attachment_probability", "exhaustion_probability"):
            kind = "chance that a treaty pays" if "probability" in column else "treaty's mean"
            figures |= {(kind, column + r["treaty"]): r[column] for r in tables["treaties"]}
        with suppress(LeftOut):
            for level in (0.9, 0.995):
                gap = nearby.net.quantile(level) - own.net.quantile(level)
                figures["difference of two close quantiles", str(level)] = gap
            capital = own.net_with_terms().quantile(0.995) - own.net.mean()
            figures["capital", "net"] = capital
        rows = [
            {"kind": kind, "which": which, "value": figure.value, "sd": figure.error}
            | {"warned": bool(figure.cautions)}
            for (kind, which), figure in figures.items()
            if figure is not None
        ]
        return Findings({"figures": rows})


def figures(case, method, seeds=None):
    book, programme = CASES[case]
    last = programme[-1]
    nearby = [*programme[:-1], last | {"retention": 1.005 * last["retention"]}]
    study = {"type": "study", "portfolio": "book", "programmes": ["own", "nearby"]}
    study |= {"method": method} | ({"sweep": {"seed": list(seeds)}} if seeds else {})
    spec = {"cedent": 1, "portfolios": {"book": book} | (PARTS if "parts" in book else {})}
    spec |= {"programmes": {"own": programme, "nearby": nearby}, "analyses": {"study": study}}
    return cedent.run(spec, threads=1, plugins=[Study])["study"].rows["figures"]


def scores(case, seeds, sizes) -> Iterator[tuple[str, float | None]]:
    """Each figure's kind and its distance from the truth in errors, or None if it warned."""
    exact = {(r["kind"], r["which"]): r for r in figures(case, {"type": "fft"})}
    for years, weighted, *focus in sizes:
        if weighted and CASES[case][0]["type"] != "collective":
            continue
        method = {"type": "monte_carlo", "simulations": years, "seed": "$seed"}
        method |= {"variance_reduction": weighted, "focus_level": focus[0] if focus else None}
        for row in figures(case, method, seeds):
            truth = exact.get((row["kind"], row["which"]))
            if truth is None or math.isinf(truth["value"]):
                continue
            gap = abs(row["value"] - truth["value"]) - truth["sd"] - 1e-9 * abs(truth["value"])
            score = 0.0 if gap <= 0 else gap / row["sd"] if row["sd"] else math.inf
            yield row["kind"].partition(",")[0], None if row["warned"] else score


def study(seeds, sizes, cases=CASES):
    """By kind of figure and for all: how many warned, did not, and lay beyond 2 and 4 errors."""
    counts = defaultdict(Counter)
    for case in cases:
        for kind, score in scores(case, seeds, sizes):
            found = ["warned"] if score is None else ["quiet", *(n for n in (2, 4) if score > n)]
            counts[kind].update(found)
    return {**counts, "all": sum(counts.values(), Counter())}
