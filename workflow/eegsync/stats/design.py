"""What is tested, given which covariates; and the permutations and sign flips of that design."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray

ROUNDING = 1e-9
"""Weights that differ by this share of their size are equal."""


def _orthogonalised(columns: ArrayLike | None, n_subjects: int) -> FloatArray:
    """Centred, uncorrelated columns of variance 1 that span the same space. Constant or redundant ones drop out."""
    if columns is None:
        return np.zeros((n_subjects, 0))
    x = np.asarray(columns, float).reshape(n_subjects, -1)
    if n_subjects:
        x = x[:, np.ptp(x, axis=0) > 0]
    if not x.size:
        return x
    z_scores = (x - x.mean(axis=0)) / x.std(axis=0)
    basis, singular_values, _ = np.linalg.svd(z_scores, full_matrices=False)
    independent = singular_values > 1e-8 * singular_values[0]
    return np.asarray(basis[:, independent] * np.sqrt(n_subjects))


def _sums_to_zero(weights: FloatArray) -> bool:
    return bool(abs(weights.sum()) <= ROUNDING * np.abs(weights).sum())


@dataclass(frozen=True)
class Design:
    """What is taken of a subject's occasions, the right-hand side of the linear model, and which part is tested."""

    tested: Literal["groups", "mean", "slope"]
    groups: IntArray
    """Each subject's group, from 0 up. Of two, the effect is the first less the second; more get an omnibus test."""
    covariates: FloatArray
    """Shape (subjects, columns), centred. For a slope, the last column is the tested variable."""
    unit: float = 1.0
    """The standard deviation by which a slope's tested variable was divided."""
    group_weights: FloatArray | None = None
    """c_g, if the effect is the contrast Σ c_g m_g of the groups' adjusted means."""
    occasion_weights: FloatArray = field(default_factory=lambda: np.ones((1, 1)))
    """Shape (contrasts, occasions): a subject gives Σ w_k y_k for each row. Only a repeated design has several."""

    @classmethod
    def of_groups(
        cls, groups: ArrayLike, covariates: ArrayLike | None = None, weights: ArrayLike | None = None
    ) -> "Design":
        """A test of whether the groups' means differ; or with `weights`, one a group, of that contrast of them."""
        groups = np.asarray(groups, int)
        if weights is not None:
            weights = np.asarray(weights, float)
            if weights.shape != (groups.max() + 1,) or not weights.any() or not _sums_to_zero(weights):
                raise ValueError(f"The weights {weights} must be one for each group, sum to zero, and not all be 0.")
        return cls("groups", groups, _orthogonalised(covariates, len(groups)), group_weights=weights)

    @classmethod
    def of_mean(cls, n: int, covariates: ArrayLike | None = None) -> "Design":
        """A test of the mean of `n` subjects against zero, as for differences within subjects."""
        return cls("mean", np.zeros(n, int), _orthogonalised(covariates, n))

    @classmethod
    def of_slope(cls, x: ArrayLike, covariates: ArrayLike | None = None) -> "Design":
        """A test of the slope on `x`."""
        x = np.asarray(x, float)
        unit = float(x.std()) or 1.0
        columns = np.column_stack([_orthogonalised(covariates, len(x)), (x - x.mean()) / unit])
        return cls("slope", np.zeros(len(x), int), columns, unit)

    def within(self, weights: ArrayLike) -> "Design":
        """This design for Σ w_k y_k of each subject's occasions, such as the difference (1, −1) of a paired test."""
        weights = np.asarray(weights, float)
        if weights.ndim != 1 or not weights.any():
            raise ValueError(f"The weights {weights} must be one for each occasion, and not all be 0.")
        return replace(self, occasion_weights=weights[None])

    def repeated(self, n_occasions: int) -> "Design":
        """The omnibus test of whether the occasions differ; or for groups, whether they differ alike in all."""
        if n_occasions < 3:
            raise ValueError("An omnibus test needs three occasions or more. For two, use within([1, -1]).")
        return replace(self, occasion_weights=linalg.helmert(n_occasions))

    def taken(self, values: ArrayLike) -> FloatArray:
        """What the subjects give, from (occasions, subjects, ...) to (contrasts, subjects, ...).

        It is NaN if they lack an occasion that has a weight.
        """
        values = np.asarray(values)
        if len(values) != self.n_occasions:
            raise ValueError(f"The design has {self.n_occasions} occasions, and the values have {len(values)}.")
        has_weight = self.occasion_weights.any(axis=0)
        weights = self.occasion_weights[:, has_weight]
        if not has_weight.all():
            values = values[has_weight]
        if _sums_to_zero(weights[0]):
            # From differences, occasions that are equal give exactly 0.
            weights, values = weights[:, 1:], values[1:] - values[0]
        return np.asarray(np.einsum("ck,k...->c...", weights, values))

    @property
    def n(self) -> int:
        return len(self.groups)

    @property
    def n_occasions(self) -> int:
        return int(self.occasion_weights.shape[1])

    @property
    def is_repeated(self) -> bool:
        return len(self.occasion_weights) > 1

    @property
    def is_omnibus(self) -> bool:
        """Whether the test is an F, whose effect has no sign."""
        return self.df_effect > 1

    @property
    def is_lopsided(self) -> bool:
        """Whether this tests the mean of a contrast that is skewed if the values are, as with 3, −1, −1, −1."""
        weights = np.sort(self.occasion_weights[0])
        if self.tested != "mean" or self.is_repeated or not _sums_to_zero(weights):
            return False
        return bool(np.abs(weights + weights[::-1]).max() > ROUNDING * weights[-1])

    @cached_property
    def members(self) -> FloatArray:
        """1 where a subject is in a group and 0 elsewhere, shape (groups, subjects)."""
        n_groups = self.groups.max(initial=0) + 1
        return np.asarray(self.groups == np.arange(n_groups)[:, None], float)

    @property
    def group_sizes(self) -> FloatArray:
        return np.asarray(self.members.sum(axis=1))

    @property
    def nuisance(self) -> FloatArray:
        """The confounding variables: the covariates without the tested one."""
        return self.covariates[:, :-1] if self.tested == "slope" else self.covariates

    @cached_property
    def group_contrasts(self) -> FloatArray:
        """The weights of the groups' adjusted means in each effect, shape (effects, groups). A slope has none."""
        if self.tested != "groups":
            return np.full((1, 1), float(self.tested == "mean"))
        if self.group_weights is not None:
            return self.group_weights[None]
        n_others = len(self.members) - 1
        return np.column_stack([np.ones(n_others), -np.eye(n_others)])

    @property
    def compared(self) -> BoolArray:
        """For each group, whether it takes part in the effect. One with the weight 0 only helps to fit the slopes."""
        return np.ones(len(self.members), bool) if self.group_weights is None else self.group_weights != 0

    @property
    def effective_sizes(self) -> FloatArray:
        """n_g / |c_g| of the compared groups. Each subject weighs its reciprocal in the effect."""
        if self.group_weights is None:
            return self.group_sizes
        return np.asarray(self.group_sizes[self.compared] / np.abs(self.group_weights[self.compared]))

    @property
    def untested(self) -> FloatArray:
        """The columns of the null model: the confounding variables, and all ways in which groups may differ there."""
        if self.group_weights is None:
            return self.nuisance
        other_contrasts = linalg.null_space([self.group_weights, np.ones(len(self.members))])
        return np.column_stack([self.nuisance, other_contrasts[self.groups]])

    @property
    def df_effect(self) -> int:
        """The effect's degrees of freedom, before any correction for sphericity."""
        return max(len(self.group_contrasts), 1) * len(self.occasion_weights)

    @property
    def explained(self) -> float:
        """The share of the tested variables that the confounding ones explain: their squared canonical correlation."""
        if self.tested == "mean":
            return 0.0
        tested_vars = self.members.T if self.tested == "groups" else self.covariates[:, -1:]
        correlations = _orthogonalised(tested_vars, self.n).T @ self.nuisance / self.n
        return float(np.linalg.norm(correlations, 2) ** 2) if correlations.size else 0.0


class Draws(NamedTuple):
    """Rearrangements of the design: a draw permutes it, flips signs, or leaves a subject out.

    Both arrays have the shape (draws, subjects).
    """

    order: IntArray
    """The row of the design that each subject gets."""
    weights: FloatArray
    """1; or −1 to flip a subject's sign, or 0 to leave them out."""

    @classmethod
    def unpermuted(cls, n_subjects: int) -> "Draws":
        """A single draw, which is the design as it was observed."""
        return cls(np.arange(n_subjects)[None], np.ones((1, n_subjects)))

    def part(self, rows: slice) -> "Draws":
        return Draws(self.order[rows], self.weights[rows])

    def batches(self, size: int) -> Iterator["Draws"]:
        return (self.part(slice(first, first + size)) for first in range(0, len(self.order), size))
