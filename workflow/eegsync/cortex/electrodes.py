"""Where a recording's electrodes lie on the template's scalp."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import mne
import numpy as np
from scipy.optimize import least_squares

from eegsync.cortex.head import CENTRE, IN_MNE, scalp
from eegsync.errors import UnusableRecording
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.positions import sphere_centre
from eegsync.recordings.recording import Recording

FEWEST_ANCHORS = 8
"""With so many named sites, a cap is fitted to their standard places, and with fewer to the scalp alone."""
FARTHEST_MEAN_MM = {"scalp": 10, "standard places": 20}
"""A cap is refused that lies farther off on average."""
FARTHEST_MM = 40
"""An electrode that lies farther off has a faulty position."""
RIM, WIDEST_GAP_MM = ("Fpz", "F7", "F8", "T7", "T8", "P7", "P8", "Oz", "Cz"), 60
USUAL_RADIUS, MOST_STRETCH = 0.09, 0.2

METHODS_TEXT = (
    "Electrodes lay at fsaverage's places of the 10-05 system; positions that came with a recording were fitted to "
    "that head and projected onto its scalp."
)


class Cap(NamedTuple):
    measured: dict[str, FloatArray]
    """In metres, of the electrodes that came with a sound position."""
    distance_mm: float | None = None
    """How far the positions lay from the scalp after the fit, on average; None if there are none."""

    def places(self, site: str) -> bool:
        return site in self.measured or site in standard_places()

    def gap_mm(self, sites: Sequence[str]) -> float:
        known = standard_places() | self.measured
        return widest_gap_mm(np.array([known[site] for site in sites if site in known]).reshape(-1, 3))


@cache
def standard_places() -> dict[str, FloatArray]:
    return dict(mne.channels.make_standard_montage("fsaverage_1005").get_positions()["ch_pos"])


def on_the_scalp(points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The points moved along their rays from the head's centre, and by how much each lay outside."""
    lengths = np.linalg.norm(points - CENTRE, axis=1)
    directions = (points - CENTRE) / lengths[:, None]
    radii = scalp().radii(directions)
    return CENTRE + radii[:, None] * directions, lengths - radii


def _fitted_to_names(points: FloatArray, anchors: Sequence[int], targets: FloatArray) -> FloatArray:
    """By the affine map that brings the rows `anchors` nearest to `targets`. One faulty position does not bend it."""
    design = np.column_stack([points / np.abs(points).mean(), np.ones(len(points))])
    start, *_ = np.linalg.lstsq(design[anchors], targets)

    def misses(entries: FloatArray) -> FloatArray:
        return np.ravel(design[anchors] @ entries.reshape(4, 3) - targets)

    return np.asarray(design @ least_squares(misses, start.ravel(), loss="cauchy", f_scale=0.01).x.reshape(4, 3))


def _fitted_to_the_scalp(points: FloatArray) -> FloatArray:
    """Moved, and stretched along each axis. A round head cannot tell a turn, so the axes stay the recording's own."""
    to_template = mne.read_trans(IN_MNE / "fsaverage-trans.fif", verbose="error")["trans"][:3, :3]
    centred = (points - sphere_centre(points)) @ to_template.T
    centred *= USUAL_RADIUS / np.median(np.linalg.norm(centred, axis=1))

    def moved(change: FloatArray) -> FloatArray:
        return np.asarray(CENTRE + change[:3] + centred * (1 + change[3:]))

    limits = np.repeat([0.02, MOST_STRETCH], 3)
    options = {"bounds": (-limits, limits), "loss": "soft_l1", "f_scale": 0.005, "ftol": 1e-3, "gtol": None}
    return moved(least_squares(lambda change: on_the_scalp(moved(change))[1], np.zeros(6), **options).x)


def _need_a_fit(distances_mm: FloatArray, target: str) -> None:
    if not distances_mm.mean() <= FARTHEST_MEAN_MM[target]:
        raise UnusableRecording(
            f"its electrodes do not fit the template head: after fitting they lie {distances_mm.mean():.0f} mm from "
            f"the {target} on average, and {FARTHEST_MEAN_MM[target]} mm are allowed. Check the positions in the file "
            "or its electrodes.tsv"
        )


def widest_gap_mm(places: FloatArray) -> float:
    """How far the nearest electrode is from the worst covered of the outer sites of the 10-20 system."""
    rim = np.array([standard_places()[site] for site in RIM])
    return float(1000 * np.linalg.norm(rim[:, None] - places, axis=-1).min(axis=1, initial=np.inf).max())


def cap_of(digitised: Mapping[str, Sequence[float]]) -> Cap:
    """From the positions that came with a recording, in any unit. Raises UnusableRecording if they do not fit."""
    if not digitised:
        return Cap({})
    standard = standard_places()
    names, points = list(digitised), np.array(list(digitised.values()))
    anchors = [row for row, name in enumerate(names) if name in standard]
    targets = np.array([standard[names[row]] for row in anchors])
    misses_mm = np.zeros(len(names))
    if len(anchors) >= FEWEST_ANCHORS and np.linalg.matrix_rank(targets - targets.mean(axis=0), tol=0.03) == 3:
        fitted = _fitted_to_names(points, anchors, targets)
        misses_mm[anchors] = 1000 * np.linalg.norm(fitted[anchors] - targets, axis=1)
        _need_a_fit(misses_mm[anchors], "standard places")
    else:
        fitted = _fitted_to_the_scalp(points)
        # Any dish fits some patch of the scalp.
        if (gap_mm := widest_gap_mm(fitted)) > WIDEST_GAP_MM:
            raise UnusableRecording(
                f"its electrodes do not fit the template head: after fitting, part of the scalp lies {gap_mm:.0f} mm "
                f"from the nearest. Check their positions, or name {FEWEST_ANCHORS} of them with channel_names"
            )
    projected, outside = on_the_scalp(fitted)
    distances_mm = 1000 * np.abs(outside)
    _need_a_fit(distances_mm, "scalp")
    is_sound = np.maximum(distances_mm, misses_mm) <= FARTHEST_MM
    places = {name: projected[row] for row, name in enumerate(names) if is_sound[row]}
    return Cap(places, float(distances_mm.mean()))


def faulty_positions(cap: Cap, recording: Recording) -> list[str]:
    return [site for site in recording.sites if site in recording.digitised and site not in cap.measured]
