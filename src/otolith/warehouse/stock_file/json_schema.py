"""A JSON Schema of the stock file, for editors that complete and check YAML."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from otolith.schemas.stock import Stock


class _ForEditors(GenerateJsonSchema):
    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        # Shapes can overlap, as `{}` does, and `oneOf` would refuse a value that fits two.
        generated = super().tagged_union_schema(schema)
        return {"anyOf": generated["oneOf"]} if "oneOf" in generated else generated

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        generated = super().dict_schema(schema)
        if schema.get("keys_schema", {}).get("type") == "int":
            generated["propertyNames"] = {"pattern": r"^\d+$"}
        return generated

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        generated = super().str_schema(schema)
        if schema.get("coerce_numbers_to_str"):
            generated["type"] = ["string", "number"]
        return generated


def stock_file_schema() -> dict[str, Any]:
    schema = Stock.model_json_schema(schema_generator=_ForEditors)
    return {"$schema": _ForEditors.schema_dialect, **schema}
