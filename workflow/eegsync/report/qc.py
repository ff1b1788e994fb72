"""`qc.tsv`: one row for each recording and paper."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

FIRST_COLUMNS = (
    *("subject", "condition", "recording", "paper", "status", "seconds_used", "reason"),
    *("seconds_recorded", "marked", "sites_missing", "sfreq", "mains_hz", "recorded_reference", "file"),
)


def qc_table(notes: Iterable[tuple[str, Mapping[str, Any]]]) -> pd.DataFrame:
    """`notes` are (paper, entry), as `preprocess` and then `metric` wrote them. `picture` is not for the TSV."""
    rows: dict[tuple[str, ...], dict[str, Any]] = {}
    for paper, entry in notes:
        if entry["identity"][2] is None:
            continue  # measures pooled over a subject's recordings; each of those has its own entry
        key = (*entry["identity"], paper)
        row = rows.setdefault(key, dict(zip(FIRST_COLUMNS, key, strict=False)) | {"status": "used", "reason": []})
        row |= entry["facts"] | ({"picture": entry["picture"]} if entry.get("picture") else {})
        row["reason"] = row["reason"] + entry["remarks"]
        if entry["excluded"]:
            row |= {
                "status": "excluded",
                "seconds_used": 0.0,
                "reason": list(dict.fromkeys(entry["remarks"] + row["reason"])),
            }
    table = pd.DataFrame([rows[key] for key in sorted(rows)])
    table["reason"] = ["; ".join(remark.removesuffix(".") for remark in remarks) for remarks in table["reason"]]
    return table.reindex(columns=[*FIRST_COLUMNS, *sorted({*table, "picture"} - set(FIRST_COLUMNS))])


def mixed_references(qc: pd.DataFrame) -> list[str]:
    """A warning for each paper whose recordings name different references in their labels."""
    warnings = []
    for paper, rows in qc[qc["status"] == "used"].groupby("paper"):
        if len(named := sorted(set(rows["recorded_reference"].dropna()) - {""})) > 1:
            warnings.append(mixed_references_warning(str(paper), named))
    return warnings


def mixed_references_warning(paper: str, references: Iterable[str]) -> str:
    return (
        f"{paper}: the recordings have different references ({', '.join(references)}), and synchrony depends on "
        'the reference. Give them a common one with the key "reference".'
    )
