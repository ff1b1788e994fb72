"""Figures 1 and 2, for the group or one person, and our additions."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegsync.arrays import square
from eegsync.plots.heads import connections, head
from eegsync.plots.style import (
    BLUE,
    DIVERGING,
    GREY,
    INK,
    NULL_STYLES,
    ORANGE,
    SEQUENTIAL,
    colour,
    errors,
    panels,
    shared_legend,
)
from eegsync.recordings.positions import from_above

NAMES = {
    "coherence": "Coherence",
    "partial_coherence": "Partial coherence",
    "psi_wavelet": "PSI, wavelet",
    "psi_emd": "PSI, EMD",
}
DECODERS = {"decoding_power": "power", "decoding_power_and_psi": "power and PSI", "decoding_psi": "PSI alone"}
PEOPLE_NAMED = 12


def _who(data: pd.DataFrame) -> str:
    return str(data["subject"].iloc[0]) if "subject" in data else f"Mean of {data['n'].max()} people"


def _matrix(ax: Any, rows: pd.DataFrame, values: Any, **colours: Any) -> Any:
    sites = list(dict.fromkeys([*rows["site_a"], *rows["site_b"]]))
    ax.set_xticks(range(len(sites)), sites, rotation=90, size=7)
    ax.set_yticks(range(len(sites)), sites, size=7)
    return ax.imshow(square(np.asarray(values)), **colours)


def _close_up(ax: Any, rows: pd.DataFrame) -> None:
    """Name the cluster's sites, and crop the head to them and the nearer ear."""
    sites = list(dict.fromkeys([*rows["site_a"], *rows["site_b"]]))
    head(ax, sites, names=True)
    x, y = from_above(sites).T
    ear = 1.1 * np.sign(x.mean())
    ax.set(xlim=(min(x.min() - 0.12, ear), max(x.max() + 0.12, ear)), ylim=(y.min() - 0.3, y.max() + 0.3))
    ax.set_xlabel("from above, nose up", size=7)


def patterns(data: pd.DataFrame) -> Figure:
    measures, conditions = data["measure"].unique(), data["condition"].unique()
    figure, axes = panels(len(conditions), 2 * len(measures), 1 + 4.6 * len(measures), 0.5 + 2.5 * len(conditions))
    for column, measure in enumerate(measures):
        own = data[data["measure"] == measure]
        colours: dict[str, Any] = {"cmap": SEQUENTIAL, "vmin": own["value"].min(), "vmax": own["value"].max()}
        for condition, rows in own.groupby("condition", sort=False):
            matrix, on_head = axes[list(conditions).index(condition), 2 * column : 2 * column + 2]
            image = _matrix(matrix, rows, rows["value"], **colours)
            matrix.set_title(f"{NAMES[measure]}, {condition}")
            connections(
                on_head, list(zip(rows["site_a"], rows["site_b"], strict=True)), rows["value"].to_numpy(), **colours
            )
            _close_up(on_head, rows)
            on_head.set_title(f"shuffled trials give {rows['shuffled_trials_null'].mean():.2f}", size=8)
        figure.colorbar(image, ax=axes[:, 2 * column + 1], shrink=0.6, label=NAMES[measure])
    figure.suptitle(f"{_who(data)}, contralateral cluster")
    return figure


def laplacian_floor(data: pd.DataFrame) -> Figure:
    conditions = list(data["condition"].unique())
    figure, axes = panels(data["cluster"].nunique(), 1 + len(conditions), 2.2 + 2.1 * (1 + len(conditions)), 5.2)
    limit = (data["value"] - data["laplacian_null"]).abs().max()
    for row, (cluster, own) in zip(axes, data.groupby("cluster", sort=False), strict=True):
        floor = own.groupby(["site_a", "site_b"], sort=False)["laplacian_null"].mean().reset_index()
        figure.colorbar(
            _matrix(row[0], floor, floor["laplacian_null"], cmap=SEQUENTIAL), ax=row[0], shrink=0.7, label="PSI"
        )
        row[0].set(title="Independent noise", ylabel=cluster)
        for condition, rows in own.groupby("condition", sort=False):
            ax = row[1 + conditions.index(condition)]
            image = _matrix(ax, rows, rows["value"] - rows["laplacian_null"], cmap=DIVERGING, vmin=-limit, vmax=limit)
            ax.set_title(f"{condition} minus that")
    figure.colorbar(image, ax=axes[:, -1], shrink=0.6, label="Excess PSI")
    figure.suptitle(f"{_who(data)}, wavelet PSI")
    return figure


def time_frequency(data: pd.DataFrame) -> Figure:
    conditions, clusters = list(data["condition"].unique()), list(data["cluster"].unique())
    figure, axes = panels(
        len(clusters), len(conditions), 1.5 + 2.5 * len(conditions), 0.8 + 2 * len(clusters), sharex=True, sharey=True
    )
    limit = data["change_percent"].abs().quantile(0.99)
    for (condition, cluster), rows in data.groupby(["condition", "cluster"], sort=False):
        ax = axes[clusters.index(cluster), conditions.index(condition)]
        grid = rows.pivot(index="frequency_hz", columns="time_ms", values="change_percent")
        image = ax.pcolormesh(grid.columns, grid.index, grid, cmap=DIVERGING, vmin=-limit, vmax=limit, rasterized=True)
        ax.axvline(0, color=INK, lw=0.6)
        if "reactive_hz" in rows:
            ax.axhline(rows["reactive_hz"].iloc[0], color=INK, linestyle=":")
        ax.set(title=f"{condition}, {cluster}", xlabel="Time from the cue (ms)", ylabel="Frequency (Hz)")
        ax.label_outer()
    figure.colorbar(image, ax=axes, label="Change of power (%)", extend="both")
    figure.suptitle(_who(data))
    return figure


def modes(data: pd.DataFrame) -> Figure:
    figure, axes = panels(data["mode"].nunique(), 1, 7.5, 6.5, sharex=True)
    for ax, (mode, rows) in zip(axes[:, 0], data.groupby("mode"), strict=True):
        chosen = mode == rows["chosen"].iloc[0]
        ax.plot(rows["time_ms"], rows["value"], color=ORANGE if chosen else INK if mode == 0 else BLUE, lw=0.9)
        name = f"mode {mode:.0f}\n{rows['peak_hz'].iloc[0]:.0f} Hz" + ", used" * bool(chosen)
        ax.set_ylabel(
            "signal" if mode == 0 else "residue" if mode == data["mode"].max() else name,
            rotation=0,
            ha="right",
            va="center",
        )
    axes[-1, 0].set_xlabel("Time from the cue (ms)")
    figure.suptitle(f"{_who(data)}, {data['condition'].iloc[0]}: the first trial at the cluster's first site, in µV")
    return figure


def rho_around_the_cue(data: pd.DataFrame) -> Figure:
    figure, axes = panels(1, data["cluster"].nunique(), 8.5, 3.6, sharey=True)
    for ax, (cluster, own) in zip(axes[0], data.groupby("cluster", sort=False), strict=True):
        for index, (condition, rows) in enumerate(own.groupby("condition", sort=False)):
            ax.plot(rows["time_ms"], rows["rho"], color=colour(index), label=f"{condition} ± SEM")
            ax.fill_between(
                rows["time_ms"],
                rows["rho"] - rows["sem"],
                rows["rho"] + rows["sem"],
                color=colour(index),
                alpha=0.15,
                lw=0,
            )
        ax.axhline(own["shuffled_trials_null"].iloc[0], **NULL_STYLES["independent"] | {"label": "shuffled trials"})
        ax.axhline(own["laplacian_null"].iloc[0], **NULL_STYLES["linear"] | {"label": "Laplacian of independent noise"})
        ax.axvline(0, color=GREY, lw=0.6)
        ax.set(title=f"{cluster} (n = {own['n'].max()})", xlabel="Time from the cue (ms)")
    axes[0, 0].set_ylabel("ρ at the reactive frequency")
    shared_legend(figure, 3)
    return figure


def decoding(data: pd.DataFrame) -> Figure:
    figure, axes = panels(1, data["condition"].nunique(), 8.5, 3.6, sharey=True)
    for ax, (condition, own) in zip(axes[0], data.groupby("condition", sort=False), strict=True):
        people = list(own["subject"].unique())
        for index, (test, label) in enumerate(DECODERS.items()):
            rows = own[own["test"] == test]
            x = rows["subject"].map(people.index) + 0.2 * (index - 1)
            bars = errors(rows, "value") if len(people) <= PEOPLE_NAMED else None
            ax.errorbar(x, rows["value"], bars, fmt="os^"[index], color=colour(index), lw=0.8, label=label)
        ax.axhline(
            own.loc[own["test"].isin(list(DECODERS)), "null"].mean(), color=GREY, linestyle=":", label="permuted labels"
        )
        ax.set(title=f"{condition} against rest", xlabel=f"{len(people)} people", ylim=(0, 1.02))
        ax.set_xticks(*((range(len(people)), people) if len(people) <= PEOPLE_NAMED else ([],)))
    axes[0, 0].set_ylabel("Balanced accuracy, 95% CI")
    shared_legend(figure)
    return figure


DRAWINGS = {
    **dict.fromkeys(("figure1", "figure2", "person_figure1", "person_figure2"), patterns),
    **dict.fromkeys(("time_frequency", "person_time_frequency"), time_frequency),
    "laplacian_floor": laplacian_floor,
    "modes": modes,
    "rho": rho_around_the_cue,
    "decoding": decoding,
}
