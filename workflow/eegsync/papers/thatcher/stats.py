"""Every table, figure and verdict of the paper, from the cohort's measures."""

from collections.abc import Callable

import pandas as pd

from eegsync.group.cohort import compared_conditions, conditions_in_order, cube, known_in_all, subjects_in
from eegsync.group.findings import EVERYTHING, Findings
from eegsync.measures.moments import nanmean
from eegsync.numerics.seeds import generator
from eegsync.papers.thatcher import ancova, contrasts, durations, examples, groups, model, screening
from eegsync.papers.thatcher.metric import DURATIONS, HALVES
from eegsync.papers.thatcher.sample import MEASURES, scored
from eegsync.papers.thatcher.settings import Settings
from eegsync.recordings.sites import pairs_of
from eegsync.store.signals import Stored

MEASURES_READ = (
    *(*DURATIONS, "lock_duration_uncensored", "coherence", "clean_stretch", "peak_rate"),
    *(f"{name}_{half}" for name in DURATIONS for half in HALVES),
)


def analyse(
    findings: Findings,
    metrics: pd.DataFrame,
    nulls: pd.DataFrame,
    variants: pd.DataFrame,
    example: Callable[[str], Stored],
    settings: Settings,
) -> None:
    """`example` gives a condition's first recording with its clean signals."""
    threshold, rng = settings["threshold"], generator(settings["seed"], "illustrations")
    findings.plotted |= {"figure1": examples.figure1(threshold, rng), "figure2": examples.figure2(threshold)}
    findings.plotted |= {"figure8": model.figure8(rng, threshold), "figure9": model.figure9()}

    subjects, conditions = subjects_in(metrics), conditions_in_order(metrics, settings)
    with findings.attempt("conditions"):
        axes = {"measure": DURATIONS, "band": list(settings["bands"]), "subject": subjects}
        by_pair = cube(metrics, condition=conditions, **axes, pair=pairs_of(settings["sites"]))
        means = nanmean(known_in_all(by_pair), axis=-1)
        findings.tables["conditions"] = compared_conditions(
            means, conditions, measure=MEASURES, band=list(settings["bands"])
        )
    rows, nulls, variants = (table[table["condition"] == conditions[0]] for table in (metrics, nulls, variants))
    with findings.attempt(EVERYTHING):
        durations.analyse(findings, rows, nulls, variants, settings)
        with findings.attempt("figure3"):
            recording, arrays = example(conditions[0])
            findings.plotted["figure3"] = examples.figure3(recording, arrays["signal"], settings)
        analyse_score(findings, rows, settings)
    findings.only_for("eyes_closed", conditions, settings)


def analyse_score(findings: Findings, rows: pd.DataFrame, settings: Settings) -> None:
    """All that uses the score. Without one, the analyses of covariance keep their tests within subjects."""
    sample = None
    with findings.attempt(EVERYTHING):
        sample = scored(rows, settings)
    with findings.attempt(*ancova.MAKES):
        ancova.analyse(findings, rows, sample, settings)
    if sample is None:
        return
    without_score = set(findings.verdicts)
    contrasts.decide(findings, sample)
    screening.analyse(findings, sample, settings)
    contrasts.analyse(findings, sample)
    with findings.attempt(*groups.MAKES):
        groups.analyse(findings, sample, settings)
    for claim in set() if sample.is_iq else findings.verdicts.keys() - without_score:
        findings.verdicts[claim] = findings.verdicts[claim].adding(f"The score is {sample.score_name}, not an IQ.")
