"""All that is known of how recordings were made, as properties that each of them has or lacks."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.questions.recordings import channels_in, texts_in
from eegsync.recordings.recorded_reference import meaning

SETTING, FINDING, NEVER = 0.25, 1.0, math.inf
"""The difference in share that counts without a test. A setting is the same in all recordings of one setup. What is
found in the signals varies by chance too, so it must part the sides wholly. Any two dates can be parted."""
LEAST_RATIO = 1.2
"""Numbers that vary from file to file, such as an estimated low-pass, are parted only at such a gap."""
MOST_THRESHOLDS = 200


class Fact(NamedTuple):
    title: str
    """As it begins a sentence."""
    properties: pd.DataFrame
    """A row for each recording and a column for each property: 1 if it has it, 0 if not, and NaN if that is unknown."""
    notable: float
    are_thresholds: bool = False
    """Whether the properties cut one number at different places, so that only the most telling is worth naming."""
    remedy: str = ""


def _having(members: Sequence[Collection[str] | None]) -> pd.DataFrame:
    """A column for each member of any recording. None stands for a recording of which nothing is known."""
    names = list(dict.fromkeys(name for cell in members for name in cell or ()))
    position = {name: index for index, name in enumerate(names)}
    values = np.full((len(members), len(names)), np.nan)
    for row, cell in zip(values, members, strict=True):
        if cell is not None:
            row[:] = 0
            row[[position[name] for name in cell]] = 1
    return pd.DataFrame(values, columns=names)


def varies(properties: FloatArray) -> BoolArray:
    """For each column, whether some recordings have the property and some lack it."""
    return np.asarray((properties == 0).any(axis=0) & (properties == 1).any(axis=0))


def _levels(cells: Sequence[str], wording: str = "{}", if_empty: str = "not stated") -> pd.DataFrame:
    return _having([[wording.format(cell) if cell else if_empty] for cell in cells])


def _from_each(values: Sequence[float], thresholds: Sequence[float], wording: Callable[[float], str]) -> pd.DataFrame:
    """Whether each value reaches each threshold. Of very many thresholds, evenly spread ones are taken."""
    thresholds = thresholds[:: math.ceil(len(thresholds) / MOST_THRESHOLDS) or 1]
    column = np.array(values, float)[:, None]
    return pd.DataFrame(np.where(np.isnan(column), np.nan, column >= thresholds), columns=[*map(wording, thresholds)])


def _parted_at_gaps(values: Sequence[float], unit: str) -> pd.DataFrame:
    distinct = sorted({value for value in values if not math.isnan(value)})
    thresholds = [upper for lower, upper in pairwise(distinct) if upper >= LEAST_RATIO * lower]
    return _from_each(values, thresholds, lambda value: f"{value:g} {unit} or more")


def _step(cells: Sequence[str]) -> Fact:
    """A few steps that many recordings share are settings. Others are compared by their size."""
    title = "Step between values"
    if len(set(cells)) <= max(2, len(cells) / 4):
        return Fact(title, _levels(cells, "{} µV"), SETTING)
    return Fact(title, _parted_at_gaps([float(cell or 0) for cell in cells], "µV"), NEVER, are_thresholds=True)


def _numbers_in(cell: str) -> list[str]:
    return re.findall(r"\d+\.?\d*", cell)


def usable_edges_hz(recordings: pd.DataFrame) -> list[list[float]]:
    """Each recording's lowest usable frequency, and each one's highest; NaN where it is unknown."""
    edges = [[*_numbers_in(cell), "", ""] for cell in texts_in(recordings, "band_hz")]
    return [[float(edge[position] or "nan") for edge in edges] for position in (0, 1)]


def _of_the_files(asked: Asked, recordings: pd.DataFrame) -> Iterator[Fact]:
    def cells(column: str) -> list[str]:
        return texts_in(recordings, column)

    are_listed = all(analysis["lists_sites"] for analysis in asked["analyses"].values())
    same_sites = "" if are_listed else "List the channels that all have under the analysis's key sites."
    n_sites = cells("sites_recorded")
    cap_remedy = same_sites if len(set(n_sites)) > 1 else ""
    labels = [cell.split("; ") if cell else None for cell in cells("channels_in_file")]
    yield Fact("Channels in the file", _having(labels), SETTING, remedy=cap_remedy)
    if not all(labels):
        yield Fact("Cap", _levels(n_sites, "{} channels"), SETTING, remedy=cap_remedy)
    yield Fact("Filters", _levels(cells("filters"), '"{}"', "none declared"), SETTING)
    yield Fact("Sampling rate", _levels(cells("sfreq"), "{} Hz"), SETTING)
    yield _step(cells("step_uv"))
    yield Fact("Declared unit", _levels(cells("unit"), if_empty="none"), SETTING)
    yield Fact("Guessed unit", _having([[cell] if cell else [] for cell in cells("unit_guessed")]), SETTING)
    keeps_reference = any(analysis["reference"] == "as_recorded" for analysis in asked["analyses"].values())
    yield Fact(
        "Recorded reference",
        _levels([meaning(cell) for cell in cells("recorded_reference")]),
        SETTING,
        remedy="Give all the same reference with the key reference." if keeps_reference else "",
    )
    yield Fact("Format and device", _levels(cells("make"), '"{}"'), SETTING)
    epochs = [[f"epochs of {cell.partition(' of ')[2]}"] if cell else [] for cell in cells("epochs")]
    yield Fact("Stored as", _having(epochs), SETTING)
    yield Fact("Stored as", _having([["cross-spectra"] if cell else [] for cell in cells("cross_spectra")]), SETTING)


def _of_the_signals(recordings: pd.DataFrame) -> Iterator[Fact]:
    hums = texts_in(recordings, "hum_hz" if "hum_hz" in recordings else "mains_hz")
    yield Fact("Hum", _having([[f"{float(hz):.0f} Hz" for hz in _numbers_in(cell)] for cell in hums]), FINDING)
    for end, edges_hz in zip(("Lowest", "Highest"), usable_edges_hz(recordings), strict=True):
        yield Fact(f"{end} usable frequency", _parted_at_gaps(edges_hz, "Hz"), FINDING, are_thresholds=True)
    for column, title in (
        ("bad_sites", "Dropped channels"),
        ("interpolated", "Interpolated channels"),
        ("delays_ms", "Delayed channels"),
        ("filters_differ", "Channels with other filters"),
    ):
        channels = [channels_in(column, cell) for cell in texts_in(recordings, column)]
        yield Fact(title, _having(channels), FINDING)
        if column in ("bad_sites", "interpolated"):
            numbers = [len(names) for names in channels]
            properties = _from_each(numbers, sorted(set(numbers))[1:], "{:g} or more".format)
            yield Fact(f"Number of {title.lower()}", properties, NEVER, are_thresholds=True)


def _of_the_visits(asked: Asked, recordings: pd.DataFrame) -> Iterator[Fact]:
    if asked["averaged"]:
        sessions = [[cell] if cell in asked["averaged"] else None for cell in texts_in(recordings, "session")]
        remedy = "A change over time can then be mistaken for an effect: choose one session with the key session."
        yield Fact("Sessions that are averaged", _having(sessions), SETTING, remedy=remedy)
    dates = texts_in(recordings, "date")
    yield Fact("Date in the file", _having([[] if cell else ["none"] for cell in dates]), SETTING)
    days = pd.Series([date.fromisoformat(cell[:10]).toordinal() if cell else np.nan for cell in dates])
    persons_days = days.groupby(recordings["subject"].to_numpy())
    if asked["within"] == "condition":
        is_later = (days > persons_days.transform("mean")).astype(float).where(days.notna())
        if is_later.any():
            yield Fact("Order", is_later.to_frame("on the later of a person's days"), NEVER)
    if asked["design"] in ("groups", "slope"):
        # Sessions differ in date by design. What can mislead is when a person took part.
        first_days = persons_days.transform("min")
        thresholds = sorted(set(first_days.dropna()))[1:]
        properties = _from_each(list(first_days), thresholds, lambda day: f"{date.fromordinal(int(day))} or later")
        is_one_day = persons_days.nunique().max() <= 1
        yield Fact("Date" if is_one_day else "A person's first date", properties, NEVER, are_thresholds=True)


def facts_of(asked: Asked, recordings: pd.DataFrame) -> Iterator[Fact]:
    """The facts in which the rows of qc.tsv are not all alike, each with only the properties that vary."""
    for fact in (*_of_the_files(asked, recordings), *_of_the_signals(recordings), *_of_the_visits(asked, recordings)):
        is_varying = varies(fact.properties.to_numpy())
        if is_varying.any():
            yield fact._replace(properties=fact.properties.loc[:, is_varying])
