"""Which analyses some recordings can serve, as the commented lines of a study file."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Any

import yaml

from eegsync.cleaning.references import NEIGHBOURS
from eegsync.command.headers import Header
from eegsync.command.tasks import ALL_CUES, BASELINE_MS, COURSE, Task, by_analysis
from eegsync.declarations.analysis import method_with_instances, methods, paper_names
from eegsync.declarations.settings import FEWEST_FOR_SOURCES, FEWEST_WINDOWS
from eegsync.errors import listing
from eegsync.recordings.recorded_reference import BIOSEMI, meaning
from eegsync.study.schema import study_schema, with_defaults
from eegsync.study.sources import Source

ENOUGH_OF_SITES = 0.7
FEW_TRIALS = 15
CORTEX = "cortex"
EXPORTS = """\
exports:  # what the files do not say
  sfreq:  # in Hz
  channels:  # in the files' order, as in [Fp1, Fp2, F3]
  unit:  # uV, mV or V; empty judges it by the amplitude
  layout:  # only for one long column: channel_after_channel or sample_after_sample
  span_hz:  # only for stored cross-spectra: their first and last frequency, as in [0.5, 40]
  windows:  # and how many windows each is the mean of"""


def inline(value: Any) -> str:
    """A value as YAML on one line, quoted where it would be misread."""
    in_a_list = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=10**6, sort_keys=False)
    return in_a_list.strip()[1:-1]


def _defaults(paper: str) -> Mapping[str, Any]:
    return with_defaults({}, study_schema()["properties"]["papers"]["properties"][paper])


def _most_have(site: str, headers: Sequence[Header], reference: str) -> bool:
    """Where no header could be read yet, `check` will tell."""
    return not headers or 2 * sum(header.gives(site, reference) for header in headers) > len(headers)


def _section(
    defaults: Mapping[str, Any],
    recorded: list[str],
    tasks: Mapping[str, Task],
    headers: Sequence[Header],
    traits: Mapping[str, str],
    reference: str,
) -> list[str] | str:
    """A paper's lines, or why it cannot run. `recorded` are the study's conditions."""
    roles = list(defaults["roles"])
    conditions = [name for name in recorded if name in roles]
    role_lines = []
    if not conditions:
        if "event" in defaults:
            return f"no condition is named {' or '.join(roles)}"
        conditions = [name for name in recorded if name not in tasks]
        if not conditions:
            return f"it is about rest, and the recordings are of a task ({listing(recorded, 4)})"
        role_lines = [
            f"# roles: {inline({roles[0]: conditions[0]})}  # if that is true, remove the first # to get verdicts"
        ]
    headers = [header for header in headers if header.source.condition in conditions]
    lines = [f"conditions: {inline(conditions)}", *role_lines]
    if "event" in defaults:
        if not all(_most_have(site, headers, NEIGHBOURS) for site in defaults["contralateral_sites"]):
            return "the cap lacks sensorimotor channels or their neighbours"
        events = Counter(text for header in headers for text in header.annotations)
        cue = defaults["event"] if defaults["event"] in events or not events else events.most_common(1)[0][0]
        return [*lines, f"event: {inline(cue)}  # a guess; the recordings have {inline(sorted(events)[:12])}"]
    sites = [site for site in defaults["sites"] if _most_have(site, headers, reference)]
    lacking = ", ".join(site for site in defaults["sites"] if site not in sites)
    if len(sites) < ENOUGH_OF_SITES * len(defaults["sites"]):
        return f"the cap lacks {lacking}"
    if lacking:
        lines.append(f"sites: {inline(sites)}  # the paper also has {lacking}")
    for key in (key for key in ("age", "score") if key in defaults):
        lines.append(
            f"{key}: {inline(traits[key])}" if key in traits else f"# {key}: a column of the participants table"
        )
    return lines


def _against_recorded(headers: Sequence[Header]) -> str:
    """Why the recordings should not keep their reference, if there is a reason."""
    named = sorted({meaning(header.online.name) for header in headers} - {""})
    if BIOSEMI in named:
        return "BioSemi records without a reference"
    if len(named) > 1:
        return f"the recordings have different references ({listing(named)})"
    if named and named[0] in {site for paper in paper_names() for site in _defaults(paper).get("sites", [])}:
        return f"{named[0]} is the online reference, and the papers need its signal"
    return ""


def _has_several_occasions(sources: Sequence[Source], conditions: Sequence[str]) -> bool:
    """Whether someone has more than one of these conditions, or more than one session."""
    occasions = {(source.visit, source.condition) for source in sources if source.condition in conditions}
    return len(occasions) > len({subject for (subject, _), _ in occasions})


def _trial_lines(name: str, conditions: list[str], tasks: Sequence[Task], remarks: list[str]) -> list[str]:
    """The keys of an analysis whose `tasks` have the same events."""
    first_task = tasks[0]
    window_ms = min(task.window_ms for task in tasks)
    markers = listing(f'"{marker}"' for marker in first_task.events.values())
    remarks.append(
        f"{name} will run on the trials of {listing(conditions)}: guessed the events {markers}, and a window of "
        f"{window_ms} ms from each. Check what each event stands for."
    )
    lines = [
        f"conditions: {inline(conditions)}",
        f"events: {inline(first_task.to_measure)}  # a name of your own, and its marker",
        f"window_ms: [0, {window_ms}]  # a guess from the time between the events",
    ]
    has_runs = any(task.has_runs for task in tasks)
    if has_runs:
        lines.append("pool: true  # a person's runs of one condition and session are one sample of trials")
    fewest_trials = min(task.fewest_trials for task in tasks)
    if fewest_trials < FEW_TRIALS:
        joined = f"{ALL_CUES} takes {listing(first_task.cues)} together. " if first_task.joins_its_cues else ""
        remarks.append(
            f"Warning: a {'person' if has_runs else 'recording'} has only about {fewest_trials} trials of an event, "
            f"and {FEWEST_WINDOWS} must be clean. {joined}If many are excluded, shorten window_ms, or remove blinks "
            "with artifacts.ica."
        )
    return lines


def _course_lines(trial_keys: Sequence[str], window_ms: int, remarks: list[str]) -> Iterator[str]:
    """An analysis over time of the same trials, from before the event to as far as their one window reaches."""
    remarks.append(f"{COURSE} will follow these trials over time, from {-BASELINE_MS} ms before each event.")
    keys = [
        *(key for key in trial_keys if not key.startswith("window_ms")),
        "window_ms: [-250, 250]",
        f"times_ms: {inline({'first': BASELINE_MS, 'last': window_ms, 'step': 100})}  # the window is moved by these",
        "bands: {theta: [4, 8], alpha: [8, 13], beta: [13, 30]}  # the window is too short for slower ones",
        "measures: [ppc, dwpli, log_power]",
    ]
    yield f"  {COURSE}:  # the same trials over time"
    yield from (f"    {key}" for key in keys)


def _standard_analyses(sources: Sequence[Source], tasks: Mapping[str, Task], remarks: list[str]) -> Iterator[str]:
    """The analyses of the standard measures. The conditions of each have the same events, or none."""
    analyses = by_analysis(tasks, {source.condition for source in sources}, method_with_instances().name)
    course: list[str] = []
    for position, (name, conditions) in enumerate(analyses.items()):
        with_events = [tasks[condition] for condition in conditions if condition in tasks and tasks[condition].events]
        if with_events:
            how, keys = "with one window for each trial", _trial_lines(name, conditions, with_events, remarks)
        elif len(analyses) == 1:
            remarks.append(f"{name} will run.")
            how, keys = "for all channels and conditions", []
        else:
            remarks.append(f"{name} will run on {listing(conditions)}.")
            how, keys = "in whole recordings", [f"conditions: {inline(conditions)}"]
        if _has_several_occasions(sources, conditions) or (with_events and len(with_events[0].events) > 1):
            keys.append("windows: matched  # as many in each of a person's conditions and sessions")
        if position == 1:
            yield "analyses:"
        indent = "  " if position else ""
        yield f"{indent}{name}:{'' if keys else ' {}'}  # every standard measure, {how}"
        yield from (f"{indent}  {key}" for key in keys)
        if with_events and not course:
            course = list(_course_lines(keys, min(task.window_ms for task in with_events), remarks))
    if course and len(analyses) == 1:
        yield "analyses:"
    yield from course


def _source_lines(
    standard: list[str], headers: Sequence[Header], remarks: list[str], *, is_wanted: bool
) -> Iterator[str]:
    """The first of the `standard` analyses once more between brain regions, with the rerun for the other inverse."""
    if 2 * sum(len(header.channels) < FEWEST_FOR_SOURCES for header in headers) > len(headers):
        if is_wanted:
            remarks.append(
                f"{CORTEX} is left out: most recordings lack the {FEWEST_FOR_SOURCES} channels that sources need."
            )
        return
    keys = takewhile(lambda line: line.startswith(" "), standard[1:])
    lines = [
        *([] if "analyses:" in standard else ["analyses:"]),
        f"  {CORTEX}:  # the same between brain regions",
        "    space: sources",
        *(f"  {key}" for key in keys),
        f"robustness: {{analyses.{CORTEX}.inverse: [eloreta]}}  # for questions with measures: [{CORTEX}]",
    ]
    if is_wanted:
        remarks.append(f"{CORTEX} will measure between brain regions, by LCMV and again by eLORETA.")
    yield from (line if is_wanted else f"# {line}" for line in lines)


def analysis_lines(
    sources: Sequence[Source],
    tasks: Mapping[str, Task],
    headers: Sequence[Header],
    traits: Mapping[str, str],
    remarks: list[str],
    *,
    in_sources: bool = False,
) -> Iterator[str]:
    conditions = sorted({source.condition for source in sources})
    reference = "as_recorded"
    if why := _against_recorded(headers):
        reference = "average"
        remarks.append(f"Drafted the average reference, because {why}.")
    yield f"reference: {reference}  # as_recorded, average, rest, laplacian, or a list such as [A1, A2]"
    yield "artifacts: {detect: true}  # false for data that is already clean"
    standard = list(_standard_analyses(sources, tasks, remarks))
    yield from standard
    yield from _source_lines(standard, headers, remarks, is_wanted=in_sources)
    yield "papers:"
    for paper in paper_names():
        lines = _section(_defaults(paper), conditions, tasks, headers, traits, reference)
        if headers and all(header.is_cross_spectra for header in headers) and not methods()[paper].from_cross_spectra:
            lines = "it needs a time series, and these are stored cross-spectra"
        if isinstance(lines, str):
            remarks.append(f"{paper} is left out: {lines}.")
            yield f"  # {paper}: left out, because {lines}"
        else:
            remarks.append(f"{paper} will run.")
            yield from [f"  {paper}:", *(f"    {line}" for line in lines)]
