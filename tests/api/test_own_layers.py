"""A tower takes any plugin that derives from Layer."""

import pytest

import cedent
from cedent import api
from support import collective, losses_spec, refusal, simulated

BOOK = collective(5, {"type": "exponential", "mean": 10})
ABOVE = {"name": "above", "retention": 30, "limit": 20}


class Halved(api.Layer):
    def cede(self, losses):
        return super().cede(losses) / 2


class Whole(api.Treaty):
    def cede(self, losses):
        return losses.amount


def recoveries(tower, method, plugins=()):
    found = cedent.run(losses_spec(BOOK, [tower], method), plugins=plugins)["risk"]
    return [row["expected_loss"] for row in found.rows["treaties"]]


@pytest.mark.parametrize("method", [simulated(2000), {"type": "fft"}])
def test_as_an_object_or_by_its_type(method):
    terms = {"retention": 10, "limit": 20}
    expected = recoveries(api.Tower(layers=[terms | {"share": 0.5}, ABOVE]), method)
    as_object = api.Tower(layers=[Halved(**terms), ABOVE])
    by_type = api.Tower(layers=[{"type": "halved", **terms}, ABOVE])
    assert recoveries(as_object, method) == pytest.approx(expected, rel=1e-4)
    assert recoveries(by_type, method, [Halved]) == pytest.approx(expected, rel=1e-4)


def test_it_is_held_to_the_towers_rules():
    with pytest.raises(cedent.SpecError, match="200% of the loss just above 30"):
        api.Tower(layers=[Halved(retention=10, limit=30), ABOVE])


def test_a_treaty_that_is_no_layer_is_refused_by_name():
    with pytest.raises(cedent.SpecError, match="whole is no layer; derive its class from Layer"):
        api.Tower(layers=[Whole()])
    tower = {"type": "tower", "layers": [{"type": "quota_share", "cession": 0.5}]}
    assert "quota_share cannot serve here" in refusal(losses_spec(BOOK, [tower]))
