"""How often "not recorded alike" is said of random labels: python benchmarks/recorded_alike.py results/STUDY/qc.tsv

Each condition's recordings get random groups and a random number. Where two conditions have the same people, each
person's two are also swapped at random.
"""

import sys
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from eegsync.questions.alike import about_recording
from eegsync.questions.design import of_people

N_QUESTIONS = 100


def is_cautioned(design: str, predictor: Any, conditions: list[str], rows: pd.DataFrame, seed: int) -> bool:
    subjects = sorted(set(rows["subject"]))
    asked: Any = {
        "design": design,
        "within": "condition" if design == "paired" else None,
        "occasions": [{"condition": condition, "session": None} for condition in conditions],
        "analyses": {
            "connectivity": {
                "origins": [[name] for name in conditions],
                "reference": "as_recorded",
                "lists_sites": False,
            }
        },
        "column": "label",
        "groups": ["a", "b"],
        "subjects": subjects,
        "predictor": list(predictor),
        "covariates": {},
        "averaged": [],
        "seed": seed,
    }
    return any(about_recording(asked, of_people(asked, np.ones(len(subjects), bool)), subjects, rows))


def trials(qc: pd.DataFrame, seed: int) -> Iterator[tuple[str, str, bool]]:
    """One question of each design: its conditions, its design, and whether it is cautioned."""
    rng = np.random.default_rng(seed)
    by_condition = {str(condition): rows for condition, rows in qc.groupby("condition")}
    for condition, rows in by_condition.items():
        ranks = rng.permutation(rows["subject"].nunique())
        for name, share in (("halves", 1 / 2), ("a quarter against the rest", 1 / 4)):
            yield condition, name, is_cautioned("groups", (ranks < share * len(ranks)) * 1, [condition], rows, seed)
        yield condition, "a number", is_cautioned("slope", ranks, [condition], rows, seed)
        eight = rows[rows["subject"].isin(rng.choice(rows["subject"].unique(), 8, replace=False))]
        yield condition, "4 against 4", is_cautioned("groups", rng.permutation(8) % 2, [condition], eight, seed)
    for first, second in combinations(by_condition, 2):
        subjects = sorted(set(by_condition[first]["subject"]))
        if set(subjects) == set(by_condition[second]["subject"]):
            rows = pd.concat([by_condition[first], by_condition[second]])
            is_swapped = rows["subject"].isin(np.compress(rng.random(len(subjects)) < 0.5, subjects))
            rows["condition"] = np.where(is_swapped != (rows["condition"] == first), first, second)
            yield (
                f"{first}, {second}",
                "swapped",
                is_cautioned("paired", [0] * len(subjects), [first, second], rows, seed),
            )


if __name__ == "__main__":
    table = pd.read_csv(sys.argv[1], sep="\t", dtype=str, keep_default_na=False)
    used = table[(table["analysis"] == "connectivity") & (table["status"] == "used")]
    results = [trial for seed in range(N_QUESTIONS) for trial in trials(used, seed)]
    outcomes = pd.DataFrame(results, columns=["condition", "design", "percent"])
    print((100 * outcomes.groupby(["condition", "design"])["percent"].mean()).round(1).to_string())
