"""Whether the things that a question compares were recorded alike. If not, that is its first caution."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked
from eegsync.errors import listing
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.questions.design import group_names, occasion_names, sides_of
from eegsync.questions.facts import Fact, facts_of, varies
from eegsync.questions.imbalance import TINY, adjusted_range, imbalance
from eegsync.questions.recordings import each_once, is_of_occasion
from eegsync.stats.design import Design
from eegsync.stats.model import ALPHA

HALF, FEWEST_PEOPLE = 0.5, 3
MOST_COUNTS, MOST_NAMES = 4, 8
REMEDY = (
    "Restrict the question to one setup with the key where, or put the setup into the participants table and add it to "
    "adjust_for. If the setup is fully confounded with what is compared, these recordings cannot tell the two apart."
)
REMEDY_WITHIN = (
    "Use the key where to restrict the question to the people whose recordings are alike, and see whether the answer "
    "holds."
)


def _by_occasion(asked: Asked, recordings: pd.DataFrame) -> pd.DataFrame:
    """A row for each recording of each occasion, whose position is in the column `occasion`."""
    tables = [
        each_once(recordings[is_of_occasion(asked, position, recordings)]).assign(occasion=position)
        for position in range(len(asked["occasions"]))
    ]
    return pd.concat(tables, ignore_index=True)


def _compared(fact: Fact, rows: pd.DataFrame, asked: Asked, subjects: list[str]) -> FloatArray:
    """Each subject's share of recordings with each property, as the design compares it: (subjects, views, properties).

    One view is each change from the first occasion. Groups are also compared in the mean over the occasions, since an
    amplifier can scale a change.
    """
    shares = fact.properties.groupby([rows["occasion"], rows["subject"]]).mean()
    everyone = pd.MultiIndex.from_product([range(len(asked["occasions"])), subjects])
    values = shares.reindex(everyone).to_numpy().reshape(len(asked["occasions"]), len(subjects), -1)
    views = [values[0] - later for later in values[1:]]
    if asked["design"] in ("groups", "slope"):
        views.append(values.mean(axis=0))
    return np.stack(views, axis=1)


def _sides(asked: Asked, rows: pd.DataFrame, subjects: list[str]) -> dict[str, BoolArray]:
    """The rows of each group, each occasion, or each group on each occasion."""
    predictor = dict(zip(asked["subjects"], asked["predictor"], strict=True))
    people = sides_of(asked, {subject: predictor[subject] for subject in subjects}) or {"": subjects}
    return {
        " in ".join(filter(None, [name, occasion])): (
            rows["subject"].isin(members) & (rows["occasion"] == position)
        ).to_numpy()
        for name, members in people.items()
        for position, occasion in enumerate(occasion_names(asked) or [""])
    }


def _is_notable(fact: Fact, values: FloatArray, design: Design, sides: dict[str, BoolArray]) -> BoolArray:
    """A small study can reach no p. So a large difference counts, and a lesser one if a side has all or none.

    Either must amount to a few people of the smallest group, among whom one odd file is already a large share.
    """
    difference = adjusted_range(values.reshape(design.n, -1), design).reshape(values.shape[1:]).max(axis=0) + TINY
    is_all_or_none = np.any([~varies(fact.properties.to_numpy()[rows]) for rows in sides.values()], axis=0)
    least = max(fact.notable, FEWEST_PEOPLE / design.group_sizes.min())
    return np.asarray((difference >= least) & ((difference >= HALF) | is_all_or_none))


def _with_counts(fact: Fact, names: list[str], sides: dict[str, BoolArray]) -> str:
    """Such as 'Hum: 60 Hz (patient 12 of 12, control 0 of 11).' Properties with the same counts stand together."""
    names_by_counts = defaultdict(list)
    for name in names:
        of_sides = {side: fact.properties.loc[rows, name] for side, rows in sides.items()}
        counts = ", ".join(f"{side} {cells.sum():.0f} of {cells.count()}" for side, cells in of_sides.items())
        names_by_counts[counts].append(name)
    entries = [f"{listing(names, MOST_NAMES)} ({counts})" for counts, names in names_by_counts.items()]
    n_more = sum(map(len, list(names_by_counts.values())[MOST_COUNTS:]))
    return f"{fact.title}: {'; '.join(entries[:MOST_COUNTS])}{f'; and {n_more} more' if n_more else ''}."


def _opening(asked: Asked) -> str:
    if asked["design"] == "slope":
        return f"How the people were recorded varies with {asked['column']}"
    if asked["design"] == "groups":
        return f"The groups ({listing(group_names(asked))}) were not recorded alike"
    return f"The {asked['within']}s ({listing(occasion_names(asked))}) were not recorded alike"


def about_recording(asked: Asked, design: Design, subjects: list[str], recordings: pd.DataFrame) -> Iterator[str]:
    """`recordings` has the rows of qc.tsv that were used, and `subjects` the people of the `design`."""
    if asked["design"] == "zero" or asked["within"] == "halves":
        return
    rows = _by_occasion(asked, recordings)
    facts = list(facts_of(asked, rows))
    if not facts:
        return
    compared = [_compared(fact, rows, asked, subjects) for fact in facts]
    tests = imbalance([values.reshape(design.n, -1) for values in compared], design, asked["seed"])
    sides = _sides(asked, rows, subjects)
    differences, remedies = [], []
    for fact, values, (scores, p) in zip(facts, compared, tests, strict=True):
        differs = p.reshape(values.shape[1:]).min(axis=0) <= ALPHA
        if design.tested != "slope":
            differs |= _is_notable(fact, values, design, sides)
        most_telling_first = np.argsort(-scores.reshape(values.shape[1:]).max(axis=0).round(9), kind="stable")
        names = [fact.properties.columns[index] for index in most_telling_first if differs[index]]
        if names:
            differences.append(_with_counts(fact, names[:1] if fact.are_thresholds else names, sides))
            remedies.append(fact.remedy)
    if differences:
        opening = f"{_opening(asked)}, and that alone can make or hide an effect. The counts are of recordings."
        remedies.append(REMEDY_WITHIN if design.tested == "mean" else REMEDY)
        yield " ".join([opening, *differences, *dict.fromkeys(filter(None, remedies))])
