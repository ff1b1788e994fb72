"""`claims.tsv`: each published claim beside our number, the verdict, and what that verdict is worth."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from eegsync.files.layout import catalogue

COLUMNS = (
    *("paper", "claim", "published", "ours", "ci_low", "ci_high", "null", "p", "n", "verdict", "reason"),
    "detectable",
)
MOST_PEOPLE = 10_000


def _about(people: float, n: int) -> str:
    """To two digits, and more than there are."""
    return f"about {max(float(f'{people:.2g}'), n + 1):,.0f}" if people < MOST_PEOPLE else f"over {MOST_PEOPLE:,}"


def _what_would_decide(verdict: Mapping[str, Any], published: float | None) -> Iterator[str]:
    low, high = np.array([verdict["ours"]["ci_low"], verdict["ours"]["ci_high"]], float)
    if published is not None and np.isnan(low):
        yield f"This test has no interval to set against the published {published:g}."
    elif published is not None:
        rules = "does not rule" if low <= published <= high else "rules"
        yield f"Our interval {rules} out the published {published:g}."
    for people, truth in ((verdict["people_for_published"], "as published"), (verdict["people"], "as we estimate")):
        if people is not None and not np.isnan(people):
            yield f"If the truth is {truth}, {_about(people, verdict['ours']['n'])} people would decide."
            return
    yield "If the truth is as we estimate, no number of people would decide."


def _reason(verdict: Mapping[str, Any], entry: Mapping[str, Any]) -> str:
    sentences = [verdict["reason"]]
    if verdict["verdict"] == "inconclusive":
        sentences += _what_would_decide(verdict, entry.get("published"))
    if verdict["verdict"] != "untestable" and (cause := entry.get("true_of_noise")):
        sentences.append(f"{cause.capitalize()} alone makes this claim true of noise.")
    return " ".join(sentences)


def common_cause(notes: Sequence[Mapping[str, Any]]) -> str:
    """Why all of a paper's recordings were excluded, if that is one cause. `notes` are those of `preprocess`."""
    causes = {own["remarks"][0].removeprefix(f"{own['facts']['file']}: ") if own["excluded"] else "" for own in notes}
    return causes.pop() if len(causes) == 1 else ""


def claims_table(verdicts: Mapping[str, Mapping[str, Any]], causes: Mapping[str, str]) -> pd.DataFrame:
    """Both map a paper: to what its `stats` stage wrote, and to its `common_cause`."""
    rows = []
    for paper, found in verdicts.items():
        for claim, entry in catalogue(paper)["claims"].items():
            verdict, ours = found[claim], found[claim]["ours"]
            reason = f"No recording was usable. Of each: {causes[paper]}" if causes[paper] else _reason(verdict, entry)
            rows.append(
                {"paper": paper, "claim": claim, "published": entry.get("published"), "reason": reason}
                | {"ours": ours["value"], "n": ours["n"] or None}
                | {name: ours[name] for name in ("ci_low", "ci_high", "p")}
                | {name: verdict[name] for name in ("null", "verdict", "detectable")}
            )
    return pd.DataFrame(rows, columns=COLUMNS).astype({"n": "Int64", "published": float})
