"""Figures 1-3, 8 and 9: the detector and the model."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eegsync.plots.style import BLUE, GREEN, GREY, INK, ORANGE, colour, panels, shared_legend, signed

LABELS = {
    "difference_deg": "Phase difference (°)",
    "first_derivative": "1st derivative\n(° per 10 ms)",
    "second_derivative": "2nd derivative\n(° per (10 ms)²)",
}


def _kinds(trace: pd.DataFrame) -> list[pd.DataFrame]:
    return [trace[trace["kind"] == kind] for kind in ("sample", "onset", "offset")]


def _draw_trace(ax: Any, trace: pd.DataFrame, column: str, line: str = INK) -> None:
    samples, onsets, offsets = _kinds(trace)
    ax.plot(samples["time_ms"], samples[column], color=line, lw=1)
    for start, stop in zip(onsets["time_ms"], offsets["time_ms"], strict=True):
        ax.axvspan(start, stop, color=ORANGE, alpha=0.25, lw=0, label="detected shift")
    for sign in (1, -1) if column == "first_derivative" else ():
        ax.axhline(sign * trace["threshold"].iloc[0], color=GREY, linestyle=":", lw=1, label="threshold")


def on_the_circle(data: pd.DataFrame) -> Figure:
    figure, axes = panels(2, 3, 8.5, 5, width_ratios=[1, 1.2, 1.2])
    for (circle, *lines), (name, trace) in zip(axes, data.groupby("trace", sort=False), strict=True):
        samples = _kinds(trace)[0]
        phasors = np.exp(1j * np.radians(samples["difference_deg"].to_numpy()))
        around, third = np.linspace(0, 2 * np.pi, 100), len(phasors) // 3
        circle.plot(np.cos(around), np.sin(around), color=GREY, lw=0.8)
        for part, shade, label in ((phasors[:third], BLUE, "before"), (phasors[-third:], GREEN, "after")):
            circle.plot(part.real, part.imag, "o", color=shade, label=f"{label} the shift, with the mean vector")
            circle.annotate(
                "", (part.mean().real, part.mean().imag), (0, 0), arrowprops={"arrowstyle": "->", "color": shade}
            )
        circle.set(aspect="equal", title=name, xlabel="cos Δφ", ylabel="sin Δφ", xticks=[-1, 0, 1], yticks=[-1, 0, 1])
        for ax, column in zip(lines, LABELS, strict=False):
            _draw_trace(ax, trace, column)
            ax.set(xlabel="Time (ms)", ylabel=LABELS[column])
    shared_legend(figure)
    return figure


def definitions(data: pd.DataFrame) -> Figure:
    figure, axes = panels(3, 1, 7, 5.4, sharex=True)
    _, onsets, offsets = _kinds(data)
    for ax, (column, label) in zip(axes[:, 0], LABELS.items(), strict=True):
        _draw_trace(ax, data, column)
        ax.set_ylabel(label)
    axes[2, 0].plot(onsets["time_ms"], onsets["second_derivative"], "o", color=BLUE, label="onset")
    axes[2, 0].plot(offsets["time_ms"], offsets["second_derivative"], "s", color=GREEN, label="offset")
    if len(onsets) > 1:
        (first, second), end = onsets["time_ms"].iloc[:2], offsets["time_ms"].iloc[0]
        for name, start, stop, height in (
            ("shift", first, end, 145),
            ("lock", end, second, 145),
            ("reset", first, second, 175),
        ):
            axes[0, 0].annotate(
                "", (start, height), (stop, height), arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
            )
            axes[0, 0].text((start + stop) / 2, height + 5, f"{name} {stop - start:.0f} ms", ha="center", size=8)
        axes[0, 0].set_ylim(0, 200)
    axes[2, 0].set_xlabel("Time (ms)")
    shared_legend(figure)
    return figure


def one_subject(data: pd.DataFrame) -> Figure:
    traces = list(data.groupby("trace", sort=False))
    figure, axes = panels(
        len(traces) + 1, 1, 8, 2.6 + 1.1 * len(traces), sharex=True, height_ratios=[2] + [1] * len(traces)
    )
    for index, (name, trace) in enumerate(traces):
        samples = _kinds(trace)[0]
        axes[0, 0].plot(samples["time_ms"], samples["difference_deg"], color=colour(2 * index % 5), label=name)
        _draw_trace(axes[index + 1, 0], trace, "first_derivative", colour(2 * index % 5))
        axes[index + 1, 0].set_ylabel(f"{name}\n(° per 10 ms)")
    axes[0, 0].set(
        ylabel="Straightened phase\ndifference (°)", title=f"{data['subject'].iloc[0]}, {data['band'].iloc[0]}"
    )
    axes[-1, 0].set_xlabel("Time (ms)")
    shared_legend(figure)
    return figure


def _series(data: pd.DataFrame, panel: str) -> Any:
    return enumerate(data[data["panel"] == panel].groupby("series", sort=False))


def field_model(data: pd.DataFrame) -> Figure:
    figure, ((phase, duration, assemblies),) = panels(1, 3, 9, 3.4)
    for index, (name, rows) in _series(data, "phase"):
        phase.plot(rows["x"], rows["y"], color=colour(index), label=name)
    marks = data[data["panel"] == "marks"]
    phase.plot(marks["x"], marks["y"], "|", ms=10, color=INK, label="detected onset and offset")
    phase.set(xlabel="Time (ms)", ylabel="Assembly's phase to the field (°)")
    for index, (name, rows) in _series(data, "duration"):
        duration.plot(rows["x"], rows["y"], "os"[index] + "-", color=(INK, GREEN)[index], label=name)
    duration.set(xlabel="ΔΘ (°)", ylabel="Detected shift duration (ms)", ylim=(0, None))
    for index, (_, rows) in _series(data, "assemblies"):
        assemblies.step(rows["x"], rows["y"], where="mid", color=colour(index))
    assemblies.set(xlabel="Detected shift duration (ms)", ylabel="Assemblies")
    shared_legend(figure, 3)
    return figure


def optimum_model(data: pd.DataFrame) -> Figure:
    figure, ((shift, lock), (circle, ratio)) = panels(2, 2, 7.5, 5.4)
    for index, (ax, name) in enumerate(((shift, "shift"), (lock, "lock"))):
        rows = data[data["panel"] == name]
        ax.plot(rows["x"], rows["y"], color=colour(index))
        ax.set(
            xlabel=f"{name.capitalize()} duration (ms)",
            ylabel="Model's score, sin Θ",
            title=rows["series"].iloc[0].capitalize(),
        )
    for index, (name, rows) in _series(data, "circle"):
        circle.plot(rows["x"], rows["y"], color=colour(index), label=("longer shifts", "shorter locks")[name == "lock"])
    circle.set(xlabel="∓cos Θ", ylabel="sin Θ", title="Both on the half circle, rising to one optimum", aspect="equal")
    circle.set_xticks([-1, 0, 1])
    circle.legend(loc="lower center")
    if (rows := data[data["panel"] == "ratio"].dropna()).empty:
        ratio.text(0.5, 0.5, "Equation 16 needs subjects with a score.", ha="center", color=GREY)
        ratio.axis("off")
        return figure
    ends, title = rows["x"].agg(["min", "max"]), f"Equation 16 in {len(rows)} subjects"
    ratio.plot(rows["x"], rows["y"], "o", color=INK, label="subjects")
    ratio.plot(ends, ends * rows["y"].mean() / rows["x"].mean(), color=GREY, linestyle="--", label="in proportion")
    ratio.set(xlabel="Shift / lock duration", ylabel=rows["series"].iloc[0])
    ratio.set_title(f"{title}: r = {signed(rows['x'].corr(rows['y']))}")
    ratio.margins(y=0.3)
    ratio.legend(loc="upper center", ncols=2)
    return figure
