"""Stored cross-spectra must give what the signals behind them give."""

import numpy as np
import pytest
from scipy import io, signal

from eegsync.cleaning.references import reference_matrix
from eegsync.cli import main
from eegsync.connectivity.metric import measure
from eegsync.errors import UnusableRecording
from eegsync.papers.kaiser import metric as kaiser
from eegsync.papers.kaiser.surrogate import measure_nulls
from eegsync.recordings.sites import pairs_of
from eegsync.study.schema import study_schema, with_defaults
from support.making import NINETEEN, cleaned, defaults, frame_of, noise, read_result, run, scalp, write_study

SIGNALS = scalp(NINETEEN, 48)
SIGNALS[-1] += np.roll(SIGNALS[0], 3)
WELCH = {"fs": 128, "nperseg": 256, "noverlap": 0}


def cross_spectra(signals):
    """By SciPy, from 0.5 to 20 Hz: the frequencies, and the shape (sites, sites, bins)."""
    hz, cross = signal.csd(signals[:, None], signals[None], **WELCH)
    return hz[1:41], cross[..., 1:41]


HZ, CROSS = cross_spectra(SIGNALS)
KEYS = {"channels": NINETEEN, "windows": 24}
IN_PAIRS = {
    "powspctrm": np.einsum("iif->if", CROSS).real,
    "crsspctrm": CROSS[np.triu_indices(19, 1)],
    "labelcmb": np.array(pairs_of(NINETEEN), object),
}


def stored(folder, contents=None, exports=KEYS, **keys):
    io.savemat(folder / "s.mat", {"Mcr": CROSS, "frange": HZ} if contents is None else contents)
    return cleaned(folder / "s.mat", NINETEEN, exports=exports, **keys)


def in_alpha(table, name):
    rows = table.query("measure == @name and band == 'alpha'").dropna(subset="site_b")
    return rows.set_index(["site_a", "site_b"])["value"]


def coherency(signals, sites, low=8, high=13):
    """Shape (pairs, bins)."""
    hz, cross = cross_spectra(signals)
    power = np.einsum("iif->if", cross).real
    return (cross / np.sqrt(power[:, None] * power))[np.triu_indices(len(sites), 1)][:, (hz >= low) & (hz < high)]


def connectivity(recording, factor, **keys):
    settings = with_defaults({"conditions": ["c"]} | keys, study_schema()["properties"]["connectivity"])
    results = list(measure(recording, factor, settings))
    return frame_of(results), results[-1]


@pytest.mark.parametrize("reference", ["as_recorded", "average", "laplacian", ["Cz", "Pz"]])
def test_they_give_the_coherence_of_their_signals_under_any_reference(tmp_path, reference):
    recording, factor, _ = stored(tmp_path, reference=reference)
    signals = reference_matrix(reference, recording.sites, NINETEEN) @ SIGNALS
    table, notes = connectivity(recording, factor)
    expected = coherency(signals, recording.sites)
    assert list(in_alpha(table, "coherence").index) == pairs_of(recording.sites)
    assert in_alpha(table, "coherence").to_numpy() == pytest.approx(np.abs(expected).mean(axis=1), abs=1e-4)
    assert in_alpha(table, "imaginary_coherency").to_numpy() == pytest.approx(np.abs(expected.imag).mean(1), abs=1e-4)
    assert not {"plv", "dwpli", "aec"} & set(table["measure"])
    assert "need a time series: plv" in notes.remarks[0]
    assert set(table["band"].dropna()) == {"delta", "theta", "alpha"}

    rows = frame_of([kaiser.measure(recording, {"spectra": factor}, defaults("kaiser"))])
    assert set(rows["measure"]) == {"coherence", "site_coherence", "global_coherence"}
    coherence = in_alpha(rows[rows["montage"] == recording.montage], "coherence").to_numpy()
    assert coherence == pytest.approx(np.abs(coherency(signals, recording.sites, 8, 12)).mean(axis=1), abs=1e-4)


@pytest.mark.parametrize(
    ("contents", "exports"),
    [
        ({"MCross": CROSS, "age": 7.5, "sex": "F"}, KEYS | {"span_hz": [0.5, 20]}),
        ({"csd": np.moveaxis(CROSS, 2, 0).astype(np.complex64), "f": HZ[:, None]}, KEYS),
        ({"freq": {"crsspctrm": CROSS * 1e-12, "freq": HZ, "label": np.array(NINETEEN, object)}}, {}),
        ({"freq": IN_PAIRS | {"freq": HZ, "label": np.array(NINETEEN, object)}}, {}),
        ({"csd": np.where(HZ < 15, CROSS, 0), "f": HZ}, KEYS),
        ({"open": 2 * CROSS[::-1, ::-1], "closed": CROSS, "f": HZ}, KEYS | {"variable": "closed"}),
        ({"csd": np.dstack([0 * CROSS[..., :1], CROSS]), "freqs": np.append(0, HZ)}, KEYS),
    ],
)
def test_the_ways_of_storing_them_give_the_same(tmp_path, contents, exports):
    table, _ = connectivity(*stored(tmp_path, contents, exports)[:2])
    expected = np.abs(coherency(SIGNALS, NINETEEN)).mean(axis=1)
    assert in_alpha(table, "coherence").to_numpy() == pytest.approx(expected, abs=1e-4)
    assert table.query("measure == 'coherence_chance'")["value"].notna().all() == bool(exports)


def test_chance_is_the_coherence_of_independent_signals_in_as_many_windows(tmp_path):
    recording, factor, _ = stored(tmp_path)
    nulls = frame_of([measure_nulls(recording, factor, defaults("kaiser"))], "null")
    independent = np.abs(coherency(noise(19, 48), NINETEEN, 3, 20)).mean()
    assert in_alpha(nulls.query("null == 'independent'"), "coherence").to_numpy() == pytest.approx(
        independent, rel=0.02
    )


def test_a_dead_or_bad_site_drops_its_pairs_and_the_online_reference_comes_back(tmp_path):
    against_cz = SIGNALS - SIGNALS[NINETEEN.index("Cz")]
    contents = {"Mcr": cross_spectra(against_cz)[1], "frange": HZ}
    recording, _, notes = stored(tmp_path, contents, row={"bad_sites": "T3"})
    assert set(NINETEEN) - set(recording.sites) == {"T7", "Cz"}
    assert notes.facts["bad_sites"] == "T7 (marked bad), Cz (flat)"
    table, _ = connectivity(*stored(tmp_path, contents, reference="average", recorded_reference=["Cz"])[:2])
    expected = np.abs(coherency(SIGNALS - SIGNALS.mean(axis=0), NINETEEN)).mean(axis=1)
    assert in_alpha(table, "coherence").to_numpy() == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("contents", "keys", "cause"),
    [
        ({"Mcr": CROSS}, {}, "not their frequencies. Set exports.span_hz"),
        ({"Mcr": CROSS, "f": HZ[::-1]}, {}, "must rise"),
        (None, {"exports": {}}, "do not name their channels"),
        (None, {"exports": {"channels": NINETEEN[1:]}}, "it has 19 channels, and exports.channels names 18"),
        ({"Mcr": np.where(np.eye(19)[..., None], CROSS / 9, CROSS), "f": HZ}, {}, "negative power"),
        ({"coh": np.abs(CROSS), "f": HZ}, {}, "coherences or magnitudes"),
        ({"open": CROSS, "closed": CROSS, "f": HZ}, {}, "exports.variable: open, closed"),
        (None, {"row": {"start": 3.0}}, "no start, stop or annotation"),
    ],
)
def test_what_is_wrong_with_them_is_named(tmp_path, contents, keys, cause):
    with pytest.raises(UnusableRecording, match=cause):
        stored(tmp_path, contents, **keys)


@pytest.mark.parametrize("beside", [CROSS, np.abs(CROSS), np.zeros((19, 19, 40))])
def test_signals_count_over_matrices_that_lie_beside_them(tmp_path, beside):
    recording, signals, _ = stored(tmp_path, {"data": SIGNALS, "fs": 128, "other": beside})
    assert (recording.stored_hz, signals.shape) == ([], SIGNALS.shape)


def test_init_takes_the_cuban_files_ages_and_their_eyes_closed_where_there_are_such(tmp_path, monkeypatch, capsys):
    data = tmp_path / "data"
    data.mkdir()
    for name, age in (("ANRA0101", 7.25), ("BNRA0101", 7.25), ("BNRB0201", 31.0)):
        io.savemat(data / f"{name}_cross.mat", {"MCross": np.dstack([CROSS, CROSS[..., :9]]), "age": age, "sex": "F"})
    monkeypatch.chdir(tmp_path)
    assert main(["run", "cuban"]) == 2
    assert "eegsync init FOLDER" in capsys.readouterr().err
    assert main(["init", "data"]) == 0
    assert read_result("participants.tsv").to_numpy().tolist() == [["NRA0101", 7.25, "F"], ["NRB0201", 31, "F"]]
    assert read_result("recordings.tsv")["condition"].tolist() == ["eyes_closed", "eyes_open", "eyes_open"]
    main(["check", "study.yaml"])
    printed = capsys.readouterr().out
    assert "kaiser\n  will measure 1 recordings of 1 subjects in eyes_closed" in printed
    assert "Read the headers of 3 of 3" in printed


@pytest.mark.workflow
def test_what_needs_a_time_series_is_untestable_for_that_reason(tmp_path):
    for person in range(6):
        io.savemat(tmp_path / f"{person}.mat", {"csd": cross_spectra(scalp(NINETEEN, 20, seed=person))[1], "f": HZ})
    (tmp_path / "people.tsv").write_text("subject\tage\n" + "".join(f"s{n}\t{n * 5 + 5}\n" for n in range(6)))
    asking = {"correlate": "age", "condition": "eyes_closed", "permutations": 99}
    write_study(
        tmp_path,
        [(f"s{person}", "eyes_closed", f"{person}.mat") for person in range(6)],
        participants="people.tsv",
        exports={"channels": NINETEEN},
        batch_size=6,
        connectivity={},
        papers={"thatcher": {}},
        questions={"lag": asking | {"measures": ["dwpli"]}, "all": asking | {"measures": ["connectivity"]}},
    )
    run("eegsync", "run", "study.yaml", "results/lab/claims.tsv", "results/lab/answers.tsv", folder=tmp_path)
    claims, answers = (read_result(tmp_path / f"results/lab/{name}.tsv") for name in ("claims", "answers"))
    assert set(claims["verdict"]) == {"untestable"}
    assert claims["reason"].str.contains("this analysis needs a time series").all()
    assert (answers.set_index("question")["answer"] == "untestable").to_dict() == {"lag": True, "all": False}
    assert answers["summary"].str.contains("a time series is needed for connectivity").all()
