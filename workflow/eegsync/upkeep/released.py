"""Which files an earlier release made in a folder. The first two kept no record of that."""

import contextlib
import re
from collections.abc import Callable, Collection, Iterator
from pathlib import Path

from eegsync.declarations.analysis import method_with_instances
from eegsync.store.records import read_json
from eegsync.upkeep.record import files_in

RERUN = re.compile(r"(robustness/[^/]+/)?(work/halves/(first|second)/)?")
QUESTION = re.compile(r"(?:work/|logs/)?questions/([^/]+)/")
IN_OUR_FOLDERS = (".png", ".svg", ".tsv", ".edf")
"""What the outputs that are folders hold: single people's figures, and simulated recordings."""


def _questions_of_the_last_run(results: Path) -> Collection[str]:
    with contextlib.suppress(OSError, ValueError, KeyError):
        return list(read_json(results / "provenance.json")["study"]["questions"])
    return []


def _is_a_figure_of_pairs(name: Path) -> bool:
    """A rule lists only those of the measures that the study has now."""
    method = method_with_instances()
    in_its_place = name.parent.as_posix() in (f"{method.name}/figures", f"work/{method.name}/plotted")
    return (
        in_its_place and name.stem in method.selectable_measures and name.suffix in (".png", ".svg", ".tsv", ".parquet")
    )


def made_by_a_release(results: Path, some_rule_makes: Callable[[str], bool]) -> Iterator[str]:
    """The files that have the very name of a rule's output, or lie in a folder that has.

    A question counts only if the last run had it, because users copy such a folder to keep an answer.
    """
    questions = _questions_of_the_last_run(results)
    for file in files_in(results):
        name = file.relative_to(results).as_posix()
        in_its_run = Path(RERUN.sub("", name, count=1))
        question = QUESTION.match(in_its_run.as_posix())
        if question and question[1] not in questions:
            continue
        is_in_our_folder = file.suffix in IN_OUR_FOLDERS and some_rule_makes(str(in_its_run.parent))
        if some_rule_makes(str(in_its_run)) or is_in_our_folder or _is_a_figure_of_pairs(in_its_run):
            yield name
