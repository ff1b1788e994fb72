"""`robustness.tsv`: each verdict and answer of the main study beside that of each rerun."""

import filecmp
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from eegsync.declarations.settings import Rerun
from eegsync.measures.moments import fisher_z
from eegsync.stats.model import ALPHA
from eegsync.store.records import read_json
from eegsync.store.tsv import read_tsv

COLUMNS = (
    *("key", "value", "kind", "name", "main", "here", "same", "note", "paper", "test", "size"),
    *(f"{run}_{name}" for run in ("main", "here") for name in ("effect", "ci_low", "ci_high")),
)
NOT_APPLIED = "not_applied"
RECORDING = ["subject", "condition", "recording"]
TEST = ["analysis", "measure", "band", "band_b", "cluster", "level", "site_a", "site_b"]


class Standing(NamedTuple):
    """Whether a choice reached an analysis, and what a reader must know of that."""

    applied: bool
    note: str = ""
    untouched: bool = False


def _standing(analysis: str, rerun: Rerun, main: Path, qc: pd.DataFrame) -> Standing:
    """`qc` has the recordings that the main study uses, with the rerun's `status`, `reason` and `file`."""
    if analysis in rerun["overriding"]:
        return Standing(False, f"{analysis.capitalize()} takes its own Laplacian, whatever the reference.", True)
    if analysis in rerun["untouched"]:
        return Standing(False, f"The key does not concern {analysis}.", True)
    own = qc[qc["analysis"] == analysis]
    if len(lost := own[own["status"] == "excluded"]):
        causes = Counter(row.reason.removeprefix(f"{row.file}: ").partition("; ")[0] for row in lost.itertuples())
        count = "No recording can" if len(lost) == len(own) else f"{len(lost)} of {len(own)} recordings cannot"
        return Standing(len(lost) < len(own), f"{count} take it in {analysis}: {causes.most_common(1)[0][0]}.")
    metrics = [folder / analysis / "metrics.parquet" for folder in (main, main / rerun["folder"])]
    if analysis in rerun["measured_anew"] and filecmp.cmp(metrics[0], metrics[1], shallow=False):
        return Standing(False, f"It changes no measure of {analysis}.")
    return Standing(True)


def _compared(main: str, here: str, standing: Standing, why_not: str, *, turned: bool = False) -> dict[str, str]:
    """Only two results that were both reached can be the same, or not."""
    if not standing.applied:
        return {"main": main, "here": NOT_APPLIED, "same": "", "note": standing.note}
    if "untestable" in (main, here):
        return {"main": main, "here": here, "same": "", "note": f"{standing.note} {why_not * (here != main)}".strip()}
    note = standing.note + " The main study's leading effect has the other sign here." * turned
    return {"main": main, "here": here, "same": "yes" if main == here and not turned else "no", "note": note.strip()}


def _claims(main: Path, here: Path, standings: Mapping[str, Standing]) -> Iterator[dict[str, Any]]:
    for own, other in zip(
        *(read_tsv(folder / "claims.tsv").to_dict("records") for folder in (main, here)), strict=True
    ):
        row: dict[str, Any] = {"kind": "claim", "name": own["claim"], "paper": own["paper"]}
        if (standing := standings[own["paper"]]).applied and own["ours"] and own == other:
            standing = Standing(False, "It changes none of this claim's numbers.")
        row |= _compared(own["verdict"], other["verdict"], standing, other["reason"])
        for run, found in (("main", own), ("here", other))[: 1 + standing.applied]:
            row |= {
                f"{run}_effect": found["ours"],
                f"{run}_ci_low": found["ci_low"],
                f"{run}_ci_high": found["ci_high"],
            }
        yield row


def effect_size(row: Mapping[str, str], size: str, df_effect: int) -> list[float]:
    """A test's, with its 95% interval: Fisher's for r, and from the noncentral t or F for d and η²."""
    value, low, high, statistic, df, n = (
        float(row[name] or "nan") for name in ("effect_size", "ci_low", "ci_high", "statistic", "df", "n")
    )
    tails = np.array([1 - ALPHA / 2, ALPHA / 2])
    if size.endswith("r"):
        return [value, *np.tanh(fisher_z(value) - special.ndtri(tails) / np.sqrt(max(df - 1, 1)))]
    if size.endswith("d"):
        return [value, *special.nctdtrinc(df, tails, statistic) * (value / statistic if statistic else np.nan)]
    if size.endswith("η²"):
        f = value / (1 - value) * (df := n - df_effect - 1) / df_effect
        noncentral = np.where(special.fdtr(df_effect, df, f) > tails, special.ncfdtrinc(df_effect, df, tails, f), 0)
        return [value, *noncentral / (noncentral + n)]
    return [value, low, high]


def _reaching(name: str, parts: list[Standing], rerun: Rerun, main: Path) -> Standing:
    """Whether a choice reached a question. `parts` are the standings of its analyses."""
    notes = " ".join(filter(None, (own.note for own in parts)))
    if f"questions.{name}" in rerun["untouched"]:
        return Standing(False, notes if rerun["key"] == "reference" else "The key does not concern this question.")
    tests = [folder / "questions" / name / "tests.tsv" for folder in (main, main / rerun["folder"])]
    if filecmp.cmp(tests[0], tests[1], shallow=False):
        return Standing(False, "It changes none of this question's tests.")
    if all(own.untouched for own in parts):
        return Standing(True)
    return Standing(any(own.applied for own in parts), notes)


def _question(name: str, standing: Standing, rerun: Rerun, main: Path) -> dict[str, Any]:
    """The main study's leading test is followed through every rerun that has the same kind of effect size."""
    here = main / rerun["folder"] if standing.applied else main
    own, other = (read_json(folder / "work" / "questions" / name / "answer.json") for folder in (main, here))
    row: dict[str, Any] = {"kind": "question", "name": name, "size": own["size"], "test": own["lead_in_words"]}
    alike = standing.applied and own["size"].split()[-1:] == other["size"].split()[-1:]
    for run, folder, found in (("main", main, own), ("here", here, other))[: (1 + alike) * bool(own["lead"])]:
        tests = read_tsv(folder / "questions" / name / "tests.tsv")
        for test in tests[(tests[TEST] == pd.Series(own["lead"])[TEST]).all(axis=1)].to_dict("records"):
            numbers = effect_size(test, found["size"], found["df_effect"])
            row |= zip((f"{run}_effect", f"{run}_ci_low", f"{run}_ci_high"), numbers, strict=True)
    # Other levels or another number can turn the sign of the same finding.
    same_terms = rerun["key"].rpartition(".")[2] not in ("levels", "between", "compare", "correlate")
    turned = same_terms and own["answer"] == other["answer"] == "effect"
    turned = turned and row["main_effect"] * row.get("here_effect", 0) < 0
    return row | _compared(own["answer"], other["answer"], standing, other["summary"], turned=turned)


def robustness_table(main: Path, reruns: list[Rerun], questions: Mapping[str, list[str]]) -> pd.DataFrame:
    """`main` is the study's folder of results, and `questions` has each one's analyses."""
    rows, qc = [], read_tsv(main / "qc.tsv")
    for rerun in reruns:
        here = main / rerun["folder"]
        used = qc.loc[qc["status"] == "used", [*RECORDING, "analysis"]].merge(read_tsv(here / "qc.tsv"))
        standings = {analysis: _standing(analysis, rerun, main, used) for analysis in qc["analysis"].unique()}
        found = [
            _question(name, _reaching(name, [standings[own] for own in analyses], rerun, main), rerun, main)
            for name, analyses in questions.items()
        ]
        rows += [
            {"key": rerun["key"], "value": rerun["value"]} | row for row in (*found, *_claims(main, here, standings))
        ]
    return pd.DataFrame(rows, columns=COLUMNS)
