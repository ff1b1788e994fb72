"""Telling two classes of trials apart, leaving one run out.

This is scikit-learn's `StandardScaler`, `RidgeClassifier` and `LeaveOneGroupOut`. That package comes only with the
extra `ica`, and its `permutation_test_score` fits anew for each labelling.
"""

import numpy as np

from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray


def correct(features: FloatArray, labels: BoolArray, runs: IntArray) -> BoolArray:
    """Which trials a ridge classifier gets right when it has not seen their run.

    Scaling and weights come from the other runs alone. The penalty is the number of features, so nothing is tuned.
    The classifier is linear in the labels, so one solution serves all labellings. Each run must hold equally many
    trials of both classes; the share that is right is then the balanced accuracy.

    Parameters
    ----------
    features : shape (trials, features)
    labels : shape (labellings, trials), as is the result
    """
    right = np.empty(labels.shape, bool)
    for run in np.unique(runs):
        train, test = runs != run, runs == run
        scaled = (features - features[train].mean(axis=0)) / np.maximum(features[train].std(axis=0), 1e-12)
        kernel = scaled @ scaled[train].T
        weights = np.linalg.solve(kernel[train] + features.shape[1] * np.eye(train.sum()), 2.0 * labels[:, train].T - 1)
        right[:, test] = labels[:, test] == (kernel[test] @ weights > 0).T
    return right


def permuted_within(labels: BoolArray, runs: IntArray, rng: np.random.Generator, draws: int) -> BoolArray:
    """The true labels, then `draws` labellings that are shuffled inside each run."""
    labellings = np.tile(labels, (1 + draws, 1))
    for run in np.unique(runs):
        labellings[1:, runs == run] = rng.permuted(labellings[1:, runs == run], axis=1)
    return labellings
