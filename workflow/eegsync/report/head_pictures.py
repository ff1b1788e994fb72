"""A recording's bad channels and removed components on the head, seen from above with the nose up.

The outline of the head stands in qc.html, once for all cards.
"""

import base64
import io
from collections.abc import Mapping

import numpy as np
from markupsafe import Markup
from PIL import Image

from eegsync.numerics.arrays import FloatArray
from eegsync.qc.packed import unpacked
from eegsync.report import svg
from eegsync.report.pictures import Picture

HEAD_RADIUS = 60
MOST_NAMED = 12
LETTER_WIDTH, LINE_HEIGHT = 10, 14
SYMBOLS = {"dots": "h0", "cross": "m-4-4l8 8m0-8l-8 8", "ring": "m0-4a4 4 0 1 0 .1 0"}
"""The path commands that draw each style of electrode."""

MAP_PIXELS = 20
MAP_COLOURS = 15
MAP_HALF_WIDTH = 1.1
"""Half the width of a component's map, in radii of the head."""
BLUE_WHITE_RED = [(33, 102, 172), (255, 255, 255), (178, 24, 43)]

Label = tuple[int, int, str]
"""The x of a label's middle, the y of its baseline, and its text."""


def _overlap(first: Label, second: Label) -> bool:
    x_a, y_a, text_a = first
    x_b, y_b, text_b = second
    return abs(y_a - y_b) < LINE_HEIGHT and abs(x_a - x_b) < LETTER_WIDTH * (len(text_a) + len(text_b)) / 2


def _names_apart(electrodes: Mapping[str, tuple[int, int]]) -> list[str]:
    """Write each name above its electrode, or else below it, unless another is there. The card's text lists all."""
    labels: list[Label] = []
    for name, (x, y) in electrodes.items():
        for baseline_y in (y - 7, y + 4 + LINE_HEIGHT):
            label = (x, baseline_y, svg.shortened(name))
            if not any(_overlap(label, other) for other in labels):
                labels.append(label)
                break
    return [svg.text(*label, "mid bad") for label in labels]


def bad_channels(head: Picture) -> Markup:
    """Draw the electrodes, with left on the left. Dropped channels are crosses, and doubted ones rings."""
    points = unpacked(head["places"]) * [1, -1]
    # A cap that reaches far down the head is shrunk to fit the picture.
    points *= HEAD_RADIUS / max(1, np.linalg.norm(points, axis=1).max() / 1.15)

    commands = dict.fromkeys(SYMBOLS, "")
    bad_electrodes = {}
    for name, (x, y) in zip(head["names"], points.round().astype(int).tolist(), strict=True):
        if name in head["dropped"]:
            style = "cross"
        elif name in head["doubted"]:
            style = "ring"
        else:
            style = "dots"
        commands[style] += f"M{x} {y}{SYMBOLS[style]}"
        if style != "dots":
            bad_electrodes[name] = (x, y)

    elements = ['<use href="#head"/>']
    elements += [svg.path(commands[style], style) for style in SYMBOLS]
    elements += [svg.text(-78, -56, "L"), svg.text(78, -56, "R", "end")]
    if len(bad_electrodes) <= MOST_NAMED:
        elements += _names_apart(bad_electrodes)
    return svg.image((-92, -88, 184, 176), "Bad channels on the head, nose up", elements)


def _png(values: FloatArray) -> str:
    """Encode a square of values from -1 (blue) to 1 (red) as a PNG in base 64."""
    colour_indices = np.round((np.clip(values, -1, 1) + 1) / 2 * (MAP_COLOURS - 1))
    ramp = np.linspace(0, 2, MAP_COLOURS)
    palette = np.column_stack([np.interp(ramp, [0, 1, 2], primary) for primary in np.transpose(BLUE_WHITE_RED)])
    image = Image.fromarray(colour_indices.astype(np.uint8))
    image.putpalette(palette.astype(np.uint8).tobytes())
    file = io.BytesIO()
    image.save(file, "png", optimize=True)
    return base64.b64encode(file.getvalue()).decode()


def component_maps(components: Picture) -> list[str]:
    """Draw each component's weights as a small PNG, which the browser smooths.

    A pixel is the mean of the electrodes' weights, each counting 1 / (distance² + 0.5 / electrodes)³.
    """
    electrodes = unpacked(components["places"])
    pixel_centres = MAP_HALF_WIDTH * ((np.arange(MAP_PIXELS) + 0.5) / MAP_PIXELS * 2 - 1)
    pixels = np.stack(np.meshgrid(pixel_centres, -pixel_centres), axis=2)
    distances = np.linalg.norm(pixels[:, :, None] - electrodes, axis=3)
    nearness = 1 / (distances**2 + 0.5 / len(electrodes)) ** 3
    shares = nearness / nearness.sum(axis=2, keepdims=True)
    maps = shares @ unpacked(components["weights"]).T
    return [_png(component_map / np.abs(component_map).max()) for component_map in np.moveaxis(maps, 2, 0)]
