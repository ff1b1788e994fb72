"""What `robustness` may list."""

import pytest

from eegsync.errors import InputError
from eegsync.study.resolve import resolve_study


def choices(robustness, **keys):
    study = resolve_study({"robustness": robustness} | keys)
    return study, [folder.removeprefix("robustness/") for folder in study.choices]


def test_standard_takes_the_other_references_and_the_other_cleaning():
    assert choices("standard")[1] == [
        "reference-average",
        "reference-rest",
        "reference-laplacian",
        "artifacts.ica-true",
        "analyses.cortex.inverse-eloreta",
    ]
    assert choices("standard", reference="average", artifacts={"ica": True})[1][::3] == [
        "reference-as_recorded",
        "artifacts.ica-false",
    ]


def test_a_rerun_is_the_study_with_that_one_key_changed():
    study, folders = choices(
        {"artifacts": {"tolerance": "1.5"}, "reference": [["a2", "A1"]], "papers.kaiser.age": None}
    )
    assert folders == ["artifacts.tolerance-1.5", "reference-a2+A1", "papers.kaiser.age-null"]
    alone = [{"artifacts": {"tolerance": 1.5}}, {"reference": ["A1", "A2"]}, {"papers": {"kaiser": {"age": None}}}]
    assert [study.reruns[folder].config for folder in study.choices] == [resolve_study(keys).config for keys in alone]


def test_any_value_gets_a_plain_folder_of_its_own():
    _, folders = choices({"analyses.cortex.bands": [{"a": [8, 12]}, {"a": [8, 13]}], "papers.thatcher.score": ["age"]})
    assert len(set(folders)) == 3
    assert not set("".join(folders)) & set('/{}[]" ')


def test_the_studys_own_value_is_not_run_again():
    study, folders = choices({"reference": ["as_recorded", "average"]})
    assert folders == ["reference-average"]
    assert "reference is as_recorded in the study itself" in study.warnings[-1]


@pytest.mark.parametrize(
    ("robustness", "problem"),
    [
        ({"refrence": ["average"]}, 'no key "refrence". Did you mean "reference"'),
        ({"ica": [True]}, 'Did you mean "artifacts.ica"'),
        ({"reference": ["avrage"]}, 'robustness: reference: "avrage" is not .* Did you mean "average"'),
        ({"reference": [["Xy"]]}, '"Xy" is no scalp or ear electrode'),
        ({"reference": ["rest", "rest"]}, "has the value rest twice"),
        ({"papers.thatcher.score": ["wealth"]}, 'no column "wealth"'),
        ({"batch_size": [3]}, "affects no result"),
        ({"reference": []}, "has no values"),
        ("standrd", 'Did you mean "standard"'),
    ],
)
def test_a_key_or_value_is_checked_like_the_studys_own(robustness, problem):
    with pytest.raises(InputError, match=problem):
        choices(robustness)


@pytest.mark.parametrize(
    ("question", "problem"),
    [
        ({"reliability": "session"}, "two different sessions or more"),
        (
            {"reliability": "halves", "compare": "group"},
            'give one of "compare", "correlate", "against", "reliability", "predict" and "norm"',
        ),
        ({"reliability": "halves", "adjust_for": ["age"]}, 'takes no "adjust_for"'),
    ],
)
def test_a_question_of_reliability_is_checked(question, problem):
    with pytest.raises(InputError, match=problem):
        resolve_study({"questions": {"again": question | {"condition": "eyes_open"}}})
