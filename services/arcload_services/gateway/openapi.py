"""Request bodies for OpenAPI. The routes read their own, to give errors in the user's terms."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from arcload.formats.schemas import InputSchema

SCHEMAS = "#/components/schemas/"

TOKEN = {
    "type": "http",
    "scheme": "bearer",
    "description": "A system's own token, or the read or the write token. Loopback may need none.",
}

_body_models: list[type[BaseModel]] = []


def request_body(model: type[BaseModel]) -> dict[str, Any]:
    """The `openapi_extra` of a route whose body is that model."""
    _body_models.append(model)
    content = {"application/json": {"schema": {"$ref": SCHEMAS + model.__name__}}}
    return {"requestBody": {"required": True, "content": content}}


def describe_bodies(app: FastAPI) -> None:
    """Add the schemas of those bodies, and the token, to the app's OpenAPI document."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        document = generate()
        _, schemas = models_json_schema(
            [(model, "validation") for model in _body_models],
            ref_template=SCHEMAS + "{model}",
            schema_generator=InputSchema,
        )
        document["components"]["schemas"] = schemas["$defs"] | document["components"]["schemas"]
        document["components"]["securitySchemes"] = {"token": TOKEN}
        document["security"] = [{"token": []}, {}]
        return document

    app.openapi = openapi  # type: ignore[method-assign]
