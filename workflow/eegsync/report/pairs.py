"""An analysis's values for pairs of channels, summed over the people of each condition and group."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from eegsync.group.values import Values, Who, padded, positions_in
from eegsync.numerics.arrays import FloatArray, IntArray
from eegsync.recordings.positions import AXES
from eegsync.stats.estimates import mean_and_margin
from eegsync.store.metrics import REGIONS

MOST_HELD = 5e7
"""Of single people's values. Beyond that they could not go into a page anyway."""


class Side(NamedTuple):
    """A condition in one session, or with None in all of them."""

    condition: str
    session: str | None = None


class Kind(NamedTuple):
    measure: str
    cluster: str
    montage: str
    band: str
    band_b: str


@dataclass
class Pairs:
    labels: pd.DataFrame = field(default_factory=pd.DataFrame)
    """What each column of the arrays is."""
    sums: dict[tuple[str, str], FloatArray] = field(default_factory=dict)
    """Count, sum and sum of squares, by condition and group. Everybody is in the group ""."""
    people: dict[Side, dict[str, FloatArray]] = field(default_factory=dict)

    @classmethod
    def read(cls, path: str | Path, groups: Mapping[str, Collection[str]], sides: Collection[Side]) -> "Pairs":
        """`groups` have their subjects. Single people are kept for each condition, and for `sides`."""

        def units(who: Who) -> list[tuple[str, Side]]:
            subject, condition, session = who
            return [(subject, side) for side in {Side(condition), *({Side(condition, session)} & set(sides))}]

        found, values, held = cls(), Values(path), 0
        for (subject, side), own in values.means(units):
            if (held := held + len(own)) <= MOST_HELD:
                found.people.setdefault(side, {})[subject] = own.astype(np.float32)
            else:
                found.people.clear()
            if side.session is None:
                terms = np.array([np.isfinite(own), known := np.nan_to_num(own), known**2])
                for group in ["", *(name for name, members in groups.items() if subject in members)]:
                    before = found.sums.get((side.condition, group), np.zeros((3, 0)))
                    found.sums[side.condition, group] = padded(before, len(own), 0) + terms
        found.labels = values.labels.drop(columns="f_low").fillna("")
        found.sums = {key: padded(own, len(found.labels), 0) for key, own in found.sums.items()}
        return found

    def kinds(self) -> dict[Kind, pd.DataFrame]:
        """The labels of each one's pairs, in the file's order. Pairs of regions are left out."""
        pairs = self.labels[(self.labels["site_b"] != "") & (self.labels["cluster"] != REGIONS)]
        return {Kind(*kind): rows for kind, rows in pairs.groupby(list(Kind._fields), sort=False)}

    def positions(self) -> dict[str, list[float]]:
        rows = self.labels[self.labels["measure"].isin(AXES)]
        count, total, _ = sum((own for (_, group), own in self.sums.items() if not group), np.zeros((3, 1)))
        return positions_in(rows.assign(mean=total[rows.index] / count[rows.index]))

    def means(self, condition: str, group: str, measure: str, columns: IntArray) -> dict[str, FloatArray]:
        """Empty where nobody has a value."""
        if (sums := self.sums.get((condition, group))) is None or not sums[0, columns].any():
            return {}
        mean, margin = mean_and_margin(*sums[:, columns])
        chance = sums[:, self.labels.index[self.labels["measure"] == f"{measure}_chance"]]
        return {"value": mean, "margin": margin, "n": sums[0, columns], "chance": mean_and_margin(*chance)[0]}

    def of_people(self, side: Side, subjects: Sequence[str], columns: IntArray) -> dict[str, FloatArray]:
        """`who` are positions among `subjects`, and `values` has all of them for one pair after another."""
        known, size = self.people.get(side, {}), columns.max() + 1
        rows = {at: padded(known[name][:size], size)[columns] for at, name in enumerate(subjects) if name in known}
        values = np.array(list(rows.values())).T.ravel()
        return {"who": np.array(list(rows)), "values": values} if np.isfinite(values).any() else {}


def titles_of(kinds: Collection[Kind], titles: Mapping[str, str]) -> dict[Kind, str]:
    """A measure's title, with its cluster, and its montage where it has two."""
    montages = Counter(measure for measure, _ in {(kind.measure, kind.montage) for kind in kinds})
    return {
        kind: ", ".join(filter(None, [titles[kind.measure], kind.cluster, kind.montage * (montages[kind.measure] > 1)]))
        for kind in kinds
    }
