"""ρ as a polynomial of frequency: Figure 1, and the claim that the orders are 7 and 6."""

from typing import Any

import numpy as np
import pandas as pd

from eegsync.group.cohort import complete, role_index
from eegsync.group.findings import Findings
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.faustino.settings import Settings
from eegsync.recordings.bands import Band
from eegsync.stats.anova import repeated_anova
from eegsync.stats.estimates import mean_of
from eegsync.stats.polynomial import fit_errors, projection, standardised
from eegsync.stats.verdicts import Untestable, Verdict, dependence, need_subjects, no_effect, p_text, provided

MAKES = ("figure1", "polynomials", "polynomial_eyes_closed", "polynomial_eyes_open")
PAPERS_ORDERS = {"eyes_open": 7, "eyes_closed": 6}
PAPERS_TOP_HZ = 100
CONDITION_AXIS, BAND_AXIS, SUBJECT_AXIS = range(3)
HIGHEST_ORDER, SIMPLE_ORDER = 9, 3
NEGLIGIBLE_MISS = 0.025
"""In ρ: about a quarter of the range of the paper's curves."""


def chosen_order(midpoints: FloatArray, rho: FloatArray) -> Any:
    """The order that predicts a left-out band best, for each row of `rho` (..., bands)."""
    return np.argmin([fit_errors(midpoints, rho, order).left_out for order in _orders(midpoints)], axis=0)


def _midpoints(bands: list[Band]) -> FloatArray:
    return np.array([(band.low_hz + band.high_hz) / 2 for band in bands])


def _orders(midpoints: FloatArray) -> range:
    return range(min(len(set(midpoints)) - 2, HIGHEST_ORDER) + 1)


def analyse(
    findings: Findings,
    rho: FloatArray,
    bands: list[Band],
    conditions: list[str],
    means: pd.DataFrame,
    settings: Settings,
) -> None:
    """`rho` has the shape (conditions, bands, subjects); `means` is its table of means."""
    shared = np.all(np.isfinite(rho).any(axis=SUBJECT_AXIS), axis=CONDITION_AXIS)
    rho, bands = rho[:, shared], [bands[index] for index in np.flatnonzero(shared)]
    midpoints = _midpoints(bands)
    if len(set(midpoints)) < 3:
        raise Untestable("A polynomial needs at least three of the fine bands.")
    grid = np.linspace(midpoints.min(), midpoints.max(), 120)
    papers = {settings["roles"][role]: order for role, order in PAPERS_ORDERS.items()}
    points = means.assign(series="mean", frequency_hz=(means["f_low"] + means["f_high"]) / 2)
    curves = [points[["condition", "series", "frequency_hz", "rho", "ci_low", "ci_high", "independent_null", "n"]]]
    rows = []
    for condition, mean in zip(conditions, nanmean(rho, axis=SUBJECT_AXIS), strict=True):
        roles = {"paper's order": papers.get(condition), "leave-one-out": chosen_order(midpoints, mean)}
        for order in _orders(midpoints):
            fit = np.polynomial.polynomial.polyfit(standardised(midpoints), mean, order)
            error, left_out = fit_errors(midpoints, mean, order)
            chosen_by = [name for name, chosen in roles.items() if chosen == order]
            row = {"condition": condition, "order": order, "chosen_by": " and ".join(chosen_by)}
            row |= {"rms_error": float(error), "rms_left_out": float(left_out)}
            rows.append(row | {f"x{power}": coefficient for power, coefficient in enumerate(fit)})
            y = np.polynomial.polynomial.polyval(standardised(grid, midpoints), fit)
            curves += [
                pd.DataFrame({"condition": condition, "series": name, "order": order, "frequency_hz": grid, "rho": y})
                for name in chosen_by
            ]
    findings.tables["polynomials"], findings.plotted["figure1"] = pd.DataFrame(rows), pd.concat(curves)

    for role, order in PAPERS_ORDERS.items():
        with findings.attempt(f"polynomial_{role}"):
            values = rho[role_index(role, conditions, settings)]
            findings.verdicts[f"polynomial_{role}"] = verdict_on(values, bands, order)


def verdict_on(values: FloatArray, bands: list[Band], claimed: int) -> Verdict:
    """The polynomial must fit, and be needed: any polynomial fits a flat line. Subjects are the unit of both tests."""
    midpoints = _midpoints(bands)
    table = complete(values)
    need_subjects(len(table), "with every band")
    best = f"Order {chosen_order(midpoints, table.mean(axis=0))} predicts a left-out band best."
    top = max(band.high_hz for band in bands)
    if top < PAPERS_TOP_HZ or claimed not in _orders(midpoints):
        raise Untestable(
            f"The claim is about twelve bands up to {PAPERS_TOP_HZ} Hz, and these recordings give {len(bands)} up to "
            f"{top:g} Hz. {best}"
        )
    fitted, simple = (table @ projection(midpoints, order) for order in (claimed, SIMPLE_ORDER))
    misses = {band.name: mean_of(own) for band, own in zip(bands, (table - fitted).T, strict=True)}
    fits = no_effect(misses, NEGLIGIBLE_MISS, f"The bands and a polynomial of order {claimed}")
    needed = f"the terms above order {SIMPLE_ORDER} are needed"
    complicated = dependence(repeated_anova(fitted - simple), len(table), needed)
    if fits.verdict == complicated.verdict:
        fits = fits.adding(f"And {needed} ({p_text(complicated.ours.p)}).")
    return provided(fits, complicated, needed).adding(best)
