from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd
import pytest

from eegsync.files.layout import catalogue
from eegsync.group.findings import found_by
from eegsync.papers.bezerianos.change import leading_pairs, statistics
from eegsync.papers.bezerianos.claims import decide, decided
from eegsync.papers.bezerianos.epochs import CLUSTERS
from eegsync.recordings.sites import pairs_of
from support.making import defaults, needs_recordings
from support.movers import SETTINGS, simulated_person, surrogate_person, table_of_tests, verdicts

PAIRS, CLAIMS = pairs_of(SETTINGS["contralateral_sites"]), list(catalogue("bezerianos")["claims"])
QUICK = SETTINGS | {"permutations": 99}


def numbers(effect=0.0, n_labellings=1500):
    """Every pattern has the head's own, and the four methods share the noise of the trials that they share."""
    rng = np.random.default_rng(0)
    head, patterns = 3 * rng.normal(size=(4, 45)), {}
    for role in SETTINGS["roles"]:
        for cluster in CLUSTERS:
            shared_noise = rng.normal(size=(2, 2, n_labellings, 1, 45))
            moving_and_resting = head + shared_noise + rng.normal(size=(2, 2, n_labellings, 4, 45))
            if cluster == "contralateral":
                moving_and_resting[0] += effect
            patterns[role, cluster] = moving_and_resting
    return {name: values for name, values, _ in statistics(patterns, SETTINGS)}


def test_a_shared_pattern_and_shared_noise_move_no_claims_number():
    for name, values in numbers().items():
        assert abs(values.mean()) < 3.5 * values.std() / np.sqrt(len(values)), name


def test_each_method_is_asked_what_the_paper_says_of_it():
    chosen = {method: set(compress(PAIRS, leads)) for method, (_, leads) in leading_pairs(SETTINGS).items()}
    assert chosen["coherence"] == {pair for pair in PAIRS if "FCz" in pair}
    assert {site for pair in chosen["partial_coherence"] for site in pair} == {"FCz", "C5", "CP3", "Cz"}
    assert (len(chosen["partial_coherence"]), chosen["psi_emd"]) == (6, {("FCz", "C5")})
    hub = np.array(["FCz" in pair and pair != ("FCz", "C5") for pair in PAIRS])
    assert numbers(hub, 200)["pair_leads_coherence"].mean() == pytest.approx(8 / 9, abs=0.1)


def test_the_interval_of_a_few_people_is_the_one_that_decides():
    rng = np.random.default_rng(0)
    for _ in range(60):
        value = rng.normal(rng.uniform(-4, 4), 1, rng.integers(3, 6))
        p = np.where(np.abs(value) > 2, 0.01, 0.5)
        verdict = decided(pd.DataFrame({"value": value, "ci_low": value - 2, "ci_high": value + 2, "p": p}), "[a|b]")
        low, high = verdict.ours.ci_low, verdict.ours.ci_high
        assert verdict.verdict == ("replicated" if low > 0 else "contradicted" if high < 0 else "inconclusive")
        assert low <= verdict.ours.value <= high


@pytest.mark.slow
@pytest.mark.parametrize("person", [simulated_person, pytest.param(surrogate_person, marks=needs_recordings)])
@pytest.mark.full
def test_noise_gets_no_more_verdicts_than_a_5_percent_test_allows(person):
    people = [table_of_tests(person(number), QUICK) for number in range(7)]
    assert {verdicts(people[:4]).verdict(claim).verdict for claim in CLAIMS} == {"inconclusive"}
    # Three of eleven, or 10 of the people's 84 tests, would come by chance in under 2% of cohorts.
    assert sum(verdicts(people).verdict(claim).verdict != "inconclusive" for claim in CLAIMS) < 3
    assert (pd.concat(people).query("not test.str.startswith('decoding')")["p"] < 0.05).sum() < 10


@pytest.mark.slow
def test_without_rest_the_claims_are_untestable_and_a_condition_named_rest_serves_too():
    settings, runs = QUICK | {"rest_event": ""}, list(simulated_person(1, effects=True))
    findings = verdicts([table_of_tests(runs, settings)] * 3, settings)
    assert {findings.verdict(claim).verdict for claim in CLAIMS} == {"untestable"}
    assert "rest_event" in findings.verdict("real_and_imagined_agree").reason
    control = [
        (replace(recording, subject="sim1", condition="rest", recording=f"control {number}"), signals)
        for number, (recording, signals) in enumerate(simulated_person(2))
    ]
    tests = table_of_tests(runs + control, settings).set_index("test")
    assert tests.loc["pair_leads_psi_wavelet", "ci_low"] > 0


@pytest.mark.parametrize(("over_shuffled", "word"), [(0.0, "inconclusive"), (-0.08, "contradicted")])
def test_a_loss_that_any_useless_feature_brings_does_not_count_against_psi(over_shuffled, word):
    rng, settings = np.random.default_rng(0), defaults("bezerianos")
    means = {"psi_helps": -0.08, "psi_helps_over_shuffled": over_shuffled}
    means |= {"decoding_power": 0.77, "decoding_power_and_psi": 0.69}
    rows = [(test, value) for test, mean in means.items() for value in rng.normal(mean, 0.03, 20)]
    tests = pd.DataFrame(rows, columns=["test", "value"]).assign(
        condition=settings["roles"]["real"], p=0.5, ci_low=-1.0, ci_high=1.0, note=""
    )
    assert found_by(lambda findings: decide(findings, tests, settings)).verdicts["psi_helps_real"].verdict == word


def test_a_change_from_rest_which_the_paper_never_claims_cannot_contradict_it():
    rng, settings = np.random.default_rng(0), defaults("bezerianos")
    of_patterns = [claim for claim in CLAIMS if not claim.startswith("psi_helps")]
    rows = [(claim, value) for claim in of_patterns for value in rng.normal(-1, 0.1, 12)]
    tests = pd.DataFrame(rows, columns=["test", "value"]).assign(condition="", p=0.01, note="rank 40 of 45")
    verdicts = found_by(lambda findings: decide(findings, tests, settings)).verdicts
    assert {verdicts[claim].verdict for claim in of_patterns} == {"inconclusive"}
    assert "less than the other pairs (p < 0.001)" in verdicts["pair_leads_partial_coherence"].reason
