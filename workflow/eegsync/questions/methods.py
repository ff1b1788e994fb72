"""A question's methods paragraph."""

from collections.abc import Iterator

import pandas as pd

from eegsync.declarations.feature import PAIR, WHOLE_HEAD
from eegsync.declarations.settings import has_baseline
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
            f"the interaction of group and {asked['within']} in a mixed analysis of variance, with a covariance for "
            "each group and degrees of freedom that are corrected for that and for sphericity"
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
        return f"The family was {len(tests):,} values of {measures}{in_bands}."
    definitions = dict.fromkeys(
        _definition(members, context) for members in context.cohort.members if all(members.sets)
    )
    count = "one planned value" if len(tests) == 1 else f"{len(tests):,} planned values"
    return f"The test was of {count} of {measures}{in_bands}: {'; '.join(definitions)}."


def _draws(outcome: Outcome, context: Context) -> str:
    design = context.design
    kind = "sign flips within subjects" if design.tested == "mean" else "permutations (Freedman and Lane 1983)"
    if design.is_lopsided:
        kind = "sign flips and as many rotations of each subject's levels, of which the more cautious counted"
    elif design.is_repeated and design.tested == "groups":
        kind += " and as many sign flips within subjects, of which the more cautious counted"
    are_all = outcome.n_permutations < context.asked["permutations"]
    return f"all {outcome.n_permutations:,} other {kind}" if are_all else f"{outcome.n_permutations:,} {kind}"


def _planned_corrections(outcome: Outcome, context: Context) -> Iterator[str]:
    if len(outcome.tests) == 1:
        yield f"Its own p gave the answer at the {ALPHA:.0%} level, and was checked by {_draws(outcome, context)}."
    else:
        yield (
            f"Their p values were corrected together by the largest statistic, as a z, in {_draws(outcome, context)}, "
            "the same for every value (Winkler et al. 2014), and never taken below the uncorrected ones. "
            f"The smallest gave the answer at the {ALPHA:.0%} level."
        )


def _levels(context: Context) -> str:
    return f"the whole head, {'lobes, ' if context.node_word == 'region' else ''}{context.node_word}s and pairs"


def _exploratory_corrections(outcome: Outcome, context: Context) -> Iterator[str]:
    yield (
        f"Over all measures and bands together, but apart for {_levels(context)}, p values were "
        "corrected for the false discovery rate (Benjamini and Hochberg 1995; where the permutations showed a p to be "
        "too small, their rate replaced it), and family-wise by the largest statistic, as a z, in "
        f"{_draws(outcome, context)}, the same for every value (Winkler et al. 2014)."
    )
    if not context.design.is_omnibus:
        yield "Simultaneous intervals hold the effects that this family-wise test does not reject."
    if PAIR in outcome.tests["level"].unique():
        yield (
            f"Pairs with p < {context.asked['network_threshold']:g} and the same sign, measure and band formed "
            "networks, whose number of pairs was tested against the largest in each draw (Zalesky et al. 2010); such a "
            "p is for the network, not for any pair in it."
        )
        if any(has_a_way(test, context) for test in outcome.tests.drop_duplicates(["measure", "level"]).itertuples()):
            yield "Where the sign is a direction, pairs were joined if they had the same sender or the same receiver."
    yield (
        "The smallest corrected p at any level was corrected once more by the same draws, and gave the answer at the "
        f"{ALPHA:.0%} level."
    )


def _cluster_corrections(outcome: Outcome, context: Context) -> Iterator[str]:
    has_pairs = PAIR in outcome.tests["level"].unique()
    of_pairs = f", and pairs at one time if they shared a {context.node_word}" if has_pairs else ""
    yield (
        f"Values with p < {context.asked['network_threshold']:g} and the same sign, measure and band formed clusters: "
        f"a value was joined to itself at neighbouring times{of_pairs}. A cluster's summed statistic, as a z, was "
        f"tested against the largest of any measure and band in {_draws(outcome, context)} (Maris and Oostenveld "
        "2007). Such a p is for the cluster, and gives no onset and no place (Sassenhagen and Draschkow 2019)."
    )
    if outcome.tests["level"].nunique() > 1:
        yield f"This was done apart for {_levels(context)}, and corrected once more by the same draws."
    yield f"The smallest p gave the answer at the {ALPHA:.0%} level."


def _about_the_baseline(context: Context) -> Iterator[str]:
    if has_baseline(context.asked):
        yield "Each person's baseline was subtracted, and only windows that were clear of the baseline's were tested."
        if context.asked["design"] == "zero":
            yield "The baseline had as many windows as a tested value, so that their difference was not skewed."


def methods_text(outcome: Outcome, context: Context) -> str:
    design, is_alone = context.design, len(outcome.tests) == 1
    corrections = _planned_corrections if context.is_planned else _exploratory_corrections
    if context.is_over_time:
        corrections = _cluster_corrections
    sentences = [
        f"We tested {asking(context.asked)}, in {context.people}, with the subject as the unit.",
        family_text(outcome.tests, context),
        f"{'It' if is_alone else 'Each'} was tested by {_test_name(context)}, on those who had it.",
        f"Means over pairs or {context.node_word}s were taken as deviations from each one's cohort mean.",
        *_about_the_baseline(context),
        *corrections(outcome, context),
    ]
    if design.tested == "groups" and design.n > NO_FAR_TAIL:
        sentences.append(
            "For groups of unequal size the permutations took the weaker of the tests with separate and with pooled "
            "variances, and where a group that was no larger varied more, residuals were rescaled to each group's "
            "variance after every permutation (our own correction, derived in the manual of eegsync)."
        )
    if len(outcome.pairwise):
        by_groups = ", and for the number of pairs of groups by Bonferroni's method" if len(design.members) > 2 else ""
        sentences.append(
            "The omnibus test was followed by a t test of each pairwise difference, corrected by the largest statistic "
            f"for all differences and values together{by_groups}."
        )
    return " ".join(sentences)
