"""The order of sites in a matrix, and regions from positions alone, so that any cap has them."""

from collections.abc import Sequence

import numpy as np

from eegsync.recordings.positions import Positions, on_sphere

REGIONS = ("frontal", "left temporal", "central", "right temporal", "parietal", "occipital")


def regions_of(sites: Sequence[str], positions: Positions = None) -> dict[str, str]:
    """Each site's region, in the order of the regions and then from front to back and left to right."""
    x, y, z = on_sphere(sites, positions).T
    found = np.select([y > 0.45, y < -0.75, (z < 0.5) & (x < 0), z < 0.5, y < -0.25], [0, 5, 1, 3, 4], 2)
    return {sites[index]: REGIONS[found[index]] for index in np.lexsort([x, -np.round(3 * y), found])}
