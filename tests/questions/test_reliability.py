"""ICC(2,1), and the questions that ask for it."""

import numpy as np
import pytest

from eegsync.recordings.recording import Event
from eegsync.stats.reliability import icc
from support.making import TEN, cleaned, scalp, write_edf

RATINGS = np.array([[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]], float)
"""Shrout and Fleiss (1979), Table 2: six targets and four judges."""


def plain_icc(table):
    """`table` is (subjects, occasions)."""
    n, k = table.shape
    between_subjects, between_occasions = k * table.mean(axis=1).var(ddof=1), n * table.mean(axis=0).var(ddof=1)
    error = (table.var() * table.size - (n - 1) * between_subjects - (k - 1) * between_occasions) / (n - 1) / (k - 1)
    return (between_subjects - error) / (between_subjects + (k - 1) * error + k * (between_occasions - error) / n)


def test_it_gives_shrout_and_fleisss_example():
    estimates = {name: estimate.item() for name, estimate in icc(RATINGS.T[..., None]).items()}
    assert (estimates["icc"], estimates["f"]) == (pytest.approx(0.29, abs=0.005), pytest.approx(11.24 / 1.02, abs=0.02))
    assert (estimates["ci_low"], estimates["ci_high"]) == pytest.approx((0.019, 0.761), abs=0.001)


@pytest.mark.parametrize("occasions", [2, 3])
def test_it_equals_the_plain_formula_on_those_who_have_every_occasion(occasions):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(12, 20)) + rng.normal(size=(occasions, 12, 20)) + rng.normal(size=(occasions, 1, 20))
    values[rng.random(values.shape) < 0.1] = np.nan
    expected = [plain_icc(ratings[np.isfinite(ratings).all(axis=1)]) for ratings in values.T]
    assert icc(values)["icc"] == pytest.approx(expected)


def test_its_interval_holds_the_truth_and_its_p_is_fair():
    rng = np.random.default_rng(0)
    people, errors = rng.normal(size=(20, 4000)), rng.normal(size=(2, 20, 4000))
    estimates = icc(people + errors)
    assert np.mean((estimates["ci_low"] < 0.5) & (estimates["ci_high"] > 0.5)) == pytest.approx(0.95, abs=0.015)
    assert np.mean(icc(errors)["p"] < 0.05) == pytest.approx(0.05, abs=0.012)


def test_a_shift_between_the_occasions_counts_against_agreement_and_too_few_have_none():
    first = np.arange(10.0)[:, None]
    assert icc(np.array([first, first]))["icc"] == 1
    assert icc(np.array([first, first + 10]))["icc"] == pytest.approx(55 / 6 / (55 / 6 + 50))
    assert np.isnan(icc(np.array([first, first])[:, :2])["icc"])


def test_the_halves_share_the_clean_signal_equally_and_keep_their_events(tmp_path):
    notes = [(0, 20, "BAD"), (25, None, "cue"), (50, None, "cue")]
    file, keys = write_edf(tmp_path / "a.edf", scalp(TEN, 60), annotations=notes), {"mains": "none"}
    (whole, signals, _), *halves = (cleaned(file, half=half, artifacts={"detect": False}, **keys) for half in range(3))
    assert [part.clean_seconds for part, *_ in halves] == pytest.approx([whole.clean_seconds / 2] * 2, abs=0.01)
    assert np.array_equal(np.hstack([half_signals for _, half_signals, _ in halves]), signals)
    cut = halves[0][0].n_samples
    assert [part.events[-1] for part, *_ in halves] == [Event(25 * 128, "cue"), Event(50 * 128 - cut, "cue")]
