"""Which properties, such as a second hum or being lost, go with what a question compares.

The question's own model cannot tell: a property that parts the groups wholly has no variance within them, and so no t.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import linalg

from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.seeds import generator
from eegsync.stats.design import Design, Draws
from eegsync.stats.draws import draws_for

N_DRAWS, TINY = 1999, 1e-9


def _centred(values: FloatArray) -> FloatArray:
    """Each column less its mean, and 0 where it is unknown."""
    means = np.nansum(values, axis=0) / np.maximum(np.isfinite(values).sum(axis=0), 1)
    return np.asarray(np.nan_to_num(values - means))


def _unexplained(values: FloatArray, design: Design) -> FloatArray:
    """What the covariates leave of each column."""
    centred = _centred(values)
    return np.asarray(centred - design.nuisance @ (design.nuisance.T @ centred) / design.n)


def _of_length_one(columns: FloatArray) -> FloatArray:
    lengths = np.linalg.norm(columns, axis=0)
    return np.asarray(columns / np.where(lengths > TINY, lengths, np.inf))


def _scores(values: FloatArray, design: Design, draws: Draws) -> FloatArray:
    """The share of each column's sum of squares that the tested variable explains, shape (draws, columns).

    A correlated number enters by its ranks. Differences within subjects are tested against zero.
    """
    if design.tested == "mean":
        return np.asarray((draws.weights @ _of_length_one(np.nan_to_num(values))) ** 2 / design.n)
    tested = (
        design.members.T if design.tested == "groups" else pd.DataFrame(design.covariates[:, -1:]).rank().to_numpy()
    )
    basis = linalg.orth(_unexplained(tested, design), rcond=TINY)
    columns = _of_length_one(_unexplained(values, design))
    return np.asarray(np.sum([(vector[draws.order] @ columns) ** 2 for vector in basis.T], axis=0))


def _share_reaching(null: FloatArray, scores: FloatArray) -> FloatArray:
    return np.asarray(1 - np.searchsorted(np.sort(null), scores - TINY) / len(null))


def imbalance(families: Sequence[FloatArray], design: Design, seed: int) -> list[tuple[FloatArray, FloatArray]]:
    """The score of each column, and its p corrected for all columns of all `families`, each (subjects, columns).

    A family is corrected by its largest score in each draw, and the families together by their smallest p (Westfall
    and Young 1993). So 64 channels weigh no more than one hum, and columns that say the same count once.
    """
    draws = draws_for(design, generator(seed, "imbalance"), N_DRAWS).first(1 + N_DRAWS)
    observed, largest = [], []
    for values in families:
        scores = _scores(values, design, draws)
        observed.append(scores[0])
        largest.append(scores.max(axis=1))
    smallest_p = np.min([_share_reaching(null, null) for null in largest], axis=0)
    return [
        (scores, _share_reaching(-smallest_p, -_share_reaching(null, scores)))
        for scores, null in zip(observed, largest, strict=True)
    ]


def adjusted_range(values: FloatArray, design: Design) -> FloatArray:
    """Each column's largest group mean less its smallest, at equal covariates; or its mean difference's size."""
    if design.tested == "mean":
        return np.asarray(np.abs(np.nan_to_num(values).mean(axis=0)))
    model = np.column_stack([design.members.T, design.nuisance])
    means = np.linalg.lstsq(model, _centred(values), rcond=None)[0][: len(design.members)]
    return np.asarray(np.ptp(means, axis=0))
