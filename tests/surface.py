"""Everything that a user's program may rely on, as sorted lines of text.

`python -m tests.surface` prints them, which is how a release's `surface.txt` is made.
"""

import inspect
import json

import typer.main
from prometheus_client.metrics import MetricWrapperBase

import arcload
from arcload.messages.asyncapi import asyncapi
from arcload_services.cli.app import app
from arcload_services.gateway.service import make_app
from arcload_services.runtime import metrics
from arcload_services.runtime.config import Config
from arcload_services.runtime.store import Store


def library():
    for name in arcload.__all__:
        member = getattr(arcload, name)
        yield f"name {name}"
        if inspect.isfunction(member):
            yield from parameters(name, member)
        elif hasattr(member, "model_json_schema"):
            schema = member.model_json_schema()
            yield from fields(f"field {name}", schema, schema)
    yield from parameters("Fault", arcload.Fault)
    yield from parameters("InputError", arcload.InputError)


def parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        how = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
        yield f"parameter {name} {parameter.name} {how}"
        if parameter.default is not parameter.empty:
            yield f"optional {name} {parameter.name}"


def fields(path, schema, document):
    """The path of each field and of each fixed value. Class names are left out: they may change."""
    if "$ref" in schema:
        target = document
        for step in schema["$ref"].split("/")[1:]:
            target = target[step]
        yield from fields(path, target, document)
    for value in schema.get("enum", [schema["const"]] if "const" in schema else []):
        yield f"{path} = {value}"
    for name, inner in schema.get("properties", {}).items():
        yield f"{path}.{name}"
        yield from fields(f"{path}.{name}", inner, document)
    for inner in (*schema.get("anyOf", ()), *schema.get("allOf", ()), schema.get("items")):
        if inner:
            yield from fields(path, inner, document)


def commands(group, prefix=""):
    for word, command in group.commands.items():
        name = prefix + word
        yield f"command {name}"
        if hasattr(command, "commands"):
            yield from commands(command, f"{name} ")
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for place, argument in enumerate(arguments):
            yield f"argument {name} {place} {'required' if argument.required else 'optional'}"
        for option in (each for each in command.params if each not in arguments):
            yield from (f"flag {name} {flag}" for flag in option.opts)
            if option.envvar:
                yield f"variable {option.envvar}"


def messages():
    document = asyncapi()
    for channel in document["channels"].values():
        for name in channel["messages"]:
            yield f"message {channel['address']} {name}"
            payload = document["components"]["messages"][name]["payload"]
            yield from fields(f"field {name}", payload, document)


def services():
    # Nothing connects to this address: the app is only asked to describe itself.
    gateway = make_app(Store("redis://127.0.0.1:1", "surface"), Config())
    for path, methods in gateway.openapi()["paths"].items():
        for method, route in methods.items():
            yield f"route {method} {path}"
            for each in route.get("parameters", ()):
                yield f"route {method} {path} {each['in']} {each['name']}"
    yield from (f"variable ARCLOAD_{name.upper()}" for name in Config.model_fields)
    for metric in (each for each in vars(metrics).values() if isinstance(each, MetricWrapperBase)):
        yield f"metric {metric._name} {json.dumps(metric._labelnames)}"


def surface():
    return sorted({*library(), *commands(typer.main.get_command(app)), *messages(), *services()})


if __name__ == "__main__":
    print(*surface(), sep="\n")
