"""What an answer about regions of the cortex must add: its ghosts, the other inverse, and how far it can be trusted."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from eegsync.cortex.electrodes import WIDEST_GAP_MM
from eegsync.declarations.feature import KEY, PAIR, SITE, key_in
from eegsync.declarations.regions import GHOSTS_WITHIN_MM, Regions
from eegsync.errors import listing
from eegsync.files.layout import RESOURCES
from eegsync.measures.moments import pearson
from eegsync.qc.wording import counted, numbers
from eegsync.questions.context import Context
from eegsync.questions.outcome import Outcome
from eegsync.questions.result import of_the_quantity
from eegsync.questions.wording import number
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import p_text
from eegsync.store.tsv import read_tsv

CALIBRATION = RESOURCES / "questions" / "sources.tsv"
"""`make calibrate-sources` writes it."""
ENOUGH_CHANNELS = 60
MOST_GHOSTS = 4
INVERSES = {"lcmv": "LCMV", "eloreta": "eLORETA"}


def ghosts_text(outcome: Outcome, context: Context) -> str:
    """Which of the other significant pairs the leading one can explain; empty unless a pair of regions leads."""
    lead = outcome.lead.iloc[0]
    regions = context.cohort.asked[lead["analysis"]].nodes
    if not outcome.is_effect or lead["level"] != PAIR or not isinstance(regions, Regions):
        return ""
    findings = of_the_quantity(outcome.findings, lead)
    pairs = findings[findings["level"] == PAIR].drop_duplicates(["site_a", "site_b"]).iloc[1:]
    if lead["alone"]:
        pairs, kind = pairs[pairs["p_fwe"] <= ALPHA], "other significant pair"
    else:
        pairs, kind = pairs[pairs["network"] == lead["network"]], "other pair"
    if pairs.empty:
        return "No other pair is significant by itself." if lead["alone"] else ""
    pairs = pairs.sort_values("effect", key=np.abs, ascending=False, kind="stable")
    is_near = regions.offsets_mm((lead["site_a"], lead["site_b"]), pairs["site_a"], pairs["site_b"]) <= GHOSTS_WITHIN_MM
    named = listing(map(context.names.place, pairs[is_near].itertuples()), MOST_GHOSTS)
    where = "that measure and band" if lead["alone"] else f"its {'cluster' if context.is_over_time else 'network'}"
    others = f"Of the {counted(len(pairs), kind)} in {where}"
    if not is_near.any():
        return (
            f"{others}, none lies within {GHOSTS_WITHIN_MM} mm of that one, though a ghost (a spurious link due to "
            "leakage) can lie farther off."
        )
    farther = "" if is_near.all() else " A ghost can lie farther off too."
    return (
        f"{others}, {is_near.sum()} {'lie' if is_near.sum() > 1 else 'lies'} within {GHOSTS_WITHIN_MM} mm of that one, "
        f"close enough to be its {'ghosts' if is_near.sum() > 1 else 'ghost'} (spurious, due to leakage): "
        f"{named}.{farther}"
    )


def _agreement(outcome: Outcome, other: Outcome, lead: pd.Series, context: Context) -> tuple[bool, str]:
    """Whether the other inverse gives the same answer, and what it gives."""
    overall = f"{p_text(other.p)} for the question"
    if not outcome.is_effect:
        return not other.is_effect, f"it shows {'an' if other.is_effect else 'no'} effect ({overall})"
    if not other.is_effect:
        return False, f"it shows no effect ({overall})"
    key = key_in(other.tests)
    there = lead[key].to_frame().T.astype(other.tests[key].dtypes).merge(other.findings, on=key)
    there = there[there["effect"] * lead["effect"] > 0]
    if there.empty:
        return False, f"it shows an effect ({overall}), but not this one"
    if context.is_over_time:
        how = "lies in a significant cluster"
    else:
        how = "is significant" if (there["p_fwe"] <= ALPHA).any() else "lies in a significant network"
    way = ", though the levels' order was not compared" if context.design.is_omnibus else ", in the same direction"
    return True, f"the same value {how}{way} ({overall})"


def _maps_text(outcome: Outcome, other: Outcome, lead: pd.Series, context: Context) -> str:
    """Of the leading quantity, at its finest level."""
    both = of_the_quantity(outcome.tests, lead).merge(other.tests, on=[name for name in KEY if name in other.tests])
    for level, places in ((PAIR, "pairs"), (SITE, "regions")):
        if len(rows := both[both["level"] == level]) > 2:
            r = number(float(pearson(rows["effect_x"].to_numpy(), rows["effect_y"].to_numpy())))
            return (
                f" Their maps of the effect on {context.names.quantity(lead)} correlate at r = {r} over the {places}."
            )
    return ""


def other_inverse_text(outcome: Outcome, other: Outcome, context: Context, analyses: list[str]) -> str:
    """`other` is the same question with the other inverse in each of `analyses`."""
    lead = outcome.lead.iloc[0]
    if lead["analysis"] not in analyses:
        return ""
    (name,) = (name for key, name in INVERSES.items() if key != context.asked["analyses"][lead["analysis"]]["inverse"])
    agrees, what = _agreement(outcome, other, lead, context)
    text = f"The other inverse, {name}, {'agrees' if agrees else 'does not agree'}: {what}."
    text += _maps_text(outcome, other, lead, context)
    other_lead = other.lead.iloc[0]
    if outcome.is_effect and other.is_effect and other_lead["level"] in (PAIR, SITE):
        is_the_same = context.names.course(other_lead) == context.names.course(lead)
        text += (
            " Its leading result is the same one."
            if is_the_same
            else f" Its leading result is {context.names.course(other_lead)}."
        )
    return text


def _about_few_channels(inverse: str, counts: list[float]) -> Iterator[str]:
    if not counts or (n_channels := int(np.median(counts))) >= ENOUGH_CHANNELS:
        return
    table = read_tsv(CALIBRATION)
    rows = table[table["inverse"] == inverse].astype({"channels": int}).set_index("channels")
    nearest = max(rows.index[rows.index <= n_channels], default=rows.index.min())
    in_the_middle, anywhere = rows.loc[nearest, ["true_pair_leads", "true_pair_leads_anywhere"]]
    yield (
        f"These regions rest on {n_channels} independent channels. With {nearest}, {INVERSES[inverse]} ranked the true "
        f"pair first in {in_the_middle}% of simulated groups that had one strong link between the centres of two "
        f"regions, and in {anywhere}% when the link's ends could lie anywhere. Read a pair as an approximate location, "
        "such as a pair of lobes."
    )


def _about_gaps(gaps_mm: list[float]) -> Iterator[str]:
    if wide := [gap for gap in gaps_mm if gap > WIDEST_GAP_MM]:
        yield (
            f"In {len(wide)} of {len(gaps_mm)} recordings part of the scalp lies up to {max(wide):.0f} mm from any "
            "electrode. The regions under it are guessed from far away, so trust only those under the cap."
        )


def about_regions(context: Context, tests: pd.DataFrame, used: pd.DataFrame, with_both: list[str]) -> Iterator[str]:
    """`used` has the rows of qc.tsv, and `with_both` the analyses that were also asked under their other inverse."""
    for name, taken in context.asked["analyses"].items():
        declared = map(context.names.declared, tests[tests["analysis"] == name].drop_duplicates("measure").itertuples())
        measures = [context.names.measures.get((name, each.source), each) for each in declared]
        recordings = used[used["analysis"] == name]
        yield from _about_gaps(numbers(recordings.get("cap_gap_mm", [])))
        if not taken["inverse"] or not any(measure.of == "pair" for measure in measures):
            continue
        if leaking := dict.fromkeys(measure.title for measure in measures if measure.is_made_by_leakage):
            yield (
                "Each region's signal contains much of its neighbours' signals. That leakage alone produces "
                f"{listing(leaking)}, so a change in one region's power can look like a change in coupling. Only a "
                "lagged measure such as dwpli can show coupling."
            )
        yield from _about_few_channels(taken["inverse"], numbers(recordings.get("source_channels", [])))
        if name not in with_both and context.asked["kind"] == "test" and context.asked["design"] != "reliability":
            (other,) = INVERSES.keys() - {taken["inverse"]}
            yield (
                "This answer about pairs of regions rests on one inverse method, and on real EEG two methods can agree "
                f"on power and not at all on pairs. Add robustness: {{{taken['key']}.inverse: [{other}]}}, and it will "
                "say whether they do here."
            )
