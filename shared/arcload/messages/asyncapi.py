"""The AsyncAPI document of the bus, made from the models."""

from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from arcload.changes.kinds import EventKind
from arcload.formats.schemas import InputSchema
from arcload.messages.envelope import Event
from arcload.messages.inbox import KINDS
from arcload.messages.outbox import OUTGOING
from arcload.messages.streams import CARRIES, INBOX, OUTBOX

SCHEMAS = "#/components/schemas/"
DESCRIPTION = (
    "Every message is a CloudEvents 1.0 JSON object, "
    "in the field `event` of a Redis stream entry.\n"
    "The inbox and the outbox are public. The other streams are Arcload's own, and may change."
)


def asyncapi() -> dict[str, Any]:
    """The document: every stream, the types of message on it, and their schemas."""
    kinds = dict(KINDS)
    for message in (*OUTGOING, *CARRIES.values()):
        kinds[message.type] = EventKind(message, message.__doc__ or "")
    types_by_stream = {
        INBOX: list(KINDS),
        OUTBOX: [message.type for message in OUTGOING],
        **{stream: [message.type] for stream, message in CARRIES.items()},
    }
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "Arcload", "version": "1", "description": DESCRIPTION},
        "defaultContentType": "application/cloudevents+json",
        "channels": {
            _channel_name(stream): _channel(stream, types)
            for stream, types in types_by_stream.items()
        },
        "operations": {_channel_name(stream): _operation(stream) for stream in types_by_stream},
        "components": {
            "messages": {name: _message(name, kind) for name, kind in kinds.items()},
            "schemas": _schemas([Event, *(kind.data for kind in kinds.values() if kind.data)]),
        },
    }


def _channel_name(stream: str) -> str:
    return stream.removeprefix("arcload:").replace(":", "-")


def _channel(stream: str, types: list[str]) -> dict[str, Any]:
    return {
        "address": stream,
        "messages": {name: {"$ref": f"#/components/messages/{name}"} for name in types},
    }


def _operation(stream: str) -> dict[str, Any]:
    return {
        "action": "send" if stream == OUTBOX else "receive",
        "channel": {"$ref": f"#/channels/{_channel_name(stream)}"},
    }


def _message(name: str, kind: EventKind) -> dict[str, Any]:
    properties: dict[str, Any] = {"type": {"const": name}}
    own: dict[str, Any] = {"properties": properties}
    if kind.data:
        properties["data"] = {"$ref": SCHEMAS + kind.data.__name__}
        own["anyOf"] = [{"required": ["data"]}, {"required": ["data_base64"]}]
    if name in KINDS:
        properties["subject"] = {"type": "string"}
        own["required"] = ["subject"]
    return {
        "name": name,
        "summary": kind.summary,
        "payload": {"allOf": [{"$ref": SCHEMAS + "Event"}, own]},
    }


def _schemas(models: list[type[BaseModel]]) -> Any:
    _, document = models_json_schema(
        [(model, "validation") for model in models],
        ref_template=SCHEMAS + "{model}",
        schema_generator=InputSchema,
    )
    return document["$defs"]
