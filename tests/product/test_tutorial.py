"""The tutorial's commands and study file give what its page says. EEGSYNC names another executable to try."""

import os
import re

import pytest

from support import tutorial
from support.making import read_result
from support.manual import blocks

NUMBER = r"(?<![\w.])\d+(?:\.\d+)?"


def in_parts(text):
    """Its words, and its numbers."""
    return re.sub(NUMBER, "#", text).split(), [float(number) for number in re.findall(NUMBER, text)]


@pytest.mark.workflow
@pytest.mark.full
def test_the_tutorial_ends_in_the_answer_that_it_states(tmp_path):
    printed = " ".join(tutorial.follow(tmp_path, os.environ.get("EEGSYNC", "eegsync")).split())
    results = tmp_path / "results/eyes"
    answers = read_result(results / "answers.tsv").set_index("question")
    closing, planned = answers.loc["closing"], answers.loc["planned"]
    checked, summary, cautions, planned_summary, table = blocks("text", [tutorial.PAGE])
    assert " ".join(checked.split()) in printed
    assert (closing.answer, planned.answer) == ("effect", "none_shown")
    assert closing.summary in printed
    first_rows = "".join((results / "questions/planned/values.tsv").read_text().splitlines(keepends=True)[:4])
    for stated, actual in (
        (summary, closing.summary),
        (cautions, closing.cautions),
        (planned_summary, planned.summary),
        (table.replace("…", ""), first_rows),
    ):
        words, numbers = in_parts(stated)
        assert in_parts(actual) == (words, pytest.approx(numbers, rel=0.05, abs=0.002))
    assert (tmp_path / "values.xlsx").is_file()
    named = re.findall(r"`(?:results/eyes/)?([\w/]+\.html|\w+/[\w/]+\.\w+)`", tutorial.PAGE.read_text())
    assert len(named) == 5
    assert [name for name in named if not (results / name).is_file()] == []
