"""A recording's QC pictures as SVG. There are thousands in a large study, too many for Matplotlib.

Their styles stand in qc.css, and the outline of the head in qc.html.
"""

import base64
import struct
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup, escape

from eegsync.numerics.arrays import FloatArray
from eegsync.qc.packed import unpacked
from eegsync.qc.picture import COLUMNS
from eegsync.qc.traces import ROW
from eegsync.recordings.sites import in_order

Picture = Mapping[str, Any]

LEFT, WIDTH, RIGHT = 60, 512, 24
"""Of the panels that have a time axis."""
HEAD_RADIUS, MOST_NAMED = 60, 12
LETTER_WIDTH, LINE_HEIGHT = 10, 14
MAP_PIXELS, MAP_LEVELS, MAP_REACH = 20, 15, 1.1
BLUE_WHITE_RED = [(33, 102, 172), (255, 255, 255), (178, 24, 43)]


def _svg(box: Sequence[float], label: str, parts: Sequence[str]) -> Markup:
    view = " ".join(f"{edge:.0f}" for edge in box)
    return Markup(f'<svg viewBox="{view}" role="img" aria-label="{escape(label)}">{"".join(parts)}</svg>')


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"' + f' class="{style}"' * bool(style) + f">{escape(text)}</text>"


def _short(name: str) -> str:
    return name if len(name) <= 6 else f"{name[:4]}…"


def _path(steps: str, style: str) -> str:
    return f'<path class="{style}" d="{steps}"/>' if steps else ""


def _line(x: FloatArray, y: FloatArray) -> str:
    """Steps in whole units, which take about four characters a point."""
    points = np.column_stack([x, y]).round().astype(int)
    steps = str((points[1:] - points[:-1]).ravel().tolist())[1:-1].replace(", -", "-").replace(",", "")
    return f"M{points[0, 0]} {points[0, 1]}l{steps}"


def _trace(row: FloatArray, middle: float) -> str:
    """Without the points that lie on the way from one turn to the next."""
    steps = row[1:] - row[:-1]
    moving = np.flatnonzero(steps)
    turns = moving[1:][steps[moving[1:]] * steps[moving[:-1]] < 0]
    kept = np.concatenate([[True], np.abs(steps[1:] - steps[:-1]) > ROW / 8, [True]])[: len(row)]
    kept[turns] = kept[::16] = True
    at = np.flatnonzero(kept)
    return _line(LEFT + at * WIDTH / len(row), middle - row[at])


def _round_step(span: float, most: int) -> float:
    return next(
        float(step) for power in range(-2, 9) for step in 10.0**power * np.array([1, 2, 5]) if span / step <= most
    )


def _time_axis(first: float, last: float, y: float) -> list[str]:
    step = _round_step(last - first, 6)
    ticks = np.arange(np.ceil(first / step), last / step + 1e-6) * step
    places = LEFT + WIDTH * (ticks - first) / (last - first)
    steps = f"M{LEFT} {y}h{WIDTH}" + "".join(f"M{x:.0f} {y}v4" for x in places)
    labels = [_text(x, y + 19, f"{tick:g} s", "mid") for x, tick in zip(places, ticks, strict=True)]
    return [_path(steps, "axis"), *labels]


def traces(picture: Picture, when: str, most: int) -> Markup:
    """`when` is "before" or "after". Both have the same rows, so a channel that is gone leaves its row empty."""
    panel, head = picture["traces"][when], picture["head"]
    names, rows = in_order(picture["traces"]["before"]["names"][:most]), unpacked(panel["rows"])
    bottom, parts = ROW * (len(names) + 1), []
    for start, stop, kind in picture["stretch_marks"] if when == "after" else []:
        left, width = LEFT + start * WIDTH, max((stop - start) * WIDTH, 2)
        parts.append(_path(f"M{left:.0f} 0h{width:.0f}V{bottom}h-{width:.0f}", f"shade {kind}"))
    lines, labels = {"bad": "", "": ""}, []
    for index, name in enumerate(names, 1):
        style = "bad" if name in head["dropped"] or name in head["doubted"] else ""
        labels.append(_text(LEFT - 5, ROW * index + 5, _short(name), f"end {style}".strip()))
        if name in panel["names"]:
            lines[style] += _trace(rows[panel["names"].index(name)], ROW * index)
        else:
            why = f"dropped: {head['dropped'][name]}" if name in head["dropped"] else "not in this analysis"
            labels.append(_text(LEFT + WIDTH / 2, ROW * index + 5, why, "mid bad"))
    parts += [_path(steps, f"trace {style}".strip()) for style, steps in lines.items()]
    parts += labels + _time_axis(picture["stretch_s"][0], picture["stretch_s"][1], bottom)
    parts += [
        _path(f"M{LEFT + WIDTH + 6} -16v{ROW}", "bar"),
        _text(LEFT + WIDTH, -4, f"{panel['scale']:g} {panel['unit']}", "end"),
    ]
    return _svg((0, -18, LEFT + WIDTH + RIGHT, bottom + 42), f"Traces {when} cleaning", parts)


def timeline(picture: Picture, of_analyses: Mapping[str, Picture]) -> Markup:
    """The largest swing at any channel, above a lane of marks for each analysis."""
    swings, step, top, lane = unpacked(picture["swings"])[0], WIDTH / COLUMNS, 80, 32
    highest = max(float(swings.max()), 1e-3)
    first, last = (LEFT + WIDTH * second / picture["seconds"] for second in picture["stretch_s"])
    peaks = swings.reshape(-1, 2).max(axis=1)
    parts = [
        _path(f"M{first:.0f} 0H{max(last, first + 2):.0f}V{top}H{first:.0f}z", "shown"),
        _path(_line(LEFT + (2 * np.arange(len(peaks)) + 1) * step, top * (1 - peaks / highest)), "trace"),
        _path(f"M{LEFT} 0V{top}h{WIDTH}", "axis"),
        _text(LEFT - 5, 10, f"{highest:.0f}" if highest >= 10 else f"{highest:.2g}", "end"),
        _text(LEFT - 5, top / 2 + 6, picture["unit"], "end"),
        _text(LEFT - 5, top, "0", "end"),
    ]
    lanes = {name: own["marks"] for name, own in of_analyses.items() if "marks" in own}
    for index, (name, marks) in enumerate(lanes.items()):
        y = top + lane * (index + 1) - 6
        parts += [_text(LEFT, y - 10, name), _path(f"M{LEFT} {y}h{WIDTH}", "lane")]
        for kind, spans in marks.items():
            steps = "".join(f"M{LEFT + start * step:.0f} {y}h{(stop - start) * step:.0f}" for start, stop in spans)
            parts.append(_path(steps, f"lane {kind}"))
    bottom = top + lane * len(lanes) + 4
    return _svg(
        (0, -4, LEFT + WIDTH + RIGHT, bottom + 28),
        "Timeline of marks",
        parts + _time_axis(0, picture["seconds"], bottom),
    )


def spectrum(picture: Picture) -> Markup:
    """Every card's axis spans 60 dB, so slopes can be compared by eye."""
    before, after = (unpacked(picture[key]) if key in picture else None for key in ("spectra_before", "spectra_after"))
    if after is not None and picture["unit"] != "µV":
        before = None  # a Laplacian has another unit
    typical = [rows[index] for rows, index in ((before, 0), (after, 1)) if rows is not None]
    top_db, left, width, height = 10 * np.ceil(np.max(typical) / 10 + 0.5), 44, 310, 150
    bins = unpacked(picture["hz"])[0]
    x = left + width * bins / bins[-1]

    def levels(row: FloatArray) -> FloatArray:
        return np.asarray(np.clip(top_db - row, 0, 60) * height / 60)

    parts = []
    if after is not None:
        parts += [_path(_line(np.r_[x, x[::-1]], levels(np.r_[after[0], after[2, ::-1]])), "range")]
    if before is not None:
        parts += [_path("".join(_line(x, levels(row)) for row in before[1:]), "trace bad")]
        parts += [_path(_line(x, levels(before[0])), "before")]
    if after is not None:
        parts += [_path(_line(x, levels(after[1])), "after")]
    ticks = np.arange(0, bins[-1], _round_step(bins[-1], 4))
    places = left + width * ticks / bins[-1]
    parts += [_path(f"M{left} 0V{height}h{width}" + "".join(f"M{at:.0f} {height}v4" for at in places), "axis")]
    parts += [
        _text(at, height + 19, f"{hz:g}" + " Hz" * int(hz == ticks[-1]), "mid")
        for at, hz in zip(places, ticks, strict=True)
    ]
    parts += [
        _text(left - 5, down * height / 60 + 5, f"{top_db - down:.0f}".replace("-", "−"), "end")
        for down in (0, 20, 40, 60)
    ]
    return _svg((0, -10, 376, height + 34), "Spectrum", [*parts, _text(left + 6, 8, "dB")])


def _names_apart(places: Mapping[str, tuple[int, int]]) -> list[str]:
    """Each name above its place or else below it, unless another is there. The card's text lists them all."""
    taken: list[tuple[int, int, str]] = []
    for name, (x, y) in places.items():
        for base in (y - 7, y + 4 + LINE_HEIGHT):
            if all(
                abs(base - at_y) >= LINE_HEIGHT or 2 * abs(x - at_x) >= LETTER_WIDTH * len(_short(name) + other)
                for at_x, at_y, other in taken
            ):
                taken.append((x, base, _short(name)))
                break
    return [_text(*label, "mid bad") for label in taken]


def head(found: Picture) -> Markup:
    """From above, nose up and left on the left. Dropped channels are crosses, and doubted ones rings."""
    places = unpacked(found["places"]) * [1, -1]
    places *= HEAD_RADIUS / max(1, np.linalg.norm(places, axis=1).max() / 1.15)
    steps, bad = {"dots": "", "cross": "", "ring": ""}, {}
    for name, (x, y) in zip(found["names"], places.round().astype(int).tolist(), strict=True):
        style = "cross" if name in found["dropped"] else "ring" if name in found["doubted"] else "dots"
        steps[style] += (
            f"M{x} {y}" + {"dots": "h0", "cross": "m-4-4l8 8m0-8l-8 8", "ring": "m0-4a4 4 0 1 0 .1 0"}[style]
        )
        if style != "dots":
            bad[name] = (x, y)
    parts = ['<use href="#head"/>', *(_path(own, style) for style, own in steps.items())]
    parts += [_text(-78, -56, "L"), _text(78, -56, "R", "end"), *_names_apart(bad) * (len(bad) <= MOST_NAMED)]
    return _svg((-92, -88, 184, 176), "Bad channels on the head, nose up", parts)


def _png(levels: FloatArray) -> str:
    """A square of values from -1 to 1 as a PNG of 4 bits a pixel, in base 64."""
    pixels = np.round((np.clip(levels, -1, 1) + 1) / 2 * (MAP_LEVELS - 1)).astype(np.uint8)
    palette = [np.interp(np.linspace(0, 2, MAP_LEVELS), range(3), own) for own in np.transpose(BLUE_WHITE_RED)]
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", len(pixels), len(pixels), 4, 3, 0, 0, 0),
        b"PLTE": np.transpose(palette).astype(np.uint8).tobytes(),
        b"IDAT": zlib.compress(np.pad(pixels[:, ::2] << 4 | pixels[:, 1::2], ((0, 0), (1, 0))).tobytes(), 9),
        b"IEND": b"",
    }
    body = b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )
    return base64.b64encode(b"\x89PNG\r\n\x1a\n" + body).decode()


def component_maps(components: Picture) -> list[str]:
    """Each component's weights from above, nose up, as a small PNG that the browser smooths."""
    places = unpacked(components["places"])
    across = MAP_REACH * ((np.arange(MAP_PIXELS) + 0.5) / MAP_PIXELS * 2 - 1)
    pixels = np.stack(np.meshgrid(across, -across), axis=2)
    apart = np.linalg.norm(pixels[:, :, None] - places, axis=3)
    nearness = 1 / (apart**2 + 0.5 / len(places)) ** 3
    maps = nearness / nearness.sum(axis=2, keepdims=True) @ unpacked(components["weights"]).T
    return [_png(own / np.abs(own).max()) for own in np.moveaxis(maps, 2, 0)]
