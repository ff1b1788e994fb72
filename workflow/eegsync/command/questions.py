"""What `check` says of a study's questions, and the ones that `init` drafts."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from eegsync.command.drafting import inline
from eegsync.command.loading import load
from eegsync.declarations.analysis import method_with_instances
from eegsync.declarations.settings import Asked
from eegsync.errors import InputError, Problems, listing
from eegsync.questions.design import counts, design_of, detectable, size_name, smallest_p
from eegsync.questions.wording import asking, measures_asked
from eegsync.stats.model import ALPHA
from eegsync.stats.power import POWER
from eegsync.stats.verdicts import Untestable
from eegsync.study.resolve import participant_tables
from eegsync.study.study import Study
from eegsync.study.traits import AGE

GROUP = re.compile(r"groups?|diagnosis|dx|type|arm|cohort")
LATER = re.compile(r"post|after|follow", re.IGNORECASE)


def outlook(asked: Asked) -> Iterator[str]:
    """Raises Untestable, after the first line, if the design cannot be tested."""
    everyone = ~np.isin(asked["subjects"], asked["excluded"])
    yield f"will test {asking(asked)}: {counts(asked, everyone)}"
    design = design_of(asked, everyone)
    yield f"in {listing(map('.'.join, measures_asked(asked)), 20)}"
    if asked["design"] == "reliability":
        return
    yield (
        f"can detect {size_name(design)} = {detectable(design):.2f} in a single value, with {POWER:.0%} power; "
        "the correction for many values takes a larger effect"
    )
    least = smallest_p(design)
    if least > ALPHA:
        yield f"Warning: with so few people no corrected p can be under {least:.2g}, so no effect can be shown"


def outlooks(study: Study) -> tuple[list[str], list[str]]:
    """The lines to print, and the problems."""
    lines, problems = [], []
    for name, asked in study.questions.items():
        lines.append(f"\nquestion {name}")
        try:
            for line in outlook(asked):
                lines.append(f"  {line}")
        except Untestable as reason:
            problems.append(f"questions.{name}: {reason}")
    return lines, problems


def _obvious(study: Study) -> dict[str, dict[str, Any]]:
    counted = Counter(source.condition for source in study.sources)
    conditions = sorted(counted, key=lambda name: (name != "eyes_closed", name != "eyes_open", -counted[name], name))
    sessions = sorted(
        {source.session for source in study.sources} - {""}, key=lambda name: (bool(LATER.match(name)), len(name), name)
    )
    columns = [column for table in participant_tables(study)[:1] for column in table.columns]
    group, age = (next(filter(pattern.fullmatch, columns), None) for pattern in (GROUP, AGE))
    people = {source.subject for source in study.sources}
    at_first = {source.subject for source in study.sources if [source.session] == sessions[:1]}
    first = {"session": sessions[0]} if len(sessions) > 1 and 2 * len(at_first) > len(people) else {}
    questions: dict[str, dict[str, Any]] = {}
    if len(conditions) > 1:
        questions["conditions"] = {"compare": "condition", "levels": conditions[:2]} | first
    if len(sessions) > 1:
        questions["sessions"] = {
            "compare": "session",
            "levels": [sessions[-1], sessions[0]],
            "condition": conditions[0],
        }
    if group:
        questions["groups"] = {"compare": group, "condition": conditions[0]} | first
    if age:
        questions["age"] = {"correlate": age, "condition": conditions[0]} | first
    return {name: keys | {"measures": [method_with_instances().name]} for name, keys in questions.items()}


def drafted(file: Path, said: list[str]) -> str:
    """The lines to add to a new study file. A question that cannot be tested yet is a comment, with the cause."""
    lines = []
    try:
        obvious = _obvious(load(str(file), [], Problems()))
    except InputError:
        return ""
    for name, keys in obvious.items():
        problems = Problems()
        study = load(str(file), [f"questions={inline({name: keys})}"], problems)
        causes = [text for text in problems + outlooks(study)[1] if name not in study.questions or "questions." in text]
        cause = " ".join(causes[0].rpartition(f"questions.{name}: ")[2].split()) if causes else ""
        said.append(
            f'The question "{name}" is left as a comment. {cause}' if cause else f'Drafted the question "{name}".'
        )
        lines.append(f"  # {name}: {inline(keys)}  # {cause}" if cause else f"  {name}: {inline(keys)}")
    return "\n".join(["questions:", *lines, ""]) if lines else ""
