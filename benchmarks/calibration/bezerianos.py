"""Bezerianos's claims, on simulated signals. From six people on another rule decides, so both are tried."""

from functools import partial

import numpy as np
import pandas as pd

from calibration import pools
from calibration.cases import Case, Judge, Trial, claims_of, notes_on
from calibration.movers import MOVERS
from eegsync.group.findings import Findings
from eegsync.papers.bezerianos.claims import decide
from eegsync.store.parquet import read_frames

PAPER, PAPERS_N, GROUP = "bezerianos", 4, 7
NOTES = notes_on(
    PAPER,
    {
        "partial_nearer": "No size is printed. Even beside large bursts, three of four people rarely each show it.",
    },
)


def _judge(tests: pd.DataFrame, findings: Findings, rng: np.random.Generator, n: int) -> None:
    people = rng.choice(sorted(tests["subject"].unique()), n, replace=False)
    decide(findings, tests[tests["subject"].isin(people)], pools.defaults(PAPER))


def _among(pool: str) -> Judge:
    return partial(_judge, read_frames(sorted(pools.results_of(pool).glob("work/bezerianos/tests/*.parquet"))))


def trial() -> Trial:
    still, coupled, one_pair, weakened, both_sides = map(_among, MOVERS)
    of_one_pair = ("emd", "partial_nearer", "no_ipsilateral")
    of_coupling, of_likeness = claims_of(PAPER, "pair_leads", "psi_helps"), ("real_and_imagined", "agree_more")
    cases = []
    for n in (PAPERS_N, GROUP):
        cases += [
            Case("noise", still, n, nothing=claims_of(PAPER), is_noise=True),
            Case(
                "FCz-C5 just leads in wavelet PSI, with Cz and CP3", coupled, n, true=claims_of(PAPER, but=of_one_pair)
            ),
            Case("FCz-C5 just leads in EMD, beside bursts", one_pair, n, true=claims_of(PAPER, *of_one_pair)),
            Case("beta weakens, and nothing couples", weakened, n, false=of_coupling),
            Case(
                "a pair on each side couples, in real movement alone",
                both_sides,
                n,
                false=claims_of(PAPER, *of_likeness, "no_ipsilateral", "psi_helps_imagined"),
            ),
        ]
    return Trial(PAPERS_N, cases, NOTES)
