import numpy as np
import pandas as pd
import pytest
from scipy import signal as sps
from scipy import stats

from eegsync.errors import InputError
from eegsync.measures import classify, independent_orders, standard_patterns, synchrocomplexes, transitions
from eegsync.measures.patterns import Signatures, classification, peaks, smoothed
from eegsync.papers.fingelkurts import pattern_set
from eegsync.papers.fingelkurts.metric import measure, summary
from eegsync.papers.fingelkurts.phase import STEP_S, frequencies, records
from eegsync.papers.fingelkurts.representative import mixed
from eegsync.papers.fingelkurts.surrogate import measure_nulls
from eegsync.recordings.recording import Mark
from eegsync.recordings.sites import SITES
from eegsync.stats.estimates import wilcoxon
from eegsync.store.parquet import write_frame
from support import plain
from support.making import MIRROR, cleaned, defaults, frame_of, needs_recordings, noise, recording_of

SETTINGS = defaults("fingelkurts")
EIGHT = SETTINGS["sites"]
FREQS = frequencies(SETTINGS["band_hz"])
TIME = np.arange(60 * 128) / 128


def spectra_of(signals, sites=EIGHT, **fields):
    recording = recording_of(signals, sites[: len(signals)], **fields)
    return recording, dict(records(recording, signals, SETTINGS))


def patterns_of(spectra):
    return standard_patterns(np.concatenate([power[np.isfinite(power[..., 0])] for power in spectra.values()]))


def pooled(parts):
    return parts[0].merged(*parts[1:])


def measured(recording, spectra, settings=SETTINGS):
    return measure(recording, spectra, dict.fromkeys((False, True), patterns_of(spectra)), settings)


def rhythm(hz):
    return 60 * np.cos(2 * np.pi * np.cumsum(np.broadcast_to(hz, TIME.shape)) / 128)


def test_a_minute_gives_149_spectra_of_60_values_which_are_scipys():
    signals = noise(2, 145)
    _, spectra = spectra_of(signals)
    assert [power.shape for power in spectra.values()] == [(2, 149, 60), (2, 149, 60), (2, 59, 60)]
    expected = sps.spectrogram(signals[:, 7680:15360], 128, "hann", 256, 206, scaling="spectrum")[2][:, 1:61]
    assert spectra["record 2"] == pytest.approx(2 * expected.swapaxes(1, 2))


def test_a_signature_is_the_local_maxima_from_60_percent():
    assert np.flatnonzero(peaks(np.array([7, 1, 9, 10, 8, 1, 5.9, 1, 6]), 0.6)).tolist() == [0, 3, 8]
    assert smoothed(np.array([0.0, 0, 3, 0, 0])).tolist() == [0, 1, 1, 1, 0]


def test_planted_rhythms_come_back_as_the_patterns_by_falling_count():
    _, spectra = spectra_of(np.array([rhythm(hz) for hz in (10, 10, 10, 21, 21, 5.5)]) + noise(6, 60) / 5)
    assert FREQS[patterns_of(spectra).argmax(axis=1)].tolist() == [10, 21, 5.5]


def test_the_patterns_are_unlike_each_other_and_at_most_25():
    patterns = standard_patterns(np.random.default_rng(0).exponential(size=(5000, 60)) ** 3)
    assert len(patterns) == 25
    assert np.corrcoef(patterns)[np.triu_indices(25, 1)].max() < 0.71


def test_the_order_of_the_recordings_changes_no_bit_and_repeats_take_no_memory():
    parts = [
        Signatures.of(spectra_of(noise(2, 60, seed=seed))[1]["record 1"].reshape(-1, 60), 0.6) for seed in range(5)
    ]
    forward = pooled(parts)
    backward = pooled([pooled(parts[:1:-1]), parts[1], parts[0]])
    tenfold = pooled(parts * 10)
    assert np.array_equal(forward.standard(0.71, 25).means, backward.standard(0.71, 25).means)
    assert (tenfold.sums.shape, tenfold.counts.sum()) == (forward.sums.shape, 10 * 5 * 2 * 149)


def test_classification_agrees_with_its_plain_twin():
    _, spectra = spectra_of(noise(2, 30) + rhythm(10)[: 30 * 128] / 8)
    patterns = patterns_of(spectra)[:3]
    labels = classify(spectra["record 1"], patterns)
    assert labels.tolist() == [plain.classify(site, patterns) for site in spectra["record 1"]]
    assert 3 in labels


def test_a_shift_by_one_bin_matches_fully_and_by_two_not_at_all():
    r = classification(np.eye(60)[None, [20, 21, 19, 22]], np.eye(60)[[20]], 0.71).standard_r
    assert r.ravel() == pytest.approx([1, 1, 1, -1 / 59], abs=1e-9)


@pytest.mark.parametrize("offset", [-1, 1])
def test_an_actual_pattern_keeps_its_standards_peak_when_its_members_lie_a_bin_away(offset):
    bins = np.arange(60)
    rng = np.random.default_rng(0)
    standards = np.exp(-((bins - np.array([[6], [20], [41]])) ** 2) / 0.8)
    power = np.roll(standards, offset, axis=1).repeat(10, axis=0) + rng.random((30, 60)) / 20
    assert classification(power[None], standards, 0.71).actual[0].argmax(axis=1).tolist() == [6, 20, 41]


def test_the_last_step_allows_no_shift():
    power = np.eye(60)[None, [20, 20, 21]]
    assert classify(power, np.eye(60)[[20]]).tolist() == [[0, 0, 1]]


@needs_recordings
def test_on_real_eeg_the_actual_patterns_peak_where_their_standards_do():
    keys = {"band_hz": [0.5, 30], "sfreq": 128}
    runs = [cleaned(MIRROR / f"eegmmidb/1.0.0/S00{n}/S00{n}R02.edf", EIGHT, **keys)[:2] for n in (1, 2, 4, 5)]
    assert all(len(recording.sites) == 8 for recording, _ in runs)
    spectra = {number: dict(records(*run, SETTINGS))["record 1"] for number, run in enumerate(runs)}
    standards = patterns_of(spectra)
    kept = []
    for power in spectra.values():
        actual = classification(power[:, np.isfinite(power[0, :, 0])], standards, 0.71).actual
        kept += list((peaks(actual, 0.999) & peaks(standards, 0.6)).any(axis=2)[actual.any(axis=2)])
    assert np.mean(kept) > 0.9


def test_switches_planted_together_are_found_within_a_second_and_lead_the_complexes():
    moments = np.array([7.3, 15, 22.2, 31, 38.6, 44, 53.1])
    together = ["F3", "C4", "O1"]
    switching = rhythm(np.array([6, 19])[np.searchsorted(moments, TIME) % 2])
    recording, spectra = spectra_of(
        np.array([switching if site in together else rhythm(10) for site in EIGHT]) + noise(8, 60) / 5
    )
    metrics, labels = measured(recording, spectra)
    detected_s = 1 + STEP_S * (np.flatnonzero(transitions(labels["record 1"])[0]) + 0.5)
    apart = np.abs(detected_s[:, None] - moments)
    assert max(apart.min(axis=0).max(), apart.min(axis=1).max()) < 1
    rows = frame_of([metrics])
    assert rows.query("measure == 'complex'").nlargest(1, "value")["cluster"].item() == "F3+C4+O1"
    assert (rows.query("measure == 'transitions' and site_a not in @together")["value"] == 0).all()


def test_a_complex_is_an_exact_set_and_only_steps_between_clean_windows_count():
    changes = transitions(np.array([[1, 2, 3, -1, 1, 2, 2], [1, 2, 3, -1, 5, 6, 6], [1, 2, 2, -1, 4, 4, 7]]))
    members, counts = synchrocomplexes(changes)
    assert (members.tolist(), counts.tolist()) == ([[True, True, False], [True, True, True]], [2, 1])
    values = summary(changes)
    assert values["transitions"] == pytest.approx(148 * np.array([3, 3, 2]) / 4)
    assert (values["synchrocomplexes"], values["share_order_2"]) == pytest.approx((148 * 3 / 4, 200 / 3))
    assert (values["participation"][2], values["intensity"][2]) == pytest.approx((100 / 3, 50))


def test_independent_channels_match_the_exact_distribution():
    assert independent_orders(np.full(8, 0.3)) == pytest.approx(stats.binom.pmf(range(9), 8, 0.3))
    signals = noise(8, 1200).astype(np.float32)
    recording, spectra = spectra_of(signals, marks=[Mark(500, 900, "blink")])
    patterns = patterns_of(spectra)
    real = frame_of([measured(recording, spectra)[0]]).set_index("measure")["value"].filter(like="share")
    nulls = frame_of([measure_nulls(recording, signals, patterns, SETTINGS | {"surrogates": 1})], "null")
    shares = nulls[nulls["measure"].str.startswith("share")].pivot(index="measure", columns="null", values="value")
    assert real.to_numpy() == pytest.approx(shares["exact"], abs=2.5)  # three standard errors of 2,950 steps
    assert shares["shifted"].to_numpy() == pytest.approx(shares["exact"], abs=0.8)


def test_mixing_alone_makes_large_complexes_and_the_linear_null_shows_it():
    signals = (noise(8, 300) + 3 * noise(1, 300, seed=1)).astype(np.float32)
    recording, spectra = spectra_of(signals)
    patterns = patterns_of(spectra)
    query = "measure == 'share_order_8'"
    real = frame_of([measured(recording, spectra)[0]]).query(query)["value"].item()
    nulls = (
        frame_of([measure_nulls(recording, signals, patterns, SETTINGS)], "null")
        .query(query)
        .set_index("null")["value"]
    )
    assert real > nulls["shifted"] + 5  # three standard errors of 740 steps
    assert real == pytest.approx(nulls["linear"], abs=4)


def test_seventy_sites_work():
    recording, spectra = spectra_of(noise(70, 60), list(SITES))
    rows = frame_of([measured(recording, spectra, SETTINGS | {"sites": list(SITES[:70])})[0]])
    assert rows.loc[rows["measure"].str.startswith("share"), "value"].sum() == pytest.approx(100)
    assert (rows["measure"] == "complex").sum() == 148


def test_a_mixed_record_takes_every_site_from_another_record():
    numbered = [np.full((8, 20 + number), number) for number in range(9)]
    new = np.array([record[:, 0] for record in mixed(numbered, np.random.default_rng(0))])
    assert all(len(set(row)) == 8 for row in new)
    assert (np.sort(new, axis=0) == np.arange(9)[:, None]).all()


def test_wilcoxons_p_for_six_differences_of_one_sign_is_two_in_64():
    assert wilcoxon([1, 2, 3, 4, 5, 6, np.nan]).p == pytest.approx(2 / 64)


def test_a_saved_set_opens_whole_and_another_range_is_refused(tmp_path):
    _, spectra = spectra_of(noise(8, 60))
    pattern_set.write_signatures(tmp_path / "batch", spectra.values(), SETTINGS)
    pattern_set.write_signatures(tmp_path / "none", [], SETTINGS)
    pattern_set.write_patterns(tmp_path / "set", [tmp_path / "batch", tmp_path / "none"], SETTINGS)
    saved = pattern_set.read_patterns(tmp_path / "set", SETTINGS)
    assert np.array_equal(saved[False], patterns_of(spectra))
    assert np.array_equal(saved[True], patterns_of({"record": smoothed(spectra["record 1"])}))
    write_frame(tmp_path / "other", pd.DataFrame({"value": [1]}))
    with pytest.raises(InputError, match=r"0\.5-30 Hz.*1-40 Hz"):
        pattern_set.read_patterns(tmp_path / "set", {"band_hz": [1, 40]})
    with pytest.raises(InputError, match="no pattern set"):
        pattern_set.read_patterns(tmp_path / "other", SETTINGS)
