"""The operators against MNE's, and all that is measured through them. One module, so that the head is built once."""

from dataclasses import replace

import mne
import numpy as np
import pytest
from matplotlib.figure import Figure

from eegsync import connectivity
from eegsync.connectivity.metric import measure_batch
from eegsync.connectivity.settings import measures_written
from eegsync.connectivity.sources import Cortex
from eegsync.cortex import anatomy, inverse
from eegsync.cortex.atlas import read_atlas
from eegsync.cortex.electrodes import standard_places
from eegsync.errors import InputError, UnusableRecording
from eegsync.plots.cortex import cortex_map
from eegsync.recordings.recording import Event
from eegsync.study.schema import study_schema, with_defaults
from support import heads
from support.making import cleaned, frame_of, write_edf

pytestmark = pytest.mark.slow
LINK = ("precentral-lh", "superiorparietal-rh")
ALPHA = {"alpha": [8, 13]}


@pytest.fixture(scope="module")
def cortex():
    return Cortex(heads.template(), read_atlas("desikan"))


@pytest.fixture(scope="module")
def signals():
    return heads.eeg(heads.other_head(0), heads.link_of(*LINK), np.random.default_rng(0), is_linked=True, decibels=0)


@pytest.fixture(scope="module")
def peers(signals):
    raw, forward, beamformer = heads.in_mne(
        signals[:, :1000], anatomy.vertices_mm()[anatomy.source_vertices()[::9]] / 1e3
    )
    covariance = raw.get_data() @ raw.get_data().T
    space = inverse.signal_space([covariance])
    field = inverse.within(space, forward["sol"]["data"].reshape(64, -1, 3))
    return raw, forward, beamformer, space.T @ raw.get_data(), field


def measured(cortex, batch, **keys):
    keys = {"space": "sources", "measures": ["dwpli"], "bands": ALPHA} | keys
    settings = with_defaults(keys, study_schema()["properties"]["connectivity"])
    results = list(measure_batch(batch, settings, cortex))
    assert set().union(*(result.measures for result in results)) <= measures_written(settings).keys()
    return frame_of(results), results


def pairs(table, measure="dwpli"):
    rows = table[(table["measure"] == measure) & table["site_b"].notna() & table["cluster"].isna()]
    return rows.set_index(["site_a", "site_b"])["value"]


def assert_the_link_leads(values):
    """In one person, whose head is not the template, the next gyrus may take its place."""
    first, second = values.idxmax()
    assert read_atlas("desikan").regions.offsets_mm(LINK, [first], [second]) < 10
    assert values[LINK] > values.quantile(0.995)


def assert_the_same_but_for_scale(ours, theirs, tolerance):
    np.testing.assert_allclose(ours / ours.std(), theirs / theirs.std(), atol=tolerance)


def test_lcmv_and_its_regions_equal_mnes(peers):
    raw, _, beamformer, in_space, field = peers
    operator, theirs = inverse.lcmv(field, in_space @ in_space.T), mne.beamformer.apply_lcmv_raw(raw, beamformer)
    assert_the_same_but_for_scale(np.tensordot(operator, in_space, (0, 0)), theirs.data, 1e-4)
    members = np.array_split(np.arange(field.shape[1]), 12)
    ours = inverse.region_matrix(operator, in_space @ in_space.T, members) @ in_space
    of_regions = heads.first_components_in_mne(theirs, members)
    np.testing.assert_allclose(*map(heads.without_sign_or_scale, (ours, of_regions)), atol=1e-4)


def test_eloreta_equals_mnes(peers):
    raw, forward, _, in_space, field = peers
    theirs = mne.minimum_norm.make_inverse_operator(raw.info, forward, mne.make_ad_hoc_cov(raw.info), depth=None)
    estimate = mne.minimum_norm.apply_inverse_raw(raw, theirs, 1 / 9, "eLORETA", pick_ori="vector")
    assert_the_same_but_for_scale(np.tensordot(inverse.eloreta(field), in_space, (0, 0)), estimate.data, 1e-3)


def test_eloreta_puts_every_single_dipole_exactly_where_it_is(peers):
    field = peers[-1]
    power = np.sum(np.tensordot(inverse.eloreta(field), field[..., 0] - 2 * field[..., 2], (0, 0)) ** 2, axis=1)
    assert power.argmax(axis=0).tolist() == list(range(field.shape[1]))


def test_a_planted_link_leads_with_its_direction(cortex, signals):
    table, _ = measured(cortex, [heads.stored("s", "c", signals)], measures=["dwpli", "phase_slope", "trgc"])
    assert_the_link_leads(pairs(table))
    for name in ("phase_slope", "trgc"):
        assert pairs(table, name)[LINK] > pairs(table, name).quantile(0.95) > 0


def test_each_measure_is_that_of_the_regions_signals(cortex, signals, monkeypatch):
    """The matrices act on coefficients and on analytic signals, and must give what they would on the channels."""
    names = ["coherence", "dwpli", "aec_orthogonal", "trgc", "phase_slope", "power", "lock_duration", "shift_duration"]
    bands, kept, matrices = {"theta": [4, 9], **ALPHA}, {}, cortex.matrices
    monkeypatch.setattr(cortex, "matrices", lambda *arguments: kept.update(matrices(*arguments)) or kept)
    table, _ = measured(cortex, [heads.stored("s", "c", signals)], measures=names, bands=bands)
    for band, matrix in kept.items():
        plain = connectivity.measure(
            matrix @ signals, 128, cortex.atlas.regions.names, measures=names, bands=bands
        ).to_frame()
        both = table.merge(plain[plain["band"] == band], on=["measure", "band", "site_a", "site_b"])
        assert set(names) <= set(both["measure"])
        is_close = np.isclose(both["value_x"], both["value_y"], rtol=1e-3, atol=1e-4)
        # Rounding can tip a single shift over the threshold.
        assert is_close[~both["measure"].str.endswith("duration")].all()
        assert is_close.mean() > 0.999


@pytest.mark.parametrize("method", ["lcmv", "eloreta"])
def test_no_reference_changes_a_region(cortex, signals, method):
    first, second = (
        measured(cortex, [heads.stored("s", "c", each)], inverse=method)[0] for each in (signals, signals - signals[7])
    )
    np.testing.assert_allclose(first["value"], second["value"], atol=1e-3)


def test_conditions_share_one_matrix_on_the_channels_that_all_of_them_have(cortex, signals):
    recording, arrays = heads.stored("s", "louder", 2 * signals)
    louder = replace(recording, sites=recording.sites[2:]), {"signal": arrays["signal"][2:]}
    table, results = measured(cortex, [heads.stored("s", "plain", signals), louder])
    power = table.query("measure == 'log_power'").groupby("condition")["value"].apply(np.array)
    np.testing.assert_allclose(power["louder"] - power["plain"], 20 * np.log10(2), atol=1e-3)
    assert [result.facts["source_channels"] for result in results if result.facts] == [62, 62]


def without_components(signals):
    removed = np.random.default_rng(0).standard_normal((64, 12))
    removed, _ = np.linalg.qr(removed - removed.mean(axis=0))
    return signals - removed @ removed.T @ signals


def interpolated(signals):
    """Four channels from their neighbours, and then rounded as a file would."""
    places, signals = np.array([standard_places()[site] for site in heads.CAPS[64]]), signals.copy()
    for row in (5, 20, 28, 45):
        signals[row] = signals[np.linalg.norm(places - places[row], axis=1).argsort()[1:5]].mean(axis=0)
    return signals.round(1)


@pytest.mark.parametrize(("reduced", "rank"), [(without_components, 51), (interpolated, 59)])
def test_a_recording_of_reduced_rank_keeps_its_link_also_beside_a_whole_one(cortex, signals, reduced, rank):
    assert inverse.signal_space([np.cov(reduced(signals)), np.cov(signals)]).shape == (64, rank)
    table, _ = measured(cortex, [heads.stored("s", "reduced", reduced(signals)), heads.stored("s", "whole", signals)])
    for _, rows in table.groupby("condition"):
        assert_the_link_leads(pairs(rows))


def test_interpolated_channels_do_not_count_and_a_part_of_a_cap_is_named(cortex, signals):
    from_twelve = np.random.default_rng(0).dirichlet(np.ones(12), 64) @ signals[:12]
    (notes,) = measured(cortex, [heads.stored("s", "c", from_twelve)])[1]
    assert "64 channels hold only 12 independent signals" in notes.remarks[0]
    assert measured(cortex, [heads.stored("s", "c", interpolated(signals))])[1][-1].facts["source_channels"] == 60
    recording, arrays = heads.stored("s", "c", signals)
    front = replace(recording, sites=recording.sites[:20]), {"signal": arrays["signal"][:20]}
    assert measured(cortex, [front])[1][-1].facts["cap_gap_mm"] > 100


def test_stored_cross_spectra_give_what_their_signals_give(cortex, signals):
    recording, arrays = heads.stored("s", "c", signals)
    windows = arrays["signal"].reshape(64, -1, 256)
    factor = np.fft.rfft((windows - windows.mean(axis=2, keepdims=True)) * np.hanning(256))[..., 1:60]
    as_spectra = replace(recording, stored_hz=(np.arange(1, 60) / 2).tolist(), stored_windows=30), {"signal": factor}
    names = ["imaginary_coherency", "phase_slope"]
    from_signals, stored = (measured(cortex, [each], measures=names)[0] for each in ((recording, arrays), as_spectra))
    for name in names:
        np.testing.assert_allclose(pairs(stored, name), pairs(from_signals, name), atol=1e-4)


def test_a_link_that_begins_with_an_event_is_found_after_it(cortex, signals):
    apart = heads.eeg(heads.other_head(0), heads.link_of(*LINK), np.random.default_rng(1), is_linked=False, decibels=0)
    recording, arrays = heads.stored("s", "c", np.where(np.arange(signals.shape[1]) % 256 >= 128, signals, apart))
    recording = replace(recording, events=[Event(sample, "go") for sample in range(128, signals.shape[1], 256)])
    keys = {"events": ["go"], "window_ms": [0, 1000], "times_ms": {"first": -1000, "last": 0, "step": 1000}}
    table, _ = measured(cortex, [(recording, arrays)], **keys)
    before, after = (pairs(rows)[LINK] for _, rows in table.groupby("time_ms"))
    assert before < 0.15
    assert after > 0.5


def test_a_numbered_net_in_a_raw_finds_the_link(signals, monkeypatch):
    monkeypatch.setattr("eegsync.connectivity.notebook._template_head", heads.template)
    names = [f"E{number}" for number in range(1, 65)]
    places = {name: 0.97 * standard_places()[site] for name, site in zip(names, heads.CAPS[64], strict=True)}
    raw = mne.io.RawArray(signals * 1e-6, mne.create_info(names, 128, "eeg"))
    with pytest.raises(InputError, match="16 good channels with a place"):
        connectivity.measure(raw, space="sources")
    raw.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"))
    raw.info["bads"] = ["E3"]
    assert_the_link_leads(pairs(connectivity.measure(raw, space="sources", measures=["dwpli"], bands=ALPHA).to_frame()))


def test_a_cap_that_does_not_fit_costs_only_its_own_recording(cortex, signals):
    recording, arrays = heads.stored("s", "odd", signals)
    places = np.random.default_rng(0).permutation([standard_places()[site] for site in recording.sites])
    shuffled = dict(zip(recording.sites, places.tolist(), strict=True))
    table, results = measured(
        cortex, [(replace(recording, digitised=shuffled), arrays), heads.stored("s", "c", signals)]
    )
    assert set(table["condition"]) == {"c"}
    assert [" mm from the standard places" in result.remarks[0] for result in results if result.excluded] == [True]


def test_too_few_channels_and_a_laplacian_are_refused(tmp_path, signals):
    path = write_edf(tmp_path / "few.edf", signals[:15], heads.CAPS[64][:15])
    with pytest.raises(UnusableRecording, match="sources need 16 good channels, and it has 15"):
        cleaned(path, [], for_sources=True, artifacts={"detect": False})
    raw = mne.io.RawArray(signals * 1e-6, mne.create_info(heads.CAPS[64], 128, "eeg")).set_montage("spherical_1005")
    raw.save(tmp_path / "plain_raw.fif")
    assert len(cleaned(tmp_path / "plain_raw.fif", [], for_sources=True)[0].digitised) == 64
    mne.preprocessing.compute_current_source_density(raw).save(tmp_path / "csd_raw.fif")
    with pytest.raises(UnusableRecording, match="a Laplacian already, and sources need"):
        cleaned(tmp_path / "csd_raw.fif", [], for_sources=True)


def test_left_is_drawn_on_the_left_with_the_nose_outward(cortex):
    ax = Figure().subplots()
    cortex_map(ax, cortex.atlas, {"rostralmiddlefrontal-lh": 1}, cmap="Reds", vmin=0, vmax=1)
    pixels = ax.images[0].get_array()
    rows, columns = np.nonzero(pixels[..., 0] > 2 * pixels[..., 1])
    assert np.median(rows) < len(pixels) / 2
    assert np.median(columns) < pixels.shape[1] / 4
    assert [text.get_text() for text in sorted(ax.texts, key=lambda text: text.get_position())] == ["L", "R"]
