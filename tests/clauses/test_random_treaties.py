"""A treaty of another package that draws random numbers."""

import math

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from cedent.errors import PluginError
from cedent.kinds.treaty import ProportionalTreaty, Treaty
from cedent.testing import check
from clauses.slips import BOOK, FFT, MEAN, REPLAY, analysis, layer, refused, run, spec_of, yearly
from support import collective, losses, refusal, row, simulated


class Disputed(Treaty):
    """Pays each claim up to the limit, unless the reinsurer disputes it."""

    chance: float = 0.25
    limit: float = 1e300

    def needs(self):
        return frozenset({"random numbers"})

    def cede(self, losses):
        is_paid = losses.stream.uniform(len(losses.amount)) > self.chance
        return np.minimum(losses.amount, self.limit) * is_paid


class DisputedYear(Disputed):
    level = "years"


class ShakyShare(ProportionalTreaty):
    """It fails so seldom that a trial could take it for a plain share."""

    def needs(self):
        return frozenset({"random numbers"})

    def share(self, sum_insured):
        return 0.5

    def cede(self, losses):
        return super().cede(losses) * (losses.stream.uniform(len(losses.amount)) > 1e-9)


class Undeclared(Disputed):
    def needs(self):
        return frozenset()


PLUGINS = [Disputed, DisputedYear, ShakyShare, Undeclared]
DISPUTED = {"type": "disputed"}
ONE = {"type": "fixed", "value": 1}
CERTAIN = {"type": "collective", "frequency": ONE, "severity": ONE}


def kept(programmes, book=BOOK, method=None, **keywords):
    asked = analysis("losses", method or simulated(3000), measures=MEAN, programmes=[*programmes])
    books = book if "book" in book else {"book": book}
    return run(books, programmes, asked, keep_years=True, plugins=PLUGINS, **keywords).years


@pytest.mark.parametrize("kind", ["disputed", "disputed_year"])
def test_each_block_has_its_own_numbers_and_they_are_the_same_on_any_threads(kind):
    arguments = {"cover": [{"type": kind}]}, CERTAIN, simulated(140_000)
    found = kept(*arguments)
    assert_frame_equal(kept(*arguments, threads=3), found, check_exact=True)
    ceded = found["cover.ceded"].to_numpy()
    assert ceded.mean() == approx(0.75, abs=4 * math.sqrt(0.1875 / len(ceded)))
    assert abs(np.corrcoef(ceded[:32768], ceded[32768:65536])[0, 1]) < 0.025
    other = kept(arguments[0], CERTAIN, simulated(1000, seed=2))["cover.ceded"]
    assert not np.array_equal(other, ceded[:1000])


def test_the_books_years_do_not_move_and_programmes_share_the_numbers():
    later = [DISPUTED | {"name": "other", "chance": 0.5}, layer(5, 5)]
    found = kept({"plain": [layer(5, 5)], "low": [DISPUTED], "high": later})
    assert_frame_equal(found.iloc[:, :4], kept({"plain": [layer(5, 5)]}), check_exact=True)
    assert found["low.ceded"].equals(kept({"low": [DISPUTED]})["low.ceded"])
    assert (found["high.other"] <= found["low.ceded"] * (1 + 1e-12)).all()


def test_two_treaties_draw_apart_even_on_the_parts_of_one_catalogue():
    found = kept({"cover": [DISPUTED, DISPUTED]}, CERTAIN)
    assert found["cover.net"].mean() == approx(0.25**2, abs=0.018)
    books = {name: yearly(1, catalogue="past") for name in ("one", "two")}
    parts = [{"portfolio": name, "programme": "own"} for name in books]
    books["book"] = {"type": "combined", "parts": parts}
    asked = analysis("losses", simulated(3000), measures=MEAN, programmes=[])
    years = run(books, {"own": [DISPUTED]}, asked, keep_years=True, plugins=PLUGINS).years
    assert (years["parts.net"] == 2).mean() == approx(0.25**2, abs=0.018)


def test_a_replay_repeats():
    found = [kept({"cover": [DISPUTED]}, yearly(*range(1, 30)), REPLAY) for _ in range(2)]
    assert_frame_equal(*found, check_exact=True)
    assert 0 < found[0]["cover.net"].sum() < found[0]["gross"].sum()


@pytest.mark.parametrize("kind", ["disputed", "disputed_year", "shaky_share"])
def test_exact_methods_and_plain_claims_refuse_it_by_name(kind):
    assert f"treat {kind}: it draws random" in refused(BOOK, [{"type": kind}], FFT, plugins=PLUGINS)
    ruin = {"type": "ruin", "claims": ONE, "premium": 2, "capitals": [1], "horizons": [1]}
    spec = spec_of({}, {"cover": [{"type": kind}]}, ruin | {"programmes": ["cover"]})
    assert f"{kind} needs random numbers" in refusal(spec, plugins=PLUGINS)


def test_a_treaty_on_the_whole_cannot_see_behind_a_random_one_on_a_part():
    parts = [{"portfolio": "one", "programme": "own"}, "two"]
    books = {"one": BOOK, "two": BOOK, "book": {"type": "combined", "parts": parts}}
    programmes = {"own": [DISPUTED], "cover": [layer(5, 5)]}
    spec = spec_of(books, programmes, analysis("losses", simulated(1000)))
    assert "one/disputed draws random numbers on a part" in refusal(spec, plugins=PLUGINS)
    books["book"]["parts"] = ["one", "two"]
    found = kept({"cover": [DISPUTED]}, books)
    assert found["cover.ceded"].sum() / found["gross"].sum() == approx(0.75, abs=0.03)


@pytest.mark.parametrize(("limit", "ceded_is_finite"), [(1e300, False), (5, True)])
def test_chance_does_not_hide_an_infinite_mean(limit, ceded_is_finite):
    book = collective(1, {"type": "pareto", "scale": 1, "shape": 0.9})
    found = losses(book, [DISPUTED | {"limit": limit}], simulated(1000), MEAN, plugins=PLUGINS)
    assert math.isinf(row(found, "measures", view="net")["value"])
    assert math.isfinite(row(found, "measures", view="ceded")["value"]) == ceded_is_finite


def test_the_kit_passes_it_and_a_treaty_that_did_not_ask_is_told_how():
    check(Disputed(limit=5))
    with pytest.raises(PluginError, match='put "random numbers" in needs'):
        kept({"cover": [{"type": "undeclared"}]})
