"""The two inverse operators, and the one matrix from channels to regions that each gives.

A lead field has the shape (channels, sources, 3), and so has an operator: a source's three signals are its columns'
products with the channels. Both work within the space that the signals span, which leaves out the reference, and
whatever ICA or interpolation took.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import eigh, null_space

from eegsync.numerics.arrays import FloatArray, IntArray

LCMV_REGULARISATION = 0.05
"""As a share of the covariance's mean eigenvalue."""
ELORETA_REGULARISATION = 1 / 9
"""One over the square of the assumed ratio of signal to noise."""
MOST_ROUNDS, SETTLED = 20, 1e-6
EMPTY_OF_LARGEST, EMPTY_OF_MEDIAN = 1e-9, 0.005
"""A direction with a smaller share of either variance holds little but rounding, such as that of a file's 16 bits."""

METHODS_TEXTS = {
    "lcmv": (
        f"a vector LCMV beamformer (Van Veen et al. 1997) with {LCMV_REGULARISATION:.0%} regularisation and a lead "
        "field of unit norm at each source"
    ),
    "eloreta": f"eLORETA (Pascual-Marqui 2007) with a regularisation of 1/{1 / ELORETA_REGULARISATION:g}",
}


def signal_space(covariances: Sequence[FloatArray]) -> FloatArray:
    """Orthonormal columns that span what all of some recordings hold in the average reference: (channels, rank).

    A beamformer would take its gain from a direction that is empty, and so lose the source. Where several recordings
    lack nearly the same direction, as ICA leaves it, that counts once.
    """
    without_reference = null_space(np.ones((1, len(covariances[0]))))
    onto_empty = np.zeros((without_reference.shape[1],) * 2)
    for covariance in covariances:
        variances, directions = np.linalg.eigh(without_reference.T @ covariance @ without_reference)
        least = max(EMPTY_OF_LARGEST * variances[-1], EMPTY_OF_MEDIAN * np.median(variances))
        empty = directions[:, variances <= least]
        onto_empty += empty @ empty.T
    emptiness, directions = np.linalg.eigh(onto_empty)
    return np.asarray(without_reference @ directions[:, emptiness < 0.5])


def _times(matrix: FloatArray, field: FloatArray) -> FloatArray:
    return np.tensordot(matrix, field, 1)


def _source_by_source(first: FloatArray, second: FloatArray) -> FloatArray:
    """Aᵀ B of each source's columns, shape (sources, 3, 3)."""
    return np.asarray(first.transpose(1, 2, 0) @ second.transpose(1, 0, 2))


def _weighted(field: FloatArray, weights: FloatArray) -> FloatArray:
    """Each source's columns times its 3 × 3 weights."""
    return np.ascontiguousarray((field.transpose(1, 0, 2) @ weights).transpose(1, 0, 2))


def within(space: FloatArray, lead_field: FloatArray) -> FloatArray:
    """The lead field in the coordinates of `signal_space`."""
    return _times(space.T, lead_field)


def lcmv(lead_field: FloatArray, covariance: FloatArray) -> FloatArray:
    """The linearly constrained minimum variance beamformer (Van Veen et al. 1997).

    With a source's lead field L, scaled to unit norm, and C = covariance + λ I, its filter is C⁻¹ L (Lᵀ C⁻¹ L)⁻¹.
    """
    unit_field = lead_field / np.sqrt(np.sum(lead_field**2, axis=(0, 2), keepdims=True))
    loading = LCMV_REGULARISATION * np.trace(covariance) / len(covariance)
    whitened = _times(np.linalg.inv(covariance + loading * np.eye(len(covariance))), unit_field)
    return _weighted(whitened, np.linalg.inv(_source_by_source(unit_field, whitened)))


def eloreta(lead_field: FloatArray) -> FloatArray:
    """Exact low-resolution electromagnetic tomography (Pascual-Marqui 2007).

    With M = (Σ L R Lᵀ + λ I)⁻¹ over all sources, a source's filter is M L R, and its weights R = (Lᵀ M L)^(−1/2) are
    found by iteration. They are scaled so that the sum has a mean eigenvalue of 1.
    """
    rank, n_sources, _ = lead_field.shape
    lead_field = lead_field / np.sqrt(np.mean(np.sum(lead_field**2, axis=(0, 2))))
    weights, earlier = np.tile(np.eye(3), (n_sources, 1, 1)), np.zeros((n_sources, 3, 3))
    for rounds in range(MOST_ROUNDS + 1):
        weighted = _weighted(lead_field, weights)
        modelled = weighted.reshape(rank, -1) @ lead_field.reshape(rank, -1).T
        scale = np.trace(modelled) / rank
        inverse = np.linalg.inv(modelled / scale + ELORETA_REGULARISATION * np.eye(rank))
        weights /= scale
        if rounds == MOST_ROUNDS or np.linalg.norm(weights - earlier) < SETTLED * np.linalg.norm(weights):
            break
        values, vectors = np.linalg.eigh(_source_by_source(lead_field, _times(inverse, lead_field)))
        earlier, weights = weights, vectors / np.sqrt(values)[:, None] @ vectors.swapaxes(1, 2)
    return _times(inverse, weighted / scale)


def region_matrix(operator: FloatArray, covariance: FloatArray, sources: Sequence[IntArray]) -> FloatArray:
    """The first principal component of each region's sources under the covariance, shape (regions, channels).

    With the region's filters as the columns of W, that is W u for the first eigenvector u of Wᵀ C W. With
    C = K Kᵀ, it follows from the far smaller Kᵀ W Wᵀ K: if that has the first eigenpair (σ², v), W u = W Wᵀ K v / σ.
    It is divided by the root of the number of sources, so that power does not grow with a region's size.
    """
    variances, directions = np.linalg.eigh(covariance)
    root, last = directions * np.sqrt(np.maximum(variances, 0)), len(covariance) - 1
    rows = []
    for members in sources:
        filters = operator[:, members].reshape(len(operator), -1)
        spread = filters @ filters.T @ root
        (variance,), vector = eigh(root.T @ spread, subset_by_index=(last, last), check_finite=False)
        rows.append(spread @ vector[:, 0] / np.sqrt(variance * len(members)))
    return np.array(rows)
