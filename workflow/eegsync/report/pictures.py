"""A recording's traces, timeline and spectrum, as SVG. There are thousands in a large study, too many for Matplotlib.

They are drawn from the numbers of `qc/picture.py`, and their styles stand in qc.css.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from eegsync.numerics.arrays import FloatArray
from eegsync.qc.packed import unpacked
from eegsync.qc.picture import COLUMNS
from eegsync.qc.traces import ROW
from eegsync.recordings.sites import in_order
from eegsync.report import svg

Picture = Mapping[str, Any]
Clock = Sequence[Sequence[float]]
"""Where each unbroken part begins, in the recording's seconds and in the file's."""

# The panels that have a time axis: the left margin, the axis and the right margin.
LEFT, WIDTH, RIGHT = 60, 512, 24
LABEL_WIDTH = 64
COLUMN_WIDTH = WIDTH / COLUMNS
SWINGS_HEIGHT, LANE_HEIGHT = 80, 32
SPECTRUM_LEFT, SPECTRUM_WIDTH, SPECTRUM_HEIGHT = 44, 310, 150
SPECTRUM_RANGE_DB = 60


def _tick_step(span: float, most_ticks: int) -> float:
    """Return the smallest step of 1, 2 or 5 times a power of ten that gives at most `most_ticks`."""
    steps = (digit * 10.0**power for power in range(-2, 9) for digit in (1, 2, 5))
    return next(step for step in steps if span / step <= most_ticks)


def _ticks(first_s: float, last_s: float, clock: Clock) -> dict[float, float]:
    """Give the file's second at each tick's x. Where parts were joined, their beginnings are labelled first."""
    step_s = _tick_step(last_s - first_s, 6)
    beginnings, round_seconds = [], []
    stops_s = [*(start_s for start_s, _ in clock[1:]), np.inf]
    for (start_s, file_start_s), stop_s in zip(clock, stops_s, strict=True):
        skipped_s = file_start_s - start_s
        if len(clock) > 1 and first_s <= start_s < last_s:
            beginnings.append((start_s, file_start_s))
        low_s, high_s = max(start_s, first_s) + skipped_s, min(stop_s, last_s + 1e-6) + skipped_s
        for file_s in np.arange(np.ceil(low_s / step_s), high_s / step_s) * step_s:
            round_seconds.append((file_s - skipped_s, file_s))
    ticks: dict[float, float] = {}
    for recording_s, file_s in beginnings + round_seconds:
        x = LEFT + WIDTH * (recording_s - first_s) / (last_s - first_s)
        if all(abs(x - other_x) >= LABEL_WIDTH for other_x in ticks):
            ticks[x] = round(file_s, 2)
    return ticks


def _time_axis(first_s: float, last_s: float, y: float, clock: Clock = ((0, 0),)) -> list[str]:
    """Draw an axis over these seconds of the recording, labelled with the file's."""
    ticks = _ticks(first_s, last_s, clock)
    axis = f"M{LEFT} {y}h{WIDTH}" + "".join(f"M{x:.0f} {y}v4" for x in ticks)
    labels = [svg.text(x, y + 19, f"{second:g} s", "mid") for x, second in ticks.items()]
    return [svg.path(axis, "axis"), *labels]


def _trace(samples: FloatArray, baseline_y: float) -> str:
    """Return one channel's line. To save room it has only the peaks, the sharp bends and every 16th sample."""
    slopes = np.diff(samples)
    moving = np.flatnonzero(slopes)
    reverses = slopes[moving[1:]] * slopes[moving[:-1]] < 0
    is_kept = np.ones(len(samples), bool)
    is_kept[1:-1] = np.abs(np.diff(slopes)) > ROW / 8
    is_kept[moving[1:][reverses]] = True
    is_kept[::16] = True
    kept = np.flatnonzero(is_kept)
    return svg.line_through(LEFT + kept * WIDTH / len(samples), baseline_y - samples[kept])


def _shaded_marks(picture: Picture, height: int) -> list[str]:
    shades = []
    for start, stop, mark_kind in picture["stretch_marks"]:
        left = LEFT + start * WIDTH
        width = max((stop - start) * WIDTH, 2)
        shades.append(svg.path(f"M{left:.0f} 0h{width:.0f}V{height}h-{width:.0f}", f"shade {mark_kind}"))
    return shades


def _channel_rows(panel: Picture, names: list[str], head: Picture) -> list[str]:
    """Draw a row for each name: its label, and its trace or the reason why it has none."""
    signals = unpacked(panel["rows"])
    bad_lines, good_lines, labels = [], [], []
    for row, name in enumerate(names, 1):
        y = ROW * row
        is_bad = name in head["dropped"] or name in head["doubted"]
        labels.append(svg.text(LEFT - 5, y + 5, svg.shortened(name), "end bad" if is_bad else "end"))
        if name not in panel["names"]:
            reason = f"dropped: {head['dropped'][name]}" if name in head["dropped"] else "not in this analysis"
            labels.append(svg.text(LEFT + WIDTH / 2, y + 5, reason, "mid bad"))
            continue
        line = _trace(signals[panel["names"].index(name)], y)
        if is_bad:
            bad_lines.append(line)
        else:
            good_lines.append(line)
    return [svg.path("".join(bad_lines), "trace bad"), svg.path("".join(good_lines), "trace"), *labels]


def _scale_bar(panel: Picture) -> list[str]:
    label = f"{panel['scale']:g} {panel['unit']}"
    return [svg.path(f"M{LEFT + WIDTH + 6} -16v{ROW}", "bar"), svg.text(LEFT + WIDTH, -4, label, "end")]


def traces(picture: Picture, when: str, most_channels: int) -> Markup:
    """Draw the traces "before" or "after" cleaning. Both have the same rows, so a lost channel leaves its row empty."""
    panel = picture["traces"][when]
    names = in_order(picture["traces"]["before"]["names"][:most_channels])
    bottom = ROW * (len(names) + 1)
    first_s, last_s = picture["stretch_s"]

    elements = []
    if when == "after":
        elements += _shaded_marks(picture, bottom)
    elements += _channel_rows(panel, names, picture["head"])
    elements += _time_axis(first_s, last_s, bottom, picture["clock"])
    elements += _scale_bar(panel)
    return svg.image((0, -18, LEFT + WIDTH + RIGHT, bottom + 42), f"Traces {when} cleaning", elements)


def faulty_channel(faulty: Picture, head: Picture) -> Markup:
    """Draw a faulty channel's worst seconds, above those of its neighbours."""
    panel = faulty["traces"]
    bottom = ROW * (len(panel["names"]) + 1)
    first_s, last_s = faulty["stretch_s"]
    elements = _channel_rows(panel, panel["names"], head) + _time_axis(first_s, last_s, bottom) + _scale_bar(panel)
    label = f"{panel['names'][0]} beside its neighbours"
    return svg.image((0, -18, LEFT + WIDTH + RIGHT, bottom + 42), label, elements)


def _swings(picture: Picture) -> list[str]:
    """Draw the largest swing at any channel over time, with a box around the seconds that the traces show."""
    swings = unpacked(picture["swings"])[0]
    highest = max(float(swings.max()), 1e-3)
    peaks = swings.reshape(-1, 2).max(axis=1)
    x = LEFT + (2 * np.arange(len(peaks)) + 1) * COLUMN_WIDTH
    y = SWINGS_HEIGHT * (1 - peaks / highest)
    box_left, box_right = (LEFT + WIDTH * second / picture["seconds"] for second in picture["stretch_s"])
    box_right = max(box_right, box_left + 2)
    return [
        svg.path(f"M{box_left:.0f} 0H{box_right:.0f}V{SWINGS_HEIGHT}H{box_left:.0f}z", "shown"),
        svg.path(svg.line_through(x, y), "trace"),
        svg.path(f"M{LEFT} 0V{SWINGS_HEIGHT}h{WIDTH}", "axis"),
        svg.text(LEFT - 5, 10, f"{highest:.0f}" if highest >= 10 else f"{highest:.2g}", "end"),
        svg.text(LEFT - 5, SWINGS_HEIGHT / 2 + 6, picture["unit"], "end"),
        svg.text(LEFT - 5, SWINGS_HEIGHT, "0", "end"),
    ]


def _lane(analysis: str, marks: Mapping[str, list[list[int]]], y: int) -> list[str]:
    """Draw one analysis's marks. Each kind has spans, counted in columns of the timeline."""
    elements = [svg.text(LEFT, y - 10, analysis), svg.path(f"M{LEFT} {y}h{WIDTH}", "lane")]
    for mark_kind, spans in marks.items():
        bars = [f"M{LEFT + start * COLUMN_WIDTH:.0f} {y}h{(stop - start) * COLUMN_WIDTH:.0f}" for start, stop in spans]
        elements.append(svg.path("".join(bars), f"lane {mark_kind}"))
    return elements


def timeline(picture: Picture, picture_by_analysis: Mapping[str, Picture]) -> Markup:
    """Draw the largest swing at any channel, above a lane of marks for each analysis."""
    elements = _swings(picture)
    bottom = SWINGS_HEIGHT + 4
    for analysis, analysis_picture in picture_by_analysis.items():
        if "marks" in analysis_picture:
            bottom += LANE_HEIGHT
            elements += _lane(analysis, analysis_picture["marks"], bottom - 10)
    elements += _time_axis(0, picture["seconds"], bottom, picture["clock"])
    return svg.image((0, -4, LEFT + WIDTH + RIGHT, bottom + 28), "Timeline of marks", elements)


def _spectrum_axes(top_hz: float, top_db: float) -> list[str]:
    ticks_hz = np.arange(0, top_hz, _tick_step(top_hz, 4))
    ticks_x = SPECTRUM_LEFT + SPECTRUM_WIDTH * ticks_hz / top_hz
    axes = f"M{SPECTRUM_LEFT} 0V{SPECTRUM_HEIGHT}h{SPECTRUM_WIDTH}"
    elements = [svg.path(axes + "".join(f"M{x:.0f} {SPECTRUM_HEIGHT}v4" for x in ticks_x), "axis")]
    for x, hz in zip(ticks_x, ticks_hz, strict=True):
        label = f"{hz:g} Hz" if hz == ticks_hz[-1] else f"{hz:g}"
        elements.append(svg.text(x, SPECTRUM_HEIGHT + 19, label, "mid"))
    for below_top_db in range(0, SPECTRUM_RANGE_DB + 1, 20):
        y = below_top_db * SPECTRUM_HEIGHT / SPECTRUM_RANGE_DB
        label = f"{top_db - below_top_db:.0f}".replace("-", "−")
        elements.append(svg.text(SPECTRUM_LEFT - 5, y + 5, label, "end"))
    elements.append(svg.text(SPECTRUM_LEFT + 6, 8, "dB"))
    return elements


def spectrum(picture: Picture) -> Markup:
    """Draw the spectra before and after cleaning. Every card's axis spans 60 dB, so slopes can be compared by eye."""
    has_after = "spectra_after" in picture
    # A Laplacian has another unit than the recording had, so the two cannot share an axis.
    has_before = "spectra_before" in picture and (not has_after or picture["unit"] == "µV")
    medians = []
    if has_before:
        median_before, *bad_channels = unpacked(picture["spectra_before"])
        medians.append(median_before)
    if has_after:
        lowest_after, median_after, highest_after = unpacked(picture["spectra_after"])
        medians.append(median_after)
    top_db = 10 * np.ceil(np.max(medians) / 10 + 0.5)
    hz = unpacked(picture["hz"])[0]
    x = SPECTRUM_LEFT + SPECTRUM_WIDTH * hz / hz[-1]

    def line(x: FloatArray, decibels: FloatArray) -> str:
        below_top_db = np.clip(top_db - decibels, 0, SPECTRUM_RANGE_DB)
        return svg.line_through(x, below_top_db * SPECTRUM_HEIGHT / SPECTRUM_RANGE_DB)

    # From the back to the front. The range's outline runs out along the lowest values and back along the highest.
    elements = []
    if has_after:
        outline = line(np.concatenate([x, x[::-1]]), np.concatenate([lowest_after, highest_after[::-1]]))
        elements.append(svg.path(outline, "range"))
    if has_before:
        elements.append(svg.path("".join(line(x, decibels) for decibels in bad_channels), "trace bad"))
        elements.append(svg.path(line(x, median_before), "before"))
    if has_after:
        elements.append(svg.path(line(x, median_after), "after"))
    elements += _spectrum_axes(hz[-1], top_db)
    return svg.image((0, -10, 376, SPECTRUM_HEIGHT + 34), "Spectrum", elements)
