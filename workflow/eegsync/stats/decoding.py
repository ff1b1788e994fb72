"""Telling two classes of trials apart, leaving one run out.

This is scikit-learn's `StandardScaler`, `RidgeClassifier` and `LeaveOneGroupOut`. That package comes only with the
extra `ica`, and its `permutation_test_score` fits anew for each labelling.
"""

import numpy as np

from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray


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


def permuted_within(labels: BoolArray, runs: IntArray, rng: np.random.Generator, draws: int) -> BoolArray:
    """The true labels, then `draws` labellings that are shuffled inside each run."""
    labellings = np.tile(labels, (1 + draws, 1))
    for run in np.unique(runs):
        labellings[1:, runs == run] = rng.permuted(labellings[1:, runs == run], axis=1)
    return labellings
