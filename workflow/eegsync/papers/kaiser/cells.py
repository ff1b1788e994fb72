"""The layout of the Periodicity Table: which function fills each cell, with which bands and at which sites."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from eegsync.measures.periodicity import many_bands as many
from eegsync.measures.periodicity import one_band as one
from eegsync.measures.periodicity import two_bands as two
from eegsync.measures.periodicity import waveform as wave
from eegsync.numerics.arrays import FloatArray

COLUMNS = [(sites, kind) for sites in ("1", "2", "many") for kind in ("state", "stability")]


class Cell(NamedTuple):
    function: Callable[..., FloatArray]
    bands: Literal["none", "one", "share", "two", "three", "span"]
    at: Literal["sites", "pairs", "directed", "head"]
    unit: str = "1"

    @property
    def name(self) -> str:
        return self.function.__name__


TABLE7 = {
    ("0", "waveform"): [
        Cell(wave.amplitude, "none", "sites", "µV"),
        Cell(wave.autocorrelation, "none", "sites"),
        Cell(wave.reversals, "none", "pairs", "1/s"),
        Cell(wave.reversal_variability, "none", "pairs", "1/s"),
        Cell(wave.peak_amplitude, "none", "sites", "%"),
        Cell(wave.peak_autocorrelation, "none", "sites", "%"),
    ],
    ("1", "magnitude"): [
        Cell(one.magnitude, "one", "sites", "µV"),
        Cell(one.automodulation, "one", "sites"),
        Cell(one.unity, "one", "pairs"),
        Cell(one.comodulation, "one", "pairs"),
        Cell(one.rogue_site, "one", "sites", "%"),
        Cell(one.site_comodulation, "one", "sites"),
    ],
    ("1", "phase"): [
        Cell(one.autophase, "one", "sites", "degrees"),
        Cell(one.autoherence, "one", "sites"),
        Cell(one.phase_lag, "one", "pairs", "degrees"),
        Cell(one.coherence, "one", "pairs"),
        Cell(one.rogue_phase, "one", "sites", "%"),
        Cell(one.site_coherence, "one", "sites"),
    ],
    ("2", "magnitude"): [
        Cell(two.biamplitude, "two", "sites"),
        Cell(two.bimodulation, "two", "sites"),
        Cell(two.cross_biamplitude, "two", "directed"),
        Cell(two.cross_bimodulation, "two", "directed"),
        Cell(two.site_biamplitude, "two", "sites"),
        Cell(two.site_bimodulation, "two", "sites"),
    ],
    ("2", "phase"): [
        Cell(two.biphase, "two", "sites", "degrees"),
        Cell(two.bicoherence, "two", "sites"),
        Cell(two.cross_biphase, "two", "directed", "degrees"),
        Cell(two.cross_bicoherence, "two", "directed"),
        Cell(two.site_biphase, "two", "sites", "degrees"),
        Cell(two.site_bicoherence, "two", "sites"),
    ],
    ("many", "magnitude"): [
        Cell(many.spectral_entropy, "span", "sites", "bits"),
        Cell(many.trimodulation, "three", "sites"),
        Cell(many.joint_entropy, "span", "pairs", "bits"),
        Cell(many.entropy_modulation, "span", "pairs"),
        Cell(many.rogue_frequency, "span", "sites", "%"),
        Cell(many.global_comodulation, "one", "head"),
    ],
    ("many", "phase"): [
        Cell(many.phase_entropy, "span", "sites", "bits"),
        Cell(many.triherence, "three", "sites"),
        Cell(many.joint_phase_entropy, "span", "pairs", "bits"),
        Cell(many.phase_entropy_modulation, "span", "pairs"),
        Cell(many.rogue_frequency_by_phase, "span", "sites", "%"),
        Cell(many.global_coherence, "one", "head"),
    ],
}
ONLY_IN_TABLE1 = [
    Cell(one.power, "one", "sites", "µV²"),
    Cell(one.asymmetry, "one", "pairs"),
    Cell(many.relative_power, "share", "sites"),
    Cell(many.spectral_correlation, "span", "pairs"),
]
CELLS = {cell.name: cell for row in (*TABLE7.values(), ONLY_IN_TABLE1) for cell in row}
OF_MANY_SITES = {cell.name for row in TABLE7.values() for cell in row[4:]}

TABLE1 = [
    ("1", "magnitude", "1", "state", "power"),
    ("1", "magnitude", "1", "state", "magnitude"),
    ("1", "magnitude", "2", "state", "asymmetry"),
    ("1", "magnitude", "2", "stability", "comodulation"),
    ("1", "phase", "2", "state", "phase_lag"),
    ("1", "phase", "2", "stability", "coherence"),
    ("2", "magnitude", "1", "state", "biamplitude"),
    ("many", "magnitude", "1", "state", "relative_power"),
    ("many", "magnitude", "2", "state", "spectral_correlation"),
]
