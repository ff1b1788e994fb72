"""From the cases' verdicts to `results/calibration.tsv`, and what fails in it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from calibration.cases import COHORTS, Case, Trial
from eegsync.files.layout import ROOT, catalogue
from eegsync.stats.model import ALPHA

FILE = ROOT / "results" / "calibration.tsv"
FOR_POWER, LEAST_POWER, MOST_WITHOUT = 50, 0.5, 5
BY_CHANCE = 0.01
"""A rate passes 5% beyond sampling error if a true 5% would reach it less often than this."""
Tally = Counter[tuple[str, str]]
"""Of (claim, verdict)."""


class Rate(NamedTuple):
    share: float = np.nan
    cohorts: int = 0
    case: str = ""


def _row(paper: str, claim: str, trial: Trial, tallies: Sequence[Tally]) -> dict[str, Any]:
    def highest(verdict: str, cases: Sequence[Case]) -> Rate:
        rates = (
            Rate(tally[claim, verdict] / case.cohorts, case.cohorts, f"{case.name} (n = {case.n})")
            for case, tally in zip(trial.cases, tallies, strict=True)
            if case in cases and tally[claim, "untestable"] < case.cohorts / 2
        )
        return max(rates, key=lambda rate: rate.share, default=Rate())

    enough = [case for case in trial.cases if case.cohorts >= COHORTS]
    replicated = highest("replicated", [case for case in enough if claim in (*case.false, *case.nothing)])
    contradicted = highest("contradicted", [case for case in enough if claim in (*case.true, *case.nothing)])
    marked = catalogue(paper)["claims"][claim].get("true_of_noise", "")
    noise = [case for case in enough if case.is_noise]
    noise = noise if marked else [case for case in noise if claim in (*case.false, *case.nothing)]
    power = highest("replicated", [case for case in trial.cases if claim in case.true and case.n == trial.papers_n][:1])
    return {
        "paper": paper,
        "claim": claim,
        "false_replicated": replicated.share,
        "false_contradicted": contradicted.share,
        "power": power.share,
        "cohorts": min(filter(None, (replicated.cohorts, contradicted.cohorts)), default=0),
        "n": trial.papers_n,
        "power_cohorts": power.cohorts,
        "noise_replicated": highest("replicated", noise).share,
        "true_of_noise": marked,
        "replicated_in": replicated.case,
        "contradicted_in": contradicted.case,
        "power_in": power.case,
        "note": trial.notes.get(claim, ""),
    }


def rows_of(paper: str, trial: Trial, tallies: Sequence[Tally]) -> pd.DataFrame:
    """Each error rate is that of the worst case."""
    return pd.DataFrame([_row(paper, claim, trial, tallies) for claim in catalogue(paper)["claims"]])


def read() -> pd.DataFrame:
    table = pd.read_csv(FILE, sep="\t")
    return table.fillna(dict.fromkeys(("true_of_noise", "note"), ""))


def too_often(share: float, cohorts: int) -> bool:
    return bool(stats.binom.sf(np.round(share * cohorts) - 1, cohorts, ALPHA) < BY_CHANCE)


def failures(table: pd.DataFrame) -> Iterator[str]:
    without = table[["false_replicated", "false_contradicted", "power"]].isna().any(axis=1)
    if without.sum() > MOST_WITHOUT:
        yield f"{without.sum()} claims lack a case, and {MOST_WITHOUT} may"
    for row, lacks in zip(table.itertuples(), without, strict=True):
        for verdict in ("replicated", "contradicted"):
            if too_often(share := getattr(row, f"false_{verdict}"), row.cohorts):
                yield f"{row.claim}: {verdict} in {share:.1%} of {getattr(row, f'{verdict}_in')}"
        if row.true_of_noise and not too_often(row.noise_replicated, COHORTS):
            yield f"{row.claim}: marked as true of noise, but replicated in {row.noise_replicated:.1%} of that"
        if 0 < row.power_cohorts < FOR_POWER:
            yield f"{row.claim}: its power is from {row.power_cohorts} cohorts"
        if (lacks or row.power < LEAST_POWER) and not row.note:
            yield f"{row.claim}: {'a case is missing' if lacks else f'the power is {row.power:.0%}'}, without a reason"
