"""A question as a linear model, what keeps it from being one, and what it can detect."""

import re
import statistics
from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from eegsync.declarations.asked import Asked
from eegsync.errors import listing
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.stats.design import Design
from eegsync.stats.folds import FEWEST_TO_PREDICT
from eegsync.stats.model import ALPHA, FEWEST_SUBJECTS
from eegsync.stats.power import POWER
from eegsync.stats.verdicts import Untestable

COLLINEAR, SPARE_DF = 0.9, 2
CODE = re.compile(r"[-\d.,]+|y|n|yes|no|true|false", re.IGNORECASE)
Cells = Sequence[float | str | None]


def as_columns(cells: Cells) -> FloatArray:
    """Numbers as they are, and levels as a column of 0 and 1 for each. NaN where a cell is None."""
    levels = sorted({cell for cell in cells if isinstance(cell, str)})
    if not levels:
        return np.array(cells, float)[:, None]
    return np.array([[np.nan if cell is None else cell == level for level in levels] for cell in cells], float)


def occasion_weights(asked: Asked) -> list[float]:
    """Of the one contrast that is tested within subjects; empty if there is none."""
    if asked["within"] is None or asked["design"] == "reliability":
        return []
    return asked["weights"] or ([1, -1] if len(asked["occasions"]) == 2 else [])


def is_repeated(asked: Asked) -> bool:
    """Whether three or more occasions get an omnibus test."""
    return len(asked["occasions"]) > 2 and asked["design"] != "reliability" and not asked["weights"]


def _covariates(covariates: Mapping[str, Cells], n_subjects: int) -> FloatArray:
    return np.hstack([np.empty((n_subjects, 0)), *map(as_columns, covariates.values())])


def _of_people(asked: Asked, kept: BoolArray, covariates: Mapping[str, Cells]) -> Design:
    predictor = np.array(asked["predictor"])[kept]
    columns = _covariates(covariates, len(kept))[kept]
    if asked["design"] == "groups":
        return Design.of_groups(predictor, columns)
    if asked["design"] == "slope":
        return Design.of_slope(predictor, columns)
    return Design.of_mean(len(predictor), columns)


def of_people(asked: Asked, kept: BoolArray) -> Design:
    """Only who is compared with whom, without the occasions and the weights."""
    return _of_people(asked, kept, asked["covariates"])


def of_two_levels(asked: Asked, kept: BoolArray, subjects: BoolArray) -> Design:
    """The design of one pairwise difference, among some `subjects` of those that are `kept`."""
    columns = _covariates(asked["covariates"], len(kept))[kept][subjects]
    if asked["design"] == "groups":
        _, groups = np.unique(np.array(asked["predictor"])[kept][subjects], return_inverse=True)
        design = Design.of_groups(groups, columns)
    else:
        design = Design.of_mean(len(columns), columns)
    return design.within(asked["weights"] or [1, -1]) if asked["within"] else design


def _design(asked: Asked, kept: BoolArray) -> Design:
    if asked["weights"] and not asked["within"]:
        columns = _covariates(asked["covariates"], len(kept))[kept]
        return Design.of_groups(np.array(asked["predictor"])[kept], columns, asked["weights"])
    design = of_people(asked, kept)
    if is_repeated(asked):
        return design.repeated(len(asked["occasions"]))
    weights = occasion_weights(asked)
    return design.within(weights) if weights else design


def occasion_names(asked: Asked) -> list[str]:
    """What tells a subject's occasions apart; empty where there is only one."""
    if asked["within"] == "halves":
        return ["first half", "second half"]
    if asked["within"] == "condition":
        return [occasion["condition"] for occasion in asked["occasions"]]
    if asked["within"] == "session":
        return [str(occasion["session"]) for occasion in asked["occasions"]]
    return []


def occasions_in_words(asked: Asked) -> list[str]:
    """Among the numbers of a sentence, a session called 1 must not read as one more."""
    names = occasion_names(asked)
    return [f"{asked['within']} {name}" for name in names] if all(map(CODE.fullmatch, names)) else names


def group_names(asked: Asked) -> list[str]:
    """A code such as 1 or yes means nothing without its column."""
    if all(map(CODE.fullmatch, asked["groups"])):
        return [f"{asked['column']} = {name}" for name in asked["groups"]]
    return asked["groups"]


def groups_as_terms(asked: Asked) -> list[str]:
    """Their names in a difference or contrast, such as (dose = 2) − (dose = 1)."""
    names = group_names(asked)
    return names if names == asked["groups"] else [f"({name})" for name in names]


def sides_of(asked: Asked, predictor: Mapping[str, float]) -> dict[str, list[str]]:
    """The subjects of each group, or those below and above the middle of a correlated number. Otherwise nothing."""
    if asked["design"] == "groups":
        return {
            name: [subject for subject, group in predictor.items() if group == position]
            for position, name in enumerate(group_names(asked))
        }
    distinct = sorted(set(predictor.values()))
    if len(distinct) < 2:
        return {}
    middle = min(statistics.median_low(predictor.values()), distinct[-2])
    return {
        f"lower {asked['column']}": [subject for subject, value in predictor.items() if value <= middle],
        f"higher {asked['column']}": [subject for subject, value in predictor.items() if value > middle],
    }


def counts(asked: Asked, kept: BoolArray) -> str:
    """'12 people' or '12 people (5 patient, 7 control)'"""
    predictor = np.array(asked["predictor"])[kept]
    people = "1 person" if len(predictor) == 1 else f"{len(predictor)} people"
    if asked["design"] != "groups":
        return people
    names = group_names(asked)
    joint = " " if names == asked["groups"] else " with "
    return f"{people} ({listing(f'{np.sum(predictor == group)}{joint}{name}' for group, name in enumerate(names))})"


def _need_enough_people(asked: Asked, kept: BoolArray) -> None:
    if asked["kind"] == "predict" and kept.sum() < FEWEST_TO_PREDICT:
        raise Untestable(
            f"There are too few: it has {counts(asked, kept)}, and a prediction needs {FEWEST_TO_PREDICT}."
        )
    too_few = f"There are too few: it has {counts(asked, kept)}, and needs {FEWEST_SUBJECTS}"
    if asked["design"] == "groups":
        sizes = np.bincount(np.array(asked["predictor"], int)[kept], minlength=len(asked["groups"]))
        if min(sizes) < FEWEST_SUBJECTS:
            key = "between" if asked["within"] else "weights" if asked["weights"] else "levels"
            remedy = f' Name the groups to compare under "{key}".' if len(sizes) > 2 else ""
            raise Untestable(f"{too_few} in each group.{remedy}")
    elif kept.sum() < FEWEST_SUBJECTS:
        raise Untestable(f"{too_few} at least.")


def design_of(asked: Asked, kept: BoolArray) -> Design:
    """For the subjects that are `kept`. Raises Untestable with the cause."""
    if asked["design"] == "slope" and not asked["subjects"]:
        raise Untestable(f'Nobody has a usable "{asked["column"]}" and all else that the question needs.')
    _need_enough_people(asked, kept)
    if asked["design"] == "slope" and not np.ptp(np.array(asked["predictor"])[kept]):
        raise Untestable(f'All have the same "{asked["column"]}".')
    design = _design(asked, kept)
    if asked["kind"] == "predict":  # its covariates are rivals, and one that explains everything simply wins
        return design
    needed = len(design.members) + design.covariates.shape[1] + SPARE_DF
    if design.n < needed:
        raise Untestable(f"There are too few: it has {counts(asked, kept)}, and its model needs {needed}.")
    if design.explained > COLLINEAR:
        collinear_alone = [
            name
            for name, cells in asked["covariates"].items()
            if _of_people(asked, kept, {name: cells}).explained > COLLINEAR
        ]
        raise Untestable(
            f'"{asked["column"]}" is collinear with {listing(collinear_alone or asked["covariates"])}, which explains '
            f"{design.explained:.0%} of it. Their effects cannot be told apart; leave that out of adjust_for."
        )
    return design


def size_name(design: Design) -> str:
    """The name of the standardised effect."""
    is_adjusted = design.nuisance.size > 0
    if design.is_omnibus:
        return "partial η²" if is_adjusted or design.n_occasions > 1 else "η²"
    if design.tested == "slope":
        return "partial r" if is_adjusted else "r"
    return "adjusted d" if is_adjusted else "d"


def detectable(design: Design, n_tests: int = 1) -> float:
    """The effect size that one test finds four times in five, with equal variances and Bonferroni's correction.

    With λ the noncentrality at which the F test has that power, divided by the share of the predictor that the
    covariates leave unexplained: d = √(λ Σ cᵢ²/nᵢ), and η² = r² = λ / (λ + n) (Cohen 1988). Each of k repeated
    occasions after the first counts as n further observations, which takes them to be spherical.
    """
    n_contrasts, df_effect = len(design.occasion_weights), design.df_effect
    group_weights = 1 if design.group_weights is None else design.group_weights
    df = n_contrasts * (design.n - len(design.members) - design.covariates.shape[1])
    critical_f = special.fdtri(df_effect, df, 1 - ALPHA / n_tests)
    noncentrality = special.ncfdtrinc(df_effect, df, 1 - POWER, critical_f) / (1 - design.explained)
    if not design.is_omnibus and design.tested != "slope":
        return float(np.sqrt(noncentrality * np.sum(group_weights**2 / design.group_sizes)))
    explained_share = noncentrality / (noncentrality + n_contrasts * design.n)
    return float(np.sqrt(explained_share) if design.tested == "slope" else explained_share)


def smallest_p(design: Design) -> float:
    """The least p that a two-sided permutation test of this design can give.

    That is the share of the rearrangements whose statistic equals the data's: 2 of the 2ⁿ flips of sign; one of
    the n! orders; or Π nᵢ! of them for groups, and more where groups of one size can also change places.
    """
    if design.tested == "mean":
        return float(2.0 ** (1 - design.n))
    log_equivalent = 0.0
    if design.tested == "groups" and not design.covariates.size:
        sizes = design.members.sum(axis=1)
        groups_of_each_size = np.unique(sizes, return_counts=True)[1]
        log_equivalent = special.gammaln(groups_of_each_size + 1).sum() + special.gammaln(sizes + 1).sum()
    return float(np.exp(log_equivalent - special.gammaln(design.n + 1)))
