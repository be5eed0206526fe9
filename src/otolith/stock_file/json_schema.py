"""A JSON Schema of the stock file, for editors that complete and check YAML."""

import ast
import inspect
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from otolith.schemas.stock import Stock
from otolith.schemas.stock.base import Section


class _ForEditors(GenerateJsonSchema):
    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        generated = super().model_schema(schema)
        for key, description in _descriptions(schema["cls"]).items():
            generated["properties"][key]["description"] = description
        return generated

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


def _descriptions(section: type[Section]) -> dict[str, str]:
    """The docstring under each key. Pydantic can read these, but would at every start-up."""
    found = {}
    for owner in reversed([one for one in section.mro() if issubclass(one, Section)]):
        definition: Any = ast.parse(inspect.getsource(owner)).body[0]
        for pair in pairwise(definition.body):
            match pair:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[section.model_fields[name].alias or name] = inspect.cleandoc(text)
    return found


def stock_file_schema() -> dict[str, Any]:
    """The JSON Schema of `stock.yaml`, with each key's docstring as its description."""
    schema = Stock.model_json_schema(schema_generator=_ForEditors)
    return {"$schema": _ForEditors.schema_dialect, **schema}
