"""A question's methods paragraph."""

from collections.abc import Iterator

import pandas as pd

from eegsync.declarations.asked import has_baseline
from eegsync.declarations.feature import PAIR, WHOLE_HEAD
from eegsync.declarations.times import span_ms_text
from eegsync.errors import listing
from eegsync.questions.context import Context
from eegsync.questions.design import is_repeated
from eegsync.questions.outcome import Outcome
from eegsync.questions.parts import Places
from eegsync.questions.places import has_a_way
from eegsync.questions.reading import Members
from eegsync.questions.wording import asking
from eegsync.stats.model import ALPHA
from eegsync.stats.scores import NO_FAR_TAIL

MOST_MEMBERS = 12


def _test_name(context: Context) -> str:
    asked, design = context.asked, context.design
    is_adjusted = design.covariates.size > 0
    if is_repeated(asked):
        if design.tested == "mean":
            return "a repeated-measures analysis of variance with the correction of Greenhouse and Geisser (1959)"
        return (
            f"the interaction of group and {asked['within']} in a mixed analysis of variance, with a separate "
            "covariance matrix for each group and degrees of freedom corrected for unequal covariances and "
            "non-sphericity"
        )
    if design.tested == "slope":
        return "linear regression"
    if design.tested == "mean":
        is_paired = asked["within"] and not asked["weights"]
        name = "a linear model" if is_adjusted else "a paired t test" if is_paired else "a one-sample t test"
    elif is_adjusted or (asked["weights"] and not asked["within"]):
        name = "a linear model with a variance for each group and Satterthwaite's degrees of freedom"
    else:
        name = "Welch's one-way test" if design.is_omnibus else "Welch's t test"
    if not asked["within"]:
        return name
    return f"{name} on the {'contrasts' if asked['weights'] else 'differences'} within subjects"


def _mean_of(places: Places, link: str) -> str:
    names = [link.join(filter(None, place)) for place in places]
    return names[0] if len(names) == 1 else f"the mean of {listing(names, MOST_MEMBERS)}"


def _definition(members: Members, context: Context) -> str:
    if members.level == WHOLE_HEAD:
        return "the whole head's value" if members.name == WHOLE_HEAD else f'"{members.name}", the whole head\'s value'
    link = "–" if context.names.declared(members.quantity).symmetry == "symmetric" else "→"
    return f'"{members.name}", {" less ".join(_mean_of(places, link) for places in members.sets)}'


def family_text(tests: pd.DataFrame, context: Context) -> str:
    """What was tested."""
    rows = tests.drop_duplicates(["analysis", "measure"]).itertuples()
    measures = listing(dict.fromkeys(map(context.names.measure, rows)), 30)
    bands = [band for band in tests["band"].unique() if band]
    in_bands = f" in the {'bands' if len(bands) > 1 else 'band'} {listing(bands, 30)}" if bands else ""
    if context.is_over_time:
        in_bands += f", at {tests['time_ms'].nunique()} times within {span_ms_text(tests['time_ms'].unique())}"
    if not context.is_planned:
        return f"The family of tests comprised {len(tests):,} values of {measures}{in_bands}."
    definitions = dict.fromkeys(
        _definition(members, context) for members in context.cohort.members if all(members.sets)
    )
    count = "one planned value" if len(tests) == 1 else f"{len(tests):,} planned values"
    return f"The test was of {count} of {measures}{in_bands}: {'; '.join(definitions)}."


def _draws(outcome: Outcome, context: Context) -> str:
    design = context.design
    kind = "sign flips within subjects" if design.tested == "mean" else "permutations (Freedman and Lane 1983)"
    if design.is_lopsided:
        kind = "sign flips and as many rotations of each subject's levels, keeping the larger of the two p values"
    elif design.is_repeated and design.tested == "groups":
        kind += " and as many sign flips within subjects, keeping the larger of the two p values"
    are_all = outcome.n_permutations < context.asked["permutations"]
    return f"all {outcome.n_permutations:,} other {kind}" if are_all else f"{outcome.n_permutations:,} {kind}"


def _planned_corrections(outcome: Outcome, context: Context) -> Iterator[str]:
    if len(outcome.tests) == 1:
        yield (
            f"Its parametric p value was judged at the {ALPHA:.0%} level, and was checked by "
            f"{_draws(outcome, context)}."
        )
    else:
        yield (
            "The family-wise error rate was controlled by the maximum statistic, converted to z, in "
            f"{_draws(outcome, context)}. All values shared the same permutations (Winkler et al. 2014), and no "
            "corrected p value was allowed below the uncorrected one. The smallest corrected p value was judged at the "
            f"{ALPHA:.0%} level."
        )


def _levels(context: Context) -> str:
    return f"the whole head, {'lobes, ' if context.node_word == 'region' else ''}{context.node_word}s and pairs"


def _exploratory_corrections(outcome: Outcome, context: Context) -> Iterator[str]:
    yield (
        f"We corrected p values across all measures and bands, separately for {_levels(context)}. The family-wise "
        f"error rate was controlled by the maximum statistic, converted to z, in {_draws(outcome, context)}. All "
        "values shared the same permutations (Winkler et al. 2014). We also controlled the false discovery rate "
        "(Benjamini and Hochberg 1995), using the permutation p value wherever the permutations showed the parametric "
        "one to be too small."
    )
    if not context.design.is_omnibus:
        yield "Simultaneous confidence intervals were obtained by inverting the family-wise test."
    if PAIR in outcome.tests["level"].unique():
        yield (
            f"Pairs with p < {context.asked['network_threshold']:g} and the same sign, measure and band formed "
            "connected networks, and each network's number of pairs was tested against that of the largest network in "
            "each permutation (Zalesky et al. 2010); such a p is for the network, not for any pair in it."
        )
        if any(has_a_way(test, context) for test in outcome.tests.drop_duplicates(["measure", "level"]).itertuples()):
            yield (
                "For measures whose sign gives a direction, pairs were joined if they had the same sender or the same "
                "receiver."
            )
    yield (
        "The smallest of all family-wise p values was compared with its own distribution over the same permutations, "
        f"which gave one overall p value, judged at the {ALPHA:.0%} level."
    )


def _cluster_corrections(outcome: Outcome, context: Context) -> Iterator[str]:
    has_pairs = PAIR in outcome.tests["level"].unique()
    of_pairs = (
        f", and pairs at the same time point were joined if they shared a {context.node_word}" if has_pairs else ""
    )
    yield (
        f"Values with p < {context.asked['network_threshold']:g} and the same sign, measure and band formed clusters: "
        f"neighbouring time points of the same value were joined{of_pairs}. Each cluster's sum of z-scores was tested "
        f"against the largest sum of any measure and band in {_draws(outcome, context)} (Maris and Oostenveld 2007). "
        "Such a p is for the cluster as a whole, and does not establish the latency or location of an effect "
        "(Sassenhagen and Draschkow 2019)."
    )
    if outcome.tests["level"].nunique() > 1:
        yield (
            f"This was done separately for {_levels(context)}, and the same permutations were used to correct across "
            "these levels."
        )
    yield f"The smallest corrected p value was judged at the {ALPHA:.0%} level."


def _about_the_baseline(context: Context) -> Iterator[str]:
    if has_baseline(context.asked):
        yield "Each person's baseline was subtracted, and only windows that did not overlap the baseline were tested."
        if context.asked["design"] == "zero":
            yield "The baseline had as many windows as a tested value, so that their difference was not skewed."


def methods_text(outcome: Outcome, context: Context) -> str:
    design, is_alone = context.design, len(outcome.tests) == 1
    corrections = _planned_corrections if context.is_planned else _exploratory_corrections
    if context.is_over_time:
        corrections = _cluster_corrections
    sentences = [
        f"We tested {asking(context.asked)}, in {context.people}, with the subject as the unit of analysis.",
        family_text(outcome.tests, context),
        f"{'It' if is_alone else 'Each'} was tested by {_test_name(context)}, in the people for whom it was available.",
        (
            f"So that missing {context.node_word}s did not bias a person's mean over pairs or {context.node_word}s, we "
            "averaged the deviations from each one's cohort mean and added back the grand mean."
        ),
        *_about_the_baseline(context),
        *corrections(outcome, context),
    ]
    if design.tested == "groups" and design.n > NO_FAR_TAIL:
        sentences.append(
            "For groups of unequal size, the permutation test used the separate-variance or the pooled-variance "
            "statistic, whichever was less significant. Where a smaller or equally large group had the larger "
            "variance, residuals were rescaled to each group's variance after every permutation (our own correction, "
            "derived in the manual of eegsync)."
        )
    if len(outcome.pairwise):
        by_groups = ", and for the number of pairs of groups by Bonferroni's method" if len(design.members) > 2 else ""
        sentences.append(
            "The omnibus test was followed by a t test of each pairwise difference, corrected by the maximum statistic "
            f"for all differences and values together{by_groups}."
        )
    return " ".join(sentences)
