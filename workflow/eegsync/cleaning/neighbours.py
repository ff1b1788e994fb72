"""How much of a site's signal its nearest neighbours do not explain.

For a site x, its neighbours y, and the gains g of 1, −1 and the least-squares fit Σxy / Σy² over all windows,

    residual = min over y and g of rms(x − g·y)
    spread   = median over the sites of rms(x − the median of all sites)

in each window. Neither grows with what all sites share, such as a reference, and blinks and alpha reach the neighbours
too. So a large residual, counted in spreads, points to the electrode. The measure is our own.
"""

from typing import NamedTuple

import numpy as np

from eegsync.numerics.arrays import FloatArray, IntArray, median
from eegsync.numerics.compiled import compiled_sums


class Comparison(NamedTuple):
    """Each site against its neighbours, window by window."""

    residual: FloatArray
    """Shape (sites, windows)."""
    spread: FloatArray
    """Shape (windows,)."""
    from_median: FloatArray
    """The values less the median of all sites, shape (sites, windows, values)."""
    difference: FloatArray
    """The root mean square of a site less each neighbour, shape (sites, neighbours, windows)."""
    correlation: FloatArray
    """Of a site with each neighbour, about zero, shape (sites, neighbours, windows)."""

    @property
    def residual_in_spreads(self) -> FloatArray:
        return self.residual / self.spread


def rms(values: FloatArray) -> FloatArray:
    """The root mean square along the last axis."""
    return np.asarray(np.sqrt(np.einsum("...n,...n->...", values, values) / values.shape[-1]))


@compiled_sums
def _fill_residuals(
    values: FloatArray, neighbours: IntArray, gains: FloatArray, sum_squares: FloatArray, peaks: FloatArray
) -> None:
    """Write Σ(x − g·y)² into `sum_squares`, and max |x − g·y| into `peaks` unless that is empty.

    `gains` has the shape (gains, sites, neighbours). The two results have a further axis for the windows.
    """
    magnitudes = np.empty(values.shape[2], np.float32)
    # Read as whole numbers, positive floats keep their order, and the processor then compares many at once.
    as_integers = magnitudes.view(np.int32)
    for which_gain, site, which_neighbour in np.ndindex(gains.shape):
        gain, neighbour = gains[which_gain, site, which_neighbour], neighbours[site, which_neighbour]
        for window in range(values.shape[1]):
            total = np.float32(0)
            for sample in range(len(magnitudes)):
                magnitudes[sample] = abs(values[site, window, sample] - gain * values[neighbour, window, sample])
                total += magnitudes[sample] * magnitudes[sample]
            sum_squares[which_gain, site, which_neighbour, window] = total
            if len(peaks):
                largest = np.int32(0)
                for sample in range(len(magnitudes)):
                    largest = max(largest, as_integers[sample])
                as_integers[0] = largest  # to read it back as a float
                peaks[which_gain, site, which_neighbour, window] = magnitudes[0]


def compare_with_neighbours(values: FloatArray, neighbours: IntArray, *, peak: bool = False) -> Comparison:
    """The residuals and spreads of this module's formula.

    Parameters
    ----------
    values : shape (sites, windows, values), such as samples or Fourier coefficients
    neighbours : shape (sites, neighbours), the rows of each site's neighbours
    peak : take the largest |x − g·y| of a window as its residual, in the place of the root mean square
    """
    amplitudes, n_values = rms(values), values.shape[2]
    values = np.ascontiguousarray(values, np.float32)
    sum_products = [np.einsum("swn,swn->sw", values, values.take(rows, axis=0)) for rows in neighbours.T]
    mean_products = np.stack(sum_products, axis=1) / n_values
    fitted_gain = mean_products.sum(axis=2) / np.maximum(np.sum(amplitudes**2, axis=1), 1e-20)[neighbours]
    gains = np.array([np.ones_like(fitted_gain), -np.ones_like(fitted_gain), fitted_gain], np.float32)

    sum_squares, peaks = np.empty((2, len(gains), *mean_products.shape), np.float32)
    _fill_residuals(values, np.ascontiguousarray(neighbours), gains, sum_squares, peaks if peak else peaks[:0])
    rms_residuals = np.sqrt(sum_squares / n_values)
    from_median = values - median(values, axis=0)
    return Comparison(
        residual=(peaks if peak else rms_residuals).min(axis=(0, 2)),
        spread=np.maximum(median(rms(from_median), axis=0), 1e-10),
        from_median=from_median,
        difference=rms_residuals[0],
        correlation=mean_products / np.maximum(amplitudes[:, None] * amplitudes[neighbours], 1e-30),
    )
