"""The rows of qc.tsv that belong to a question, and what their cells hold."""

import re

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked

IDENTITY = ["subject", "condition", "recording", "session"]
OF_AN_ANALYSIS = {"bad_sites": ", ", "possibly_bridged": "; "}
"""The columns that name only bridges among an analysis's own channels, and what stands between their entries."""


def is_of_occasion(asked: Asked, position: int, qc: pd.DataFrame) -> pd.Series:
    origins = [
        (name, origin) for name, analysis in asked["analyses"].items() for origin in analysis["origins"][position]
    ]
    session = asked["occasions"][position]["session"]
    is_of_condition = pd.Series(pd.MultiIndex.from_frame(qc[["analysis", "condition"]]).isin(origins), qc.index)
    return is_of_condition if session is None else is_of_condition & (qc["session"] == session)


def recordings_of(asked: Asked, qc: pd.DataFrame) -> pd.DataFrame:
    """The rows of qc.tsv that a question's values come from, or would if they were usable."""
    occasions = [is_of_occasion(asked, position, qc) for position in range(len(asked["occasions"]))]
    return qc[np.any(occasions, axis=0) & qc["subject"].isin(asked["subjects"])]


def each_once(recordings: pd.DataFrame) -> pd.DataFrame:
    """One row for each recording, however many analyses use it. It names the channels that any of them names."""
    identity = [column for column in IDENTITY if column in recordings]
    numbers = recordings.groupby(identity, dropna=False, sort=False).ngroup().tolist()
    rows = recordings.drop_duplicates(identity)
    for column, separator in OF_AN_ANALYSIS.items():
        entries: list[list[str]] = [[] for _ in range(len(rows))]
        for number, cell in zip(numbers, texts_in(recordings, column), strict=True):
            entries[number] += _entries_in(column, cell)
        rows = rows.assign(**{column: [separator.join(dict.fromkeys(of_recording)) for of_recording in entries]})
    return rows


def texts_in(recordings: pd.DataFrame, column: str) -> list[str]:
    """A column's cells as text, which is empty where the cell or the whole column is absent."""
    cells = recordings[column].tolist() if column in recordings else [None] * len(recordings)
    return ["" if pd.isna(cell) else f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in cells]


def _entries_in(column: str, cell: str) -> list[str]:
    """A cell's channels with their faults or delays, or its pairs."""
    entries = re.split(r"(?<=\)), " if column == "bad_sites" else ";", cell)
    return [entry.strip() for entry in entries if entry.strip()]


def channels_in(column: str, cell: str) -> list[str]:
    """The names, which may be numbers, in 'Fz (flat), 7 (noisy)', 'O1 5.1; 12 5.1' or 'F3 F4; 7 12'."""
    entries = _entries_in(column, cell)
    if column == "bad_sites":
        return list(dict.fromkeys(entry.partition(" (")[0] for entry in entries))
    if column == "delays_ms":
        return [entry.rsplit(" ", 1)[0] for entry in entries]
    return [name for entry in entries for name in entry.split()]
