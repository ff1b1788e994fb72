"""How often does a false claim of an effect come out `replicated`? Run by `make calibrate`.

The workflow measures a pool of simulated people with nothing planted and nothing mixed. Each cohort is a fresh
draw from the pool, with new ages and scores and with each person's two conditions swapped at random.
"""

import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml
from scipy import stats

from eegsync.group.findings import found_by
from eegsync.layout import RESOURCES, ROOT, catalogue, own_yaml
from eegsync.measures.moments import fisher_z
from eegsync.papers.bezerianos import claims as bezerianos
from eegsync.papers.faustino import stats as faustino
from eegsync.papers.fingelkurts import claims as fingelkurts
from eegsync.papers.fingelkurts.values import gathered
from eegsync.papers.kaiser import age as kaiser_age
from eegsync.papers.kaiser import claims as kaiser
from eegsync.papers.kaiser import cohort_values
from eegsync.papers.thatcher import stats as thatcher
from eegsync.simulate.cohort import traits
from eegsync.stats.model import ALPHA
from eegsync.store.metrics import read_metrics
from eegsync.store.parquet import read_frames
from eegsync.study.resolve import resolve_study

COHORTS, PEOPLE, MOVERS = 100, 20, 4
STUDY = {
    "study": "pool",
    "simulate": {"subjects": 96, "movers": 16, "seconds": 32, "sfreq": 128, "effects": False, "mixing": False},
    "papers": {
        "faustino": {"surrogates": 1, "permutations": 99, "fine_bands": {"a": [4, 7], "b": [12, 20], "c": [30, 40]}},
        "bezerianos": {"permutations": 99},
        "kaiser": {"age": "age", "permutations": 99},
        "thatcher": {"age": "age", "score": "iq", "permutations": 99, "regression_permutations": 99},
        "fingelkurts": {},
    },
}
# Claims of no effect or of a range, and those that are true of this cohort: its alpha is stronger at the back,
# filters alone make bands differ, and a pair's coherence and locks come from the same samples.
NOT_FALSE = ("alike", "flat_", "_flat", "no_ipsi", "_range", "depends_on", "coherence_and_", "wavelet_and_emd")
NOT_FALSE += ("back_takes", "shift_longer_posterior", "polynomial", "stand_out")
NOT_FALSE += ("back_less", "dominate", "_over_")
READ = {
    "kaiser": ["coherence", "comodulation"],
    "thatcher": ["shift_duration", "lock_duration", "clean_stretch", "lock_duration_uncensored"],
}


@cache
def pool(results: Path) -> dict[tuple[str, str], pd.DataFrame]:
    frames = {("bezerianos", "tests"): read_frames(sorted(results.glob("work/bezerianos/tests/*.parquet")))}
    for file in results.glob("*/*s.parquet"):
        paper = file.parent.name
        if file.stem != "patterns":
            wanted = (
                {"measure": READ[paper], "montage": ["referential"]} if paper in READ and file.stem == "metrics" else {}
            )
            frames[paper, file.stem] = read_metrics(file, **wanted)
    return frames


def replicated(results: Path, seed: int) -> list[tuple[str, str, bool]]:
    rng, frames, study = np.random.default_rng(seed), pool(results), resolve_study(STUDY)
    people = rng.choice(sorted({source.subject for source in study.sources}), PEOPLE, replace=False).tolist()
    swapped, drawn = [name for name in people if rng.random() < 0.5], traits(people, seed + 1)

    def rows(paper: str, table: str) -> pd.DataFrame:
        own = frames[paper, table].query("subject in @people", local_dict={"people": people})
        if paper in ("faustino", "fingelkurts"):
            is_open = (own["condition"] == "eyes_open") != own["subject"].isin(swapped)
            return own.assign(condition=np.where(is_open, "eyes_open", "eyes_closed"))
        return own

    def analyse(paper: str, findings: Any) -> None:
        settings = study.papers[paper] | {"seed": seed, "traits": {"age": drawn["age"], "score": drawn["iq"]}}
        if paper == "faustino":
            settings["published"] = own_yaml(RESOURCES / paper / "published.yaml")
            faustino.analyse(findings, rows(paper, "metrics"), rows(paper, "surrogates"), settings)
        elif paper == "bezerianos":
            tests = frames[paper, "tests"]
            movers = rng.choice(sorted(tests["subject"].unique()), MOVERS, replace=False)
            bezerianos.decide(findings, tests[tests["subject"].isin(movers)], settings)
        elif paper == "kaiser":
            cohort_values.chance_levels(findings, own := rows(paper, "metrics"), rows(paper, "surrogates"), settings)
            kaiser.decide(findings, kaiser_age.with_ages(own.assign(value=fisher_z(own["value"])), settings), settings)
        elif paper == "thatcher":
            thatcher.analyse_score(findings, rows(paper, "metrics"), settings)
        else:
            values = gathered(
                rows(paper, "metrics"), rows(paper, "surrogates"), settings["conditions"], settings["sites"]
            )
            fingelkurts.decide(findings, values, settings)

    return [
        (paper, claim, verdict.verdict == "replicated")
        for paper in study.papers
        for claim, verdict in found_by(partial(analyse, paper)).verdicts.items()
        if claim in catalogue(paper)["claims"] and not any(word in claim for word in NOT_FALSE)
    ]


def main(folder: Path, cohorts: int) -> int:
    (folder / "study.yaml").write_text(yaml.safe_dump(STUDY))
    targets = [f"results/pool/{paper}/surrogates.parquet" for paper in STUDY["papers"] if paper != "thatcher"]
    targets += [f"results/pool/{paper}/metrics.parquet" for paper in STUDY["papers"] if paper != "bezerianos"]
    command = [sys.executable, "-m", "snakemake", *targets, "-s", str(ROOT / "Snakefile"), "-c", "all", "-q", "all"]
    subprocess.run([*command, "--configfile", "study.yaml"], cwd=folder, check=True)
    with ProcessPoolExecutor() as workers:
        outcomes = [
            row for rows in workers.map(partial(replicated, folder / "results/pool"), range(cohorts)) for row in rows
        ]
    tested, hits = Counter(row[:2] for row in outcomes), Counter(row[:2] for row in outcomes if row[2])
    for (paper, claim), n in tested.items():
        print(f"{paper}\t{claim}\t{hits[paper, claim]} of {n}")
    # With this many claims, some exceed the level by chance; the limit allows for that.
    too_often = [key for key, n in tested.items() if stats.binom.sf(hits[key] - 1, n, ALPHA) < ALPHA / len(tested)]
    print(f"{len(tested)} claims: {hits.total() / tested.total():.1%} replicated; too often: {too_often or 'none'}")
    return bool(too_often)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(sys.argv[2] if sys.argv[2:] else scratch), int(sys.argv[1]) if sys.argv[1:] else COHORTS))
