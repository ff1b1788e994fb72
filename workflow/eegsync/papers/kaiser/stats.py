"""Every table, figure and verdict of the paper, from the cohort's measures."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from eegsync.errors import listing
from eegsync.group.cohort import compared_conditions, conditions_in_order, cube, need_rows, subjects_in
from eegsync.group.findings import EVERYTHING, Findings
from eegsync.measures.moments import fisher_z
from eegsync.numerics.seeds import generator
from eegsync.papers.kaiser import age, age_tables, claims, cohort_values, examples, people, periodicity_table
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
    """Fill in `findings`. All but the table `conditions` is about the study's leading condition.

    `read_all` and `all_nulls` select rows of metrics.parquet and surrogates.parquet, which are too large to hold.
    `example` gives the first recording of a condition.
    """
    findings.plotted["figure1"] = examples.figure1(generator(settings["seed"], "illustrations"))
    # These few rows tell which subjects, conditions and montages the study has.
    overview = read_all(measure=["amplitude", "global_coherence", "global_comodulation"])
    subjects = subjects_in(overview)
    conditions = conditions_in_order(overview, settings)
    leading_condition = conditions[0]
    montage = "referential" if (overview["montage"] == "referential").any() else "laplacian"
    read = partial(read_all, condition=[leading_condition], montage=[montage])
    read_nulls = partial(all_nulls, condition=[leading_condition])

    with findings.attempt("conditions"):
        in_montage = overview[overview["montage"] == montage]
        findings.tables["conditions"] = _conditions_table(in_montage, conditions, subjects, settings)
    recording, arrays = example(leading_condition)
    rows = read(measure=SYNCHRONY)
    with findings.attempt(EVERYTHING):
        need_rows(rows)
        band = cohort_values.shown_band(rows, settings)
        periodicity_table.analyse(findings, read, read_nulls, band)
        cohort_values.maps_and_distributions(findings, rows, read, settings)
        with findings.attempt("chance", "comodulation_beyond_coherence"):
            cohort_values.chance_levels(findings, rows, read_nulls(site_a=None), settings)
        with findings.attempt("figure6"):
            both_montages = read_all(condition=[leading_condition], measure=SYNCHRONY, band=[band])
            findings.plotted["figure6"] = examples.figure6(both_montages, band, settings)
        with findings.attempt("figure10"):
            if recording.stored_hz:
                raise Untestable("This needs a time series, and the recording is stored cross-spectra.")
            findings.plotted["figure10"] = examples.figure10(recording, arrays["signal"], settings)
        with findings.attempt("zscores", "figure9", "person"):
            people.analyse(findings, read(measure=people.SCORED), settings)
        with_clean_time = pd.concat([rows, read_nulls(measure=["clean_time"])])
        analyse_age(findings, with_clean_time, settings, recording.highest_hz)
    findings.only_for("eyes_closed", conditions, settings)


def _conditions_table(
    rows: pd.DataFrame, conditions: list[str], subjects: list[str], settings: Settings
) -> pd.DataFrame:
    """Compare global coherence and comodulation between the conditions, on Fisher's z."""
    measures = [f"global_{name}" for name in SYNCHRONY]
    bands = list(settings["bands"])
    r = cube(rows, condition=conditions, measure=measures, band=bands, subject=subjects)
    return compared_conditions(fisher_z(r), conditions, measure=SYNCHRONY, band=bands)


def analyse_age(findings: Findings, rows: pd.DataFrame, settings: Settings, highest_hz: float) -> None:
    """Add the verdicts and tables about age. `rows` hold coherence and comodulation as r, and may hold clean times."""
    is_time = rows["measure"] == "clean_time"
    z_rows = rows.assign(value=rows["value"].where(is_time, fisher_z(rows["value"])))
    ages = age.with_ages(z_rows, settings)
    claims.decide(findings, ages, settings)
    missing_bands = [band for band in settings["bands"] if band not in ages.bands and claims.is_judged(band, settings)]
    if missing_bands:
        remark = f"The recordings reach up to {int(highest_hz)} Hz, which leaves out {listing(missing_bands)}."
        if any(settings["bands"][band][1] <= highest_hz for band in missing_bands):
            remark = f"The frequencies that the recordings hold leave out {listing(missing_bands)}."
        findings.adding(remark)
        if "fast_bands_flat" not in findings.verdicts:
            findings.reasons["fast_bands_flat"] = remark
    age_tables.analyse(findings, z_rows, ages, settings)
