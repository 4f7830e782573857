"""The years that a user gets are those behind the figures."""

import json

import numpy as np
import pandas as pd
import pytest

import cedent
from core.accounts import BOOK, FFT, LAYER, SHARE, review, review_spec
from core.models import LINE, life, reserves, ruin, spec_of
from support import command, losses, losses_spec, refusal, row, simulated


def kept(spec):
    return cedent.run(spec, keep_years=True)["risk"]


def test_each_year_has_its_whole_account_and_the_figures_are_its_means():
    arguments = BOOK, [LAYER, SHARE], simulated(5000)
    found = review(*arguments, keep_years=True)
    years = found.years
    assert found.rows == review(*arguments).rows
    assert list(years)[:3] == ["gross", "cover.ceded", "cover.net"] and len(years) == 5000
    assert np.allclose(years["cover.ceded"] + years["cover.net"], years["gross"])
    for treaty in found.rows["treaties"]:
        name = f"cover.{treaty['treaty']}"
        assert years[name].mean() == pytest.approx(treaty["expected_loss"])
        for item in ("premium", "reinstatement_premium", "commission"):
            assert years[f"{name}.{item}"].mean() == pytest.approx(treaty[item] or 0)
    paid = years["cover.excess_of_loss"]
    owed = 2 * (paid.clip(0, 5) + 0.5 * (paid - 5).clip(0, 5)) / 5
    assert np.allclose(years["cover.excess_of_loss.reinstatement_premium"], owed)


def test_nothing_is_kept_unless_asked_and_a_grid_says_it_has_none():
    assert losses(BOOK).years is None
    found = review(BOOK, [], FFT, keep_years=True)
    assert found.years is None and "no simulated years" in found.notes[-1]


def test_weighted_years_give_the_weighted_quantile():
    found = kept(losses_spec(BOOK, method=simulated() | {"variance_reduction": True}))
    years = found.years.sort_values("gross", ascending=False)
    beyond = years["weight"].cumsum() / len(years) > 0.01
    assert years["gross"][beyond].iloc[0] == row(found, "measures", measure="var")["value"]


def test_a_sweeps_points_share_their_years_and_a_treaty_may_be_named_net():
    layer = LAYER | {"name": "net", "retention": "$at"}
    years = kept(losses_spec(BOOK, [layer], simulated(500), sweep={"at": [2, 4]})).years
    low, high = (years[years["at"] == at] for at in (2, 4))
    assert low["gross"].tolist() == high["gross"].tolist()
    assert np.allclose(years["cover.net"] + years["cover.net_"], years["gross"])


def test_lives_and_paths_by_horizon():
    found = kept(spec_of(life(simulations=2000)))
    losses = np.sort(found.years.query("horizon == 3")["loss"])
    assert losses[1989] == row(found, "internal_model", horizon=3, rule="value_at_risk")["value"]
    found = kept(spec_of(ruin(simulations=2000)))
    needed = found.years.query("horizon == 5")["gross.needed_capital"]
    assert (needed > 2).mean() == row(found, "probability", horizon=5)["value"]


def test_reserve_lines_add_up():
    analysis = {key: value for key, value in reserves(simulations=2000).items() if key not in LINE}
    analysis |= {
        "lines": {"a": LINE, "b": LINE},
        "copula": {"type": "gaussian", "correlation": 0.5},
    }
    found = kept(spec_of(analysis))
    years = found.years
    assert np.allclose(years["a.one_year"] + years["b.one_year"], years["total.one_year"])
    assert np.sort(years["total.one_year"])[1989] == row(found, "scr", variant="risk_free")["value"]


def test_saved_years_come_back_whole_and_their_text_stays_text(tmp_path):
    spec = losses_spec(
        BOOK, [LAYER | {"name": "$name"}], simulated(300), sweep={"name": ["=a", "ก"]}
    )
    spec["programmes"] = {"@x": spec["programmes"]["cover"]}
    spec["analyses"]["risk"]["programmes"] = ["@x"]
    result = cedent.run(spec, keep_years=True)
    result.save(tmp_path)
    text = (file := tmp_path / "risk-years.csv").read_text("utf-8-sig")
    assert ",'@x.net," in text and "\n'=a," in text
    pd.testing.assert_frame_equal(cedent.load(tmp_path)["risk"].years, result["risk"].years)
    file.write_text(text[: len(text) // 2], "utf-8")
    with pytest.raises(cedent.SpecError, match="600 rows"):
        cedent.load(tmp_path)
    file.unlink()
    assert "not here" in cedent.load(tmp_path)["risk"].notes[-1]


@pytest.mark.study
def test_the_command_writes_them(tmp_path):
    (spec := tmp_path / "spec.yaml").write_text(
        json.dumps(losses_spec(BOOK, method=simulated(300)))
    )
    assert command("run", spec, "--keep-years", "--out", tmp_path / "out").returncode == 0
    assert len(pd.read_csv(tmp_path / "out" / "risk-years.csv")) == 300


def test_too_many_to_keep_are_refused():
    spec = review_spec(BOOK, [LAYER], simulated(10**9))
    assert "keep_years needs every year kept" in refusal(spec, keep_years=True)
