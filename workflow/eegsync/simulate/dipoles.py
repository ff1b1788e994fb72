"""What the scalp sees of a dipole in a uniform sphere. The simulator owes nothing to the head that is inverted."""

from collections.abc import Sequence

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.positions import on_sphere

ECCENTRICITY = 0.6
"""A skull blurs a source in the cortex as if it lay this deep in a sphere without one."""


def radial_dipole(sites: Sequence[str], under: str) -> FloatArray:
    """Each site's potential, as a share of that straight above the dipole.

    At the eccentricity b and the angle θ it is the sum of (2n + 1) bⁿ⁻¹ Pₙ(cos θ) over n ≥ 1, which is
    ((1 − b²) / (1 − 2 b cos θ + b²)^(3/2) − 1) / b.
    """
    cosines = np.append(on_sphere(sites) @ on_sphere([under])[0], 1)
    potentials = (1 - ECCENTRICITY**2) / (1 - 2 * ECCENTRICITY * cosines + ECCENTRICITY**2) ** 1.5 - 1
    return np.asarray(potentials[:-1] / potentials[-1])
