"""The traps that make an answer mean something else than it seems to, each in plain words with its remedy."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from eegsync.declarations.feature import QUANTITY
from eegsync.errors import listing
from eegsync.questions.checks import check, differ_in, means_text
from eegsync.questions.coinciding import about_power, about_the_evoked_response
from eegsync.questions.context import Context
from eegsync.questions.design import as_columns, size_name
from eegsync.questions.outcome import Outcome
from eegsync.questions.people_values import values_of, without_each_person
from eegsync.questions.result import findings_in
from eegsync.questions.unequal_spreads import about_spreads
from eegsync.questions.wording import number
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import p_text

FEW_DECIDERS, MASKED_P = 2, 0.005
FAR_SHIFT = 2.5
"""A person is an outlier who moves an effect by this many standard errors."""


def about_people(context: Context) -> Iterator[str]:
    if context.design.tested == "mean":
        return
    for name, cells in context.asked["unadjusted"].items():
        values = as_columns(cells)[None, context.kept]
        if check(context, values)[1].min() < ALPHA:
            means = means_text(context, values[..., 0]) if values.shape[2] == 1 else ""
            difference = differ_in(context, name, can_change=False)
            yield f"{difference}{means}, which may explain an effect. Add it to adjust_for."


def _remedy_for_zero_lag(context: Context, rows: pd.DataFrame, *, lagged_were_tested: bool) -> str:
    analyses = [context.asked["analyses"][name] for name in rows["analysis"].unique()]
    if not lagged_were_tested:
        for (analysis, name), measure in context.names.measures.items():
            is_lagged = measure.zero_lag == "ignored" and measure.symmetry == "symmetric"
            if is_lagged and f"{analysis}.{name}" in context.asked["also_asked"]:
                return f"Read it beside the study's test of {measure.title} before you call it coupling."
        return "Test a lagged measure such as dwpli, in the same way, before you call it coupling."
    if any(analysis["reference"] not in ("laplacian", "neighbours") for analysis in analyses):
        return "Try reference: laplacian before you call it coupling."
    return "The Laplacian lessens that but does not remove it, so report it as an effect at zero lag."


def about_lag(context: Context, tests: pd.DataFrame) -> Iterator[str]:
    def those_where(zero_lag: str, rows: pd.DataFrame) -> pd.DataFrame:
        """A row for each quantity on which zero lag has that effect."""
        quantities = rows.drop_duplicates(QUANTITY)
        effects = [context.names.declared(row).zero_lag for row in quantities.itertuples()]
        return quantities.loc[[effect == zero_lag for effect in effects]]

    findings = findings_in(tests[~tests["in_sources"]])  # leakage has a caution of its own
    at_zero_lag = those_where("raises", findings)
    unconfirmed = at_zero_lag[~at_zero_lag["band"].isin(those_where("ignored", findings)["band"])]
    if unconfirmed.empty:
        return
    bands = listing(filter(None, unconfirmed["band"].unique()))
    lagged_were_tested = those_where("ignored", tests)["band"].isin(unconfirmed["band"]).any()
    lacking = "no lagged measure shows it" if lagged_were_tested else "this question has no lagged measure"
    yield (
        f"The effect shows in {listing(map(context.names.quantity, unconfirmed.itertuples()), 4)}, where zero-lag "
        f"coupling counts too, and {lacking}{f' in {bands}' if bands else ''}. Volume conduction or the reference can "
        f"explain it. {_remedy_for_zero_lag(context, unconfirmed, lagged_were_tested=lagged_were_tested)}"
    )


def _look_at_them(context: Context) -> str:
    return (
        f"Look at their recordings{' in qc.html' if context.has_recordings else ''}, and report the result with and "
        "without them."
    )


def about_deciders(context: Context, outcome: Outcome) -> Iterator[str]:
    subjects, p_without = context.subjects, outcome.p_without
    deciders = np.flatnonzero(p_without > ALPHA if outcome.is_effect else p_without <= MASKED_P)
    with np.errstate(divide="ignore", invalid="ignore"):
        deciders = deciders[np.argsort(-np.abs(np.log(p_without[deciders] / outcome.p)), kind="stable")]
    if 0 < len(deciders) <= FEW_DECIDERS:
        cases = " and ".join(f"without {subjects[index]} {p_text(p_without[index])}" for index in deciders)
        yield f"One subject decides the result: {cases}. {_look_at_them(context)}"
    elif len(deciders) and outcome.is_effect:
        yield (
            f"One subject decides the result: it is no longer significant if any one of {len(deciders)} of the "
            f"{context.design.n} people is left out ({listing((subjects[index] for index in deciders), 3)}). It takes "
            "more people to be sure."
        )


def about_an_outlier(context: Context, outcome: Outcome) -> Iterator[str]:
    """In the test that leads. Such a person need not decide the answer, and still makes its numbers meaningless."""
    lead = outcome.lead.iloc[0]
    fits = list(without_each_person(values_of(lead, context), context))
    effects, errors, sizes = (
        np.concatenate([getattr(fit, name) for fit in fits]) for name in ("effect", "error", "effect_size")
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        shifts = np.nan_to_num(np.abs(effects - lead["effect"]) / np.minimum(errors, lead["error"]))
    person = shifts.argmax()
    if shifts[person] > FAR_SHIFT:
        yield (
            f"{context.subjects[person]} lies far from the others in {context.names.test(lead)}: without them, "
            f"{size_name(context.design)} is {number(sizes[person])} and not {number(lead['effect_size'])}. "
            f"{_look_at_them(context)}"
        )


def about_the_test(context: Context, outcome: Outcome) -> list[str]:
    """The cautions of a test of groups, occasions, a slope or a mean."""
    texts = [*about_people(context), *about_power(context, outcome), *about_the_evoked_response(context, outcome)]
    if outcome.is_effect:
        texts += about_lag(context, outcome.tests)
    texts += about_spreads(context, outcome)
    return texts + (list(about_deciders(context, outcome)) or list(about_an_outlier(context, outcome)))
