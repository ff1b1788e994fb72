"""The few SVG elements that the QC pictures are made of. A `style` is a class of qc.css, and y points down."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup, escape

from eegsync.numerics.arrays import FloatArray


def image(view_box: Sequence[float], label: str, elements: Sequence[str]) -> Markup:
    """Join elements into a picture. `view_box` is left, top, width and height; `label` is for screen readers."""
    box = " ".join(f"{number:.0f}" for number in view_box)
    return Markup(f'<svg viewBox="{box}" role="img" aria-label="{escape(label)}">{"".join(elements)}</svg>')


def text(x: float, y: float, words: str, style: str = "") -> str:
    attributes = f'x="{x:.0f}" y="{y:.0f}"'
    if style:
        attributes += f' class="{style}"'
    return f"<text {attributes}>{escape(words)}</text>"


def path(commands: str, style: str) -> str:
    """Return a path element, or nothing if there is nothing to draw."""
    if not commands:
        return ""
    return f'<path class="{style}" d="{commands}"/>'


def line_through(x: FloatArray, y: FloatArray) -> str:
    """Return the path commands of a line, as steps in whole units. They take about four characters a point."""
    points = np.column_stack([x, y]).round().astype(int)
    steps = " ".join(map(str, np.diff(points, axis=0).ravel().tolist()))
    steps = steps.replace(" -", "-")  # a minus sign parts two numbers by itself
    return f"M{points[0, 0]} {points[0, 1]}l{steps}"


def shortened(name: str) -> str:
    """Cut a channel's name to the six letters that a label has room for."""
    return name if len(name) <= 6 else f"{name[:4]}…"
