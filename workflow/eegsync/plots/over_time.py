"""Values against the time from an event."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.measure import Symmetry
from eegsync.declarations.regions import nodes_of_table
from eegsync.declarations.times import span_ms_text
from eegsync.plots.heads import head_grid
from eegsync.plots.nodes import node_values, outline, table_lines
from eegsync.plots.style import GREY, colour

TIME_AXIS = "Time from the event (ms)"


def courses(ax: Any, rows: pd.DataFrame, by: str, levels: Sequence[str]) -> None:
    """A line for each of the `levels` of the column `by`: its `mean` at each `time_ms`, with `ci_low` to `ci_high`."""
    for level, line in rows.sort_values("time_ms", kind="stable").groupby(by, sort=False):
        color = colour(levels.index(level))
        ax.plot(line["time_ms"].to_numpy(), line["mean"].to_numpy(), color=color, label=f" {level}" if level else None)
        ax.fill_between(line["time_ms"], line["ci_low"], line["ci_high"], color=color, alpha=0.15, linewidth=0)
    if rows["time_ms"].min() <= 0 <= rows["time_ms"].max():
        ax.axvline(0, color=GREY, linewidth=0.8)
    ax.margins(x=0)


def on_a_time_grid(rows: pd.DataFrame, index: str, values: str) -> pd.DataFrame:
    """A column for each time from the first to the last, also for those that have no row."""
    table = rows.pivot(index=index, columns="time_ms", values=values).reindex(rows[index].unique())
    times = table.columns.to_numpy()
    step = np.diff(times).min() if len(times) > 1 else 1
    table.columns = np.round((times - times[0]) / step).astype(int)
    table = table.reindex(columns=range(table.columns[-1] + 1))
    return table.set_axis(times[0] + step * table.columns, axis=1)


def heads_at_times(ax: Any, data: pd.DataFrame, values: str, symmetry: Symmetry, **colours: Any) -> Any:
    """A row of heads for each `title`, and a column for each `time_ms`. Returns something for a colour bar.

    The rows of `data` are pairs; or nodes, which are both of their ends.
    """
    titles, times, nodes = list(data["title"].unique()), sorted(data["time_ms"].unique()), nodes_of_table(data)
    head_grid(ax, titles, [span_ms_text([time_ms]) for time_ms in times])
    for (title, time_ms), rows in data.groupby(["title", "time_ms"]):
        place = titles.index(title), times.index(time_ms)
        if (rows["site_a"] == rows["site_b"]).all():
            drawn = node_values(ax, nodes, list(rows["site_a"]), rows[values], place, **colours)
        else:
            outline(ax, nodes, place)
            drawn = table_lines(ax, nodes, rows, values, symmetry, place, **colours)
    return drawn
