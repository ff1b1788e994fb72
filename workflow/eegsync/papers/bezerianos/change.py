"""The claims about movement in one person, tested on the change from that person's rest.

A raw pattern is mostly that of the head and of the Laplacian, which rest has too. Two patterns that share trials
share their noise, so whatever is compared comes from different trials, of movement and of rest alike.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from eegsync.measures.moments import fisher_z, nanmean, pearson
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.numerics.seeds import generator
from eegsync.papers.bezerianos.person import COHERENCE, EMD, METHODS, PARTIAL, WAVELET, Trials
from eegsync.papers.bezerianos.settings import Settings
from eegsync.recordings.sites import pairs_of
from eegsync.stats.draws import batch_sizes, set_aside, shuffled
from eegsync.stats.estimates import against_draws

HALF_AXIS, LABELLING_AXIS, METHOD_AXIS, PAIR_AXIS = range(-4, 0)
"""These are the last four axes of an array of patterns. The halves are the odd and the even trials."""
TRUE_LABELS = 0
"""In this labelling the trials keep their labels. All the others are permutations."""
PERMUTATIONS_AT_ONCE = 2000


class Statistic(NamedTuple):
    """The number that a claim says is above zero, with one value for each labelling of the trials."""

    name: str
    values: FloatArray
    note: str = ""


def methods_text(settings: Settings) -> str:
    return (
        "Within each person, the claims were tested on the difference between movement and an equal number of rest "
        f"trials, against {settings['permutations']} permutations of movement and rest; patterns that were compared "
        "came from different trials."
    )


def leading_pairs(settings: Settings) -> dict[str, tuple[str, BoolArray]]:
    """Return for each method what the paper says stands out: its name, and which contralateral pairs belong to it."""
    cluster_sites = settings["contralateral_sites"]
    pairs = pairs_of(cluster_sites)

    def pairs_among(sites: list[str]) -> BoolArray:
        if not set(sites) <= set(cluster_sites):
            return np.zeros(len(pairs), bool)
        return np.array([site_a in sites and site_b in sites for site_a, site_b in pairs])

    hub = settings["hub_site"]
    cross_talk_sites = settings["cross_talk_sites"]
    leading_pair = "-".join(settings["leading_sites"]), pairs_among(settings["leading_sites"])
    return {
        "coherence": (f"the pairs of {hub}", np.array([hub in pair for pair in pairs])),
        "partial_coherence": (f"the pairs among {', '.join(cross_talk_sites)}", pairs_among(cross_talk_sites)),
        "psi_wavelet": leading_pair,
        "psi_emd": leading_pair,
    }


def _relabelled(moving: Trials, resting: Trials, rng: np.random.Generator, n_permutations: int) -> Iterator[FloatArray]:
    """Yield batches of patterns of shape (movement and rest, odd and even trials, labellings, METHODS, pairs).

    Each batch begins with the true labelling. In a permutation, chance says which of a half's trials were movement.
    """
    n_trials = len(moving.epochs)
    halves = [np.arange(half, n_trials, 2) for half in (0, 1)]
    generators = [set_aside(rng, 2 * len(trials_in_half), n_permutations) for trials_in_half in halves]
    for size in batch_sizes(n_permutations, PERMUTATIONS_AT_ONCE):
        # The last axis has the trials of movement and then those of rest.
        weights = np.zeros((2, 2, 1 + size, 2 * n_trials))
        movement_weights, rest_weights = weights
        for half, trials_in_half in enumerate(halves):
            true_order = np.concatenate([trials_in_half, n_trials + trials_in_half])
            permuted_orders = shuffled(true_order, generators[half], size)
            called_movement, called_rest = np.split(np.vstack([true_order, permuted_orders]), 2, axis=1)
            np.put_along_axis(movement_weights[half], called_movement, 1 / len(trials_in_half), axis=1)
            np.put_along_axis(rest_weights[half], called_rest, 1 / len(trials_in_half), axis=1)
        # No claim is about the coherence of the ipsilateral cluster, and a model for each permutation is slow.
        is_linear = moving.cluster == "contralateral"
        patterns = moving.patterns(weights.reshape(-1, 2 * n_trials), resting, linear=is_linear)
        yield patterns.reshape(*weights.shape[:3], *patterns.shape[1:])


def _change(patterns_by_role: list[FloatArray]) -> FloatArray:
    """Return movement minus rest, averaged over real and imagined movement, as (halves, labellings, METHODS, pairs)."""
    return np.asarray(np.mean([moving - resting for moving, resting in patterns_by_role], axis=0))


def _lead(change: FloatArray, chosen: BoolArray) -> FloatArray:
    """Return the chosen pairs' mean minus that of the others. Unlike a distance from the top, it is 0 for noise."""
    mean_of_chosen = (change * chosen).sum(PAIR_AXIS) / chosen.sum(PAIR_AXIS)
    mean_of_others = (change * ~chosen).sum(PAIR_AXIS) / (~chosen).sum(PAIR_AXIS)
    return np.asarray(mean_of_chosen - mean_of_others)


def _likeness(first: FloatArray, second: FloatArray) -> FloatArray:
    """Return Fisher's z = artanh(r), where r is Pearson's correlation of two patterns over the pairs."""
    return fisher_z(pearson(first, second))


def _contralateral_leads(change: FloatArray, settings: Settings) -> dict[str, Statistic]:
    """Return for each method the lead of the pairs that the paper names, with their median rank as the note."""
    change_in_all_trials = change.mean(axis=HALF_AXIS)
    leads = {}
    for method, (_, chosen) in leading_pairs(settings).items():
        if chosen.all() or not chosen.any():
            continue
        method_change = change_in_all_trials.take(METHODS.index(method), METHOD_AXIS)
        observed = method_change[TRUE_LABELS]
        rank = 1 + np.median([np.sum(observed > value) for value in observed[chosen]])
        note = f"rank {rank:g} of {len(chosen)}"
        leads[method] = Statistic(f"pair_leads_{method}", _lead(method_change, chosen), note)
    return leads


def _likeness_of_methods(change: FloatArray, method: int, other_method: int) -> FloatArray:
    """Compare one method's change in each half of the trials with the other method's change in the other half."""
    odd, even = change.take(method, METHOD_AXIS)
    other_odd, other_even = change.take(other_method, METHOD_AXIS)
    return np.asarray((_likeness(odd, other_even) + _likeness(even, other_odd)) / 2)


def _real_against_imagined(real_patterns: FloatArray, imagined_patterns: FloatArray) -> Iterator[Statistic]:
    """Yield two measures of how alike the two kinds of movement are, each as a mean over the methods."""
    real, real_rest = real_patterns.mean(axis=HALF_AXIS)
    imagined, imagined_rest = imagined_patterns.mean(axis=HALF_AXIS)
    likeness_of_changes = _likeness(real - real_rest, imagined - imagined_rest)
    yield Statistic("real_and_imagined_agree", nanmean(likeness_of_changes, axis=-1))

    same_state = _likeness(real, imagined) + _likeness(real_rest, imagined_rest)
    other_state = _likeness(real, imagined_rest) + _likeness(real_rest, imagined)
    yield Statistic("agree_more_than_with_rest", nanmean(same_state - other_state, axis=-1) / 2)


def _ipsilateral_lead(change: FloatArray, settings: Settings) -> Statistic:
    """Return the lead of the best ipsilateral pair in wavelet PSI.

    The pair is chosen in one half of the trials and judged in the other, because the best of many always leads.
    """
    pairs = pairs_of(settings["ipsilateral_sites"])
    odd, even = change.take(WAVELET, METHOD_AXIS)
    best_in_odd = odd.argmax(axis=PAIR_AXIS)
    best_in_even = even.argmax(axis=PAIR_AXIS)
    only_pair = np.eye(len(pairs), dtype=bool)
    lead = (_lead(even, only_pair[best_in_odd]) + _lead(odd, only_pair[best_in_even])) / 2
    best_names = ["-".join(pairs[best[TRUE_LABELS]]) for best in (best_in_odd, best_in_even)]
    return Statistic("ipsilateral_lead", lead, ", ".join(dict.fromkeys(best_names)))


def statistics(patterns: Mapping[tuple[str, str], FloatArray], settings: Settings) -> Iterator[Statistic]:
    """Yield the number of each claim that can be tested, from the patterns of `_relabelled` by (role, cluster)."""
    contralateral = [values for (_, cluster), values in patterns.items() if cluster == "contralateral"]
    ipsilateral = [values for (_, cluster), values in patterns.items() if cluster == "ipsilateral"]
    if not contralateral:
        return
    change = _change(contralateral)
    leads = _contralateral_leads(change, settings)
    yield from leads.values()

    partial_with_psi = _likeness_of_methods(change, PARTIAL, WAVELET)
    coherence_with_psi = _likeness_of_methods(change, COHERENCE, WAVELET)
    yield Statistic("partial_nearer_to_psi", partial_with_psi - coherence_with_psi)
    yield Statistic("wavelet_and_emd_agree", _likeness_of_methods(change, WAVELET, EMD))
    if len(contralateral) == 2:
        yield from _real_against_imagined(*contralateral)
    if ipsilateral:
        ipsilateral_lead = _ipsilateral_lead(_change(ipsilateral), settings)
        yield ipsilateral_lead
        yield Statistic("no_ipsilateral_leader", leads["psi_wavelet"].values / 2 - ipsilateral_lead.values)


def person_tests(
    subject: str, matched: Mapping[tuple[str, str], tuple[Trials, Trials]], settings: Settings
) -> list[dict[str, Any]]:
    """Test each claim in one person, by permuting the labels of the trials that `matched_with_rest` gives.

    The two-sided p is twice the smaller tail, where a tail is (1 + b) / (1 + n) if b of the n permutations are at
    least as extreme (Phipson and Smyth 2010). Both clusters get the same permutations, as they have the same trials.
    """
    batches = [
        _relabelled(moving, resting, generator(settings["seed"], subject, role), settings["permutations"])
        for (role, _), (moving, resting) in matched.items()
    ]
    by_batch = [
        list(statistics(dict(zip(matched, patterns, strict=True)), settings)) for patterns in zip(*batches, strict=True)
    ]
    rows = []
    for parts in zip(*by_batch, strict=True):
        statistic = parts[0]
        observed = statistic.values[TRUE_LABELS]
        if not np.isfinite(observed):
            continue
        test = against_draws(observed, np.concatenate([np.delete(part.values, TRUE_LABELS) for part in parts]))
        rows.append(
            {
                "test": statistic.name,
                "value": observed,
                "ci_low": test.ci_low,
                "ci_high": test.ci_high,
                "null": 0.0,
                "p": test.p,
                "note": statistic.note,
            }
        )
    return rows
