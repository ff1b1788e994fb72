"""robustness.tsv as the report shows it: a grid of results by reruns, and a forest plot for each question."""

from typing import Any

import numpy as np
import pandas as pd

from eegsync.files.layout import catalogue
from eegsync.numerics.arrays import FloatArray

MARGIN_PERCENT = 3


def _forest(reruns: pd.DataFrame) -> dict[str, Any]:
    """Lay out one question's effect size and interval, in the study and in each rerun, on an axis that holds zero."""
    in_study = reruns[["main_effect", "main_ci_low", "main_ci_high"]].head(1)
    in_reruns = reruns[["here_effect", "here_ci_low", "here_ci_high"]]
    texts = np.vstack([in_study, in_reruns])
    values = np.where(texts == "", "nan", texts).astype(float)
    lowest = np.nanmin([0, *values.flat])
    highest = np.nanmax([0, *values.flat])
    span = (highest - lowest) or 1

    def percent_of_axis(numbers: FloatArray) -> Any:
        return np.round(MARGIN_PERCENT + (100 - 2 * MARGIN_PERCENT) * (numbers - lowest) / span, 1).tolist()

    choices = ["the study", *reruns["choice"]]
    lines = [
        {"choice": choice, "numbers": numbers, "percents": percents}
        for choice, numbers, percents in zip(choices, texts.tolist(), percent_of_axis(values), strict=True)
    ]
    first = reruns.iloc[0]
    return {
        "name": first["name"],
        "test": first["test"],
        "size": first["size"],
        "lines": lines,
        "zero": percent_of_axis(np.array(0.0)),
    }


def _row(name: str, cells: list[dict[str, Any]], notes: list[str]) -> dict[str, Any]:
    """Lay out one claim or question. Each cell gets the number of its note, or 0 if it has none."""
    paper = cells[0]["paper"]
    label = f"{catalogue(paper)['short']}: {name.replace('_', ' ')}" if paper else f"Question {name}"
    numbered_cells = []
    for cell in cells:
        note_number = notes.index(cell["note"]) + 1 if cell["note"] else 0
        numbered_cells.append(cell | {"number": note_number})
    return {"label": label, "main": cells[0]["main"], "cells": numbered_cells}


def grid(table: pd.DataFrame) -> dict[str, Any]:
    """Arrange robustness.tsv for its template. The reruns keep the study file's order, so that none is put forward."""
    table = table.assign(choice=[f"{key}: {value}" for key, value in zip(table["key"], table["value"], strict=True)])
    notes = [note for note in table["note"].unique() if note]
    rows = []
    flips = {}
    for (kind, name), reruns in table.groupby(["kind", "name"], sort=False):
        cells = reruns.to_dict("records")
        rows.append(_row(name, cells, notes))
        flips[kind, name] = [cell for cell in cells if cell["same"] == "no"]
    tested_questions = table[(table["kind"] == "question") & (table["test"] != "")]
    return {
        "choices": list(table["choice"].unique()),
        "rows": rows,
        "notes": notes,
        "flips": flips,
        "forests": [_forest(reruns) for _, reruns in tested_questions.groupby("name", sort=False)],
    }
