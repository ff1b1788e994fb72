"""The two rows of two frequencies. In a directed pair a → b, the first band is a's and the second b's.

A plain phase difference between two frequencies averages to nothing, so the phase row is bispectral: it
sets the phase at f against the beat that the second band makes with the band f above it.
"""

import numpy as np

from eegsync.measures.moments import correlations
from eegsync.measures.periodicity.one_band import magnitude
from eegsync.measures.periodicity.spectra import Edges, Spectra, envelope, of_the_others, remembered
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.numerics.pairs import off_diagonal


def biamplitude(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Sites: the first band's magnitude over the second's."""
    return np.asarray(magnitude(spectra, first) / magnitude(spectra, second))


def bimodulation(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Sites: r between the two bands' magnitudes."""
    return correlations(envelope(spectra, first), envelope(spectra, second)).diagonal()


def cross_biamplitude(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Directed pairs: a's magnitude in the first band over b's in the second."""
    return off_diagonal(np.divide.outer(magnitude(spectra, first), magnitude(spectra, second)))


def cross_bimodulation(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Directed pairs: r between a's magnitude in the first band and b's in the second."""
    return off_diagonal(correlations(envelope(spectra, first), envelope(spectra, second)))


def site_biamplitude(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Sites: the first band's magnitude over the other sites' mean in the second."""
    return np.asarray(magnitude(spectra, first) / of_the_others(magnitude(spectra, second)))


def site_bimodulation(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Sites: r between the first band's magnitude and the other sites' mean in the second."""
    return correlations(envelope(spectra, first), of_the_others(envelope(spectra, second))).diagonal()


def beats(carrier: ComplexArray, lowest: int, spectra: Spectra, band: Edges) -> ComplexArray:
    """Σ over g of X(f + g) conj carrier(g), for each f of `band`; `carrier` holds the bins from `lowest` up."""
    above = (spectra.coefficients[..., lowest + f : lowest + f + carrier.shape[2]] for f in spectra.bins(band))
    return np.stack([np.einsum("swb,swb->sw", x, carrier[..., : x.shape[2]].conj()) for x in above], axis=2)


def locking(slow: ComplexArray, beat: ComplexArray) -> ComplexArray:
    """The normalised sum of slow(a) conj beat(b) over windows and bins, shape (sites, sites)."""
    slow, beat = slow.reshape(len(slow), -1), beat.reshape(len(beat), -1)
    with np.errstate(invalid="ignore"):
        return np.asarray(slow @ beat.conj().T / np.outer(np.linalg.norm(slow, axis=1), np.linalg.norm(beat, axis=1)))


@remembered
def _bispectra(spectra: Spectra, first: Edges, second: Edges) -> tuple[ComplexArray, ComplexArray]:
    """Of each site with each site, and of each site with the mean of the others."""
    slow, beat = spectra.within(first), beats(spectra.within(second), spectra.bins(second).start, spectra, first)
    return locking(slow, beat), locking(slow, of_the_others(beat)).diagonal()


def biphase(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Sites: the mean of φ(f) + φ(g) − φ(f + g), in degrees."""
    return np.asarray(np.angle(_bispectra(spectra, first, second)[0].diagonal(), deg=True))


def bicoherence(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Sites: how steady that biphase is, from 0 to 1."""
    return np.asarray(np.abs(_bispectra(spectra, first, second)[0].diagonal()))


def cross_biphase(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Directed pairs: the mean of φ_a(f) + φ_b(g) − φ_b(f + g), in degrees."""
    return off_diagonal(np.angle(_bispectra(spectra, first, second)[0], deg=True))


def cross_bicoherence(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Directed pairs: how steady that cross-biphase is."""
    return off_diagonal(np.abs(_bispectra(spectra, first, second)[0]))


def site_biphase(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Sites: the biphase against the other sites' mean beat, in degrees."""
    return np.asarray(np.angle(_bispectra(spectra, first, second)[1], deg=True))


def site_bicoherence(spectra: Spectra, first: Edges, second: Edges) -> FloatArray:
    """Sites: how steady that site biphase is."""
    return np.asarray(np.abs(_bispectra(spectra, first, second)[1]))
