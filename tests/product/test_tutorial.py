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
    (answer,) = read_result(results / "answers.tsv").itertuples()
    checked, summary, cautions = blocks("text", [tutorial.PAGE])
    assert checked.strip() in printed
    assert answer.answer == "effect"
    assert answer.summary in printed
    for stated, actual in ((summary, answer.summary), (cautions, answer.cautions)):
        words, numbers = in_parts(stated)
        assert in_parts(actual) == (words, pytest.approx(numbers, rel=0.05, abs=0.002))
    named = re.findall(r"`(?:results/eyes/)?([\w/]+\.html|\w+/[\w/]+\.\w+)`", tutorial.PAGE.read_text())
    assert len(named) == 4
    assert [name for name in named if not (results / name).is_file()] == []
