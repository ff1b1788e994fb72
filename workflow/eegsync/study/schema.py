"""Checks against `workflow/schemas/`, in plain words, and the defaults that stand there."""

import contextlib
import copy
import functools
import itertools
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, cast

from jsonschema import Draft202012Validator, ValidationError, validators

from eegsync.declarations.analysis import FURTHER_INSTANCES, Method, methods
from eegsync.declarations.settings import Cleaning
from eegsync.errors import did_you_mean, listing
from eegsync.files.layout import SCHEMAS, own_yaml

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
LIMIT_WORDS = {"maxItems": "items", "maxProperties": "entries"}


def _is_finite_number(_checker: object, value: Any) -> bool:
    # A whole number may be too large to become a float.
    return not isinstance(value, bool) and (
        isinstance(value, Integral) or (isinstance(value, Real) and math.isfinite(value))
    )


def validator_of(schema: Schema) -> Draft202012Validator:
    """A validator whose numbers are finite, as JSON's are. YAML has NaN, which passes any minimum and maximum."""
    type_checker = Draft202012Validator.TYPE_CHECKER.redefine("number", _is_finite_number)
    extended = validators.extend(Draft202012Validator, type_checker=type_checker)  # type: ignore[no-untyped-call]
    return cast("Draft202012Validator", extended(schema))


def _schema_of(method: Method) -> Schema:
    schema: Schema = copy.deepcopy(own_yaml(method.schema_file))
    if "measures" in schema["properties"]:
        schema["properties"]["measures"]["items"]["enum"] = method.selectable_measures
    return schema


@functools.cache
def study_schema() -> Schema:
    """The study file's schema, with every analysis's section in its place and references resolved."""
    schema = copy.deepcopy(own_yaml(SCHEMAS / "study.yaml"))
    keys = schema["properties"]
    keys["papers"]["properties"] = {}
    for name, method in methods().items():
        above = keys["papers"]["properties"] if method.has_claims else keys
        above[name] = _schema_of(method)
        if method.has_instances:
            keys[FURTHER_INSTANCES]["additionalProperties"] = above[name]
    keys["questions"]["additionalProperties"] = own_yaml(SCHEMAS / "question.yaml")
    definitions = schema.pop("$defs")
    return dict(_inline(schema, definitions))


def _inline(node: Any, definitions: Schema) -> Any:
    """A part of a schema, with what each `$ref` points to in its place."""
    if isinstance(node, list):
        return [_inline(item, definitions) for item in node]
    if not isinstance(node, dict):
        return node
    shared = _inline(definitions[node["$ref"].rpartition("/")[2]], definitions) if "$ref" in node else {}
    return shared | {key: _inline(value, definitions) for key, value in node.items() if key != "$ref"}


def is_section(rule: Schema) -> bool:
    """Whether its keys are settings of their own. Those of `times_ms` make one value, which may be null."""
    return "properties" in rule and "null" not in rule.get("type", [])


def has_named_sections(rule: Schema) -> bool:
    """Whether a key holds sections under names of the user's own, as `questions` does."""
    return "propertyNames" in rule


def _takes_whole_numbers(schema: Schema) -> bool:
    return any("integer" in option.get("type", []) for option in schema.get("anyOf", [schema]))


def as_meant(value: Any, schema: Schema) -> Any:
    """Undo YAML's surprises: a bare `faustino:` or `description:` is empty, and a name such as 2024 is text."""
    declared = schema.get("type", [])
    types = [declared] if isinstance(declared, str) else declared
    if types == ["object"] and value is None:
        return {}
    if "string" in types and isinstance(value, int | float) and not isinstance(value, bool):
        return str(value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 and _takes_whole_numbers(schema):
        return int(value)  # as in "permutations: 1e4"
    if isinstance(value, list | tuple):
        return [as_meant(item, schema.get("items", {})) for item in value]
    if "array" in types and isinstance(value, str | int) and schema.get("items", {}).get("type") == "string":
        return [as_meant(value, schema["items"])]
    if isinstance(value, str) and schema and "string" not in types and value[:1] not in '["{':
        # Snakemake hands over what is nested in --config as text, as in 'simulate={"mixing": false}'.
        with contextlib.suppress(ValueError):
            return as_meant(json.loads(value.lower()), schema)
    if isinstance(value, Mapping):
        section = {}
        for key, item in value.items():
            rule = schema.get("properties", {}).get(key, schema.get("additionalProperties") or {})
            is_left_empty = item is None and rule.get("default") in ("", [])
            if not is_left_empty:
                section[str(key)] = as_meant(item, rule)
        return section
    return value


def with_defaults(section: Mapping[str, Any], schema: Schema) -> dict[str, Any]:
    """`section` with every missing key at its default, in the schema's order."""
    filled = {}
    for key, rule in schema["properties"].items():
        if key not in section and "default" not in rule:
            continue
        value = section[key] if key in section else copy.deepcopy(rule["default"])
        if is_section(rule):
            value = with_defaults(value, rule)
        elif has_named_sections(rule):
            value = {name: with_defaults(keys, rule["additionalProperties"]) for name, keys in value.items()}
        filled[key] = value
    return filled


def default_cleaning() -> Cleaning:
    return cast("Cleaning", with_defaults({}, study_schema()))


def problems_in(instance: Any, validator: Draft202012Validator) -> Iterator[str]:
    """Each way in which `instance` breaks the schema, as 'key.path: what is wrong'."""
    for error in sorted(validator.iter_errors(instance), key=lambda error: list(map(str, error.path))):
        place = ".".join(map(str, error.path))
        for message in _plain_words(error):
            yield f"{place}: {message}" if place else message


def _unknown_keys(error: ValidationError) -> list[str]:
    section, schema = cast("Mapping[str, Any]", error.instance), cast("Schema", error.schema)
    return [key for key in section if key not in schema["properties"]]


def _remove(keys: dict[str, Any], path: Sequence[str]) -> None:
    for step in path[:-1]:
        keys = keys.get(step, {})
    keys.pop(path[-1], None)


def without_mistakes(keys: dict[str, Any], validator: Draft202012Validator) -> dict[str, Any] | None:
    """The keys less those that break the schema, so that the rest can still be checked; None if that is no study."""
    keys = copy.deepcopy(keys)
    for error in list(validator.iter_errors(keys)):
        # A wrong item of a list takes the whole list with it.
        path = list(map(str, itertools.takewhile(lambda step: isinstance(step, str), error.path)))
        if error.validator == "additionalProperties":
            for key in _unknown_keys(error):
                _remove(keys, [*path, key])
        elif path:
            _remove(keys, path)
    return keys if validator.is_valid(keys) else None


def number_text(number: float) -> str:
    """A limit, or a number that is beyond one."""
    if isinstance(number, int) and abs(number) >= 10**20:
        return f"a number of {Decimal(number).adjusted() + 1} digits"
    return f"{number:,}"


def _beyond_a_limit(error: ValidationError) -> str | None:
    """The words for a number that is too large or not finite, or a list or map that is too long."""
    value: Any = error.instance
    limit: Any = error.validator_value
    if isinstance(value, Real) and not isinstance(value, Integral) and not math.isfinite(value):
        return f"{value} is not a finite number."
    if error.validator == "maximum":
        return f"{number_text(value)} is greater than the maximum of {number_text(limit)}."
    if error.validator == "exclusiveMaximum":
        return f"{number_text(value)} is not below {number_text(limit)}."
    if error.validator == "minimum" and not error.parent:
        return f"{number_text(value)} is less than the minimum of {number_text(limit)}."
    is_of_fixed_length = cast("Schema", error.schema).get("minItems") == limit
    if error.validator in LIMIT_WORDS and not is_of_fixed_length:
        return f"it has {len(value):,} {LIMIT_WORDS[str(error.validator)]}, and the limit is {limit:,}."
    # Where a key has several forms, each has an error of its own.
    return next(filter(None, map(_beyond_a_limit, error.context or [])), None)


def _plain_words(error: ValidationError) -> Iterator[str]:
    schema: Any = error.schema
    rule: Any = error.validator_value
    written = str(error.instance)
    shown = f'"{written}"' if isinstance(error.instance, str) else written[:80]
    if error.validator == "additionalProperties":
        known = schema["properties"]
        for key in _unknown_keys(error):
            hint = did_you_mean(key, known) or f" The keys here are {listing(known, 30)}."
            yield f'unknown key "{key}".{hint}'
    elif error.validator == "required":
        yield f"{error.message.removesuffix(' is a required property')} is missing.".replace("'", '"')
    elif words := _beyond_a_limit(error):
        yield words
    elif "expected" in schema:
        choices = [choice for option in schema.get("anyOf", []) for choice in option.get("enum", [])]
        yield f"{shown} is not {schema['expected']}.{did_you_mean(written, map(str, choices))}"
    elif error.validator == "enum":
        yield f"{shown} is not one of {listing(rule)}.{did_you_mean(written, map(str, rule))}"
    elif error.validator == "type":
        types = [rule] if isinstance(rule, str) else rule
        yield f"{shown} should be {' or '.join(TYPE_WORDS[name] for name in types)}."
    else:
        yield f"{error.message}."
