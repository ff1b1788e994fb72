"""Which sets of sites change together: the rank of the paper's own complexes, and the variety of all."""

import csv
from collections.abc import Sequence
from functools import cache
from math import ceil

import numpy as np

from eegsync.files.layout import RESOURCES
from eegsync.measures.complexes import synchrocomplexes
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import BoolArray

PAPERS_SITES = ("F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2")
ROLES = ("eyes_closed", "eyes_open")
RANKS = [f"listed_rank_{role}" for role in ROLES]
ORDERS = np.bitwise_count(np.arange(2 ** len(PAPERS_SITES)))
"""The order of each set of the paper's sites. A set is coded as a number with one bit a site."""


@cache
def listed(role: str) -> list[int]:
    """The codes of the complexes in Tables 2 and 3, without that of all eight sites, which is alone in its order."""
    codes = []
    for table in ("table2.tsv", "table3.tsv"):
        lines = (RESOURCES / "fingelkurts" / table).read_text(encoding="utf-8").splitlines()
        for row in csv.DictReader(lines, delimiter="\t"):
            members = row["complex"].split("+")
            if row["condition"] == role and len(members) < len(PAPERS_SITES):
                codes.append(sum(2 ** PAPERS_SITES.index(site) for site in members))
    return codes


def listed_ranks(changes: BoolArray, sites: Sequence[str]) -> dict[str, float]:
    """The percentage of the other sets of its order that a listed complex outnumbers, as a mean over the list.

    A complex's rank is 50 + 50 × (rarer rivals − commoner rivals) / rivals. A tie thus counts half, and any list
    has 50 if all sets are equally likely. It needs the paper's eight sites.
    """
    if not set(PAPERS_SITES) <= set(sites):
        return {}
    bits = 2 ** np.arange(len(PAPERS_SITES))
    code_of_step = bits @ changes[[sites.index(site) for site in PAPERS_SITES]]
    counts = np.bincount(code_of_step, minlength=len(ORDERS))
    ranks = {}
    for name, role in zip(RANKS, ROLES, strict=True):
        codes = listed(role)
        same_order = ORDERS[codes, None] == ORDERS  # (listed complexes, all sets)
        n_rivals = same_order.sum(axis=1) - 1
        rarer_minus_commoner = (np.sign(counts[codes, None] - counts) * same_order).sum(axis=1)
        ranks[name] = float(50 + 50 * (rarer_minus_commoner / n_rivals).mean())
    return ranks


def variety(changes: BoolArray) -> float:
    """How often, in %, two complexes of one order are different sets; a mean over the orders from half of the sites.

    With n complexes of each set and N of the order, this is 1 − Σ n (n − 1) / (N (N − 1)) (Simpson 1949). Unlike the
    number of different sets, it does not grow with the length of the record.
    """
    n_sites = len(changes)
    members, counts = synchrocomplexes(changes)
    orders = members.sum(axis=1)
    alike_pairs = np.bincount(orders, counts * (counts - 1), n_sites + 1)
    totals = np.bincount(orders, counts, n_sites + 1)
    with np.errstate(invalid="ignore"):
        by_order = 1 - alike_pairs / (totals * (totals - 1))
    # The order of all sites has only one set.
    return float(100 * nanmean(by_order[ceil(n_sites / 2) : n_sites]))


def of_sets(changes: BoolArray, sites: Sequence[str]) -> dict[str, float]:
    """Give the variety and the listed complexes' ranks, under their measures' names."""
    return {"variety": variety(changes)} | listed_ranks(changes, sites)
