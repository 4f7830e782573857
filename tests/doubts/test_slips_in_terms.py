"""Terms that cannot be what was meant draw one warning, and their sound neighbours none."""

import numpy as np
import pytest

import cedent
from cedent._base.document import parse_value
from cedent.fields import Number
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.treaty import Treaty
from support import build, collective, losses_spec, refusal

SEVERITY = {"type": "lognormal", "mean": "400k", "coefficient_of_variation": 3}
BOOK = collective(20, SEVERITY, premium="12m")


class Slice(Treaty):
    priority: Number
    width: Number

    def cede(self, losses):
        return np.clip(losses.amount - self.priority, 0, self.width)


def layer(retention="1m", limit="4m", kind="excess_of_loss", **terms):
    return {"type": kind, "retention": retention, "limit": limit, **terms}


def outside(priority, width):
    return {"type": "slice", "priority": priority, "width": width}


def profile(sum_insured):
    band = {"policies": 900, "sum_insured": sum_insured, "claim_probability": 0.02}
    return {"type": "risk_profile", "data": [band], "severity": SEVERITY}


def doubts(spec):
    return [text for text in cedent.check(spec, plugins=[Slice]) if text.startswith("warning")]


@pytest.mark.parametrize(
    ("book", "programme", "words"),
    [
        (BOOK, [layer(), layer("5m", "15m"), layer("20m", "30m")], "9,000,000, not 5,000,000"),
        (BOOK, [outside("1m", "4m"), outside("5m", "15m")], "tower"),
        (BOOK, [layer("9m", "3m", "stop_loss"), layer("12m", "5m", "stop_loss")], "tower"),
        (BOOK, [layer(aggregate_limit="300%")], "aggregate_limit: 300% as 3"),
        (BOOK, [layer(aggregate_deductible="50%")], "aggregate_deductible"),
        (BOOK, [outside("10%", "4m")], "priority: 10%"),
        (BOOK, [layer(aggregate_limit=3)], "next to no cover"),
        (BOOK, [layer(1, 4)], "next to no cover"),
        (BOOK, [layer(1)], "starts at 1"),
        (BOOK, [layer(premium=2.4)], "premium of excess_of_loss is 2.4"),
        (BOOK, [layer(premium=2400)], "is 2,400"),
        (BOOK, [layer("900m", "100m", premium=0.2)], "for a limit"),
        (BOOK, [layer(premium="2400m")], "whole book"),
        (BOOK, [layer(reinstatements=[2])], "[100%, 100%]"),
        (BOOK | {"premium": 12_000}, [layer(premium={"rate": "20%"})], "premium of 12,000"),
        (BOOK | {"premium": "12bn"}, None, "same unit"),
        (profile(5000), None, "larger than their sums insured"),
        (profile("500bn"), None, "0.1% of its sum insured"),
        (profile("5m"), [{"type": "surplus", "retention": 2, "lines": 5}], "shares risks from 2"),
    ],
    ids=lambda words: words if isinstance(words, str) else "",
)
def test_a_slip_draws_one_warning(book, programme, words):
    (warning,) = doubts(losses_spec(book, programme))
    assert words in warning


@pytest.mark.parametrize(
    ("book", "programme"),
    [
        (BOOK, [layer("5m", "15m"), layer(premium="2.4m", reinstatements=[1, "200%"])]),
        (BOOK, [{"type": "tower", "layers": [layer(), layer("5m", "15m")]}]),
        (BOOK, [layer(), layer("1m", "15m"), layer("9m", "5m", "stop_loss")]),
        (BOOK, [layer("80%", "30%", "stop_loss", basis="loss_ratio")]),
        (BOOK, [{"type": "quota_share", "net_retention": "70%"}, layer(share="50%")]),
        (BOOK, [layer("100m", "100m", premium={"rate_on_line": "0.1%"})]),
        (profile("5m"), [{"type": "surplus", "retention": "10m", "lines": 5}]),
        (profile("5m") | {"severity": {"type": "fixed", "value": "5m"}}, None),
    ],
)
def test_sound_terms_draw_none(book, programme):
    assert not doubts(losses_spec(book, programme))


def test_every_analysis_that_places_a_programme_is_served():
    spec = losses_spec(BOOK, [layer(), layer("5m", "15m")])
    ruin = {"type": "ruin", "loading": 0.3, "horizons": [1], "targets": [0.01]}
    ruin |= {"programmes": ["cover"], "reinsurer_loading": 0.4}
    part = {"portfolio": "book", "programme": "cover"}
    spec["portfolios"]["all"] = {"type": "combined", "parts": [part]}
    whole = spec["analyses"]["risk"] | {"portfolio": "all", "programmes": []}
    for analysis in (ruin | {"portfolio": "book"}, ruin | {"claims": SEVERITY}, whole):
        (warning,) = doubts(spec | {"analyses": {"only": analysis}})
        assert "tower" in warning


def test_a_level_from_the_wrong_end():
    low, high = ({"type": "value_at_risk", "level": level} for level in ("0.5%", "99.5%"))
    assert not doubts(losses_spec(BOOK, measures={"low": low, "high": high}))
    capital = {"type": "tail_excess", "measure": low}
    (warning,) = doubts(losses_spec(BOOK, measures={}, type="performance", capital=capital))
    assert "level: 99.5%" in warning
    capital = {"type": "minimum_capital", "horizon": 1, "target": "99.5%"}
    (warning,) = doubts(losses_spec(BOOK, measures={}, type="performance", capital=capital))
    assert "write 0.5%" in warning


def test_a_count_of_reinstatements_is_shown_how_to_be_written():
    assert "[100%, 100%, 100%]" in refusal(losses_spec(BOOK, [layer(reinstatements=3)]))


def test_yes_under_an_old_directive_is_not_false():
    text = "%YAML 1.1\n---\n{cap_at_sum_insured: yes, country: NO}"
    written = parse_value(text, "spec")
    assert written["country"] == "NO"
    book = profile("1m") | {"cap_at_sum_insured": written["cap_at_sum_insured"]}
    assert build(Portfolio, book).cap_at_sum_insured is True


class Disputed(Slice):
    chance: Number

    def needs(self):
        return frozenset({"random numbers"})

    def cede(self, losses):
        return super().cede(losses) * (losses.stream.uniform(len(losses.amount)) > self.chance)


class Vanishing(Slice):
    def cede(self, losses):
        return super().cede(losses) * (losses.amount < 1e9)


def test_a_cover_that_may_pay_nothing_of_a_large_loss_is_still_a_cover():
    def said(treaty):
        found = cedent.check(losses_spec(BOOK, [treaty]))
        return "".join(text for text in found if text.startswith("warning"))

    for chance in (0.01, 0.05, 0.2, 0.5, 0.9, 0.99):
        for priority in (1e5, 3e5, 1e6):
            assert not said(Disputed(priority=priority, width=5e5, chance=chance))
    assert not said(Vanishing(priority=3e5, width=5e5))
    assert "next to no cover" in said(Disputed(priority=3e5, width=5, chance=0.5))
