"""The designs in which a score follows from one correlation, so that a draw costs a single product.

They have no covariates: differences within subjects; and if nobody lacks a value, a slope or two groups of one size.
"""

from collections.abc import Iterator
from math import ceil

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.stats.draws import MOST_HELD, Permutations
from eegsync.stats.model import Model, z_of

CORRELATIONS_AT_ONCE = 2**19


def is_correlation(model: Model) -> bool:
    """Whether the model's scores follow from one correlation."""
    design = model.design
    if design.nuisance.size or design.is_repeated:
        return False
    if design.tested == "mean":
        return True
    nobody_lacks_a_value = bool(model.has_value[:, model.testable].all())
    two_equal_groups = np.array_equal(design.group_sizes, [design.n / 2, design.n / 2])
    return nobody_lacks_a_value and (design.tested == "slope" or two_equal_groups)


def score_gains(model: Model, measure_band: int) -> FloatArray:
    """The factor of each location in score = gain √(−log(1 − r²)), which is `z_of` with 1 + t²/df = 1 / (1 − r²)."""
    n = model.has_value[:, measure_band].sum(axis=0)
    df = n - 1 if model.design.tested == "mean" else n - 2
    return z_of(1, np.maximum(df, 1)).astype(np.float32)


def _normalised(model: Model, measure_band: int) -> FloatArray:
    """y / √(Σ x² Σ y²). Σ y² is the number of all subjects, and Σ x² the number of those who have the value."""
    n = model.has_value[:, measure_band].sum(axis=0)
    return np.asarray(model.standardised[:, measure_band] / np.sqrt(model.design.n * np.maximum(n, 1)), np.float32)


def correlation_blocks(model: Model, draws: Permutations) -> Iterator[tuple[int, FloatArray, FloatArray]]:
    """r = Σ x y / √(Σ x² Σ y²) of the tested variable x with the residuals y, in all draws after the observed one.

    Each block is of one measure and band: its first draw, r of the shape (draws, locations), and the `score_gains`.
    """
    design = model.design
    if design.tested == "slope":
        tested_var = design.covariates[:, -1].astype(np.float32)
    else:
        # +1 and −1 for two groups; +1 throughout for a mean, whose draws flip the signs.
        tested_var = (1 - 2 * design.groups).astype(np.float32)

    size = max(CORRELATIONS_AT_ONCE // max(design.n, model.residuals.shape[2]), 1)
    # Draws that are not kept take longer to make than to use, so each batch of them serves every measure and band.
    first_draw = 1
    for batch in draws.batches(size * ceil(MOST_HELD / (size * design.n))):
        for measure_band in range(model.residuals.shape[1]):
            gains, normalised = score_gains(model, measure_band), _normalised(model, measure_band)
            for index, (order, signs) in enumerate(batch.batches(size)):
                yield first_draw + index * size, (tested_var.take(order) * signs) @ normalised, gains
        first_draw += len(batch.order)
