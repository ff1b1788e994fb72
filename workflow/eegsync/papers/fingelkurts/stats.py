"""Every table, figure and verdict of the paper, from the cohort's measures and labels."""

from collections.abc import Callable, Iterable

import pandas as pd

from eegsync.group.cohort import conditions_in_order, need_rows
from eegsync.group.findings import Findings
from eegsync.measures.complexes import transitions
from eegsync.numerics.seeds import generator
from eegsync.papers.fingelkurts import against_mixed, claims, comparisons, examples, representative
from eegsync.papers.fingelkurts.metric import mean_summary
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.papers.fingelkurts.values import gathered
from eegsync.store.signals import Stored

MIXED_RECORDS = 500


def analyse(
    findings: Findings,
    metrics: pd.DataFrame,
    nulls: pd.DataFrame,
    labels: Iterable[Stored],
    patterns: pd.DataFrame,
    example: Callable[[str], Stored],
    settings: Settings,
) -> None:
    need_rows(metrics)
    conditions, sites, seed = conditions_in_order(metrics, settings), settings["sites"], settings["seed"]
    findings.plotted["figure7"] = patterns = patterns[patterns["smoothing"] == settings["smoothing"]]
    with findings.attempt("figure1", "figure8"):
        recording, arrays = example(conditions[0])
        shapes = patterns.pivot(index="pattern", columns="frequency_hz", values="power").to_numpy()
        findings.plotted["figure1"], findings.plotted["figure8"] = examples.figures_1_and_8(
            recording, arrays["signal"], shapes, settings
        )

    complete = sorted(
        (
            (recording.identity, [transitions(record) for record in arrays.values()])
            for recording, arrays in labels
            if recording.sites == sites
        ),
        key=lambda entry: entry[0],
    )
    records = {
        name: [record for (_, condition, _), own in complete if condition == name for record in own]
        for name in conditions
    }
    records = {name: own for name, own in records.items() if own}
    mixed = {}
    for name, own in records.items():
        rng, rounds = generator(seed, name, "mixed"), -(-MIXED_RECORDS // len(own))
        if len(own) >= len(sites):
            mixed[name] = mean_summary(record for _ in range(rounds) for record in representative.mixed(own, rng))

    values = gathered(metrics, nulls, conditions, sites)
    claims.decide(findings, values, settings)
    against_mixed.decide(findings, records, values, settings)
    comparisons.analyse(findings, values, mixed)
    representative.analyse(findings, records, settings)
    with findings.attempt("figure2"):
        findings.plotted["figure2"] = examples.figure2(
            max(records.values(), key=len), sites, generator(seed, "figure2")
        )
