"""One planted effect for each paper. Each adds to the sources, in µV, before volume conduction mixes them."""

from dataclasses import dataclass

import numpy as np

from eegsync.arrays import FloatArray
from eegsync.simulate.sources import pink_noise, rhythm


@dataclass(frozen=True)
class Scene:
    """What an effect may depend on. `sources` has the shape (sites, samples)."""

    sources: FloatArray
    sites: list[str]
    sfreq: float
    condition: str
    age: float
    iq: float
    rng: np.random.Generator

    @property
    def n_samples(self) -> int:
        return int(self.sources.shape[1])

    def add(self, site: str, signal: FloatArray) -> None:
        self.sources[self.sites.index(site)] += signal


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


EFFECTS = {"faustino": common_drive, "thatcher": steady_rhythms}
