"""What is tested, given which covariates; and the ways to lay that over the subjects."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import FloatArray, IntArray


def _standardised(columns: ArrayLike | None, n: int) -> FloatArray:
    """Orthonormal columns that span the same, without those that are constant or repeat others."""
    x = np.zeros((n, 0)) if columns is None else np.asarray(columns, float).reshape(n, -1)
    x = x[:, np.ptp(x, axis=0) > 0] if n else x
    if not x.size:
        return x
    basis, sizes, _ = np.linalg.svd((x - x.mean(axis=0)) / x.std(axis=0), full_matrices=False)
    return np.asarray(basis[:, sizes > 1e-8 * sizes[0]] * np.sqrt(n))


@dataclass(frozen=True)
class Design:
    tested: Literal["groups", "mean", "slope"]
    groups: IntArray
    """From 0 up. Of two, the effect is the first less the second; more get an omnibus test."""
    covariates: FloatArray
    """Shape (subjects, columns), centred. For a slope, the last column is the one that is tested."""
    unit: float = 1.0
    """Of that column."""

    @classmethod
    def of_groups(cls, groups: ArrayLike, covariates: ArrayLike | None = None) -> "Design":
        return cls("groups", groups := np.asarray(groups, int), _standardised(covariates, len(groups)))

    @classmethod
    def of_mean(cls, n: int, covariates: ArrayLike | None = None) -> "Design":
        """Against zero, as for differences within subjects."""
        return cls("mean", np.zeros(n, int), _standardised(covariates, n))

    @classmethod
    def of_slope(cls, x: ArrayLike, covariates: ArrayLike | None = None) -> "Design":
        x = np.asarray(x, float)
        unit = float(x.std()) or 1.0
        columns = np.column_stack([_standardised(covariates, len(x)), (x - x.mean()) / unit])
        return cls("slope", np.zeros(len(x), int), columns, unit)

    @property
    def n(self) -> int:
        return len(self.groups)

    @cached_property
    def members(self) -> FloatArray:
        """Shape (groups, subjects)."""
        return np.asarray(self.groups == np.arange(self.groups.max(initial=0) + 1)[:, None], float)

    @property
    def nuisance(self) -> FloatArray:
        return self.covariates[:, :-1] if self.tested == "slope" else self.covariates

    @property
    def df_effect(self) -> int:
        return max(len(self.members) - 1, 1)

    @property
    def explained(self) -> float:
        """The share of the groups, or of the tested column, that the covariates explain."""
        tested = {"groups": self.members.T, "slope": self.covariates[:, -1:], "mean": None}[self.tested]
        overlap = _standardised(tested, self.n).T @ self.nuisance / self.n
        return float(np.linalg.norm(overlap, 2) ** 2) if overlap.size else 0.0


class Draws(NamedTuple):
    """Ways to lay the design over the subjects. Each array has the shape (draws, subjects)."""

    order: IntArray
    """The row of the design that each subject gets."""
    weights: FloatArray
    """1; or −1 to flip a subject's sign, or 0 to leave them out."""

    def part(self, rows: slice) -> "Draws":
        return Draws(self.order[rows], self.weights[rows])
