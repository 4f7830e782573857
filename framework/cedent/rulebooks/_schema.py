"""JSON Schema for a rulebook's file, so that one schema serves both kinds of file."""

from typing import Any

from pydantic import TypeAdapter

from cedent._spec.schema import Generator
from cedent.rulebooks._examples import Example
from cedent.rulebooks._format import Document
from cedent.rulebooks._inputs import Scalar, TableInput

_PLACE = "#/$defs/rulebook.{model}"


def with_rulebooks(spec: dict[str, Any]) -> dict[str, Any]:
    """A spec's schema, in which a file with the key `rulebook` is a rulebook."""
    parts = TypeAdapter(tuple[Document, Example, Scalar, TableInput])
    defined = parts.json_schema(ref_template=_PLACE, schema_generator=Generator)["$defs"]
    body = defined["Body"]["properties"]
    # These are validated by hand, so their annotations say less than the loader knows.
    is_table = {"properties": {"type": {"const": "table"}}, "required": ["type"]}
    declared = {"if": is_table, "then": _link("TableInput"), "else": _link("Scalar")}
    body["inputs"]["additionalProperties"] = declared
    body["examples"]["items"] = _link("Example")
    defined["Scalar"]["properties"]["choices"]["items"] = {"type": ["string", "number"]}
    for section in ("constants", "formulas"):  # a bare value is short for {value: ...}
        in_full = body[section]["additionalProperties"]
        body[section]["additionalProperties"] = {"if": {"type": "object"}, "then": in_full}
    rulebook = defined["Document"]["properties"]["rulebook"]
    return spec | {
        "properties": spec["properties"] | {"rulebook": rulebook},
        "required": ["cedent"],
        "if": {"required": ["rulebook"]},
        "then": {"propertyNames": {"enum": list(Document.model_fields)}},
        "else": {"required": spec["required"]},
        "$defs": spec["$defs"] | {f"rulebook.{name}": each for name, each in defined.items()},
    }


def _link(model: str) -> dict[str, str]:
    return {"$ref": _PLACE.format(model=model)}
