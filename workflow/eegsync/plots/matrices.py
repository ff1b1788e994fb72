"""The values of all pairs as a labelled square."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.pairs import square


def pair_matrix(ax: Any, rows: Any, values: ArrayLike, **colours: Any) -> Any:
    """`rows` is a table with `site_a` and `site_b`, in the order of `pairs_of`. Returns the image, for a colour bar."""
    sites = list(dict.fromkeys([*rows["site_a"], *rows["site_b"]]))
    named = range(0, len(sites), len(sites) // 24 + 1)
    ax.set_xticks(named, sites[:: named.step], rotation=90, size=7)
    ax.set_yticks(named, sites[:: named.step], size=7)
    return ax.imshow(square(np.asarray(values)), **colours)
