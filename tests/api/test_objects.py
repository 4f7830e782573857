"""Specs made of objects, against the same specs written as data."""

import inspect
import math
import multiprocessing
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pydantic import PrivateAttr, field_validator
from scipy import stats

import cedent
from cedent import api
from cedent._spec.examples import example_of
from cedent.api import _names
from cedent.engine.book_analysis import BookAnalysis
from support import collective, losses_spec

BOOK = api.Collective(frequency=api.Poisson(mean=5), severity=api.Exponential(mean="1m"))
LAYER = api.ExcessOfLoss(retention=1e6, limit="4m")
FEW = api.MonteCarlo(simulations=2000, seed=1)
MEAN = {"mean": api.Mean()}
CLAIMS = pd.DataFrame({"year": [2021, 2021, 2022, 2023], "loss": [1.5, 3.25, 8.0, 1.234]})


def risk(**terms):
    return api.Losses(**{"portfolio": BOOK, "method": FEW, "measures": MEAN} | terms)


def spec_of(**terms):
    return api.Spec(analyses={"risk": risk(**terms)})


def rows(spec, *arguments, **keywords):
    return cedent.run(spec, *arguments, **keywords)["risk"].rows


def through_yaml(spec):
    return api.Spec.from_yaml(spec.to_yaml())


class Franchise(api.Treaty):
    threshold: api.Positive
    _factor: float = PrivateAttr(1.0)

    def cede(self, losses):
        return self._factor * np.where(losses.amount > self.threshold, losses.amount, 0)


def test_objects_give_the_figures_and_the_hash_of_the_same_data():
    book = collective(5, {"type": "exponential", "mean": "1m"})
    layer = {"type": "excess_of_loss", "retention": 1e6, "limit": "4m"}
    method = {"type": "monte_carlo", "simulations": 2000, "seed": 1}
    written = cedent.run(losses_spec(book, [layer], method, {"mean": {"type": "mean"}}))
    made = cedent.run(spec_of(portfolio={"book": BOOK}, programmes={"cover": [LAYER]}))
    assert made["risk"].rows == written["risk"].rows
    assert made.provenance["spec"]["content"] == written.provenance["spec"]["content"]
    assert made.provenance["plugins"] == written.provenance["plugins"]


def test_an_object_is_its_built_in():
    assert isinstance(LAYER, api.Treaty) and isinstance(LAYER, api.Layer)
    assert LAYER.limit == 4e6
    assert BOOK.severity.cdf(np.array([1e6])) == pytest.approx(1 - math.exp(-1))
    assert pickle.loads(pickle.dumps(risk())) == risk() != risk(sweep={"x": [1]})
    assert inspect.signature(api.Poisson).parameters["mean"].default is inspect.Parameter.empty
    assert "annual_return" in inspect.signature(api.Investments).parameters
    api.check_plugin(api.QuotaShare(cession="25%"))


def test_a_copy_runs_with_its_new_terms():
    changed = LAYER.model_copy(update={"retention": "2m"})
    fresh = api.ExcessOfLoss(retention=2e6, limit=4e6)
    assert changed == fresh
    assert rows(spec_of(programmes=[[changed]])) == rows(spec_of(programmes=[[fresh]]))


def test_later_changes_to_a_list_or_a_frame_change_nothing():
    claims, treaties = CLAIMS.copy(), [api.QuotaShare(cession=0.5)]
    book = api.LossListing(data=claims)
    spec = spec_of(portfolio=book, programmes={"half": treaties}, method=api.Replay())
    claims.loc[0, "loss"] = 1e9
    treaties.clear()
    mean = CLAIMS["loss"].sum() / 3
    assert [r["value"] for r in rows(spec)["measures"]] == pytest.approx([mean, mean / 2, mean / 2])


@pytest.mark.parametrize("name", _names.types())
def test_each_built_in_takes_its_example(name):
    family = getattr(api, name)
    terms = dict(example_of(_names.types()[name].plugin))
    assert terms.pop("type") == family.type_name
    assert isinstance(family(**terms), family)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: api.ExcessOfLoss(retension=1, limit=2), "did you mean retention?"),
        (lambda: api.ExcessOfLoss(retention="$r", limit=-2), "ExcessOfLoss: limit: must be above"),
        (lambda: api.Lognormal(mu=1), "give mu and sigma"),
        (lambda: api.Losses(portfolio=BOOK), "the key method is missing"),
        (lambda: risk(portfolio=LAYER), "the treaty excess_of_loss is no portfolio"),
        (lambda: risk(programmes=[LAYER]), "a programme is a list of treaties"),
        (lambda: risk(programmes={"a": LAYER}), "a programme is a list of treaties"),
        (lambda: risk(method=api.Fft), "call it, as in Fft(...)"),
        (lambda: risk(method=LAYER), "the treaty excess_of_loss cannot serve here"),
        (lambda: risk(sweep={"x": 3}), "sweep.x: must be a list"),
        (lambda: api.LossListing(data=CLAIMS[["year"]]), "has no column loss"),
        (lambda: api.Poisson(mean="$n").cdf(np.ones(1)), "cannot work alone"),
        (lambda: api.Spec(analyses=[risk()]), "analyses: must be a mapping"),
        (lambda: cedent.run(risk()), "api.Spec(analyses="),
        (lambda: cedent.run(spec_of(portfolio="motor")), "there is no portfolio named motor"),
        (lambda: api.Spec.from_yaml("book.yaml"), "Spec.load"),
        (lambda: api.Spec.from_yaml("- 1"), "a spec is a mapping"),
        (lambda: api.Collective(frequency=stats.poisson(1), severity=stats.norm()), "negative"),
        (lambda: api.Mixture(components=[stats.gamma(-1)], weights=[1]), "cannot have a -1"),
        (lambda: api.Mixture(components=[stats.Normal()], weights=[1]), "frozen law"),
        (lambda: api.Scipy(family="describe"), "scipy.stats has no describe"),
    ],
)
def test_a_bad_argument_is_explained(make, said):
    with pytest.raises(cedent.SpecError) as caught:
        make()
    assert said in str(caught.value)


def test_a_misspelt_class_and_unnamed_arguments_are_explained():
    with pytest.raises(AttributeError, match="did you mean Lognormal"):
        _ = api.Lognorml
    with pytest.raises(TypeError, match="by name: mean"):
        api.Poisson(3)


def test_the_users_names_hold_wherever_they_stand():
    other = api.Collective(frequency=api.Poisson(mean=1), severity=api.Fixed(value=2))
    whole = api.Combined(parts=[api.Part(portfolio=BOOK, programme=[LAYER]), other])
    spec = api.Spec(
        programmes={"working": [LAYER]},
        analyses={"risk": risk(portfolio=whole), "alone": risk(portfolio={"portfolio": BOOK})},
    )
    content = cedent.run(spec).provenance["spec"]["content"]
    assert list(content["programmes"]) == ["working"]
    first, second = content["portfolios"][content["analyses"]["risk"]["portfolio"]]["parts"]
    assert first == {"portfolio": "portfolio", "programme": "working"}
    assert content["portfolios"][second]["severity"] == {"type": "fixed", "value": 2}


def test_parts_take_their_names_from_a_mapping():
    whole = api.Combined(parts={"motor": BOOK, "fire": BOOK})
    assert {"motor", "fire"} <= {r["part"] for r in rows(spec_of(portfolio=whole))["allocation"]}


def test_one_name_for_two_things_is_refused():
    half = api.QuotaShare(cession=0.5)
    both = {"a": risk(programmes={"cover": [LAYER]}), "b": risk(programmes={"cover": [half]})}
    with pytest.raises(cedent.SpecError, match="two different programmes are named cover"):
        cedent.check(api.Spec(analyses=both))


def test_parameters_sweeps_and_overrides_may_be_objects(tmp_path):
    layer = api.ExcessOfLoss(retention=api.Parameter("retention"), limit="unlimited")
    sweep = {"retention": np.array([1e6, 2e6])}
    study = risk(portfolio="$book", programmes=[[layer]], method="$method", sweep=sweep)
    spec = api.Spec(analyses={"risk": study}, parameters={"method": FEW, "book": BOOK})
    assert rows(through_yaml(spec)) == rows(spec)
    spec.save(tmp_path / "spec.yaml")
    double = BOOK.model_copy(update={"frequency": stats.poisson(10)})
    for source in (spec, tmp_path / "spec.yaml"):
        treaties = rows(source, {"method": api.Fft(), "book": double})["treaties"]
        exact = [1e7 * math.exp(-1), 1e7 * math.exp(-2)]
        assert [r["expected_loss"] for r in treaties] == pytest.approx(exact, rel=1e-4)


def test_a_tables_doubts_reach_the_result():
    table = api.Table(rows=CLAIMS.assign(remark="x"))
    found = cedent.run(spec_of(portfolio=api.LossListing(data=table), method=api.Replay()))
    assert any("did not read the column remark" in note for note in found["risk"].notes)
    assert found.provenance["data"][0]["file"].startswith("<DataFrame")


def test_what_differs_has_another_hash():
    def digest(treaty=LAYER, claims=CLAIMS):
        spec = losses_spec({"type": "loss_listing", "data": claims}, [treaty], {"type": "replay"})
        return cedent.run(spec).provenance["spec"]["sha256"]

    class Other(Franchise): ...

    altered = Franchise(threshold=2)
    altered._factor = 0.5
    treaties = [LAYER, Franchise(threshold=2), Franchise(threshold=3), Other(threshold=2), altered]
    digests = [*map(digest, treaties), digest(claims=CLAIMS.replace(8.0, 8.000001))]
    assert len(set(digests)) == len(digests)
    assert digest(Franchise(threshold="2"), CLAIMS.copy()) == digests[1]


def test_a_plugin_of_ones_own_is_recorded_and_written(tmp_path):
    own = Franchise(threshold="2m", premium=api.ExpectedValuePrinciple(loading="$loading"))
    spec = api.Spec(analyses={"risk": risk(programmes=[[own]])}, parameters={"loading": "50%"})
    result = cedent.run(spec)
    (treaty,) = result["risk"].rows["treaties"]
    assert treaty["premium"] == pytest.approx(1.5 * treaty["expected_loss"])
    assert "franchise" in [plugin["name"] for plugin in result.provenance["plugins"]]
    assert rows(through_yaml(spec), plugins=[Franchise]) == result["risk"].rows


def test_an_object_that_its_terms_would_not_make_again_is_not_written():
    class InPoints(Franchise):
        @field_validator("threshold")
        @classmethod
        def _scaled(cls, threshold):
            return 1000 * threshold

    altered = Franchise(threshold=2)
    altered._factor = 0.5
    for treaty in (altered, InPoints(threshold=2)):
        with pytest.raises(cedent.SpecError, match="would not make it again"):
            spec_of(programmes=[[treaty]]).to_yaml()


def test_an_analysis_of_ones_own_takes_objects_for_names():
    class Ceded(BookAnalysis):
        def assess(self, gross, programmes, context):
            return api.Findings({"ceded": [{"value": r.ceded.mean()} for _, r in programmes]})

    own = Ceded(portfolio=BOOK, programmes=[[LAYER]], method=api.Fft())
    spec, exact = api.Spec(analyses={"risk": own}), 5e6 * (math.exp(-1) - math.exp(-5))
    assert rows(spec)["ceded"][0]["value"] == pytest.approx(exact, rel=1e-4)
    assert rows(through_yaml(spec), plugins=[Ceded]) == rows(spec)


def test_a_built_in_can_be_a_base_class():
    class Capped(api.ExcessOfLoss):
        cap: api.Positive

        def cede(self, losses):
            return np.minimum(super().cede(losses), self.cap)

    plain = api.ExcessOfLoss(retention="1m", limit="2m")
    for retention, parameters in (("1m", {}), ("$retention", {"retention": "1m"})):
        capped = Capped(retention=retention, limit="4m", cap="2m")
        found = rows(spec_of(programmes=[[capped]]), parameters)["measures"][1]["value"]
        assert found == pytest.approx(rows(spec_of(programmes=[[plain]]))["measures"][1]["value"])


@pytest.mark.parametrize(
    "law",
    [stats.lognorm(1.2, 0, 5e4), stats.pareto(b=2.5, scale=1e4), stats.binom(10, 0.3, loc=2)],
    ids=lambda law: law.dist.name,
)
def test_a_frozen_law_is_a_distribution(law):
    counts = stats.nbinom(4, 0.5)
    measures = MEAN | {"deviation": api.StandardDeviation()}
    book = api.Collective(frequency=counts, severity=law)
    spec = spec_of(portfolio=book, method=api.Fft(), measures=measures)
    variance = counts.mean() * law.var() + counts.var() * law.mean() ** 2
    found = rows(spec)["measures"]
    exact = [counts.mean() * law.mean(), math.sqrt(variance)]
    assert [row["value"] for row in found] == pytest.approx(exact, rel=1e-3)
    assert rows(through_yaml(spec))["measures"] == found


def test_a_law_with_no_mean_is_seen_to_have_none():
    book = api.Collective(frequency=api.Poisson(mean=2), severity=stats.lomax(0.9))
    assert rows(spec_of(portfolio=book))["measures"][0]["value"] == math.inf


def test_a_family_of_ones_own_runs_but_is_not_written():
    law = stats.rv_histogram(([1, 3], [0, 10, 20]))
    spec = spec_of(portfolio=api.Collective(frequency=api.Poisson(mean=2), severity=law))
    (found,) = rows(spec)["measures"]
    assert found["value"] == pytest.approx(2 * 12.5, abs=4 * found["error"])
    with pytest.raises(cedent.SpecError, match="cannot be written as YAML"):
        spec.to_yaml()


def script(text, folder):
    (folder / "script.py").write_text(inspect.cleandoc(text))
    done = subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_nothing_is_loaded_until_it_is_used(tmp_path):
    text = """
        import sys, cedent._cli
        assert "cedent.api" not in sys.modules and "cedent._spec.objects" not in sys.modules
        from cedent.api import Positive, Treaty, hookimpl
        assert not [name for name in sys.modules if name.startswith("cedent_plugins")]
        from cedent.api import Poisson
        assert not {"cedent_plugins.analyses", "pandas", "matplotlib"} & {*sys.modules}
        print("lazy")"""
    assert script(text, tmp_path) == "lazy\n"


def test_a_package_may_use_built_ins_while_it_is_imported(tmp_path):
    (tmp_path / "own.py").write_text(
        "from cedent import api\n"
        "class Own(api.Layer):\n"
        "    measure: api.RiskMeasure = api.ValueAtRisk(level='99%')\n"
        "cedent_treaties = api.hookimpl(lambda: [Own])\n"
    )
    (record := tmp_path / "own-1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Name: own\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text("[cedent]\nown = own\n")
    text = """
        import own
        from cedent._spec.registry import installed
        print(installed().failures, installed().package_of(own.Own))"""
    assert script(text, tmp_path) == "() own 1.0\n"


@pytest.mark.study
def test_a_local_cluster_needs_no_main_guard(tmp_path):
    pytest.importorskip("distributed")
    text = """
        import cedent
        from cedent import api
        print("started")

        class Half(api.Treaty):
            def cede(self, losses):
                return losses.amount / 2

        book = api.Collective(frequency=api.Poisson(mean=5), severity=api.Exponential(mean=1))
        programmes = [[Half(), api.ExcessOfLoss(retention=1, limit=1)]]
        risk = api.Losses(portfolio=book, programmes=programmes, method=api.MonteCarlo())
        spec = api.Spec(analyses={"risk": risk})
        spread = cedent.run(spec, threads=1, scheduler="local")
        assert spread["risk"].rows == cedent.run(spec)["risk"].rows"""
    assert script(text, tmp_path) == "started\n"


def test_a_worker_that_runs_the_script_again_names_the_guard(monkeypatch):
    pytest.importorskip("distributed")
    process = multiprocessing.current_process()
    monkeypatch.setattr(process, "_inheriting", True, raising=False)
    with pytest.raises(ConnectionError, match='if __name__ == "__main__"'):
        cedent.run(spec_of(), scheduler="local")
