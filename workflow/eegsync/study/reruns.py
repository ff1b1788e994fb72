"""The studies that run beside the main one: one for each value under `robustness`, and those of half recordings."""

import hashlib
import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from eegsync.declarations.settings import Choice
from eegsync.errors import InputError, Problems, did_you_mean
from eegsync.files.layout import ICA_PACKAGES
from eegsync.measure_names import FEWEST_WINDOWS
from eegsync.study.schema import Schema, as_meant, study_schema
from eegsync.study.study import Study

STANDARD = {"reference": ["as_recorded", "average", "rest", "laplacian"], "artifacts.ica": [False, True]}
WITHOUT_EFFECT = ("study", "description", "mirror", "batch_size", "robustness", "people")
HALVES = ("work/halves/first", "work/halves/second")


def _keys(config: Mapping[str, Any], schema: Schema, above: str = "") -> Iterator[tuple[str, tuple[Any, Schema]]]:
    """Each key of a study that holds a value, with that value and its rule."""
    for key, value in config.items():
        rule = schema["properties"][key] if "properties" in schema else schema["additionalProperties"]
        if "properties" in rule or (above, key) == ("", "questions"):
            yield from _keys(value, rule, f"{above}{key}.")
        else:
            yield f"{above}{key}", (value, rule)


def _listed(written: Mapping[str, Any], known: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, list[Any]]]:
    """`artifacts: {ica: true}` is `artifacts.ica: [true]`."""
    for key, values in written.items():
        if isinstance(values, Mapping) and f"{above}{key}" not in known:
            yield from _listed(values, known, f"{above}{key}.")
        else:
            yield f"{above}{key}", values if isinstance(values, list) else [values]


def _with(keys: Mapping[str, Any], path: list[str], value: Any) -> dict[str, Any]:
    return {**keys, path[0]: _with(keys.get(path[0], {}), path[1:], value) if path[1:] else value}


def _text(value: Any, rule: Schema) -> str:
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        return "+".join(_text(item, {}) for item in value) or "none"
    if isinstance(value, str):
        return Path(value).name if rule.get("format") == "path" else value
    return json.dumps(value, ensure_ascii=False)


def _folder(key: str, text: str) -> str:
    """Where a name on any disk loses something, a checksum keeps the choices apart."""
    plain = re.sub(r"[^A-Za-z0-9_.+-]+", "_", name := f"{key}-{text}")[:80]
    return "robustness/" + (name if plain == name else f"{plain}-{hashlib.sha256(name.encode()).hexdigest()[:8]}")


def _standard(study: Study, known: Mapping[str, tuple[Any, Schema]]) -> dict[str, list[Any]]:
    wanted: dict[str, Any] = dict(STANDARD)
    if not all(map(find_spec, ICA_PACKAGES)):
        study.warnings.append(f"robustness leaves out ICA. It needs: pip install {' '.join(ICA_PACKAGES.values())}")
        del wanted["artifacts.ica"]
    return {key: [value for value in values if value != known[key][0]] for key, values in wanted.items()}


def _checked(key: str, known: Mapping[str, Any]) -> None:
    if key.rpartition(".")[2] in WITHOUT_EFFECT or key.partition(".")[0] == "robustness":
        raise InputError(f'"{key}" affects no result.')
    if key not in known:
        whole = [name for name in known if name.endswith(f".{key}") or name.startswith(f"{key}.")]
        hint = f' Did you mean "{whole[0]}"?' if whole else did_you_mean(key, known)
        raise InputError(f'the study has no key "{key}".{hint}')


def add_choices(study: Study, resolve: Callable[[dict[str, Any]], Study], folder: Path, file: str) -> None:
    """`resolve` checks a study's keys. A path among the values is relative to `folder`."""
    known, problems = dict(_keys(study.config, study_schema())), Problems()
    own = {key: value for key, value in study.given.items() if key != "robustness"}
    written = study.config["robustness"]
    listed = _standard(study, known) if isinstance(written, str) else dict(_listed(written, known))
    for key, values in listed.items():
        problems += [f"{file}: robustness: {key} has no values."] * (not values)
        for position, value in enumerate(values):
            try:
                _checked(key, known)
                value = as_meant(value, rule := known[key][1])
                if rule.get("format") == "path" and isinstance(value, str):
                    value = str((folder / Path(value.replace("\\", "/")).expanduser()).resolve())
                values[position], rerun = value, resolve(_with(own, key.split("."), value))
            except InputError as error:
                causes = (problem.removeprefix("the study: ") for problem in error.problems)
                problems += [text for cause in causes if (text := f"{file}: robustness: {cause}") not in problems]
                continue
            place = _folder(key, text := _text(value, rule))
            if rerun.config | {"robustness": written} == study.config:
                study.warnings.append(f"robustness: {key} is {text} in the study itself, so that is not run again.")
            elif place.casefold() in map(str.casefold, study.choices):
                problems.append(f"{file}: robustness: {key} has the value {text} twice.")
            else:
                study.reruns[place], study.choices[place] = rerun, Choice(key=key, value=text)
    problems.raise_any()
    study.given |= {"robustness": listed} if listed and not isinstance(written, str) else {}


def _halved(study: Study, half: int) -> Study:
    config = study.config.copy()
    if "connectivity" in config and isinstance(windows := config["connectivity"].get("windows"), int):
        config["connectivity"] = config["connectivity"] | {"windows": max(windows // 2, FEWEST_WINDOWS)}
    return replace(study, config=config, half=half, reruns={}, choices={})


def add_halves(study: Study) -> None:
    """For the main study and each rerun that asks for the reliability of halves."""
    for above, own in {"": study, **{f"{place}/": own for place, own in study.reruns.items()}}.items():
        if any(asked["reliability"] == "halves" for asked in own.questions.values()):
            study.reruns |= {f"{above}{place}": _halved(own, half) for half, place in enumerate(HALVES, 1)}


def wider_runs(run: str) -> list[str]:
    """The runs whose files `run` may share, the widest first. The main study is ""."""
    choice, marker, half = run.partition("work/halves/")
    return [own for own in dict.fromkeys(["", marker + half, choice.rstrip("/")]) if own != run]
