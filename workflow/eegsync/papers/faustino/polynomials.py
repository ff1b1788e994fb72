"""ρ as a polynomial of frequency: Figure 1, and the claim that the orders are 7 and 6."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from eegsync.arrays import FloatArray
from eegsync.measures.moments import nanmean
from eegsync.papers.cohort import role_index
from eegsync.papers.findings import Findings
from eegsync.recordings.bands import Band
from eegsync.seeds import generator
from eegsync.stats.estimates import ALPHA, Estimate
from eegsync.stats.polynomial import fit_errors, standardised
from eegsync.stats.verdicts import Untestable, Verdict, need_subjects

MAKES = ("figure1", "polynomials", "polynomial_eyes_closed", "polynomial_eyes_open")
PAPERS_ORDERS = {"eyes_open": 7, "eyes_closed": 6}
PAPERS_TOP_HZ = 100
HIGHEST_ORDER = 9


def chosen_order(midpoints: FloatArray, rho: FloatArray) -> Any:
    """The order that predicts a left-out band best, for each row of `rho` (..., bands)."""
    return np.argmin([fit_errors(midpoints, rho, order)[1] for order in _orders(midpoints)], axis=0)


def _orders(midpoints: FloatArray) -> range:
    return range(min(len(set(midpoints)) - 2, HIGHEST_ORDER) + 1)


def analyse(
    findings: Findings,
    rho: FloatArray,
    bands: list[Band],
    conditions: list[str],
    means: pd.DataFrame,
    settings: Mapping[str, Any],
) -> None:
    """`rho` has the shape (conditions, bands, subjects); `means` is its table of means."""
    shared = np.isfinite(rho).any(axis=2).all(axis=0)
    rho, bands = rho[:, shared], [bands[index] for index in np.flatnonzero(shared)]
    midpoints = np.array([(band.low_hz + band.high_hz) / 2 for band in bands])
    if len(set(midpoints)) < 3:
        raise Untestable("A polynomial needs at least three of the fine bands.")
    grid = np.linspace(midpoints.min(), midpoints.max(), 120)
    papers = {settings["roles"][role]: order for role, order in PAPERS_ORDERS.items()}
    points = means.assign(series="mean", frequency_hz=(means["f_low"] + means["f_high"]) / 2)
    curves = [points[["condition", "series", "frequency_hz", "rho", "ci_low", "ci_high", "independent_null", "n"]]]
    rows = []
    for condition, mean in zip(conditions, nanmean(rho, axis=2), strict=True):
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
            rng = generator(settings["seed"], "polynomial", role)
            findings.verdicts[f"polynomial_{role}"] = _verdict(values, bands, order, rng, settings["permutations"])


def _verdict(values: FloatArray, bands: list[Band], claimed: int, rng: np.random.Generator, draws: int) -> Verdict:
    midpoints = np.array([(band.low_hz + band.high_hz) / 2 for band in bands])
    table = values.T[np.isfinite(values).all(axis=0)]
    need_subjects(len(table), "with every band")
    order = int(chosen_order(midpoints, table.mean(axis=0)))
    top = max(band.high_hz for band in bands)
    if top < PAPERS_TOP_HZ or claimed not in _orders(midpoints):
        raise Untestable(
            f"The claim is about twelve bands up to {PAPERS_TOP_HZ} Hz, and these recordings give {len(bands)} up to "
            f"{top:g} Hz. Over those, order {order} predicts a left-out band best."
        )
    weights = rng.multinomial(len(table), np.full(len(table), 1 / len(table)), draws) / len(table)
    resampled = chosen_order(midpoints, weights @ table)
    share = float(np.mean(resampled == claimed))
    low, high = np.quantile(resampled, [ALPHA / 2, 1 - ALPHA / 2], method="inverted_cdf")
    reason = f"Order {order} predicts a left-out band best; order {claimed} does in {share:.0%} of resampled cohorts."
    ours = Estimate(order, low, high, n=len(table))
    if order == claimed and share > 0.5:
        return Verdict("replicated", reason, ours)
    return Verdict("inconclusive" if low <= claimed <= high else "contradicted", reason, ours)
