"""The question `predict`, in a lab with made-up measures."""

from pathlib import Path

import numpy as np
import pytest

from eegsync.errors import InputError
from eegsync.group.drawing import draw
from eegsync.questions.predictions.figures import DRAWINGS
from eegsync.questions.result import OTHER_TABLES
from support.lab import FRONT, PAIRS, Lab, raised

ONE_VISIT = [("closed", "pre")]
GROUP = {"predict": "group", "levels": ["patient", "control"], "measures": ["dwpli"], "permutations": 99}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def scores_of(result):
    return result.table("scores").set_index(["model", "metric"])


def draw_all(result):
    for name, drawing in DRAWINGS.items():
        draw(drawing, result.plotted[name], Path(name), simulated=False)


def test_a_planted_difference_is_predicted_and_its_pairs_make_the_pattern():
    result = Lab(raised(), ONE_VISIT).ask(**GROUP, adjust_for=["age"])
    assert (result.answer, result.p <= 0.05) == ("effect", True)
    assert "the EEG predicts group" in result.summary
    assert (
        "Neither covariates nor technical details are shown to predict it, and adding the EEG improves on them"
    ) in result.summary
    assert list(result.table("scores")["model"].unique()) == ["eeg", "covariates", "recording", "rivals", "all"]
    predictions = result.table("predictions")
    assert np.mean(predictions["observed"] == predictions["predicted"]) > 0.9
    strongest = result.table("pattern").nlargest(FRONT.sum(), "r")
    assert set(strongest["band"]) == {"alpha"}
    assert set(map(frozenset, zip(strongest["site_a"], strongest["site_b"], strict=True))) == {
        frozenset(pair) for pair, is_front in zip(PAIRS, FRONT, strict=True) if is_front
    }
    draw_all(result)


def test_the_roc_curve_has_the_area_that_the_answer_gives():
    result = Lab(raised(by=0.03), ONE_VISIT).ask(**GROUP)
    curve, auc = result.plotted["answer"], scores_of(result).loc[("eeg", "auc"), "value"]
    assert 0.55 < auc < 0.98
    assert np.diff([*curve["false_positive_rate"], 1]) @ curve["true_positive_rate"] == pytest.approx(auc)


def test_an_amplifier_that_tells_the_groups_apart_leaves_the_eeg_nothing_to_add():
    def other_amplifier(person, recording):
        raised()(person, recording)
        recording["sfreq"] = 256 if person.group == "patient" else 250

    result = Lab(other_amplifier, ONE_VISIT).ask(**GROUP)
    assert scores_of(result).loc[[("eeg", "auc"), ("recording", "auc")], "p"].tolist() == [0.01, 0.01]
    assert result.answer == "none_shown"
    assert (
        "is not shown to add anything to the best model of covariates or technical details: AUC is 1.00 without it"
    ) in result.summary
    assert "not recorded alike" in result.cautions[0]
    assert "sampling rate" in result.methods


@pytest.mark.parametrize(
    ("keys", "metric"),
    [
        ({"predict": "age", "measures": ["power"]}, "r2"),
        ({"predict": "arm", "at": {"front": {"sites": ["F3", "Fz", "F4"]}, "all": "whole_head"}}, "auc"),
        ({"predict": "ill", "hold_out": "arm", "bands": ["alpha"]}, "auc"),
    ],
)
def test_noise_predicts_nothing_and_is_drawn(keys, metric):
    result = Lab(visits=ONE_VISIT, ill=[0, 1] * 12).ask(**keys, permutations=99)
    assert (result.answer, result.table("scores")["metric"][0]) == ("none_shown", metric)
    assert "is not shown to predict" in result.summary
    assert len(result.values) == len(result.table("predictions")) == 24
    draw_all(result)


def test_a_persons_sessions_are_one_row_and_where_narrows_the_people():
    result = Lab().ask(**GROUP, condition="closed", where={"arm": ["a", "b"]})
    assert result.n == len(result.table("predictions")) == 16
    assert "averaged over the sessions post, pre" in result.summary


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"where": {"arm": ["a"]}}, "a prediction needs 10"),
        ({"hold_out": "clinic"}, 'the same for all who share a "clinic"'),
        ({"hold_out": "country"}, 'Nearly all have the same "country"'),
        ({"hold_out": "ward"}, 'All of patient have the same "ward"'),
    ],
)
def test_a_prediction_that_cannot_be_made_says_why_and_has_its_columns(keys, words):
    lab = Lab(visits=ONE_VISIT, clinic=["x", "y"] * 12, country="z", ward=["x", "x", "x", "y"] * 6)
    result = lab.ask(**GROUP, **keys)
    assert (result.answer, words in result.summary) == ("untestable", True), result.summary
    assert list(result.table("scores")) == OTHER_TABLES["scores"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"predict": "condition"}, 'To test conditions, use "compare"'),
        ({"predict": "age", "adjust_for": ["Age"]}, "is what is predicted"),
        ({"compare": "group", "hold_out": "arm"}, '"hold_out" belongs to "predict"'),
        ({"predict": "group", "norm": {}}, "give one of"),
        ({"predict": "grop"}, 'Did you mean "group"'),
    ],
)
def test_a_mistake_is_named(keys, words):
    with pytest.raises(InputError, match=words):
        Lab(visits=ONE_VISIT).ask(**keys)


def test_a_covariate_that_is_the_label_wins_as_a_rival_and_is_not_refused():
    result = Lab(raised(), ONE_VISIT, clinic=["north", "south"] * 12).ask(**GROUP, adjust_for=["clinic"])
    assert (result.answer, "is not shown to add anything" in result.summary) == ("none_shown", True)
