"""The words that all of a question's sentences share."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked, has_baseline, planned_names, times_asked
from eegsync.declarations.feature import QUANTITY
from eegsync.declarations.times import span_ms_text
from eegsync.errors import listing
from eegsync.numerics.arrays import BoolArray
from eegsync.questions.context import Context
from eegsync.questions.design import group_names, groups_as_terms, is_repeated, occasion_names, occasions_in_words
from eegsync.questions.names import Names
from eegsync.questions.reading import Cohort
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import p_text

MOST_DIFFERENCES = 6


def number(value: float) -> str:
    """Two significant digits under 1, and three or more above."""
    if abs(value) >= 100:
        text = f"{value:.0f}"
    elif abs(value) < 1:
        text = f"{value:.2g}"
    else:
        text = f"{value:.3g}"
    return text.replace("-", "−")


def _contrast(asked: Asked) -> str:
    """'the contrast 3 × rest − left − right − feet'"""
    terms = [
        f"{'−' if weight < 0 else '+'} {'' if abs(weight) == 1 else f'{abs(weight):g} × '}{name}"
        for weight, name in zip(asked["weights"], occasions_in_words(asked) or groups_as_terms(asked), strict=True)
        if weight
    ]
    return "the contrast " + " ".join(terms).removeprefix("+ ")


def _levels_compared(names: Sequence[str], kind: str) -> str:
    return " against ".join(names) if len(names) == 2 else f"the {kind}s {listing(names)}"


def _compared(asked: Asked) -> str:
    occasions, groups = occasion_names(asked), group_names(asked)
    if asked["kind"] == "predict":
        return f"the prediction of {asked['column']}"
    if asked["kind"] == "norm":
        return "each person against a norm"
    if asked["design"] == "reliability":
        parts = "the halves of each recording" if asked["within"] == "halves" else f"the sessions {listing(occasions)}"
        return f"the agreement of {parts}"
    if asked["design"] == "slope":
        return f"the relation to {asked['column']}"
    if asked["design"] == "zero":
        return "the change" if has_baseline(asked) else "the mean against zero"
    if not asked["within"]:
        return _contrast(asked) if asked["weights"] else _levels_compared(groups, "group")
    names = occasions_in_words(asked) if len(occasions) == 2 else occasions
    within = _contrast(asked) if asked["weights"] else _levels_compared(names, asked["within"])
    return f"{within}, in {_levels_compared(groups, 'group')}" if groups else within


def asking(asked: Asked) -> str:
    """'eyes_closed against eyes_open', and so on."""
    return _compared(asked) + setting(asked)


def setting(asked: Asked) -> str:
    """', in eyes_closed, adjusted for age', and so on: what narrows the question. It may be empty."""
    clauses = [""]
    if fixed := [name for key, name in asked["occasions"][0].items() if key != asked["within"] and name]:
        clauses.append(f"in {listing(fixed)}")
    if asked["averaged"]:
        clauses.append(f"averaged over the sessions {listing(asked['averaged'], 6)}")
    if averaged := [time for times in times_asked(asked) if times["are_averaged"] for time in times["tested"]]:
        clauses.append(f"averaged over {span_ms_text(averaged)}")
    if baseline := [time for times in times_asked(asked) for time in times["baseline"]]:
        clauses.append(f"relative to the baseline at {span_ms_text(baseline)}")
    if chosen := [f"{column} is {' or '.join(levels)}" for column, levels in asked["where"].items()]:
        clauses.append(f"where {' and '.join(chosen)}")
    if chosen := [f"{column} is {' or '.join(levels)}" for column, levels in asked["norm_of"].items()]:
        clauses.append(f"whose {' and whose '.join(chosen)}")
    if asked["hold_out"]:
        clauses.append(f"with each {asked['hold_out']} held out as a whole")
    if asked["covariates"] and asked["kind"] != "predict":
        clauses.append(f"adjusted for {' and '.join(asked['covariates'])}")
    return ", ".join(clauses)


def _claim_of_groups(quantity: str, effect: float, asked: Asked) -> str:
    """`quantity` may be a change or a contrast within subjects."""
    groups = group_names(asked)
    if len(groups) > 2 or is_repeated(asked):
        return f"{quantity} differs between {listing(groups)}"
    if asked["within"] and not asked["weights"]:
        way = "more upward (or less downward)" if effect > 0 else "more downward (or less upward)"
    else:
        way = "higher" if effect > 0 else "lower"
    return f"{quantity} is {way} in {groups[0]} than in {groups[1]}"


def claim(quantity: str, effect: float, asked: Asked) -> str:
    """What a significant test says, such as 'alpha dwPLI is higher in patient than in control'."""
    occasions, side = occasions_in_words(asked), "above" if effect > 0 else "below"
    if asked["design"] == "slope":
        return f"{quantity} {'rises' if effect > 0 else 'falls'} with {asked['column']}"
    if asked["design"] == "zero":
        return f"{quantity} is {side} {'its baseline' if has_baseline(asked) else 'zero'}"
    if asked["weights"]:
        contrast = f"{_contrast(asked)} of {quantity}"
        is_between_groups = asked["design"] == "groups" and asked["within"]
        return _claim_of_groups(contrast, effect, asked) if is_between_groups else f"{contrast} is {side} zero"
    if asked["design"] == "paired":
        if is_repeated(asked):
            return f"{quantity} differs between {listing(occasions)}"
        return f"{quantity} is {'higher' if effect > 0 else 'lower'} in {occasions[0]} than in {occasions[1]}"
    if is_repeated(asked):
        quantity = f"the change of {quantity} over {listing(occasions)}"
    elif asked["within"]:
        quantity = f"the change of {quantity} from {occasions[1]} to {occasions[0]}"
    return _claim_of_groups(quantity, effect, asked)


def pairwise_text(test: Any, differences: pd.DataFrame) -> str:
    """The sentence on the pairwise differences at the value of one omnibus `test`."""
    key = [*QUANTITY, "level", "site_a", "site_b"]
    rows = differences[(differences[key] == [getattr(test, name) for name in key]).all(axis=1)]
    rows = rows[rows["time_ms"].isna() | (rows["time_ms"] == test.time_ms)]
    shown = rows[rows["p_fwe"] <= ALPHA].sort_values("p_fwe", kind="stable")
    if len(rows) and np.isinf(rows["ci_high_fwe"]).all():
        return "With so few people, no pairwise difference can be significant after correction."
    if shown.empty:
        return "No pairwise difference is significant after correction."
    texts = [
        f"{' in '.join(filter(None, [row.within, row.between]))} = {number(row.effect)} "
        f"(simultaneous 95% CI {number(row.ci_low_fwe)} to {number(row.ci_high_fwe)}, corrected {p_text(row.p_fwe)})"
        for row in shown.head(MOST_DIFFERENCES).itertuples()
    ]
    more = f"; and {len(shown) - len(texts)} more" if len(shown) > len(texts) else ""
    verb = "is" if len(shown) == 1 else "are"
    return f"Of the {len(rows)} pairwise differences, {len(shown)} {verb} significant: {'; '.join(texts)}{more}."


def lacking_members(cohort: Cohort, names: Names) -> str:
    """Which members of the planned values too few people have. A cluster is not blamed for the other's channels."""
    have: dict[tuple[str, str], set[tuple[str, str]]] = {}
    for members in cohort.members:
        have.setdefault((members.name, members.quantity.analysis), set()).update(*members.sets)
    lacking: dict[str, dict[str, None]] = {}
    for members in cohort.members:
        is_symmetric = names.declared(members.quantity).symmetry == "symmetric"
        for place in members.lacking:
            if not (members.quantity.cluster and place in have[members.name, members.quantity.analysis]):
                text = ("–" if is_symmetric else "→").join(filter(None, place)) or "the whole head"
                lacking.setdefault(members.name, {})[text] = None
    return " ".join(
        (f'"{name}" was computed without {listing(places, 8)}, which too few people have.')
        for name, places in lacking.items()
    )


def untested(values: pd.DataFrame, context: Context) -> str:
    """`values` has the tests, and those without a p."""
    names = context.names
    lacking: list[str] = []
    of_tested_quantity = values.groupby(QUANTITY)["p"].transform("count") > 0
    single = values[values["p"].isna() & of_tested_quantity]
    if context.is_planned and not context.is_over_time:
        lacking += map(names.test, single.itertuples())
    elif len(single):
        lacking.append(f"{len(single):,} single {'values' if len(single) > 1 else 'value'}")
    lacking += map(names.quantity, values[~of_tested_quantity].drop_duplicates(QUANTITY).itertuples())
    lacking += [f'"{name}"' for name in planned_names(context.asked) if name not in set(values["site_a"])]
    if context.asked["names_measures"]:
        rows = values[["analysis", "measure"]].drop_duplicates().itertuples(index=False)
        present = {(row.analysis, name) for row in rows for name in (row.measure, names.declared(row).source)}
        lacking += [".".join(name) for name in measures_asked(context.asked) if name not in present]
    text = f" Not tested, since too few have it or it does not vary: {listing(lacking, 8)}." if lacking else ""
    return f"{text} {lacking_members(context.cohort, names)}".rstrip()


def left_out_text(asked: Asked, measured: BoolArray, tested: BoolArray, lacked: str = "planned value") -> str:
    """The sentence that names them, or nothing. `lacked` is what those lack who were measured and not tested."""
    left_out = dict(asked["left_out"])
    if measured.any():
        lost = compress(asked["subjects"], ~measured)
        left_out["usable recording"] = [subject for subject in lost if subject not in asked["excluded"]]
        left_out[lacked] = list(compress(asked["subjects"], measured & ~tested))
    lacking = [f"{listing(subjects, 8)} (no {what})" for what, subjects in left_out.items() if subjects]
    if asked["excluded"]:
        lacking.append(f"{listing(asked['excluded'], 8)} (excluded by hand)")
    return f" Left out: {'; '.join(lacking)}." if lacking else ""


def measures_asked(asked: Asked) -> list[tuple[str, str]]:
    """Each with its analysis in front."""
    return [(name, measure) for name, analysis in asked["analyses"].items() for measure in analysis["measures"]]


def without_time_series(asked: Asked, cohort: Cohort, recordings: pd.DataFrame) -> str:
    """Which of the measures stored cross-spectra cannot give, if the question's rows of qc.tsv have such recordings."""
    n_stored = recordings.dropna(subset="cross_spectra")["subject"].nunique()
    lacking = [
        f"{analysis}.{measure}"
        for analysis, measure in measures_asked(asked)
        if asked["within"] == "halves" or not cohort.asked[analysis].measures[measure].in_cross_spectra
    ]
    if not (n_stored and lacking):
        return ""
    return f"{n_stored} subjects have only stored cross-spectra, and a time series is needed for {listing(lacking, 8)}."
