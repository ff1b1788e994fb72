"""A question's methods paragraph."""

import pandas as pd

from eegsync.declarations.feature import PAIR
from eegsync.errors import listing
from eegsync.questions.context import Context
from eegsync.questions.wording import asking
from eegsync.stats.design import Design
from eegsync.stats.model import ALPHA, NO_FAR_TAIL


def _test_name(design: Design) -> str:
    is_adjusted = design.covariates.size > 0
    if design.tested == "slope":
        return "linear regression"
    if design.tested == "mean":
        return "a linear model" if is_adjusted else "a paired t test"
    if is_adjusted:
        return "a linear model with a variance for each group and Satterthwaite's degrees of freedom"
    return "Welch's one-way test" if design.df_effect > 1 else "Welch's t test"


def _family(tests: pd.DataFrame, context: Context) -> str:
    rows = tests.drop_duplicates(["analysis", "measure"]).itertuples()
    measures = listing(dict.fromkeys(map(context.names.measure, rows)), 30)
    bands = [band for band in tests["band"].unique() if band]
    in_bands = f" in the bands {listing(bands, 30)}" if bands else ""
    return f"The family was {len(tests):,} values of {measures}{in_bands}."


def _corrections(context: Context, n_permutations: int) -> str:
    kind = "sign flips within subjects" if context.design.tested == "mean" else "permutations (Freedman and Lane 1983)"
    are_all = n_permutations < context.asked["permutations"]
    permutations = f"all {n_permutations:,} other {kind}" if are_all else f"{n_permutations:,} {kind}"
    return (
        "Over all measures and bands together, but apart for the whole head, channels and pairs, p values were "
        "corrected for the false discovery rate (Benjamini and Hochberg 1995; where the permutations showed a p to be "
        "too small, their rate replaced it), and family-wise by the largest statistic, as a z, in "
        f"{permutations}, the same for every value (Winkler et al. 2014)."
    )


def methods_text(tests: pd.DataFrame, context: Context, n_permutations: int) -> str:
    asked, design = context.asked, context.design
    of_differences = " on the differences within subjects" if asked["within"] else ""
    sentences = [
        f"We tested {asking(asked)}, in {context.people}, with the subject as the unit.",
        _family(tests, context),
        f"Each was tested by {_test_name(design)}{of_differences}, on those who had it.",
        "Means over pairs or channels were taken as deviations from each one's cohort mean.",
        _corrections(context, n_permutations),
    ]
    if PAIR in tests["level"].unique():
        sentences.append(
            f"Pairs with p < {asked['network_threshold']:g} and the same sign, measure and band formed networks, whose "
            "number of pairs was tested against the largest in each draw (Zalesky et al. 2010); such a p is for the "
            "network, not for any pair in it."
        )
    if design.tested == "groups" and design.n > NO_FAR_TAIL:
        sentences.append(
            "For groups of unequal size the corrections took the weaker of the tests with separate and with pooled "
            "variances, and where a group that was no larger varied more, residuals were rescaled to each group's "
            "variance after every permutation (our own correction, derived in the manual of eegsync)."
        )
    sentences.append(
        "The smallest corrected p at any level was corrected once more by the same draws, and gave the answer at the "
        f"{ALPHA:.0%} level."
    )
    return " ".join(sentences)
