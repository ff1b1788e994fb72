"""Whether one of a person's occasions varies more. Their differences are then skewed, which misleads sign flips."""

from collections.abc import Iterator

import numpy as np

from eegsync.declarations.feature import Quantity
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.checks import differ_in
from eegsync.questions.context import Context
from eegsync.questions.outcome import Outcome
from eegsync.stats.design import Design
from eegsync.stats.model import ALPHA
from eegsync.stats.repeated import model_of

SAFE_P = 0.01
"""Unequal spreads at most doubled a false rate in the calibration, so a corrected p up to this still stands."""


def p_of_equal_spreads(values: FloatArray) -> float:
    """Whether the occasions of `values` (occasions, subjects, places) vary alike.

    With e the deviation from the median, a subject gives the mean of |e| / SD over the places on each occasion.
    Those are compared as any other values are, which is the test of Brown and Forsythe (1974) within subjects.
    """
    n_occasions, n_subjects, _ = values.shape
    values = values[..., np.isfinite(values[0]).any(axis=0)]
    deviations = values - np.nanmedian(values, axis=1, keepdims=True)
    with np.errstate(invalid="ignore", divide="ignore"):
        spreads = nanmean(np.abs(deviations) / np.sqrt(nanmean(deviations**2, axis=(0, 1))), axis=2)
    design = Design.of_mean(n_subjects)
    design = design.within([1, -1]) if n_occasions == 2 else design.repeated(n_occasions)
    return float(model_of(design, spreads[..., None]).fit().p[0])


def about_spreads(context: Context, outcome: Outcome) -> Iterator[str]:
    """Only where it matters: for findings among many values, of which none is far below the limit."""
    findings = outcome.findings
    if context.asked["design"] != "paired" or context.is_planned or findings.empty or outcome.p <= SAFE_P:
        return
    quantity = Quantity.of(findings.iloc[0])
    finest = max((part.values for part in context.parts() if part.quantity == quantity), key=np.size)
    if p_of_equal_spreads(finest[context.design.occasion_weights.any(axis=0)]) < ALPHA:
        yield (
            f"{differ_in(context, 'how much their values vary')}. If the values are skewed, a corrected p near "
            f"{ALPHA:g} can then be half of what it should be. Trust only a p under {SAFE_P:g}, or test a planned "
            "value in new data."
        )
