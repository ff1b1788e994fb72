"""What `check` says of a study's questions, and the ones that `init` drafts."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eegsync.command.counting import absent_channels, count_tests
from eegsync.command.drafting import CORTEX, inline
from eegsync.command.headers import Header
from eegsync.command.loading import load
from eegsync.command.names import RUN_NUMBER
from eegsync.command.tasks import BASELINE_MS, COURSE, NO_EVENTS, Task, by_analysis
from eegsync.declarations.analysis import method_with_instances
from eegsync.declarations.asked import Asked, planned_names
from eegsync.declarations.norm import FEWEST_FOR_A_P, FEWEST_IN_A_LEVEL
from eegsync.declarations.settings import conditions_made
from eegsync.errors import InputError, Problems, listing
from eegsync.numerics.arrays import BoolArray
from eegsync.questions.design import counts, design_of, detectable, size_name, smallest_p
from eegsync.questions.norms.judging import need_enough_people, without_rare_levels
from eegsync.questions.norms.words import too_few_text
from eegsync.questions.predictions.answer import labels_and_blocks
from eegsync.questions.wording import asking, measures_asked, setting
from eegsync.stats.model import ALPHA
from eegsync.stats.power import POWER
from eegsync.stats.verdicts import Untestable
from eegsync.study.resolve import participant_tables
from eegsync.study.study import Study
from eegsync.study.traits import AGE

GROUP = re.compile(r"groups?|diagnosis|dx|type|arm|cohort")
LATER = re.compile(r"post|after|follow", re.IGNORECASE)


def _of_a_norm(asked: Asked, everyone: BoolArray) -> Iterator[str]:
    if asked["new_norm"] is None:
        yield f"will judge {counts(asked, everyone)} by the saved norm{setting(asked)}"
    else:
        chosen = everyone & np.array(asked["predictor"], bool)
        in_norm = without_rare_levels(asked, chosen)
        n_others = np.sum(everyone & ~chosen)
        yield f"will make a norm of {counts(asked, in_norm)}{setting(asked)}, and judge {n_others} more by it"
        if (chosen & ~in_norm).any():
            yield (
                f"will leave out {counts(asked, chosen & ~in_norm)}, because a level under adjust_for needs at least "
                f"{FEWEST_IN_A_LEVEL} people in the norm"
            )
        need_enough_people(asked, in_norm)
        if in_norm.sum() < FEWEST_FOR_A_P:
            yield f"Warning: {too_few_text(int(in_norm.sum()))}"


def _of_a_prediction(asked: Asked, everyone: BoolArray) -> Iterator[str]:
    yield f"will predict {asked['column']}{setting(asked)}: {counts(asked, everyone)}"
    design_of(asked, everyone)
    labels_and_blocks(asked, everyone)
    yield (
        "will compare that with a prediction from "
        f"{listing([*asked['covariates'], 'technical details of the recordings'])}"
    )


def outlook(asked: Asked, study: Study, headers: Sequence[Header]) -> Iterator[str]:
    """Raises Untestable, after the first line, if the design cannot be tested."""
    everyone = ~np.isin(asked["subjects"], asked["excluded"])
    if asked["kind"] == "test":
        yield f"will test {asking(asked)}: {counts(asked, everyone)}"
        design = design_of(asked, everyone)
    else:
        yield from (_of_a_norm if asked["kind"] == "norm" else _of_a_prediction)(asked, everyone)
    yield f"in {listing(map('.'.join, measures_asked(asked)), 20)}"
    if absent := absent_channels(asked, study, headers):
        raise Untestable(f'"at" names {listing(absent)}, which no recording has.')
    n_tests = count_tests(asked, study, headers)
    if n_tests == 0:
        raise Untestable("it has nothing to test: these measures have no such value in these bands.")
    if asked["kind"] != "test":
        return
    if n_tests is None:
        yield "the number of tests depends on the recordings' channels, which are not at hand yet"
    elif planned_names(asked):
        yield f"makes {n_tests:,} planned {'tests' if n_tests > 1 else 'test'}, at {listing(planned_names(asked))}"
    elif n_tests > 1:
        yield f'is exploratory: it makes about {n_tests:,} tests. If you planned certain values, name them under "at"'
    if asked["design"] == "reliability":
        return
    size = size_name(design)
    text = f"can detect {size} = {detectable(design):.2f} in a single value, with {POWER:.0%} power"
    if n_tests and n_tests > 1:
        text += f"; after correction, {size} = {detectable(design, n_tests):.2f}, or less if the values are correlated"
    yield text
    least = smallest_p(design)
    if least > ALPHA and not (n_tests == 1 and planned_names(asked)):
        yield f"Warning: with so few people no corrected p can be under {least:.2g}, so no effect can be shown"


def outlooks(study: Study, headers: Sequence[Header] = ()) -> tuple[list[str], list[str]]:
    """The lines to print, and the problems. `headers` are those of the recordings that could be read."""
    lines, problems = [], []
    for name, asked in study.questions.items():
        lines.append(f"\nquestion {name}")
        try:
            for line in outlook(asked, study, headers):
                lines.append(f"  {line}")
        except Untestable as reason:
            problems.append(f"questions.{name}: {reason}")
    return lines, problems


class Draft(NamedTuple):
    """A question's keys, and why it is only a comment, if it is."""

    keys: dict[str, Any]
    doubt: str = ""


def _conditions_in_order(study: Study) -> list[str]:
    """Rest first, and then the conditions with the most recordings."""
    counted = Counter(source.condition for source in study.sources)
    return sorted(counted, key=lambda name: (name != "eyes_closed", name != "eyes_open", -counted[name], name))


def _doubt_about_runs(conditions: Sequence[str]) -> str:
    if not all(map(RUN_NUMBER.fullmatch, conditions)):
        return ""
    return (
        f"A run's number ({listing(conditions, 4)}) does not say what was done in it. In the table of recordings, "
        "give the runs of each task one condition, and name it here."
    )


def _made(condition: str, event: str, conditions: list[str]) -> str:
    """The condition that an analysis of `conditions` makes of this event."""
    (name,) = conditions_made(condition, conditions, {event: []})
    return name


def _about_trials(analysis: str, conditions: list[str], task: Task) -> dict[str, Draft]:
    """Two events within a task, and one event between two tasks."""
    drafts = {}
    doubt = _doubt_about_runs(conditions) if len(conditions) > 1 else ""
    events = task.to_compare
    if len(events) > 1:
        keys = {"compare": "condition", "levels": [_made(conditions[0], event, conditions) for event in events[:2]]}
        too_many = f"There are {len(events)} events; choose the two to compare." if len(events) > 2 else ""
        drafts["events"] = Draft(keys | {"measures": [analysis]}, doubt or too_many)
    if len(conditions) > 1 and not doubt:
        keys = {"compare": "condition", "levels": [_made(name, events[0], conditions) for name in conditions[:2]]}
        drafts["tasks"] = Draft(keys | {"measures": [analysis]})
    return drafts


def _about_the_course(conditions: list[str], tasks: Mapping[str, Task], session: Mapping[str, str]) -> Draft:
    """What changes after the first cue."""
    cue = _made(conditions[0], tasks[conditions[0]].to_compare[0], conditions)
    keys = {"against": "zero", "baseline_ms": [BASELINE_MS, BASELINE_MS], "condition": cue}
    doubt = _doubt_about_runs(conditions) if len(conditions) > 1 else ""
    return Draft({**keys, **session, "measures": [COURSE]}, doubt)


def _obvious(study: Study, tasks: Mapping[str, Task]) -> dict[str, Draft]:
    in_order = _conditions_in_order(study)
    standard = method_with_instances().name
    with_events = [name for name in in_order if name in tasks and tasks[name].events]
    whole = [name for name in in_order if name not in with_events and not name.endswith(NO_EVENTS)]
    sessions = sorted(
        {source.session for source in study.sources} - {""}, key=lambda name: (bool(LATER.match(name)), len(name), name)
    )
    columns = [column for table in participant_tables(study)[:1] for column in table.columns]
    group, age = (next(filter(pattern.fullmatch, columns), None) for pattern in (GROUP, AGE))
    people = {source.subject for source in study.sources}
    at_first = {source.subject for source in study.sources if [source.session] == sessions[:1]}
    first = {"session": sessions[0]} if len(sessions) > 1 and 2 * len(at_first) > len(people) else {}

    drafts: dict[str, Draft] = {}
    if len(whole) > 1:
        keys = {"compare": "condition", "levels": whole[:2], **first, "measures": [standard]}
        drafts["conditions"] = Draft(keys, _doubt_about_runs(whole) if len(whole) > 2 else "")
    # What the questions about people and sessions are asked of.
    asked_of = {"condition": whole[0], "measures": [standard]} if whole else {}
    if with_events:
        analysis, conditions = next(
            (name, measured)
            for name, measured in by_analysis(tasks, in_order, standard).items()
            if with_events[0] in measured
        )
        task = tasks[conditions[0]]
        for name, (keys, doubt) in _about_trials(analysis, conditions, task).items():
            drafts[name] = Draft(keys | first, doubt)
        first_cue = _made(conditions[0], task.to_compare[0], conditions)
        asked_of = asked_of or {"condition": first_cue, "measures": [analysis]}
    if COURSE in study.analyses:
        drafts["over_time"] = _about_the_course(study.analyses[COURSE].settings["conditions"], tasks, first)
    if len(sessions) > 1:
        drafts["sessions"] = Draft({"compare": "session", "levels": [sessions[-1], sessions[0]], **asked_of})
    if group:
        drafts["groups"] = Draft({"compare": group, **first, **asked_of})
    if age:
        drafts["age"] = Draft({"correlate": age, **first, **asked_of})
    return drafts


def _why_untestable(file: Path, name: str, keys: Mapping[str, Any]) -> str:
    problems = Problems()
    study = load(str(file), [f"questions={inline({name: keys})}"], problems)
    causes = [text for text in problems + outlooks(study)[1] if name not in study.questions or "questions." in text]
    return " ".join(causes[0].rpartition(f"questions.{name}: ")[2].split()) if causes else ""


def drafted(file: Path, tasks: Mapping[str, Task], remarks: list[str]) -> str:
    """The lines to add to a new study file. A question that cannot be tested yet is a comment, with the cause."""
    try:
        study = load(str(file), [], Problems())
        obvious = _obvious(study, tasks)
    except InputError:
        return ""
    standard = [method_with_instances().name]
    first = next((draft for draft in obvious.values() if draft.keys.get("measures") == standard), None)
    if first and CORTEX in study.analyses:
        obvious["regions"] = Draft(first.keys | {"measures": [CORTEX]}, first.doubt)
    lines = []
    for name, (keys, doubt) in obvious.items():
        cause = doubt or _why_untestable(file, name, keys)
        if cause:
            remarks.append(f'The question "{name}" is left as a comment. {cause}')
            lines.append(f"  # {name}: {inline(keys)}  # {cause}")
        else:
            about = f": {' against '.join(keys['levels'])}" if "levels" in keys else ""
            remarks.append(f'Drafted the question "{name}"{about}.')
            lines.append(f"  {name}: {inline(keys)}")
    return "\n".join(["questions:", *lines, ""]) if lines else ""
