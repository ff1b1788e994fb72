"""A person's trials, pooled over runs, and the four methods' patterns over any choice of them."""

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Literal

import numpy as np

from eegsync.errors import InputError
from eegsync.measures.mvar import Mvar, autocovariances, fit_mvar, induced, yule_walker
from eegsync.measures.psi import phase_synchronization_index
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.numerics.pairs import upper_pairs
from eegsync.papers.bezerianos.epochs import CLUSTERS, during, sites_of
from eegsync.papers.bezerianos.settings import Settings
from eegsync.phase.emd import SIFTS
from eegsync.recordings.bands import Band, span_text
from eegsync.recordings.recording import Recording
from eegsync.store.signals import Stored

METHODS = ("coherence", "partial_coherence", "psi_wavelet", "psi_emd")
COHERENCE, PARTIAL, WAVELET, EMD = range(len(METHODS))
ARRAYS = ("epochs", "wavelet", "emd")
REST = "rest"
FEWEST_TRIALS = 8
HALF_BAND_HZ = 2
FREQS_IN_BAND = 9

Pool = dict[str, FloatArray]
"""The ARRAYS of some trials by name, each as (trials, sites, padded samples). It is empty if there are no trials."""


def methods_text(settings: Settings) -> str:
    sifts = "ten" if SIFTS == 10 else str(SIFTS)
    return (
        f"Coherence and partial coherence within {HALF_BAND_HZ:g} Hz of it came from a multivariate autoregressive "
        f"model of all trials (Yule-Walker, evoked mean removed, order by AIC up to {settings['max_lag_ms']:g} ms). "
        f"PSI was taken over {span_text(settings['window_ms'])} ms inside each trial, from the Morlet phase and from "
        f"the Hilbert phase of the nearest empirical mode (Huang et al. 1998; {sifts} sifts a mode)."
    )


@dataclass(frozen=True, eq=False)
class Trials:
    """The trials of one person, condition and cluster. The arrays are (trials, sites, padded samples)."""

    recording: Recording
    cluster: str
    reactive_hz: float
    mode: int
    epochs: FloatArray
    wavelet: FloatArray
    emd: FloatArray
    settings: Settings
    order: int | None = None
    """The model's order; without one, AIC chooses."""
    _covariances_by_order: dict[int, FloatArray] = field(default_factory=dict, init=False, repr=False)

    @property
    def arrays(self) -> Pool:
        return {"epochs": self.epochs, "wavelet": self.wavelet, "emd": self.emd}

    @property
    def band(self) -> Band:
        return Band("beta", self.reactive_hz - HALF_BAND_HZ, self.reactive_hz + HALF_BAND_HZ)

    @cached_property
    def freqs_hz(self) -> FloatArray:
        """The frequencies over which the model's measures are averaged."""
        return np.linspace(self.band.low_hz, self.band.high_hz, FREQS_IN_BAND)

    def part(self, key: Literal["epoch_ms", "window_ms"]) -> slice:
        """Return the samples of a padded epoch that lie in the span which this key of the settings gives."""
        return during(self.settings[key], self.recording.sfreq, self.settings)

    @cached_property
    def fit(self) -> Mvar | InputError:
        """The autoregressive model of all the trials, or the error that says why there is none."""
        try:
            if self.order:
                return yule_walker(self._covariances(self.order).mean(axis=0))
            highest_order = max(round(self.settings["max_lag_ms"] / 1000 * self.recording.sfreq), 1)
            return fit_mvar(self.epochs[..., self.part("epoch_ms")], highest_order)
        except InputError as error:
            return error

    def _covariances(self, order: int) -> FloatArray:
        """Return each trial's autocovariances. They are kept, since the model and every choice of trials need them."""
        if order not in self._covariances_by_order:
            without_evoked = induced(self.epochs[..., self.part("epoch_ms")])
            self._covariances_by_order[order] = autocovariances(without_evoked, order)
        return self._covariances_by_order[order]

    def patterns(self, weights: FloatArray | None = None, *others: "Trials", linear: bool = True) -> FloatArray:
        """Return each method's value for each pair, as (rows of `weights`, METHODS, pairs).

        PSI is the weighted mean of the single trials' PSI. Coherence and partial coherence come from the model that
        is fitted to the weighted mean of the trials' autocovariances.

        Parameters
        ----------
        weights : shape (rows, trials)
            Each row weights these trials and then those of `others`, and adds up to 1. The default is one row that
            weights these trials evenly.
        linear
            If false, no model is fitted, and coherence and partial coherence are NaN.
        """
        if weights is None:
            weights = np.full((1, len(self.epochs)), 1 / len(self.epochs))
        trial_sets = (self, *others)
        window = self.part("window_ms")
        n_pairs = math.comb(self.epochs.shape[1], 2)
        patterns = np.full((len(weights), len(METHODS), n_pairs), np.nan)
        for method, name in ((WAVELET, "wavelet"), (EMD, "emd")):
            phases = np.concatenate([trials.arrays[name][..., window] for trials in trial_sets])
            patterns[:, method] = weights @ phase_synchronization_index(phases)
        if not linear or not isinstance(self.fit, Mvar):
            return patterns

        covariances = np.concatenate([trials._covariances(self.fit.order) for trials in trial_sets])
        for row, trial_weights in enumerate(weights):
            # A row stays NaN if its trials are too few for a model of this order.
            with contextlib.suppress(InputError):
                model = yule_walker(np.tensordot(trial_weights, covariances, 1))
                for method, spectrum_of in ((COHERENCE, model.coherence), (PARTIAL, model.partial_coherence)):
                    patterns[row, method] = upper_pairs(spectrum_of(self.freqs_hz, self.recording.sfreq).mean(axis=0))
        return patterns

    def standing_in(self, arrays: Mapping[str, FloatArray]) -> "Trials":
        """Return other trials that are analysed as these are: at the same frequency, mode and model order."""
        order = self.fit.order if isinstance(self.fit, Mvar) else None
        return replace(self, epochs=arrays["epochs"], wavelet=arrays["wavelet"], emd=arrays["emd"], order=order)


def evenly(n: int, of: int) -> IntArray:
    """Return up to n indices that are spread evenly over `range(of)`."""
    return np.unique(np.linspace(0, of - 1, min(n, of)).round().astype(int))


def by_person(stored: Iterable[Stored]) -> Iterator[list[Stored]]:
    """Yield the runs of one person at a time; they must follow each other in `stored`."""
    for _, runs in groupby(stored, key=lambda run: run[0].subject):
        yield list(runs)


def serves(recording: Recording, cluster: str, settings: Settings) -> bool:
    """A partial coherence is comparable only given the same sites, so a cluster is taken whole or not at all."""
    return set(sites_of(cluster, settings)) <= set(recording.sites)


def _runs_serving(runs: list[Stored], cluster: str, settings: Settings) -> list[Stored]:
    """Keep the runs that have phases, and all the sites of the cluster."""
    return [
        (recording, arrays) for recording, arrays in runs if "choice" in arrays and serves(recording, cluster, settings)
    ]


def _runs_in(runs: list[Stored], condition: str) -> list[Stored]:
    return [(recording, arrays) for recording, arrays in runs if recording.condition == condition]


def _pool(runs: Iterable[Stored], kind: str, sites: list[str]) -> Pool:
    """Join the runs' trials of one kind, cue or rest, at the given sites."""
    arrays_of_runs = defaultdict(list)
    for recording, arrays in runs:
        if f"epochs {kind}" in arrays:
            site_indices = [recording.sites.index(site) for site in sites]
            for name in ARRAYS:
                arrays_of_runs[name].append(arrays[f"{name} {kind}"][site_indices].swapaxes(0, 1))
    return {name: np.concatenate(parts) for name, parts in arrays_of_runs.items()}


def _thinned(pool: Pool, n_trials: int) -> Pool:
    """Keep up to `n_trials` trials, spread evenly over the pool."""
    return {name: array[evenly(n_trials, len(array))] for name, array in pool.items()}


def _pools_by_condition(runs: list[Stored], sites: list[str]) -> dict[str, Pool]:
    """Pool each condition's cues. Unless a condition is named rest, the pauses of all runs make one.

    The pauses are thinned to the conditions' mean number of trials, so that their pattern is as noisy as the others.
    """
    pools = {}
    for condition, condition_runs in groupby(runs, key=lambda run: run[0].condition):
        pools[condition] = _pool(condition_runs, "cue", sites)
    if REST not in pools:
        pauses = _pool(runs, "rest", sites)
        if pauses:
            mean_n_trials = round(np.mean([len(pool["epochs"]) for pool in pools.values()]))
            pools[REST] = _thinned(pauses, mean_n_trials)
    return pools


def _pooled_recording(runs: list[Stored], condition: str, sites: list[str]) -> Recording:
    """Describe a condition's pooled trials as one recording, which has a session only if all its runs share one."""
    source_runs = runs if condition == REST else _runs_in(runs, condition)
    sessions = {recording.session for recording, _ in source_runs}
    session = sessions.pop() if len(sessions) == 1 else None
    first_recording, _ = runs[0]
    return replace(first_recording, condition=condition, sites=sites, session=session)


def pooled_trials(runs: list[Stored], settings: Settings) -> dict[tuple[str, str], Trials]:
    """Pool one person's trials by (condition, cluster), and keep the pools that have at least FEWEST_TRIALS."""
    pooled = {}
    for cluster in CLUSTERS:
        serving = _runs_serving(runs, cluster, settings)
        if not serving:
            continue
        sites = sites_of(cluster, settings)
        _, first_arrays = serving[0]
        reactive_hz, mode, _ = first_arrays["choice"][0].tolist()
        for condition, pool in _pools_by_condition(serving, sites).items():
            if len(pool["epochs"]) >= FEWEST_TRIALS:
                pooled[condition, cluster] = Trials(
                    recording=_pooled_recording(serving, condition, sites),
                    cluster=cluster,
                    reactive_hz=reactive_hz,
                    mode=round(mode),
                    epochs=pool["epochs"],
                    wavelet=pool["wavelet"],
                    emd=pool["emd"],
                    settings=settings,
                )
    return pooled


def _rest_for(runs: list[Stored], condition: str, half: int, sites: list[str]) -> Pool:
    """Return the pauses in a condition's runs, or if it has none, every second trial of a condition named rest."""
    pauses = _pool(_runs_in(runs, condition), "rest", sites)
    if pauses:
        return pauses
    rest_condition = _pool(_runs_in(runs, REST), "cue", sites)
    return {name: array[half::2] for name, array in rest_condition.items()}


def matched_with_rest(
    pooled: Mapping[tuple[str, str], Trials], runs: list[Stored], settings: Settings
) -> dict[tuple[str, str], tuple[Trials, Trials]]:
    """Return, by (role, cluster), equally many trials of movement and of rest: coherence is biased by their number.

    Real and imagined movement never share a trial of rest.
    """
    matched = {}
    for role_number, (role, condition) in enumerate(settings["roles"].items()):
        for cluster in CLUSTERS:
            if (condition, cluster) not in pooled:
                continue
            trials = pooled[condition, cluster]
            rest = _rest_for(_runs_serving(runs, cluster, settings), condition, role_number, trials.recording.sites)
            n_trials = min(len(trials.epochs), len(rest["epochs"])) if rest else 0
            if n_trials >= FEWEST_TRIALS:
                moving = trials.standing_in(_thinned(trials.arrays, n_trials))
                resting = trials.standing_in(_thinned(rest, n_trials))
                matched[role, cluster] = moving, resting
    return matched
