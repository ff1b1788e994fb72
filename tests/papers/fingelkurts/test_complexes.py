from itertools import combinations
from math import comb

import numpy as np
import pytest

from eegsync.files.layout import catalogue
from eegsync.group.findings import found_by
from eegsync.papers.fingelkurts import against_mixed, claims
from eegsync.papers.fingelkurts.metric import add_summary, summary
from eegsync.papers.fingelkurts.representative import OUR_RULE, PAPERS_RULE, complexes_in, representative
from eegsync.papers.fingelkurts.sets import listed, listed_ranks, variety
from eegsync.papers.fingelkurts.surrogate import shifted
from eegsync.papers.fingelkurts.values import gathered
from eegsync.recordings.recording import Recording
from eegsync.store.metrics import Metrics
from support.making import defaults, frame_of

SETTINGS = defaults("fingelkurts")
EIGHT = SETTINGS["sites"]
CONDITIONS = ["eyes_closed", "eyes_open"]


def steps(rng, rate=0.55, together=0.0, n=148):
    """Transitions of eight sites; `together` is how far their common rate swings from step to step."""
    return rng.random((8, n)) < rate + together * rng.choice([-1, 1], n)


def sets_as_steps(numbers):
    return (np.asarray(numbers) >> np.arange(8)[:, None]) % 2 == 1


def measured(recording, changes, **labels):
    metrics = Metrics(recording)
    values = summary(changes) | listed_ranks(changes, EIGHT) | {"variety": variety(changes)}
    add_summary(metrics, values, SETTINGS, **labels)
    return metrics


def findings_for(record_of, n=12):
    """Judge a cohort with one record for each subject and condition. Shifted channels stand in for every null."""
    rng = np.random.default_rng(0)
    real, nulls = [], []
    records = {condition: [] for condition in CONDITIONS}
    for subject in range(n):
        for condition in CONDITIONS:
            changes = record_of(rng, subject, condition)
            records[condition].append(changes)
            recording = Recording(f"s{subject}", condition, "r", EIGHT, 128, 1)
            real.append(measured(recording, changes))
            for null in ("shifted", "linear", "linear_shifted"):
                nulls.append(measured(recording, shifted(changes, rng), null=null))
    values = gathered(frame_of(real), frame_of(nulls, "null"), CONDITIONS, EIGHT)

    def decide(findings):
        claims.decide(findings, values, SETTINGS)
        against_mixed.decide(findings, records, values, SETTINGS)

    return found_by(decide)


def test_sites_that_change_together_replicate_the_claims_against_chance():
    findings = findings_for(lambda rng, *_: steps(rng, together=0.22), n=30)
    assert findings.verdicts.keys() == catalogue("fingelkurts")["claims"].keys()
    for claim in ("coincidences", "large_complexes", "total_differs_from_mixed", "orders_differ_from_mixed"):
        assert findings.verdicts[f"{claim}_eyes_open"].verdict == "replicated", claim
    assert findings.verdicts["complexes_alike"].verdict == "replicated"


def test_agreement_at_the_ceiling_is_no_replication():
    findings = findings_for(lambda rng, _, condition: steps(rng, 0.65 if condition == "eyes_closed" else 0.8))
    assert findings.verdict("complexes_alike").verdict == "untestable"
    assert "of a minute's 148 steps" in findings.verdict("complexes_alike").reason


def test_independent_sites_do_not_beat_the_mixed_surrogate_just_because_people_differ_in_their_rates():
    verdicts = findings_for(lambda rng, subject, _: steps(rng, 0.25 + 0.04 * subject)).verdicts
    for role in CONDITIONS:
        assert verdicts[f"total_differs_from_mixed_{role}"].verdict == "inconclusive"
        assert "fewer complexes than in mixed channels" in verdicts[f"total_differs_from_mixed_{role}"].reason


def test_levels_that_independent_sites_reach_too_are_said_to_be_no_sign_of_coupling():
    verdicts = findings_for(lambda rng, *_: steps(rng, 0.6)).verdicts
    for claim in ("participation_over_half", "intensity_over_97", "orders_4_to_6_dominate"):
        assert "no sign of coupling" in verdicts[f"{claim}_eyes_closed"].reason
    assert verdicts["complexes_stand_out_eyes_closed"].verdict == "inconclusive"


def test_the_papers_complexes_are_found_where_they_are_planted_and_make_an_order_less_varied():
    def record_of(rng, _, condition):
        n_planted = 90 if condition == "eyes_closed" else 0
        return np.hstack([steps(rng), sets_as_steps(rng.choice(listed(condition), n_planted))])

    verdicts = findings_for(record_of).verdicts
    assert verdicts["complexes_stand_out_eyes_closed"].verdict == "replicated"
    assert verdicts["complexes_stand_out_eyes_open"].verdict == "inconclusive"
    assert verdicts["more_variety_eyes_open"].verdict == "replicated"


def test_a_rank_is_the_share_of_the_order_that_a_complex_outnumbers():
    assert set(listed_ranks(sets_as_steps(range(256)), EIGHT).values()) == {50}
    codes = listed("eyes_closed")
    orders = np.bitwise_count(codes)
    ties = [(np.sum(orders == order) - 1) / (comb(8, order) - 1) for order in orders]
    assert len(codes) == 14 + 9
    ranks = listed_ranks(sets_as_steps(codes), EIGHT)
    assert ranks["listed_rank_eyes_closed"] == pytest.approx(100 - 50 * np.mean(ties))
    assert listed_ranks(sets_as_steps(codes)[:7], EIGHT[:7]) == {}


@pytest.mark.parametrize("n", [40, 400])
def test_variety_does_not_depend_on_the_length_of_the_record(n):
    rng = np.random.default_rng(0)
    expected = 100 * np.mean([1 - 1 / comb(8, order) for order in range(4, 8)])
    assert np.mean([variety(steps(rng, 0.7, n=n)) for _ in range(300)]) == pytest.approx(expected, abs=0.6)


def chosen(records):
    table = representative(complexes_in(records, EIGHT))
    return set(table.loc[table["rule"] == PAPERS_RULE, "complex"]), table


def test_the_rule_selects_the_top_of_a_smooth_rise_and_needs_over_40_percent_of_the_records():
    pairs = [2**a + 2**b for a, b in combinations(range(8), 2)]
    record = sets_as_steps(np.repeat(pairs, [12, 10, 8, 6, 5, 4, *[3] * 22]))  # no count is twice the one before
    assert chosen([record])[0] == {"F3+F4", "F3+C3", "F3+C4"}
    assert set(chosen([record.repeat(20, axis=1), *[sets_as_steps(pairs[3:])] * 2])[1]["rule"]) == {OUR_RULE}


def test_noise_has_no_representative_complex_and_that_of_all_sites_is_never_listed():
    rng = np.random.default_rng(0)
    selected, table = chosen([steps(rng) for _ in range(102)])
    assert (selected, table["order"].max()) == (set(), 7)
