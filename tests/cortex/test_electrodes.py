import mne
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from eegsync.cortex import head
from eegsync.cortex.electrodes import cap_of, standard_places
from eegsync.errors import UnusableRecording
from support.heads import CAPS

TRUE = np.array([standard_places()[site] for site in CAPS[64]])
NUMBERS = [f"E{number}" for number in range(1, 65)]


def errors_mm(cap, names):
    return 1000 * np.linalg.norm([cap.measured[name] for name in names] - TRUE, axis=1)


def test_a_ray_meets_a_sphere_at_its_radius():
    _, triangles = head.layers()[0]
    directions = head.layers()[0].vertices - head.CENTRE
    sphere = head.Layer(head.CENTRE + 0.09 * directions / np.linalg.norm(directions, axis=1, keepdims=True), triangles)
    np.testing.assert_allclose(sphere.radii(Rotation.random(50, 0).apply([0, 0, 1])), 0.09, rtol=0.006)


def test_the_skull_lies_between_the_brain_and_the_scalp():
    scalp, skull, brain = (np.linalg.norm(layer.vertices - head.CENTRE, axis=1) for layer in head.layers())
    assert (scalp > skull).all()
    assert 0.002 < (skull - brain).min() <= (skull - brain).max() <= 0.007 + 1e-9


@pytest.mark.parametrize("seed", range(3))
def test_named_positions_fit_in_any_unit_and_frame_and_a_faulty_one_is_passed_over(seed):
    rng = np.random.default_rng(seed)
    points = (
        Rotation.random(random_state=seed).apply(TRUE * rng.uniform(0.9, 1.1, 3) + rng.normal(0, 0.05, 3)) * 10**seed
    )
    assert errors_mm(cap_of(dict(zip(CAPS[64], points, strict=True))), CAPS[64]).mean() < 3
    points[0] += 0.2 * 10**seed
    assert set(CAPS[64]) - cap_of(dict(zip(CAPS[64], points, strict=True))).measured.keys() == {CAPS[64][0]}


def test_numbered_positions_in_the_frame_of_the_head_find_their_places():
    to_head = np.linalg.inv(mne.read_trans(head.IN_MNE / "fsaverage-trans.fif")["trans"])
    points = 1000 * mne.transforms.apply_trans(to_head, TRUE) * [1.05, 0.95, 1]
    assert errors_mm(cap_of(dict(zip(NUMBERS, points, strict=True))), NUMBERS).mean() < 6


@pytest.mark.parametrize(
    ("names", "points"),
    [
        (CAPS[64], np.random.default_rng(0).permutation(TRUE)),
        (NUMBERS, np.random.default_rng(0).uniform(-1, 1, (64, 3))),
        (NUMBERS, TRUE * [1, 1, -1]),
        (NUMBERS, TRUE * [1, 2, 0.5]),
    ],
)
def test_a_cap_that_does_not_fit_is_refused_with_the_distance(names, points):
    with pytest.raises(UnusableRecording, match=r"do not fit the template head.* \d+ mm"):
        cap_of(dict(zip(names, points, strict=True)))
