"""`robustness.tsv`: each verdict and answer of the main study beside that of each rerun."""

import filecmp
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple, TypedDict

import pandas as pd

from eegsync.declarations.asked import QuestionKind
from eegsync.declarations.question_kinds import main_table
from eegsync.declarations.settings import Rerun
from eegsync.questions.sizes import size_interval
from eegsync.store.records import read_json
from eegsync.store.tsv import read_tsv

COLUMNS = (
    *("key", "value", "kind", "name", "main", "here", "same", "note", "paper", "test", "size"),
    *(f"{run}_{name}" for run in ("main", "here") for name in ("effect", "ci_low", "ci_high")),
)
NOT_APPLIED = "not_applied"
RECORDING = ["subject", "condition", "recording"]


class Compared(TypedDict):
    """A question."""

    kind: QuestionKind
    analyses: list[str]


class Reach(NamedTuple):
    """Whether a choice reached an analysis, and what a reader must know of that."""

    applied: bool
    note: str = ""
    untouched: bool = False


def _reach(analysis: str, rerun: Rerun, main: Path, qc: pd.DataFrame) -> Reach:
    """`qc` has the recordings that the main study uses, with the rerun's `status`, `reason` and `file`."""
    if analysis in rerun["overriding"]:
        return Reach(False, rerun["overriding"][analysis], True)
    if analysis in rerun["untouched"]:
        return Reach(False, f"The key does not concern {analysis}.", True)
    used = qc[qc["analysis"] == analysis]
    lost = used[used["status"] == "excluded"]
    if len(lost):
        causes = Counter(row.reason.removeprefix(f"{row.file}: ").partition("; ")[0] for row in lost.itertuples())
        count = "No recording can" if len(lost) == len(used) else f"{len(lost)} of {len(used)} recordings cannot"
        return Reach(len(lost) < len(used), f"{count} take it in {analysis}: {causes.most_common(1)[0][0]}.")
    metrics = [folder / analysis / "metrics.parquet" for folder in (main, main / rerun["folder"])]
    if analysis in rerun["measured_anew"] and filecmp.cmp(metrics[0], metrics[1], shallow=False):
        return Reach(False, f"It changes no measure of {analysis}.")
    return Reach(True)


def _compared(main: str, here: str, reach: Reach, why_not: str, *, turned: bool = False) -> dict[str, str]:
    """Only two results that were both reached can be the same, or not."""
    if not reach.applied:
        return {"main": main, "here": NOT_APPLIED, "same": "", "note": reach.note}
    if "untestable" in (main, here):
        same, remark = "", why_not if here != main else ""
    elif turned:
        same, remark = "no", "The main study's leading effect has the other sign here."
    else:
        same, remark = "yes" if main == here else "no", ""
    return {"main": main, "here": here, "same": same, "note": f"{reach.note} {remark}".strip()}


def _effect_cells(run: str, effect_and_interval: Sequence[Any]) -> dict[str, Any]:
    return dict(zip((f"{run}_effect", f"{run}_ci_low", f"{run}_ci_high"), effect_and_interval, strict=False))


def _claims(main: Path, here: Path, reaches: Mapping[str, Reach]) -> Iterator[dict[str, Any]]:
    main_claims, rerun_claims = (read_tsv(folder / "claims.tsv").to_dict("records") for folder in (main, here))
    numbers = itemgetter("ours", "ci_low", "ci_high")
    of_the_test = itemgetter("ours", "ci_low", "ci_high", "p", "verdict")
    for in_main, in_rerun in zip(main_claims, rerun_claims, strict=True):
        reach = reaches[in_main["paper"]]
        if reach.applied and in_main["ours"] and of_the_test(in_main) == of_the_test(in_rerun):
            reach = Reach(False, "It changes none of this claim's numbers.")
        row: dict[str, Any] = {"kind": "claim", "name": in_main["claim"], "paper": in_main["paper"]}
        row |= _compared(in_main["verdict"], in_rerun["verdict"], reach, in_rerun["reason"])
        row |= _effect_cells("main", numbers(in_main))
        if reach.applied:
            row |= _effect_cells("here", numbers(in_rerun))
        yield row


def effect_size(row: Mapping[str, str], size: str, *, is_repeated: bool = False) -> list[float]:
    """The effect size of a row of tests.tsv, with its 95% interval."""
    names = ("effect_size", "ci_low", "ci_high", "statistic", "df", "df_effect", "n")
    test = SimpleNamespace(**{name: float(row[name] or "nan") for name in names})
    return [test.effect_size, *size_interval(test, size, is_repeated=is_repeated)]


def _reaching(name: str, kind: QuestionKind, parts: list[Reach], rerun: Rerun, main: Path) -> Reach:
    """Whether a choice reached a question. `parts` are the reaches of its analyses."""
    notes = " ".join(filter(None, (part.note for part in parts)))
    if f"questions.{name}" in rerun["untouched"]:
        return Reach(False, notes if rerun["key"] == "reference" else "The key does not concern this question.")
    tests = [folder / "questions" / name / main_table(kind) for folder in (main, main / rerun["folder"])]
    if filecmp.cmp(tests[0], tests[1], shallow=False):
        return Reach(False, "It changes none of this question's tests.")
    if all(part.untouched for part in parts):
        return Reach(True)
    return Reach(any(part.applied for part in parts), notes)


def _effect_at(key: Mapping[str, str], tests_file: Path, answer: Mapping[str, Any]) -> list[float]:
    """The effect size and interval of the test with that key; empty if the run has none."""
    tests = read_tsv(tests_file)
    matching = tests[(tests[list(key)] == pd.Series(key)).all(axis=1)].to_dict("records")
    return effect_size(matching[-1], answer["size"], is_repeated=answer["is_repeated"]) if matching else []


def _question(name: str, reach: Reach, rerun: Rerun, main: Path) -> dict[str, Any]:
    """The main study's leading test is followed through every rerun that has the same kind of effect size."""
    here = main / rerun["folder"] if reach.applied else main
    in_main, in_rerun = (read_json(folder / "work" / "questions" / name / "answer.json") for folder in (main, here))
    row: dict[str, Any] = {"kind": "question", "name": name, "size": in_main["size"], "test": in_main["lead_in_words"]}
    if lead := in_main["lead"]:
        tests = Path("questions", name, "tests.tsv")
        row |= _effect_cells("main", _effect_at(lead, main / tests, in_main))
        if reach.applied and in_main["size"].split()[-1:] == in_rerun["size"].split()[-1:]:
            row |= _effect_cells("here", _effect_at(lead, here / tests, in_rerun))
    elif in_main["estimate"]:
        row |= _effect_cells("main", in_main["estimate"])
        if reach.applied and in_main["size"] == in_rerun["size"]:
            row |= _effect_cells("here", in_rerun["estimate"])
    # Other levels or another number can turn the sign of the same finding.
    same_terms = rerun["key"].rpartition(".")[2] not in ("levels", "weights", "at", "between", "compare", "correlate")
    both_have_an_effect = in_main["answer"] == in_rerun["answer"] == "effect"
    turned = same_terms and both_have_an_effect and bool(lead) and row["main_effect"] * row.get("here_effect", 0) < 0
    return row | _compared(in_main["answer"], in_rerun["answer"], reach, in_rerun["summary"], turned=turned)


def robustness_table(main: Path, reruns: list[Rerun], questions: Mapping[str, Compared]) -> pd.DataFrame:
    """`main` is the study's folder of results."""
    rows, qc = [], read_tsv(main / "qc.tsv")
    for rerun in reruns:
        here, choice = main / rerun["folder"], {"key": rerun["key"], "value": rerun["value"]}
        used = qc.loc[qc["status"] == "used", [*RECORDING, "analysis"]].merge(read_tsv(here / "qc.tsv"))
        reaches = {analysis: _reach(analysis, rerun, main, used) for analysis in qc["analysis"].unique()}
        for name, question in questions.items():
            parts = [reaches[analysis] for analysis in question["analyses"]]
            reach = _reaching(name, question["kind"], parts, rerun, main)
            rows.append(choice | _question(name, reach, rerun, main))
        rows += [choice | row for row in _claims(main, here, reaches)]
    return pd.DataFrame(rows, columns=COLUMNS)
