"""The sentences of a methods paragraph that follow from what was done to the recordings.

Each step of `eegsync.cleaning` words its own part. This module describes the sample, and joins the parts in order.
Together they cover what the COBIDAS MEEG recommendations (Pernet et al. 2020) ask of an analysis, as far as files
can tell.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from eegsync.cleaning import (
    artifacts,
    channels,
    delays,
    electrodes,
    filters,
    ica,
    mains,
    overrides,
    preprocess,
    references,
)
from eegsync.declarations.analysis import analyses_in
from eegsync.declarations.settings import People, StudyKeys
from eegsync.errors import listing
from eegsync.qc.wording import counted, either, median_and_range, numbers
from eegsync.readers import unit_guesses
from eegsync.readers.reader import LAPLACIAN_UNIT
from eegsync.report.cohort import people_text, recordings_text


def _used(qc: pd.DataFrame) -> pd.DataFrame:
    return qc[qc["status"] == "used"]


def _paragraph(sentences: Iterable[str]) -> str:
    """Join the sentences. A step that did nothing has an empty one."""
    return " ".join(sentence for sentence in sentences if sentence)


def all_stored(qc: pd.DataFrame) -> bool:
    """Whether an analysis measured stored cross-spectra, and nothing else."""
    stored = _used(qc)["cross_spectra"] != ""
    return bool(stored.any() and stored.all())


def _analysed_text(people: People, used: pd.DataFrame) -> str:
    sample = f"{recordings_text(used)} of {people_text(people, used['subject'].unique())}"
    if all_stored(used):
        return f"We analysed the stored cross-spectra ({listing(used['cross_spectra'].unique())}) of {sample}."
    return f"We analysed {sample}."


def _excluded_text(qc: pd.DataFrame, used: pd.DataFrame) -> str:
    reasons = Counter(reason for reason in qc.get("exclude", []) if reason)
    n_unusable = len(qc) - len(used) - reasons.total()
    groups = []
    if reasons:
        by_reason = listing(f"{reason}: {count}" for reason, count in sorted(reasons.items()))
        groups.append(f"{counted(reasons.total(), 'further recording')} by hand ({by_reason})")
    if n_unusable:
        groups.append(f"{counted(n_unusable, 'further recording')} as unusable")
    if not groups:
        return ""
    sentence = f"We excluded {' and '.join(groups)}"
    n_people_lost = qc["subject"].nunique() - used["subject"].nunique()
    if n_people_lost:
        sentence += f", which left out {counted(n_people_lost, 'person', 'people')}"
    return f"{sentence}."


def _acquisition_text(used: pd.DataFrame) -> str:
    sentence = f"The recordings had {either(used['sites_recorded'])} EEG channels"
    if numbers(used["sfreq"]):
        sentence += f", sampled at {either(used['sfreq'])} Hz"
    return f"{sentence}."


def _recorded_reference_text(used: pd.DataFrame) -> str:
    cells = set(used["recorded_reference"])
    named = sorted(cells - {""})
    if not named:
        return "The files do not name their reference."
    if "" in cells:
        return f"The recorded reference was {listing(named)}, in the files that name one."
    return f"The recorded reference was {listing(named)}."


def _incomplete_text(used: pd.DataFrame) -> str:
    """Of which recordings the steps before do not tell the whole."""
    sentences = []
    if n_lacking := int((used["sites_missing"] != "").sum()):
        sentences.append(
            f"{counted(n_lacking, 'recording')} lacked some channels, so the values that need those channels were "
            "missing there."
        )
    if n_stored := int((used["cross_spectra"] != "").sum()):
        sentences.append(
            f"Of {counted(n_stored, 'recording')} only cross-spectra were stored. We did not clean, filter or window "
            "those, and they gave only the measures that need no time series."
        )
    return _paragraph(sentences)


def preprocessing_text(config: StudyKeys, people: People, analysis: str, qc: pd.DataFrame) -> str:
    """Describe an analysis's sample and each step of its cleaning. `qc` holds its rows of qc.tsv."""
    declared = analyses_in(config)[analysis]
    section, reference = declared.settings, declared.reference_in(config)
    used = _used(qc)
    if used.empty:
        return f"None of {counted(len(qc), 'recording')} was usable."
    sample = [
        _analysed_text(people, used),
        _excluded_text(qc, used),
        _acquisition_text(used),
        _recorded_reference_text(used),
    ]
    by_hand = overrides.methods_text({column: used[column] for column in used})
    if all_stored(qc):
        dropped = [channels.methods_text(used["bad_sites"])] if any(used["bad_sites"]) else []
        return _paragraph([*sample, references.methods_text(reference, subject="They"), by_hand, *dropped])
    time_series, settings = used[used["cross_spectra"] == ""], config["artifacts"]
    sfreqs = numbers(time_series["sfreq"])
    has_laplacian = reference == "laplacian" or LAPLACIAN_UNIT in list(time_series.get("unit", []))
    steps = [
        filters.declared_text(time_series.get("filters", [])),
        unit_guesses.methods_text(time_series.get("unit_guessed", [])),
        delays.methods_text(config["sampled_in_turn"], section["conditions"]),
        delays.table_methods_text(time_series.get("delays_undone_ms", [])),
        mains.methods_text(time_series["mains_hz"]),
        electrodes.methods_text(settings),
        channels.methods_text(time_series["bad_sites"]),
        channels.interpolated_text(time_series.get("interpolated", [])),
        by_hand,
        ica.methods_text(settings, time_series["components_removed"], sfreqs),
        references.time_series_text(reference, time_series.get("unit", [])),
        artifacts.methods_text(settings, of_a_laplacian=has_laplacian),
        preprocess.methods_text(settings, time_series["seconds_used"], time_series["seconds_recorded"]),
        filters.methods_text(section.get("band_hz"), section.get("sfreq"), sfreqs),
        _incomplete_text(used),
    ]
    return _paragraph(sample + steps)


def amounts_text(qc: pd.DataFrame) -> str:
    """Say how many windows, records or trials the estimates rest on, and which seconds and frequencies."""
    used, sentences = _used(qc), []
    if windows := numbers(used.get("windows", [])):
        sentences.append(f"Each estimate was based on {median_and_range(windows, ' windows')}.")
    if records := numbers(used.get("records", [])):
        sentences.append(f"The number of records per recording was {median_and_range(records)}.")
    if numbers(used.get("trials", [])):
        pooled = pd.to_numeric(used["trials"], "coerce").groupby([used["subject"], used["condition"]]).sum().tolist()
        sentences.append(f"A person's runs of a condition were pooled, and gave {median_and_range(pooled, ' trials')}.")
    seconds = numbers(_used(qc).get("seconds_measured", []))
    if seconds:
        sentences.append(f"Of each recording, {median_and_range(seconds, ' s')} entered the measures.")
    for span in sorted(set(_used(qc).get("aperiodic_hz", [])) - {""}):
        sentences.append(f"Every aperiodic fit was over {span.replace('-', '–')} Hz.")
    return _paragraph(sentences)


def software_text(provenance: Mapping[str, Any]) -> str:
    """Name the seed and the versions of the main packages."""
    versions = provenance["packages"]
    return (
        f"The analysis used eegsync {provenance['eegsync']} with the seed {provenance['study']['seed']}, in Python "
        f"{provenance['python']} with MNE-Python {versions['mne']} (Gramfort et al. 2013), SciPy {versions['scipy']} "
        f"(Virtanen et al. 2020) and Snakemake {versions['snakemake']} (Mölder et al. 2021)."
    )
