"""Every table, figure and verdict of the paper, from the cohort's measures."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from eegsync.errors import listing
from eegsync.group.cohort import compared_conditions, conditions_in_order, cube, need_rows, subjects_in
from eegsync.group.findings import EVERYTHING, Findings
from eegsync.measures.moments import fisher_z
from eegsync.numerics.seeds import generator
from eegsync.papers.kaiser import age, claims, cohort_values, examples, people
from eegsync.papers.kaiser.cohort_values import Reader
from eegsync.papers.kaiser.metric import SYNCHRONY
from eegsync.papers.kaiser.settings import Settings
from eegsync.stats.verdicts import Untestable
from eegsync.store.signals import Stored


def analyse(
    findings: Findings,
    read_all: Reader,
    all_nulls: Reader,
    example: Callable[[str], Stored],
    settings: Settings,
) -> None:
    """`read_all` and `all_nulls` select rows of metrics.parquet and surrogates.parquet, which are too large to hold."""
    findings.plotted["figure1"] = examples.figure1(generator(settings["seed"], "illustrations"))
    brief = read_all(measure=["amplitude", "global_coherence", "global_comodulation"])
    subjects, conditions = subjects_in(brief), conditions_in_order(brief, settings)
    montage = "referential" if (brief["montage"] == "referential").any() else "laplacian"

    def read(**wanted: Any) -> pd.DataFrame:
        return read_all(**{"condition": conditions[:1], "montage": [montage]} | wanted)

    with findings.attempt("conditions"):
        names, bands = [f"global_{name}" for name in SYNCHRONY], list(settings["bands"])
        means = cube(
            brief[brief["montage"] == montage], condition=conditions, measure=names, band=bands, subject=subjects
        )
        findings.tables["conditions"] = compared_conditions(fisher_z(means), conditions, measure=SYNCHRONY, band=bands)
    recording, arrays = example(conditions[0])
    rows, nulls = read(measure=SYNCHRONY), partial(all_nulls, condition=conditions[:1])
    with findings.attempt(EVERYTHING):
        need_rows(rows)
        band = cohort_values.shown_band(rows, settings)
        cohort_values.periodicity_tables(findings, read, nulls, band)
        cohort_values.maps_and_distributions(findings, rows, read, settings)
        with findings.attempt("chance", "comodulation_beyond_coherence"):
            cohort_values.chance_levels(findings, rows, nulls(site_a=None), settings)
        with findings.attempt("figure6"):
            both = read_all(condition=conditions[:1], measure=SYNCHRONY, band=[band])
            findings.plotted["figure6"] = examples.figure6(both, band, settings)
        with findings.attempt("figure10"):
            if recording.stored_hz:
                raise Untestable("This needs a time series, and the recording is stored cross-spectra.")
            findings.plotted["figure10"] = examples.figure10(recording, arrays["signal"], settings)
        with findings.attempt("zscores", "figure9", "person"):
            people.analyse(findings, read(measure=people.SCORED), settings)
        analyse_age(findings, pd.concat([rows, nulls(measure=["clean_time"])]), settings, recording.highest_hz)
    findings.only_for("eyes_closed", conditions, settings)


def analyse_age(findings: Findings, rows: pd.DataFrame, settings: Settings, highest_hz: float) -> None:
    rows = rows.assign(value=rows["value"].where(rows["measure"] == "clean_time", fisher_z(rows["value"])))
    ages = age.with_ages(rows, settings)
    claims.decide(findings, ages, settings)
    if beyond := [band for band in settings["bands"] if band not in ages.bands and claims.is_judged(band, settings)]:
        reach = f"The recordings reach up to {int(highest_hz)} Hz, which leaves out {listing(beyond)}."
        findings.adding(reach)
        if "fast_bands_flat" not in findings.verdicts:
            findings.reasons["fast_bands_flat"] = reach
    age.analyse(findings, rows, ages, settings)
