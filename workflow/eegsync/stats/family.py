"""All values of a question as one family: their tests, the corrections within each level, and one answer.

docs/methods/statistics.md has the formulas.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from mne.stats import fdr_correction
from scipy import special

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.stats.correlations import correlation_blocks, is_correlation
from eegsync.stats.design import Design
from eegsync.stats.draws import Permutations, mirroring, without_each
from eegsync.stats.model import Fit, Model
from eegsync.stats.permutation import draws_at_once, null_blocks, share_reaching, unequal_spreads
from eegsync.stats.tally import BIN_WIDTH, N_BINS, Tally

NETWORKS = "network"
"""The key under which the networks' sizes stand beside the levels' scores."""
OPTIMISTIC = 1.25
"""A p is replaced if the permutations reach its score over this many times as often as it says."""


class Block(NamedTuple):
    """Values of one level, such as the pairs, that are held in memory together."""

    level: str
    values: FloatArray
    """Shape (subjects, measure-bands, locations). A location is a site, a pair, a region or the whole head."""
    edges: IntArray | None = None
    """If the locations are pairs, the indices of the two sites of each; shape (2, pairs)."""


@dataclass
class Family:
    tests: pd.DataFrame
    """A row for each value, in the order of the blocks."""
    p: float
    """The p of the best finding at any level, corrected by the same draws."""
    p_without: FloatArray
    """That p without each subject in turn."""


def _nan_where_constant(design: Design, values: FloatArray) -> FloatArray:
    """NaN for a value that is constant within every group, and so has no error to be judged by."""
    varies = np.zeros(values.shape[1:], bool)
    for members in design.members:
        group_values = values[members > 0]
        varies |= np.fmax.reduce(group_values) > np.fmin.reduce(group_values)
    return values if varies.all() else np.where(varies, values, np.nan)


def _add_scores(tally: Tally, first_draw: int, blocks: Iterable[FloatArray], *, in_histogram: bool) -> None:
    """Tally blocks of consecutive draws, each of the shape (draws, measure-bands, locations)."""
    for scores in blocks:
        for measure_band in range(scores.shape[1]):
            tally.add(first_draw, scores[:, measure_band], in_histogram=in_histogram)
        first_draw += len(scores)


def _add_permutations(tally: Tally, model: Model, draws: Permutations) -> None:
    """Tally all draws after the observed one, through correlations where the design allows that shorter way."""
    if is_correlation(model) and unequal_spreads(model, draws) is None:
        for first_draw, r, gains in correlation_blocks(model, draws):
            tally.add(first_draw, r, gains=gains)
    else:
        blocks = null_blocks(model, draws)
        next(blocks)  # the observed scores
        _add_scores(tally, 1, blocks, in_histogram=True)


def _observed_networks(tally: Tally, scores: FloatArray) -> IntArray:
    """A label above 0 for the pairs of each network, which no other measure or band shares; and 0 elsewhere."""
    labels = np.array([tally.network_labels(row) for row in scores])
    offsets = labels.max() * np.arange(len(labels))[:, None]
    return np.where(labels > 0, labels + offsets, 0)


def _table(fit: Fit, scores: FloatArray, networks: IntArray) -> pd.DataFrame:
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
        "spread": fit.spread,
        "score": scores,
        "network": networks,
    }
    return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})


def _test_block(design: Design, block: Block, draws: Permutations, threshold: float) -> tuple[pd.DataFrame, Tally]:
    """A row for each of the block's values; and the tally of each draw, then of the design without each subject."""
    model = Model(design, _nan_where_constant(design, block.values))
    n_draws = draws.n_draws
    observed = model.scores(draws.observed)

    tally = Tally(n_draws + design.n, block.edges, model.score_at(threshold))
    _add_scores(tally, 0, [observed], in_histogram=False)
    _add_permutations(tally, model, draws)
    _add_scores(tally, n_draws, map(model.scores, without_each(design.n, draws_at_once(model))), in_histogram=False)

    table = _table(model.fit(), observed[0], _observed_networks(tally, observed[0]))
    return table.assign(level=block.level), tally


def _add_network_p(tests: pd.DataFrame, largest_networks: FloatArray) -> None:
    """Give each network the share of the draws that have one as large, and number them from the largest down."""
    labels = tests["network"][tests["network"] > 0]
    sizes = labels.value_counts(sort=False).sort_values(ascending=False, kind="stable")
    p_by_label = pd.Series(share_reaching(sizes.to_numpy(), largest_networks), sizes.index)
    rank_by_label = pd.Series(range(1, len(sizes) + 1), sizes.index)
    tests["p_network"] = labels.map(p_by_label)
    tests["network"] = labels.map(rank_by_label).astype("Int64")


def _p_for_fdr(tests: pd.DataFrame, null_histogram: IntArray, n_perm: int) -> FloatArray:
    """Each value's p; or the permutations' rate, where they reach its score clearly more often than that p says.

    With h of all M permuted scores at least as large, p becomes h / M if h − 2 √h > OPTIMISTIC p M.
    A false discovery rate rests on the far tail, where a t test of skewed values is too optimistic.
    """
    hits_by_bin = np.cumsum(null_histogram[::-1])[::-1]
    bins = np.minimum(tests["score"].abs().to_numpy() / BIN_WIDTH, N_BINS - 1).astype(int)
    hits = hits_by_bin[bins]
    n_null_scores = max(n_perm, 1) * len(tests)
    too_optimistic = hits - 2 * np.sqrt(hits) > OPTIMISTIC * tests["p"] * n_null_scores
    return np.asarray(np.where(too_optimistic, hits / n_null_scores, tests["p"]))


def _overall_p(maxima: Mapping[str, FloatArray], n_draws: int, df_effect: int) -> tuple[float, FloatArray]:
    """The smallest family-wise p of any level, against the same in each draw (min-p, Westfall and Young 1993).

    `maxima` has each level's largest statistic in each draw, and then without each subject. The results are the
    observed design's p, and its p without each subject.
    """
    p_by_level = [share_reaching(largest, largest[:n_draws]) for largest in maxima.values()]
    smallest_p = np.min(p_by_level, axis=0)
    n_as_small = np.searchsorted(np.sort(smallest_p[:n_draws]), smallest_p, "right")
    corrected = np.maximum(n_as_small, 1) / n_draws

    # An extreme subject shapes the draws too, so without them a p is never taken below the best uncorrected one.
    largest_score = np.max([largest[n_draws:] for level, largest in maxima.items() if level != NETWORKS], axis=0)
    best_uncorrected = special.chdtrc(df_effect, largest_score**2)
    return float(corrected[0]), np.maximum(corrected[n_draws:], best_uncorrected)


def family_of(design: Design, blocks: Iterable[Block], draws: Permutations, threshold: float) -> Family:
    """Test every value, and correct for their number within each level. One block is held at a time.

    - `p_fdr` is the false discovery rate (Benjamini and Hochberg 1995).
    - `p_fwe` is the share of the draws whose largest score reaches the value's (Nichols and Holmes 2002).
    - `p_network` is the share whose largest network is as large as the pair's (Zalesky et al. 2010).

    `threshold` is the p that a pair must pass to be in a network.
    """
    n_draws = draws.n_draws
    tables = []
    histograms = defaultdict[str, IntArray](lambda: np.zeros(N_BINS, int))
    maxima: dict[str, FloatArray] = {}
    last_label = 0
    for block in blocks:
        table, tally = _test_block(design, block, draws, threshold)
        table.loc[table["network"] > 0, "network"] += last_label
        last_label = max(last_label, table["network"].max())
        tables.append(table)
        histograms[block.level] += tally.histogram
        maxima[block.level] = np.maximum(maxima.get(block.level, 0), tally.largest_scores)
        if block.edges is not None:
            maxima[NETWORKS] = np.maximum(maxima.get(NETWORKS, 0), tally.largest_networks)

    # In single precision, a huge effect would otherwise fail to tie with its mirror image.
    mirrors = mirroring(design, draws)
    for largest in maxima.values():
        largest[mirrors] = largest[0]

    tests = pd.concat(tables, ignore_index=True).assign(p_fdr=np.nan, p_fwe=np.nan)
    for level, rows in tests.dropna(subset="p").groupby("level"):
        _, p_fdr = fdr_correction(_p_for_fdr(rows, histograms[str(level)], n_perm=n_draws - 1))
        tests.loc[rows.index, "p_fdr"] = p_fdr
        tests.loc[rows.index, "p_fwe"] = share_reaching(rows["score"], maxima[str(level)][:n_draws])
    _add_network_p(tests, maxima.get(NETWORKS, np.zeros(n_draws))[:n_draws])
    p, p_without = _overall_p(maxima, n_draws, design.df_effect)
    return Family(tests.drop(columns="score"), p, p_without)
