"""The field's spectral measures of connectivity. Each is taken across windows, in one frequency bin.

With X = z_a conj z_b in each of N windows, they all follow from seven sums, which are taken once.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from eegsync.arrays import ComplexArray, FloatArray, upper_pairs
from eegsync.compiled import compiled_sums

CHANCE_SITES, CHANCE_DRAWS = 48, 16


@compiled_sums
def _sums(real: FloatArray, imag: FloatArray, inverse: FloatArray) -> FloatArray:
    """Σ Re X, Σ Im X, Σ Re X/|X|, Σ Im X/|X|, Σ sign Im X, Σ |Im X| and Σ (Im X)², shape (7, pairs)."""
    n_sites, n_windows = real.shape
    sums, pair = np.empty((7, n_sites * (n_sites - 1) // 2)), 0
    for a in range(n_sites):
        for b in range(a + 1, n_sites):
            along = lags = cosines = sines = signs = sizes = squares = 0.0
            for window in range(n_windows):
                re = real[a, window] * real[b, window] + imag[a, window] * imag[b, window]
                im = imag[a, window] * real[b, window] - real[a, window] * imag[b, window]
                over_size = inverse[a, window] * inverse[b, window]
                along += re
                lags += im
                cosines += re * over_size
                sines += im * over_size
                signs += (1.0 if im > 0 else 0.0) - (1.0 if im < 0 else 0.0)
                sizes += abs(im)
                squares += im * im
            for index, total in enumerate((along, lags, cosines, sines, signs, sizes, squares)):
                sums[index, pair] = total
            pair += 1
    return sums


def _over(above: FloatArray, below: FloatArray) -> FloatArray:
    """Zero where there is never a lag."""
    return np.asarray(above / np.where(below > 0, below, np.inf))


class Bin:
    """One bin's coefficients, shape (sites, windows). Each measure has the shape (pairs,)."""

    def __init__(self, coefficients: ComplexArray) -> None:
        real, imag = (np.ascontiguousarray(part, float) for part in (coefficients.real, coefficients.imag))
        power, self.n = real * real + imag * imag, real.shape[1]
        with np.errstate(invalid="ignore", divide="ignore"):
            along, self.lags, cosines, sines, self.signs, self.sizes, self.squares = _sums(
                real, imag, 1 / np.sqrt(power)
            )
            amplitude = np.sqrt(power.sum(axis=1))
            self.coherency = (along + 1j * self.lags) * (1 / upper_pairs(np.outer(amplitude, amplitude)))
        self.locking = (cosines + 1j * sines) * (1 / self.n)

    def coherence(self) -> FloatArray:
        return np.asarray(np.abs(self.coherency))

    def imaginary_coherency(self) -> FloatArray:
        """Nolte et al. 2004."""
        return np.asarray(np.abs(self.coherency.imag))

    def plv(self) -> FloatArray:
        """Lachaux et al. 1999."""
        return np.asarray(np.abs(self.locking))

    def ciplv(self) -> FloatArray:
        """Bruña et al. 2018."""
        return _over(np.abs(self.locking.imag), np.sqrt(np.maximum(1 - self.locking.real**2, 0)))

    def ppc(self) -> FloatArray:
        """Vinck et al. 2010."""
        return np.asarray((self.n * self.plv() ** 2 - 1) / (self.n - 1))

    def pli(self) -> FloatArray:
        """Stam et al. 2007."""
        return np.asarray(np.abs(self.signs) / self.n)

    def wpli(self) -> FloatArray:
        """Vinck et al. 2011."""
        return _over(np.abs(self.lags), self.sizes)

    def dwpli(self) -> FloatArray:
        """The debiased estimator of wPLI's square (Vinck et al. 2011)."""
        return _over(self.lags**2 - self.squares, self.sizes**2 - self.squares)


SPECTRAL: dict[str, Callable[[Bin], FloatArray]] = {
    measure.__name__: measure
    for measure in (Bin.coherence, Bin.imaginary_coherency, Bin.plv, Bin.ciplv, Bin.ppc, Bin.pli, Bin.wpli, Bin.dwpli)
}
UNBIASED = ("ppc", "dwpli")


@cache
def chance_levels(n_windows: int) -> dict[str, float]:
    """Each measure's mean on independent Gaussian signals. Not all have a formula, so it is simulated, to 0.5%."""
    rng, means = np.random.default_rng(0), []
    for _ in range(CHANCE_DRAWS):
        noise = Bin(rng.standard_normal((CHANCE_SITES, 2 * n_windows)).view(complex))
        means.append([measure(noise).mean() for measure in SPECTRAL.values()])
    return dict(zip(SPECTRAL, np.mean(means, axis=0).tolist(), strict=True)) | dict.fromkeys(UNBIASED, 0.0)
