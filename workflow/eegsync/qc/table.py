"""`qc.tsv`: one row for each recording and analysis."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pandas as pd

FIRST_COLUMNS = (
    *("subject", "condition", "recording", "paper", "status", "seconds_used", "reason"),
    *("seconds_recorded", "marked", "sites_missing", "sfreq", "mains_hz", "recorded_reference", "file", "analysis"),
    *("bad_sites", "components_removed", "session", "epochs", "sites_recorded", "cross_spectra", "outlier"),
    *("seconds_measured", "exclude", "bad_times", "seconds_marked_by_hand", "dropped_by_hand", "kept_by_hand"),
    "overrides_without_effect",
    *("channels_in_file", "filters", "step_uv", "unit", "unit_guessed", "make", "date"),
    *("delays_ms", "delays_undone_ms", "in_turn_ms", "possibly_bridged", "filters_differ", "band_hz"),
    *("interpolated", "hum_hz"),
)


def qc_table(notes: Iterable[tuple[str, Mapping[str, Any]]], papers: Collection[str]) -> pd.DataFrame:
    """Join the notes into rows. `notes` are (analysis, entry), as `preprocess` and then `metric` wrote them."""
    rows: dict[tuple[str, ...], dict[str, Any]] = {}
    for analysis, entry in notes:
        key = (*entry["identity"], analysis)
        if key not in rows:
            if "file" not in entry["facts"]:
                continue  # measures of pooled recordings, or of a kind of trials; each recording has its own entry
            rows[key] = dict(zip(("subject", "condition", "recording"), entry["identity"], strict=True))
            rows[key] |= {"analysis": analysis, "paper": analysis if analysis in papers else ""}
            rows[key] |= {"status": "used", "reason": []}
        row = rows[key]
        row |= entry["facts"]
        if entry["excluded"]:
            # The cause of the exclusion comes first.
            remarks = list(dict.fromkeys(entry["remarks"] + row["reason"]))
            row |= {"status": "excluded", "seconds_used": 0.0, "seconds_measured": 0.0, "reason": remarks}
        else:
            row["reason"] += entry["remarks"]
    table = pd.DataFrame([rows[key] for key in sorted(rows)])
    table["reason"] = ["; ".join(remark.removesuffix(".") for remark in remarks) for remarks in table["reason"]]
    return table.reindex(columns=[*FIRST_COLUMNS, *sorted(set(table) - set(FIRST_COLUMNS))])
