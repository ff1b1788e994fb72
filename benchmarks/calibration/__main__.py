"""Usage: python -m calibration [PAPER ...]. The rows of other papers stay as they are."""

import multiprocessing
import sys
import time
from collections import Counter
from functools import cache, partial
from importlib import import_module

import pandas as pd

from calibration import pools, table
from calibration.cases import Trial
from eegsync.declarations.analysis import paper_names
from eegsync.errors import listing
from eegsync.group.findings import found_by
from eegsync.numerics.seeds import generator
from eegsync.store.tsv import write_tsv


@cache
def trial_of(paper: str) -> Trial:
    trial: Trial = import_module(f"calibration.{paper}").trial()
    return trial


def _verdicts(paper: str, position: int, cohort: int) -> list[tuple[str, str]]:
    case = trial_of(paper).cases[position]
    rng = generator(cohort, paper, case.name, str(case.n))
    outcome = found_by(lambda findings: case.judge(findings, rng, case.n))
    claims = {*case.true, *case.false, *case.nothing, *outcome.verdicts}
    return [(claim, outcome.verdicts[claim].verdict if claim in outcome.verdicts else "untestable") for claim in claims]


def calibrated(paper: str) -> pd.DataFrame:
    trial, tallies = trial_of(paper), []
    # Forked workers share the populations that are already built.
    with multiprocessing.get_context("fork").Pool() as workers:
        for position, case in enumerate(trial.cases):
            started, cohorts = time.monotonic(), workers.map(partial(_verdicts, paper, position), range(case.cohorts))
            tallies.append(Counter(verdict for cohort in cohorts for verdict in cohort))
            print(f"{paper}: {case.name}, n = {case.n}: {time.monotonic() - started:.0f} s", flush=True)
    return table.rows_of(paper, trial, tallies)


def main(papers: list[str]) -> int:
    if unknown := set(papers) - set(paper_names()):
        sys.exit(f"There is no paper {listing(unknown)}. The papers are {listing(paper_names())}.")
    for paper in papers:
        pools.build(paper)
        rows = dict(iter(table.read().groupby("paper"))) if table.FILE.exists() else {}
        rows[paper] = calibrated(paper)
        write_tsv(table.FILE, pd.concat(rows[name] for name in paper_names() if name in rows))
    failures = list(table.failures(table.read()))
    print(*failures or ["No rule fails."], f"Written: {table.FILE}", sep="\n")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or paper_names()))
