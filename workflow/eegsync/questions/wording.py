"""A question's answer in words."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from eegsync.declarations.feature import PAIR, QUANTITY, WHOLE_HEAD
from eegsync.declarations.settings import Asked
from eegsync.errors import listing
from eegsync.measures.moments import fisher_z
from eegsync.questions.context import Context
from eegsync.questions.design import detectable, group_names, occasion_names, size_name, smallest_p
from eegsync.questions.names import Names
from eegsync.questions.result import findings_in
from eegsync.stats.design import Design
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import p_text

MOST_OTHERS = 4


def number(value: float) -> str:
    """Two significant digits under 1, and three or more above."""
    if abs(value) >= 100:
        text = f"{value:.0f}"
    elif abs(value) < 1:
        text = f"{value:.2g}"
    else:
        text = f"{value:.3g}"
    return text.replace("-", "−")


def _compared(asked: Asked) -> str:
    occasions, groups = occasion_names(asked), group_names(asked)
    if asked["design"] == "reliability":
        parts = "the halves of each recording" if asked["within"] == "halves" else f"the sessions {listing(occasions)}"
        return f"the agreement of {parts}"
    if asked["design"] == "slope":
        return f"the relation to {asked['column']}"
    if asked["design"] == "paired":
        return " against ".join(occasions)
    between = " against ".join(groups) if len(groups) == 2 else f"the groups {listing(groups)}"
    return f"{' against '.join(occasions)}, in {between}" if asked["within"] else between


def asking(asked: Asked) -> str:
    """'eyes_closed against eyes_open', and so on."""
    clauses = [_compared(asked)]
    if fixed := [name for key, name in asked["occasions"][0].items() if key != asked["within"] and name]:
        clauses.append(f"in {listing(fixed)}")
    if asked["averaged"]:
        clauses.append(f"averaged over the sessions {listing(asked['averaged'], 6)}")
    if chosen := [f"{column} is {' or '.join(levels)}" for column, levels in asked["where"].items()]:
        clauses.append(f"where {' and '.join(chosen)}")
    if asked["covariates"]:
        clauses.append(f"adjusted for {' and '.join(asked['covariates'])}")
    return ", ".join(clauses)


def _claim(quantity: str, effect: float, asked: Asked) -> str:
    occasions, groups = occasion_names(asked), group_names(asked)
    if asked["design"] == "slope":
        return f"{quantity} {'rises' if effect > 0 else 'falls'} with {asked['column']}"
    is_change = asked["design"] == "groups" and asked["within"]
    if is_change:
        quantity = f"the change of {quantity} from {occasions[1]} to {occasions[0]}"
    if len(groups) > 2:
        return f"{quantity} differs between {listing(groups)}"
    if is_change:
        way = "more upward (or less downward)" if effect > 0 else "more downward (or less upward)"
    else:
        way = "higher" if effect > 0 else "lower"
    first, second = groups if asked["design"] == "groups" else occasions
    return f"{quantity} is {way} in {first} than in {second}"


def _size(test: Any, context: Context) -> str:
    asked = context.asked
    interval = f"{number(test.ci_low)} to {number(test.ci_high)}"
    standardised = f"{size_name(context.design)} = {number(test.effect_size)}"
    if context.design.df_effect > 1:
        return f"the means span {number(test.effect)} (95% CI {interval}; {standardised})"
    per_unit = f" for each {asked['unit']} of {asked['column']}" if asked["design"] == "slope" else ""
    return f"by {number(abs(test.effect))}{per_unit} (95% CI of the effect {interval}; {standardised})"


def _network(tests: pd.DataFrame, network: float) -> str:
    pairs = tests[tests["network"] == network]
    hubs = pd.concat([pairs["site_a"], pairs["site_b"]]).value_counts().index[:3]
    return f"in a network of {len(pairs)} {'pairs' if len(pairs) > 1 else 'pair'} around {listing(hubs)}"


def _other_findings(findings: pd.DataFrame, context: Context) -> list[str]:
    """Each significant quantity and its direction, but for the one that leads."""
    ways = np.where(findings["effect"] > 0, " (higher)", " (lower)") if context.design.df_effect == 1 else ""
    distinct = findings[QUANTITY].assign(way=ways).drop_duplicates()
    return list(dict.fromkeys(context.names.quantity(row) + row.way for row in distinct.itertuples()))[1:]


def effect(tests: pd.DataFrame, p: float, context: Context) -> str:
    asked, names, findings = context.asked, context.names, findings_in(tests)
    lead = next(findings.itertuples())
    is_network = lead.level == PAIR and not lead.alone
    if is_network:
        where = f"{_network(tests, lead.network)}, at its strongest pair, {names.place(lead)}"
    else:
        where = "over the whole head" if lead.level == WHOLE_HEAD else f"at {names.place(lead)}"
    claim = _claim(names.quantity(lead), lead.effect, asked)
    sentences = [
        f"In {context.people}, {claim} {where}, {_size(lead, context)}; {p_text(p)} for the question as a whole."
    ]
    if is_network:
        sentences.append(f"The network has {p_text(lead.p_network)}, which is not that of any pair in it.")
    if lead.level != WHOLE_HEAD:
        sentences.append("An effect at the best of many places is overstated.")
    if lead.n < context.design.n:
        sentences.append(f"It could be measured there in {lead.n} of the people.")
    if asked["averaged"]:
        sentences.append(f"The sessions {listing(asked['averaged'], 6)} are averaged.")
    if others := _other_findings(findings, context):
        sentences.append(f"Also significant after correction: {listing(others, MOST_OTHERS)}.")
    return " ".join(sentences)


def _ruled_out(tests: pd.DataFrame, design: Design) -> pd.Series:
    """The far end of each effect size's 95% interval.

    For η² that is λ / (λ + n), with λ the largest noncentrality that the F allows (Steiger 2004). For r it is
    tanh(|z| + 1.96 / √(df − 1)), with Fisher's z. For d it is the far end of the effect's own interval, in SDs.
    """
    df_effect = design.df_effect
    if df_effect > 1:
        df = tests["n"] - len(design.members) - design.covariates.shape[1]
        f = tests["effect_size"] / (1 - tests["effect_size"]) * df / df_effect
        is_above_zero = special.fdtr(df_effect, df, f) > ALPHA / 2
        noncentrality = np.where(is_above_zero, special.ncfdtrinc(df_effect, df, ALPHA / 2, f), 0)
        return noncentrality / (noncentrality + tests["n"])
    if design.tested == "slope":
        return np.tanh(np.abs(fisher_z(tests["effect_size"])) + 1.96 / np.sqrt(np.maximum(tests["df"] - 1, 1)))
    return tests[["ci_low", "ci_high"]].abs().max(axis=1) / tests["spread"]


def no_effect(tests: pd.DataFrame, p: float, context: Context) -> str:
    design, size = context.design, size_name(context.design)
    text = (
        f"In {context.people}, no effect is shown for {asking(context.asked)}; {p_text(p)} for the question as a whole."
    )
    if smallest_p(design) > ALPHA:
        text += f" With so few people no p can be under {smallest_p(design):.2g}."
    whole_head = tests[tests["level"] == WHOLE_HEAD]
    bounds = _ruled_out(whole_head, design)
    if bounds.isna().all():
        return f"{text} An effect of {size} = {detectable(design):.2f} in one value would probably have shown."
    widest = whole_head.loc[bounds.idxmax()]
    return (
        f"{text} Over the whole head, effects beyond {size} = {bounds.max():.2f} are ruled out, but smaller or local "
        f"ones are not. The widest margin is that of {context.names.quantity(widest)}, where the interval is "
        f"{number(widest.ci_low)} to {number(widest.ci_high)}."
    )


def untested(values: pd.DataFrame, context: Context) -> str:
    """`values` has the tests, and those without a p."""
    lacking = []
    of_tested_quantity = values.groupby(QUANTITY)["p"].transform("count") > 0
    if n_single := int((values["p"].isna() & of_tested_quantity).sum()):
        lacking.append(f"{n_single:,} single {'values' if n_single > 1 else 'value'}")
    lacking += map(context.names.quantity, values[~of_tested_quantity].drop_duplicates(QUANTITY).itertuples())
    if context.asked["names_measures"]:
        present = set(values[["analysis", "measure"]].drop_duplicates().itertuples(index=False))
        lacking += [".".join(name) for name in measures_asked(context.asked) if name not in present]
    return f" Not tested, since too few have it or it does not vary: {listing(lacking, 8)}." if lacking else ""


def measures_asked(asked: Asked) -> list[tuple[str, str]]:
    """Each with its analysis in front."""
    return [(name, measure) for name, analysis in asked["analyses"].items() for measure in analysis["measures"]]


def without_time_series(asked: Asked, names: Names, recordings: pd.DataFrame) -> str:
    """Which of the measures stored cross-spectra cannot give, if the question's rows of qc.tsv have such recordings."""
    n_stored = recordings.dropna(subset="cross_spectra")["subject"].nunique()
    lacking = [
        ".".join(name)
        for name in measures_asked(asked)
        if asked["within"] == "halves" or not names.measures[name].in_cross_spectra
    ]
    if not (n_stored and lacking):
        return ""
    return f"{n_stored} subjects have only stored cross-spectra, and a time series is needed for {listing(lacking, 8)}."
