"""A missing unit is guessed once for all files of a kind."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from eegsync.command.check import check
from eegsync.command.loading import load
from eegsync.errors import Problems, UnusableRecording
from eegsync.readers.declared_units import is_export, may_lack_unit
from eegsync.readers.files import EDF_SUFFIXES, LEFT_TO_MNE, NO_KEYS, OPENERS
from eegsync.readers.reader import RecordingFile
from eegsync.readers.unit_guesses import guess_units, methods_text, settle_unit
from eegsync.readers.units import typical_change
from eegsync.study import units
from support.formats import patched
from support.making import TEN, planned, read_result, scalp, snakemake, write_edf, write_study

SETTINGS = {"exports": NO_KEYS | {"sfreq": 128}, "channel_names": {}}
CHANGES = [200, 250, 300, 350, 600]
"""By itself, a file whose values change by more than 15 √1000 = 474 in 50 ms is nearer to nV than to µV."""


def signals_of(change, seed=0):
    signals = scalp(TEN, seconds=24, seed=seed)
    return signals * change / typical_change(signals, 128)


def write(path, signals, labels=TEN):
    if path.suffix == ".edf":
        return write_edf(path, signals, labels, unit="")
    pd.DataFrame(signals.T, columns=labels).to_csv(path, index=False, float_format="%.5g")
    return path


def like_files(folder, suffix, changes=CHANGES):
    return [write(folder / f"s{n}{suffix}", signals_of(change, n)) for n, change in enumerate(changes)]


def read(path, guesses, settings=SETTINGS, is_url=False):
    """The file's typical change in µV, and its cell of qc.tsv."""
    file = RecordingFile(path, exports=settings["exports"])
    settle_unit(file, path, settings, guesses, is_url=is_url)
    return typical_change(file.read(file.sites, file.spans()).signals, 128), file.scales.guessed


@pytest.mark.parametrize("suffix", [".csv", ".edf"])
@pytest.mark.parametrize(("factor", "unit"), [(1, "µV"), (1e-3, "mV")])
def test_the_largest_of_like_files_gets_the_unit_of_the_others(tmp_path, suffix, factor, unit):
    paths = like_files(tmp_path, suffix, [factor * change for change in CHANGES])
    guesses = guess_units(paths, SETTINGS)
    assert guesses == guess_units(paths[::-1], SETTINGS)
    changes, cells = zip(*(read(path, guesses) for path in paths), strict=True)
    assert changes == pytest.approx(CHANGES, rel=0.01)
    assert set(cells) == {unit}


def test_a_file_that_lacks_a_channel_is_of_the_same_kind_and_another_amplifier_is_not(tmp_path):
    paths = like_files(tmp_path, ".edf", [200, 300])
    paths.append(write(tmp_path / "nine.edf", signals_of(600)[:9], TEN[:9]))
    paths.append(write(tmp_path / "other.edf", signals_of(0.02)[:4], TEN[:4]))
    guesses = guess_units(paths, SETTINGS)
    assert [read(path, guesses)[1] for path in paths] == ["µV", "µV", "µV", "mV"]


def test_a_file_that_cannot_have_the_unit_of_its_kind_is_refused(tmp_path):
    paths = like_files(tmp_path, ".edf", [10, 15, 0.02])
    with pytest.raises(UnusableRecording, match=r"200 times smaller than those of the other \.edf files"):
        read(paths[2], guess_units(paths, SETTINGS))


@pytest.mark.parametrize("suffix", [".csv", ".edf"])
def test_the_users_unit_holds_for_every_file(tmp_path, suffix):
    settings = SETTINGS | {"exports": SETTINGS["exports"] | {"unit": "uV"}}
    paths = like_files(tmp_path, suffix, [600, 700, 5000])
    assert read(paths[2], guess_units(paths, settings), settings) == (pytest.approx(5000, rel=0.5), "")


def test_a_unit_that_the_user_gives_wrongly_gets_a_warning(tmp_path):
    settings = SETTINGS | {"exports": SETTINGS["exports"] | {"unit": "V"}}
    path = write(tmp_path / "a.csv", signals_of(15))
    file = RecordingFile(path, exports=settings["exports"])
    settle_unit(file, path, settings, [], is_url=False)
    assert file.warnings == ["its amplitude is not that of EEG in V; check exports.unit"]


def test_edf_at_a_url_is_taken_for_microvolts_or_refused_whatever_its_batch_holds(tmp_path):
    large, small = like_files(tmp_path, ".edf", [600, 0.02])
    assert read(large, guess_units([large], SETTINGS), is_url=True) == (pytest.approx(600, rel=0.01), "µV")
    with pytest.raises(UnusableRecording, match=r"Set exports\.unit"):
        read(small, guess_units([small], SETTINGS), is_url=True)


def test_only_a_site_without_a_unit_makes_edf_need_a_guess(tmp_path):
    labels = [*TEN[:9], "Marker"]
    for blank, needs_guess in ((9, False), (0, True)):
        path = patched(
            write_edf(tmp_path / f"{blank}.edf", signals_of(15), labels), 256 + 96 * 10 + 8 * blank, b" " * 8
        )
        assert may_lack_unit(str(path), False, SETTINGS) == needs_guess


def test_no_vendors_format_is_taken_for_an_export():
    suffixes = {*EDF_SUFFIXES, *LEFT_TO_MNE, *OPENERS, ".fif.gz"} - {".xdf"}  # a stream need not give its unit
    assert not [suffix for suffix in suffixes if is_export(f"a{suffix.upper()}")]
    assert is_export("https://example.org/a.csv?from=b.edf", is_url=True)


def study_of(folder, paths, **keys):
    rows = [(Path(path).stem, "rest", path) for path in paths]
    keys = {"papers": {}, "connectivity": {"measures": ["coherence"]}, "exports": {"sfreq": 128}} | keys
    write_study(folder, rows, **keys)
    return str(folder / "study.yaml")


def test_the_files_that_are_sampled_do_not_depend_on_the_order_of_the_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(units, "MOST_FILES", 3)
    paths = [tmp_path / f"s{number}.csv" for number in range(8)]
    for path in paths:
        path.touch()
    for rows in (paths, np.roll(paths, 1)):
        study = load(study_of(tmp_path, rows), [], Problems())
        assert [source.subject for source in units.sampled_for_unit(study)] == ["s0", "s3", "s6"]


def test_the_methods_name_each_guess():
    text = methods_text(["µV", "", "µV", "0.001 times the declared unit"])
    assert "once for all files of a kind: µV in 2 recordings." in text
    assert "0.001 times the declared unit in 1 recording." in text
    assert not methods_text(["", ""])


@pytest.mark.workflow
@pytest.mark.full
def test_check_and_run_make_one_guess_across_batches_and_reruns(tmp_path, capsys):
    keys = {"batch_size": 2, "artifacts": {"detect": False}, "robustness": {"mains": ["none"]}}
    study = study_of(tmp_path, like_files(tmp_path, ".csv"), **keys)
    check(study, [])
    printed = capsys.readouterr().out
    assert "taken as µV" in printed
    assert "taken as nV" not in printed

    results = f"results/{load(study, [], Problems()).config['study']}"
    snakemake(f"{results}/qc.tsv", "--configfile", study, folder=tmp_path)
    assert list(read_result(tmp_path / results / "qc.tsv")["unit_guessed"]) == ["µV"] * 5
    jobs = planned("robustness", "--configfile", study, folder=tmp_path)
    assert jobs["rerun_clean"] == 3
    assert not [rule for rule in jobs if "guess_units" in rule]


@pytest.mark.workflow
def test_a_study_whose_files_declare_their_unit_has_no_job_for_it(tmp_path):
    paths = [write_edf(tmp_path / f"s{number}.edf", signals_of(15, number)) for number in range(2)]
    jobs = planned("--configfile", study_of(tmp_path, paths), folder=tmp_path)
    assert "clean" in jobs
    assert "guess_units" not in jobs
