"""The single-trial phase synchronization index (Bezerianos et al., section 2.3)."""

import numpy as np

from eegsync.arrays import FloatArray, checked, upper_pairs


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
    phases = checked(phases, "phases", ("trials", "sites", "samples"), complex_valued=np.iscomplexobj(phases))
    phasors = (
        phases * (1 / np.maximum(np.abs(phases), 1e-30))
        if np.iscomplexobj(phases)
        else np.cos(phases) + 1j * np.sin(phases)
    )
    return upper_pairs(np.abs(phasors @ phasors.conj().swapaxes(1, 2)) / phases.shape[2])
