"""The claims about movement in one person, tested on the change from that person's rest.

A raw pattern is mostly that of the head and of the Laplacian, which rest has too. Two patterns that share trials
share their noise, so whatever is compared comes from different trials, of movement and of rest alike.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from eegsync.measures.moments import fisher_z, nanmean, pearson
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.numerics.seeds import generator
from eegsync.papers.bezerianos.epochs import CLUSTERS
from eegsync.papers.bezerianos.person import METHODS, Trials
from eegsync.papers.bezerianos.settings import Settings
from eegsync.recordings.sites import pairs_of
from eegsync.stats.estimates import against_draws

COHERENCE, PARTIAL, WAVELET, EMD = range(len(METHODS))
HALF_AXIS, DRAW_AXIS, METHOD_AXIS, PAIR_AXIS = range(-4, 0)
"""Of a pattern. Its halves are the odd and the even trials."""
AS_IT_IS = 0
"""The draw in which the trials keep their labels."""


def methods_text(settings: Settings) -> str:
    return (
        "Each person's claims were tested on the change from equally many trials of rest, against "
        f"{settings['permutations']} permutations of movement and rest; patterns that were compared came from "
        "different trials."
    )


def leading_pairs(settings: Settings) -> dict[str, tuple[str, BoolArray]]:
    """By method, what the paper says stands out: its name, and its pairs among those of the contralateral cluster."""
    pairs, hub = pairs_of(settings["contralateral_sites"]), settings["hub_site"]

    def among(sites: list[str]) -> BoolArray:
        return np.array([{*pair} <= {*sites} <= {*settings["contralateral_sites"]} for pair in pairs])

    pair = "-".join(settings["leading_sites"]), among(settings["leading_sites"])
    with_hub = f"the pairs of {hub}", np.array([hub in own for own in pairs])
    cross_talk = f"the pairs among {', '.join(settings['cross_talk_sites'])}", among(settings["cross_talk_sites"])
    return dict(zip(METHODS, (with_hub, cross_talk, pair, pair), strict=True))


def _relabelled(moving: Trials, resting: Trials, rng: np.random.Generator, draws: int) -> FloatArray:
    """Patterns of shape (movement and rest, odd and even trials, 1 + draws, METHODS, pairs).

    The first is of the trials as they are. In each draw, chance says which of a half's trials were movement.
    """
    n = len(moving.epochs)
    weights = np.zeros((2, 2, 1 + draws, 2 * n))
    for half in (0, 1):
        members = np.concatenate([own := np.arange(half, n, 2), n + own])
        orders = np.vstack([members, rng.permuted(np.tile(members, (draws, 1)), axis=1)])
        for kind, chosen in enumerate(np.split(orders, 2, axis=1)):
            np.put_along_axis(weights[kind, half], chosen, 1 / len(own), axis=1)
    found = moving.patterns(weights.reshape(-1, 2 * n), resting, linear=moving.cluster == "contralateral")
    return found.reshape(*weights.shape[:3], *found.shape[1:])


def _lead(change: FloatArray, chosen: BoolArray) -> FloatArray:
    """The chosen pairs' mean less that of the others. Unlike a distance from the top, it is 0 for noise."""
    these, others = ((change * pairs).sum(PAIR_AXIS) / pairs.sum(PAIR_AXIS) for pairs in (chosen, ~chosen))
    return np.asarray(these - others)


def _change(patterns: list[FloatArray]) -> FloatArray:
    """Movement less rest, as a mean over the kinds of movement."""
    return np.asarray(np.mean([moving - resting for moving, resting in patterns], axis=0))


def _alike(first: FloatArray, second: FloatArray) -> FloatArray:
    return fisher_z(pearson(first, second))


def _over_methods(likeness: FloatArray) -> FloatArray:
    """(draws, METHODS) to (draws,)."""
    return nanmean(likeness, axis=-1)


def statistics(
    patterns: Mapping[tuple[str, str], FloatArray], settings: Settings
) -> Iterator[tuple[str, FloatArray, str]]:
    """Each claim's number, for the trials as they are and for each draw, and a note. The claim is that it is above 0.

    `patterns` are those of `_relabelled`, by (role, cluster).
    """
    near, far = ([own for (_, cluster), own in patterns.items() if cluster == name] for name in CLUSTERS)
    if not near:
        return
    halves, leads = _change(near), {}
    for method, (_, chosen) in leading_pairs(settings).items():
        if chosen.any() and not chosen.all():
            change = halves.mean(axis=HALF_AXIS).take(METHODS.index(method), METHOD_AXIS)
            leads[method], observed = _lead(change, chosen), change[AS_IT_IS]
            rank = 1 + np.median([np.sum(observed > own) for own in observed[chosen]])
            yield f"pair_leads_{method}", leads[method], f"rank {rank:g} of {len(chosen)}"

    def across_halves(method: int, other: int) -> FloatArray:
        (odd, even), (other_odd, other_even) = halves.take(method, METHOD_AXIS), halves.take(other, METHOD_AXIS)
        return np.asarray((_alike(odd, other_even) + _alike(even, other_odd)) / 2)

    yield "partial_nearer_to_psi", across_halves(PARTIAL, WAVELET) - across_halves(COHERENCE, WAVELET), ""
    yield "wavelet_and_emd_agree", across_halves(WAVELET, EMD), ""
    if len(near) == 2:
        (real, real_rest), (imagined, imagined_rest) = (own.mean(axis=HALF_AXIS) for own in near)
        yield "real_and_imagined_agree", _over_methods(_alike(real - real_rest, imagined - imagined_rest)), ""
        same = _alike(real, imagined) + _alike(real_rest, imagined_rest)
        crossed = _alike(real, imagined_rest) + _alike(real_rest, imagined)
        yield "agree_more_than_with_rest", _over_methods(same - crossed) / 2, ""
    if far:
        # The pair is chosen in one half of the trials and judged in the other, because the best of many always leads.
        (odd, even), pairs = _change(far).take(WAVELET, METHOD_AXIS), pairs_of(settings["ipsilateral_sites"])
        best_in_odd, best_in_even = odd.argmax(axis=PAIR_AXIS), even.argmax(axis=PAIR_AXIS)
        only = np.eye(len(pairs), dtype=bool)
        lead = (_lead(even, only[best_in_odd]) + _lead(odd, only[best_in_even])) / 2
        names = dict.fromkeys("-".join(pairs[best[AS_IT_IS]]) for best in (best_in_odd, best_in_even))
        yield "ipsilateral_lead", lead, ", ".join(names)
        yield "no_ipsilateral_leader", leads[METHODS[WAVELET]] / 2 - lead, ""


def person_tests(
    subject: str, matched: Mapping[tuple[str, str], tuple[Trials, Trials]], settings: Settings
) -> list[dict[str, Any]]:
    """From `matched_with_rest`. Both clusters get the same draws, as they have the same trials."""
    seed = settings["seed"]
    patterns = {
        (role, cluster): _relabelled(moving, resting, generator(seed, subject, role), settings["permutations"])
        for (role, cluster), (moving, resting) in matched.items()
    }
    rows = []
    for name, (value, *draws), note in statistics(patterns, settings):
        if np.isfinite(value):
            test = against_draws(value, draws)
            interval = {"ci_low": test.ci_low, "ci_high": test.ci_high}
            rows.append({"test": name, "value": value, **interval, "null": 0.0, "p": test.p, "note": note})
    return rows
