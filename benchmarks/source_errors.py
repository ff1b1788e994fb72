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
CONDITIONS = {
    "linked": {"is_linked": True},
    "apart": {"is_linked": False},
    "linked and stronger": {"is_linked": True, "decibels": heads.LINK_DB + STRONGER_DB},
    "apart and stronger": {"is_linked": False, "decibels": heads.LINK_DB + STRONGER_DB},
}
COMPARISONS = {
    "link": ("linked", "apart"),
    "power": ("apart and stronger", "apart"),
    "power of a link": ("linked and stronger", "linked"),
}


@cache
def cortex_for(_n_channels):
    """One for each cap, since it keeps its last eLORETA."""
    return Cortex(heads.template(), read_atlas("desikan"))


def differences(signals, n_channels, inverse):
    """One person's first condition less the second: each pair's dwPLI, and each region's power in dB."""
    keys = {"space": "sources", "inverse": inverse, "measures": ["dwpli"], "bands": {"alpha": list(heads.BAND_HZ)}}
    settings = with_defaults(keys, study_schema()["properties"]["connectivity"])
    samples, length = [], 2 * heads.SFREQ
    for condition, of_all_channels in signals.items():
        recording, arrays = heads.stored("", condition, of_all_channels, n_channels)
        part = Part(Run(recording, partial(arrays.get, "signal")), np.arange(0, recording.n_samples, length), length)
        samples.append(Sample(condition, [part]))
    first, second = (estimated(sample, settings) for sample in cortex_for(n_channels).in_regions(samples, settings))
    return first.pairs["dwpli"][0] - second.pairs["dwpli"][0], first.log_power[0] - second.log_power[0]


def significant(values, rng):
    design = Design.of_mean(len(values))
    family = family_of(design, [Block("pair", values[None, :, None])], draws_for(design, rng, PERMUTATIONS), 0.01)
    return family.tests["p_fwe"].to_numpy() <= ALPHA


def one_group(seed, lead_fields):
    rng, regions = np.random.default_rng(seed), cortex_for(64).atlas.regions
    link, pairs = heads.random_link(rng), pairs_of(regions.names)
    offsets_mm = regions.offsets_mm(link.regions, *zip(*pairs, strict=True))
    people = [{name: heads.eeg(field, link, rng, **how) for name, how in CONDITIONS.items()} for field in lead_fields]
    rows = []
    for n_channels, inverse in product(heads.CAPS, INVERSES):
        of_pairs, of_power, found = {}, {}, {}
        for name, conditions in COMPARISONS.items():
            each = [differences({key: person[key] for key in conditions}, n_channels, inverse) for person in people]
            of_pairs[name], of_power[name] = map(np.array, zip(*each, strict=True))
            found[name] = significant(of_pairs[name], rng)
        rows.append(
            {
                "inverse": inverse,
                "channels": n_channels,
                "true_region_leads": regions.names[of_power["power"].mean(axis=0).argmax()] in link.regions,
                "true_pair_leads": offsets_mm[np.abs(of_pairs["link"].mean(axis=0)).argmax()] == 0,
                "true_pair_significant": found["link"][offsets_mm == 0].any(),
                "significant": found["link"].sum(),
                "ghosts": found["link"][offsets_mm > 0].sum(),
                "far_ghosts": found["link"][offsets_mm > GHOSTS_WITHIN_MM].sum(),
                "false_by_power": found["power"].any(),
                "false_by_power_of_a_link": found["power of a link"].any(),
            }
        )
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--groups", type=int, default=60)
    n_groups = parser.parse_args().groups
    with ProcessPoolExecutor() as pool:
        lead_fields = list(pool.map(heads.other_head, range(N_PEOPLE)))
        groups = pool.map(partial(one_group, lead_fields=lead_fields), range(n_groups))
        by_setting = pd.DataFrame([row for rows in groups for row in rows]).groupby(["inverse", "channels"], sort=False)
    table, totals = 100 * by_setting.mean(), by_setting.sum()
    table["significant"] = by_setting["significant"].median()
    for name in ("ghosts", "far_ghosts"):
        table[name] = 100 * totals[name] / totals["significant"]
    table = table.fillna(0).round().astype(int).assign(groups=n_groups).sort_index(ascending=[False, True])
    print(table.T.to_string())
    if n_groups >= parser.get_default("groups"):
        table.to_csv(CALIBRATION, sep="\t")
    return int(table.loc[("lcmv", 64), "true_pair_leads"] < FLOOR)


if __name__ == "__main__":
    sys.exit(main())
