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

TIMES_THE_MEAN = 2
IN_RECORDS_PERCENT = 40
TOP_RANKED = 3
PAPERS_RULE = f"paper: jump, over {IN_RECORDS_PERCENT}% of records"
OUR_RULE = "ours: top-ranked"
COLUMNS = ["order", "complex", "count", "percent_of_order", "sd", "percent_of_records", "mean_percent_of_order"]


def donors(n_records: int, n_sites: int, rng: np.random.Generator) -> IntArray:
    """For each new record and site, name the real record that it comes from: a different one for each (Figure 2).

    The records are shuffled, and new record i takes site j from the one at position i + j, round the list.
    """
    positions = np.add.outer(np.arange(n_records), np.arange(n_sites)) % n_records
    return np.asarray(rng.permutation(n_records)[positions])


def mixed(records: Sequence[BoolArray], rng: np.random.Generator) -> list[BoolArray]:
    """Make as many mixed records as there are real ones, each as long as its shortest donor."""
    mixed_records = []
    for donor_of_site in donors(len(records), len(records[0]), rng).tolist():
        rows = [records[donor][site] for site, donor in enumerate(donor_of_site)]
        n_steps = min(len(row) for row in rows)
        mixed_records.append(np.array([row[:n_steps] for row in rows]))
    return mixed_records


def complexes_in(records: Sequence[BoolArray], sites: Sequence[str]) -> pd.DataFrame:
    """List each complex that occurs: its count, and as in the paper its share of its order in the records with it."""
    occurrences = defaultdict(list)  # for each complex, its count and share in each record that has it
    for record in records:
        members, counts = synchrocomplexes(record)
        orders = members.sum(axis=1)
        shares = 100 * counts / np.bincount(orders, counts)[orders]
        for is_member, order, count, share in zip(
            members.tolist(), orders.tolist(), counts.tolist(), shares.tolist(), strict=True
        ):
            occurrences[order, "+".join(compress(sites, is_member))].append((count, share))

    rows = []
    for (order, name), by_record in sorted(occurrences.items()):
        record_counts, record_shares = np.array(by_record).T
        rows.append(
            {
                "order": order,
                "complex": name,
                "count": int(record_counts.sum()),
                "percent_of_order": record_shares.mean(),
                "sd": record_shares.std(),
                "percent_of_records": 100 * len(by_record) / len(records),
                "mean_percent_of_order": 100 / comb(len(sites), order),
            }
        )
    table = pd.DataFrame(rows, columns=COLUMNS)
    count_of_order = table.groupby("order")["count"].transform("sum")
    return table.assign(pooled_percent_of_order=100 * table["count"] / count_of_order)


def representative(table: pd.DataFrame) -> pd.DataFrame:
    """In each order, keep what the paper's rules select; where that is nothing, the top-ranked.

    The complex of all sites is alone in its order, so it has nothing to stand out from.
    """
    parts = [table.iloc[:0].assign(rule="")]  # gives the columns even if no order has a complex
    for _, rows in table[table["mean_percent_of_order"] < 100].groupby("order"):
        # A share in the records that have the complex is large for any rare one, so noise would pass by it.
        stands_out = rows["pooled_percent_of_order"] > TIMES_THE_MEAN * rows["mean_percent_of_order"]
        selected = rows[stands_out & (rows["percent_of_records"] > IN_RECORDS_PERCENT)]
        if len(selected):
            parts.append(selected.assign(rule=PAPERS_RULE))
        else:
            parts.append(rows.nlargest(TOP_RANKED, "count").assign(rule=OUR_RULE))
    return pd.concat(parts)


def analyse(findings: Findings, records: Mapping[str, list[BoolArray]], settings: Settings) -> None:
    """`records` holds each condition's transitions, one array a record."""
    tables = {condition: representative(complexes_in(records[condition], settings["sites"])) for condition in records}
    chosen = pd.concat(tables, names=["condition"]).reset_index("condition")
    chosen["records"] = chosen["condition"].map({condition: len(records[condition]) for condition in records})
    chosen = chosen.sort_values(["order", "complex"], kind="stable")
    chosen = chosen[["order", "complex", *chosen.columns.drop(["order", "complex"])]]
    in_every_condition = chosen.groupby("complex")["condition"].transform("size") == len(records)
    for table, figure, rows, relation in (
        ("table2", "figure5", chosen[in_every_condition], "common to all"),
        ("table3", "figure6", chosen[~in_every_condition], "unique to some"),
    ):
        with findings.attempt(table, figure):
            if rows.empty:
                raise Untestable(f"No representative complex is {relation} of the study's conditions.")
            findings.tables[table] = rows
            findings.plotted[figure] = rows
