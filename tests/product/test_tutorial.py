"""The tutorial and the worked examples give what their pages say. EEGSYNC names another executable to try."""

import os
import re

import pytest
from PIL import Image

from eegsync.store.tsv import read_tsv
from support import tutorial
from support.making import ROOT, read_result
from support.manual import blocks

pytestmark = [pytest.mark.workflow, pytest.mark.full]

EEGSYNC = os.environ.get("EEGSYNC", "eegsync")


def test_the_tutorial_ends_in_the_answer_that_it_states(tmp_path):
    printed = " ".join(tutorial.follow(tutorial.PAGE.read_text(), tmp_path, EEGSYNC).split())
    results = tmp_path / "results/eyes"
    answers = read_result(results / "answers.tsv").set_index("question")
    closing, planned = answers.loc["closing"], answers.loc["planned"]
    checked, summary, cautions, planned_summary, table = blocks("text", [tutorial.PAGE])
    assert " ".join(checked.split()) in printed
    assert (closing.answer, planned.answer) == ("effect", "none_shown")
    assert closing.summary in printed
    first_rows = "".join((results / "questions/planned/values.tsv").read_text().splitlines(keepends=True)[:4])
    tutorial.assert_says(closing.summary, summary)
    tutorial.assert_says(closing.cautions, cautions)
    tutorial.assert_says(planned.summary, planned_summary)
    tutorial.assert_says(first_rows, table.replace("…", ""))
    assert (tmp_path / "values.xlsx").is_file()
    named = re.findall(r"`(?:results/eyes/)?([\w/]+\.html|\w+/[\w/]+\.\w+)`", tutorial.PAGE.read_text())
    assert len(named) == 5
    assert [name for name in named if not (results / name).is_file()] == []


@pytest.mark.parametrize("name", tutorial.EXAMPLES)
def test_a_worked_example_gives_the_answer_and_the_figure_that_it_shows(tmp_path, name):
    text = tutorial.EXAMPLES[name]
    tutorial.follow(text, tmp_path, EEGSYNC)
    (answer,) = read_tsv(tmp_path / "results" / name / "answers.tsv").itertuples()
    tutorial.assert_says(f"{answer.summary} {answer.cautions}", re.search(r"```text\n(.*?)```", text, re.DOTALL)[1])
    figure = tmp_path / tutorial.figure_of(name)
    assert Image.open(figure).size == Image.open(ROOT / f"docs/images/{name}.png").size
    assert figure.with_suffix(".pdf").is_file()
