"""What the explorer shows of one analysis: each pair's or node's mean by condition and group, and people's values."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from math import ceil

import numpy as np
import pandas as pd

from eegsync.declarations.feature import PAIR, QUANTITY, SITE, Quantity
from eegsync.declarations.measure import companion_of
from eegsync.declarations.settings import Occasion
from eegsync.group.means import RunningMeans
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.questions.parts import time_of
from eegsync.store.features import FeatureIndex, in_preferred_montage, widened
from eegsync.store.reader import MetricsFile

MOST_HELD = 5e7
"""Of single people's values. Beyond that they could not go into a page anyway."""
MOST_OVER_TIME = 16_000
"""Values of one quantity. Where there are more, only every second time is shown, or every third, and so on."""
EVERYBODY = ""
"""The name of the group that has all subjects."""

Arrays = dict[str, FloatArray]


def key_of(occasion: Occasion) -> str:
    return f"{occasion['condition']}\t{occasion['session']}"


class PairValues:
    def __init__(self, file: MetricsFile, groups: Mapping[str, Collection[str]], asked: Iterable[Occasion]) -> None:
        """`groups` have their subjects. Single people are kept for each condition, and for the `asked` occasions."""
        self.measures, self.nodes = file.measures, file.nodes
        self.means: dict[tuple[str, str], RunningMeans] = defaultdict(RunningMeans)
        """By condition and group."""
        self.people: dict[str, dict[str, FloatArray]] = defaultdict(dict)
        """By the key of the occasion, and by subject."""
        whole_conditions = (Occasion(condition=name, session=None) for name in file.distinct("condition"))
        occasions = list({key_of(occasion): occasion for occasion in (*whole_conditions, *asked)}.values())
        index, n_held = FeatureIndex(file.analysis), 0
        for subject, rows in file.by_subject(occasions, index):
            member_of = [EVERYBODY, *(name for name, members in groups.items() if subject in members)]
            for occasion, values in zip(occasions, rows, strict=True):
                if np.isnan(values).all():
                    continue
                n_held += len(values)
                if n_held <= MOST_HELD:
                    self.people[key_of(occasion)][subject] = values.astype(np.float32)
                if occasion["session"] is None:
                    for group in member_of:
                        self.means[occasion["condition"], group].add(values)
        if n_held > MOST_HELD:
            self.people.clear()
        features = index.table()
        self.features = features.assign(is_tested=in_preferred_montage(features))

    def by_quantity_and_time(self) -> dict[tuple[Quantity, float | None], pd.DataFrame]:
        """The features of each quantity's pairs, in the file's order; and then the nodes of the measures of power."""
        of_nodes = [name for name, measure in self.measures.items() if measure.of == "node" and measure.power]
        pairs = self.features[self.features["level"] == PAIR]
        nodes = self.features[(self.features["level"] == SITE) & self.features["measure"].isin(of_nodes)]
        features: dict[tuple[Quantity, float | None], pd.DataFrame] = {}
        for axes, rows in pd.concat([pairs, nodes]).groupby(QUANTITY, sort=False):
            at_times = [at_time for _, at_time in rows.groupby("time_ms", dropna=False)]
            for at_time in at_times[:: min(ceil(len(rows) / MOST_OVER_TIME), len(at_times))]:
                features[Quantity(*axes), time_of(at_time.iloc[0])] = at_time
        return features

    def of_group(self, condition: str, group: str, measure: str, features: IntArray) -> Arrays:
        """Empty where nobody has a value."""
        means = self.means[condition, group]
        n, mean, margin = means.of(features)
        if not n.any():
            return {}
        chance = companion_of(self.measures, measure, "chance")
        of_chance = np.flatnonzero(self.features["measure"] == chance.name) if chance else np.empty(0, int)
        return {"value": mean, "margin": margin, "n": n, "chance": means.of(of_chance).mean}

    def of_people(self, occasion_key: str, subjects: Sequence[str], features: IntArray) -> Arrays:
        """`who` are positions among `subjects`, and `values` has all of them for one pair after another."""
        rows, width = self.people[occasion_key], features.max() + 1
        who = [position for position, subject in enumerate(subjects) if subject in rows]
        values = np.array([widened(rows[subjects[position]][:width], width)[features] for position in who])
        return {"who": np.array(who), "values": values.T.ravel()} if np.isfinite(values).any() else {}
