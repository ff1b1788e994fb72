"""Which way alpha flows in eegmat, by each measure and reference; and trgc beside mne-connectivity's.

Run by `make bench-direction`. It gives the numbers of docs/methods/direction.md.
"""

import argparse
from itertools import product

import numpy as np
from scipy import stats

from eegsync import connectivity
from eegsync.measures.direction import autocovariances, net_granger_both_ways
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.pairs import matrix_of_pairs
from eegsync.phase.short_time import short_time_spectra, sliding_windows
from resting_people import RATE_HZ, SITES, eegmat

WIDE = ["Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8"], ["P7", "P3", "Pz", "P4", "P8", "O1", "O2"]
NARROW = ["F3", "Fz", "F4"], ["P3", "Pz", "P4"]
ALPHA, ALPHA_HZ, ORDER = {"alpha": [8, 13]}, np.arange(8, 13, 0.5), 20


def ends_of(front: list[str], back: list[str]) -> tuple[IntArray, IntArray]:
    senders, receivers = np.array([(SITES.index(a), SITES.index(b)) for a, b in product(front, back)]).T
    return senders, receivers


def ours(signals: FloatArray, name: str) -> FloatArray:
    result = connectivity.measure(signals, RATE_HZ, SITES, measures=[name], bands=ALPHA)
    return result.matrix(name, "alpha").to_numpy()


def plain_granger(signals: FloatArray) -> FloatArray:
    """The first of trgc's two terms."""
    spectra = short_time_spectra(signals, np.hanning(2 * RATE_HZ), 2 * RATE_HZ)[..., :101].transpose(2, 0, 1)
    net = net_granger_both_ways(autocovariances(spectra, ORDER), ALPHA_HZ / 100)[0].mean(axis=0)
    return matrix_of_pairs(len(SITES), *np.triu_indices(len(SITES), 1), net, "antisymmetric")


def peers_trgc(epochs: FloatArray, sfreq: float, senders: IntArray, receivers: IntArray) -> FloatArray:
    """mne-connectivity's, in alpha, from the frequencies and with the order that we take."""
    from mne_connectivity import spectral_connectivity_epochs

    there_and_back = np.r_[senders, receivers][:, None], np.r_[receivers, senders][:, None]
    keys = {"sfreq": sfreq, "mode": "fourier", "fmin": 0.5, "fmax": 50, "gc_n_lags": ORDER, "verbose": "error"}
    forward, reverse = spectral_connectivity_epochs(epochs, method=["gc", "gc_tr"], indices=there_and_back, **keys)
    there, back = np.split((forward.get_data() - reverse.get_data())[:, np.isin(forward.freqs, ALPHA_HZ)].mean(1), 2)
    return there - back


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mirror", default="", help="the folder that has PhysioNet's files")
    recorded = list(eegmat(parser.parse_args().mirror))
    averaged = [signals - signals.mean(axis=0) for signals in recorded]
    print("| reference | from | to | phase slope | trgc | plain Granger causality |\n|---|---|---|---|---|---|")
    for reference, people in (("average", averaged), ("linked ears", recorded)):
        flows = np.array([[ours(each, "phase_slope"), ours(each, "trgc"), plain_granger(each)] for each in people])
        for sets in (WIDE, NARROW):
            t = stats.ttest_1samp(flows[..., *ends_of(*sets)].mean(axis=2), 0).statistic
            print("|", " | ".join([reference, *map(" ".join, sets), *(f"{value:.1f}" for value in t)]), "|", flush=True)

    length, ends = 2 * RATE_HZ, ends_of(*NARROW)
    epochs = (sliding_windows(each, length, length).swapaxes(0, 1) for each in averaged)
    theirs = np.ravel([peers_trgc(each, RATE_HZ, *ends) for each in epochs])
    own = np.ravel([ours(each, "trgc")[ends] for each in averaged])
    print(
        f"Beside mne-connectivity, over {len(own)} pairs of all people: r = {np.corrcoef(own, theirs)[0, 1]:.2f}, the "
        f"same sign in {np.mean(own * theirs > 0):.0%}, and ours {own.std() / theirs.std():.2f} times as large"
    )


if __name__ == "__main__":
    main()
