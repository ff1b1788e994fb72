"""The cohort's records, the paper's mixed-channel surrogate, and its representative complexes: Tables 2-3."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import compress
from math import comb

import numpy as np
import pandas as pd

from eegsync.group.findings import Findings
from eegsync.measures.complexes import synchrocomplexes
from eegsync.numerics.arrays import BoolArray, IntArray
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.stats.verdicts import Untestable

TIMES_THE_MEAN, IN_RECORDS_PERCENT, TOP_RANKED = 2, 40, 3
PAPERS_RULE, OUR_RULE = "paper: jump, over 40% of records", "ours: top-ranked"
COLUMNS = ["order", "complex", "count", "percent_of_order", "sd", "percent_of_records", "mean_percent_of_order"]


def donors(n_records: int, n_sites: int, rng: np.random.Generator) -> IntArray:
    """For each new record and site, the real record that it comes from: a different one for each (Figure 2)."""
    return np.asarray(rng.permutation(n_records)[np.add.outer(np.arange(n_records), np.arange(n_sites)) % n_records])


def mixed(records: Sequence[BoolArray], rng: np.random.Generator) -> list[BoolArray]:
    """As many new records, each as long as its shortest donor."""
    new = []
    for own in donors(len(records), len(records[0]), rng).tolist():
        rows = [records[donor][site] for site, donor in enumerate(own)]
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
        having, even = 100 * len(entries) / len(records), 100 / comb(len(sites), order)
        rows.append((order, name, int(count.sum()), shares.mean(), shares.std(), having, even))
    table = pd.DataFrame(rows, columns=COLUMNS)
    return table.assign(pooled_percent_of_order=100 * table["count"] / table.groupby("order")["count"].transform("sum"))


def representative(table: pd.DataFrame) -> pd.DataFrame:
    """In each order, what the paper's rules select; where that is nothing, the top-ranked.

    The complex of all sites is alone in its order, so it has nothing to stand out from.
    """
    parts = [table.iloc[:0].assign(rule="")]
    for _, rows in table[table["mean_percent_of_order"] < 100].groupby("order"):
        # A share in the records that have the complex is large for any rare one, so noise would pass by it.
        jumps = rows["pooled_percent_of_order"] > TIMES_THE_MEAN * rows["mean_percent_of_order"]
        papers = rows[jumps & (rows["percent_of_records"] > IN_RECORDS_PERCENT)]
        parts.append(
            papers.assign(rule=PAPERS_RULE) if len(papers) else rows.nlargest(TOP_RANKED, "count").assign(rule=OUR_RULE)
        )
    return pd.concat(parts)


def analyse(findings: Findings, records: Mapping[str, list[BoolArray]], settings: Settings) -> None:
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
