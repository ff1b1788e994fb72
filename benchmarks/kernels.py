"""Each fast kernel beside its peer: the same work, one thread each, results checked equal. Run by `make bench`."""

import contextlib
import io
import sys
import timeit
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import fft, stats

import plain
from eegsync import connectivity, measures, phase
from eegsync.arrays import square, upper_pairs
from eegsync.measures.envelopes import orthogonal_envelope_correlation
from eegsync.phase.short_time import sliding_windows
from eegsync.recordings.sites import SITES
from eegsync.stats.design import Design
from eegsync.stats.family import Block, family_of
from eegsync.stats.permutation import draws_for
from eegsync.study.schema import study_schema
from making import noise, scalp

ROUNDS = 7


class Race(NamedTuple):
    """`bare` is the kernel's FFTs, filters or products alone, which no tuning of ours can remove."""

    peer_name: str
    floor: float
    ours: Callable[[], Any]
    peer: Callable[[], Any]
    bare: Callable[[], Any] | None
    tolerance: float
    peers_share: int = 1
    """Where the peer is given only this part of the work."""


def phase_reset() -> Race:
    signals = noise(19, 120)

    def ours() -> Any:
        found = measures.phase_reset(np.angle(phase.demodulate(signals, 128, 4, 8)), 128)
        return found.shift_duration_ms, found.lock_duration_ms

    def peer() -> Any:
        return plain.phase_reset(signals, 128, 4, 8)

    return Race("a SciPy loop over pairs", 30, ours, peer, lambda: phase.demodulate(signals, 128, 4, 8), 1e-6)


def coherence() -> Race:
    from mne_connectivity import spectral_connectivity_epochs

    signals = noise(19, 120)
    epochs = sliding_windows(signals, 128, 32).swapaxes(0, 1).copy()

    def spectra() -> Any:
        return phase.short_time_spectra(signals, np.hanning(128), 32)[..., 2:45]

    def peer() -> Any:
        found = spectral_connectivity_epochs(
            epochs, method="coh", mode="fourier", sfreq=128, fmin=2, fmax=44, verbose="error"
        )
        return upper_pairs(found.get_data("dense").T)

    return Race("mne-connectivity", 10, lambda: measures.coherence(spectra()), peer, spectra, 1e-9)


def pattern_classification() -> Race:
    power = np.abs(phase.short_time_spectra(noise(8, 60), np.hanning(256), 50)[..., 1:61]) ** 2
    standards = measures.standard_patterns(power.reshape(-1, 60))

    def ours() -> Any:
        return measures.classify(power, standards)

    def peer() -> Any:
        return [plain.classify(site, standards) for site in power]

    return Race("a loop over numpy.corrcoef", 30, ours, peer, lambda: [power @ standards.T for _ in range(7)], 0)


def wavelet_psi(precision: type = np.float32) -> Race:
    from mne_connectivity import spectral_connectivity_time

    epochs = noise(10, 100 * 2.5, 256).reshape(10, 100, -1).swapaxes(0, 1).astype(precision, order="C")

    def bare() -> Any:
        return [fft.ifft(fft.rfft(part, 720), 720) for part in np.split(epochs, 20)]

    def ours() -> Any:
        return measures.phase_synchronization_index(phase.morlet(epochs, 256, 20)[..., 128:-128])

    def peer() -> Any:
        options = {"method": "plv", "sfreq": 256, "n_cycles": 7, "sm_times": 0, "padding": 0.5, "verbose": "error"}
        return upper_pairs(
            spectral_connectivity_time(epochs, [20.0], **options).get_data("dense")[..., 0].swapaxes(1, 2)
        )

    return Race("mne-connectivity", 30, ours, peer, bare, 1e-3)


def wavelet_psi_in_double_precision() -> Race:
    """As MNE hands signals to a notebook. The workflow never does this, so there is no floor."""
    return wavelet_psi(np.float64)._replace(floor=0)


def mvar_order_selection() -> Race:
    from statsmodels.tsa.api import VAR

    series = plain.simulate_var(np.array([0.5, -0.3, 0.2])[:, None, None] * np.eye(10), 1, 15_000, seed=0)

    def bare() -> Any:
        return [series[0, :, lag:] @ series[0, :, : 15_000 - lag].T for lag in range(21)]

    def peer() -> Any:
        return VAR(series[0].T).select_order(20).aic

    return Race("statsmodels' VAR", 20, lambda: measures.fit_mvar(series, 20).order, peer, bare, 0)


def sifting() -> Race:
    import emd

    time_s = np.arange(2000) / 1000
    signals = np.array([np.sin(2 * np.pi * np.outer([90, 21, 5], time_s) + turn).sum(axis=0) for turn in range(20)])

    def peer() -> Any:
        options = {"max_imfs": 2, "imf_opts": {"stop_method": "fixed", "max_iters": 10}}
        return [emd.sift.sift(signal, **options)[500:-500, :2].T for signal in signals]

    def ours() -> Any:
        return phase.empirical_modes(signals, 2)[:, :2, 500:-500]

    return Race("emd", 20, ours, peer, None, 1e-3)


def _five_minutes() -> Any:
    """Of 64 sites at 250 Hz."""
    return scalp(list(SITES[::5])[:64], 300, 250)


def eight_spectral_measures() -> Race:
    from mne_connectivity import spectral_connectivity_epochs

    epochs = _five_minutes().reshape(64, -1, 500).swapaxes(0, 1).copy()
    bands = study_schema()["properties"]["connectivity"]["properties"]["bands"]["default"]
    low, high = np.transpose(list(bands.values()))

    def ours() -> Any:
        found = connectivity.measure(epochs, 250, measures=list(plain.PEERS_NAMES))
        return [[upper_pairs(found.matrix(name, band).to_numpy()) for band in bands] for name in plain.PEERS_NAMES]

    def peer() -> Any:
        options = {"mode": "fourier", "sfreq": 250, "fmin": 1, "fmax": 44.9, "verbose": "error"}
        found = spectral_connectivity_epochs(epochs, method=list(plain.PEERS_NAMES.values()), **options)
        inside = (np.array(found[0].freqs) >= low[:, None]) & (np.array(found[0].freqs) < high[:, None])
        values = [upper_pairs(own.get_data("dense").T) for own in found]
        values[1] = np.abs(values[1])
        return inside / inside.sum(axis=1, keepdims=True) @ values

    return Race("mne-connectivity", 12, ours, peer, lambda: fft.rfft(epochs), 1e-9)


def orthogonalised_envelope_correlation() -> Race:
    from mne_connectivity import envelope_correlation

    analytic = phase.gaussian_analytic(_five_minutes(), 250, 8, 13)

    def peer() -> Any:
        return upper_pairs(envelope_correlation(analytic[None], absolute=False).get_data("dense")[0, ..., 0])

    return Race("mne-connectivity", 18, lambda: orthogonal_envelope_correlation(analytic), peer, None, 1e-5)


def network_based_statistic() -> Race:
    """100 people and 2,016 pairs. The peer takes one sign, and gets a twentieth of our 2,000 draws."""
    import bct

    values, ends = np.random.default_rng(0).standard_normal((100, 1, 2016)), np.array(np.triu_indices(64, 1))
    values[:50, 0, (ends < 8).all(axis=0)] += 0.8
    design, matrices = Design.of_groups(np.arange(100) // 50), square(values[:, 0], 0).T

    def ours() -> Any:
        draws = draws_for(design, np.random.default_rng(0), 2000)
        tests = family_of(design, [Block("pair", values, ends)], draws, 0.01).tests
        return np.sort(tests["network"][tests["effect"] > 0].map(tests["network"].value_counts()).dropna())

    def peer() -> Any:
        with contextlib.redirect_stdout(io.StringIO()):
            labels = bct.nbs_bct(matrices[..., :50], matrices[..., 50:], stats.t.isf(0.005, 98), 100, "right", seed=0)[
                1
            ]
        sizes = np.unique(labels[*ends][labels[*ends] > 0], return_counts=True)[1]
        return np.sort(np.repeat(sizes, sizes))

    return Race("bctpy", 150, ours, peer, None, 0, 20)


RACES = [
    network_based_statistic,
    eight_spectral_measures,
    orthogonalised_envelope_correlation,
    wavelet_psi,
    wavelet_psi_in_double_precision,
    coherence,
    mvar_order_selection,
    sifting,
    phase_reset,
    pattern_classification,
]


def seconds(work: Callable[[], Any], repeats: int) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeats))


def ratios(race: Race) -> tuple[float, float]:
    """The peer's time over ours, and ours over the bare work's. A machine's speed drifts, so they take turns."""
    rounds = [
        (seconds(race.peer, 1), seconds(race.ours, 5), seconds(race.bare, 5) if race.bare else np.nan)
        for _ in range(ROUNDS)
    ]
    peer, ours, bare = np.transpose(rounds)
    return race.peers_share * np.median(peer / ours), np.median(ours / bare)


def main() -> int:
    print("| kernel | peer | times as fast | floor | times its bare FFTs, filters or products | largest difference |")
    print("|---|---|---|---|---|---|")
    failed = False
    warnings.filterwarnings("ignore", module="emd")
    for make in RACES:
        if sys.argv[1:] and make.__name__ not in sys.argv[1:]:
            continue
        race = make()
        difference = np.abs(np.subtract(race.ours(), race.peer(), dtype=float)).max()
        speed, over_bare = ratios(race)
        failed |= not (difference <= race.tolerance and speed >= race.floor)
        cells = [make.__name__.replace("_", " "), race.peer_name, f"{speed:.0f}", f"{race.floor or '–'}"]
        print("|", " | ".join([*cells, f"{over_bare:.1f}" if race.bare else "–", f"{difference:.0e}"]), "|")
    return failed


if __name__ == "__main__":
    sys.exit(main())
