"""Describes the public interface as lines of text, each a fact that a program may rely on.

An addition to the interface only adds lines. A removal, a renaming, a changed default or a new
required argument takes one away.
"""

import dataclasses
import inspect
from importlib import import_module
from pkgutil import walk_packages
from typing import Literal, get_args, get_origin

import typer

import plantledger
from plantledger.cli import app
from plantledger.settings import Settings


def commands(command=None, name="plantledger"):
    command = command or typer.main.get_command(app)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each.param_type_name == "option"]
    required = [each.opts[0] for each in options if each.required]
    yield f"{name}: needs {sum(each.required for each in arguments)} arguments and flags {required}"
    for position, argument in enumerate(arguments, 1):
        yield from _parameter(f"{name}: argument {position}", argument)
    for option in options:
        for flag in option.opts + option.secondary_opts:
            yield from _parameter(f"{name} {flag}", option)
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from commands(subcommand, f"{name} {word}")


def _parameter(name, parameter):
    yield f"{name} {'is a switch' if getattr(parameter, 'is_flag', False) else 'takes a value'}"
    if parameter.multiple or parameter.nargs == -1:
        yield f"{name} may be repeated"
    if parameter.default:
        yield f"{name} is {parameter.default} by default"
    for choice in _choices(parameter.type_descriptor.annotation):
        yield f"{name} may be {choice}"


def _choices(annotation):
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def routes(openapi):
    for path, operations in openapi["paths"].items():
        for method, operation in operations.items():
            name, parameters = f"{method.upper()} {path}", operation.get("parameters", [])
            yield f"{name} needs {sorted(p['name'] for p in parameters if p.get('required'))}"
            for parameter in parameters:
                yield from _route_parameter(f"{name}: {parameter['name']}", parameter)
            for media_type, body in operation.get("requestBody", {}).get("content", {}).items():
                yield f"{name} takes {media_type}"
                for field in body.get("schema", {}).get("properties", ()):
                    yield f"{name}: {field} is a field of {media_type}"
            for media_type in operation["responses"].get("200", {}).get("content", ()):
                yield f"{name} gives {media_type}"


def _route_parameter(name, parameter):
    schema = parameter["schema"]
    yield f"{name} is a {parameter['in']} parameter"
    if schema.get("default") not in (None, "", []):
        yield f"{name} is {schema['default']} by default"
    for alternative in schema.get("anyOf", [schema]):
        for choice in alternative.get("enum", ()):
            yield f"{name} may be {choice}"


def settings():
    for name, field in Settings.model_fields.items():
        variable = f"{Settings.model_config['env_prefix']}{name}".upper()
        yield f"{variable} is {field.default or 'unset'} by default"


def error_codes():
    for module in walk_packages(plantledger.__path__, "plantledger."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    classes = [plantledger.PlantledgerError]
    while classes:
        yield (error := classes.pop()).code
        classes += error.__subclasses__()


def python_names():
    for name in plantledger.__all__:
        value = getattr(plantledger, name)
        yield name
        # Programs are handed instances of the other classes, and do not construct them.
        if inspect.isfunction(value) or name == "ReadOptions":
            yield from _signature(name, value)
        if inspect.isclass(value):
            for member, function in inspect.getmembers(value, inspect.isfunction):
                if not member.startswith("_") and name in ("Store", "Report"):
                    yield from _signature(f"{name}.{member}", function)


def _signature(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    single = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    yield f"{name}() needs {[p.name for p in single if p.default is p.empty]}"
    for position, p in enumerate(parameters, 1):
        if p not in single:
            yield f"{name}() takes any {p.kind.description} arguments"
            continue
        if p.kind is not p.KEYWORD_ONLY:
            yield f"{name}() takes {p.name} as argument {position}"
        if p.kind is not p.POSITIONAL_ONLY:
            plain = isinstance(p.default, str | int | None)
            yield f"{name}() takes {p.name}={repr(p.default) if plain else '...'}"


def attributes(name, value):
    """The public attributes of an object that the Python API has returned."""
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value)]
    else:
        names = dir(value)
    inherited = dir(Exception)
    return [f"{name}.{each}" for each in names if each[0] != "_" and each not in inherited]


def json_keys(name, value, path=""):
    """The path and JSON type of every value in a document. A null says nothing of its type."""
    if path:
        yield f"{name}: {path}"
    if isinstance(value, dict):
        for key, member in value.items():
            is_iri = ":" in key  # Such a key is data, as in a map of labels.
            yield from json_keys(name, member, f"{path}.{'*' if is_iri else key}")
    elif isinstance(value, list):
        for member in value:
            yield from json_keys(name, member, f"{path}[]")
    elif value is not None:
        kind = {str: "string", bool: "boolean"}.get(type(value), "number")
        yield f"{name}: {path} is a {kind}"
