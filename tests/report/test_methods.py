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
        "We analysed 2 recordings (2 rest) of 2 people (aged 20–30 years, median 25; sex: 1 F, unknown for 1). We "
        "excluded 1 further recording as unusable, which left out 1 person. The recordings had 19 EEG channels, "
        "sampled at 128 or 500 Hz. The files do not name their reference. The delays due to sequential sampling of the "
        "channels were corrected in rest. In 1 of the recordings, 50 Hz mains and its harmonics were removed by "
        "second-order IIR notches 2 Hz wide, forward and backward. A channel was dropped if it was flat, often marked "
        "as bad, scaled in a different unit or bridged to another channel; or if, compared with its 4 nearest "
        "neighbours, it was noisy, drifting, popping, uncorrelated or inverted. Bad channels were dropped from 1 "
        "recording, 2 in each (counted over the whole cap), and we interpolated none. ICA (extended Picard) was fitted "
        "to an average-referenced copy of each recording, from 1 to 64 or 100 Hz and of at most about 600 s, and gave "
        "18 components. A component was classed as an artifact if its ICLabel probabilities (Pion-Tonachini et al. "
        "2019) for eye, muscle and heart summed to over 0.5: a median of 1.5 (0–3) in a recording. Muscle and heart "
        "components were subtracted throughout, and eye components only around their deflections (0.5–10 Hz) of over 4 "
        "robust SD or 40 µV. Signals were referred to the average of all sound scalp channels. Artifacts were then "
        "marked automatically, with thresholds relative to each analysed channel's own amplitude: blinks (0.5–5 Hz "
        "beyond both 5 robust SD and 40 µV, or beyond 500 µV), muscle (RMS in 0.25 s from 30 Hz to 100 Hz or the "
        "Nyquist frequency, beyond both 3 times its median and 4 µV), pops (second difference beyond both 10 robust SD "
        "and 40 µV) and clipping. These limits were multiplied by 1.5. Each marked stretch was extended by 0.1 s on "
        "each side, and applied to all channels. Recordings were split at discontinuities, at flat or missing "
        "stretches and at times excluded by hand, and each segment was filtered separately. Artifacts and stretches "
        "that the file marks as bad were linearly interpolated before any band-pass filter. None of these stretches "
        "entered a measure. A recording needed at least 20 s of clean signal to be included. Those included had a "
        "median of 45 s (40–50), in all 75% of their total duration. Signals were high-pass filtered at 1 Hz and "
        "low-pass filtered at 30 Hz (fourth-order Butterworth, forward and backward)."
    )


def test_a_step_that_did_nothing_has_no_sentence():
    text = paragraph(QC.assign(mains_hz=""), artifacts={"detect": False}, sampled_in_turn=["task"])
    assert not [
        word for word in ("delays", "mains", "neighbours", "ICLabel", "Artifacts", "These", "  ") if word in text
    ]


def test_stored_cross_spectra_get_a_reference_and_no_other_step():
    text = paragraph(QC.assign(cross_spectra="49 bins", sfreq="", bad_sites=""), reference=["A1", "A2"])
    assert text.startswith("We analysed the stored cross-spectra (49 bins) of 2 recordings")
    assert text.endswith("19 EEG channels. The files do not name their reference. They were referred to A1 and A2.")


@pytest.mark.parametrize(
    ("step", "constant", "value", "words"),
    [
        (artifacts, "SLOW_SDS", 6.5, "both 6.5 robust SD"),
        (artifacts, "MUSCLE_HZ", (25, 90), "from 25 Hz to 90 Hz"),
        (mains, "NOTCH_WIDTH_HZ", 3.0, "3 Hz wide"),
        (ica, "BAND_HZ", (2, 80), "from 2 to 64 or 80 Hz"),
        (filters, "BAND_PASS_ORDER", 2, "(second-order Butterworth"),
    ],
)
def test_the_text_takes_its_numbers_from_the_step(monkeypatch, step, constant, value, words):
    monkeypatch.setattr(step, constant, value)
    assert words in paragraph(section={"band_hz": [1, 30]}, artifacts={"ica": True})


def test_only_the_used_recordings_count_toward_the_amounts():
    assert amounts_text(QC.assign(windows=["30", "30", "2"], trials="")) == "Each estimate was based on 30 windows."


def test_trials_are_counted_as_they_were_pooled():
    runs = pd.DataFrame([USED | {"subject": name, "trials": trials} for name in "ab" for trials in "878"])
    assert "gave 23 trials" in amounts_text(runs)


@pytest.mark.parametrize(
    ("high_hz", "words"),
    [(400, "high-pass filtered at 1 Hz (fourth"), (200, "low-pass was left out in 1 recording sampled too slowly")],
)
def test_no_edge_is_named_that_the_recordings_were_too_slow_for(high_hz, words):
    assert words in paragraph(section={"band_hz": [1, high_hz]})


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
