"""One planted effect for each paper, and those of the demo's questions. Each adds to a scene's sources, in µV."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from eegsync.numerics.arrays import FloatArray
from eegsync.simulate.cohort import AGES, MOVE_S, MOVING, REST_S, TONE_EVERY_S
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
    coupling: float
    """How readily this person's rhythms couple, as a z score."""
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


def _partly_shared(
    scene: Scene, rng: np.random.Generator, n_sources: int, hz: float, sd_hz: float, lag_s: float, share: ArrayLike
) -> FloatArray:
    """Rhythms of unit power, of which `share` is common to all, and reaches each `lag_s` after the one before."""
    rhythms = rhythm(rng, 1 + n_sources, scene.n_samples, scene.sfreq, hz, sd_hz)
    common, private = rhythms[0], rhythms[1:]
    lagged = np.array([np.roll(common, round(lag_s * index * scene.sfreq)) for index in range(n_sources)])
    share = np.clip(share, 0, 1)
    return np.asarray(np.sqrt(share) * lagged + np.sqrt(1 - share) * private)


NETWORK_SITES = ("F3", "F4", "P3", "P4")


def travelling_theta(scene: Scene) -> None:
    """Questions: with eyes open, four sites share part of a theta rhythm, each 20 ms after the one before.

    Patients share more of it, by 1.5 times the SD between people, and have the same power.
    """
    if scene.condition == "eyes_open":
        share = (0.65 if scene.is_patient else 0.35) + 0.2 * scene.coupling
        rhythms = _partly_shared(scene, scene.rng.spawn(1)[0], len(NETWORK_SITES), 6.0, 1.0, 0.02, share)
        for site, theta in zip(NETWORK_SITES, rhythms, strict=True):
            scene.add(site, 5.0 * theta)


LINKED_UNDER = ("C3", "P4")


def linked_dipoles(scene: Scene) -> None:
    """Sources: at rest two dipoles share part of a gamma rhythm, 7 ms later in the second, and more with eyes open."""
    if scene.condition not in MOVING:
        rng = scene.rng.spawn(1)[0]
        share = rng.normal(0.6 if scene.condition == "eyes_open" else 0.2, 0.2)
        for site, gamma in zip(LINKED_UNDER, _partly_shared(scene, rng, 2, 38.0, 2.0, 0.007, share), strict=True):
            scene.focal[:] += np.outer(radial_dipole(scene.sites, site), 1.3 * gamma)


TONE_SITES = ("T7", "T8")


def coupled_after_the_tone(scene: Scene) -> None:
    """Times: with eyes open, two sites share part of a beta rhythm from 200 to 700 ms after each tone."""
    if scene.condition == "eyes_open":
        rng = scene.rng.spawn(1)[0]
        since_tone_s = np.arange(scene.n_samples) / scene.sfreq % TONE_EVERY_S
        share = rng.normal(0.5, 0.2) * ((since_tone_s >= 0.2) & (since_tone_s < 0.7))
        for site, beta in zip(TONE_SITES, _partly_shared(scene, rng, 2, 26.0, 2.0, 0.01, share), strict=True):
            scene.add(site, 4.0 * beta)


EFFECTS = {
    "bezerianos": coupled_pair,
    "faustino": common_drive,
    "kaiser": maturing_alpha,
    "thatcher": steady_rhythms,
    "fingelkurts": switching_rhythms,
    "questions": travelling_theta,
    "sources": linked_dipoles,
    "times": coupled_after_the_tone,
}
