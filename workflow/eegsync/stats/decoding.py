"""Telling two classes of trials apart, leaving one run out.

This is scikit-learn's `StandardScaler`, `RidgeClassifier` and `LeaveOneGroupOut`. That package comes only with the
extra `ica`, and its `permutation_test_score` fits anew for each labelling.
"""

from collections.abc import Iterator

import numpy as np

from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.stats.draws import batch_sizes, rows_at_once, set_aside, shuffled


def correct(features: FloatArray, labels: BoolArray, runs: IntArray) -> BoolArray:
    """Which trials a ridge classifier gets right when it has not seen their run.

    With Z the standardised features and y = ±1, the prediction is the sign of Z_test Z′ (Z Z′ + α I)⁻¹ y: ridge
    regression (Hoerl and Kennard 1970) in its dual form.

    Scaling and weights come from the other runs alone. The penalty α is the number of features, so nothing is tuned.
    The classifier is linear in the labels, so one solution serves all labellings. Each run must hold equally many
    trials of both classes; the share that is right is then the balanced accuracy.

    Parameters
    ----------
    features : shape (trials, features)
    labels : shape (labellings, trials), as is the result
    """
    penalty = features.shape[1]
    is_correct = np.empty(labels.shape, bool)
    for run in np.unique(runs):
        test = runs == run
        train = ~test
        z_scores = (features - features[train].mean(axis=0)) / np.maximum(features[train].std(axis=0), 1e-12)
        kernel = z_scores @ z_scores[train].T
        targets = 2.0 * labels[:, train].T - 1
        dual_weights = np.linalg.solve(kernel[train] + penalty * np.eye(train.sum()), targets)
        predicted = (kernel[test] @ dual_weights > 0).T
        is_correct[:, test] = predicted == labels[:, test]
    return is_correct


def permuted_within(labels: BoolArray, runs: IntArray, rng: np.random.Generator, draws: int) -> Iterator[BoolArray]:
    """`draws` labellings that are shuffled inside each run, in batches of the shape (labellings, trials)."""
    generators = {run: set_aside(rng, np.sum(runs == run), draws) for run in np.unique(runs)}

    def batch(size: int) -> BoolArray:
        labellings = np.empty((size, len(labels)), bool)
        for run, generator in generators.items():
            labellings[:, runs == run] = shuffled(labels[runs == run], generator, size)
        return labellings

    return map(batch, batch_sizes(draws, rows_at_once(len(labels))))
