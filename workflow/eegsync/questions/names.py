"""What a question calls its measures, places and tests. Each method takes a row of its table of tests."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from eegsync.declarations.asked import Asked
from eegsync.declarations.feature import PLANNED, QUANTITY, WHOLE_HEAD
from eegsync.declarations.measure import Measure
from eegsync.declarations.times import span_ms_text
from eegsync.errors import listing
from eegsync.recordings.bands import span_text
from eegsync.store.features import FeatureMatrix


class Names:
    def __init__(self, asked: Asked, matrices: Iterable[FeatureMatrix]) -> None:
        self._labels = {name: analysis["label"] for name, analysis in asked["analyses"].items()}
        self._bands = {name: analysis["default_bands"] for name, analysis in asked["analyses"].items()}
        self._edges = {name: analysis["band_edges"] for name, analysis in asked["analyses"].items()}
        self.measures: dict[tuple[str, str], Measure] = {}
        """By analysis and name, with the nodes' means of the directed ones."""
        for matrix in matrices:
            for measure in matrix.measures.values():
                of_nodes = map(measure.at_end, measure.ends) if measure.symmetry == "directed" else []
                self.measures.update({(matrix.analysis, each.name): each for each in (measure, *of_nodes)})

    def declared(self, row: Any) -> Measure:
        return self.measures[row.analysis, row.measure]

    def measure(self, row: Any) -> str:
        """'dwPLI', or 'lock duration (Thatcher)'"""
        whose = listing(filter(None, [self._labels[row.analysis], row.cluster]))
        return f"{self.declared(row).title} ({whose})" if whose else self.declared(row).title

    def unit(self, row: Any) -> str:
        """' dB', to follow a number. One that differs between the recordings is left to the methods."""
        measure = self.declared(row)
        return f" {measure.unit}".replace(" 1/", " per ") if measure.has_one_unit else ""

    def axis(self, row: Any) -> str:
        """'Log power (dB)'"""
        heading, unit = self.declared(row).heading, self.unit(row).strip()
        return f"{heading} ({unit})" if unit else heading

    def rank(self, row: Any) -> tuple[str, str, int]:
        """A key that sorts by measure, and then in the order of the analysis's bands."""
        bands = self._bands[row.analysis]
        return row.analysis, row.measure, bands.index(row.band) if row.band in bands else len(bands)

    def bands(self, row: Any) -> str:
        """'alpha', or 'theta with beta'"""
        return " with ".join(filter(None, [row.band, row.band_b]))

    def distinct_bands(self, rows: Sequence[Any]) -> list[str]:
        """Each row's `bands`. Where analyses use one name for different frequencies, it is 'beta1, 13–15 Hz'."""
        names = [self.bands(row) for row in rows]
        edges = [tuple(self._edges[row.analysis].get(name, ())) for row, name in zip(rows, names, strict=True)]
        n_meanings = Counter(name for name, _ in set(zip(names, edges, strict=True)))
        return [
            f"{name}, {span_text(hz)} Hz" if hz and n_meanings[name] > 1 else name
            for name, hz in zip(names, edges, strict=True)
        ]

    def quantity(self, row: Any) -> str:
        """'alpha dwPLI', or 'theta with beta biphase (Kaiser)'"""
        return f"{self.bands(row)} {self.measure(row)}".lstrip()

    def place(self, row: Any) -> str:
        """'O1–O2', 'F3→Pz' or 'Cz'; a planned value's name; empty for the whole head."""
        if row.level == PLANNED:
            return "" if row.site_a == WHOLE_HEAD else str(row.site_a)
        link = "–" if self.declared(row).symmetry == "symmetric" else "→"
        return link.join(filter(None, [row.site_a, row.site_b]))

    def where(self, row: Any) -> str:
        """'at O1–O2', 'from F3 to Pz', 'over the whole head', or 'at "frontal"'"""
        place = self.place(row)
        if not place:
            return "over the whole head"
        if row.site_b and self.declared(row).symmetry != "symmetric":
            return f"from {row.site_a} to {row.site_b}"
        return f'at "{place}"' if row.level == PLANNED else f"at {place}"

    def course(self, row: Any) -> str:
        """'alpha dwPLI, O1–O2'"""
        return f"{self.quantity(row)}, {self.place(row) or 'whole head'}"

    def test(self, row: Any) -> str:
        """The same with its time, if it has one."""
        return self.course(row) + ("" if pd.isna(row.time_ms) else f", {span_ms_text([row.time_ms])}")

    def titled(self, tests: pd.DataFrame) -> pd.DataFrame:
        """With each row's quantity in words, in the column `title`."""
        quantities = tests.drop_duplicates(QUANTITY)[QUANTITY]
        return tests.merge(quantities.assign(title=list(map(self.quantity, quantities.itertuples()))), on=QUANTITY)
