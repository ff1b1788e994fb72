"""The field's spectral measures of connectivity. Each is taken across windows, in one frequency bin.

With X = z_a conj z_b in each of N windows, they all follow from seven sums, which are taken once.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray, blocks
from eegsync.numerics.compiled import compiled_sums
from eegsync.numerics.pairs import upper_pairs

CHANCE_SITES, CHANCE_DRAWS = 48, 16


@compiled_sums
def _sums(real: FloatArray, imag: FloatArray, inverse: FloatArray, sums: FloatArray) -> None:
    """Σ Re X, Σ Im X, Σ Re X/|X|, Σ Im X/|X|, Σ sign Im X, Σ |Im X| and Σ (Im X)²; `sums` is (7, bins, pairs)."""
    n_bins, n_sites, n_windows = real.shape
    for at in range(n_bins):
        x, y, over, pair = real[at], imag[at], inverse[at], 0
        for a in range(n_sites):
            for b in range(a + 1, n_sites):
                along = lags = cosines = sines = signs = sizes = squares = 0.0
                for window in range(n_windows):
                    re = x[a, window] * x[b, window] + y[a, window] * y[b, window]
                    im = y[a, window] * x[b, window] - x[a, window] * y[b, window]
                    over_size = over[a, window] * over[b, window]
                    along += re
                    lags += im
                    cosines += re * over_size
                    sines += im * over_size
                    signs += (1.0 if im > 0 else 0.0) - (1.0 if im < 0 else 0.0)
                    sizes += abs(im)
                    squares += im * im
                for index, total in enumerate((along, lags, cosines, sines, signs, sizes, squares)):
                    sums[index, at, pair] = total
                pair += 1


def _over(above: FloatArray, below: FloatArray) -> FloatArray:
    """Zero where there is never a lag."""
    return np.asarray(above / np.where(below > 0, below, np.inf))


class Bins:
    """Coefficients of the shape (bins, sites, windows). Each measure has the shape (bins, pairs)."""

    def __init__(self, coefficients: ComplexArray) -> None:
        real, imag = (np.ascontiguousarray(part, float) for part in (coefficients.real, coefficients.imag))
        power, (n_bins, n_sites, self.n) = real * real + imag * imag, real.shape
        sums = np.empty((7, n_bins, n_sites * (n_sites - 1) // 2))
        with np.errstate(invalid="ignore", divide="ignore"):
            _sums(real, imag, 1 / np.sqrt(power), sums)
            along, self.lags, cosines, sines, self.signs, self.sizes, self.squares = sums
            scale = 1 / np.sqrt(power.sum(axis=2))
            scale = upper_pairs(scale[:, :, None] * scale[:, None])
            self.coherency_real, self.coherency_imag = along * scale, self.lags * scale
        self.mean_cos, self.mean_sin = cosines * (1 / self.n), sines * (1 / self.n)
        self.plv_squared = self.mean_cos**2 + self.mean_sin**2

    def coherence(self) -> FloatArray:
        return np.asarray(np.sqrt(self.coherency_real**2 + self.coherency_imag**2))

    def imaginary_coherency(self) -> FloatArray:
        """Nolte et al. 2004."""
        return np.asarray(np.abs(self.coherency_imag))

    def plv(self) -> FloatArray:
        """Lachaux et al. 1999."""
        return np.asarray(np.sqrt(self.plv_squared))

    def ciplv(self) -> FloatArray:
        """Bruña et al. 2018."""
        return _over(np.abs(self.mean_sin), np.sqrt(np.maximum(1 - self.mean_cos**2, 0)))

    def ppc(self) -> FloatArray:
        """Vinck et al. 2010."""
        return np.asarray((self.n * self.plv_squared - 1) / (self.n - 1))

    def pli(self) -> FloatArray:
        """Stam et al. 2007."""
        return np.asarray(np.abs(self.signs) / self.n)

    def wpli(self) -> FloatArray:
        """Vinck et al. 2011."""
        return _over(np.abs(self.lags), self.sizes)

    def dwpli(self) -> FloatArray:
        """The debiased estimator of wPLI's square (Vinck et al. 2011)."""
        return _over(self.lags**2 - self.squares, self.sizes**2 - self.squares)


SPECTRAL: dict[str, Callable[[Bins], FloatArray]] = {
    name: getattr(Bins, name)
    for name in ("coherence", "imaginary_coherency", "plv", "ciplv", "ppc", "pli", "wpli", "dwpli")
}
UNBIASED = ("ppc", "dwpli")


@cache
def chance_levels(n_windows: int) -> dict[str, float]:
    """Each measure's mean on independent Gaussian signals. Not all have a formula, so it is simulated, to 0.5%."""
    rng, means = np.random.default_rng(0), []
    for draws in blocks(CHANCE_DRAWS, CHANCE_SITES * n_windows):
        shape = len(range(CHANCE_DRAWS)[draws]), CHANCE_SITES, 2 * n_windows
        noise = Bins(rng.standard_normal(shape).view(complex))
        means.append([measure(noise).mean(axis=1) for measure in SPECTRAL.values()])
    return dict(zip(SPECTRAL, np.hstack(means).mean(axis=1).tolist(), strict=True)) | dict.fromkeys(UNBIASED, 0.0)
