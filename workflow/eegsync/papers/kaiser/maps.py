"""The figures that are drawn on heads."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegsync.plots.heads import connections, head, head_grid, head_map, head_maps
from eegsync.plots.matrices import pair_matrix
from eegsync.plots.style import BLUE, DIVERGING, ORANGE, SEQUENTIAL, panels
from eegsync.recordings.positions import from_above
from eegsync.recordings.sites import OLD_NAMES
from eegsync.stats.model import ALPHA

PAGE_ROWS = ("magnitude", "relative_power", "coherence", "comodulation", "corticality", "focality", "cordance")
Z_LIMIT = 3
PAIRS_ON_HEAD = 15


def _pairs(rows: pd.DataFrame) -> list[tuple[str, str]]:
    return list(zip(rows["site_a"], rows["site_b"], strict=True))


def positions(data: pd.DataFrame) -> Figure:
    figure, ((ax,),) = panels(1, 1, 4, 4)
    head(ax, list(data["site"]), names=True)
    for old_name, name in OLD_NAMES.items():
        for site in data[data["site"] == name].itertuples():
            ax.text(site.x, site.y - 0.05, f"({old_name})", ha="center", va="top", size=7)
    ax.set(title=f"{len(data)} channels", xlabel="left ← seen from above → right")
    return figure


def pairings(data: pd.DataFrame) -> Figure:
    figure, ((ax,),) = panels(1, 1, 4, 4)
    sites = list(dict.fromkeys([*data["site_a"], *data["site_b"]]))
    head(ax, sites, names=True)
    x_of_pairs, y_of_pairs = np.array([from_above(pair) for pair in _pairs(data)]).T
    ax.plot(x_of_pairs, y_of_pairs, color=BLUE, lw=0.3)
    ax.plot(*from_above(sites).T, "o", ms=7, mfc="none", color=ORANGE)
    ax.set_title(f"{len(sites)} auto-pairings (rings) and {len(data)} pairs (lines)")
    return figure


def four_measures(data: pd.DataFrame) -> Figure:
    n_measures = data["measure"].nunique()
    figure, axes = panels(n_measures, 2, 7, 0.3 + 2.8 * n_measures, width_ratios=[1.15, 1])
    for (matrix_ax, head_ax), (measure, rows) in zip(axes, data.groupby("measure", sort=False), strict=True):
        values = rows["mean"].abs() if measure == "phase_lag" else rows["mean"]
        label = "|phase lag| (°)" if measure == "phase_lag" else measure
        colours: dict[str, Any] = {"cmap": SEQUENTIAL, "vmin": values.min(), "vmax": values.max()}
        figure.colorbar(pair_matrix(matrix_ax, rows, values, **colours), ax=matrix_ax, label=label)
        largest = values.where(values.rank(ascending=False, method="first") <= PAIRS_ON_HEAD)
        lines = connections(head_ax, _pairs(rows), largest.to_numpy(), **colours)
        lines.set(linewidth=2, array=None, color=BLUE)
        head_ax.set_xlabel(f"The {largest.count()} largest")
    figure.suptitle(f"{data['band'].iloc[0]}, mean of {data['n'].iloc[0]} subjects")
    return figure


def montages(data: pd.DataFrame) -> Figure:
    n_measures = data["measure"].nunique()
    figure, axes = panels(n_measures, 2, 8, 0.4 + 2.4 * n_measures, width_ratios=[1.5, 1])
    for (heads_ax, distance_ax), (measure, rows) in zip(axes, data.groupby("measure", sort=False), strict=True):
        highest_site_mean = rows.loc[rows["site_b"].isna(), "mean"].max()
        colours: dict[str, Any] = {"cmap": SEQUENTIAL, "vmin": 0, "vmax": highest_site_mean}
        head_grid(heads_ax, columns=rows["montage"].unique())
        for column, (montage, montage_rows) in enumerate(rows.groupby("montage", sort=False)):
            sites = montage_rows[montage_rows["site_b"].isna()]
            pairs = montage_rows[montage_rows["site_b"].notna()]
            image = head_map(heads_ax, list(sites["site_a"]), sites["mean"], place=(0, column), **colours)
            distance_ax.plot(pairs["distance_cm"], pairs["mean"], ".", label=montage)
        figure.colorbar(image, ax=heads_ax, shrink=0.7, label=f"site {measure}")
        distance_ax.set(xlabel="Distance (cm)", ylabel=f"{measure.capitalize()} of the pair")
        distance_ax.legend()
    figure.suptitle(f"{data['band'].iloc[0]}, mean of {data['n'].iloc[0]} subjects")
    return figure


def _heads_by_band(data: pd.DataFrame, measures: Sequence[str], limit: float, label: str, title: str) -> Figure:
    """Draw a row of heads for each of `measures`, which are columns of `data`, and a column for each band."""
    bands = data["band"].unique()
    sites = list(data["site"].unique())
    figure, ((ax,),) = panels(1, 1, max(2.2 + 0.85 * len(bands), 6.5), 1.2 + 0.9 * len(measures))
    head_grid(ax, [name.replace("_", " ") for name in measures], bands)
    values = np.array(
        [data.pivot(index="band", columns="site", values=name).loc[bands, sites].to_numpy(float) for name in measures]
    )
    image = head_maps(ax, sites, values, cmap=DIVERGING, vmin=-limit, vmax=limit)
    # A z-score can lie beyond the colours' limit, and a correlation cannot.
    extend = "both" if limit > 1 else "neither"
    figure.colorbar(image, ax=ax, shrink=min(2.2 / len(measures), 0.9), label=label, extend=extend)
    figure.suptitle(title)
    return figure


def age_maps(data: pd.DataFrame) -> Figure:
    r_by_measure = data.pivot_table("r", ["band", "site"], "measure", sort=False).reset_index()
    title = (
        f"{data['n'].max()} subjects aged {data['youngest'].min():g}-{data['oldest'].max():g}; "
        f"{(data['p_familywise'] < ALPHA).sum()} of {len(data)} correlations pass the family-wise test"
    )
    return _heads_by_band(r_by_measure, data["measure"].unique(), 1, "r with age", title)


def one_person(data: pd.DataFrame) -> Figure:
    person = data.iloc[0]
    if np.isfinite(person["age"]):
        comparison = (
            f"{person['subject']} (age {person['age']:g}) against {person['others']} other subjects, given age "
            f"(the cohort is {person['youngest']:g}-{person['oldest']:g})"
        )
    else:
        comparison = f"{person['subject']} against {person['others']} other subjects, without regard to age"
    title = f"{comparison}.\nThis is no clinical norm: 1 in 20 of an ordinary person's z-scores lies beyond ±2."
    measures = [name for name in PAGE_ROWS if name in data and data[name].count()]
    return _heads_by_band(data, measures or ["coherence"], Z_LIMIT, "z", title)
