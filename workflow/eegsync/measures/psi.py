"""The single-trial phase synchronization index (Bezerianos et al., section 2.3)."""

import numpy as np

from eegsync.numerics.arrays import ComplexArray, FloatArray, blocks, phasors
from eegsync.numerics.checks import checked, checked_phases
from eegsync.numerics.compiled import compiled_sums


@compiled_sums
def _locking(series: ComplexArray, out: FloatArray) -> None:
    """Write each trial's and pair's index into `out`. A sample of size 0 adds nothing.

    e^{i(a − b)} = (cos a cos b + sin a sin b) + i (sin a cos b − cos a sin b)
    """
    n_trials, n_sites, n_samples = series.shape
    cos = np.empty((n_sites, n_samples), out.dtype)
    sin = np.empty((n_sites, n_samples), out.dtype)
    for trial in range(n_trials):
        for a in range(n_sites):
            for t in range(n_samples):
                z = series[trial, a, t]
                scale = np.float32(1) / np.sqrt(z.real * z.real + z.imag * z.imag + np.float32(1e-37))
                cos[a, t], sin[a, t] = scale * z.real, scale * z.imag
        pair = 0
        for a in range(n_sites):
            for b in range(a + 1, n_sites):
                sum_cos = sum_sin = np.float32(0)
                for t in range(n_samples):
                    sum_cos += cos[a, t] * cos[b, t] + sin[a, t] * sin[b, t]
                    sum_sin += sin[a, t] * cos[b, t] - cos[a, t] * sin[b, t]
                out[trial, pair] = np.hypot(sum_cos, sum_sin) / n_samples
                pair += 1


def phase_synchronization_index(phases: FloatArray) -> FloatArray:
    """|mean over time of e^{iΔφ}| inside each trial. This is not the phase locking value across trials.

    A short window holds few independent phases, so chance is far above 0: near 0.3 for 800 ms of beta.

    Parameters
    ----------
    phases : shape (trials, sites, samples), in radians; or the complex series whose angles they are, which is quicker

    Returns
    -------
    Shape (trials, pairs), pairs in the order of `itertools.combinations`.

    References
    ----------
    Bezerianos et al., section 2.3.

    Examples
    --------
    In the first trial the lag is steady. In the second it goes once round the circle:

    >>> import numpy as np
    >>> phase = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    >>> phase_synchronization_index([[phase, phase + 1], [phase, 2 * phase]]).round(6)
    array([[1.],
           [0.]])
    """
    axes = ("trials", "sites", "samples")
    if np.iscomplexobj(phases):
        series = checked(phases, "phases", axes, complex_valued=True)
    else:
        series = phasors(checked_phases(phases, "phases", axes))
    n_trials, n_sites, _ = series.shape
    psi = np.empty((n_trials, n_sites * (n_sites - 1) // 2), series.real.dtype)
    for trials in blocks(len(series), series[0].size):
        _locking(np.ascontiguousarray(series[trials]), psi[trials])
    return psi
