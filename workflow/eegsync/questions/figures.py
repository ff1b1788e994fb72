"""A question's figures, each from its table."""

import textwrap
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from eegsync.cortex.atlas import Atlas
from eegsync.declarations.nodes import Nodes
from eegsync.declarations.regions import nodes_of_table
from eegsync.declarations.times import span_ms_text
from eegsync.group.drawing import Drawing, by_time
from eegsync.plots.cortex import cortex_map
from eegsync.plots.heads import weighted_lines
from eegsync.plots.matrices import grouped_matrix
from eegsync.plots.nodes import outline, paths, table_lines
from eegsync.plots.style import BLUE, GREY, INK, ORANGE, colour, panels, signed, slanted_ticks, wrapped
from eegsync.questions.figures_over_time import bands_against_time, heads, time_courses
from eegsync.questions.panels import effect_scale, grid_of, jitter, symmetry_of
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import p_text

LETTERS_IN_A_LINE = 13


def _name_ticks(ax: Any, names: list[str]) -> None:
    """Two names stand side by side, each in as many lines as it takes. More, or one long word, are slanted."""
    if len(names) > 2 or any(len(word) > LETTERS_IN_A_LINE for name in names for word in name.split()):
        slanted_ticks(ax, names)
    else:
        ax.set_xticks(range(len(names)), [textwrap.fill(name, LETTERS_IN_A_LINE) for name in names])


def _paired(ax: Any, data: pd.DataFrame) -> None:
    """Of two levels, the one that is subtracted stands on the left."""
    levels = list(data["level"].unique())
    if len(levels) == 2:
        levels.reverse()
    opacity = max(2 / np.sqrt(len(data) + 16), 0.1)
    for index, (group, rows) in enumerate(data.groupby(data.get("group", pd.Series("", data.index)), sort=False)):
        values = rows.pivot(index="subject", columns="level", values="value")[levels].to_numpy().T
        ax.plot(values, color=colour(index), alpha=opacity, linewidth=0.7)
        label = f" {group}" if group else None
        ax.plot(values.mean(axis=1), "o-", color=colour(index), linewidth=2, zorder=3, label=label)
    _name_ticks(ax, levels)
    ax.set_xlim(-0.3, len(levels) - 0.7)


def _groups(ax: Any, rows: pd.DataFrame) -> None:
    codes, names = pd.factorize(rows["group"])
    colours = list(map(colour, codes))
    sns.scatterplot(x=codes + jitter(len(rows)), y=rows["value"].to_numpy(), color=colours, s=14, linewidth=0, ax=ax)
    centres = np.arange(len(names))
    ax.hlines(rows.groupby(codes)["value"].mean(), centres - 0.3, centres + 0.3, color=INK)
    _name_ticks(ax, list(names))


def _agreement(data: pd.DataFrame) -> Figure:
    figure, grid = grid_of(data, "title", 5, 2, 2.2)
    for ax, rows in grid:
        sns.scatterplot(rows, x="x", y="value", color=BLUE, s=14, linewidth=0, ax=ax)
        ax.axline([rows["x"].mean()] * 2, slope=1, color=GREY, linewidth=0.8)
        title = f"{wrapped(rows['title'].iloc[0], 26)}\nICC = {signed(rows['icc'].iloc[0])}"
        ax.set(title=title, xlabel=rows["column"].iloc[0], ylabel=rows["against"].iloc[0])
    return figure


def _people(ax: Any, rows: pd.DataFrame) -> None:
    if "level" in rows:
        _paired(ax, rows)
    elif "x" in rows:
        sns.regplot(rows, x="x", y="value", ci=None, color=BLUE, scatter_kws={"s": 10}, line_kws={"color": INK}, ax=ax)
    elif "group" in rows:
        _groups(ax, rows)
    else:
        _groups(ax, rows.assign(group=""))
        ax.axhline(0, color=GREY, linewidth=0.8)
    title = f"{wrapped(rows['title'].iloc[0], 22)}\n{p_text(rows['p_fwe'].iloc[0])}"
    ax.set(title=title, xlabel=rows["column"].iloc[0] if "x" in rows else "", ylabel=rows["axis"].iloc[0])


def _legend(figure: Figure, data: pd.DataFrame) -> None:
    if "level" in data and "group" in data:
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)


def subjects(data: pd.DataFrame) -> Figure:
    if "icc" in data:
        return _agreement(data)
    figure, grid = grid_of(data, "title", 5, 2, 2.1)
    for ax, rows in grid:
        _people(ax, rows)
    _legend(figure, data)
    return figure


def _intervals(data: pd.DataFrame) -> Figure:
    """A panel for each measure, since their units differ."""
    by_measure = [rows for _, rows in data.groupby("measure", sort=False)]
    heights = [0.6 + 0.28 * len(rows) for rows in by_measure]
    figure, axes = panels(len(by_measure), 1, 6.5, 0.4 + sum(heights), height_ratios=list(map(len, by_measure)))
    for ax, rows in zip(axes.flat, by_measure, strict=True):
        y = np.arange(len(rows))
        ax.axvline(0, color=GREY, linewidth=0.8)
        ax.hlines(y, rows["ci_low"], rows["ci_high"], color=BLUE)
        faces = np.where(rows["p_fwe"] <= ALPHA, BLUE, "white")
        ax.scatter(rows["effect"], y, s=24, facecolors=faces, edgecolors=BLUE, zorder=3)
        ax.set_yticks(y, rows["value"])
        ax.set(ylim=(len(rows) - 0.4, -0.6), xlabel=f"{rows['axis'].iloc[0]}: estimate and 95% CI")
    return figure


def effects(data: pd.DataFrame) -> Figure:
    if "ci_low" in data:
        return _intervals(data)
    data = data.assign(band=data["band"].replace("", "no band"))
    stars = np.where(data["p_fwe"] <= ALPHA, "*", "") if "p_fwe" in data else ""
    marked = data.assign(text=data["effect_size"].map(signed) + stars)
    order = {"index": data["measure"].unique(), "columns": data["band"].unique()}
    sizes, texts = (
        marked.pivot(index="measure", columns="band", values=name).reindex(**order) for name in ("effect_size", "text")
    )
    figure, ((ax,),) = panels(1, 1, 4 + 0.65 * sizes.shape[1], 1.3 + 0.35 * len(sizes))
    options = {"annot_kws": {"size": 8}, "cbar_kws": {"label": data["size"].iloc[0]}, "linewidths": 1}
    sns.heatmap(
        sizes,
        annot=texts.fillna(""),
        fmt="",
        xticklabels=True,
        yticklabels=True,
        ax=ax,
        **options,
        **effect_scale(data),
    )
    ax.set(xlabel="", ylabel="")
    ax.tick_params(length=0)
    ax.tick_params(axis="y", rotation=0)
    return figure


def _mark_significant(ax: Any, rows: pd.DataFrame, nodes: Nodes, darkest: float) -> None:
    """Stars stand below the diagonal and dots above it, unless a pair is directed and has only its own cell."""
    order = pd.Index(list(nodes.groups))
    for column, marker in (("p_fwe", "*"), ("p_network", ".")):
        significant = rows[rows[column] <= ALPHA]
        row, col = order.get_indexer(significant["site_a"]), order.get_indexer(significant["site_b"])
        if symmetry_of(rows) != "directed":
            lower, higher = np.minimum(row, col), np.maximum(row, col)
            row, col = (higher, lower) if column == "p_fwe" else (lower, higher)
        inks = np.where(significant["effect_size"].abs() > 0.6 * darkest, "white", INK)
        ax.scatter(col + 0.5, row + 0.5, s=min(9000 / len(order) ** 2, 40), c=inks, marker=marker, linewidths=0)


def pairs(data: pd.DataFrame) -> Figure:
    figure, grid = grid_of(data, "title", 3, 3, 3.1)
    for ax, rows in grid:
        nodes, symmetry = nodes_of_table(rows), symmetry_of(rows)
        image = grouped_matrix(ax, rows, rows["effect_size"], nodes, symmetry, labels=True, **effect_scale(data))
        if "p_fwe" in rows:
            _mark_significant(ax, rows, nodes, effect_scale(data)["vmax"])
        names = [label.get_text() for label in ax.get_yticklabels()]
        ax.set_xticks(ax.get_yticks(), names, rotation=90, size=6)
        if symmetry != "symmetric":
            ax.set_xlabel("from row to column")
        ax.set_title(rows["title"].iloc[0])
    figure.colorbar(image, ax=figure.axes, label=data["size"].iloc[0], shrink=0.6)
    return figure


def _on_the_head(ax: Any, rows: pd.DataFrame, scale: dict[str, Any]) -> Any:
    """A line for each pair that has an effect size. Returns the lines, for a colour bar."""
    nodes = nodes_of_table(rows)
    outline(ax, nodes, names=True)
    return table_lines(ax, nodes, rows, "effect_size", symmetry_of(rows), **scale)


def networks(data: pd.DataFrame) -> Figure:
    figure, grid = grid_of(data.sort_values("network", kind="stable"), "network", 3, 2.8, 3)
    for ax, rows in grid:
        lines = _on_the_head(ax, rows, effect_scale(data))
        first = rows.iloc[0]
        when = f" at {span_ms_text([first['first_ms'], first['last_ms']])}" if "first_ms" in rows else ""
        title = wrapped(f"{first['title']}{when}", 40)
        ax.set_title(f"{title}\n{len(rows)} pairs, {p_text(first['p_network'])} for the network")
    figure.colorbar(lines, ax=figure.axes, label=data["size"].iloc[0], shrink=0.6)
    figure.supxlabel("Each p is for the whole network, not for a pair.", color=GREY)
    return figure


def _members(ax: Any, rows: pd.DataFrame) -> None:
    """The pairs or nodes of a planned value: blue, or orange where they are subtracted."""
    nodes = nodes_of_table(rows)
    outline(ax, nodes, names=True)
    lines, signs = paths(ax, nodes, rows), rows["sign"].to_numpy(float)
    is_node = (rows["site_a"] == rows["site_b"]).to_numpy()
    colours: dict[str, Any] = {"cmap": ListedColormap([ORANGE, BLUE]), "vmin": -1, "vmax": 1}
    ax.scatter(*lines[is_node, 0].T, c=signs[is_node], s=50, zorder=3, **colours)
    arrows = symmetry_of(rows) != "symmetric"
    weighted_lines(ax, lines[~is_node], signs[~is_node], arrows=arrows, **colours).set_linewidth(0.9)
    ax.set_title("blue minus orange" if (rows["sign"] < 0).any() else "what was averaged")


def _on_the_cortex(ax: Any, rows: pd.DataFrame, atlases: Sequence[Atlas]) -> Any:
    atlas = next(atlas for atlas in atlases if set(rows["site_a"]) <= set(atlas.labels))
    return cortex_map(ax, atlas, dict(zip(rows["site_a"], rows["effect_size"], strict=True)), **effect_scale(rows))


def answer(data: pd.DataFrame, atlases: Sequence[Atlas] = ()) -> Figure:
    if "panel" not in data:
        return effects(data)
    people, links = data[data["panel"] == "subjects"], data[data["panel"] != "subjects"]
    if "is_drawn" in links:
        links = links[links["is_drawn"] == "yes"]
    figure, (axes,) = panels(1, 2, 5.6, 2.7) if len(links) else panels(1, 1, 3, 2.7)
    _people(axes[0], people)
    _legend(figure, people)
    axes[0].set_title(f"{wrapped(people['title'].iloc[0], 34)}\nn = {people['subject'].nunique()}")
    if "sign" in links:
        _members(axes[1], links)
    elif (links["panel"] == "cortex").any():
        figure.colorbar(_on_the_cortex(axes[1], links, atlases), ax=axes[1], label=links["size"].iloc[0], shrink=0.7)
        axes[1].set_title("effect size in each region")
    elif len(links):
        lines = _on_the_head(axes[1], links, effect_scale(links))
        axes[1].set_title(f"the {links['effect_size'].count()} largest effects")
        figure.colorbar(lines, ax=axes[1], label=links["size"].iloc[0], shrink=0.7)
    return figure


def drawings_with(atlases: Sequence[Atlas]) -> dict[str, Drawing]:
    """`atlases` are those of the question's analyses in sources."""
    return {
        "answer": by_time(partial(answer, atlases=atlases), time_courses),
        "subjects": by_time(subjects, time_courses),
        "effects": by_time(effects, bands_against_time),
        "pairs": by_time(pairs, heads),
        "networks": networks,
    }
