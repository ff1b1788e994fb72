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
from eegsync.stats.model import ALPHA, Fit, Model, t_of
from eegsync.stats.permutation import critical_score, draws_at_once, null_blocks, share_reaching, unequal_spreads
from eegsync.stats.repeated import model_of, shifted_model
from eegsync.stats.tally import BIN_WIDTH, N_BINS, Tally

NETWORKS = "network"
"""The key under which the networks' sizes stand beside the levels' scores."""
SCORED_TESTS = ("separate", "pooled")
"""The t tests that a score is the weaker of. Where it rests on one, both names stand for that."""
OPTIMISTIC = 1.25
"""A p is replaced if the permutations reach its score over this many times as often as it says."""


class Block(NamedTuple):
    """Values of one level, such as the pairs, that are held in memory together."""

    level: str
    values: FloatArray
    """Shape (occasions, subjects, measure-bands, locations). A location is a site, pair, region or the whole head."""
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


class _Null:
    """What one kind of draws gave over all blocks so far."""

    def __init__(self, n_draws: int, mirrors: IntArray) -> None:
        self.n_draws = n_draws
        self.mirrors = mirrors
        self.histograms = defaultdict[str, IntArray](lambda: np.zeros(N_BINS, int))
        self.maxima: dict[str, FloatArray] = {}
        """Each level's largest statistic in each draw, and then without each subject."""

    def add(self, block: Block, tally: Tally) -> None:
        self.histograms[block.level] += tally.histogram
        self._raise(block.level, tally.largest_scores)
        if block.edges is not None:
            self._raise(NETWORKS, tally.largest_networks)

    def _raise(self, level: str, largest: FloatArray) -> None:
        self.maxima[level] = np.maximum(self.maxima.get(level, 0), largest)
        # In single precision, a huge effect would otherwise fail to tie with its mirror image.
        self.maxima[level][self.mirrors] = self.maxima[level][0]

    def of_draws(self, level: str) -> FloatArray:
        return self.maxima.get(level, np.zeros(self.n_draws))[: self.n_draws]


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
        "df_effect": fit.df_effect,
        "error": fit.error,
        "spread": fit.spread,
        "score": scores,
        "network": networks,
    }
    return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})


def _test_block(
    design: Design, block: Block, draws: Permutations, threshold: float
) -> tuple[pd.DataFrame, list[Tally]]:
    """A row for each of the block's values; and for each null the tally of its draws, then without each subject."""
    model = model_of(design, block.values)
    observed = model.observed_scores()
    without = list(map(model.scores, without_each(design.n, draws_at_once(model))))

    tallies = []
    for null_draws in filter(None, (draws, draws.shifts)):
        tally = Tally(null_draws.n_draws + design.n, block.edges, model.score_at(threshold))
        _add_scores(tally, 0, [observed[None]], in_histogram=False)
        if null_draws is draws:
            _add_permutations(tally, model, draws)
        else:
            shifted = shifted_model(design, block.values)
            _add_scores(tally, 1, map(shifted.scores, null_draws.batches(draws_at_once(shifted))), in_histogram=True)
        _add_scores(tally, null_draws.n_draws, without, in_histogram=False)
        tallies.append(tally)

    table = _table(model.fit(), observed, _observed_networks(tallies[0], observed))
    if not design.is_omnibus:
        t_tests = model.t_tests()
        for name, (error, df) in zip(SCORED_TESTS, (t_tests[0], t_tests[-1]), strict=True):
            table[f"{name}_error"] = error.ravel()
            table[f"{name}_df"] = np.broadcast_to(df, error.shape).ravel()
    return table.assign(level=block.level), tallies


def _margins(tests: pd.DataFrame, critical: float) -> FloatArray:
    """How far from its effect a value's null may lie before the score passes `critical`, as its weaker test must."""
    with np.errstate(over="ignore", invalid="ignore"):
        margins = [tests[f"{name}_error"] * t_of(critical, tests[f"{name}_df"].to_numpy()) for name in SCORED_TESTS]
    has_no_score = (tests["score"] == 0) & (tests["statistic"].abs() > 1e-3)
    return np.where(has_no_score, np.inf, np.max(margins, axis=0))


def _add_network_p(tests: pd.DataFrame, nulls: list[_Null]) -> None:
    """Give each network the share of the draws that have one as large, and number them from the largest down."""
    labels = tests["network"][tests["network"] > 0]
    sizes = labels.value_counts(sort=False).sort_values(ascending=False, kind="stable")
    p_by_null = [share_reaching(sizes.to_numpy(), null.of_draws(NETWORKS)) for null in nulls]
    p_by_label = pd.Series(np.max(p_by_null, axis=0), sizes.index)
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
    - `p_network` is the share whose largest network is as large as the pair's (Zalesky et al. 2010).

    `threshold` is the p that a pair must pass to be in a network. Lopsided weights have two nulls, and each p is the
    larger of the two.
    """
    nulls = [_Null(draws.n_draws, mirroring(design, draws))]
    if draws.shifts:
        nulls.append(_Null(draws.shifts.n_draws, np.zeros(1, int)))
    tables = []
    last_label = 0
    for block in blocks:
        table, tallies = _test_block(design, block, draws, threshold)
        table.loc[table["network"] > 0, "network"] += last_label
        last_label = max(last_label, table["network"].max())
        tables.append(table)
        for null, tally in zip(nulls, tallies, strict=True):
            null.add(block, tally)

    tests = pd.concat(tables, ignore_index=True)
    tests[["p_fdr", "p_fwe", "ci_low_fwe", "ci_high_fwe"]] = np.nan
    for level, rows in tests.dropna(subset="p").groupby("level"):
        p_fdr = [_p_for_fdr(rows, null.histograms[str(level)], n_perm=null.n_draws - 1) for null in nulls]
        p_fwe = [share_reaching(rows["score"], null.of_draws(str(level))) for null in nulls]
        tests.loc[rows.index, "p_fdr"] = fdr_correction(np.max(p_fdr, axis=0))[1]
        tests.loc[rows.index, "p_fwe"] = np.max(p_fwe, axis=0)
        if not design.is_omnibus:
            critical = max(critical_score(null.of_draws(str(level)), alpha, len(null.mirrors)) for null in nulls)
            margins = _margins(rows, critical)
            tests.loc[rows.index, "ci_low_fwe"] = rows["effect"] - margins
            tests.loc[rows.index, "ci_high_fwe"] = rows["effect"] + margins
    _add_network_p(tests, nulls)
    p, p_without = zip(*(_overall_p(null.maxima, null.n_draws, design.df_effect) for null in nulls), strict=True)
    internal = ["score", *(f"{name}_{part}" for name in SCORED_TESTS for part in ("error", "df"))]
    return Family(tests.drop(columns=internal, errors="ignore"), max(p), np.max(p_without, axis=0))
