"""The kinds of question. Each has a rule, tables and figures of its own."""

from collections.abc import Iterable
from typing import NamedTuple

from eegsync.declarations.asked import QuestionKind
from eegsync.declarations.settings import Question


class Outputs(NamedTuple):
    tables: tuple[str, ...]
    """The TSV files in its folder. The first holds what the answer rests on."""
    figures: str
    """The key of their captions in resources/questions/analysis.yaml."""


OUTPUTS: dict[QuestionKind, Outputs] = {
    "test": Outputs(("tests", "values", "pairwise"), "figures"),
    "predict": Outputs(("scores", "predictions", "pattern", "values"), "figures_of_predictions"),
    "norm": Outputs(("people", "age_slopes", "values"), "figures_of_norms"),
}


def kind_of(keys: Question) -> QuestionKind:
    if "predict" in keys:
        return "predict"
    return "norm" if "norm" in keys else "test"


def groups_compared(questions: Iterable[Question]) -> str:
    """The first column of the participants' table whose groups a question compares; empty if none does."""
    for keys in questions:
        compared, between = keys.get("compare", ""), keys["between"]
        if compared and compared not in ("condition", "session"):
            return compared
        if between:
            return between if isinstance(between, str) else next(iter(between))
    return ""


def main_table(kind: QuestionKind) -> str:
    return f"{OUTPUTS[kind].tables[0]}.tsv"
