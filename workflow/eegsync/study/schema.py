"""Checks against `workflow/schemas/`, in plain words, and the defaults that stand there."""

import contextlib
import copy
import functools
import itertools
import json
from collections.abc import Iterator, Mapping
from typing import Any, cast

from jsonschema import Draft202012Validator, ValidationError

from eegsync.declarations.settings import Cleaning
from eegsync.errors import did_you_mean, listing
from eegsync.files.layout import SCHEMAS, own_yaml, paper_names

Schema = dict[str, Any]

TYPE_WORDS = {
    "string": "text (put it in quotes)",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "array": "a list, as in [a, b]",
    "object": "a section of keys",
    "null": "empty",
}


@functools.cache
def study_schema() -> Schema:
    """The study file's schema, with every analysis's section in its place and references resolved."""
    schema = copy.deepcopy(own_yaml(SCHEMAS / "study.yaml"))
    schema["properties"]["papers"]["properties"] = {
        paper: own_yaml(SCHEMAS / "papers" / f"{paper}.yaml") for paper in paper_names()
    }
    schema["properties"]["connectivity"] = own_yaml(SCHEMAS / "connectivity.yaml")
    schema["properties"]["questions"]["additionalProperties"] = own_yaml(SCHEMAS / "question.yaml")
    return dict(_inline(schema, schema.pop("$defs")))


def _inline(node: Any, definitions: Schema) -> Any:
    if not isinstance(node, dict):
        return [_inline(item, definitions) for item in node] if isinstance(node, list) else node
    shared = _inline(definitions[node["$ref"].rpartition("/")[2]], definitions) if "$ref" in node else {}
    return shared | {key: _inline(value, definitions) for key, value in node.items() if key != "$ref"}


def as_meant(value: Any, schema: Schema) -> Any:
    """Undo YAML's surprises: a bare `faustino:` or `description:` is empty, and a name such as 2024 is text."""
    kind = schema.get("type")
    if kind == "object" and value is None:
        return {}
    if "string" in (kind or ()) and isinstance(value, int | float) and not isinstance(value, bool):
        return str(value)
    if isinstance(value, list | tuple):
        return [as_meant(item, schema.get("items", {})) for item in value]
    if "array" in (kind or ()) and isinstance(value, str | int) and schema.get("items", {}).get("type") == "string":
        return [as_meant(value, schema["items"])]
    if isinstance(value, str) and "string" not in (kind or ()):
        # Snakemake hands over what is nested in --config as text, as in 'simulate={"mixing": false}'.
        with contextlib.suppress(ValueError):
            return json.loads(value.lower()) if schema and value[:1] not in '["{' else value
    if isinstance(value, Mapping):
        known, other = schema.get("properties", {}), schema.get("additionalProperties") or {}
        rules = {key: known.get(key, other) for key in value}
        left_empty = {key for key, rule in rules.items() if value[key] is None and rule.get("default") in ("", [])}
        return {str(key): as_meant(item, rules[key]) for key, item in value.items() if key not in left_empty}
    return value


def with_defaults(section: Mapping[str, Any], schema: Schema) -> dict[str, Any]:
    """`section` with every missing key at its default, in the schema's order."""
    filled = {}
    for key, rule in schema["properties"].items():
        if key in section or "default" in rule:
            value = section[key] if key in section else copy.deepcopy(rule["default"])
            filled[key] = with_defaults(value, rule) if "properties" in rule else value
    return filled


def default_cleaning() -> Cleaning:
    return cast("Cleaning", with_defaults({}, study_schema()))


def problems_in(instance: Any, validator: Draft202012Validator) -> Iterator[str]:
    """Each way in which `instance` breaks the schema, as 'key.path: what is wrong'."""
    for error in sorted(validator.iter_errors(instance), key=lambda error: list(map(str, error.path))):
        place = ".".join(map(str, error.path))
        for message in _plain_words(error):
            yield f"{place}: {message}" if place else message


def without_mistakes(keys: dict[str, Any], validator: Draft202012Validator) -> dict[str, Any] | None:
    """The keys less those that break the schema, so that the rest can still be checked; None if that is no study."""
    keys = copy.deepcopy(keys)
    for error in list(validator.iter_errors(keys)):
        path = list(itertools.takewhile(lambda step: isinstance(step, str), error.path))
        found: Any = error.instance
        schema: Any = error.schema
        unknown = (
            [[*path, key] for key in found if key not in schema["properties"]]
            if error.validator == "additionalProperties"
            else []
        )
        for *above, key in unknown or filter(None, [path]):
            functools.reduce(lambda section, step: section.get(step, {}), above, keys).pop(key, None)
    return keys if validator.is_valid(keys) else None


def _plain_words(error: ValidationError) -> Iterator[str]:
    schema: Any = error.schema
    rule: Any = error.validator_value
    found: Any = error.instance
    shown = f'"{found}"' if isinstance(found, str) else str(found)[:80]
    if error.validator == "additionalProperties":
        known = schema["properties"]
        for key in found:
            if key not in known:
                hint = did_you_mean(key, known) or f" The keys here are {listing(known, 30)}."
                yield f'unknown key "{key}".{hint}'
    elif error.validator == "required":
        yield f"{error.message.removesuffix(' is a required property')} is missing.".replace("'", '"')
    elif "expected" in schema:
        choices = [choice for option in schema.get("anyOf", []) for choice in option.get("enum", [])]
        yield f"{shown} is not {schema['expected']}.{did_you_mean(str(found), map(str, choices))}"
    elif error.validator == "enum":
        yield f"{shown} is not one of {listing(rule)}.{did_you_mean(str(found), map(str, rule))}"
    elif error.validator == "type":
        kinds = [rule] if isinstance(rule, str) else rule
        yield f"{shown} should be {' or '.join(TYPE_WORDS[kind] for kind in kinds)}."
    else:
        yield f"{error.message}."
