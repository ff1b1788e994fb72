"""`claims.tsv`: each published claim beside our number and the verdict."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from eegsync.layout import catalogue

COLUMNS = ("paper", "claim", "published", "ours", "ci_low", "ci_high", "null", "p", "n", "verdict", "reason")


def claims_table(verdicts: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """`verdicts` maps a paper to what its `stats` stage wrote."""
    rows = []
    for paper, found in verdicts.items():
        for claim, entry in catalogue(paper)["claims"].items():
            verdict = found[claim]
            ours = verdict["ours"]
            rows.append(
                {"paper": paper, "claim": claim, "published": entry.get("published"), "ours": ours["value"]}
                | {"ci_low": ours["ci_low"], "ci_high": ours["ci_high"], "null": verdict["null"], "p": ours["p"]}
                | {"n": ours["n"] or None, "verdict": verdict["verdict"], "reason": verdict["reason"]}
            )
    return pd.DataFrame(rows, columns=COLUMNS).astype({"n": "Int64", "published": float})
