"""The figures of an analysis with `times_ms`, each from its table."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from eegsync.connectivity.settings import MEASURES
from eegsync.declarations.measure import Measure
from eegsync.plots.over_time import TIME_AXIS, courses, heads_at_times
from eegsync.plots.style import DIVERGING, panels, shared_legend


def _label(measure: Measure) -> str:
    if measure.is_absolute_power and measure.unit != "dB":
        return measure.heading
    return measure.heading if measure.unit == "1" else f"{measure.heading} ({measure.unit})"


def _around_zero(values: pd.Series) -> dict[str, Any]:
    top = values.abs().max() if values.abs().max() > 0 else 1
    return {"cmap": DIVERGING, "vmin": -top, "vmax": top}


def course(data: pd.DataFrame) -> Figure:
    data = data.fillna({"band": ""})
    measures, bands, conditions = (list(data[name].unique()) for name in ("measure", "band", "condition"))
    figure, axes = panels(len(measures), len(bands), 1.5 + 2.2 * len(bands), 1 + 1.5 * len(measures), sharex=True)
    for (name, band), rows in data.groupby(["measure", "band"]):
        courses(axes[measures.index(name), bands.index(band)], rows, "condition", conditions)
    for ax in axes.flat:
        ax.set_visible(ax.has_data() or ax in axes[:, 0] or ax in axes[0] or ax in axes[-1])
    for ax, band in zip(axes[0], bands, strict=True):
        ax.set_title(band)
    for ax, name in zip(axes[:, 0], measures, strict=True):
        ax.set_ylabel(_label(MEASURES[name]).replace(" ", "\n", 1))
    for ax in axes[-1]:
        ax.set_xlabel(TIME_AXIS)
    shared_legend(figure)
    return figure


def frequency(data: pd.DataFrame) -> Figure:
    measures, conditions = (list(data[name].unique()) for name in ("measure", "condition"))
    width, height = 2 + 2.4 * len(conditions), 0.8 + 1.7 * len(measures)
    figure, axes = panels(len(measures), len(conditions), width, height, sharex=True, sharey=True)
    for row, name in zip(axes, measures, strict=True):
        of_measure = data[data["measure"] == name]
        for condition, rows in of_measure.groupby("condition"):
            changes = rows.pivot(index="frequency_hz", columns="time_ms", values="change")
            mesh = row[conditions.index(condition)].pcolormesh(
                changes.columns, changes.index, changes, rasterized=True, **_around_zero(of_measure["change"])
            )
        label = "Power (dB)" if MEASURES[name].power else MEASURES[name].heading
        figure.colorbar(mesh, ax=list(row), label=label, aspect=12)
        row[0].set_ylabel("Frequency (Hz)")
    for top, bottom, condition in zip(axes[0], axes[-1], conditions, strict=True):
        top.set_title(condition)
        bottom.set_xlabel(TIME_AXIS)
    return figure


def heads(measure: Measure, data: pd.DataFrame) -> Figure:
    data = data.fillna({"band": ""})
    by_band = [rows for _, rows in data.groupby("band", sort=False)]
    n_times, n_conditions = data["time_ms"].nunique(), data["condition"].nunique()
    figure, axes = panels(len(by_band), 1, 2.4 + 1.2 * n_times, 0.4 + len(by_band) * (0.3 + 1.2 * n_conditions))
    for ax, rows in zip(axes.flat, by_band, strict=True):
        titled = rows.assign(title=(rows["band"] + "\n" + rows["condition"]).str.strip())
        drawn = heads_at_times(ax, titled, "change", measure.symmetry, **_around_zero(rows["change"]))
        figure.colorbar(drawn, ax=ax, shrink=0.8, aspect=10 * n_conditions)
    unit = " (dB)" if measure.is_absolute_power else ""
    figure.suptitle(f"{measure.heading}{unit}, less its value at the first time")
    return figure
