"""JSON Schema for editors, made from the installed plugins' classes."""

from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema
from pydantic_core.core_schema import ModelSchema, TaggedUnionSchema

from cedent._base.descriptions import description
from cedent._base.version import FORMAT_VERSION
from cedent._spec.load import Outline
from cedent._spec.registry import Registry
from cedent._spec.sections import SECTIONS
from cedent.kinds.analysis import Analysis
from cedent.model import Plugin

_PARAMETER = {"type": "string", "pattern": r"^\$"}
_SWEEP = {
    "description": "Repeats the analysis for each combination of these parameters' values.",
    "type": "object",
    "additionalProperties": {"type": "array", "minItems": 1},
}


class Generator(GenerateJsonSchema):
    def model_schema(self, schema: ModelSchema) -> dict[str, Any]:
        described, model = super().model_schema(schema), schema["cls"]
        for name, field in model.model_fields.items():
            if meaning := description(model, name):
                described["properties"][field.alias or name]["description"] = meaning
        if _is_plugin(model):  # it may state its type even where a field takes no other
            described["properties"]["type"] = {"const": model.type_name}
        return described

    def tagged_union_schema(self, schema: TaggedUnionSchema) -> dict[str, Any]:
        """A value that leaves out its type may fit several choices, and the first then takes it."""
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}


def _is_plugin(annotation: Any) -> bool:
    return isinstance(annotation, type) and Plugin in annotation.__mro__


def json_schema(registry: Registry) -> dict[str, Any]:
    definitions: dict[str, Any] = {}

    def describe(annotation: Any) -> dict[str, Any]:
        # Plugins may each have a part of the same name, so each has its own definitions.
        owner = f"{annotation.kind}.{annotation.type_name}." if _is_plugin(annotation) else ""
        owner = owner.replace(" ", "_")
        schema = TypeAdapter(annotation).json_schema(
            ref_template=f"#/$defs/{owner}{{model}}", schema_generator=Generator
        )
        nested = {owner + name: each for name, each in schema.pop("$defs", {}).items()}
        if "$ref" in schema:  # a class that holds itself
            schema = nested[schema["$ref"].rpartition("/")[2]]
        for name, definition in nested.items():
            definitions[name] = link(definition)
        return link(schema)

    def link(node: Any) -> Any:
        """Replace each abstract class with its choices, and let `$name` stand for any value."""
        if isinstance(node, list):
            return [link(item) for item in node]
        if not isinstance(node, dict):
            return node
        if isinstance(base := node.get("plugin"), type):
            return link({k: v for k, v in node.items() if k != "plugin"}) | choices(base)
        result = {key: link(value) for key, value in node.items()}
        if result.get("additionalProperties") is False:
            for key, value in result["properties"].items():
                about = {k: value.pop(k) for k in ("description", "default") if k in value}
                result["properties"][key] = about | {"anyOf": [value, _PARAMETER]}
        return result

    def choices(base: type[Plugin]) -> dict[str, str]:
        name = f"any_{base.type_name}"
        if name not in definitions:
            definitions[name] = {}
            plugins = registry.of(base)
            # The type picks one branch, so that an editor reports the faults of that one alone.
            picked = {
                "type": "object",
                "required": ["type"],
                "properties": {"type": {"anyOf": [{"enum": list(plugins)}, _PARAMETER]}},
                "allOf": [choice(plugin) for plugin in plugins.values()],
            }
            definitions[name] = {"if": {"type": "string"}, "then": _PARAMETER, "else": picked}
        return {"$ref": f"#/$defs/{name}"}

    def choice(plugin: type[Plugin]) -> dict[str, Any]:
        schema = describe(plugin)
        if issubclass(plugin, Analysis):
            schema["properties"]["sweep"] = _SWEEP
        named = {"properties": {"type": {"const": plugin.type_name}}, "required": ["type"]}
        return {"if": named, "then": schema}

    outline = Outline.model_json_schema(schema_generator=Generator)
    outline["properties"]["cedent"]["const"] = FORMAT_VERSION
    for section, (_, annotation) in SECTIONS.items():
        outline["properties"][section]["additionalProperties"] = describe(annotation)
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **outline, "$defs": definitions}
