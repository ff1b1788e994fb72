"""All values of a question as one family: their tests, the corrections within each level, and one answer.

docs/methods/statistics.md has the formulas.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from mne.stats import fdr_correction

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.stats.design import Design
from eegsync.stats.draws import Permutations, mirroring
from eegsync.stats.model import ALPHA, Fit, Model
from eegsync.stats.networks import Neighbours
from eegsync.stats.nulls import Null, tallies_of
from eegsync.stats.permutation import critical_score, share_reaching
from eegsync.stats.repeated import model_of
from eegsync.stats.scores import p_of, score_at, t_of
from eegsync.stats.tally import BIN_WIDTH, N_BINS, Tallier

OPTIMISTIC = 1.25
"""A p is replaced if the permutations reach its score over this many times as often as it says."""


class Block(NamedTuple):
    """Values of one level, such as the pairs, that are held in memory together."""

    level: str
    values: FloatArray
    """Shape (occasions, subjects, measure-bands, locations)."""
    neighbours: Neighbours = Neighbours()


@dataclass
class Family:
    tests: pd.DataFrame
    """A row for each value, in the order of the blocks."""
    p: float
    """The p of the best finding at any level, corrected by the same draws."""
    p_without: FloatArray
    """That p without each subject in turn."""


class _Scored(NamedTuple):
    """What the corrections need of the values as they were observed. The values are the last axis."""

    scores: FloatArray
    networks: IntArray
    """A label above 0 that the values of one network or cluster share; and 0 elsewhere."""
    weights: FloatArray
    """What each adds to the size of its network or cluster."""
    errors: FloatArray
    df: FloatArray
    """The standard errors and df of the t tests that a score is the weakest of, shape (tests, values)."""


def _scored(model: Model, tallier: Tallier, last_label: int) -> _Scored:
    scores = model.observed_scores()
    labels = tallier.network_labels(scores).ravel()
    t_tests = [] if model.design.is_omnibus else model.scored_t_tests()
    errors = np.reshape([error for error, _ in t_tests], (-1, scores.size))
    df = np.reshape([np.broadcast_to(df, scores.shape) for _, df in t_tests], (-1, scores.size))
    networks = np.where(labels > 0, labels + last_label, 0)
    return _Scored(scores.ravel(), networks, tallier.networks.weights(scores.ravel()), errors, df)


def _columns(fit: Fit, level: str) -> dict[str, FloatArray]:
    ci_low, ci_high = fit.interval
    columns = {
        "n": fit.n,
        "effect": fit.effect,
        "ci_low": ci_low,
        "ci_high": ci_high,
        "effect_size": fit.effect_size,
        "p": fit.p,
        "statistic": fit.statistic,
        "df": fit.df,
        "df_effect": fit.df_effect,
        "error": fit.error,
        "spread": fit.spread,
        "level": np.full(fit.n.size, level, object),
    }
    return {name: np.ravel(values) for name, values in columns.items()}


def _margins(scored: _Scored, effects: FloatArray, critical: float) -> FloatArray:
    """How far from its effect a value's null may lie before the score passes `critical`, as its weakest test must."""
    with np.errstate(over="ignore", invalid="ignore"):
        margins = np.max(scored.errors * t_of(critical, scored.df), axis=0)
    # A group without degrees of freedom has the score 0 whatever the effect.
    has_no_score = (scored.scores == 0) & ~(np.abs(effects) < margins * 1e-3)
    return np.where(has_no_score, np.inf, margins)


def _network_columns(scored: _Scored, levels: Any, nulls: list[Null]) -> dict[str, Any]:
    """Each network's number, from the smallest p on, and the share of the draws that have one as large in its level."""
    members = np.flatnonzero(scored.networks)
    _, firsts, network_of_member = np.unique(scored.networks[members], return_index=True, return_inverse=True)
    sizes = np.bincount(network_of_member, scored.weights[members])
    p_by_network = np.ones(len(sizes))
    for level in nulls[0].networks:
        is_its = levels[members[firsts]] == level
        p_by_network[is_its] = np.max([share_reaching(sizes[is_its], null.networks_drawn(level)) for null in nulls], 0)
    ranks = np.argsort(np.lexsort((firsts, -sizes, p_by_network)))
    numbers, p = np.zeros(len(levels), np.int64), np.full(len(levels), np.nan)
    numbers[members] = 1 + ranks[network_of_member]
    p[members] = p_by_network[network_of_member]
    return {"network": pd.arrays.IntegerArray(numbers, numbers == 0), "p_network": p}


def _p_for_fdr(p: FloatArray, scores: FloatArray, null_histogram: IntArray, n_perm: int) -> FloatArray:
    """Each value's p; or the permutations' rate, where they reach its score clearly more often than that p says.

    With h of all M permuted scores at least as large, p becomes h / M if h − 2 √h > OPTIMISTIC p M.
    A false discovery rate rests on the far tail, where a t test of skewed values is too optimistic.
    """
    hits_by_bin = np.cumsum(null_histogram[::-1])[::-1]
    hits = hits_by_bin[np.minimum(np.abs(scores) / BIN_WIDTH, N_BINS - 1).astype(int)]
    n_null_scores = max(n_perm, 1) * len(p)
    too_optimistic = hits - 2 * np.sqrt(hits) > OPTIMISTIC * p * n_null_scores
    return np.asarray(np.where(too_optimistic, hits / n_null_scores, p))


def _corrected_columns(
    tests: dict[str, FloatArray], scored: _Scored, nulls: list[Null], alpha: float
) -> dict[str, FloatArray]:
    """The corrections within each level."""
    p_fdr, p_fwe, margins = np.full((3, len(scored.scores)), np.nan)
    for level in nulls[0].histograms:
        rows = np.flatnonzero((tests["level"] == level) & np.isfinite(tests["p"]))
        p, of_level = tests["p"][rows], _Scored(*(array[..., rows] for array in scored))
        guarded = [_p_for_fdr(p, of_level.scores, null.histograms[level], null.n_draws - 1) for null in nulls]
        p_fdr[rows] = fdr_correction(np.max(guarded, axis=0))[1]
        p_fwe[rows] = np.max([share_reaching(of_level.scores, null.scores_drawn(level)) for null in nulls], axis=0)
        if len(scored.errors):
            critical = max(critical_score(null.scores_drawn(level), alpha, len(null.mirrors)) for null in nulls)
            margins[rows] = _margins(of_level, tests["effect"][rows], critical)
    effects = tests["effect"]
    return {"p_fdr": p_fdr, "p_fwe": p_fwe, "ci_low_fwe": effects - margins, "ci_high_fwe": effects + margins}


def _overall_p(design: Design, null: Null, *, by_clusters: bool) -> tuple[float, FloatArray]:
    """The smallest family-wise p of any level, against the same in each draw (min-p, Westfall and Young 1993).

    The results are the observed design's p, and its p without each subject. `by_clusters`, single values do not count.
    """
    maxima, n_draws = [*null.networks.values(), *([] if by_clusters else null.scores.values())], null.n_draws
    p_by_level = [share_reaching(largest, largest[:n_draws]) for largest in maxima]
    smallest_p = np.min(p_by_level, axis=0)
    n_as_small = np.searchsorted(np.sort(smallest_p[:n_draws]), smallest_p, "right")
    corrected = np.maximum(n_as_small, 1) / n_draws

    # An extreme subject shapes the draws too, so without them a p is never taken below the best uncorrected one.
    largest_score = np.max([largest[n_draws:] for largest in null.scores.values()], axis=0)
    best_uncorrected = p_of(design, largest_score)
    return float(corrected[0]), np.maximum(corrected[n_draws:], best_uncorrected)


def family_of(
    design: Design,
    blocks: Iterable[Block],
    draws: Permutations,
    threshold: float,
    alpha: float = ALPHA,
    threads: int = 1,
) -> Family:
    """Test every value, and correct for their number within each level. One block is held at a time.

    - `p_fdr` is the false discovery rate (Benjamini and Hochberg 1995).
    - `p_fwe` is the share of the draws whose largest score reaches the value's (Nichols and Holmes 2002).
    - `ci_low_fwe` to `ci_high_fwe` are the effects that this test does not reject at `alpha`; NaN for an omnibus test.
    - `p_network` is the share whose largest network, or cluster over time, is as large as the value's.

    `threshold` is the p that a value must pass to be in a network or cluster. Where the draws have two nulls,
    each p is the larger of the two. The results do not depend on the number of `threads`.
    """
    nulls = [Null(draws.n_draws, mirroring(design, draws))]
    if draws.second:  # these weigh the subjects, as the draws of a mean do
        nulls.append(Null(draws.second.n_draws, mirroring(Design.of_mean(design.n), draws.second)))
    tables, scored_blocks = [], []
    last_label, has_times = 0, False
    for block in blocks:
        model = model_of(design, block.values)
        # An omnibus test's score has no sign, and so no direction.
        neighbours = block.neighbours._replace(have_direction=False) if design.is_omnibus else block.neighbours
        tallier = Tallier(block.values.shape[2:], neighbours, score_at(design, threshold))
        has_times |= neighbours.later is not None
        tables.append(_columns(model.fit(), block.level))
        scored_blocks.append(_scored(model, tallier, last_label))
        last_label = max(last_label, scored_blocks[-1].networks.max())
        for null, tally in zip(nulls, tallies_of(model, block.values, draws, tallier, threads), strict=True):
            null.add(block.level, tally, has_networks=neighbours.can_join)

    tests = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    scored = _Scored(*(np.concatenate(arrays, axis=-1) for arrays in zip(*scored_blocks, strict=True)))
    columns = tests | _corrected_columns(tests, scored, nulls, alpha) | _network_columns(scored, tests["level"], nulls)
    p, p_without = zip(*(_overall_p(design, null, by_clusters=has_times) for null in nulls), strict=True)
    return Family(pd.DataFrame(columns), max(p), np.max(p_without, axis=0))
