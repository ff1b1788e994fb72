"""All values of a question as one family: their tests, the corrections within each level, and one answer."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from mne.stats import fdr_correction
from scipy import special

from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.stats.correlations import correlations, is_correlation
from eegsync.stats.design import Design, Draws
from eegsync.stats.model import Model
from eegsync.stats.permutation import (
    mirroring,
    null_blocks,
    score_blocks,
    share_reaching,
    unequal_spreads,
    without_each,
)
from eegsync.stats.tally import N_SIZES, STEP, Tally

NETWORKS = "network"
OPTIMISTIC = 1.25


class Block(NamedTuple):
    level: str
    values: FloatArray
    """Shape (subjects, kinds, places): a kind is a measure in a band, and a place a site or a pair."""
    ends: IntArray | None = None
    """For pairs, their sites as numbers, shape (2, places)."""


@dataclass
class Family:
    tests: pd.DataFrame
    """A row for each value, in the order of the blocks."""
    p: float
    """Of the best finding at any level, corrected by the same draws."""
    p_without: FloatArray
    """The same without each subject in turn."""


def _varying(design: Design, values: FloatArray) -> FloatArray:
    """NaN for a value that is constant within every group, and so has no error to be judged by."""
    groups = (values[members > 0] for members in design.members)
    varies = np.any([np.fmax.reduce(own) > np.fmin.reduce(own) for own in groups], axis=0)
    return values if varies.all() else np.where(varies, values, np.nan)


def _add_scores(tally: Tally, first: int, blocks: Iterable[FloatArray], *, counted: bool) -> None:
    """`blocks` have the shape (draws, kinds, places)."""
    for scores in blocks:
        for rows in scores.swapaxes(0, 1):
            tally.add(first, rows, counted=counted)
        first += len(scores)


def _tested(model: Model, block: Block, draws: Draws, threshold: float) -> tuple[pd.DataFrame, Tally]:
    """The block's rows; and the tally of each draw, and then of the design without each subject."""
    n_draws, n_subjects = draws.order.shape
    tally = Tally(n_draws + n_subjects, block.ends, model.score_at(threshold))
    blocks = null_blocks(model, draws)
    fit, (observed,), labels = model.fit(), next(blocks), np.zeros(block.values.shape[1:], np.int64)
    for row, own in zip(observed, labels, strict=True):
        tally.add(0, row[None], counted=False, labels=own)
    if is_correlation(model) and unequal_spreads(model, draws) is None:
        for kind in range(len(observed)):
            for first, r, gains in correlations(model, draws.part(slice(1, None)), kind):
                tally.add(1 + first, r, gains=gains)
    else:
        _add_scores(tally, 1, blocks, counted=True)
    # In single precision, a huge effect would else fail to tie with its mirror image.
    mirrors = mirroring(model.design, draws)
    for largest in (tally.largest_scores, tally.largest_networks):
        largest[mirrors] = largest[0]
    _add_scores(tally, n_draws, score_blocks(model, without_each(n_subjects)), counted=False)
    low, high = fit.interval
    columns = {"n": fit.n, "effect": fit.effect, "ci_low": low, "ci_high": high, "effect_size": fit.effect_size}
    columns |= {"p": fit.p, "statistic": fit.statistic, "df": fit.df, "spread": fit.spread, "score": observed}
    columns["network"] = (labels > 0) * (labels + labels.max() * np.arange(len(labels))[:, None])
    table = pd.DataFrame({name: np.ravel(values) for name, values in columns.items()}).assign(level=block.level)
    return table, tally


def _add_networks(tests: pd.DataFrame, largest: FloatArray) -> None:
    """Numbered from the largest down."""
    members = tests["network"][tests["network"] > 0]
    sizes = members.value_counts(sort=False).sort_values(ascending=False, kind="stable")
    tests["p_network"] = members.map(pd.Series(share_reaching(sizes.to_numpy(), largest), sizes.index))
    tests["network"] = members.map(pd.Series(range(1, len(sizes) + 1), sizes.index)).astype("Int64")


def _trusted(rows: pd.DataFrame, null: IntArray, draws: int) -> FloatArray:
    """Each p, unless the draws reach its score clearly more often than that; then how often they do.

    A false discovery rate rests on the far tail, where a t test of skewed values is too optimistic.
    """
    sizes = rows["score"].abs().to_numpy()
    hits = np.cumsum(null[::-1])[::-1][np.minimum(sizes / STEP, len(null) - 1).astype(int)]
    scores = max(draws, 1) * len(rows)
    return np.asarray(np.where(hits - 2 * np.sqrt(hits) > OPTIMISTIC * rows["p"] * scores, hits / scores, rows["p"]))


def family_of(design: Design, blocks: Iterable[Block], draws: Draws, threshold: float) -> Family:
    """`threshold` is the p that a pair must pass to be in a network. One block is held at a time."""
    count, tables, networks_before = len(draws.order), [], 0
    nulls = defaultdict[str, IntArray](lambda: np.zeros(N_SIZES, int))
    largest: dict[str, FloatArray] = {}
    for block in blocks:
        table, tally = _tested(Model(design, _varying(design, block.values)), block, draws, threshold)
        nulls[block.level] += tally.counts
        own = {block.level: tally.largest_scores} | ({} if block.ends is None else {NETWORKS: tally.largest_networks})
        table["network"] += networks_before * (table["network"] > 0)
        tables.append(table)
        networks_before = max(networks_before, table["network"].max())
        largest |= {level: np.maximum(largest.get(level, 0), values) for level, values in own.items()}
    tests = pd.concat(tables, ignore_index=True).assign(p_fdr=np.nan, p_fwe=np.nan)
    for level, rows in tests.dropna(subset="p").groupby("level"):
        tests.loc[rows.index, "p_fdr"] = fdr_correction(_trusted(rows, nulls[str(level)], count - 1))[1]
        tests.loc[rows.index, "p_fwe"] = share_reaching(rows["score"], largest[str(level)][:count])
    _add_networks(tests, largest.get(NETWORKS, np.zeros(count))[:count])
    best = np.min([share_reaching(values, values[:count]) for values in largest.values()], axis=0)
    corrected = np.maximum(np.searchsorted(np.sort(best[:count]), best, "right"), 1) / count
    # An extreme subject shapes the draws too, so without them a p is never taken below the best uncorrected one.
    strongest = np.max([values[count:] for level, values in largest.items() if level != NETWORKS], axis=0)
    without = np.maximum(corrected[count:], special.chdtrc(design.df_effect, strongest**2))
    return Family(tests.drop(columns="score"), float(corrected[0]), without)
