"""The layout of the Periodicity Table: which function fills each cell, and with which bands."""

from collections.abc import Callable
from typing import NamedTuple

from eegsync.declarations.measure import Measure, measures_of
from eegsync.measures import periodicity
from eegsync.numerics.arrays import FloatArray

MEASURES = measures_of("kaiser")
COLUMNS = [(n_sites, aspect) for n_sites in ("1", "2", "many") for aspect in ("state", "stability")]
"""The six columns of Table 7: how many sites a cell involves, and whether it tells a state or how stable that is."""


class Cell(NamedTuple):
    """One measure of the table."""

    function: Callable[..., FloatArray]
    """It takes a `Spectra`, and the edges of the bands that the measure declares."""

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def measure(self) -> Measure:
        return MEASURES[self.name]


TABLE7 = {
    ("0", "waveform"): [
        Cell(periodicity.amplitude),
        Cell(periodicity.autocorrelation),
        Cell(periodicity.reversals),
        Cell(periodicity.reversal_variability),
        Cell(periodicity.peak_amplitude),
        Cell(periodicity.peak_autocorrelation),
    ],
    ("1", "magnitude"): [
        Cell(periodicity.magnitude),
        Cell(periodicity.automodulation),
        Cell(periodicity.unity),
        Cell(periodicity.comodulation),
        Cell(periodicity.rogue_site),
        Cell(periodicity.site_comodulation),
    ],
    ("1", "phase"): [
        Cell(periodicity.autophase),
        Cell(periodicity.autoherence),
        Cell(periodicity.phase_lag),
        Cell(periodicity.coherence),
        Cell(periodicity.rogue_phase),
        Cell(periodicity.site_coherence),
    ],
    ("2", "magnitude"): [
        Cell(periodicity.biamplitude),
        Cell(periodicity.bimodulation),
        Cell(periodicity.cross_biamplitude),
        Cell(periodicity.cross_bimodulation),
        Cell(periodicity.site_biamplitude),
        Cell(periodicity.site_bimodulation),
    ],
    ("2", "phase"): [
        Cell(periodicity.biphase),
        Cell(periodicity.bicoherence),
        Cell(periodicity.cross_biphase),
        Cell(periodicity.cross_bicoherence),
        Cell(periodicity.site_biphase),
        Cell(periodicity.site_bicoherence),
    ],
    ("many", "magnitude"): [
        Cell(periodicity.spectral_entropy),
        Cell(periodicity.trimodulation),
        Cell(periodicity.joint_entropy),
        Cell(periodicity.entropy_modulation),
        Cell(periodicity.rogue_frequency),
        Cell(periodicity.global_comodulation),
    ],
    ("many", "phase"): [
        Cell(periodicity.phase_entropy),
        Cell(periodicity.triherence),
        Cell(periodicity.joint_phase_entropy),
        Cell(periodicity.phase_entropy_modulation),
        Cell(periodicity.rogue_frequency_by_phase),
        Cell(periodicity.global_coherence),
    ],
}
"""Each row is named by its number of frequencies and its property, and holds a cell for each of the COLUMNS."""
ONLY_IN_TABLE1 = [
    Cell(periodicity.power),
    Cell(periodicity.asymmetry),
    Cell(periodicity.relative_power),
    Cell(periodicity.spectral_correlation),
]
CELLS = {cell.name: cell for row in (*TABLE7.values(), ONLY_IN_TABLE1) for cell in row}
OF_MANY_SITES = {cell.name for row in TABLE7.values() for cell in row[-2:]}
"""The last two columns. Their values depend on which sites there are, so they need all of the study's."""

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
"""The measures in clinical use, each after its row and its column of Table 7."""
