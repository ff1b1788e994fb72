"""The traps that make an answer mean something else than it seems to, each in plain words with its remedy."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from eegsync.declarations.settings import Asked
from eegsync.errors import listing
from eegsync.measure_names import LAGGED, POWER_MEASURES, UNBIASED, ZERO_LAG, ZERO_LAG_IN_PAPERS
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.questions.cohort import KIND, SITE, WHOLE_HEAD, Measured, difference_of_sides
from eegsync.questions.design import as_columns, group_names, side_name
from eegsync.questions.wording import findings_in, number, what_of
from eegsync.recordings.recorded_reference import meaning
from eegsync.stats.design import Design
from eegsync.stats.family import Family
from eegsync.stats.model import ALPHA, Model
from eegsync.stats.verdicts import p_text

NOTABLE_SHARE, NOTABLE_AMOUNT = 0.25, 0.05
"""A difference in the share of an amplifier or cap counts from the first, and one in clean signal from the second."""
FEW_DECIDERS, MASKED_P = 2, 0.005
EQUIPMENT = {
    "sfreq": (
        "sampling rate",
        "That suggests different amplifiers or filters; compare within one with where or adjust_for",
    ),
    "recorded_reference": ("reference", "Give all the same with the key reference"),
    "sites_recorded": (
        "cap (its number of channels)",
        "List the channels that all have under connectivity.sites, and compare within one cap",
    ),
    "session": ("sessions that are averaged", "A change over time then passes for an effect; choose one with session"),
}


@dataclass
class Context:
    asked: Asked
    kept: BoolArray
    design: Design

    @property
    def subjects(self) -> list[str]:
        return list(compress(self.asked["subjects"], self.kept))

    def differ(self, what: str) -> str:
        asked = self.asked
        if self.design.tested == "slope":
            return f"The {what} goes with {asked['column']}"
        names = group_names(asked) or [side_name(side, asked) for side in asked["sides"]]
        change = "the change of " * bool(asked["groups"] and len(asked["sides"]) == 2)
        return (
            f"The {'groups' if asked['groups'] else asked['about'] + 's'} ({listing(names)}) differ in {change}{what}"
        )

    def tested(self, values: FloatArray, *, adjusted: bool = True) -> tuple[FloatArray, FloatArray]:
        """The effect and its p, for values of the shape (sides, subjects, columns)."""
        design = self.design
        if not adjusted:
            design = Design(design.tested, design.groups, design.covariates[:, design.nuisance.shape[1] :], design.unit)
        fit = Model(design, difference_of_sides(values)).fit()
        return np.nan_to_num(fit.effect), np.nan_to_num(fit.p, nan=1)

    def means(self, values: FloatArray) -> str:
        """' (12 against 30)', for the shape (sides, subjects)."""
        if self.design.tested == "slope" or (len(values) > 1 and self.asked["groups"]):
            return ""
        parts = values if len(values) > 1 else [values[0, members > 0] for members in self.design.members]
        return f" ({' against '.join(number(float(nanmean(part))) for part in parts)})"


def _of_sides(context: Context, qc: pd.DataFrame, columns: FloatArray) -> FloatArray:
    """Each subject's mean over their recordings, shape (sides, subjects, columns)."""
    table, sides = pd.DataFrame(columns, qc["subject"]), []
    for side, origin in zip(context.asked["sides"], context.asked["origins"], strict=True):
        own = (qc["condition"] == origin) & ((qc["session"] == side["session"]) | (side["session"] is None))
        sides.append(table[own.to_numpy()].groupby(level=0).mean().reindex(context.subjects).to_numpy())
    return np.array(sides)


def about_amounts(context: Context, qc: pd.DataFrame, windows: Measured | None) -> Iterator[str]:
    """`windows` has connectivity's."""
    amounts = {}
    if windows and windows.values.size:
        # The values are means over a subject's recordings, and it is each recording that must have the number.
        fewest = qc.loc[qc["analysis"] == "connectivity", "windows"].min()
        remedy = (
            f"Fewer windows raise coherence, PLV, ciPLV, PLI and wPLI. Set windows: {fewest:.0f} under connectivity, "
            "the most that all of these recordings have"
        )
        if set(context.asked["measures"].get("connectivity", ())) <= set(UNBIASED):
            remedy = "Fewer windows raise none of the measures asked about, but make them noisier"
        amounts["number of clean windows"] = windows.values[:, context.kept, :1].astype(float), remedy
    if len(own := qc[qc["analysis"] != "connectivity"]):
        remedy = (
            "Many measures depend on that. Cut the recordings to one length with start and stop, or ask connectivity "
            "with connectivity.windows set"
        )
        amounts["seconds of clean signal"] = _of_sides(context, own, own[["seconds_used"]].to_numpy(float)), remedy
    for what, (values, remedy) in amounts.items():
        (effect,), (p,) = context.tested(values)
        if p < ALPHA and abs(effect) * context.design.unit > NOTABLE_AMOUNT * nanmean(values):
            yield f"{context.differ(what)}{context.means(values[..., 0])}. {remedy}."


def about_equipment(context: Context, qc: pd.DataFrame) -> Iterator[str]:
    for column, (what, remedy) in EQUIPMENT.items():
        rows = qc[qc["analysis"].isin(context.asked["as_recorded"])] if column == "recorded_reference" else qc
        if column == "session":
            cells = [cell if cell in context.asked["averaged"] else None for cell in rows[column]]
        else:
            cells = [meaning(cell) or None if isinstance(cell, str) else f"{cell:g}" for cell in rows[column]]
        if len(levels := sorted(set(cells) - {None}, key=str)) > 1:
            effects, p = context.tested(_of_sides(context, rows, as_columns(cells)))
            if p.min() < ALPHA or (context.design.tested != "slope" and np.abs(effects).max() >= NOTABLE_SHARE):
                yield f"{context.differ(what)}: {listing(levels)}. {remedy}."


def about_people(context: Context) -> Iterator[str]:
    for name, cells in context.asked["others"].items() if context.design.tested != "mean" else ():
        values = as_columns(cells)[None, context.kept]
        if context.tested(values)[1].min() < ALPHA:
            means = context.means(values[..., 0]) if values.shape[2] == 1 else ""
            yield (
                f"{context.differ(name).replace('the change of ', '')}{means}, which may explain an effect. Add it to "
                "adjust_for."
            )


def about_power(context: Context, power: Measured | None, tests: pd.DataFrame, *, is_effect: bool) -> Iterator[str]:
    """In the bands of the findings; without any, in all that were asked about."""
    rows = findings_in(tests) if is_effect else tests
    if not (bands := set(rows.loc[~rows["measure"].isin(POWER_MEASURES), "band"]) - {""}):
        return
    checked, differing = set(), []
    if power:
        with np.errstate(divide="ignore"):
            in_decibels = power.with_values(10 * np.log10(power.values))
        for part in in_decibels.parts(context.kept, context.design):
            if part.level in (WHOLE_HEAD, SITE) and (band := part.kind[KIND.index("band")]) in bands:
                checked.add(band)
                tries = len(part.places) * (1 if is_effect else len(bands))
                differing += [band] * bool(context.tested(part.values)[1].min() < ALPHA / tries)
    if differing:
        yield (
            f"{context.differ('power')} in {listing(dict.fromkeys(differing))}, by a side check that is no finding. "
            "A stronger rhythm has less noise and seems better connected, so ask about connectivity.power too, and "
            "report both."
        )
    if is_effect and bands - checked:
        yield (
            f"Power was not checked in {listing(sorted(bands - checked))}. Give connectivity the same band, and power."
        )


def about_lag(tests: pd.DataFrame) -> Iterator[str]:
    findings = findings_in(tests)
    lagged = set(findings.loc[findings["measure"].isin(LAGGED), "band"])
    alone = findings[findings["measure"].isin([*ZERO_LAG, *ZERO_LAG_IN_PAPERS]) & ~findings["band"].isin(lagged)]
    if len(alone):
        asked = tests["measure"].isin(LAGGED) & tests["band"].isin(alone["band"])
        lacking = "and not in the lagged measures" if asked.any() else "and no lagged measure was asked about"
        remedy = "Try reference: laplacian" if asked.any() else "Ask about connectivity.dwpli too"
        names = dict.fromkeys(map(what_of, alone.drop_duplicates(KIND).itertuples()))
        yield (
            f"The effect shows at zero lag, in {listing(names, 4)}, {lacking}. "
            f"Volume conduction or the reference can explain it. {remedy} before you call it coupling."
        )


def about_subjects(context: Context, family: Family) -> Iterator[str]:
    if family.p <= ALPHA:
        deciders = np.flatnonzero(family.p_without > ALPHA)
    else:
        deciders = np.flatnonzero(family.p_without <= MASKED_P)
    deciders = deciders[np.argsort(-np.abs(np.log(family.p_without[deciders] / family.p)), kind="stable")]
    if 0 < len(deciders) <= FEW_DECIDERS:
        cases = " and ".join(f"without {context.subjects[at]} {p_text(family.p_without[at])}" for at in deciders)
        yield f"One subject decides the result: {cases}. Look at their recordings in qc.html, and report it both ways."
    elif len(deciders) and family.p <= ALPHA:
        yield (
            f"One subject decides the result: it goes without any one of {len(deciders)} of the {context.design.n} "
            f"({listing((context.subjects[at] for at in deciders), 3)}). It takes more people to be sure."
        )
