"""The single-trial phase synchronization index (Bezerianos et al., section 2.3)."""

import numpy as np

from eegsync.arrays import FloatArray, checked, checked_phases, upper_pairs


def phase_synchronization_index(phases: FloatArray) -> FloatArray:
    """|mean over time of e^{iΔφ}| inside each trial. This is not the phase locking value across trials.

    A short window holds few independent phases, so chance is far above 0: near 0.3 for 800 ms of beta.

    Parameters
    ----------
    phases : shape (trials, sites, samples), in radians; or the complex series whose angles they are, which is quicker

    Returns
    -------
    Shape (trials, pairs), pairs in the order of `itertools.combinations`.
    """
    axes = ("trials", "sites", "samples")
    if np.iscomplexobj(phases):
        phases = checked(phases, "phases", axes, complex_valued=True)
        parts = np.concatenate([phases.real, phases.imag], axis=1).reshape(len(phases), 2, *phases.shape[1:])
        parts /= np.sqrt(np.einsum("tpsn,tpsn->tsn", parts, parts) + 1e-30)[:, None]
    else:
        phases = checked_phases(phases, "phases", axes)
        parts = np.stack([np.cos(phases), np.sin(phases)], axis=1)
    # e^{i(a − b)} = (cos a cos b + sin a sin b) + i (sin a cos b − cos a sin b), all from one real product.
    n, rows = phases.shape[1], parts.reshape(len(parts), -1, parts.shape[3])
    sums = rows @ rows.swapaxes(1, 2) / phases.shape[2]
    return upper_pairs(np.hypot(sums[:, :n, :n] + sums[:, n:, n:], sums[:, n:, :n] - sums[:, :n, n:]))
