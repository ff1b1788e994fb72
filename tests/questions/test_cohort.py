"""The cautions on the cohort: recordings that are unlike, people who are lost, and channels that are out of time."""

from datetime import date, timedelta
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from eegsync.declarations.measure import measures_of
from eegsync.questions.alike import about_recording
from eegsync.questions.design import of_people
from eegsync.questions.imbalance import imbalance
from eegsync.questions.loss import about_loss
from eegsync.questions.names import Names
from eegsync.questions.timing import about_timing
from eegsync.stats.design import Design
from support.making import TEN, judged, noise, scalp, write_edf

LIKE = {
    "channels_in_file": "Fz; Cz; ECG", "filters": "high-pass 0.5 Hz", "sfreq": 250.0, "step_uv": 0.1, "unit": "µV",
    "recorded_reference": "Cz", "hum_hz": "50", "make": "EDF", "date": "2020-01-01", "bad_sites": "",
    "band_hz": "0.5-125", "analysis": "connectivity", "status": "used",
}  # fmt: skip


def question(design="groups", n=16, within=None, **keys):
    """The even subjects are patients. A correlated age is the subject's number."""
    names = ["a", "b"] if within else ["a"]
    occasions = [{"condition": "rest", "session": None} | ({within: name} if within else {}) for name in names]
    predictor = {"groups": np.arange(n) % 2, "slope": np.arange(n)}.get(design, np.zeros(n))
    analysis = {"origins": [[each["condition"]] for each in occasions], "reference": "average", "lists_sites": False}
    return {
        "design": design, "within": within, "occasions": occasions, "averaged": [], "covariates": {}, "seed": 0,
        "column": "age" if design == "slope" else "group", "groups": ["patient", "control"], "lost": {},
        "subjects": [f"{number:02}" for number in range(n)], "predictor": list(predictor), "left_out": {},
        "analyses": {"connectivity": analysis}, "weights": [],
    } | keys  # fmt: skip


def recordings(asked, facts=lambda number, occasion: {}):
    rows = [
        LIKE | {"subject": subject} | occasion | facts(int(subject), position)
        for subject in asked["subjects"]
        for position, occasion in enumerate(asked["occasions"])
    ]
    return pd.DataFrame(rows)


def unlike(asked, facts):
    design = of_people(asked, np.ones(len(asked["subjects"]), bool))
    return " ".join(about_recording(asked, design, asked["subjects"], recordings(asked, facts)))


def day(number):
    return str(date(2020, 1, 1) + timedelta(int(number)))


@pytest.mark.parametrize(
    ("facts", "words"),
    [
        ({"channels_in_file": "Fz; Cz; ECG; EEG 23A-23R; 24A"}, "Channels in the file: EEG 23A-23R, 24A"),
        ({"filters": ""}, "Filters: none declared"),
        ({"sfreq": 256.0}, "Sampling rate: 256 Hz"),
        ({"step_uv": 0.11}, "Step between values: 0.11 µV"),
        ({"unit": "mV"}, "Declared unit: mV"),
        ({"unit_guessed": "mV"}, "Guessed unit: mV"),
        ({"recorded_reference": "linked ears"}, "Recorded reference: A1+A2"),
        ({"hum_hz": "50; 60"}, "Hum: 60 Hz"),
        ({"make": "BDF"}, 'Format and device: "BDF"'),
        ({"date": "2021-03-04"}, "Date: 2021-03-04 or later"),
        ({"date": ""}, "Date in the file: none"),
        ({"bad_sites": "T7 (noisy), Fz (flat)"}, "Dropped channels: T7, Fz"),
        ({"band_hz": "8-124"}, "Lowest usable frequency: 8 Hz or more"),
        ({"delays_ms": "O1 5.1; O2 -5"}, "Delayed channels: O1, O2"),
    ],
)
def test_each_fact_in_which_groups_differ_is_named_with_its_counts(facts, words):
    caution = unlike(question(), lambda number, _: {} if number % 2 else facts)
    assert f"recordings. {words} (patient 8 of 8, control 0 of 8)" in caution


@pytest.mark.parametrize(
    ("asked", "has_it", "counts"),
    [
        (question(n=6), lambda number, _: number % 2, "patient 0 of 3, control 3 of 3"),
        (question("paired", within="condition"), lambda _, occasion: occasion, "a 0 of 16, b 16 of 16"),
        (question("paired", within="session"), lambda number, occasion: occasion and number < 9, "a 0 of 16, b 9 of"),
        (question("reliability", within="session"), lambda _, occasion: occasion, "a 0 of 16, b 16 of 16"),
        (question("slope"), lambda number, _: number > 8, "lower age 0 of 8, higher age 7 of 8"),
        (question(within="session"), lambda number, _: number % 2, "patient in a 0 of 8, patient in b 0 of 8, control"),
        (question(within="session"), lambda number, occasion: number % 2 == occasion, "patient in a 8 of 8, patient"),
    ],
)
def test_a_second_hum_is_named_in_every_design(asked, has_it, counts):
    assert f"Hum: 60 Hz ({counts}" in unlike(asked, lambda *visit: {"hum_hz": "50; 60"} if has_it(*visit) else {})
    assert not unlike(asked, lambda *_: {})


@pytest.mark.parametrize(("n", "n_odd", "is_named"), [(24, 3, True), (32, 3, False), (8, 2, False), (8, 3, True)])
def test_a_setting_that_only_one_group_has_counts_from_a_quarter_and_three_people(n, n_odd, is_named):
    caution = unlike(question(n=n), lambda number, _: {"sfreq": 500.0} if number in range(0, 2 * n_odd, 2) else {})
    assert (f"500 Hz (patient {n_odd} of {n // 2}, control 0 of" in caution) == is_named


def test_the_facts_that_clean_notes_are_understood(tmp_path):
    time_s = np.arange(30 * 256) / 256

    def facts(is_patient):
        labels = [*TEN, "23A-23R", "24A-24R"] if is_patient else TEN
        signals = np.vstack([scalp(TEN, 30, 256), noise(2, 30, 256, 1)])[: len(labels)]
        for hz in (50, 60) if is_patient else (50,):
            signals += np.linspace(5, 15, len(labels))[:, None] * np.sin(2 * np.pi * hz * time_s)
        return judged(write_edf(tmp_path / f"{is_patient}.edf", signals, labels, 256))[2].facts

    of_groups = [facts(True), facts(False)]
    caution = unlike(question(), lambda number, _: of_groups[number % 2])
    assert "Channels in the file: 23A-23R, 24A-24R (patient 8 of 8, control 0 of 8)." in caution
    assert "Hum: 60 Hz (patient 8 of 8, control 0 of 8)." in caution


def test_a_later_day_is_no_news_of_a_session_but_is_of_a_condition():
    def facts(number, occasion):
        return {"date": day(30 * number + 7 * occasion)}

    assert not unlike(question("paired", within="session"), facts)
    assert not unlike(question(within="session"), facts)
    assert "later of a person's days (a 0 of 16, b 16 of 16)" in unlike(question("paired", within="condition"), facts)


def test_a_setup_that_is_adjusted_for_is_no_longer_named():
    clinics = ["north" if (number % 2 and number > 1) or number == 0 else "south" for number in range(16)]

    def facts(number, _):
        return {"make": clinics[number]}

    assert '"north" (patient 1 of 8, control 7 of 8)' in unlike(question(), facts)
    assert "Format and device" in unlike(question(covariates={"age": list(range(16))}), facts)
    assert not unlike(question(covariates={"clinic": clinics}), facts)


def test_the_p_of_one_property_is_fishers_and_a_copy_of_it_costs_nothing():
    has_it = np.array([1, 1, 1, 1, 1, 0, 1, 0, 0, 0, 0, 0.0])[:, None]
    tests = imbalance([has_it, np.tile(1 - has_it, 64)], Design.of_groups(np.arange(12) // 6), seed=0)
    assert np.concatenate([p for _, p in tests]) == pytest.approx(stats.fisher_exact([[5, 1], [1, 5]]).pvalue)


def test_many_channels_that_are_dropped_by_chance_seldom_get_a_caution():
    rng, n_studies = np.random.default_rng(0), 30

    def by_chance(*_):
        dropped = ", ".join(f"E{channel} (noisy)" for channel in np.flatnonzero(rng.random(64) < 0.15))
        return {"bad_sites": dropped, "date": day(rng.integers(365)), "step_uv": rng.lognormal(-4, 0.5)}

    n_cautioned = sum(bool(unlike(question(n=24), by_chance)) for _ in range(n_studies))
    assert n_cautioned <= stats.binom.ppf(0.99, n_studies, 0.05)


def loss(asked, unusable, remark="flat: Cz"):
    def facts(number, _):
        cause = f"without its artifacts it has {number}.5 s" if number else "none of its channels is in working order"
        excluded = {"status": "excluded", "reason": f"{number}.edf: {cause}; {remark}", "file": f"{number}.edf"}
        return excluded | {"marked": "muscle 2.0 s, blink 50.1 s, gap ×2"} if number in unusable else {}

    cohort = SimpleNamespace(has_values=~np.isin(range(len(asked["subjects"])), unusable), asked={})
    return " ".join(about_loss(asked, cohort, recordings(asked, facts)))


def test_the_loss_of_over_a_fifth_is_named_with_its_commonest_cause():
    assert not loss(question(n=20), [0, 1, 2, 3])
    assert loss(question(n=20), [0, 1, 2, 3, 4]).startswith(
        "Of 20 people, 5 were lost (patient 3 of 10, control 2 of 10). The commonest cause, in 4 of them: as for 01 "
        'in rest, without its artifacts it has 1.5 s. Their commonest mark is "blink".'
    )
    assert "1.5 s. Of that recording, 97% is marked, by the gain. Those" in loss(
        question(), [1, 2, 3, 4], "97% is marked, by the gain; flat: Cz"
    )
    assert loss(question("paired", within="condition"), [1, 2, 3, 4]).startswith("Of 16 people, 4 were lost. The")


def test_a_lesser_loss_is_named_if_it_is_unequal():
    assert "lost, and unequally (patient 3 of 10, control 0 of 10)" in loss(question(n=20), [0, 2, 4])
    assert "unequally (patient 8 of 50, control 0 of 50)" in loss(question(n=100), list(range(0, 16, 2)))
    assert "unequally (lower age 5 of 15, higher age 0 of 15)" in loss(question("slope", n=30), list(range(5)))
    assert not loss(question(n=8), [2])


@pytest.mark.parametrize(
    ("analysis", "measure", "is_lagged"),
    [
        *(("connectivity", name, True) for name in ("dwpli", "aec_orthogonal", "dwpli_efficiency")),
        *(("connectivity", name, False) for name in ("coherence", "power", "coherence_efficiency")),
        *(("bezerianos", "pdc", True), ("bezerianos", "pdc_outflow", True), ("kaiser", "phase_lag", True)),
        *(("kaiser", "asymmetry", False), ("kaiser", "cross_biamplitude", False)),
    ],
)
def test_channels_out_of_time_are_named_for_lagged_measures_only(analysis, measure, is_lagged):
    asked = question(analyses={analysis: {"label": "", "default_bands": [], "band_edges": {}}})
    names = Names(asked, [SimpleNamespace(analysis=analysis, measures=measures_of(analysis))])
    tests = pd.DataFrame({"analysis": [analysis], "measure": [measure]})
    faults = {1: {"delays_ms": "O1 5.1; O2 5.1"}, 2: {"delays_ms": "O2 5"}, 3: {"filters_differ": "F3 F4"}}
    rows = recordings(asked, lambda number, _: faults.get(number, {})).assign(analysis=analysis)
    assert not list(about_timing(names, tests, rows.drop(columns=["delays_ms", "filters_differ"])))
    assert [text.partition(". Volume-conducted")[0] for text in about_timing(names, tests, rows)] == [
        "In 2 of 16 recordings (of 01, 02), some channels are delayed: O2, O1",
        (
            "In 1 of 16 recordings (of 03), some channels were filtered differently from the rest, which shifts their "
            "phases: F3, F4"
        ),
    ][: 2 if is_lagged else 0]
    rows = rows.drop(columns=["delays_ms", "filters_differ"]).assign(in_turn_ms=0.098, possibly_bridged="F3 Fz")
    cautions = " ".join(about_timing(names, tests, rows))
    assert ("sampled_in_turn" in cautions) == ("F3, Fz" in cautions) == is_lagged
    for n_in_turn in (1, 2):  # of 16: one may be chance, and the key would spoil the others
        few = rows.assign(in_turn_ms=[0.06] * n_in_turn + [None] * (len(rows) - n_in_turn))
        assert ("sampled_in_turn" in " ".join(about_timing(names, tests, few))) == (is_lagged and n_in_turn == 2)
