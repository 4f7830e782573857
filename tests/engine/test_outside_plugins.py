"""Someone else's package, found through its entry point, in the same engine as the built-ins."""

import json
import math
import os

import numpy as np
import pytest

from cedent import PluginError
from cedent.kinds.distribution import Distribution
from cedent.kinds.treaty import Treaty
from support import assert_within_errors, collective, command, losses, losses_spec, row

SOURCE = '''
import numpy as np
from cedent.fields import Positive
from cedent.hooks import hookimpl
from cedent.kinds.treaty import Treaty

class {name}(Treaty):
    """Pays the whole of a claim above the threshold."""
    threshold: Positive

    def cede(self, losses):
        return np.where(losses.amount > self.threshold, losses.amount, 0)

@hookimpl
def {hook}():
    return [{name}]
'''
BOOK = collective(2, {"type": "exponential", "mean": 1})


def install(folder, package, name="Franchise", hook="cedent_treaties", source=SOURCE):
    (folder / f"{package}.py").write_text(source.format(name=name, hook=hook))
    (metadata := folder / f"{package}-1.2.dist-info").mkdir()
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.2\n")
    (metadata / "entry_points.txt").write_text(f"[cedent]\n{package} = {package}\n")
    return {"PYTHONPATH": os.pathsep.join([str(folder), os.environ.get("PYTHONPATH", "")])}


@pytest.mark.study
def test_a_packaged_treaty_runs_and_broken_packages_are_named(tmp_path):
    install(tmp_path, "broken", source="raise ImportError('no such library')")
    install(tmp_path, "misspelt", name="Other", hook="cedent_treatys")
    path = install(tmp_path, "franchises")
    spec = tmp_path / "spec.yaml"
    spec.write_text(json.dumps(losses_spec(BOOK, [{"type": "franchise", "threshold": 2}])))
    done = command("run", spec, "--format", "json", **path)
    result = json.loads(done.stdout)
    (cells,) = result["analyses"]["risk"]["tables"]["treaties"]
    assert_within_errors(cells, 2 * 3 * math.exp(-2), "expected_loss")
    used = {"kind": "treaty", "name": "franchise", "package": "franchises 1.2"}
    assert used in result["provenance"]["plugins"]
    assert "broken 1.2" in done.stderr
    assert "cedent_treatys" in done.stderr
    assert '"franchise"' in command("schema", **path).stdout


def test_a_duplicate_name_is_an_error(tmp_path):
    done = command("plugins", **install(tmp_path, "rival", name="Surplus"))
    assert done.returncode == 1
    assert "two plugins are named surplus" in done.stderr
    assert "rival 1.2" in done.stderr


def test_a_layer_in_numpy_gives_the_built_in_layers_bits():
    class Clip(Treaty):
        def cede(self, losses):
            return np.clip(losses.amount - 1, 0, 2)

    after = {"type": "excess_of_loss", "retention": 0.5, "limit": 2}
    ours = losses(BOOK, [{"type": "excess_of_loss", "retention": 1, "limit": 2}, after])
    theirs = losses(BOOK, [{"type": "clip"}, after], plugins=[Clip])
    assert theirs.rows["measures"] == ours.rows["measures"]


@pytest.mark.parametrize(("level", "expected"), [("events", 9), ("bands", 4), ("years", 10)])
def test_a_treaty_gets_rows_at_the_level_that_it_declares(level, expected):
    class Above(Treaty):
        def cede(self, losses):
            return (
                np.maximum(losses.amount - 5, 0)
                if level != "events"
                else (losses.claims > 1) * losses.amount
            )

    Above.level = level
    data = [{"year": 1, "loss": x, "event": e} for x, e in [(8, "a"), (6, None), (1, "a")]]
    programme = [{"type": "above"}, {"type": "excess_of_loss", "retention": 0, "limit": 99}]
    listing = {"type": "loss_listing", "data": data}
    found = losses(listing, programme, {"type": "replay"}, plugins=[Above])
    assert [r["expected_loss"] for r in found.rows["treaties"]] == pytest.approx(
        [expected, 15 - expected]
    )


def test_a_distribution_needs_only_a_cdf_and_a_quantile():
    class Uniform(Distribution):
        top: float

        def cdf(self, x):
            return np.clip(x / self.top, 0, 1)

        def quantile(self, probability):
            return probability * self.top

    data = [{"policies": 10, "claim_probability": 0.5, "sum_insured": 9, "top": t} for t in (2, 6)]
    severity = {"type": "uniform", "top": {"column": "top"}}
    found = losses({"type": "risk_profile", "data": data, "severity": severity}, plugins=[Uniform])
    assert_within_errors(row(found, "measures", measure="mean"), 20)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda x: x * 2, "not between 0 and"),
        (lambda x: x * np.nan, "gave nan"),
        (lambda x: x[1:], "gave shape"),
        (lambda x: x.sort(), "read-only"),
    ],
)
def test_a_treaty_that_breaks_its_contract_is_named(answer, words):
    class Faulty(Treaty):
        def cede(self, losses):
            return answer(losses.amount)

    with pytest.raises(PluginError, match=f"treaty faulty from module .*{words}"):
        losses(BOOK, [{"type": "faulty"}], plugins=[Faulty])
