"""The answer in words of a question that names its values: a sentence for each, as in a paper's Results."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from eegsync.declarations.asked import has_baseline
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.context import Context
from eegsync.questions.design import counts, is_repeated, size_name, smallest_p
from eegsync.questions.outcome import Outcome
from eegsync.questions.people_values import cells_of, values_of
from eegsync.questions.places import net_flow, where
from eegsync.questions.sizes import largest_not_ruled_out, ruled_out_text
from eegsync.questions.wording import asking, claim, number, pairwise_text, setting
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import p_text

MOST_SENTENCES = 6


def _fixed(value: float, decimals: int) -> str:
    return f"{value:z.{decimals}f}".replace("-", "−")


def _decimals_for(error: float) -> int:
    """As many as give the standard error two significant digits."""
    return max(1 - math.floor(math.log10(error)), 0) if 0 < error < math.inf else 3


def _bound(value: float, decimals: int) -> str:
    """An interval's end is never rounded to zero, since its sign is the verdict."""
    return _fixed(value, decimals) if round(value, decimals) else number(value)


def _df(df: float) -> str:
    return f"{df:.0f}" if abs(df - round(df)) < 0.005 else f"{df:.2f}"


def _means(test: Any, values: FloatArray, context: Context) -> str:
    """'patient: M = 0.412, SD = 0.051; control: M = 0.380, SD = 0.040'"""
    cells = list(cells_of(values.astype(float), context))
    sds = [float(np.std(cell.values, ddof=1)) for cell in cells]
    decimals = _decimals_for(max(sds) / math.sqrt(test.n))
    unit = context.names.unit(test)
    is_adjusted = context.asked["design"] == "groups" and context.asked["covariates"]
    return ("before adjustment, " if is_adjusted else "") + "; ".join(
        f"{cell.name}{': ' if cell.name else ''}"
        f"M = {_fixed(cell.values.mean(), decimals)}{unit}, SD = {_fixed(sd, decimals)}"
        for cell, sd in zip(cells, sds, strict=True)
    )


def _effect(test: Any, context: Context) -> str:
    """'difference 0.032, 95% CI 0.002 to 0.061, t(24.3) = 2.21', or an omnibus test's F."""
    asked = context.asked
    if context.design.is_omnibus:
        return f"F({_df(test.df_effect)}, {_df(test.df)}) = {test.statistic:.2f}"
    decimals = _decimals_for(test.error)
    name = {"slope": "slope", "zero": "mean"}.get(asked["design"], "difference")
    if asked["weights"] and not (asked["within"] and asked["design"] == "groups"):
        name = "contrast"
    if asked["covariates"]:
        name = f"adjusted {name}"
    per_unit = f" for each {asked['unit']} of {asked['column']}" if asked["design"] == "slope" else ""
    return (
        f"{name} {_fixed(test.effect, decimals)}{context.names.unit(test)}{per_unit}, "
        f"95% CI {_bound(test.ci_low, decimals)} to {_bound(test.ci_high, decimals)}, "
        f"t({_df(test.df)}) = {_fixed(test.statistic, 2)}"
    )


def _result(test: Any, context: Context, *, is_alone: bool) -> str:
    """One test as a sentence without its capital. It names the people only if some of the question's lack the value."""
    names, values = context.names, values_of(test, context)
    value = f"{names.quantity(test)} {where(test, context)}"
    asked = context.asked
    if test.p_fwe <= ALPHA:
        statement = claim(value, test.effect, asked) + (setting(asked) if is_alone else "")
    elif not is_alone:
        statement = f"{'after correction, ' if test.p <= ALPHA else ''}no effect is shown in {value}"
    elif asked["design"] == "zero" and not has_baseline(asked):
        statement = f"no effect is shown: {value} may be zero{setting(asked)}"
    else:
        statement = f"no effect is shown in {value} for {asking(asked)}"
    numbers = [_effect(test, context), p_text(test.p)]
    if not is_alone:
        numbers.append(f"corrected {p_text(test.p_fwe)}")
    numbers.append(f"{size_name(context.design)} = {_fixed(test.effect_size, 2)}")
    if test.n < context.design.n:
        have_it = context.kept.copy()
        have_it[context.kept] = np.isfinite(values).all(axis=0)
        numbers.append(f"in the {counts(context.asked, have_it)} who have it")
    flow = net_flow(test, context) if test.p_fwe <= ALPHA else ""
    return f"{statement} ({_means(test, values, context)}): {', '.join(numbers)}. {flow}".rstrip()


def _of_one(outcome: Outcome, context: Context) -> Iterator[str]:
    asked, test = context.asked, next(outcome.tests.itertuples())
    yield f"In {context.people}, {_result(test, context, is_alone=True)}"
    if context.design.is_omnibus and outcome.is_effect:
        yield pairwise_text(test, outcome.pairwise)
    by_permutation = outcome.p_by_permutation
    if outcome.is_effect and smallest_p(context.design) > ALPHA:
        yield "There are too few people for a check by permutation, so this p assumes normally distributed values."
    elif (by_permutation <= ALPHA) != outcome.is_effect:
        yield f"A permutation test disagrees ({p_text(by_permutation)}), so report both."
    elif not outcome.is_effect:
        size = size_name(context.design)
        yield ruled_out_text(largest_not_ruled_out(test, size, is_repeated=is_repeated(asked)), size)


def _of_several(outcome: Outcome, context: Context) -> Iterator[str]:
    tests = outcome.tests
    n_significant = int((tests["p_fwe"] <= ALPHA).sum())
    count = {0: "none is", 1: "1 is"}.get(n_significant, f"{n_significant} are")
    yield (
        f"In {context.people}, of the {len(tests):,} planned tests of {asking(context.asked)}, {count} significant "
        f"after correction; {p_text(outcome.p)} for the question as a whole."
    )
    if smallest_p(context.design) > ALPHA:
        yield f"With so few people no corrected p can be under {smallest_p(context.design):.2g}."
    best = tests.sort_values(["p_fwe", "p"], kind="stable").head(MOST_SENTENCES)
    for position, test in enumerate(tests[tests.index.isin(best.index)].itertuples(), 1):
        yield f"({position}) {_result(test, context, is_alone=False)}"
        if context.design.is_omnibus and test.p_fwe <= ALPHA:
            yield pairwise_text(test, outcome.pairwise)
    if len(tests) > len(best):
        yield f"These have the smallest p; tests.tsv has the other {len(tests) - len(best):,}."


def summary(outcome: Outcome, context: Context) -> str:
    return " ".join(_of_one(outcome, context) if len(outcome.tests) == 1 else _of_several(outcome, context))
