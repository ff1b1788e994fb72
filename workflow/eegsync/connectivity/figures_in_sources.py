"""The figures that need an analysis's atlas beside their table."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegsync.connectivity import figures_over_time
from eegsync.connectivity.settings import MEASURES
from eegsync.cortex.atlas import Atlas
from eegsync.group.drawing import Drawing, by_time
from eegsync.plots.cortex import cortex_map
from eegsync.plots.style import DIVERGING, SEQUENTIAL, panels


def on_the_cortex(atlas: Atlas, data: pd.DataFrame) -> Figure:
    """The regions' gains outweigh any effect, so every condition but the first is shown less the first."""
    measure = MEASURES[data["measure"].iloc[0]]
    data = data.assign(decibels=data["mean"] if measure.unit == "dB" else 10 * np.log10(data["mean"]))
    bands, conditions = list(data["band"].unique()), list(data["condition"].unique())
    figure, axes = panels(len(conditions), len(bands), 0.6 + 2.3 * len(bands), 0.5 + 2.2 * len(conditions))
    for column, band in zip(axes.T, bands, strict=True):
        of_band = data[data["band"] == band].pivot(index="site", columns="condition", values="decibels")
        first, *others = (values for _, values in of_band.reindex(columns=conditions).items())
        maps = [(first, SEQUENTIAL, first.min(), first.max())]
        for change in (values - first for values in others):
            maps.append((change, DIVERGING, -change.abs().max(), change.abs().max()))
        for ax, (values, cmap, vmin, vmax) in zip(column, maps, strict=True):
            scale = cortex_map(ax, atlas, values.to_dict(), cmap=cmap, vmin=vmin, vmax=vmax)
            figure.colorbar(scale, ax=ax, location="bottom", aspect=18, shrink=0.8, pad=0.01)
        column[0].set_title(band)
    for ax, condition in zip(axes[:, 0], conditions, strict=True):
        ax.set_ylabel(condition if condition == conditions[0] else f"{condition}\nless {conditions[0]}")
    figure.suptitle(f"{measure.heading} (dB)")
    return figure


def drawings_with(atlas: Atlas) -> dict[str, Drawing]:
    return {
        name: by_time(partial(on_the_cortex, atlas), partial(figures_over_time.heads, measure))
        for name, measure in MEASURES.items()
        if measure.of == "node" and measure.is_selectable and measure.in_sources
    }
