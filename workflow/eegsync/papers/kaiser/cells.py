"""The layout of the Periodicity Table: which function fills each cell, and with which bands."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from eegsync.declarations.measure import Measure, measures_of
from eegsync.measures import periodicity
from eegsync.numerics.arrays import FloatArray

MEASURES = measures_of("kaiser")
COLUMNS = [(n_sites, aspect) for n_sites in ("1", "2", "many") for aspect in ("state", "stability")]
"""The six columns of Table 7: how many sites a cell involves, and whether it tells a state or how stable that is."""


class Cell(NamedTuple):
    """One measure of the table.

    Attributes
    ----------
    function : takes a `Spectra` and the edges of the cell's bands
    bands : what the function takes. "none" is no band, "one" each band in turn, "share" each band and the broadband
        span, "two" each of `band_pairs`, "three" the `band_triple`, and "span" the broadband span alone.
    """

    function: Callable[..., FloatArray]
    bands: Literal["none", "one", "share", "two", "three", "span"]

    @property
    def name(self) -> str:
        return self.function.__name__

    @property
    def measure(self) -> Measure:
        return MEASURES[self.name]


TABLE7 = {
    ("0", "waveform"): [
        Cell(periodicity.amplitude, "none"),
        Cell(periodicity.autocorrelation, "none"),
        Cell(periodicity.reversals, "none"),
        Cell(periodicity.reversal_variability, "none"),
        Cell(periodicity.peak_amplitude, "none"),
        Cell(periodicity.peak_autocorrelation, "none"),
    ],
    ("1", "magnitude"): [
        Cell(periodicity.magnitude, "one"),
        Cell(periodicity.automodulation, "one"),
        Cell(periodicity.unity, "one"),
        Cell(periodicity.comodulation, "one"),
        Cell(periodicity.rogue_site, "one"),
        Cell(periodicity.site_comodulation, "one"),
    ],
    ("1", "phase"): [
        Cell(periodicity.autophase, "one"),
        Cell(periodicity.autoherence, "one"),
        Cell(periodicity.phase_lag, "one"),
        Cell(periodicity.coherence, "one"),
        Cell(periodicity.rogue_phase, "one"),
        Cell(periodicity.site_coherence, "one"),
    ],
    ("2", "magnitude"): [
        Cell(periodicity.biamplitude, "two"),
        Cell(periodicity.bimodulation, "two"),
        Cell(periodicity.cross_biamplitude, "two"),
        Cell(periodicity.cross_bimodulation, "two"),
        Cell(periodicity.site_biamplitude, "two"),
        Cell(periodicity.site_bimodulation, "two"),
    ],
    ("2", "phase"): [
        Cell(periodicity.biphase, "two"),
        Cell(periodicity.bicoherence, "two"),
        Cell(periodicity.cross_biphase, "two"),
        Cell(periodicity.cross_bicoherence, "two"),
        Cell(periodicity.site_biphase, "two"),
        Cell(periodicity.site_bicoherence, "two"),
    ],
    ("many", "magnitude"): [
        Cell(periodicity.spectral_entropy, "span"),
        Cell(periodicity.trimodulation, "three"),
        Cell(periodicity.joint_entropy, "span"),
        Cell(periodicity.entropy_modulation, "span"),
        Cell(periodicity.rogue_frequency, "span"),
        Cell(periodicity.global_comodulation, "one"),
    ],
    ("many", "phase"): [
        Cell(periodicity.phase_entropy, "span"),
        Cell(periodicity.triherence, "three"),
        Cell(periodicity.joint_phase_entropy, "span"),
        Cell(periodicity.phase_entropy_modulation, "span"),
        Cell(periodicity.rogue_frequency_by_phase, "span"),
        Cell(periodicity.global_coherence, "one"),
    ],
}
"""Each row is named by its number of frequencies and its property, and holds a cell for each of the COLUMNS."""
ONLY_IN_TABLE1 = [
    Cell(periodicity.power, "one"),
    Cell(periodicity.asymmetry, "one"),
    Cell(periodicity.relative_power, "share"),
    Cell(periodicity.spectral_correlation, "span"),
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
