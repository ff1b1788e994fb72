"""A person's trials, pooled over runs, and the four methods' patterns over any choice of them."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, product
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
ARRAYS = ("epochs", "wavelet", "emd")
REST = "rest"
FEWEST_TRIALS = 8
HALF_BAND_HZ = 2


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
    _by_order: dict[int, FloatArray] = field(default_factory=dict, init=False, repr=False)

    @property
    def band(self) -> Band:
        return Band("beta", self.reactive_hz - HALF_BAND_HZ, self.reactive_hz + HALF_BAND_HZ)

    @cached_property
    def freqs_hz(self) -> FloatArray:
        return np.linspace(*self.band[1:], 9)

    def part(self, key: Literal["epoch_ms", "window_ms"]) -> slice:
        return during(self.settings[key], self.recording.sfreq, self.settings)

    @cached_property
    def fit(self) -> Mvar | InputError:
        """The model, or why there is none."""
        try:
            if self.order:
                return yule_walker(self._covariances(self.order).mean(axis=0))
            longest = max(round(self.settings["max_lag_ms"] / 1000 * self.recording.sfreq), 1)
            return fit_mvar(self.epochs[..., self.part("epoch_ms")], longest)
        except InputError as error:
            return error

    def _covariances(self, order: int) -> FloatArray:
        """Of each trial; kept, since the model and every choice of trials need them."""
        if order not in self._by_order:
            self._by_order[order] = autocovariances(induced(self.epochs[..., self.part("epoch_ms")]), order)
        return self._by_order[order]

    def patterns(self, weights: FloatArray | None = None, *others: "Trials", linear: bool = True) -> FloatArray:
        """Shape (rows of `weights`, METHODS, pairs); without `linear`, the two methods that need a model are NaN.

        A row weights these trials and then those of `others`, and adds up to 1; by default, these evenly.
        """
        weights = np.full((1, len(self.epochs)), 1 / len(self.epochs)) if weights is None else weights
        sets, window = (self, *others), self.part("window_ms")
        psi = [
            weights @ phase_synchronization_index(np.concatenate([getattr(own, name)[..., window] for own in sets]))
            for name in ("wavelet", "emd")
        ]
        found = np.stack([*np.full((2, *psi[0].shape), np.nan), *psi], axis=1)
        if not linear or not isinstance(self.fit, Mvar):
            return found
        covariances = np.concatenate([own._covariances(self.fit.order) for own in sets])
        for row, weight in zip(found, weights, strict=True):
            with contextlib.suppress(InputError):  # too few trials for this order
                model = yule_walker(np.tensordot(weight, covariances, 1))
                row[:2] = [
                    upper_pairs(method(self.freqs_hz, self.recording.sfreq).mean(axis=0))
                    for method in (model.coherence, model.partial_coherence)
                ]
        return found

    def standing_in(self, arrays: Mapping[str, FloatArray]) -> "Trials":
        """Other trials, analysed as these are."""
        order = self.fit.order if isinstance(self.fit, Mvar) else None
        return replace(self, epochs=arrays["epochs"], wavelet=arrays["wavelet"], emd=arrays["emd"], order=order)


def evenly(n: int, of: int) -> IntArray:
    """Up to n positions, spread evenly."""
    return np.unique(np.linspace(0, of - 1, min(n, of)).round().astype(int))


def by_person(stored: Iterable[Stored]) -> Iterator[list[Stored]]:
    return (list(runs) for _, runs in groupby(stored, key=lambda entry: entry[0].subject))


def _pool(runs: list[Stored], kind: str, sites: list[str]) -> list[FloatArray]:
    """Epochs, wavelet phases and EMD phases at the sites; nothing if no run has such trials."""
    having = [(list(map(r.sites.index, sites)), arrays) for r, arrays in runs if f"epochs {kind}" in arrays]
    return [
        np.concatenate([arrays[f"{name} {kind}"][rows].swapaxes(0, 1) for rows, arrays in having])
        for name in (ARRAYS if having else ())
    ]


def serves(recording: Recording, cluster: str, settings: Settings) -> bool:
    """A partial coherence is comparable only given the same sites, so a cluster is taken whole or not at all."""
    return set(sites_of(cluster, settings)) <= set(recording.sites)


def pooled_trials(runs: list[Stored], settings: Settings) -> dict[tuple[str, str], Trials]:
    """By (condition, cluster), where there are enough trials.

    Rest is thinned to the conditions' mean number of trials, so that its pattern is as noisy as theirs.
    """
    found = {}
    for cluster in CLUSTERS:
        if not (own := [(r, arrays) for r, arrays in runs if "choice" in arrays and serves(r, cluster, settings)]):
            continue
        sites, (reactive_hz, mode, _) = sites_of(cluster, settings), own[0][1]["choice"][0].tolist()
        pools = {name: _pool(list(part), "cue", sites) for name, part in groupby(own, key=lambda run: run[0].condition)}
        if REST not in pools and (rest := _pool(own, "rest", sites)):
            kept = evenly(round(np.mean([len(pool[0]) for pool in pools.values()])), len(rest[0]))
            pools[REST] = [values[kept] for values in rest]
        for condition, (epochs, wavelet, emd) in pools.items():
            if len(epochs) >= FEWEST_TRIALS:
                sessions = {run.session for run, _ in own if condition in (run.condition, REST)}
                about = replace(own[0][0], condition=condition, sites=sites, session=sessions.pop())
                about = replace(about, session=None) if sessions else about
                found[condition, cluster] = Trials(
                    about, cluster, reactive_hz, round(mode), epochs, wavelet, emd, settings
                )
    return found


def matched_with_rest(
    found: Mapping[tuple[str, str], Trials], runs: list[Stored], settings: Settings
) -> dict[tuple[str, str], tuple[Trials, Trials]]:
    """By (role, cluster), as many trials of movement as of rest, since coherence is biased by their number.

    Each kind of movement has rest of its own: that of its runs, or else its half of a condition named rest.
    """
    matched = {}
    for (index, (role, condition)), cluster in product(enumerate(settings["roles"].items()), CLUSTERS):
        if (trials := found.get((condition, cluster))) is None:
            continue
        serving = [run for run in runs if "choice" in run[1] and serves(run[0], cluster, settings)]
        own, apart = ([run for run in serving if run[0].condition == name] for name in (condition, REST))
        sites = trials.recording.sites
        rest = _pool(own, "rest", sites) or [array[index::2] for array in _pool(apart, "cue", sites)]
        if rest and (n := min(len(trials.epochs), len(rest[0]))) >= FEWEST_TRIALS:
            moving, resting = (
                trials.standing_in(
                    {name: array[evenly(n, len(array))] for name, array in zip(ARRAYS, pool, strict=True)}
                )
                for pool in ([getattr(trials, name) for name in ARRAYS], rest)
            )
            matched[role, cluster] = moving, resting
    return matched
