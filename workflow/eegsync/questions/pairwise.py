"""After an omnibus test: the difference of each two conditions, sessions or groups, corrected together."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from eegsync.declarations.feature import PLANNED, key_in
from eegsync.numerics.arrays import BoolArray
from eegsync.questions.blocks import Blocks
from eegsync.questions.context import Context
from eegsync.questions.design import groups_as_terms, occasions_in_words, of_two_levels
from eegsync.questions.parts import Part
from eegsync.questions.result import PAIRWISE_COLUMNS, no_smaller_than_uncorrected
from eegsync.stats.draws import draws_for
from eegsync.stats.family import Block, family_of
from eegsync.stats.model import ALPHA


def _occasion_pairs(context: Context) -> dict[str, list[int]]:
    """The occasions of each difference within subjects, by its name. Weights make one difference of all."""
    names = occasions_in_words(context.asked)
    if context.asked["weights"] or not names:
        return {"": list(range(len(context.asked["occasions"])))}
    return {
        f"{names[first]} − {names[second]}": [first, second] for first, second in combinations(range(len(names)), 2)
    }


def _group_pairs(context: Context) -> dict[str, BoolArray]:
    """The subjects of each difference between groups, by its name."""
    names = groups_as_terms(context.asked)
    if context.asked["design"] != "groups":
        return {"": np.ones(context.design.n, bool)}
    return {
        f"{names[first]} − {names[second]}": np.isin(context.predictor, [first, second])
        for first, second in combinations(range(len(names)), 2)
    }


def _of_subjects(
    context: Context, parts: list[Part], subjects: BoolArray, alpha: float, rng: np.random.Generator
) -> pd.DataFrame:
    """All differences within these subjects, as one family."""
    design = of_two_levels(context.asked, context.kept, subjects)
    blocks_by_name = {
        name: Blocks([part._replace(values=part.values[occasions][:, subjects]) for part in parts])
        for name, occasions in _occasion_pairs(context).items()
    }

    def without_networks() -> Iterator[Block]:
        for blocks in blocks_by_name.values():
            yield from (Block(block.level, block.values) for block in blocks)

    permutations = draws_for(design, rng, context.asked["permutations"])
    threshold = context.asked["network_threshold"]
    family = family_of(design, without_networks(), permutations, threshold, alpha, context.threads)
    labels = [blocks.labels.assign(within=name) for name, blocks in blocks_by_name.items()]
    return pd.concat(labels, ignore_index=True).join(family.tests)


def pairwise(context: Context, followed_up: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """The differences at the values `followed_up`, corrected for those at all values of the same level.

    Differences within subjects share their draws. Each two groups have their own, and are joined by Bonferroni.
    """
    if followed_up.empty:
        return pd.DataFrame(columns=PAIRWISE_COLUMNS)
    levels = set(followed_up["level"])
    parts = [part for part in context.parts() if part.level in levels]
    group_pairs = _group_pairs(context)
    key = key_in(followed_up)
    tables = []
    for name, subjects in group_pairs.items():
        table = _of_subjects(context, parts, subjects, ALPHA / len(group_pairs), rng)
        tables.append(table.assign(between=name).merge(followed_up[key].reset_index(drop=True).reset_index(), on=key))
    differences = pd.concat(tables).dropna(subset="p").sort_values("index", kind="stable")
    differences["p_fwe"] = np.minimum(differences["p_fwe"] * len(group_pairs), 1)
    return no_smaller_than_uncorrected(differences) if PLANNED in levels else differences
