import re

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eegsync.errors import UnusableRecording
from eegsync.files.layout import RESOURCES, own_yaml
from eegsync.recordings.labels import read_labels, standard_map_for
from eegsync.recordings.positions import on_sphere
from eegsync.recordings.sites import OLD_NAMES, SITES
from support.making import SHARED

NETS = own_yaml(RESOURCES / "nets.yaml")
CASES = SHARED / "inputs" / "channel-labels.tsv"


def sites_of(labels, names=None):
    by_position = {index: name for name, index in read_labels(labels, names).channels.items() if name in SITES}
    return [by_position.get(index, "-") for index in range(len(labels))]


@pytest.mark.parametrize(
    ("labels", "sites"),
    [
        ("EEG F7-Ref|EEG T4-Ref|POL DC01|ECG ECG2", "F7|T8|-|-"),
        ("EEG FP2-LE|EEG T5-LE|EEG EKG1-LE|PHOTIC PH", "Fp2|P7|-|-"),
        ("AF3|F7|CQ_AF3|CQ_F7", "AF3|F7|-|-"),
        ("EEG.F3|POW.F3.Theta|EQ.F3|RAW_TP9|Alpha_TP9|HSI_TP9", "F3|-|-|TP9|-|-"),
        ("FP1|A1|$A1", "Fp1|-|-"),
        ("Af7.|Pz..|Fcz.", "AF7|Pz|FCz"),
        ("F4-FCz|P4-FCz|EEG A1-A2", "F4|P4|-"),
        ("EEG_C3_avg|12_Cz|EEGO1|EOG Fp1|EMG C4", "C3|Cz|O1|-|-"),
        ("C3:M2|C4:M2|ffc1H", "C3|C4|FFC1h"),
        ("Fp1|Fp2|O1|F7-F8|Fp1-Fp2", "Fp1|Fp2|O1|-|-"),
    ],
)
def test_labels_are_read_by_rule(labels, sites):
    assert sites_of(labels.split("|")) == sites.split("|")


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("Fp2-F8|F8-T4|T4-T6", "bipolar montage"),
        ("|".join(f"A{number}" for number in range(1, 33)), '"channel_names" to biosemi32'),
        ("|".join(f"{bank}{n}" for bank in "ABCDE" for n in range(1, 33)), '"channel_names" to a map of your own'),
        ("A1|A2|A3|A4|B1|C3|C4", '"channel_names" to a map of your own'),
        ("E11|E62|E124|Cz", '"channel_names" to egi128'),
        ("T6|P8|Pz", "T6 and P8 are the same electrode"),
        ("Ch1|Ch2", "channel_names"),
    ],
)
def test_labels_that_cannot_serve_are_refused(labels, message):
    with pytest.raises(UnusableRecording, match=message):
        read_labels(labels.split("|"))


@pytest.mark.skipif(not CASES.is_file(), reason="the cases are not in ../shared")
def test_every_shared_case_gives_its_reading():
    for line in CASES.read_text().splitlines()[1:]:
        _, labels, reading = line.split("\t")
        if reading.startswith("refuse"):
            with pytest.raises(UnusableRecording):
                read_labels(labels.split("|"))
        else:
            assert sites_of(labels.split("|")) == reading.split()[0].split("|")
            understood = read_labels(labels.split("|"))
            assert bool(understood.warnings or understood.references[1:]) == ("warn" in reading)


def test_a_map_renames_and_an_amplifiers_c3_is_no_site():
    labels = [f"{bank}{number}" for bank in "ABCD" for number in range(1, 33)]
    sites = sites_of(labels, NETS[standard_map_for(labels)])
    assert (sites[labels.index("D19")], sites[labels.index("C3")], sites[0]) == ("C3", "-", "Cz")
    assert sites_of(["T3", "T7", "ch9"], {"T3": "", "CH9": "cz"}) == ["-", "T7", "Cz"]


@pytest.mark.parametrize("name", [name for name in NETS if name not in ("biosemi32", "biosemi64")])
def test_a_standard_map_agrees_with_the_makers_positions(name):
    size = int(re.search(r"\d+", name)[0])
    montage = name if "bio" in name else f"GSN-HydroCel-{size}{'_1.0' * (size == 64)}"
    positions = mne.channels.make_standard_montage(montage).get_positions()["ch_pos"]
    labels = [label for label in NETS[name] if label in positions]
    theirs = np.array([[*positions[label], 1] for label in labels])
    ours = on_sphere([NETS[name][label] for label in labels])
    fitted = theirs @ np.linalg.lstsq(theirs, ours)[0]  # each maker has its own origin and head shape
    assert len(labels) >= 19
    assert (fitted @ ours.T).argmax(axis=1).tolist() == list(range(len(labels)))


@settings(max_examples=150, derandomize=True)
@given(
    st.lists(
        st.sampled_from([*SITES, *OLD_NAMES]), min_size=1, max_size=8, unique_by=lambda name: OLD_NAMES.get(name, name)
    ),
    st.sampled_from(["", "EEG ", "eeg_", " POL ", "EEG"]),
    st.sampled_from(["", ".", "..", "-Ref", "-LE", " - AVG", "-A1", "_ref "]),
    st.sampled_from([str.upper, str.lower, str]),
)
def test_any_dressing_of_a_site_is_that_site(names, before, after, case):
    assert sites_of([case(before + name + after) for name in names]) == [OLD_NAMES.get(name, name) for name in names]


@settings(max_examples=150, derandomize=True)
@given(st.lists(st.text("FCPTOAEz0123-. é", max_size=8), min_size=1, max_size=6))
def test_any_labels_are_read_or_refused_with_a_message(labels):
    try:
        reading = read_labels(labels)
    except UnusableRecording:
        return
    assert len(set(reading.channels.values())) == len(reading.channels) >= 1
