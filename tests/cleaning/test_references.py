import json
from pathlib import Path

import mne
import numpy as np
import pytest

from eegsync.cleaning.references import at_infinity, on_head
from eegsync.cli import main
from eegsync.errors import UnusableRecording
from eegsync.files.layout import RESOURCES, own_yaml
from eegsync.recordings.recorded_reference import meaning
from support.formats import write_bdf, write_eeglab
from support.making import (
    NINETEEN,
    TEN,
    UNTOUCHED,
    cleaned,
    judged,
    noise,
    scalp,
    write_brainvision,
    write_edf,
    write_study,
)

LABELS = [*NINETEEN, "M1", "M2"]
SIGNALS = np.vstack([scalp(NINETEEN), noise(2, 40, seed=3) / 3])


def stored(folder, online, how):
    """The same EEG, recorded against one electrode."""
    signals, at = SIGNALS - SIGNALS[LABELS.index(online)], LABELS.index(online)
    labels, rest = [label for label in LABELS if label != online], np.delete(signals, at, axis=0)
    if how == "flat":
        return write_brainvision(folder / "a.vhdr", signals, LABELS)
    if how == "header":
        return write_brainvision(folder / "a.vhdr", rest, labels, reference=online)
    if how == "eeglab":
        return write_eeglab(folder / "a.set", rest, labels=labels, ref=online)
    path = folder / "sub-1/eeg/sub-1_task-rest_eeg.edf"
    write_edf(path, rest, [f"{label}-{online}" if how == "labels" else label for label in labels])
    if how == "sidecar":
        path.with_suffix(".json").write_text(json.dumps({"EEGReference": f"placed on {online.upper()}"}))
    return path


@pytest.mark.parametrize("how", ["flat", "absent", "header", "eeglab", "labels", "sidecar"])
@pytest.mark.parametrize(("online", "reference"), [("Cz", "average"), ("M1", ["M1", "M2"])])
def test_an_online_reference_is_restored_before_re_referencing(tmp_path, online, reference, how):
    keys = UNTOUCHED | {"reference": reference}
    expected = cleaned(write_edf(tmp_path / "whole.edf", SIGNALS, LABELS), NINETEEN, **keys)[1]
    keys |= {"recorded_reference": [online]} if how in ("flat", "absent") else {}
    _, referred, notes = cleaned(stored(tmp_path, online, how), NINETEEN, **keys)
    assert np.allclose(referred, expected, atol=0.02)
    assert notes.remarks == [f"{online}, the online reference, was restored"]


def test_a_flat_site_that_nothing_names_is_not_guessed_to_be_the_reference(tmp_path, capsys):
    recording, _, notes = cleaned(path := stored(tmp_path, "Cz", "flat"), NINETEEN, reference="average")
    assert "Cz" not in recording.sites
    main(["check", str(write_study(tmp_path, [("1", "eyes_closed", path.name)]))])
    assert all("set recorded_reference: Cz" in text for text in (notes.remarks[-1], capsys.readouterr().out))
    with pytest.raises(UnusableRecording, match="set recorded_reference: M1"):
        cleaned(stored(tmp_path, "M1", "flat"), reference=["M1", "M2"])


def test_a_site_with_a_signal_is_not_overwritten_by_a_wrong_key(tmp_path):
    path = write_edf(tmp_path / "a.edf", SIGNALS, LABELS)
    right, wrong = (cleaned(path, reference="average", **keys) for keys in ({}, {"recorded_reference": ["Cz"]}))
    assert np.array_equal(right[1], wrong[1])
    assert "Cz has a signal of its own" in wrong[2].remarks[0]


@pytest.mark.parametrize("net", ["egi32", "egi64", "egi128", "egi256"])
def test_every_egi_net_gets_its_cz(tmp_path, net):
    size, names = int(net[3:]), own_yaml(RESOURCES / "nets.yaml")[net]
    labels = [f"E{number}" for number in range(1, size + 1)]
    path = write_brainvision(tmp_path / "a.vhdr", signals := noise(size, 10), labels)
    recording, referred, _ = cleaned(path, ["Cz", "Pz"], reference="average", channel_names=net, **UNTOUCHED)
    mapped = [index for index, label in enumerate(labels) if names.get(label, "M")[0] != "M"]
    assert recording.sites == ["Cz", "Pz"]
    assert np.allclose(np.diff(referred[0]), -np.diff(signals[mapped].sum(axis=0)) / (len(mapped) + 1), atol=0.01)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("averef", "average"),
        ("Common Average", "average"),
        ("linked mastoids", "M1+M2"),
        ("average of A1 and A2", "A1+A2"),
        ("left and right mastoids", "M1+M2"),
        ("mean of right/left earlobe", "A1+A2"),
        ("left mastoid", "M1"),
        ("FCZ", "FCz"),
        ("CMS/DRL near POz", "CMS"),
        ("between Cz and CPz", "between Cz and CPz"),
    ],
)
def test_a_reference_is_understood_as_people_write_it(text, meant):
    assert meaning(text) == meant


def test_a_mix_of_references_is_named_unless_the_study_gives_a_common_one(tmp_path, capsys):
    write_brainvision(tmp_path / "a.vhdr", SIGNALS, LABELS, reference="FCz")
    write_brainvision(tmp_path / "b.vhdr", SIGNALS[::-1], LABELS, reference="A1")
    write_eeglab(tmp_path / "c.set", SIGNALS * 2, labels=LABELS, ref="average")
    rows = [(name[0], "eyes_closed", name) for name in ("a.vhdr", "b.vhdr", "c.set")]
    for reference in ("as_recorded", "average"):
        main(["check", str(write_study(tmp_path, rows, reference=reference))])
        assert ("different references (A1, FCz, average)" in capsys.readouterr().out) == (reference != "average")


def test_what_the_signals_or_labels_show_of_the_reference_is_said(tmp_path):
    centred = SIGNALS[:19] - SIGNALS[:19].mean(axis=0)
    stale = write_brainvision(tmp_path / "a.vhdr", centred, NINETEEN, reference="FCz")
    assert judged(stale)[2].facts["recorded_reference"] == "average"
    two_ears = [f"{site}-A{1 + index % 2}" for index, site in enumerate(NINETEEN)]
    assert "two references (A1 and A2)" in judged(write_edf(tmp_path / "a.edf", SIGNALS[:19], two_ears))[2].remarks[0]


def test_an_unapplied_average_projector_gets_a_remark(tmp_path):
    raw = mne.io.RawArray(SIGNALS[:19] * 1e-6, mne.create_info(NINETEEN, 128, "eeg"))
    raw.set_eeg_reference(projection=True).save(tmp_path / "a_raw.fif")
    raw.apply_proj().save(tmp_path / "b_raw.fif")
    assert "projector for an average reference is not applied" in judged(tmp_path / "a_raw.fif")[2].remarks[0]
    assert not judged(tmp_path / "b_raw.fif")[2].remarks


def test_biosemi_gets_a_reference_from_init_and_a_warning_without_one(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("rec").mkdir()
    write_bdf(Path("rec/s01_closed.bdf"), SIGNALS + 30 * noise(1, 40, seed=7), LABELS, np.zeros(5120))
    assert main(["init", "rec"]) == 0
    assert "\nreference: average" in Path("study.yaml").read_text()
    capsys.readouterr()
    assert main(["check", "study.yaml"]) == 0
    assert "BioSemi's recordings have no reference" not in capsys.readouterr().out
    # Without one, the noise that all channels share is also taken for artifacts.
    assert main(["check", "study.yaml", "--config", "reference=as_recorded"]) == 2
    printed = capsys.readouterr().out
    assert "BioSemi's recordings have no reference" in printed
    assert "will lose about 1 of 1 recordings" in printed
    assert "probably because BioSemi's recordings have no reference" in " ".join(printed.split())
    assert "the unit or the gain" not in " ".join(printed.split())


def test_rest_forgets_the_recorded_reference_and_is_nearer_to_infinity_than_the_average(tmp_path):
    head, rng = mne.make_sphere_model((0, 0, 0), 0.095), np.random.default_rng(0)
    directions = rng.normal(size=(300, 3))
    directions[:, 2] = np.abs(directions[:, 2])
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    sources = mne.setup_volume_source_space(pos={"rr": 0.07 * directions, "nn": directions})
    lead = mne.make_forward_solution(on_head(NINETEEN, 128), None, sources, head)["sol"]["data"]
    truth = lead @ noise(900, 10)
    truth = 15 * (truth - truth.mean(axis=1, keepdims=True)) / truth.std()
    paths = [write_edf(tmp_path / f"{seed}.edf", truth + noise(1, 10, seed=seed), NINETEEN) for seed in (1, 2)]
    (recording, first, _), (_, second, _) = (cleaned(path, NINETEEN, reference="rest", **UNTOUCHED) for path in paths)
    truth = truth[[NINETEEN.index(site) for site in recording.sites]]
    assert np.allclose(first, second, atol=0.02)
    assert (first - truth).std() < truth.mean(axis=0).std()


def full_rest(sites):
    """MNE's REST as a matrix."""
    inputs = mne.EvokedArray(np.eye(len(sites)), on_head(sites, 1))
    head = mne.make_sphere_model((0, 0, 0), 0.095)
    sources = mne.setup_volume_source_space(sphere=head, pos=15.0, exclude=30.0)
    return inputs.set_eeg_reference("REST", forward=mne.make_forward_solution(inputs.info, None, sources, head)).data


def test_rest_is_mnes_on_a_sparse_cap_and_shares_out_far_less_noise_on_a_dense_one():
    assert np.allclose(at_infinity(tuple(TEN)), full_rest(TEN), atol=1e-4)
    dense = mne.channels.make_standard_montage("biosemi64").ch_names
    # The variance that independent noise of variance 1 leaves in the signal that all channels get.
    ours, theirs = (np.sum(matrix.mean(axis=0) ** 2) for matrix in (at_infinity(tuple(dense)), full_rest(dense)))
    assert ours < 1 < theirs
