"""robustness.tsv as the report shows it."""

from typing import Any

import numpy as np
import pandas as pd

from eegsync.files.layout import catalogue


def _forest(rows: pd.DataFrame) -> dict[str, Any]:
    """A question's effect sizes, with each number's place from 0 to 100 on an axis that holds zero."""
    parts = ("effect", "ci_low", "ci_high")
    numbers = np.vstack([rows[[f"main_{part}" for part in parts]][:1], rows[[f"here_{part}" for part in parts]]])
    values = np.where(numbers == "", "nan", numbers).astype(float)
    low, high = np.nanmin([0, *values.flat]), np.nanmax([0, *values.flat])
    places = 3 + 94 * (np.append(values, 0) - low) / ((high - low) or 1)
    lines = [
        {"choice": choice, "numbers": own.tolist(), "places": at.round(1).tolist()}
        for choice, own, at in zip(["the study", *rows["choice"]], numbers, places[:-1].reshape(-1, 3), strict=True)
    ]
    return {"name": rows["name"].iloc[0], "test": rows["test"].iloc[0], "size": rows["size"].iloc[0]} | {
        "lines": lines,
        "zero": round(places[-1], 1),
    }


def grid(table: pd.DataFrame) -> dict[str, Any]:
    """The reruns stay in the study file's order, so that none is put forward."""
    table = table.assign(choice=[f"{key}: {value}" for key, value in zip(table["key"], table["value"], strict=True)])
    notes = list(dict.fromkeys(filter(None, table["note"])))
    rows, flips = [], {}
    for (kind, name), own in table.groupby(["kind", "name"], sort=False):
        paper, cells = own["paper"].iloc[0], own.to_dict("records")
        label = f"{catalogue(paper)['short']}: {name.replace('_', ' ')}" if paper else f"Question {name}"
        numbered = [cell | {"number": notes.index(cell["note"]) + 1 if cell["note"] else 0} for cell in cells]
        rows.append({"label": label, "main": cells[0]["main"], "cells": numbered})
        flips[kind, name] = [cell for cell in cells if cell["same"] == "no"]
    questions = table[(table["kind"] == "question") & (table["test"] != "")].groupby("name", sort=False)
    return {
        "choices": list(table["choice"].unique()),
        "rows": rows,
        "notes": notes,
        "flips": flips,
        "forests": [_forest(own) for _, own in questions],
    }
