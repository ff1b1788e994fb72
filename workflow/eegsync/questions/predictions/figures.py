"""A prediction's figures, each from its table."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from eegsync.plots.style import BLUE, DIVERGING, GREY, ORANGE, colour, errors, panels, signed, wrapped
from eegsync.questions.panels import LEAST_TOP, grid_of
from eegsync.questions.value_maps import value_map
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import p_text


def _roc(ax: Any, data: pd.DataFrame) -> None:
    for index, (group, rows) in enumerate(data.groupby("group", sort=False)):
        x, y = [0, *rows["false_positive_rate"], 1], [0, *rows["true_positive_rate"], 1]
        ax.step(x, y, where="post", color=colour(index), label=f" {group}", clip_on=False)
    ax.plot([0, 1], [0, 1], color=GREY, linestyle=":", linewidth=0.8, label="chance")
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="False positive rate", ylabel="True positive rate")
    ax.legend(loc="lower right")


def _against_observed(ax: Any, data: pd.DataFrame) -> None:
    ax.scatter(data["observed"], data["predicted"], s=12, color=BLUE, linewidths=0)
    span = [data[["observed", "predicted"]].min(axis=None), data[["observed", "predicted"]].max(axis=None)]
    ax.plot(span, span, color=GREY, linewidth=0.8)
    ax.set(xlabel=f"Observed {data['column'].iloc[0]}", ylabel=f"Predicted {data['column'].iloc[0]}")


def answer(data: pd.DataFrame) -> Figure:
    figure, ((ax,),) = panels(1, 1, 3.3, 3.3)
    (_roc if "group" in data else _against_observed)(ax, data)
    first = data.iloc[0]
    ax.set(aspect="equal", title=f"{first['metric']} = {signed(first['score'])}, n = {first['n']}")
    return figure


def models(data: pd.DataFrame) -> Figure:
    n_models = data["model"].nunique()
    figure, (axes,) = panels(1, 2, 7, 1.1 + 0.32 * n_models, sharey=True)
    for ax, (metric, rows) in zip(axes, data.groupby("metric", sort=False), strict=True):
        y = np.arange(len(rows))
        ax.axvline(rows["chance"].iloc[0], color=GREY, linestyle=":", linewidth=0.8)
        ax.errorbar(rows["value"], y, xerr=errors(rows, "value"), fmt="none", color=BLUE)
        faces = np.where(rows["p"] <= ALPHA, BLUE, "white")
        ax.scatter(rows["value"], y, s=24, facecolors=faces, edgecolors=BLUE, zorder=3)
        ax.set_yticks(y, rows["model"])
        ax.set(ylim=(n_models - 0.4, -0.6), xlabel=f"{metric[0].upper()}{metric[1:]}, with its 95% CI")
    return figure


def permutations(data: pd.DataFrame) -> Figure:
    figure, ((ax,),) = panels(1, 1, 4.2, 2.6)
    first = data.iloc[0]
    ax.stairs(data["permutations"], [first["low"], *data["high"]], fill=True, color=GREY, label="permuted labels")
    ax.axvline(first["observed"], color=ORANGE, label=f"true labels, {p_text(first['p'])}")
    ax.set(xlabel=f"{first['metric']} of the EEG", ylabel="Permutations")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _bars(data: pd.DataFrame, titles: pd.Series, label: str) -> Figure:
    figure, ((ax,),) = panels(1, 1, 6, 1 + 0.25 * len(data))
    ax.barh(range(len(data)), data["r"], color=BLUE, tick_label=titles)
    ax.axvline(0, color=GREY, linewidth=0.8)
    ax.set(xlim=(-1, 1), ylim=(len(data) - 0.4, -0.6), xlabel=label)
    return figure


def pattern(data: pd.DataFrame) -> Figure:
    has_several = data["of"].nunique() > 1
    titles = data["title"] + ": " + data["of"] if has_several else data["title"]
    label = "r with the model's output" if has_several else f"r with the model's output for {data['of'].iloc[0]}"
    if "level" not in data:
        return _bars(data, titles, label)
    top = max(data["r"].abs().max(), LEAST_TOP["r"])
    figure, grid = grid_of(data.assign(title=titles), "title", 4, 2, 2.2)
    for ax, rows in grid:
        value_map(ax, rows, "r", cmap=DIVERGING, vmin=-top, vmax=top)
        ax.set_title(wrapped(rows["title"].iloc[0], 28))
    scale = ScalarMappable(Normalize(-top, top), DIVERGING)
    figure.colorbar(scale, ax=figure.axes, label=wrapped(label, 30), shrink=0.7)
    return figure


DRAWINGS = {"answer": answer, "models": models, "permutations": permutations, "pattern": pattern}
