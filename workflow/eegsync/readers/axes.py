"""Which way the axes of a BIDS data set's electrodes point.

Three letters name where x, y and z point: right or left, anterior or posterior, superior or inferior. Ours are RAS.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import permutations, product
from typing import Any, NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.positions import on_sphere, projected

DIRECTIONS = {"R": (1, 0, 0), "L": (-1, 0, 0), "A": (0, 1, 0), "P": (0, -1, 0), "S": (0, 0, 1), "I": (0, 0, -1)}
ALL_AXES = ["".join(letters) for pairs in permutations(("RL", "AP", "SI")) for letters in product(*pairs)]
AXES_OF_SYSTEMS = {
    "ALS": re.compile(r"CTF|EEGLAB|4DBti|KitYokogawa", re.IGNORECASE),
    "RAS": re.compile(
        r"CapTrak|Elekta|Neuromag|ChietiItab|ACPC|ScanRAS|MNI|ICBM|IXI|NIHPD|OASIS|UNCInfant|Talairach|fs(average|LR)",
        re.IGNORECASE,
    ),
}
"""From the appendix on coordinate systems of BIDS."""
LANDMARKS = {"NAS": "A", "NASION": "A", "NZ": "A", "FIDNZ": "A", "LPA": "L", "FIDT9": "L", "RPA": "R", "FIDT10": "R"}
LEAST_COSINE = 0.85
"""Axes fit if they bring the known points within about 30° of their places, on average."""


class Orientation(NamedTuple):
    axes: str
    remark: str = ""


def to_ras(points: FloatArray, axes: str) -> FloatArray:
    """Points of shape (points, 3), with x to the right, y to the nose and z up."""
    return np.asarray(points @ np.array([DIRECTIONS[letter] for letter in axes]))


def _landmarks(coordsystem: Mapping[str, Any]) -> dict[str, list[float]]:
    """The landmarks of a coordsystem.json that are given in the electrodes' own system."""
    system = coordsystem.get("EEGCoordinateSystem")
    landmarks = {}
    for prefix in ("Fiducials", "AnatomicalLandmark"):
        points = coordsystem.get(f"{prefix}Coordinates")
        if isinstance(points, dict) and coordsystem.get(f"{prefix}CoordinateSystem", system) == system:
            for name, point in points.items():
                if isinstance(point, list) and len(point) == 3 and all(isinstance(x, int | float) for x in point):
                    landmarks[name] = point
    return landmarks


def _fitted_axes(points: Mapping[str, Sequence[float]], sites: Mapping[str, str]) -> str | None:
    """The axes that bring the landmarks and the named sites to their places, if those are enough to tell."""
    directions = dict(zip(points, projected(np.array(list(points.values()), float)), strict=True))
    # A cap covers the top of the head, and so its middle points up.
    middle = np.mean(list(directions.values()), axis=0)
    measured, expected = [middle / np.linalg.norm(middle)], [np.array(DIRECTIONS["S"])]
    for name, direction in directions.items():
        if name.upper() in LANDMARKS:
            measured.append(direction)
            expected.append(np.array(DIRECTIONS[LANDMARKS[name.upper()]]))
        elif name in sites:
            measured.append(direction)
            expected.append(on_sphere([sites[name]])[0])
    # Points on the midline alone cannot tell left from right.
    if np.linalg.matrix_rank(np.array(expected), tol=0.3) < 3:
        return None
    cosines = {axes: np.sum(to_ras(np.array(measured), axes) * expected, axis=1).mean() for axes in ALL_AXES}
    best = max(ALL_AXES, key=cosines.__getitem__)
    return best if cosines[best] > LEAST_COSINE else None


def orientation(
    coordsystem: Mapping[str, Any], points: Mapping[str, Sequence[float]], sites: Mapping[str, str]
) -> Orientation:
    """The axes of electrodes.tsv, with a remark unless coordsystem.json names a system that BIDS defines.

    `points` are the table's, by their names, and `sites` has the site of those names that have one.
    """
    system = str(coordsystem.get("EEGCoordinateSystem", ""))
    for axes, pattern in AXES_OF_SYSTEMS.items():
        if pattern.match(system):
            return Orientation(axes)

    fault = f'is "{system}"' if system else "is not named"
    start = f"the coordinate system of its electrodes.tsv {fault}; its axes were taken as"
    fitted = _fitted_axes({**points, **_landmarks(coordsystem)}, sites)
    if fitted:
        return Orientation(fitted, f"{start} {fitted}, which fits its landmarks and named sites")
    words = re.findall(r"[A-Za-z]+", f"{system} {coordsystem.get('EEGCoordinateSystemDescription', '')}")
    described = {word for word in words if word in ALL_AXES}
    if len(described) == 1:
        axes = described.pop()
        return Orientation(axes, f"{start} {axes}, as its coordsystem.json says")
    return Orientation(
        "RAS",
        f"{start} RAS (x to the right, y to the nose), and the head is turned if they are not. Set "
        "EEGCoordinateSystem in its coordsystem.json, such as CapTrak for RAS or CTF for x to the nose",
    )
