"""The layout of the Periodicity Table: which function fills each cell, with which bands and at which sites."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from eegsync.measures import periodicity
from eegsync.numerics.arrays import FloatArray

COLUMNS = [(n_sites, aspect) for n_sites in ("1", "2", "many") for aspect in ("state", "stability")]
"""The six columns of Table 7: how many sites a cell involves, and whether it tells a state or how stable that is."""


class Cell(NamedTuple):
    """One measure of the table.

    Attributes
    ----------
    function : takes a `Spectra` and the edges of the cell's bands
    bands : what the function takes. "none" is no band, "one" each band in turn, "share" each band and the broadband
        span, "two" each of `band_pairs`, "three" the `band_triple`, and "span" the broadband span alone.
    at : whether it gives a value for each site, each pair, each directed pair, or one for the whole head
    """

    function: Callable[..., FloatArray]
    bands: Literal["none", "one", "share", "two", "three", "span"]
    at: Literal["sites", "pairs", "directed", "head"]
    unit: str = "1"

    @property
    def name(self) -> str:
        return self.function.__name__


TABLE7 = {
    ("0", "waveform"): [
        Cell(periodicity.amplitude, "none", "sites", "µV"),
        Cell(periodicity.autocorrelation, "none", "sites"),
        Cell(periodicity.reversals, "none", "pairs", "1/s"),
        Cell(periodicity.reversal_variability, "none", "pairs", "1/s"),
        Cell(periodicity.peak_amplitude, "none", "sites", "%"),
        Cell(periodicity.peak_autocorrelation, "none", "sites", "%"),
    ],
    ("1", "magnitude"): [
        Cell(periodicity.magnitude, "one", "sites", "µV"),
        Cell(periodicity.automodulation, "one", "sites"),
        Cell(periodicity.unity, "one", "pairs"),
        Cell(periodicity.comodulation, "one", "pairs"),
        Cell(periodicity.rogue_site, "one", "sites", "%"),
        Cell(periodicity.site_comodulation, "one", "sites"),
    ],
    ("1", "phase"): [
        Cell(periodicity.autophase, "one", "sites", "degrees"),
        Cell(periodicity.autoherence, "one", "sites"),
        Cell(periodicity.phase_lag, "one", "pairs", "degrees"),
        Cell(periodicity.coherence, "one", "pairs"),
        Cell(periodicity.rogue_phase, "one", "sites", "%"),
        Cell(periodicity.site_coherence, "one", "sites"),
    ],
    ("2", "magnitude"): [
        Cell(periodicity.biamplitude, "two", "sites"),
        Cell(periodicity.bimodulation, "two", "sites"),
        Cell(periodicity.cross_biamplitude, "two", "directed"),
        Cell(periodicity.cross_bimodulation, "two", "directed"),
        Cell(periodicity.site_biamplitude, "two", "sites"),
        Cell(periodicity.site_bimodulation, "two", "sites"),
    ],
    ("2", "phase"): [
        Cell(periodicity.biphase, "two", "sites", "degrees"),
        Cell(periodicity.bicoherence, "two", "sites"),
        Cell(periodicity.cross_biphase, "two", "directed", "degrees"),
        Cell(periodicity.cross_bicoherence, "two", "directed"),
        Cell(periodicity.site_biphase, "two", "sites", "degrees"),
        Cell(periodicity.site_bicoherence, "two", "sites"),
    ],
    ("many", "magnitude"): [
        Cell(periodicity.spectral_entropy, "span", "sites", "bits"),
        Cell(periodicity.trimodulation, "three", "sites"),
        Cell(periodicity.joint_entropy, "span", "pairs", "bits"),
        Cell(periodicity.entropy_modulation, "span", "pairs"),
        Cell(periodicity.rogue_frequency, "span", "sites", "%"),
        Cell(periodicity.global_comodulation, "one", "head"),
    ],
    ("many", "phase"): [
        Cell(periodicity.phase_entropy, "span", "sites", "bits"),
        Cell(periodicity.triherence, "three", "sites"),
        Cell(periodicity.joint_phase_entropy, "span", "pairs", "bits"),
        Cell(periodicity.phase_entropy_modulation, "span", "pairs"),
        Cell(periodicity.rogue_frequency_by_phase, "span", "sites", "%"),
        Cell(periodicity.global_coherence, "one", "head"),
    ],
}
"""Each row is named by its number of frequencies and its property, and holds a cell for each of the COLUMNS."""
ONLY_IN_TABLE1 = [
    Cell(periodicity.power, "one", "sites", "µV²"),
    Cell(periodicity.asymmetry, "one", "pairs"),
    Cell(periodicity.relative_power, "share", "sites"),
    Cell(periodicity.spectral_correlation, "span", "pairs"),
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
