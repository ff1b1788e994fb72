"""One planted effect for each paper, one for a question and one for sources. Each adds to a scene's sources, in µV."""

from dataclasses import dataclass

import numpy as np

from eegsync.numerics.arrays import FloatArray
from eegsync.simulate.cohort import AGES, MOVE_S, MOVING, REST_S
from eegsync.simulate.dipoles import radial_dipole
from eegsync.simulate.sources import pink_noise, rhythm


@dataclass(frozen=True)
class Scene:
    """What an effect may depend on. Both arrays have the shape (sites, samples)."""

    sources: FloatArray
    focal: FloatArray
    """Shallow sources, which only the electrode above them sees."""
    sites: list[str]
    sfreq: float
    condition: str
    age: float
    iq: float
    is_patient: bool
    rng: np.random.Generator

    @property
    def n_samples(self) -> int:
        return int(self.sources.shape[1])

    def add(self, site: str, signal: FloatArray) -> None:
        """Add a shallow source under one site."""
        self.focal[self.sites.index(site)] += signal


def common_drive(scene: Scene) -> None:
    """Faustino: with eyes closed one broadband source drives every site, so ρ rises in every band."""
    if scene.condition == "eyes_closed":
        scene.sources[:] += 3.0 * pink_noise(scene.rng, 1, scene.n_samples, scene.sfreq)


def steady_rhythms(scene: Scene) -> None:
    """Thatcher: the lower the IQ, the stronger a steady theta and beta rhythm at each site, so locks last longer."""
    if scene.condition == "eyes_closed":
        strength = np.clip((135 - scene.iq) / 60, 0, 1)
        for hz, microvolts in ((6.0, 5.0), (16.5, 2.5), (21.5, 3.0)):
            scene.sources[:] += (
                strength * microvolts * rhythm(scene.rng, len(scene.sites), scene.n_samples, scene.sfreq, hz, 0.2)
            )


MATURING_SITES = ("P7", "P8", "O1", "O2")


def maturing_alpha(scene: Scene) -> None:
    """Kaiser: four posterior sites have an alpha rhythm of fixed power, and share more of it with age."""
    if scene.condition == "eyes_closed":
        share = 0.05 + 0.9 * (scene.age - AGES[0]) / (AGES[1] - AGES[0])
        common, *private_rhythms = rhythm(scene.rng, 1 + len(MATURING_SITES), scene.n_samples, scene.sfreq, 10.0, 1.0)
        for site, private in zip(MATURING_SITES, private_rhythms, strict=True):
            scene.add(site, 12 * (np.sqrt(share) * common + np.sqrt(1 - share) * private))


def switching_rhythms(scene: Scene) -> None:
    """Fingelkurts: with eyes open every source has a beta rhythm of its own, and all change frequency at once."""
    if scene.condition == "eyes_open":
        switches_s = np.cumsum(scene.rng.uniform(1.5, 3.5, round(scene.n_samples / scene.sfreq)))
        n_switches = np.searchsorted(switches_s, np.arange(scene.n_samples) / scene.sfreq)
        hz = np.where(n_switches % 2, 19.0, 14.0)
        angle = 2 * np.pi * np.cumsum(hz) / scene.sfreq
        # Two slow noises give each source its own amplitude and phase.
        in_phase = rhythm(scene.rng, len(scene.sites), scene.n_samples, scene.sfreq, 0.0, 0.2)
        quadrature = rhythm(scene.rng, len(scene.sites), scene.n_samples, scene.sfreq, 0.0, 0.2)
        scene.sources[:] += 25 * (in_phase * np.cos(angle) + quadrature * np.sin(angle))


def coupled_pair(scene: Scene) -> None:
    """Bezerianos: from the cue on, real or imagined, FCz and C5 share a beta rhythm, which reaches C5 8 ms later."""
    if scene.condition in MOVING:
        moving = np.arange(scene.n_samples) / scene.sfreq % (REST_S + MOVE_S) >= REST_S
        beta = 2.0 * rhythm(scene.rng, 1, scene.n_samples, scene.sfreq, 21.0, 2.0)[0] * moving
        scene.add("FCz", beta)
        scene.add("C5", np.roll(beta, round(0.008 * scene.sfreq)))


NETWORK_SITES = ("F3", "F4", "P3", "P4")


def travelling_theta(scene: Scene) -> None:
    """Questions: with eyes open, patients share a theta rhythm among four sites, each 20 ms after the one before."""
    if scene.condition == "eyes_open" and scene.is_patient:
        theta = 5.0 * rhythm(scene.rng.spawn(1)[0], 1, scene.n_samples, scene.sfreq, 6.0, 1.0)[0]
        for index, site in enumerate(NETWORK_SITES):
            scene.add(site, np.roll(theta, round(0.02 * index * scene.sfreq)))


LINKED_UNDER = ("C3", "P4")


def linked_dipoles(scene: Scene) -> None:
    """Sources: at rest two dipoles have a gamma rhythm. With eyes open it is the same, 7 ms later in the second."""
    if scene.condition not in MOVING:
        first, second = 1.2 * rhythm(scene.rng.spawn(1)[0], 2, scene.n_samples, scene.sfreq, 38.0, 2.0)
        if scene.condition == "eyes_open":
            second = np.roll(first, round(0.007 * scene.sfreq))
        for site, signal in zip(LINKED_UNDER, (first, second), strict=True):
            scene.focal[:] += np.outer(radial_dipole(scene.sites, site), signal)


EFFECTS = {
    "bezerianos": coupled_pair,
    "faustino": common_drive,
    "kaiser": maturing_alpha,
    "thatcher": steady_rhythms,
    "fingelkurts": switching_rhythms,
    "questions": travelling_theta,
    "sources": linked_dipoles,
}
