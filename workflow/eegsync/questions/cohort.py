"""The values that a question asks about, a row for each subject, made comparable between subjects."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from eegsync.declarations.settings import Asked
from eegsync.group.values import Values, Who, positions_in
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.recordings.positions import AXES
from eegsync.recordings.sites import in_order
from eegsync.stats.design import Design
from eegsync.stats.family import Block
from eegsync.stats.model import FEWEST_SUBJECTS
from eegsync.store.metrics import REGIONS

KIND = ["analysis", "measure", "band", "band_b", "cluster"]
LEVELS = ("whole_head", "site", "region", "pair")
WHOLE_HEAD, SITE, REGION, PAIR = LEVELS
VALUES_AT_ONCE = 2**22

Places = tuple[tuple[str, str], ...]
Wanted = Callable[[str, str | None], bool]
"""Is asked about a measure and a band."""
Files = Mapping[str, Sequence[str | Path]]
"""Each analysis's metrics.parquet: one, or one for each half."""


def difference_of_sides(values: FloatArray) -> FloatArray:
    """(sides, ...) to (...): the first side less the second, or the only one."""
    return np.asarray(values[0] - values[1] if len(values) > 1 else values[0])


class Part(NamedTuple):
    """One measure in one band at one level."""

    kind: tuple[str, ...]
    level: str
    places: Places
    """site_a and site_b, empty where there is none."""
    values: FloatArray
    """Shape (sides, subjects, places)."""

    @property
    def tested(self) -> FloatArray:
        """Shape (subjects, places)."""
        return difference_of_sides(self.values)


@dataclass
class Measured:
    analysis: str
    labels: pd.DataFrame
    values: FloatArray
    """Shape (sides, subjects, labels), in single precision."""

    @classmethod
    def read(cls, analysis: str, paths: Sequence[str | Path], asked: Asked, wanted: Collection[Wanted]) -> "Measured":
        rows = {subject: index for index, subject in enumerate(asked["subjects"])}
        file = Values(paths[0], cache(lambda measure, band: any(own(measure, band) for own in wanted)))

        def units(half: int, who: Who) -> list[tuple[int, int]]:
            subject, condition, session = who
            sides = list(enumerate(asked["sides"] if subject in rows else ()))[half :: len(paths)]
            return [
                (at, rows[subject])
                for at, side in sides
                if side["condition"] == condition and side["session"] in (None, session)
            ]

        values = np.empty((len(asked["sides"]), len(rows), 0), np.float32)
        for unit, own in (mean for half, path in enumerate(paths) for mean in file.means(partial(units, half), path)):
            if len(own) > values.shape[2]:
                values = np.pad(values, [(0, 0), (0, 0), (0, len(own) - values.shape[2])], constant_values=np.nan)
            values[unit] = own
        return cls(analysis, file.labels.iloc[: values.shape[2]].drop(columns="f_low").fillna(""), values)

    @property
    def positions(self) -> dict[str, list[float]]:
        rows = self.labels[self.labels["measure"].isin(AXES)]
        return positions_in(rows.assign(mean=nanmean(self.values[:, :, rows.index], axis=(0, 1))))

    @property
    def has_any(self) -> BoolArray:
        """Which subjects have some value on every side."""
        measures = ~self.labels["measure"].isin(AXES).to_numpy()
        return np.array([(np.isfinite(own).all(axis=0) & measures).any() for own in self.values.swapaxes(0, 1)], bool)

    def with_values(self, values: FloatArray) -> "Measured":
        other = Measured(self.analysis, self.labels, values)
        other._layout = self._layout
        return other

    def only(self, wanted: Wanted) -> "Measured":
        kinds = self.labels.groupby(["measure", "band"]).indices
        own = [columns for (measure, band), columns in kinds.items() if wanted(measure, band or None)]
        columns = np.sort(np.concatenate([np.empty(0, int), *own]))
        return Measured(self.analysis, self.labels.iloc[columns].reset_index(drop=True), self.values.take(columns, 2))

    @cached_property
    def _layout(self) -> dict[tuple[str, ...], dict[str, tuple[Places, IntArray]]]:
        """Each kind's levels, with their places in the sites' own order, and their columns of `values`."""
        labels = self.labels[~self.labels["measure"].isin(AXES)].assign(analysis=self.analysis)
        sites = in_order({*labels["site_a"].unique(), *labels["site_b"].unique()})
        ends = np.array([pd.Categorical(labels[end], sites).codes for end in ("site_a", "site_b")], int)
        kinds = [labels["cluster"] == REGIONS, labels["site_b"] != "", labels["site_a"] != ""]
        levels = np.select(kinds, list(map(LEVELS.index, (REGION, PAIR, SITE))), LEVELS.index(WHOLE_HEAD))
        montages, labels["cluster"] = (
            pd.factorize(labels["montage"], sort=True)[0],
            labels["cluster"].mask(kinds[0], ""),
        )

        @cache
        def places(codes: bytes) -> Places:
            return tuple((sites[a], sites[b]) for a, b in np.frombuffer(codes, int).reshape(-1, 2).tolist())

        layout = {}
        for kind, rows in sorted(labels.groupby(KIND).indices.items()):
            rows = rows[montages[rows] == montages[rows].max()]  # Kaiser has a Laplacian beside the referential form
            rows = rows[np.lexsort(ends[::-1, rows])]
            by_level = {level: rows[levels[rows] == LEVELS.index(level)] for level in sorted(LEVELS)}
            layout[kind] = {
                level: (places(ends[:, own].T.tobytes()), labels.index[own].to_numpy())
                for level, own in by_level.items()
                if len(own)
            }
        return layout

    def parts(self, kept: BoolArray, design: Design, only: tuple[str, ...] = ()) -> Iterator[Part]:
        """Connectivity's sites and whole head are taken anew from its pairs; a paper's only where it has none."""
        for kind in [only] if only else self._layout:
            found = {}
            for level, (places, columns) in self._layout[kind].items():
                values = self.values.take(columns, axis=2).compress(kept, axis=1)
                np.copyto(values, np.nan, where=~np.isfinite(values).all(axis=0))
                found[level] = Part(kind, level, places, values)
            finest = found.get(PAIR) or found.get(SITE)
            derived = {part.level: part for part in _coarser(finest, design)} if finest else {}
            yield from (found | derived if self.analysis == "connectivity" else derived | found).values()


@lru_cache(4)
def _ends(pairs: Places) -> tuple[list[str], IntArray]:
    """The sites, and each pair's two positions among them."""
    sites = in_order({site for pair in pairs for site in pair})
    return sites, np.array([pd.Index(sites).get_indexer(own) for own in zip(*pairs, strict=True)])


def _coarser(part: Part, design: Design) -> Iterator[Part]:
    """Means of deviations from each place's cohort mean, so that a subject who lacks a site is not shifted by that."""
    counts = design.members @ np.isfinite(part.tested)
    values = np.where((counts >= FEWEST_SUBJECTS).all(axis=0), part.values, np.nan)
    usual = nanmean(values, axis=1)[:, None]
    sites, ends = _ends(part.places) if part.level == PAIR else ([], np.empty((0, len(part.places)), int))
    members = np.zeros((len(part.places), len(sites) + 1), np.float32)
    members[np.arange(len(part.places)), ends] = members[:, -1] = 1

    def mean(own: FloatArray) -> FloatArray:
        with np.errstate(invalid="ignore"):
            return np.asarray(
                np.where(known := np.isfinite(own), own, 0) @ members / (known.astype(np.float32) @ members)
            )

    means = mean(values - usual) + mean(usual)
    yield Part(part.kind, WHOLE_HEAD, (("", ""),), means[..., -1:])
    if sites:
        yield Part(part.kind, SITE, tuple((site, "") for site in sites), means[..., :-1])


def in_blocks(parts: Iterator[Part], labels: list[pd.DataFrame]) -> Iterator[Block]:
    """Parts with the same places share a block. `labels` gets the labels of each block's values."""
    waiting: dict[tuple[str, Places], list[tuple[tuple[str, ...], FloatArray]]] = {}

    def block(level: str, places: Places) -> Block:
        kinds, values = zip(*waiting.pop((level, places)), strict=True)
        labels.append(
            pd.DataFrame(kinds, columns=KIND).merge(pd.DataFrame(places, columns=["site_a", "site_b"]), "cross")
        )
        return Block(level, np.stack(values, axis=1), _ends(places)[1] if level == PAIR else None)

    for part in parts:
        (own := waiting.setdefault((part.level, part.places), [])).append((part.kind, part.tested))
        if len(own) * part.values[0].size > VALUES_AT_ONCE:
            yield block(part.level, part.places)
    yield from (block(*key) for key in list(waiting))


def _wanted(asked: Asked, analysis: str) -> Wanted:
    bands = asked["bands"] or asked["default_bands"][analysis]

    def wanted(measure: str, band: str | None) -> bool:
        in_band = not bands or band in bands or (band is None and (asked["named"] or not asked["bands"]))
        return measure in AXES or (measure in asked["measures"][analysis] and in_band)

    return wanted


def read_asked(asked: Asked, files: Files) -> tuple[list[Measured], dict[str, Measured]]:
    """The measures that are asked about; and for the cautions, "windows" and "power" if an analysis has them."""
    sources = {"windows": "connectivity" if "connectivity" in asked["measures"] else None, "power": asked["power_from"]}
    measured, beside = list[Measured](), dict[str, Measured]()
    for analysis in filter(None, dict.fromkeys([*asked["measures"], asked["power_from"]])):
        others = {name: _named(name) for name, source in sources.items() if source == analysis}
        in_question = [_wanted(asked, analysis)] if analysis in asked["measures"] else []
        whole = Measured.read(analysis, files[analysis], asked, [*in_question, *others.values()])
        measured += map(whole.only, in_question)
        beside |= {name: whole.only(wanted) for name, wanted in others.items()}
    return measured, beside


def _named(name: str) -> Wanted:
    return lambda measure, _: measure == name
