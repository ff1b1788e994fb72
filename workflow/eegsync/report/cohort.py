"""Who was studied and who was excluded, from the rows of qc.tsv."""

from collections import Counter
from collections.abc import Collection, Iterable
from statistics import median
from typing import Any

import pandas as pd

from eegsync.declarations.settings import People
from eegsync.errors import listing

RECORDING = ["subject", "condition", "recording"]


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def numbers(cells: Iterable[str]) -> list[float]:
    return [float(cell) for cell in cells if cell]


def _rounded(value: float) -> str:
    return f"{value:.0f}" if value >= 10 else f"{value:.2g}"


def spread(values: Collection[float], unit: str = "") -> str:
    """'60 s', or 'a median of 58 s (41–60)'."""
    low, middle, high = map(_rounded, (min(values), median(values), max(values)))
    return f"{middle}{unit}" if low == high else f"a median of {middle}{unit} ({low}–{high})"


def either(cells: Iterable[str]) -> str:
    """'160 or 500'"""
    *others, last = [f"{own:g}" for own in sorted(set(numbers(cells)))]
    return " or ".join(filter(None, [listing(others, 6), last]))


def people_text(people: People, subjects: Collection[str]) -> str:
    """'12 people (aged 19–60 years, median 31; sex: 5 F, 7 M)'"""

    def of(known: int) -> str:
        return f", unknown for {len(subjects) - known}" * (known < len(subjects))

    ages = [people["age"][subject] for subject in subjects if subject in people["age"]]
    parts = (
        [f"aged {_rounded(min(ages))}–{_rounded(max(ages))} years, median {_rounded(median(ages))}{of(len(ages))}"]
        if ages
        else []
    )
    for column, levels in people["groups"].items():
        if counts := Counter(levels[subject] for subject in subjects if subject in levels):
            sizes = (f"{count} {'with ' * level[0].isdigit()}{level}" for level, count in sorted(counts.items()))
            parts.append(f"{column}: {listing(sizes)}{of(counts.total())}")
    return counted(len(subjects), "person", "people") + f" ({'; '.join(parts)})" * bool(parts)


def recordings_text(rows: pd.DataFrame) -> str:
    """'24 recordings (12 eyes_closed, 12 eyes_open)'"""
    counts = Counter(rows.drop_duplicates(RECORDING)["condition"])
    conditions = listing(f"{count} {name}" for name, count in sorted(counts.items()))
    return f"{counted(counts.total(), 'recording')} ({conditions})"


def overview(people: People, qc: pd.DataFrame) -> dict[str, Any]:
    """The first screen's words. A recording that several analyses exclude for one reason is named once."""
    used, excluded = qc[qc["status"] == "used"], qc[qc["status"] == "excluded"]
    reasons = excluded.groupby([*RECORDING, "reason"], sort=False)["analysis"].agg(listing).reset_index()
    flagged = qc[qc["outlier"] != ""]
    return {
        "people": people_text(people, qc["subject"].unique()),
        "recordings": recordings_text(qc),
        "lost": sorted(set(qc["subject"]) - set(used["subject"])),
        "excluded": reasons[["subject", "condition", "analysis", "reason"]],
        "excluded_count": len(excluded.drop_duplicates(RECORDING)),
        "excluded_subjects": listing(excluded["subject"].unique(), 8),
        "outliers": len(flagged.drop_duplicates(RECORDING)),
    }
