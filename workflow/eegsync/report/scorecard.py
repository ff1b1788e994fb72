"""The papers' claims as the report draws them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from eegsync.files.layout import catalogue

VERDICTS = ("replicated", "contradicted", "inconclusive", "untestable")
DRAWN = ("null", "published", "ci_low", "ci_high", "ours")
MARGIN = 6


def places(claim: Mapping[str, str]) -> dict[str, float]:
    """Each number's place from 0 to 100. The claims have different units, so each has an axis of its own."""
    known = {name: float(claim[name]) for name in DRAWN if claim[name] not in ("", "inf", "-inf")}
    if "ours" not in known:
        return {}
    low, high = min(known.values()), max(known.values())
    return {
        name: round(MARGIN + (100 - 2 * MARGIN) * (value - low) / (high - low), 1) if high > low else 50
        for name, value in known.items()
    }


def scorecard(claims: pd.DataFrame) -> list[dict[str, Any]]:
    """`claims` is claims.tsv."""
    papers = []
    for name, rows in claims.groupby("paper", sort=False):
        entry = catalogue(name)
        own = [entry["claims"][row["claim"]] | row | {"places": places(row)} for row in rows.to_dict("records")]
        tally = {verdict: int((rows["verdict"] == verdict).sum()) for verdict in VERDICTS}
        papers.append({"name": name, "short": entry["short"], "topic": entry["topic"], "claims": own, "tally": tally})
    return papers
