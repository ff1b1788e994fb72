"""A line with a direction ends in an arrowhead at the channel that it reaches."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from eegsync.declarations.nodes import Nodes
from eegsync.plots.nodes import table_lines
from eegsync.recordings.positions import from_above

PAIRS = pd.DataFrame({"site_a": ["Fz", "T7"], "site_b": ["Oz", "T8"], "value": [0.2, -0.5]})


@pytest.mark.parametrize(
    ("symmetry", "reached"), [("symmetric", []), ("directed", ["Oz", "T8"]), ("antisymmetric", ["Oz", "T7"])]
)
def test_an_antisymmetric_pair_is_turned_by_its_sign_and_a_directed_one_is_not(symmetry, reached):
    ax, sites = Figure().subplots(), ["Fz", "T7", "Oz", "T8"]
    table_lines(ax, Nodes(sites), PAIRS, "value", symmetry, cmap="RdBu_r", vmin=-1, vmax=1)
    tips = [
        path.vertices[0] for each in ax.collections if isinstance(each, PolyCollection) for path in each.get_paths()
    ]
    assert [sites[np.linalg.norm(from_above(sites) - tip, axis=1).argmin()] for tip in tips] == reached
