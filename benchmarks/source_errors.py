"""How often sources find a planted link, through other heads than the one inverted. Run by `make calibrate-sources`.

It prints the table of docs/methods/sources.md, and rewrites the rates that an answer with few channels quotes.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd

from eegsync.connectivity.estimate import estimated
from eegsync.connectivity.samples import Part, Run, Sample
from eegsync.connectivity.sources import Cortex
from eegsync.cortex.atlas import read_atlas
from eegsync.declarations.regions import GHOSTS_WITHIN_MM
from eegsync.questions.in_sources import CALIBRATION, INVERSES
from eegsync.recordings.sites import pairs_of
from eegsync.stats.design import Design
from eegsync.stats.draws import draws_for
from eegsync.stats.family import Block, family_of
from eegsync.stats.model import ALPHA
from eegsync.study.schema import study_schema, with_defaults
from support import heads

N_PEOPLE, PERMUTATIONS, STRONGER_DB, FLOOR = 16, 999, 3, 70
LINKED, APART, STRONGER = {"is_linked": True}, {"is_linked": False}, {"decibels": heads.LINK_DB + STRONGER_DB}
CASES = {
    "middle": (heads.link_of_random_regions, LINKED, APART),
    "anywhere": (heads.random_link, LINKED, APART),
    "power": (heads.link_of_random_regions, APART | STRONGER, APART),
    "power of a link": (heads.link_of_random_regions, LINKED | STRONGER, LINKED),
}
"""Where the two patches lie, and what they do in the two conditions."""


@cache
def cortex_for(_n_channels):
    """One for each cap, since it keeps its last eLORETA."""
    return Cortex(heads.template(), read_atlas("desikan"))


def differences(signals, n_channels, inverse):
    """One person's first condition less the second: each pair's dwPLI, and each region's power in dB."""
    keys = {"space": "sources", "inverse": inverse, "measures": ["dwpli"], "bands": {"alpha": list(heads.BAND_HZ)}}
    settings = with_defaults(keys, study_schema()["properties"]["connectivity"])
    samples, length = [], 2 * heads.SFREQ
    for condition, of_all_channels in zip("ab", signals, strict=True):
        recording, arrays = heads.stored("", condition, of_all_channels, n_channels)
        part = Part(Run(recording, partial(arrays.get, "signal")), np.arange(0, recording.n_samples, length), length)
        samples.append(Sample(condition, [part]))
    first, second = (estimated(sample, settings) for sample in cortex_for(n_channels).in_regions(samples, settings))
    return first.pairs["dwpli"][0] - second.pairs["dwpli"][0], first.log_power[0] - second.log_power[0]


def significant(values, rng):
    design = Design.of_mean(len(values))
    family = family_of(design, [Block("pair", values[None, :, None])], draws_for(design, rng, PERMUTATIONS), 0.01)
    return family.tests["p_fwe"].to_numpy() <= ALPHA


def one_group(case, seed, lead_fields):
    rng, regions = np.random.default_rng([list(CASES).index(case), seed]), cortex_for(64).atlas.regions
    placed, *conditions = CASES[case]
    link = placed(rng)
    offsets_mm = regions.offsets_mm(link.regions, *zip(*pairs_of(regions.names), strict=True))
    people = [[heads.eeg(field, link, rng, **how) for how in conditions] for field in lead_fields]
    rows = []
    for n_channels, inverse in product(heads.CAPS, INVERSES):
        each = [differences(person, n_channels, inverse) for person in people]
        of_pairs, of_power = map(np.array, zip(*each, strict=True))
        found, lead_off_mm = significant(of_pairs, rng), offsets_mm[np.abs(of_pairs.mean(axis=0)).argmax()]
        rows.append(
            {
                "case": case,
                "inverse": inverse,
                "channels": n_channels,
                "region_leads": regions.names[of_power.mean(axis=0).argmax()] in link.regions,
                "pair_leads": lead_off_mm == 0,
                "lead_is_near": lead_off_mm <= GHOSTS_WITHIN_MM,
                "pair_significant": found[offsets_mm == 0].any(),
                "any_significant": found.any(),
                "significant": found.sum(),
                "ghosts": found[offsets_mm > 0].sum(),
                "far_ghosts": found[offsets_mm > GHOSTS_WITHIN_MM].sum(),
            }
        )
    return rows


def rates(groups):
    """In per cent, but for the median number of significant pairs."""
    by_case = {
        case: rows.drop(columns="case").groupby(["inverse", "channels"]) for case, rows in groups.groupby("case")
    }
    share, totals = {case: 100 * rows.mean() for case, rows in by_case.items()}, by_case["middle"].sum()
    table = {
        "true_region_leads": share["power"]["region_leads"],
        "true_pair_leads": share["middle"]["pair_leads"],
        "true_pair_leads_anywhere": share["anywhere"]["pair_leads"],
        "lead_is_near_anywhere": share["anywhere"]["lead_is_near"],
        "true_pair_significant": share["middle"]["pair_significant"],
        "significant_pairs": by_case["middle"]["significant"].median(),
        "ghosts": 100 * totals["ghosts"] / totals["significant"],
        "far_ghosts": 100 * totals["far_ghosts"] / totals["significant"],
        "false_by_power": share["power"]["any_significant"],
        "false_by_power_of_a_link": share["power of a link"]["any_significant"],
    }
    return pd.DataFrame(table).fillna(0).round().astype(int).sort_index(ascending=[False, True])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--groups", type=int, default=100, help="of the first case; each other has half as many")
    n_groups = parser.parse_args().groups
    jobs = [(case, seed) for case in CASES for seed in range(n_groups if case == "middle" else n_groups // 2)]
    with ProcessPoolExecutor() as pool:
        lead_fields = list(pool.map(heads.other_head, range(N_PEOPLE)))
        groups = pool.map(partial(one_group, lead_fields=lead_fields), *zip(*jobs, strict=True), chunksize=5)
        table = rates(pd.DataFrame([row for rows in groups for row in rows]))
    print(table.T.to_string())
    if n_groups >= parser.get_default("groups"):
        table.to_csv(CALIBRATION, sep="\t")
    return int(table.loc[("lcmv", 64), "true_pair_leads"] < FLOOR)


if __name__ == "__main__":
    sys.exit(main())
