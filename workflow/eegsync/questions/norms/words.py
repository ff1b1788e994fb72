"""A norm's answer, its cautions and its methods paragraph."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import compress

import numpy as np
import pandas as pd

from eegsync.declarations.norm import FEWEST_FOR_A_P, Description
from eegsync.errors import listing
from eegsync.qc.wording import counted
from eegsync.questions.names import Names
from eegsync.questions.norms.age_slopes import age_text
from eegsync.questions.norms.judging import EXTREME, Judged
from eegsync.questions.norms.terms import age_in
from eegsync.questions.side_by_side import values_text
from eegsync.questions.wording import setting
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import p_text

MOST_NAMED, MOST_CAUTIONS = 8, 8
NO_DIAGNOSIS = "A deviation is no diagnosis: an artifact, drowsiness or a drug can make one."
DOES_NOT_TRAVEL = (
    "This norm comes from another study. Another amplifier, cap, room or instruction can move everyone's values, even "
    "where the files agree. First compare some healthy people of your own with it: about 1 in 20 of them should "
    "deviate."
)


def people_text(description: Description) -> str:
    """'135 people of 5 to 36 years'"""
    age = age_in(description["covariates"])
    return f"{description['n']} people" + (f" of {age['span'][0]:g} to {age['span'][1]:g} years" if age else "")


def usual_extremes_text(description: Description) -> str:
    """How many extreme values the norm's own people have."""
    shares = np.array(description["extreme_shares"])
    if np.isin(shares, (0, 1)).all():
        return f"Of the norm's own people, {np.mean(shares > 0):.0%} are beyond z = ±{EXTREME:.2f}."
    return (
        f"Of the norm's own people, {np.mean(shares > 0):.0%} have at least one value beyond z = ±{EXTREME:.2f}. The "
        f"median person has {np.median(shares):.1%} of their values beyond that limit, and 1 in 20 has over "
        f"{np.quantile(shares, 0.95):.0%}."
    )


def _who_deviates(people: pd.DataFrame, judged: Judged) -> str:
    others = people[~people["in_norm"]].sort_values(["p", "largest_z"], ascending=[True, False], kind="stable")
    if len(others) == 1:
        person = others.iloc[0]
        deviates = "deviates" if person["p"] <= ALPHA else "is not shown to deviate"
        return (
            f"{person['subject']} {deviates} from it ({p_text(person['p'])}): their largest |z| is "
            f"{person['largest_z']:.1f}, in {person['largest_at']}."
        )
    deviating = others[others["p"] <= ALPHA]
    named = listing((f"{row.subject} ({p_text(row.p)})" for row in deviating.itertuples()), MOST_NAMED)
    by_chance = len(others) * judged.n_deviating_ranks / (len(judged.norm.description["largest_z"]) + 1)
    p, deviate = judged.p_of_the_others or 0, "deviate" if len(deviating) > 1 else "deviates"
    return (
        f"Of the {len(others)} other people, {len(deviating) or 'none'} {deviate} from "
        f"it{f': {named}' if named else ''}. That is {'' if p <= ALPHA else 'not '}significantly more than the "
        f"{by_chance:.1f} expected by chance ({p_text(p)})."
    )


def summary(judged: Judged, people: pd.DataFrame, slopes: pd.DataFrame) -> str:
    description, asked = judged.norm.description, judged.asked
    which = "The saved norm" if asked["new_norm"] is None else "The norm"
    sentences = [
        f"{which} has {counted(len(judged.norm.values), 'value')} of {people_text(description)}{setting(asked)}."
    ]
    sentences.append(
        _who_deviates(people, judged) if judged.others.any() else ("Nobody outside the norm was compared with it.")
    )
    sentences += [usual_extremes_text(description), *age_text(slopes)]
    if (people.loc[~people["in_norm"], "p"] <= ALPHA).any():
        sentences.append(NO_DIAGNOSIS)
    return " ".join(sentences)


def too_few_text(n_people: int) -> str:
    return f"With {n_people} people in the norm no p can be 0.05 or less; that needs at least {FEWEST_FOR_A_P} people."


def about_the_people(judged: Judged) -> Iterator[str]:
    subjects_by_caution = defaultdict(list)
    for subject, texts in zip(judged.asked["subjects"], judged.cautions, strict=True):
        for text in texts:
            subjects_by_caution[text].append(subject)
    commonest_first = sorted(subjects_by_caution.items(), key=lambda entry: -len(entry[1]))
    if unlike := [f"{text} ({listing(subjects, 4)})" for text, subjects in commonest_first]:
        more = f"; and {len(unlike) - MOST_CAUTIONS} more, in people.tsv" if len(unlike) > MOST_CAUTIONS else ""
        yield (
            "Some people or their recordings are unlike the norm's, and that alone can make or hide a deviation: "
            f"{'; '.join(unlike[:MOST_CAUTIONS])}{more}."
        )


def about_the_norm(judged: Judged) -> Iterator[str]:
    """These name nobody, so a person's page can have them."""
    if not judged.n_deviating_ranks:
        yield too_few_text(len(judged.norm.description["largest_z"]))
    if judged.asked["new_norm"] is None:
        yield DOES_NOT_TRAVEL
    for name, cells in judged.asked["unadjusted"].items():
        if judged.asked["new_norm"] is not None and len(set(compress(cells, judged.is_judged)) - {None}) > 1:
            yield f"The norm is not adjusted for {name}, which may explain a deviation. Add it to adjust_for."


def methods_text(judged: Judged, slopes: pd.DataFrame, names: Names) -> str:
    description = judged.norm.description
    age = age_in(description["covariates"])
    sentences = [
        f"{'A saved' if judged.asked['new_norm'] is None else 'A'} norm was made from {people_text(description)}"
        f"{setting(judged.asked)}, by a linear model for each of {values_text(judged.norm.values, names)}."
    ]
    if age and age["bends"]:
        sentences.append(
            "The mean was modelled as a quadratic function of log(1 + age). The standard deviation was modelled as a "
            "power of 1 + age, fitted to the absolute residuals (after Altman 1993) of each measure and band."
        )
    elif age:
        sentences.append("The mean was modelled as a linear function of log(1 + age).")
    sentences.append(
        "A person's deviation from the predicted value was divided by the standard error of prediction, and this t was "
        "converted to the z-score with the same tail probability. Their p value was the proportion of people, among "
        "the norm's and themselves, whose largest |z| was at least as large as theirs. For this, each of the norm's "
        "people was scored against a norm fitted without them."
    )
    if not slopes.empty:
        sentences.append(
            "The slopes with age came from a piecewise linear regression with its knot at "
            f"{slopes['knot_years'].iloc[0]:g} years, and their p values were corrected for the number of values (Holm "
            "1979)."
        )
    return " ".join(sentences)
