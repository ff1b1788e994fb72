"""The question's own test, put to something that may confound it, and the words for a difference in that."""

import numpy as np

from eegsync.errors import listing
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.context import Context
from eegsync.questions.design import group_names, occasion_names
from eegsync.questions.wording import number
from eegsync.stats.repeated import model_of


def check(context: Context, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each column's effect and uncorrected p. `values` has the shape (occasions, subjects, columns).

    What a person has only once, such as their age, has one occasion.
    """
    design = context.design if len(values) == context.design.n_occasions else context.design_of_people
    fit = model_of(design, values).fit()
    return np.nan_to_num(fit.effect), np.nan_to_num(fit.p, nan=1)


def differ_in(context: Context, what: str, *, can_change: bool = True) -> str:
    asked = context.asked
    if asked["design"] == "slope":
        return f"The {what} varies with {asked['column']}"
    if asked["design"] == "zero":
        return f"The {what} differs from its baseline"
    if asked["design"] == "paired":
        return f"The {asked['within']}s ({listing(occasion_names(asked))}) differ in {what}"
    change = "the change of " if asked["within"] and can_change else ""
    return f"The groups ({listing(group_names(asked))}) differ in {change}{what}"


def means_text(context: Context, values: FloatArray) -> str:
    """' (12 against 30)', for the shape (occasions, subjects); nothing where no plain means are compared."""
    if context.asked["design"] == "paired":
        samples = list(values)
    elif context.asked["design"] == "groups" and len(values) == 1:
        samples = [values[0, members > 0] for members in context.design.members]
    else:
        return ""
    return f" ({' against '.join(number(float(nanmean(sample))) for sample in samples)})"
