"""The rows of qc.tsv that belong to a question, and what their cells hold."""

import re

import numpy as np
import pandas as pd

from eegsync.declarations.settings import Asked

IDENTITY = ["subject", "condition", "recording", "session"]


def is_of_occasion(asked: Asked, position: int, qc: pd.DataFrame) -> pd.Series:
    origins = {name: analysis["origins"][position] for name, analysis in asked["analyses"].items()}
    session = asked["occasions"][position]["session"]
    is_of_condition = qc["condition"] == qc["analysis"].map(origins)
    return is_of_condition if session is None else is_of_condition & (qc["session"] == session)


def recordings_of(asked: Asked, qc: pd.DataFrame) -> pd.DataFrame:
    """The rows of qc.tsv that a question's values come from, or would if they were usable."""
    occasions = [is_of_occasion(asked, position, qc) for position in range(len(asked["occasions"]))]
    return qc[np.any(occasions, axis=0) & qc["subject"].isin(asked["subjects"])]


def each_once(recordings: pd.DataFrame) -> pd.DataFrame:
    """One row for each recording, however many analyses use it."""
    return recordings.drop_duplicates([column for column in IDENTITY if column in recordings])


def texts_in(recordings: pd.DataFrame, column: str) -> list[str]:
    """A column's cells as text, which is empty where the cell or the whole column is absent."""
    cells = recordings[column].tolist() if column in recordings else [None] * len(recordings)
    return ["" if pd.isna(cell) else f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in cells]


def channels_in(cell: str) -> list[str]:
    """The names in a cell such as 'F3 F4', 'Fz (flat), T7 (noisy)' or 'O1 5.1; O2 5.1'."""
    words = re.findall(r"[^\s,;]+", re.sub(r"\(.*?\)(?=,|;|$)", "", cell))
    return [word for word in words if not re.fullmatch(r"[-+\d.]+", word)]
