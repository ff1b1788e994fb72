"""The field's spectral measures of connectivity. Each is taken across windows, in one frequency bin.

With X = z_a conj z_b in each of N windows, they all follow from seven sums, which are taken once.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import special

from eegsync.numerics.arrays import ComplexArray, FloatArray, blocks
from eegsync.numerics.compiled import compiled_sums
from eegsync.numerics.pairs import upper_pairs

CHANCE_SITES = 48
CHANCE_BINS = 16
"""Chance levels are means over all pairs of CHANCE_SITES noise signals, in this many independent bins."""


@compiled_sums
def _sums(real: FloatArray, imag: FloatArray, inverse_magnitude: FloatArray, sums: FloatArray) -> None:
    """Fill `sums`, of shape (7, bins, pairs), with the sums over windows of each pair's X.

    They are Σ Re X, Σ Im X, Σ Re X/|X|, Σ Im X/|X|, Σ sign Im X, Σ |Im X| and Σ (Im X)².
    """
    n_bins, n_sites, n_windows = real.shape
    for bin_index in range(n_bins):
        x, y, inverse = real[bin_index], imag[bin_index], inverse_magnitude[bin_index]
        pair = 0
        for a in range(n_sites):
            for b in range(a + 1, n_sites):
                sum_real = sum_imag = sum_cos = sum_sin = sum_sign_imag = sum_abs_imag = sum_imag_squared = 0.0
                for window in range(n_windows):
                    cross_real = x[a, window] * x[b, window] + y[a, window] * y[b, window]
                    cross_imag = y[a, window] * x[b, window] - x[a, window] * y[b, window]
                    inverse_cross = inverse[a, window] * inverse[b, window]
                    sum_real += cross_real
                    sum_imag += cross_imag
                    sum_cos += cross_real * inverse_cross
                    sum_sin += cross_imag * inverse_cross
                    sum_sign_imag += (1.0 if cross_imag > 0 else 0.0) - (1.0 if cross_imag < 0 else 0.0)
                    sum_abs_imag += abs(cross_imag)
                    sum_imag_squared += cross_imag * cross_imag
                totals = (sum_real, sum_imag, sum_cos, sum_sin, sum_sign_imag, sum_abs_imag, sum_imag_squared)
                for index, total in enumerate(totals):
                    sums[index, bin_index, pair] = total
                pair += 1


def _ratio_or_zero(numerator: FloatArray, denominator: FloatArray) -> FloatArray:
    """The ratio, or 0 where the denominator is 0, as it is for a pair that never has a lag."""
    return np.asarray(numerator / np.where(denominator > 0, denominator, np.inf))


class Bins:
    """The measures of Fourier coefficients z of shape (bins, sites, windows). Each has the shape (bins, pairs).

    In the formulas, X = z_a conj z_b, and Σ and the mean ⟨ ⟩ run over the N windows.

    Examples
    --------
    The second site lags by 30° in every window, and sin 30° is 1/2:

    >>> import numpy as np
    >>> first = np.exp(1j * np.arange(20))
    >>> bins = Bins(np.array([[first, first * np.exp(-1j * np.pi / 6)]]))
    >>> print(bins.coherence().round(6), bins.imaginary_coherency().round(6), bins.wpli().round(6))
    [[1.]] [[0.5]] [[1.]]
    """

    def __init__(self, coefficients: ComplexArray) -> None:
        n_bins, n_sites, self.n_windows = coefficients.shape
        real = np.ascontiguousarray(coefficients.real, float)
        imag = np.ascontiguousarray(coefficients.imag, float)
        power = real * real + imag * imag
        sums = np.empty((7, n_bins, n_sites * (n_sites - 1) // 2))
        with np.errstate(invalid="ignore", divide="ignore"):
            _sums(real, imag, 1 / np.sqrt(power), sums)
            sum_real, self.sum_imag, sum_cos, sum_sin = sums[:4]
            self.sum_sign_imag, self.sum_abs_imag, self.sum_imag_squared = sums[4:]
            site_scale = 1 / np.sqrt(power.sum(axis=2))
            pair_scale = upper_pairs(site_scale[:, :, None] * site_scale[:, None])
            self.coherency_real = sum_real * pair_scale
            self.coherency_imag = self.sum_imag * pair_scale
        self.mean_cos = sum_cos * (1 / self.n_windows)
        self.mean_sin = sum_sin * (1 / self.n_windows)
        self.plv_squared = self.mean_cos**2 + self.mean_sin**2

    def coherence(self) -> FloatArray:
        """|Σ X| / √(Σ |z_a|² Σ |z_b|²): the magnitude of coherency, not its square."""
        return np.asarray(np.sqrt(self.coherency_real**2 + self.coherency_imag**2))

    def imaginary_coherency(self) -> FloatArray:
        """|Σ Im X| / √(Σ |z_a|² Σ |z_b|²) (Nolte et al. 2004)."""
        return np.asarray(np.abs(self.coherency_imag))

    def plv(self) -> FloatArray:
        """The phase locking value, |⟨X / |X|⟩| (Lachaux et al. 1999)."""
        return np.asarray(np.sqrt(self.plv_squared))

    def ciplv(self) -> FloatArray:
        """The corrected imaginary PLV, |⟨sin Δφ⟩| / √(1 − ⟨cos Δφ⟩²), where Δφ is X's angle (Bruña et al. 2018)."""
        return _ratio_or_zero(np.abs(self.mean_sin), np.sqrt(np.maximum(1 - self.mean_cos**2, 0)))

    def ppc(self) -> FloatArray:
        """The pairwise phase consistency, (N PLV² − 1) / (N − 1) (Vinck et al. 2010)."""
        return np.asarray((self.n_windows * self.plv_squared - 1) / (self.n_windows - 1))

    def pli(self) -> FloatArray:
        """The phase lag index, |⟨sign Im X⟩| (Stam et al. 2007)."""
        return np.asarray(np.abs(self.sum_sign_imag) / self.n_windows)

    def wpli(self) -> FloatArray:
        """The weighted phase lag index, |Σ Im X| / Σ |Im X| (Vinck et al. 2011)."""
        return _ratio_or_zero(np.abs(self.sum_imag), self.sum_abs_imag)

    def dwpli(self) -> FloatArray:
        """The debiased estimator of wPLI's square (Vinck et al. 2011).

        ((Σ Im X)² − Σ (Im X)²) / ((Σ |Im X|)² − Σ (Im X)²)
        """
        return _ratio_or_zero(self.sum_imag**2 - self.sum_imag_squared, self.sum_abs_imag**2 - self.sum_imag_squared)


SPECTRAL: dict[str, Callable[[Bins], FloatArray]] = {
    "coherence": Bins.coherence,
    "imaginary_coherency": Bins.imaginary_coherency,
    "plv": Bins.plv,
    "ciplv": Bins.ciplv,
    "ppc": Bins.ppc,
    "pli": Bins.pli,
    "wpli": Bins.wpli,
    "dwpli": Bins.dwpli,
}
UNBIASED = ("ppc", "dwpli")


def without_evoked(coefficients: ComplexArray) -> ComplexArray:
    """Less their mean over the last axis, the trials. That takes 1/N of the other power too, which is given back."""
    n_trials = coefficients.shape[-1]
    return np.asarray((coefficients - coefficients.mean(axis=-1, keepdims=True)) * np.sqrt(n_trials / (n_trials - 1)))


@cache
def chance_levels(n_windows: int, *, evoked_removed: bool = False) -> dict[str, float]:
    """Each measure's mean on independent Gaussian signals. Not all have a formula, so it is simulated, to 0.5%."""
    rng = np.random.default_rng(0)
    means_by_bin = np.empty((len(SPECTRAL), CHANCE_BINS))
    for bins in blocks(CHANCE_BINS, CHANCE_SITES * n_windows):
        n_bins = min(bins.stop, CHANCE_BINS) - bins.start
        coefficients = rng.standard_normal((n_bins, CHANCE_SITES, 2 * n_windows)).view(complex)
        noise = Bins(without_evoked(coefficients) if evoked_removed else coefficients)
        means_by_bin[:, bins] = [measure(noise).mean(axis=1) for measure in SPECTRAL.values()]
    simulated = dict(zip(SPECTRAL, means_by_bin.mean(axis=1).tolist(), strict=True))
    if not evoked_removed:
        return simulated | dict.fromkeys(UNBIASED, 0.0)
    # Two trials then correlate by r, and PPC is the square of the mean cosine between their phases.
    r = -1 / (n_windows - 1)
    return simulated | {"ppc": float((np.pi / 4 * r * special.hyp2f1(0.5, 0.5, 2, r**2)) ** 2)}
