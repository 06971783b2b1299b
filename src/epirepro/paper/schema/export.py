"""The JSON Schema of a paper file."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from epirepro.files import to_json
from epirepro.paper.schema.document import Document


class _Schema(GenerateJsonSchema):
    def function_before_schema(self, schema: Any) -> Any:
        """Where a list may be written as its only item, allow both."""
        inner = super().function_before_schema(schema)
        if getattr(schema["function"]["function"], "__name__", "") == "as_list":
            return {"anyOf": [inner, inner["items"]]}
        return inner

    def tagged_union_schema(self, schema: Any) -> Any:
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}


def json_schema() -> str:
    return to_json({"$schema": _Schema.schema_dialect, **Document.model_json_schema(schema_generator=_Schema)})
