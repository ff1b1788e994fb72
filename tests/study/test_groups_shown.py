"""Whose spectra `frequency_by_group` shows."""

import json

import pandas as pd
import pytest

from eegsync.study.resolve import resolve_study

PEOPLE = pd.DataFrame(
    {
        "subject": [f"sim{number:03}" for number in range(1, 37)],
        "dx": ["ill", "well"] * 8 + [f"rare{number}" for number in range(20)],
        "site": ["x"] * 8 + ["y"] * 28,
    }
)


def study_asking(question, folder):
    PEOPLE.to_csv(table := folder / "people.tsv", sep="\t", index=False)
    keys = {"study": "s", "simulate": {"subjects": 36, "movers": 0}, "participants": str(table), "connectivity": {}}
    keys["questions"] = {"q": question}
    (file := folder / "study.yaml").write_text(json.dumps(keys))
    return resolve_study(keys, [file])


@pytest.mark.parametrize(
    "question",
    [
        {"compare": "dx", "levels": ["well", "ill"], "condition": "eyes_open"},
        {"compare": "condition", "between": {"dx": ["well", "ill"]}},
    ],
)
def test_the_groups_are_the_questions_own_in_its_order(tmp_path, question):
    study = study_asking(question | {"where": {"site": "x"}}, tmp_path)
    assert "frequency_by_group" in study.analyses["connectivity"].catalogue["figures"]
    at_x = PEOPLE["subject"][:8].tolist()
    assert list(study.groups_for("connectivity").items()) == [("well", at_x[1::2]), ("ill", at_x[::2])]


def test_without_a_comparison_of_groups_there_is_no_such_figure(tmp_path):
    study = study_asking({"compare": "condition"}, tmp_path)
    assert "frequency_by_group" not in study.analyses["connectivity"].catalogue["figures"]
    assert study.groups_for("connectivity") == {}
