"""The numbers of a question's answer: its tests, their corrections, and the one p that decides."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from eegsync.declarations.feature import PAIR
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.blocks import Blocks
from eegsync.questions.context import Context
from eegsync.questions.pairwise import pairwise
from eegsync.questions.parts import Part
from eegsync.questions.people_values import values_of, without_each_person
from eegsync.questions.result import findings_in, leading, no_smaller_than_uncorrected, tests_among
from eegsync.stats.draws import draws_for
from eegsync.stats.family import family_of
from eegsync.stats.model import ALPHA


@dataclass
class Outcome:
    values: pd.DataFrame
    """A row for each value, also for those that could not be tested."""
    tests: pd.DataFrame
    p: float
    """Of the question as a whole."""
    p_without: FloatArray
    """That p without each subject in turn."""
    p_by_permutation: float
    """It differs from `p` only for planned values, which are also held to their own tests."""
    n_permutations: int
    headline: list[Part]
    pairwise: pd.DataFrame

    @property
    def is_effect(self) -> bool:
        return self.p <= ALPHA

    @cached_property
    def findings(self) -> pd.DataFrame:
        """The tests that are significant after correction, the most telling first."""
        return findings_in(self.tests)

    @cached_property
    def lead(self) -> pd.DataFrame:
        """The one row of the test that leads."""
        return leading(self.tests, is_effect=self.is_effect)

    @property
    def network_leads(self) -> bool:
        lead = self.lead.iloc[0]
        return bool(self.is_effect and lead["level"] == PAIR and not lead["alone"])


def outcome_of(context: Context, rng: np.random.Generator) -> Outcome:
    asked, design = context.asked, context.design
    permutations = draws_for(design, rng, asked["permutations"])
    blocks = Blocks(context.parts())
    family = family_of(design, iter(blocks), permutations, asked["network_threshold"], threads=context.threads)
    values = blocks.labels.join(family.tests)
    tests = tests_among(values, asked)
    p, p_without = family.p, family.p_without
    if context.is_planned:
        tests = no_smaller_than_uncorrected(tests)
    if context.is_planned and not context.is_over_time:
        p = float(tests["p_fwe"].min())
        if len(tests) == 1:
            fits = without_each_person(values_of(tests.iloc[0], context), context)
            p_without = np.concatenate([fit.p for fit in fits])

    followed_up = tests.head(0)
    if design.is_omnibus and context.is_planned and not context.is_over_time:
        followed_up = tests
    elif design.is_omnibus and p <= ALPHA:
        followed_up = findings_in(tests)
    differences = pairwise(context, followed_up, rng)
    return Outcome(values, tests, p, p_without, family.p, permutations.n_permuted, blocks.headline, differences)
