"""What is tested, given which covariates; and the permutations and sign flips of that design."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import FloatArray, IntArray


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


@dataclass(frozen=True)
class Design:
    """The right-hand side of the linear model, and which part of it is tested."""

    tested: Literal["groups", "mean", "slope"]
    groups: IntArray
    """Each subject's group, from 0 up. Of two, the effect is the first less the second; more get an omnibus test."""
    covariates: FloatArray
    """Shape (subjects, columns), centred. For a slope, the last column is the tested variable."""
    unit: float = 1.0
    """The standard deviation by which a slope's tested variable was divided."""

    @classmethod
    def of_groups(cls, groups: ArrayLike, covariates: ArrayLike | None = None) -> "Design":
        """A test of whether the groups' means differ."""
        groups = np.asarray(groups, int)
        return cls("groups", groups, _orthogonalised(covariates, len(groups)))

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

    @property
    def n(self) -> int:
        return len(self.groups)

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

    @property
    def df_effect(self) -> int:
        return max(len(self.members) - 1, 1)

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
