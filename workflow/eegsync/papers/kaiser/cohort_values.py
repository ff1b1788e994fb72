"""Coherence and comodulation in the cohort, whatever its ages: Figures 2-5, and the chance levels."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.group.cohort import cube, cube_of, present, sites_present, subjects_in, tidy
from eegsync.group.findings import Findings
from eegsync.measures.moments import fisher_z, nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.kaiser.age import need_comodulation
from eegsync.papers.kaiser.claims import beyond_coherence
from eegsync.papers.kaiser.metric import COMODULATION, SYNCHRONY
from eegsync.papers.kaiser.settings import Settings
from eegsync.recordings.positions import from_above
from eegsync.recordings.sites import pairs_of
from eegsync.stats.estimates import mean_of
from eegsync.stats.surrogates import NULLS
from eegsync.stats.verdicts import Untestable

Reader = Callable[..., pd.DataFrame]
"""Gives the rows of metrics.parquet or surrogates.parquet that its keywords choose, as `read_metrics` does."""
BAND_AXIS, SUBJECT_AXIS = -2, -1
FIGURE4_MEASURES = ["comodulation", "coherence", "unity", "phase_lag"]
FIGURE5_BINS = 50


def shown_band(rows: pd.DataFrame, settings: Settings) -> str:
    """What shows a single band shows alpha, or else the first band that has a value."""
    bands = present(rows, "band", list(settings["bands"]))
    return "alpha" if "alpha" in bands else bands[0]


def without_empty_measures(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """Drop the rows of each measure that has no value at all in `column`."""
    n_values_of_measure = table.groupby("measure")[column].transform("count")
    return table[n_values_of_measure > 0].reset_index(drop=True)


def mean_r_of_subjects(z: FloatArray) -> FloatArray:
    """Average Fisher's z over the last axis, and return to r: tanh(mean z)."""
    return np.asarray(np.tanh(nanmean(z, axis=SUBJECT_AXIS)))


def _mean_angle_of_subjects(degrees: FloatArray) -> FloatArray:
    """The circular mean over the last axis is atan2(mean sin φ, mean cos φ)."""
    radians = np.radians(degrees)
    mean_sine, mean_cosine = nanmean([np.sin(radians), np.cos(radians)], axis=SUBJECT_AXIS)
    return np.asarray(np.degrees(np.arctan2(mean_sine, mean_cosine)))


def _figure4(read: Reader, band: str, pairs: list[tuple[str, str]], subjects: list[str]) -> pd.DataFrame:
    """Give each pair's mean over subjects, for the four measures."""
    rows = read(measure=FIGURE4_MEASURES, band=[band])
    comodulation, coherence, unity, phase_lag = cube(rows, measure=FIGURE4_MEASURES, pair=pairs, subject=subjects)
    means = [
        mean_r_of_subjects(fisher_z(comodulation)),
        mean_r_of_subjects(fisher_z(coherence)),
        nanmean(unity, axis=SUBJECT_AXIS),
        _mean_angle_of_subjects(phase_lag),
    ]
    table = tidy({"mean": np.array(means), "band": band, "n": len(subjects)}, measure=FIGURE4_MEASURES, pair=pairs)
    return without_empty_measures(table, "mean")


def _figure5(rows: pd.DataFrame, bands: list[str], pairs: list[tuple[str, str]], subjects: list[str]) -> pd.DataFrame:
    """Give histograms of all subjects' pairs and bands, before and after Fisher's z."""
    by_measure = cube(rows, measure=SYNCHRONY, subject=subjects, band=bands, pair=pairs)
    histograms = []
    for measure, r in zip(SYNCHRONY, by_measure, strict=True):
        known_r = r[np.isfinite(r)]
        if known_r.size == 0:
            continue
        for scale, values in (("r", known_r), ("Fisher z", fisher_z(known_r))):
            counts, edges = np.histogram(values, FIGURE5_BINS)
            bins = {"measure": measure, "scale": scale, "from": edges[:-1], "to": edges[1:], "count": counts}
            histograms.append(pd.DataFrame(bins).assign(skewness=stats.skew(values), n=len(subjects)))
    return pd.concat(histograms)


def maps_and_distributions(findings: Findings, rows: pd.DataFrame, read: Reader, settings: Settings) -> None:
    """Add the numbers of Figures 2-5. `rows` hold coherence and comodulation."""
    sites = sites_present(rows, settings["sites"])
    pairs = pairs_of(sites)
    subjects = subjects_in(rows)
    x, y = from_above(sites).T
    findings.plotted["figure2"] = tidy({"x": x, "y": y}, site=sites)
    findings.plotted["figure3"] = tidy({}, pair=pairs)
    findings.plotted["figure4"] = _figure4(read, shown_band(rows, settings), pairs, subjects)
    findings.plotted["figure5"] = _figure5(rows, list(settings["bands"]), pairs, subjects)


def _chance_table(observed: FloatArray, by_null: dict[str, FloatArray], bands: list[str]) -> pd.DataFrame:
    """Give the means over subjects, and a paired t test against each null.

    All arrays have the shape (SYNCHRONY, bands, subjects).
    """
    n_subjects = observed.shape[SUBJECT_AXIS]
    means = pd.DataFrame([mean_of(values).columns("mean") for values in observed.reshape(-1, n_subjects)])
    table = tidy({}, measure=SYNCHRONY, band=bands).join(means.drop(columns="p"))
    for null, null_values in by_null.items():
        table[f"{null}_null"] = nanmean(null_values, axis=SUBJECT_AXIS).ravel()
    for null, null_values in by_null.items():
        excesses = (observed - null_values).reshape(-1, n_subjects)
        table[f"p_{null}"] = [mean_of(excess).p for excess in excesses]
    return without_empty_measures(table, "mean")


def chance_levels(findings: Findings, rows: pd.DataFrame, null_rows: pd.DataFrame, settings: Settings) -> None:
    """Add the table and the figure `chance`, and the verdict on comodulation beyond coherence."""
    global_rows = rows[rows["site_a"].isna()]
    if global_rows.empty:
        raise Untestable("No recording has all of the channels, so there is no global value.")
    subjects = subjects_in(global_rows)
    bands = present(global_rows, "band", list(settings["bands"]))
    axes: dict[str, Any] = {"measure": SYNCHRONY, "band": bands, "subject": subjects}
    observed = cube(global_rows, **axes)
    by_null = dict(zip(NULLS, cube(null_rows, null=NULLS, **axes), strict=True))
    table = _chance_table(observed, by_null, bands)
    findings.tables["chance"] = table

    seconds = cube_of(null_rows, "clean_time", subject=subjects)
    independent = nanmean(by_null["independent"], axis=BAND_AXIS)
    by_length = tidy({"clean_s": seconds, "independent_null": independent}, measure=SYNCHRONY, subject=subjects)
    findings.plotted["chance"] = pd.concat([table, by_length[by_length["measure"].isin(table["measure"])]])

    need_comodulation(observed[COMODULATION])
    verdict = beyond_coherence(observed[COMODULATION], by_null["linear"][COMODULATION])
    findings.verdicts["comodulation_beyond_coherence"] = verdict
