"""The reference, the docstrings' examples and the schema, against the classes."""

import re

import jsonschema
import pytest

import cedent
from cedent._spec.examples import example_of
from cedent._spec.reference import describe, manual
from cedent._spec.registry import Registry, installed
from cedent._spec.schema import json_schema
from cedent.kinds.analysis import Analysis
from cedent.kinds.portfolio import Portfolio
from cedent.kinds.risk import Risk
from cedent.kinds.treaty import Treaty
from cedent.model import Model
from support import ROOT, build, collective, losses_spec

BUILT_INS = [p for p in installed().packages if p.__module__.startswith("cedent_plugins.")]
ANALYSES, PORTFOLIOS = installed().of(Analysis), installed().of(Portfolio)
BOOK = collective(2, {"type": "exponential", "mean": "1m"}, premium="3m")
LAYER = {"type": "excess_of_loss", "retention": "$retention", "limit": "4m", "premium": "1m"}


def test_the_reference_is_current():
    written = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    current = written == manual(BUILT_INS) + "\n"
    assert current, "run: cedent plugins --markdown > docs/reference.md"


def test_every_link_has_one_target_and_every_field_a_meaning():
    page = manual(BUILT_INS)
    anchors = re.findall(r'<a id="(.+?)">', page)
    assert len(anchors) == len(set(anchors))
    assert set(re.findall(r"\]\(#(.+?)\)", page)) <= set(anchors)
    assert not re.findall(r".*\|  \|$", page, re.MULTILINE)


def test_help_shows_nested_fields():
    assert "regression: an analysis" in describe(ANALYSES["regression"], "cedent")
    assert "loss_corridor.up_to (required)" in describe(installed().of(Treaty)["surplus"], "cedent")


def around(plugin, example):
    """A spec that holds the example, and all that any example names."""
    listed = example_of(PORTFOLIOS["fitted_profile"])
    spec = {
        "cedent": 1,
        "parameters": {"retention": "1m"},
        "portfolios": {"property": BOOK, "motor": BOOK, "listed": listed},
        "programmes": {"working": [LAYER]},
        "analyses": {
            "review": example_of(ANALYSES["performance"]),
            "risk": example_of(ANALYSES["losses"]),
            "sizes": example_of(ANALYSES["fit"]),
        },
    }
    if plugin.type_name == "experience_rating":
        spec["portfolios"]["history"] = example_of(PORTFOLIOS["loss_listing"])
    if plugin.kind == "distribution":
        example = collective(1, example)
    if plugin.kind == "risk":
        spec["analyses"]["triangles"] = example_of(ANALYSES["reserve_risk"])
        spec["analyses"]["annuities"] = example_of(ANALYSES["life_capital"])
        risks = {"this_year": example_of(installed().of(Risk)["underwriting"])}
        risks["this_year" if plugin.type_name == "underwriting" else "other"] = example
        example = {"type": "company", "own_funds": 1, "risks": risks}
    spec["analyses" if plugin.kind in ("analysis", "risk") else "portfolios"]["example"] = example
    return spec


@pytest.fixture(scope="module")
def validator():
    return jsonschema.Draft202012Validator(json_schema(installed()))


@pytest.mark.parametrize("plugin", BUILT_INS, ids=lambda plugin: plugin.type_name)
def test_an_example_is_valid(plugin, validator):
    example = example_of(plugin)
    assert example["type"] == plugin.type_name
    if plugin.kind in ("analysis", "portfolio", "risk") or plugin.type_name == "fitted":
        cedent.check(spec := around(plugin, example))
        validator.validate(spec)
    else:
        build(plugin, example)


def test_the_schema_lets_a_plugin_of_fixed_type_say_so(validator):
    tower = {"type": "tower", "layers": [LAYER]}
    validator.validate(losses_spec(BOOK, [tower]))
    tower["layers"] = [LAYER | {"type": "surplus"}]
    assert not validator.is_valid(losses_spec(BOOK, [tower]))


def test_the_schema_keeps_parts_of_one_name_apart():
    def holding(name):
        part = type("Terms", (Model,), {"__annotations__": {name: int}, "__module__": __name__})
        body = {"__annotations__": {"terms": part}, "__module__": __name__, "run": lambda *_: None}
        return type(name, (Analysis,), body)

    schema = json_schema(Registry([]).adding([holding("first"), holding("second")]))
    analyses = {name: {"type": name, "terms": {name: 1}} for name in ("first", "second")}
    jsonschema.Draft202012Validator(schema).validate({"cedent": 1, "analyses": analyses})
