"""Which sets of sites change together: the rank of the paper's own complexes, and the variety of all."""

import csv
from collections.abc import Sequence
from functools import cache

import numpy as np

from eegsync.files.layout import RESOURCES
from eegsync.measures.complexes import synchrocomplexes
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import BoolArray

PAPERS_SITES = ("F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2")
ROLES = ("eyes_closed", "eyes_open")
RANKS = [f"listed_rank_{role}" for role in ROLES]
ORDERS = np.bitwise_count(np.arange(2 ** len(PAPERS_SITES)))
"""Of each set of the paper's sites, as a number with one bit a site."""


@cache
def listed(role: str) -> list[int]:
    """The complexes of Tables 2 and 3, without that of all eight sites, which is alone in its order."""
    tables = ((RESOURCES / "fingelkurts" / f"table{number}.tsv").read_text(encoding="utf-8") for number in (2, 3))
    rows = [row for table in tables for row in csv.DictReader(table.splitlines(), delimiter="\t")]
    sets = [row["complex"].split("+") for row in rows if row["condition"] == role]
    return [sum(2 ** PAPERS_SITES.index(site) for site in own) for own in sets if len(own) < len(PAPERS_SITES)]


def listed_ranks(changes: BoolArray, sites: Sequence[str]) -> dict[str, float]:
    """The percentage of the other sets of its order that a listed complex outnumbers, as a mean over the list.

    A tie counts half, so any list has 50 if all sets are equally likely. It needs the paper's eight sites.
    """
    if not set(PAPERS_SITES) <= set(sites):
        return {}
    sets = 2 ** np.arange(len(PAPERS_SITES)) @ changes[[sites.index(site) for site in PAPERS_SITES]]
    counts, ranks = np.bincount(sets, minlength=len(ORDERS)), {}
    for name, own in zip(RANKS, map(listed, ROLES), strict=True):
        rivals = ORDERS[own, None] == ORDERS
        ahead = (np.sign(counts[own, None] - counts) * rivals).sum(axis=1) / (rivals.sum(axis=1) - 1)
        ranks[name] = float(50 + 50 * ahead.mean())
    return ranks


def variety(changes: BoolArray) -> float:
    """How often, in %, two complexes of one order are different sets; a mean over the orders from half of the sites.

    Unlike the number of different sets, this does not grow with the length of the record (Simpson 1949).
    """
    members, counts = synchrocomplexes(changes)
    alike, total = (np.bincount(members.sum(axis=1), own, len(changes) + 1) for own in (counts * (counts - 1), counts))
    with np.errstate(invalid="ignore"):
        return float(100 * nanmean((1 - alike / (total * (total - 1)))[-(-len(changes) // 2) : -1]))


def of_sets(changes: BoolArray, sites: Sequence[str]) -> dict[str, float]:
    return {"variety": variety(changes)} | listed_ranks(changes, sites)
