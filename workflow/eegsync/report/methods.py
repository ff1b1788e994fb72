"""The sentences of a methods paragraph that follow from what was done to the recordings.

They cover what the COBIDAS MEEG recommendations (Pernet et al. 2020) ask of an analysis, as far as files can tell.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from eegsync.declarations.settings import People, Section, StudyKeys, analyses_in, reference_of
from eegsync.errors import listing
from eegsync.files.layout import RESOURCES, own_yaml
from eegsync.report.cohort import counted, either, numbers, people_text, recordings_text, spread

REFERENCES = {
    "as_recorded": "kept their recorded reference",
    "average": "were referred to the average of all sound scalp channels",
    "rest": "were referred to a point at infinity (REST; Yao 2001, on a spherical head)",
    "neighbours": "were transformed to the discrete Laplacian (a channel minus the mean of its four neighbours)",
    "laplacian": "were transformed to the spherical-spline Laplacian (Perrin et al. 1989)",
}


def all_stored(qc: pd.DataFrame) -> bool:
    """Whether an analysis measured stored cross-spectra, and nothing else."""
    stored = qc.loc[qc["status"] == "used", "cross_spectra"] != ""
    return bool(stored.any() and stored.all())


def _sample(people: People, qc: pd.DataFrame, used: pd.DataFrame) -> Iterator[str]:
    stored = f"the stored cross-spectra ({listing(used['cross_spectra'].unique())}) of " * all_stored(qc)
    yield f"We analysed {stored}{recordings_text(used)} of {people_text(people, used['subject'].unique())}."
    if excluded := len(qc) - len(used):
        lost = qc["subject"].nunique() - used["subject"].nunique()
        whole = f", which left out {counted(lost, 'person', 'people')}" * bool(lost)
        yield f"We excluded {counted(excluded, 'further recording')} as unusable{whole}."
    rates = f", sampled at {either(used['sfreq'])} Hz" if numbers(used["sfreq"]) else ""
    known = listing(sorted(set(used["recorded_reference"]) - {""}))
    reference = f"The recorded reference was {known}" if known else "The files do not name their reference"
    partly = ", where the files tell" * bool(known and (used["recorded_reference"] == "").any())
    yield f"The recordings had {either(used['sites_recorded'])} EEG channels{rates}. {reference}{partly}."


def _channels(config: StudyKeys, section: Section, used: pd.DataFrame) -> Iterator[str]:
    in_turn, artifacts = config["sampled_in_turn"], config["artifacts"]
    if in_turn if isinstance(in_turn, bool) else set(in_turn) & set(section["conditions"]):
        which = "" if isinstance(in_turn, bool) else f" in {listing(sorted({*in_turn} & {*section['conditions']}))}"
        yield f"The delays between channels that were sampled in turn were undone{which}."
    if hum := numbers(used["mains_hz"]):
        yield (
            f"In {len(hum)} of the recordings, {either(used['mains_hz'])} Hz mains and its harmonics were removed by "
            "second-order IIR notches 2 Hz wide, forward and backward."
        )
    if artifacts["detect"] and artifacts["drop_bad_sites"]:
        yield "Channels were judged by rule against their nearest neighbours (flat, noisy, drifting, popping, bridged)."
    dropped = [len(re.findall(r"\)(?:, |$)", cell)) for cell in used["bad_sites"] if cell]
    yield (
        f"Bad channels were dropped from {counted(len(dropped), 'recording')}, {spread(dropped)} in each (measured "
        "or not), and were not interpolated."
        if dropped
        else "No channel was dropped as bad, and none was interpolated."
    )
    if artifacts["ica"]:
        removed = [sum(map(int, re.findall(r"\d+", cell.rpartition(" of ")[0]))) for cell in used["components_removed"]]
        yield (
            "Independent components (extended Picard, at 1–100 Hz) that ICLabel (Pion-Tonachini et al. 2019) took for "
            f"eye, muscle or heart with a probability above 0.5 were regressed out: {spread(removed)} a recording."
        )


def _rejection(config: StudyKeys, used: pd.DataFrame) -> Iterator[str]:
    artifacts = config["artifacts"]
    if artifacts["detect"]:
        scaled = f", all limits times {artifacts['tolerance']:g}" * (artifacts["tolerance"] != 1)
        yield (
            "Artifacts were marked by rule, against each channel's own amplitude: blinks (0.5–5 Hz beyond 5 robust SD "
            "and 40 µV), muscle (RMS from 30 Hz to 100 Hz or the Nyquist frequency, beyond 3 times its median and "
            f"4 µV), pops (second difference beyond 10 robust SD and 40 µV) and clipping{scaled}."
        )
    yield (
        f"{'These, d' if artifacts['detect'] else 'D'}iscontinuities, flat stretches and stretches annotated as bad "
        "were left out without splicing; a straight line stood in for them during filtering."
    )
    if seconds := numbers(used["seconds_used"]):
        share = sum(seconds) / sum(numbers(used["seconds_recorded"]))
        yield (
            f"A recording needed {artifacts['min_clean_s']:g} s of clean signal, and gave {spread(seconds, ' s')}; "
            f"{share:.0%} of the recorded time was used."
        )


def preprocessing_text(config: StudyKeys, people: People, analysis: str, qc: pd.DataFrame) -> str:
    """`qc` are the analysis's rows of qc.tsv."""
    if (used := qc[qc["status"] == "used"]).empty:
        return f"None of {counted(len(qc), 'recording')} was usable."
    reference, section = reference_of(config, analysis), analyses_in(config)[analysis]
    referred = REFERENCES[reference] if isinstance(reference, str) else f"were referred to {' and '.join(reference)}"
    if all_stored(qc):
        return " ".join([*_sample(people, qc, used), f"They {referred}."])
    series = used[used["cross_spectra"] == ""]
    sentences = [*_sample(people, qc, used), *_channels(config, section, series), f"Signals {referred}."]
    sentences += _rejection(config, series)
    if section.get("band_hz"):
        sentences.append("The band-pass was a fourth-order Butterworth filter at each edge, forward and backward.")
    else:
        sentences.append("No other filter came before the measures' own.")
    return " ".join(sentences)


def amounts_text(qc: pd.DataFrame) -> str:
    """How many windows, records or trials the estimates rest on."""
    used = qc[qc["status"] == "used"]
    counts = {name: numbers(used.get(name, [])) for name in ("windows", "records", "trials")}
    return " ".join(f"Each estimate rested on {spread(own, f' {name}')}." for name, own in counts.items() if own)


def software_text(provenance: Mapping[str, Any]) -> str:
    versions = provenance["packages"]
    return (
        f"The analysis used eegsync {provenance['eegsync']} with the seed {provenance['study']['seed']}, in Python "
        f"{provenance['python']} with MNE-Python {versions['mne']} (Gramfort et al. 2013), SciPy {versions['scipy']} "
        f"(Virtanen et al. 2020) and Snakemake {versions['snakemake']} (Mölder et al. 2021)."
    )


def cited_in(texts: Iterable[str]) -> list[str]:
    text = " ".join(" ".join(texts).split())
    return [f"{name}. {place}." for name, place in own_yaml(RESOURCES / "references.yaml").items() if name in text]
