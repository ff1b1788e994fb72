"""The designs in which a score follows from one correlation, so that a draw costs a single product.

They have no covariates: differences within subjects; and if nobody lacks a value, a slope or two groups of one size.
"""

from collections.abc import Iterator

import numpy as np

from eegsync.arrays import FloatArray
from eegsync.stats.design import Draws
from eegsync.stats.model import Model, z_of

CORRELATIONS_AT_ONCE = 2**19


def is_correlation(model: Model) -> bool:
    design = model.design
    if design.nuisance.size or design.tested == "mean":
        return not design.nuisance.size
    in_halves = np.array_equal(design.members.sum(axis=1), [design.n / 2] * 2)
    return (design.tested == "slope" or in_halves) and bool(model.known[:, model.testable].all())


def correlations(model: Model, draws: Draws, kind: int) -> Iterator[tuple[int, FloatArray, FloatArray]]:
    """For some draws at a time: the first one's number, their r of the shape (draws, places), and each place's gain.

    With 1 + t² / df = 1 / (1 − r²), the model's score is gain × √(−log(1 − r²)).
    """
    design, n = model.design, model.known[:, kind].sum(axis=0)
    values = (model.standardised[:, kind] / np.sqrt(design.n * np.maximum(n, 1))).astype(np.float32)
    gains = z_of(1, np.maximum(n - (1 if design.tested == "mean" else 2), 1)).astype(np.float32)
    column = design.covariates[:, -1] if design.tested == "slope" else 1 - 2 * design.groups
    step = max(CORRELATIONS_AT_ONCE // max(values.shape), 1)
    for first in range(0, len(draws.order), step):
        order, weights = draws.part(slice(first, first + step))
        yield first, (column.astype(np.float32).take(order) * weights) @ values, gains
