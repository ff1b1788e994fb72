"""A question about a norm that another study saved: what it takes from that file, and whether this study may use it."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, cast

from eegsync.declarations.analysis import Analysis
from eegsync.declarations.asked import AskedAnalysis, NormSettings
from eegsync.declarations.norm import FOOTER_KEY, NORM_VERSION, Description
from eegsync.declarations.settings import Occasion, Question
from eegsync.errors import InputError, Problems
from eegsync.study.study import Study

CHOOSE_THE_VALUES = ("measures", "bands", "at", "baseline_ms", "average_ms", "adjust_for")
LEAVE_A_VALUE_ALONE = (
    *("conditions", "roles", "measures", "people", "age", "score", "surrogates", "permutations"),
    *("sites", "windows", "pool"),  # each person's channels and windows are held to the norm's
)


def settings_of(analysis: Analysis, study: Study) -> dict[str, Any]:
    """All that must be the same where a norm is used. A file is known by its name, and an event's marker may differ."""
    settings = {key: value for key, value in analysis.settings.items() if key not in LEAVE_A_VALUE_ALONE}
    if analysis.is_in_sources:  # each region's value rests on all of the channels
        settings["sites"] = sorted(analysis.sites or [])
    if "events" in settings:
        settings["events"] = bool(settings["events"])
    if analysis.settings.get("patterns"):
        settings["patterns"] = Path(str(settings["patterns"])).name
    if files := study.atlas_files(analysis.name):
        settings["atlas"] = {"lh": Path(files[0]).name, "rh": Path(files[1]).name}
    return settings | {"reference": analysis.reference_in(study.config)}


def norm_settings(keys: Question, analyses: Mapping[str, AskedAnalysis], study: Study) -> NormSettings:
    """What a norm that this study makes will say of itself."""
    question = {key: cast("dict[str, Any]", keys)[key] for key in CHOOSE_THE_VALUES}
    question["measures"] = [f"{name}.{measure}" for name in analyses for measure in analyses[name]["measures"]]
    return NormSettings(
        question=question,
        analyses={name: settings_of(study.analyses[name], study) for name in analyses},
        artifacts=dict(study.config["artifacts"]),
    )


def read_description(path: str) -> Description:
    # Imported here, because Arrow loads NumPy, which no other study needs to be checked.
    import pyarrow as pa
    import pyarrow.parquet as pq

    if not Path(path).is_file():
        raise InputError(
            f'norm: the file "{path}" does not exist. To choose the reference people of this study, name their column, '
            "as in norm: {group: control}."
        )
    try:
        description: Description = json.loads((pq.read_metadata(path).metadata or {})[FOOTER_KEY.encode()])
    except (pa.ArrowException, OSError, KeyError, ValueError):
        raise InputError(f'norm: "{path}" is no norm.parquet of eegsync, or it is damaged.') from None
    if description["version"] > NORM_VERSION:
        raise InputError(f'norm: "{path}" was written by a later version of eegsync.')
    return description


def _as_typed(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace('"', "")


def _other_settings(saved: Description, study: Study) -> Iterator[str]:
    for name, settings in saved["analyses"].items():
        if name not in study.analyses:
            yield f'the norm is of the analysis "{name}", which this study lacks.'
            continue
        ours = settings_of(study.analyses[name], study)
        for key, value in settings.items():
            if ours.get(key) != value:
                in_full = key if key == "reference" else f"{study.analyses[name].key}.{key}"
                yield (
                    f"the norm was made with {in_full}: {_as_typed(value)}, and this study has "
                    f"{_as_typed(ours.get(key))}. That changes the values, so set it as the norm had it."
                )


def _are_the_norms(given: list[str], theirs: list[str]) -> bool:
    """Whether the names, each of a measure or an analysis, stand for all of the norm's measures and no other."""
    spellings = [{name, *name.split(".")} for name in theirs]
    return all(names & set(given) for names in spellings) and set(given) <= set().union(*spellings)


def with_the_norms_keys(keys: Question, saved: Description, study: Study) -> Question:
    """A person's p is the rank of their largest |z| among the norm's, so it must be taken over the same values."""
    problems = Problems(_other_settings(saved, study))
    for key in CHOOSE_THE_VALUES:
        given, theirs = cast("dict[str, Any]", keys)[key], saved["question"][key]
        is_the_same = given == theirs
        if key == "measures":
            is_the_same = _are_the_norms(given, theirs)
        elif key == "adjust_for":
            is_the_same = sorted(given) == sorted(theirs)
        if given and not is_the_same:
            problems.append(f'a saved norm brings its own "{key}", which is {_as_typed(theirs)}. Leave the key out.')
    problems.raise_any()
    return cast("Question", {**keys, **saved["question"]})


def need_a_safe_place(path: str, study: Study) -> None:
    """A run replaces or sets aside what lies among its own results."""
    if Path(path).is_relative_to(Path(study.results).resolve()):
        raise InputError(f'norm: "{path}" lies among this study\'s own results. Copy it elsewhere, and name the copy.')


def _follows_the_cohort(name: str, settings: Mapping[str, Any], measures: list[str]) -> Iterator[str]:
    if "patterns" in settings and not settings["patterns"]:
        yield f"Each study finds its own patterns for {name}, so its values differ. Give both one set, with patterns."
    if settings.get("aperiodic_hz") == "auto" and any(measure.startswith("aperiodic") for measure in measures):
        yield f"The range of {name}'s aperiodic fit follows each study's recordings. Give both one, with aperiodic_hz."


def doubts_about(
    saved: Description, occasion: Occasion, analyses: Mapping[str, AskedAnalysis], study: Study
) -> Iterator[str]:
    """What differs, or may, and need not make the norm useless."""
    if occasion["condition"] != saved["condition"]:
        yield (
            f'The norm is of the condition "{saved["condition"]}", and these recordings are of '
            f'"{occasion["condition"]}". Unless that is the same state, the z-scores show how the two differ.'
        )
    ours = cast("dict[str, Any]", study.config["artifacts"])
    if other := [f"{key}: {_as_typed(value)}" for key, value in saved["artifacts"].items() if ours.get(key) != value]:
        yield f"The norm's recordings were cleaned otherwise. Set artifacts: {{{', '.join(other)}}}, as they had it."
    for name, analysis in analyses.items():
        yield from _follows_the_cohort(name, saved["analyses"][name], analysis["measures"])
