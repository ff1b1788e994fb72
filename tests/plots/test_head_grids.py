import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from eegsync.plots.heads import head_grid, head_map, head_maps
from eegsync.plots.style import save, theme


def pixels(drawing, stem):
    with theme():
        drawing(figure := Figure(figsize=(5, 4), layout="constrained"))
        save(figure, stem, simulated=False)
    return np.asarray(Image.open(f"{stem}.png"), float)


def test_a_grid_of_maps_looks_like_its_heads_drawn_one_by_one(tmp_path):
    sites, colours = ["F3", "F4", "Cz", "P3", "P4"], {"cmap": "viridis", "vmin": 0, "vmax": 1}
    values = np.random.default_rng(0).random((2, 3, 5))
    values[0, 1, 2] = values[1, 2] = np.nan

    def at_once(figure):
        head_grid(ax := figure.subplots(), "ab", "cde")
        head_maps(ax, sites, values, **colours)

    def one_by_one(figure):
        head_grid(ax := figure.subplots(), "ab", "cde")
        for place in np.ndindex(2, 3):
            head_map(ax, sites, values[place], place=place, **colours)

    actual, expected = (pixels(drawing, tmp_path / drawing.__name__) for drawing in (at_once, one_by_one))
    assert np.abs(actual - expected).mean() == pytest.approx(0, abs=1)
