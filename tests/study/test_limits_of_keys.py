"""Every number of a study file is finite and bounded, and so is every list and map."""

import math

import numpy as np
import pytest

from eegsync import connectivity
from eegsync.command.loading import load
from eegsync.errors import InputError, Problems
from eegsync.study.file import read_study_file
from eegsync.study.resolve import resolve_study
from eegsync.study.schema import problems_in, study_schema, validator_of

STUDY = {"connectivity": {}}  # on top of the demo


def rules_in(rule, place="study"):
    yield place, rule
    for key, part in rule.get("properties", {}).items():
        yield from rules_in(part, f"{place}.{key}")
    for part in (*rule.get("anyOf", []), rule.get("items"), rule.get("additionalProperties")):
        if part:
            yield from rules_in(part, f"{place}.*")


def rules_of(*types):
    rules = [(place, rule) for place, rule in rules_in(study_schema()) if any(t in rule.get("type", []) for t in types)]
    assert len(rules) > 20
    return rules


def refusal(**keys):
    with pytest.raises(InputError) as error:
        resolve_study(STUDY | keys)
    return str(error.value)


def test_every_key_says_what_it_holds():
    for place, rule in rules_in(study_schema()):
        assert rule.keys() & {"type", "enum", "anyOf"}, place


def test_every_list_and_map_has_a_limit():
    for place, rule in rules_of("array"):
        assert {"maxItems", "items"} <= rule.keys(), place
    for place, rule in rules_of("object"):
        assert "maxProperties" in rule or rule.get("additionalProperties") is False, place


@pytest.mark.parametrize("number", [math.nan, math.inf, -math.inf, 1e308, -1e308, 10**400], ids=lambda n: str(n)[:7])
def test_no_key_takes_an_absurd_number(number):
    for place, rule in rules_of("number", "integer"):
        problems = list(problems_in(number, validator_of(rule)))
        assert problems, place
        assert len(problems[0]) < 100


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"connectivity": {"window_s": math.nan}}, "connectivity.window_s: nan is not a finite number."),
        ({"connectivity": {"windows": math.inf}}, "connectivity.windows: inf is not a finite number."),
        ({"connectivity": {"bands": {"a": [1, 1e308]}}}, "a.1: 1e+308 is greater than the maximum of 1,000,000."),
        ({"connectivity": {"bands": {"a": [8, 8 + 1e-9]}}}, "bands.a: the edges must lie at least 0.001 Hz apart."),
        ({"papers": {"kaiser": {"band_hz": [1e-300, 30]}}}, "band_hz: the lower edge must be 0, or at least"),
        ({"seed": 1e308}, "seed: 1e+308 is greater than the maximum of 1e+40."),
        ({"connectivity": {"bands": {f"b{n}": [1, 2] for n in range(501)}}}, "501 entries, and the limit is 500."),
        ({"reference": ["Cz"] * 1025}, "reference: it has 1,025 items, and the limit is 1,024."),
        ({"robustness": {"connectivity.window_s": [1, math.nan]}}, "robustness: connectivity.window_s: nan is not"),
        ({"robustness": {"artifacts": {"tolerance": list(range(2, 203))}}}, "201 is beyond eegsync's limit of 200"),
    ],
)
def test_the_refusal_names_the_key_and_the_limit(keys, words):
    assert words in refusal(**keys)


@pytest.mark.parametrize("number", [".nan", "nan", ".inf", "1e999", "1e308"])
def test_the_command_line_is_held_to_the_same_limits(tmp_path, number):
    (file := tmp_path / "study.yaml").write_text("study: lab\nsimulate: {}\nconnectivity: {}\n")
    problems = Problems()
    load(str(file), [f"connectivity={{window_s: {number}}}"], problems)
    assert [problem for problem in problems if "connectivity.window_s: " in problem]


def test_a_number_of_5000_digits_is_refused(tmp_path):
    (file := tmp_path / "study.yaml").write_text(f"seed: {'9' * 5000}")
    with pytest.raises(InputError, match="too long"):
        read_study_file(file)


def test_a_count_may_be_written_with_an_exponent():
    study = resolve_study(STUDY | {"batch_size": 2.0, "papers": {"kaiser": {"permutations": "1e4"}}})
    assert repr((study.config["batch_size"], study.config["papers"]["kaiser"]["permutations"])) == "(2, 10000)"


@pytest.mark.parametrize(
    "keys",
    [{"window_s": math.nan}, {"window_s": np.float32("inf")}, {"bands": {"a": [1, math.nan]}}, {"sfreq": math.nan}],
)
def test_a_notebook_is_held_to_them_too(keys):
    with pytest.raises(InputError, match="not a finite number"):
        connectivity.measure(np.ones((2, 1280)), **{"sfreq": 128} | keys)
