"""The two rows of one frequency: its magnitude and its phase."""

import numpy as np

from eegsync.measures import spectral
from eegsync.measures.moments import z_scores
from eegsync.measures.periodicity.spectra import (
    Edges,
    Spectra,
    by_partner,
    envelope,
    fisher_mean,
    of_the_others,
    percent_leading,
    persistence,
    remembered,
    slips,
)
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.pairs import upper_pairs
from eegsync.phase.angles import phase_of


def magnitude(spectra: Spectra, band: Edges) -> FloatArray:
    """Sites: the mean magnitude of the band's bins."""
    return np.asarray(envelope(spectra, band).mean(axis=1))


@remembered
def power(spectra: Spectra, band: Edges) -> FloatArray:
    """Sites: the squared magnitude, summed over the band's bins."""
    return np.asarray((np.abs(spectra.within(band)) ** 2).sum(axis=2).mean(axis=1))


def automodulation(spectra: Spectra, band: Edges) -> FloatArray:
    """Sites: r between a window's magnitude and the next window's."""
    return persistence(envelope(spectra, band), spectra)


def asymmetry(spectra: Spectra, band: Edges) -> FloatArray:
    """Pairs: (A − B) / (A + B) of the two magnitudes."""
    own = magnitude(spectra, band)
    return upper_pairs(np.subtract.outer(own, own) / np.add.outer(own, own))


def unity(spectra: Spectra, band: Edges) -> FloatArray:
    """Pairs: 1 − |A − B| / (A + B)."""
    return np.asarray(1 - np.abs(asymmetry(spectra, band)))


@remembered
def comodulation(spectra: Spectra, band: Edges) -> FloatArray:
    """Pairs: r between the two magnitudes over windows."""
    return spectral.comodulation(spectra.within(band))


def magnitude_oddness(magnitudes: FloatArray) -> FloatArray:
    """How far each site's z-scored magnitude lies from the others' mean; windows are the second axis."""
    z = z_scores(magnitudes, axis=1)
    return np.asarray(np.abs(z - of_the_others(z)))


def rogue_site(spectra: Spectra, band: Edges) -> FloatArray:
    """Sites: the percentage of windows in which the site's z-scored magnitude is the least like the others'."""
    return percent_leading(magnitude_oddness(envelope(spectra, band)))


def site_comodulation(spectra: Spectra, band: Edges) -> FloatArray:
    """Sites: the mean comodulation with all partners, on Fisher's z."""
    return fisher_mean(by_partner(comodulation(spectra, band)))


def autophase(spectra: Spectra, band: Edges) -> FloatArray:
    """Sites: the mean phase step between windows beyond what each bin's frequency predicts, in degrees."""
    return np.asarray(np.angle(slips(spectra, band).sum(axis=(1, 2)), deg=True))


def autoherence(spectra: Spectra, band: Edges) -> FloatArray:
    """Sites: how steady that step is, from 0 to 1, as a mean over bins."""
    steps = slips(spectra, band)
    return np.asarray((np.abs(steps.sum(axis=1)) / np.abs(steps).sum(axis=1)).mean(axis=1))


def phase_lag(spectra: Spectra, band: Edges) -> FloatArray:
    """Pairs: the angle of the band's cross-spectrum in degrees, above zero where the first site leads."""
    return upper_pairs(np.angle(spectral.cross_spectra(spectra.within(band)).sum(axis=0), deg=True))


@remembered
def coherence(spectra: Spectra, band: Edges) -> FloatArray:
    """Pairs: the coherence of each bin, averaged over the band."""
    return np.asarray(spectral.coherence(spectra.within(band)).mean(axis=0))


def phase_oddness(steps: ComplexArray) -> FloatArray:
    """The angle between each site's phase step and the circular mean of the others'."""
    unit = steps * (1 / np.maximum(np.abs(steps), 1e-30))
    return np.asarray(np.abs(phase_of(unit * of_the_others(unit).conj())))


def rogue_phase(spectra: Spectra, band: Edges) -> FloatArray:
    """Sites: the percentage of steps in which the site's autophase is the least like the others'."""
    return percent_leading(phase_oddness(slips(spectra, band).sum(axis=2)))


def site_coherence(spectra: Spectra, band: Edges) -> FloatArray:
    """Sites: the mean coherence with all partners, on Fisher's z."""
    return fisher_mean(by_partner(coherence(spectra, band)))
