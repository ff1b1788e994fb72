"""The verdicts that need no score: the durations' ranges, the threshold, coherence, and the chains' levels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eegsync.group.cohort import complete
from eegsync.group.findings import Findings
from eegsync.measures.moments import fisher_z, nanmean, pearson
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.thatcher.chains import FACTORS, UNDER_24_CM
from eegsync.papers.thatcher.sample import MEASURES
from eegsync.stats.anova import repeated_anova
from eegsync.stats.estimates import Estimate, mean_of, t_estimate
from eegsync.stats.verdicts import (
    Verdict,
    dependence,
    effect,
    effect_in_all,
    in_range,
    need_subjects,
    no_effect,
    provided,
)

BAND_AXIS, SUBJECT_AXIS = -2, -1
PAPERS_RANGES_MS = {"shift": (40, 90), "lock": (100, 800)}
PAPERS_PEAK_RATES = (25, 45)
NEGLIGIBLE_PERCENT = 5.0
SAME_ORDER_R = 0.7
"""Two measures that correlate above this share half of their variance."""
OF_LEVELS = (
    *("shift_longer_left", "shift_longer_posterior", "lock_alike_by_hemisphere", "lock_alike_by_direction"),
    *(f"{measure}_depends_on_{factor}" for measure in MEASURES for factor in ("distance", "band")),
)


@dataclass(frozen=True)
class Durations:
    """Each array has the subjects on its last axis. A `series` is the recordings, and then their linear null."""

    means: FloatArray
    """Over pairs: (series, MEASURES, bands)."""
    peak_rates: FloatArray
    """(series, bands)."""
    with_coherence: FloatArray
    """Fisher's z of duration with coherence over pairs: (series, MEASURES)."""
    halves: FloatArray
    """(HALVES, MEASURES)."""
    by_threshold: FloatArray
    """At the threshold and at twice it: (2, MEASURES)."""


def _in_range(real: FloatArray, linear: FloatArray, low: float, high: float) -> Verdict:
    """The arrays are (bands, subjects)."""
    bands = nanmean(real, axis=SUBJECT_AXIS)
    gap = np.nanmax(np.abs(nanmean(linear, axis=SUBJECT_AXIS) / bands - 1))
    reason = (
        f"The bands' means run from {np.nanmin(bands):.0f} to {np.nanmax(bands):.0f} ms. "
        f"The linear surrogate gives the same to within {np.ceil(100 * gap):.0f}% in every band."
    )
    ours, null = mean_of(nanmean(real, axis=BAND_AXIS)), float(nanmean(nanmean(linear, axis=BAND_AXIS)))
    return in_range(ours, low, high, reason, null)


def _peak_rate(real: FloatArray, linear: FloatArray) -> Verdict:
    """The arrays are (bands, subjects)."""
    bands = nanmean(real, axis=SUBJECT_AXIS)
    reason = f"The bands' means run from {bands.min():.0f} to {bands.max():.0f}° in 10 ms."
    return in_range(mean_of(nanmean(real, axis=BAND_AXIS)), *PAPERS_PEAK_RATES, reason, float(nanmean(linear)))


def _same_order(these: FloatArray, those: FloatArray, sentence: str) -> Verdict:
    """The arrays are (MEASURES, subjects)."""
    parts, least = {}, float(fisher_z(SAME_ORDER_R))
    counts = np.isfinite(these + those).sum(axis=SUBJECT_AXIS)
    for name, r, n in zip(MEASURES, pearson(these, those), counts, strict=True):
        parts[f"{name}s"] = t_estimate(float(fisher_z(r)) - least, 1 / np.sqrt(n - 3), int(n)) if n > 3 else Estimate()
    return effect_in_all(parts, sentence).around(least).as_r()


def _doubled_threshold(found: Durations) -> Verdict:
    """Any signal's durations change with the threshold; the question is whether people keep their order.

    People who do not differ have no order to keep.
    """
    usual, doubled = found.by_threshold
    sentence = f"people's durations at the threshold and at twice it correlate [above|below] {SAME_ORDER_R} for"
    verdict = _same_order(usual, doubled, sentence)
    first_half, second_half = found.halves
    premise = _same_order(first_half, second_half, "")
    verdict = provided(verdict, premise, "the halves of a recording agree any better", of=("contradicted",))
    shifts, locks = 100 * nanmean(doubled / usual - 1, axis=SUBJECT_AXIS)
    return verdict.adding(f"The durations do change: shifts by {shifts:+.0f}% and locks by {locks:+.0f}%.")


def _with_coherence(measure: str, real: FloatArray, linear: FloatArray) -> Verdict:
    sentence = f"more coherent pairs have {'[longer|shorter]' if measure == 'lock' else '[shorter|longer]'} {measure}s"
    verdict = effect(mean_of(real), sentence) if measure == "lock" else effect(-mean_of(real), sentence).negated()
    return verdict.as_r().adding(f"The linear surrogate gives r = {np.tanh(nanmean(linear)):z.2f}.")


def decide(findings: Findings, found: Durations) -> None:
    of_measures = [name for own in MEASURES for name in (f"{own}_range", f"coherence_and_{own}")]
    with findings.attempt("peak_rate_range", "threshold_hardly_matters", *of_measures):
        need_subjects(found.means.shape[SUBJECT_AXIS], "with a usable recording")
        findings.verdicts["peak_rate_range"] = _peak_rate(*found.peak_rates)
        with findings.attempt("threshold_hardly_matters"):
            findings.verdicts["threshold_hardly_matters"] = _doubled_threshold(found)
        for position, measure in enumerate(MEASURES):
            real, linear = found.means[:, position]
            findings.verdicts[f"{measure}_range"] = _in_range(real, linear, *PAPERS_RANGES_MS[measure])
            with findings.attempt(claim := f"coherence_and_{measure}"):
                findings.verdicts[claim] = _with_coherence(measure, *found.with_coherence[:, position])


def by_level(values: FloatArray, factor: str) -> FloatArray:
    """(subjects, *FACTORS) to (subjects that have every level, levels of one factor)."""
    # The 24 cm pair belongs to both directions, so it says nothing about direction.
    values, own = values[..., UNDER_24_CM] if factor == "direction" else values, 1 + FACTORS.index(factor)
    # A cell counts only where the subject has it at every level; locks differ too much between pairs to mix them.
    values = np.where(np.isfinite(values).all(axis=own, keepdims=True), values, np.nan)
    means = nanmean(values, axis=tuple(axis for axis in range(1, values.ndim) if axis != own))
    return complete(means.T)


def decide_levels(findings: Findings, on_chains: Sequence[FloatArray] | FloatArray) -> None:
    """`on_chains` has the shape (MEASURES, subjects, *FACTORS)."""
    shifts, locks = on_chains
    left, right = by_level(shifts, "hemisphere").T
    findings.verdicts["shift_longer_left"] = effect(mean_of(left - right), "shifts are longer on the [left|right]")
    front, back = by_level(shifts, "direction").T
    findings.verdicts["shift_longer_posterior"] = effect(
        mean_of(back - front), "shifts are longer in pairs with [O1 or O2|Fp1 or Fp2]"
    )
    for factor, what in (("hemisphere", "Locks on the left and right"), ("direction", "Locks in front and behind")):
        first, second = by_level(locks, factor).T
        percent = mean_of(200 * (first - second) / (first + second))
        findings.verdicts[f"lock_alike_by_{factor}"] = no_effect({"": percent}, NEGLIGIBLE_PERCENT, what, "%")
    for measure, values in zip(MEASURES, on_chains, strict=True):
        for factor in ("distance", "band"):
            test = repeated_anova(table := by_level(values, factor))
            with findings.attempt(claim := f"{measure}_depends_on_{factor}"):
                need_subjects(len(table) if np.isfinite(test.p) else 0, f"with every {factor}")
                findings.verdicts[claim] = dependence(test, len(table), f"{measure} duration depends on the {factor}")
