"""The cohort's records, the paper's mixed-channel surrogate, and its representative complexes: Tables 2-3."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from eegsync.arrays import BoolArray, IntArray
from eegsync.measures.complexes import synchrocomplexes
from eegsync.papers.findings import Findings
from eegsync.stats.estimates import ALPHA, Estimate, permutation_p
from eegsync.stats.verdicts import Untestable, Verdict, p_text

JUMP, IN_RECORDS_PERCENT, TOP_RANKED = 2, 40, 3
PAPERS_RULE, OUR_RULE = "paper: jump, over 40% of records", "ours: top-ranked"
MIXINGS = 39
MOST_MIXED_RECORDS = 500


def mixed(records: Sequence[BoolArray], rng: np.random.Generator) -> list[BoolArray]:
    """As many new records, in which every site comes from a different real one (the paper's Figure 2)."""
    n_sites, order = len(records[0]), rng.permutation(len(records))
    new = []
    for first in range(len(records)):
        rows = [records[order[(first + site) % len(records)]][site] for site in range(n_sites)]
        new.append(np.array([row[: min(map(len, rows))] for row in rows]))
    return new


def complexes_in(records: Sequence[BoolArray], sites: Sequence[str]) -> pd.DataFrame:
    """Each complex that occurs: its count, and as in the paper its share of its order in the records that have it."""
    found = defaultdict(list)
    for record in records:
        members, counts = synchrocomplexes(record)
        orders = members.sum(axis=1)
        shares = 100 * counts / np.bincount(orders, counts)[orders]
        for row, order, count, share in zip(
            members.tolist(), orders.tolist(), counts.tolist(), shares.tolist(), strict=True
        ):
            found[order, "+".join(compress(sites, row))].append((count, share))
    rows = []
    for (order, name), entries in sorted(found.items()):
        count, shares = np.array(entries).T
        rows.append((order, name, int(count.sum()), shares.mean(), shares.std(), 100 * len(entries) / len(records)))
    return pd.DataFrame(rows, columns=["order", "complex", "count", "percent_of_order", "sd", "percent_of_records"])


def above_jump(counts: IntArray) -> BoolArray:
    """Those above the highest place where a count is more than twice the one before, in the upper half."""
    ordered = np.sort(counts)
    jumps = np.flatnonzero(ordered[1:] > JUMP * ordered[:-1]) + 1
    jumps = jumps[2 * jumps >= len(ordered)]
    return np.asarray(counts >= ordered[jumps[-1]]) if len(jumps) else np.zeros(len(counts), bool)


def representative(table: pd.DataFrame) -> pd.DataFrame:
    """In each order, what the paper's rules select; where that is nothing, the top-ranked."""
    parts = [table.iloc[:0].assign(rule="")]
    for _, rows in table.groupby("order"):
        papers = rows[above_jump(rows["count"].to_numpy()) & (rows["percent_of_records"] > IN_RECORDS_PERCENT)]
        parts.append(
            papers.assign(rule=PAPERS_RULE) if len(papers) else rows.nlargest(TOP_RANKED, "count").assign(rule=OUR_RULE)
        )
    return pd.concat(parts)


def _selected(table: pd.DataFrame) -> int:
    return int((representative(table)["rule"] == PAPERS_RULE).sum())


def analyse(findings: Findings, records: Mapping[str, list[BoolArray]], settings: Mapping[str, Any]) -> None:
    """`records` holds each condition's transitions, one array a record."""
    tables = {condition: representative(complexes_in(own, settings["sites"])) for condition, own in records.items()}
    chosen = pd.concat(tables, names=["condition"]).reset_index("condition")
    chosen["records"] = chosen["condition"].map({condition: len(own) for condition, own in records.items()})
    chosen = chosen.sort_values(["order", "complex"], kind="stable")
    chosen = chosen[["order", "complex", *chosen.columns.drop(["order", "complex"])]]
    everywhere = chosen.groupby("complex")["condition"].transform("size") == len(records)
    for table, figure, rows, kind in (
        ("table2", "figure5", chosen[everywhere], "common to all"),
        ("table3", "figure6", chosen[~everywhere], "unique to some"),
    ):
        with findings.attempt(table, figure):
            if rows.empty:
                raise Untestable(f"No representative complex is {kind} of the study's conditions.")
            findings.tables[table] = findings.plotted[figure] = rows


def stand_out(records: Sequence[BoolArray], sites: Sequence[str], rng: np.random.Generator) -> Verdict:
    """Do the paper's two rules select more complexes from the records than from their mixed channels?"""
    if len(records) < len(sites):
        raise Untestable(f"Mixing {len(sites)} channels needs as many records; the study has {len(records)}.")
    records = [records[index] for index in rng.permutation(len(records))[:MOST_MIXED_RECORDS]]
    ours = _selected(complexes_in(records, sites))
    null = np.array([_selected(complexes_in(mixed(records, rng), sites)) for _ in range(MIXINGS)])
    p = float(permutation_p(ours, null))
    reason = f"The paper's rules select {ours} complexes from {len(records)} records, "
    reason += f"and {null.mean():.1f} from mixed channels ({p_text(p)})."
    return Verdict(
        "replicated" if p < ALPHA else "inconclusive", reason, Estimate(ours, p=p, n=len(records)), null.mean()
    )
