"""A recording's QC picture as SVG. There are thousands in a large study, too many for Matplotlib."""

from collections.abc import Iterable, Mapping
from typing import Any

MARK_COLOURS = {
    "blink": "#56B4E9",
    "muscle": "#E69F00",
    "pop": "#D55E00",
    "clipping": "#CC79A7",
    "annotation": "#009E73",
    "flat": "#999999",
    "missing": "#555555",
    "gap": "#000000",
}
HEIGHT, TRACE_WIDTH, SPECTRUM_LEFT, PER_HZ = 60, 480, 540, 3
LOWEST_DB, HIGHEST_DB = -30, 40


def _points(points: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.0f},{y:.0f}" for x, y in points)


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{text}</text>'


def _level(decibels: float) -> float:
    return HEIGHT * (HIGHEST_DB - min(max(decibels, LOWEST_DB), HIGHEST_DB)) / (HIGHEST_DB - LOWEST_DB)


def _heads(components: Mapping[str, Any]) -> str:
    """The removed components from above, nose up; a dot's area is the component's weight at a site."""
    parts, middle, radius = [], HEIGHT // 2 + 2, 0.43 * HEIGHT
    largest_dot = min(30 / len(components["places"]) ** 0.5, 5)
    for index, component in enumerate(components["largest"]):
        left = 45 + 92 * index
        parts += [f'<g fill="none" stroke="#999"><circle cx="{left}" cy="{middle}" r="{radius:.0f}"/>']
        parts += [f'<path d="M{left - 3},{middle - radius:.0f}l3,-4l3,4"/></g>']
        parts += [
            f'<circle cx="{left + x * radius / 100:.0f}" cy="{middle - y * radius / 100:.0f}" '
            f'r="{largest_dot * abs(weight / 100) ** 0.5:.1f}" fill="{"#D55E00" if weight > 0 else "#0072B2"}"/>'
            for (x, y), weight in zip(components["places"], component["weights"], strict=True)
        ]
        parts += [_text(left, HEIGHT + 11, f"{component['kind']}, {component['microvolts']:g} µV", "middle")]
    return f'<svg viewBox="0 0 745 {HEIGHT + 14}" role="img" aria-label="Removed components">{"".join(parts)}</svg>'


def svg(picture: Mapping[str, Any]) -> str:
    """Holds numbers only, never a user's text."""
    swings, step = picture["swings"], TRACE_WIDTH / len(picture["swings"])
    parts = [
        (
            f'<rect x="{start * step:.0f}" width="{(stop - start) * step:.0f}" height="{HEIGHT}" '
            f'fill="{MARK_COLOURS[kind]}" opacity=".55"/>'
        )
        for kind, spans in picture["marks"].items()
        for start, stop in spans
    ]
    top = max(*swings, 1)
    trace = _points(((index + 0.5) * step, HEIGHT * (1 - swing / top)) for index, swing in enumerate(swings))
    parts += [
        (
            f'<path d="M0,0V{HEIGHT}H{TRACE_WIDTH}" fill="none" stroke="#999"/><polyline '
            f'points="{trace}" fill="none" stroke="#222"/>'
        )
    ]
    parts += [
        _text(0, HEIGHT + 11, f"0 s; the top is {top} µV", "start"),
        _text(TRACE_WIDTH, HEIGHT + 11, f"{picture['seconds']:.0f} s", "end"),
    ]
    if picture["spectrum"]:
        low, median, high = (
            [(SPECTRUM_LEFT + PER_HZ * hz, _level(db)) for hz, db in enumerate(row, 1)] for row in picture["spectrum"]
        )
        parts += [
            (
                f'<polygon points="{_points(low + high[::-1])}" fill="#cfe5f3"/><polyline '
                f'points="{_points(median)}" fill="none" stroke="#0072B2"/>'
            )
        ]
        parts += [f'<path d="M{SPECTRUM_LEFT},0V{HEIGHT}h{65 * PER_HZ}" fill="none" stroke="#999"/>']
        parts += [
            _text(SPECTRUM_LEFT + PER_HZ * hz, HEIGHT + 11, f"{hz}{' Hz' * (hz == 60)}", "middle")
            for hz in range(10, 61, 10)
        ]
        parts += [_text(SPECTRUM_LEFT - 3, _level(db) + 3, f"{db} dB", "end") for db in (-20, 0, 20)]
    heads = _heads(picture["components"]) if picture.get("components", {}).get("largest") else ""
    return (
        f'<svg viewBox="0 0 745 {HEIGHT + 14}" role="img" aria-label="Marks and spectrum">{"".join(parts)}</svg>{heads}'
    )
