"""The question of reliability: ICC(2,1) of every value, between sessions or between a recording's halves."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from mne.stats import fdr_correction

from eegsync.declarations.feature import PAIR, QUANTITY, SITE, WHOLE_HEAD
from eegsync.errors import listing
from eegsync.questions.context import Context
from eegsync.questions.design import occasion_names
from eegsync.questions.methods import family_text
from eegsync.questions.names import Names
from eegsync.questions.parts import HEADLINE_LEVELS, Part
from eegsync.questions.people_values import values_table
from eegsync.questions.plotted import (
    MOST_MATRICES,
    MOST_PANELS,
    drawable_pairs,
    headline_values,
    or_reasons,
    titled_tests,
)
from eegsync.questions.result import COLUMNS, Answer, leading, tests_among
from eegsync.questions.wording import asking, number, untested
from eegsync.stats.estimates import holm
from eegsync.stats.model import ALPHA
from eegsync.stats.reliability import icc

SIZE, MOST_NAMED = "ICC", 8
CAUTION = "Volume conduction is reliable too: a head keeps its shape, so a high ICC is no sign of coupling."
CAUTION_OF_HALVES = (
    "Halves of one recording share the electrode placement and the time of day, so they agree better than sessions "
    "would. On the other hand, each has only half of the signal, so whole recordings are more reliable than their "
    "halves."
)


def _rows(part: Part) -> pd.DataFrame:
    columns = icc(part.values)
    as_a_test = {"effect": columns["icc"], "effect_size": columns["icc"], "statistic": columns["f"]}
    return part.labels.assign(level=part.level, **as_a_test, **columns)


def _by_measure(tests: pd.DataFrame, names: Names) -> Iterator[str]:
    """Such as 'coherence 0.81 to 0.95 (median pair 0.66)'."""
    for _, rows in tests.groupby(["analysis", "measure"], sort=False):
        text = names.measure(rows.assign(cluster="").iloc[0])
        of_level = dict(iter(rows.groupby("level")["effect"]))
        if WHOLE_HEAD in of_level:
            lowest, highest = number(of_level[WHOLE_HEAD].min()), number(of_level[WHOLE_HEAD].max())
            text += f" {lowest}" if lowest == highest else f" {lowest} to {highest}"
        finest = PAIR if PAIR in of_level else SITE
        if finest in of_level:
            text += f" (median {finest} {number(of_level[finest].median())})"
        yield text


def _summary(tests: pd.DataFrame, context: Context) -> str:
    names, opening = context.names, f"In {context.people}, we estimated {asking(context.asked)}. ICC(2,1)"
    if not context.is_planned:
        ranges = listing(_by_measure(tests, names), MOST_NAMED)
        return f"{opening} of the whole head, as its range over the bands: {ranges}."
    texts = (
        f"{number(test.effect)} for {names.quantity(test)} {names.where(test)} "
        f"(95% CI {number(test.ci_low)} to {number(test.ci_high)})"
        for test in tests.itertuples()
    )
    return f"{opening} is {listing(texts, MOST_NAMED)}."


def _first_against_last(tests: pd.DataFrame, headline: Sequence[Part], context: Context) -> pd.DataFrame:
    occasions = occasion_names(context.asked)
    panels = []
    for test in tests[tests["level"].isin(HEADLINE_LEVELS)].head(MOST_PANELS).itertuples():
        first, *_, last = headline_values(headline, test)
        people = pd.DataFrame({"title": test.title, "icc": test.effect, "subject": context.subjects})
        panels.append(people.assign(column=occasions[0], against=occasions[-1], x=first, value=last).dropna())
    return pd.concat(panels) if panels else pd.DataFrame()


def _plotted(tests: pd.DataFrame, headline: Sequence[Part], context: Context) -> dict[str, pd.DataFrame]:
    tests = titled_tests(tests, context).assign(size=SIZE)
    names = context.names
    if context.is_planned:
        medians = tests
        titles = [f"{names.measure(row)}, {names.place(row) or 'whole head'}" for row in tests.itertuples()]
    else:
        medians = tests.groupby([*QUANTITY, "level", "size"], sort=False)["effect_size"].median().reset_index()
        medians = medians[medians["level"].isin([WHOLE_HEAD, PAIR])].sort_values(["analysis", "measure"], kind="stable")
        titles = [names.measure(row) + (", median pair" if row.level == PAIR else "") for row in medians.itertuples()]
    bands = context.names.distinct_bands(list(medians.itertuples()))
    effects = medians.assign(measure=titles, band=bands)[["measure", "band", "size", "effect_size"]]
    people = _first_against_last(tests, headline, context)
    is_single = len(effects) == 1 and len(people) > 0
    if is_single:
        # A single value would make a map of one colour, so it is drawn with its interval.
        test = tests[tests["level"].isin(HEADLINE_LEVELS)].iloc[0]
        interval = test[["effect", "ci_low", "ci_high", "p_fwe"]].to_dict()
        effects = effects.assign(value=test["title"], axis=SIZE, **interval)
    pairs = tests[tests["level"] == PAIR]
    pairs = pairs[pairs["title"].isin(pairs.groupby("title")["effect"].median().nlargest(MOST_MATRICES).index)]
    pairs = drawable_pairs(pairs, ["title", "site_a", "site_b", "size", "effect_size"], context)
    if "symmetry" in pairs:
        # A value is as reliable as its negative.
        pairs["symmetry"] = pairs["symmetry"].replace("antisymmetric", "symmetric")
    return or_reasons(
        {
            "subjects": people,
            "effects": effects,
            "answer": effects,
            "pairs": pairs,
            "networks": pd.DataFrame({"reason": ["Reliability has no networks."]}),
        },
        context,
    )


def _methods_text(tests: pd.DataFrame, context: Context) -> str:
    return (
        f"We estimated {asking(context.asked)} in {context.people}, for {len(tests):,} values, as ICC(2,1): the "
        "absolute agreement of single measurements, with its 95% interval (Shrout and Fleiss 1979). Each was tested "
        f"against zero by an F test. Separately for the whole head, {context.node_word}s and pairs, p values were "
        "corrected for the family-wise error rate (Holm 1979) and for the false discovery rate (Benjamini and Hochberg "
        f"1995).{f' {family_text(tests, context)}' if context.is_planned else ''}"
    )


def reliability(context: Context) -> Answer:
    """The answer's p is Bonferroni's over the levels, of the smallest corrected p of an ICC above zero."""
    rows, headline = [], []
    for part in context.parts():
        rows.append(_rows(part))
        if part.level in HEADLINE_LEVELS:
            headline.append(part)
    values = pd.concat(rows, ignore_index=True)
    tests = tests_among(values, context.asked)
    by_level = tests.groupby("level")["p"]
    tests = tests.assign(p_fdr=by_level.transform(lambda p: fdr_correction(p)[1]), p_fwe=by_level.transform(holm))
    p = float(np.fmin(by_level.ngroups * tests.loc[tests["effect"] > 0, "p_fwe"].min(), 1))
    summary = _summary(tests, context)
    if p > ALPHA:
        summary += " No value is shown to be reliable after correction."
    shown = tests if context.is_planned else leading(tests.assign(p_network=np.nan), is_effect=p <= ALPHA)
    result = Answer(
        n=context.design.n,
        answer="effect" if p <= ALPHA else "none_shown",
        summary=summary + untested(values, context),
        cautions=[f"{CAUTION} {CAUTION_OF_HALVES}" if context.asked["within"] == "halves" else CAUTION],
        p=p,
        methods=_methods_text(tests, context),
        size=SIZE,
        tests=tests.reindex(columns=COLUMNS),
        values=values_table(shown, context),
        plotted=_plotted(tests, headline, context),
    )
    result.name_the_lead(leading(tests.assign(p_network=np.nan), is_effect=p <= ALPHA), context.names)
    return result
