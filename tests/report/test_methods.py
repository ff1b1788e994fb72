"""The methods paragraph follows the study's settings, qc.tsv and the steps' own constants."""

import pandas as pd
import pytest

from eegsync.cleaning import artifacts, filters, ica, mains
from eegsync.qc.table import FIRST_COLUMNS
from eegsync.report.methods import amounts_text, preprocessing_text
from eegsync.study.schema import study_schema, with_defaults

PEOPLE = {"age": {"a": 20, "b": 30}, "groups": {"sex": {"a": "F"}}}
USED = dict.fromkeys(FIRST_COLUMNS, "") | {
    "condition": "rest",
    "status": "used",
    "sfreq": "128",
    "sites_recorded": "19",
    "seconds_recorded": "60",
    "seconds_used": "50",
}
QC = pd.DataFrame(
    [
        USED | {"subject": "a", "mains_hz": "50", "components_removed": "eye ×2, muscle ×1 of 18"},
        USED | {"subject": "b", "seconds_used": "40", "bad_sites": "Fz (flat), T7 (noisy)", "sfreq": "500"},
        USED | {"subject": "c", "status": "excluded"},
    ]
).replace({"components_removed": {"": "none of 18"}})


def paragraph(qc=QC, section=None, **keys):
    config = with_defaults(keys, study_schema())
    config |= {"papers": {"faustino": {"conditions": ["rest"]} | (section or {})}}
    return preprocessing_text(config, PEOPLE, "faustino", qc)


def test_the_paragraph_tells_each_step_in_its_order():
    settings = {"ica": True, "tolerance": 1.5, "min_clean_s": 20}
    text = paragraph(section={"band_hz": [1, 30]}, artifacts=settings, sampled_in_turn=["rest"], reference="average")
    assert text == (
        "We analysed 2 recordings (2 rest) of 2 people (aged 20–30 years, median 25; sex: 1 F, unknown for 1). "
        "We excluded 1 further recording as unusable, which left out 1 person. "
        "The recordings had 19 EEG channels, sampled at 128 or 500 Hz. The files do not name their reference. "
        "The delays between channels that were sampled in turn were undone in rest. "
        "In 1 of the recordings, 50 Hz mains and its harmonics were removed by second-order IIR notches 2 Hz wide, "
        "forward and backward. "
        "Channels were judged by rule against their nearest neighbours (flat, noisy, drifting, popping, bridged). "
        "Bad channels were dropped from 1 recording, 2 in each (measured or not), and we interpolated none. "
        "Independent components (extended Picard, at 1–100 Hz) that ICLabel (Pion-Tonachini et al. 2019) took for eye, "
        "muscle or heart with a probability above 0.5 were regressed out: a median of 1.5 (0–3) a recording. "
        "Signals were referred to the average of all sound scalp channels. "
        "Artifacts were marked by rule, against each channel's own amplitude: blinks (0.5–5 Hz beyond 5 robust SD and "
        "40 µV), muscle (RMS from 30 Hz to 100 Hz or the Nyquist frequency, beyond 3 times its median and 4 µV), pops "
        "(second difference beyond 10 robust SD and 40 µV) and clipping, all limits times 1.5. "
        "These, discontinuities, flat stretches and stretches annotated as bad were left out without splicing; "
        "a straight line stood in for them during filtering. "
        "A recording needed 20 s of clean signal, and gave a median of 45 s (40–50); "
        "75% of the recorded time was used. "
        "The band-pass was a fourth-order Butterworth filter at each edge, forward and backward."
    )


def test_a_step_that_did_nothing_has_no_sentence():
    text = paragraph(QC.assign(mains_hz=""), artifacts={"detect": False}, sampled_in_turn=["task"])
    assert not [word for word in ("delays", "mains", "judged", "ICLabel", "Artifacts", "These", "  ") if word in text]


def test_stored_cross_spectra_get_a_reference_and_no_other_step():
    text = paragraph(QC.assign(cross_spectra="49 bins", sfreq=""), reference=["A1", "A2"])
    assert text.startswith("We analysed the stored cross-spectra (49 bins) of 2 recordings")
    assert text.endswith("19 EEG channels. The files do not name their reference. They were referred to A1 and A2.")


@pytest.mark.parametrize(
    ("step", "constant", "value", "words"),
    [
        (artifacts, "SLOW_SDS", 6.5, "beyond 6.5 robust SD"),
        (artifacts, "MUSCLE_HZ", (25, 90), "from 25 Hz to 90 Hz"),
        (mains, "NOTCH_WIDTH_HZ", 3.0, "3 Hz wide"),
        (ica, "BAND_HZ", (2, 80), "at 2–80 Hz"),
        (filters, "BAND_PASS_ORDER", 2, "a second-order Butterworth"),
    ],
)
def test_the_text_takes_its_numbers_from_the_step(monkeypatch, step, constant, value, words):
    monkeypatch.setattr(step, constant, value)
    assert words in paragraph(section={"band_hz": [1, 30]}, artifacts={"ica": True})


def test_only_the_used_recordings_count_toward_the_amounts():
    assert amounts_text(QC.assign(windows=["30", "30", "2"], trials="")) == "Each estimate rested on 30 windows."


def test_channels_that_came_interpolated_are_told_from_what_we_did():
    text = paragraph(QC.assign(bad_sites="", interpolated=["C3 P4", "", "Fz"]))
    assert "we interpolated none. In 1 recording, channels appeared to have been interpolated before" in text
    assert "the files, 2 in each" in text


@pytest.mark.parametrize(("reference", "done"), [("as_recorded", "kept their"), ("laplacian", "were transformed")])
def test_a_ready_made_laplacian_is_neither_referenced_nor_transformed(reference, done):
    text = paragraph(QC.assign(unit="V/m²"), reference=reference)
    assert "The files held a surface Laplacian already" in text
    assert done not in text
    mixed = paragraph(QC.assign(unit=["V/m²", "µV", "V/m²"]), reference=reference)
    assert "1 recording held a surface Laplacian already" in mixed
    assert f"The other signals {done}" in mixed
