"""A study's results in a notebook: labelled arrays, and their conversions."""

import shutil
import sys
import warnings
from itertools import combinations, permutations

import mne
import mne_connectivity
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from eegsync import connectivity, results
from eegsync.declarations.measure import Measure
from eegsync.errors import InputError
from eegsync.recordings.bands import Band
from eegsync.recordings.sites import pairs_of
from eegsync.store.metrics import REGIONS
from eegsync.upkeep import outdated_list
from support.making import ROOT, TEN, frame_of, noise
from support.manual import blocks
from support.stored import ALPHA, THETA, metrics_of, store_eyes, stored

THREE = ["Fz", "Cz", "Pz"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def of_three(analysis, measure, values, pairs, subjects="abc", **labels):
    recordings, pairs = [metrics_of(subject) for subject in subjects], list(pairs)
    for recording in recordings:
        recording.add(measure, values, ALPHA, pairs, **labels)
    return results.load(stored(analysis, recordings))


@pytest.mark.parametrize("seed", range(2))
def test_every_value_stands_at_its_labels_and_runs_are_averaged(seed):
    rng, recordings = np.random.default_rng(seed), []
    for subject in ("007", "1e3", "b", "a"):
        for run in range(6):
            recordings.append(metrics_of(subject, rng.choice(["rest", "task"]), rng.choice(["pre", "post"]), run))
            pairs = pairs_of([site for site in TEN if rng.random() < 0.8])
            for band in (THETA, ALPHA):
                recordings[-1].add("dwpli", rng.random(len(pairs)), band, pairs)
    array = results.load(stored("connectivity", recordings)).array("dwpli")
    assert array.dims == ("subject", "condition", "session", "band", "site_a", "site_b")
    assert (array.coords["band"], array.coords["site_a"]) == (["theta", "alpha"], TEN)
    expected = frame_of(recordings).groupby(list(array.dims))["value"].mean()
    pd.testing.assert_series_equal(
        array.to_frame().set_index(list(array.dims))["value"].sort_index(), expected, check_dtype=False
    )
    np.testing.assert_array_equal(array, array.values.swapaxes(-1, -2))
    for labels, value in expected.sample(5, random_state=seed).items():
        where = dict(zip(array.dims, labels, strict=True))
        assert array.sel(**where).values == array.to_xarray().sel(**where).item() == pytest.approx(value)


@pytest.mark.parametrize("subjects", ["a", "abc"])
def test_an_antisymmetric_pair_changes_its_sign_and_a_node_is_read_from_itself(subjects):
    study = of_three("kaiser", "asymmetry", [1, 2, 4], combinations(THREE, 2), subjects)
    one = {"subject": "a", "condition": "rest", "band": "alpha"}
    square = [[np.nan, 1, 2], [-1, np.nan, 4], [-2, -4, np.nan]]
    np.testing.assert_array_equal(study.array("asymmetry").sel(**one), square)
    np.testing.assert_allclose(study.array("asymmetry", "site").sel(**one), [1.5, 1.5, -3])
    with pytest.raises(InputError, match='no level "whole_head", only site, pair'):
        study.array("asymmetry", "whole_head")


def test_a_directed_measure_has_both_orders_and_a_node_an_outflow_and_an_inflow():
    study = of_three("bezerianos", "pdc", [1, 2, 3, 4, 5, 6], permutations(THREE, 2), cluster="left")
    one = {"subject": "a", "condition": "rest", "band": "alpha", "cluster": "left"}
    pairs, nodes = (study.array("pdc", level).sel(**one) for level in ("pair", "site"))
    np.testing.assert_array_equal(pairs, [[np.nan, 1, 2], [3, np.nan, 4], [5, 6, np.nan]])
    assert len(pairs.to_frame()) == 6
    assert nodes.coords == {"direction": ["outflow", "inflow"], "site": THREE}
    np.testing.assert_allclose(nodes, [[1.5, 3.5, 5.5], [4, 3.5, 3]])


def test_regions_and_spectra_have_their_own_axes():
    recording = metrics_of("a")
    links = [("front", "front"), ("front", "back"), ("back", "back")]
    recording.add("dwpli", [1, 2, 3], ALPHA, links, cluster=REGIONS)
    recording.add_spectrum("dwpli_by_frequency", np.array([5, 6]), np.array([9.5, 10]))
    study = results.load(stored("connectivity", [recording]))
    regions, spectrum = study.array("dwpli", "region"), study.array("dwpli_by_frequency")
    assert (regions.coords["site_a"], regions.values[0, 0, 0].tolist()) == (["front", "back"], [[1, 2], [2, 3]])
    assert (spectrum.coords["frequency_hz"], spectrum.values.tolist()) == ([9.5, 10], [[[5, 6]]])


def test_a_frame_of_some_pairs_has_each_of_them_once():
    array = of_three("connectivity", "plv", [1, 2, 4], combinations(THREE, 2), "a").array("plv")
    frame = array.sel(site_a=["Pz", "Cz"], site_b=THREE).to_frame()
    assert sorted(frame["value"]) == [1, 2, 4]


@pytest.fixture(scope="module")
def epochs():
    """Each channel follows the one before it by two samples."""
    source = noise(1, 40)[0]
    signals = np.array([np.roll(source, 2 * row) for row in range(3)]) + noise(3, 40, seed=1)
    raw = mne.io.RawArray(signals * 1e-6, mne.create_info(THREE, 128, "eeg"), verbose="error")
    return mne.make_fixed_length_epochs(raw, 2, preload=True, verbose="error")


def test_our_measure_in_mne_connectivitys_container_equals_its_own(epochs):
    ours = connectivity.measure(epochs, measures=["wpli"], bands={"alpha": [8, 13]}).matrix("wpli", "alpha")
    study = of_three("connectivity", "wpli", [ours.loc[pair] for pair in pairs_of(THREE)], pairs_of(THREE), "a")
    converted = study.array("wpli").to_mne_connectivity()
    theirs = mne_connectivity.spectral_connectivity_epochs(
        epochs, method="wpli", mode="fourier", fmin=8, fmax=12.9, faverage=True, verbose="error"
    )
    lower = theirs.get_data("dense")
    np.testing.assert_allclose(converted.get_data("dense"), lower + lower.swapaxes(0, 1), atol=1e-6)
    assert (type(converted), converted.names, converted.freqs) == (type(theirs), theirs.names, [10.5])


@pytest.mark.parametrize(
    ("method", "symmetry", "stored_pairs"),
    [("imcoh", "antisymmetric", combinations), ("dpli", "directed", permutations)],
)
def test_from_seed_to_target_reads_as_in_mne_connectivity(epochs, method, symmetry, stored_pairs):
    seeds, targets = np.array(list(permutations(range(3), 2))).T
    theirs = mne_connectivity.spectral_connectivity_epochs(
        epochs, method=method, indices=(seeds, targets), mode="fourier", fmin=8, fmax=13, faverage=True, verbose="error"
    ).get_data("dense")
    assert theirs[0, 1] > theirs[1, 0] + 0.2
    recording, values = metrics_of("a"), [theirs[pair].item() for pair in stored_pairs(range(3), 2)]
    recording.add(method, values, ALPHA, list(stored_pairs(THREE, 2)))
    file = stored("lab", [recording], {method: Measure(method, method, "pair", symmetry=symmetry)})
    converted = results.load(file).array(method).to_mne_connectivity()
    np.testing.assert_allclose(converted.get_data("dense"), np.nan_to_num(theirs), atol=1e-6)


def test_no_axis_is_averaged_unasked():
    dwpli = results.load(store_eyes()).array("dwpli")
    with pytest.raises(InputError, match=r'\.sel\(condition=...\), or average over it with \.mean\("condition"\)'):
        dwpli.sel(subject="S001").to_mne_connectivity()
    mean = dwpli.sel(condition="eyes_open").mean("subject").to_mne_connectivity().get_data("dense")
    np.testing.assert_allclose(mean[0, 1], dwpli.values[:, 1, :, 0, 1].mean(axis=0), rtol=1e-6)


@pytest.mark.parametrize(("module", "package"), [("xarray", "xarray"), ("mne_connectivity", "mne-connectivity")])
def test_a_missing_package_is_named_with_the_way_to_install_it(monkeypatch, module, package):
    array = of_three("connectivity", "plv", [1, 2, 4], combinations(THREE, 2), "a").array("plv")
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=f"pip install {package}$"):
        getattr(array, f"to_{module}")()


def test_a_band_with_other_edges_for_each_person_has_the_outermost():
    recordings = [metrics_of("a"), metrics_of("b")]
    for recording, low_hz in zip(recordings, (16, 20), strict=True):
        recording.add("rho", 1, Band("beta", low_hz, low_hz + 4))
    assert results.load(stored("bezerianos", recordings)).array("rho").band_edges == {"beta": (16, 24)}


def test_a_copy_warns_of_the_files_that_its_list_of_outdated_ones_names(tmp_path):
    shutil.copytree(store_eyes().parents[1], "copy")
    outdated_list.write(tmp_path / "copy", ["report.html"])
    with warnings.catch_warnings(action="error"):
        assert results.load("copy").analyses == ["connectivity"]
    outdated_list.write(tmp_path / "copy", ["connectivity/metrics.parquet"])
    for path in ("copy", "copy/connectivity", "copy/connectivity/metrics.parquet"):
        with pytest.warns(UserWarning, match="metrics.parquet is older than its study file"):
            results.load(path)


def test_a_releases_file_without_sessions_or_declarations_opens():
    file = store_eyes()
    expected = results.load(file).array("dwpli")
    table = pq.read_table(file).drop_columns("session")
    pq.write_table(table.replace_schema_metadata({"eegsync.format_version": "1"}), file)
    array = results.load("results/eyes").array("dwpli")
    assert (array.coords, array.measure) == (expected.coords, expected.measure)
    np.testing.assert_array_equal(array, expected)


def test_a_wrong_folder_or_name_gets_a_clear_error():
    store_eyes()
    for analysis in ("kaiser", "thatcher"):
        of_three(f"results/eyes/{analysis}", "coherence", [1, 2, 4], combinations(THREE, 2))
    study = results.load("results/eyes")
    for call, message in [
        (lambda: results.load("results/ears"), "does not exist"),
        (lambda: results.load("results"), "Did you mean results/eyes?"),
        (lambda: results.load(ROOT / "README.md"), "no Parquet file"),
        (lambda: study.array("dwpil"), 'Did you mean "dwpli"'),
        (lambda: study.array("coherence"), "kaiser.coherence or thatcher.coherence"),
        (lambda: study.array("dwpli").sel(bands="alpha"), 'Did you mean "band"'),
        (lambda: study.array("dwpli").sel(subject=1), "There are 'S001'|Did you mean"),
        (lambda: study.array("power").to_mne_connectivity(), "holds pairs"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_the_manuals_example_gives_the_difference_that_the_file_holds():
    file = store_eyes()
    (example,) = (block for block in blocks("python", [ROOT / "docs/api.md"]) if "results.load" in block)
    exec(example, names := {})
    rows = pd.read_parquet(file).query("measure == 'dwpli' and band == 'alpha' and site_a == 'F3' and site_b == 'Fz'")
    means = rows.groupby("condition")["value"].mean()
    assert names["change"][:, 0, 1].mean() == pytest.approx(means["eyes_closed"] - means["eyes_open"], abs=1e-6)
