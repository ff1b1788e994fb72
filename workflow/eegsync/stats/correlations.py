"""The designs in which a score follows from one correlation, so that a draw costs a single product.

They have no covariates: differences within subjects; and if nobody lacks a value, a slope or two groups of one size.
"""

from collections.abc import Iterator

import numpy as np

from eegsync.numerics.arrays import FloatArray, blocks
from eegsync.stats.design import Draws
from eegsync.stats.model import Model, z_of

CORRELATIONS_AT_ONCE = 2**19


def is_correlation(model: Model) -> bool:
    design = model.design
    in_halves = np.array_equal(design.members.sum(axis=1), [design.n / 2] * 2)
    no_gaps = bool(model.known[:, model.testable].all())
    return not design.nuisance.size and (
        design.tested == "mean" or (no_gaps and (design.tested == "slope" or in_halves))
    )


def correlations(model: Model, draws: Draws, kind: int) -> Iterator[tuple[int, FloatArray, FloatArray]]:
    """For some draws at a time: the first one's number, their r of the shape (draws, places), and each place's gain.

    With 1 + t² / df = 1 / (1 − r²), the model's score is gain × √(−log(1 − r²)).
    """
    design, n = model.design, model.known[:, kind].sum(axis=0)
    values = (model.standardised[:, kind] / np.sqrt(design.n * np.maximum(n, 1))).astype(np.float32)
    gains = z_of(1, np.maximum(n - (1 if design.tested == "mean" else 2), 1)).astype(np.float32)
    # The tested column has a mean square of 1. For differences within subjects it is 1 throughout.
    column = (design.covariates[:, -1] if design.tested == "slope" else 1 - 2 * design.groups).astype(np.float32)
    for some in blocks(len(draws.order), max(values.shape), at_once=CORRELATIONS_AT_ONCE):
        order, weights = draws.part(some)
        yield some.start, (column.take(order) * weights) @ values, gains
