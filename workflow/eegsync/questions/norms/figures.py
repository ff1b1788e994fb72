"""A norm's figures, and those of a person's page, each from its table."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from eegsync.plots.style import BLUE, DIVERGING, GREY, INK, ORANGE, panels, shared_legend, wrapped
from eegsync.questions.norms.judging import EXTREME
from eegsync.questions.panels import grid_of, jitter
from eegsync.questions.value_maps import value_map

MOST_NAMED, TOP_Z = 8, 4


def _name(ax: Any, people: pd.DataFrame, line_height: float) -> None:
    """In a column to the right of their dots, each moved down as far as it takes to clear the name above."""
    height = np.inf
    for person in people.sort_values("largest_z", ascending=False).itertuples():
        height = min(person.largest_z, height - line_height)
        leader = {"arrowstyle": "-", "color": GREY, "linewidth": 0.4, "relpos": (0, 0.5)}
        ax.annotate(
            person.subject, (person.x, person.largest_z), (1.35, height), size=7, va="center", arrowprops=leader
        )


def answer(data: pd.DataFrame) -> Figure:
    figure, ((ax,),) = panels(1, 1, 3.6, 3)
    of_the_norm, others = data[data["in_norm"]], data[~data["in_norm"]]
    limit = data["limit"].iloc[0]
    ax.scatter(jitter(len(of_the_norm)), of_the_norm["largest_z"], s=12, color=GREY, linewidths=0)
    x = 1 + jitter(len(others)) * (len(others) > 1)
    ax.scatter(x, others["largest_z"], s=16, color=np.where(others["largest_z"] > limit, ORANGE, BLUE), linewidths=0)
    deviating = others.assign(x=x)[others["largest_z"] > limit]
    if len(deviating) <= MOST_NAMED:
        _name(ax, deviating, line_height=0.06 * data["largest_z"].max())
    if np.isfinite(limit):
        ax.axhline(limit, color=INK, linestyle="--", linewidth=0.8, xmax=0.8, label="above this line, p ≤ 0.05")
        figure.legend(loc="outside lower center")
    names = [f"the norm (n = {len(of_the_norm)})", f"others (n = {len(others)})"][: 1 + bool(len(others))]
    ax.set_xticks(range(len(names)), names)
    ax.set(xlim=(-0.5, len(names) - 0.3), ylim=(0, None), ylabel="A person's largest |z|")
    return figure


def curves(data: pd.DataFrame) -> Figure:
    """With the columns `person_age` and `person_value`, a dot marks the person."""
    figure, grid = grid_of(data, "title", 4, 2.3, 2.1)
    for ax, rows in grid:
        first = rows.iloc[0]
        band = f"95% of people like the norm's {first['n']}"
        ax.fill_between(rows["age"], rows["low"], rows["high"], color=BLUE, alpha=0.2, linewidth=0, label=band)
        ax.plot(rows["age"], rows["median"], color=BLUE, label="their median")
        if "person_value" in rows:
            ax.plot(first["person_age"], first["person_value"], "o", color=ORANGE, markersize=6, label="this person")
        ax.set(title=wrapped(first["title"], 28), xlabel="Age (years)", ylabel=wrapped(first["axis"], 26))
    shared_legend(figure, min(len(figure.axes), 3))
    return figure


def maps(data: pd.DataFrame) -> Figure:
    """One person's z-scores."""
    figure, grid = grid_of(data, "title", 5, 1.8, 2)
    for ax, rows in grid:
        value_map(ax, rows, "z", EXTREME, cmap=DIVERGING, vmin=-TOP_Z, vmax=TOP_Z)
        ax.set_title(wrapped(rows["title"].iloc[0], 24))
    scale = ScalarMappable(Normalize(-TOP_Z, TOP_Z), DIVERGING)
    figure.colorbar(scale, ax=figure.axes, label="z", shrink=0.7, extend="both")
    return figure


DRAWINGS = {"answer": answer, "curves": curves}
