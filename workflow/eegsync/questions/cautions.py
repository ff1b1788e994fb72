"""The traps that make an answer mean something else than it seems to, each in plain words with its remedy."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from eegsync.declarations.feature import QUANTITY, SITE, WHOLE_HEAD
from eegsync.errors import listing
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.context import Context
from eegsync.questions.design import as_columns, group_names, occasion_names
from eegsync.questions.parts import contrast_of, parts_of
from eegsync.questions.recordings import is_of_occasion
from eegsync.questions.result import findings_in
from eegsync.questions.wording import number
from eegsync.stats.family import Family
from eegsync.stats.model import ALPHA, Model
from eegsync.stats.verdicts import p_text
from eegsync.store.features import FeatureMatrix

NOTABLE_AMOUNT = 0.05
"""A difference in clean signal counts from this share."""
FEW_DECIDERS, MASKED_P = 2, 0.005


def _by_occasion(context: Context, recordings: pd.DataFrame, columns: FloatArray) -> FloatArray:
    """Each subject's mean of `columns` (recordings, columns), shape (occasions, subjects, columns)."""
    table, means = pd.DataFrame(columns, recordings["subject"]), []
    for position in range(len(context.asked["occasions"])):
        rows = table[is_of_occasion(context.asked, position, recordings).to_numpy()]
        means.append(rows.groupby(level=0).mean().reindex(context.subjects).to_numpy())
    return np.array(means)


def _check(context: Context, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The question's own test of `values` (occasions, subjects, columns): each column's effect and uncorrected p."""
    fit = Model(context.design, contrast_of(values)).fit()
    return np.nan_to_num(fit.effect), np.nan_to_num(fit.p, nan=1)


def _differ_in(context: Context, what: str, *, can_change: bool = True) -> str:
    asked = context.asked
    if asked["design"] == "slope":
        return f"The {what} goes with {asked['column']}"
    if asked["design"] == "paired":
        return f"The {asked['within']}s ({listing(occasion_names(asked))}) differ in {what}"
    change = "the change of " if asked["within"] and can_change else ""
    return f"The groups ({listing(group_names(asked))}) differ in {change}{what}"


def _means(context: Context, values: FloatArray) -> str:
    """' (12 against 30)', for the shape (occasions, subjects); nothing where no two plain means are compared."""
    if context.asked["design"] == "paired":
        samples = list(values)
    elif context.asked["design"] == "groups" and len(values) == 1:
        samples = [values[0, members > 0] for members in context.design.members]
    else:
        return ""
    return f" ({' against '.join(number(float(nanmean(sample))) for sample in samples)})"


def _about_an_amount(context: Context, what: str, values: FloatArray, remedy: str) -> Iterator[str]:
    (effect,), (p,) = _check(context, values)
    if p < ALPHA and abs(effect) * context.design.unit > NOTABLE_AMOUNT * nanmean(values):
        yield f"{_differ_in(context, what)}{_means(context, values[..., 0])}. {remedy}."


def about_windows(context: Context, recordings: pd.DataFrame) -> Iterator[str]:
    for name, windows in context.cohort.windows.items():
        if not windows.values.size:
            continue
        analysis = context.asked["analyses"][name]
        measures = (windows.measures[measure] for measure in analysis["measures"])
        if biased := [measure.title for measure in measures if measure.few_windows_raise]:
            # The values are means over a subject's recordings, and it is each recording that must have the number.
            fewest = recordings.loc[recordings["analysis"] == name, "windows"].min()
            remedy = (
                f"Fewer windows raise {listing(biased)}. Set windows: {fewest:.0f} under {analysis['key']}, "
                "the most that all of these recordings have"
            )
        else:
            remedy = "Fewer windows raise none of the measures asked about, but make them noisier"
        what = f"number of clean windows of {name}" if analysis["label"] else "number of clean windows"
        yield from _about_an_amount(context, what, windows.values[:, context.kept, :1].astype(float), remedy)


def about_clean_time(context: Context, recordings: pd.DataFrame) -> Iterator[str]:
    """For the analyses that do not count windows."""
    recordings = recordings[~recordings["analysis"].isin(context.cohort.windows)]
    if len(recordings):
        seconds = _by_occasion(context, recordings, recordings[["seconds_used"]].to_numpy(float))
        remedy = (
            "Many measures depend on that. Cut the recordings to one length with start and stop, or ask connectivity "
            "with connectivity.windows set"
        )
        yield from _about_an_amount(context, "seconds of clean signal", seconds, remedy)


def about_people(context: Context) -> Iterator[str]:
    if context.asked["design"] == "paired":
        return
    for name, cells in context.asked["unadjusted"].items():
        values = as_columns(cells)[None, context.kept]
        if _check(context, values)[1].min() < ALPHA:
            means = _means(context, values[..., 0]) if values.shape[2] == 1 else ""
            difference = _differ_in(context, name, can_change=False)
            yield f"{difference}{means}, which may explain an effect. Add it to adjust_for."


def _power_differs(context: Context, power: FeatureMatrix, bands: set[str], n_bands: int) -> dict[str, bool]:
    """For each of the bands that `power` has: whether it differs at some site, by Bonferroni's correction."""
    with np.errstate(divide="ignore"):
        in_decibels = replace(power, values=10 * np.log10(power.values))
    differs: dict[str, bool] = {}
    for part in parts_of(in_decibels, context.kept, context.design):
        band = part.quantity.band
        if part.level in (WHOLE_HEAD, SITE) and band in bands:
            smallest_p = _check(context, part.values)[1].min()
            differs[band] = differs.get(band, False) or smallest_p < ALPHA / (len(part.places) * n_bands)
    return differs


def about_power(context: Context, tests: pd.DataFrame, *, is_effect: bool) -> Iterator[str]:
    """In the bands of the findings; without any, in all that were asked about."""
    quantities = (findings_in(tests) if is_effect else tests).drop_duplicates(QUANTITY)
    bands_by_source: dict[str | None, set[str]] = {}
    for row in quantities.itertuples():
        if row.band and not context.names.declared(row).power:
            source = context.asked["analyses"][row.analysis]["power_from"]
            bands_by_source.setdefault(source, set()).add(row.band)
    n_bands = 1 if is_effect else sum(map(len, bands_by_source.values()))
    unchecked = set()
    for source, bands in bands_by_source.items():
        power = context.cohort.power.get(source or "")
        differs = _power_differs(context, power, bands, n_bands) if power else {}
        unchecked |= bands - differs.keys()
        if power and any(differs.values()):
            yield (
                f"{_differ_in(context, 'power')} in {listing(band for band in differs if differs[band])} (an "
                "uncorrected check). A stronger rhythm has less noise and seems better connected, so ask about "
                f"{source}.{power.features['measure'].iloc[0]} too, and report both."
            )
    if is_effect and unchecked:
        yield f"Power was not checked in {listing(sorted(unchecked))}. Give connectivity the same band, and power."


def about_lag(context: Context, tests: pd.DataFrame) -> Iterator[str]:
    def those_where(zero_lag: str, rows: pd.DataFrame) -> list[tuple[str, str]]:
        """The band and the name of each quantity on which zero lag has that effect."""
        quantities = rows.drop_duplicates(QUANTITY).itertuples()
        names = context.names
        return [(row.band, names.quantity(row)) for row in quantities if names.declared(row).zero_lag == zero_lag]

    findings = findings_in(tests)
    confirmed_bands = {band for band, _ in those_where("ignored", findings)}
    unconfirmed = {name: band for band, name in those_where("raises", findings) if band not in confirmed_bands}
    if not unconfirmed:
        return
    if any(band in unconfirmed.values() for band, _ in those_where("ignored", tests)):
        lacking, remedy = "and not in the lagged measures", "Try reference: laplacian"
    else:
        lacking, remedy = "and no lagged measure was asked about", "Ask about connectivity.dwpli too"
    yield (
        f"The effect shows at zero lag, in {listing(unconfirmed, 4)}, {lacking}. "
        f"Volume conduction or the reference can explain it. {remedy} before you call it coupling."
    )


def about_subjects(context: Context, family: Family) -> Iterator[str]:
    is_effect, subjects = family.p <= ALPHA, context.subjects
    deciders = np.flatnonzero(family.p_without > ALPHA if is_effect else family.p_without <= MASKED_P)
    deciders = deciders[np.argsort(-np.abs(np.log(family.p_without[deciders] / family.p)), kind="stable")]
    if 0 < len(deciders) <= FEW_DECIDERS:
        cases = " and ".join(f"without {subjects[index]} {p_text(family.p_without[index])}" for index in deciders)
        yield f"One subject decides the result: {cases}. Look at their recordings in qc.html, and report it both ways."
    elif len(deciders) and is_effect:
        yield (
            f"One subject decides the result: it goes without any one of {len(deciders)} of the {context.design.n} "
            f"({listing((subjects[index] for index in deciders), 3)}). It takes more people to be sure."
        )


def about_the_test(context: Context, tests: pd.DataFrame, family: Family, recordings: pd.DataFrame) -> list[str]:
    """The cautions of a test of groups, occasions or a slope. `recordings` has the rows of qc.tsv that were used."""
    is_effect = family.p <= ALPHA
    texts = [*about_windows(context, recordings), *about_clean_time(context, recordings), *about_people(context)]
    texts += about_power(context, tests, is_effect=is_effect)
    if is_effect:
        texts += about_lag(context, tests)
    return [*texts, *about_subjects(context, family)]
