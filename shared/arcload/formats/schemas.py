"""The published JSON Schemas."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from arcload.model.plan import Plan
from arcload.model.plant import Plant
from arcload.model.project import Proposal
from arcload.model.quote import Quote


class InputSchema(GenerateJsonSchema):
    """In an input file, any optional field may be null."""

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        """The schema of a field that has a default, with null allowed."""
        inner = schema["schema"]
        if inner["type"] not in ("nullable", "any"):
            schema = {**schema, "schema": core_schema.nullable_schema(inner)}
        return super().default_schema(schema)


def schemas() -> dict[str, dict[str, Any]]:
    """The schema of each kind of file, by its name."""
    by_name = {
        "plant": Plant.model_json_schema(schema_generator=InputSchema),
        "proposal": Proposal.model_json_schema(schema_generator=InputSchema),
        "plan": Plan.model_json_schema(mode="serialization"),
        "quote": Quote.model_json_schema(mode="serialization"),
    }
    return {
        name: {"$schema": GenerateJsonSchema.schema_dialect, **schema}
        for name, schema in by_name.items()
    }
