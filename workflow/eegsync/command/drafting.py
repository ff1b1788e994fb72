"""Which analyses some recordings can serve, as the commented lines of a study file."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import yaml

from eegsync.cleaning.references import NEIGHBOURS
from eegsync.command.headers import Header
from eegsync.command.tasks import ALL_CUES, Task, by_analysis
from eegsync.declarations.analysis import method_with_instances, methods, paper_names
from eegsync.declarations.settings import FEWEST_WINDOWS
from eegsync.errors import listing
from eegsync.recordings.recorded_reference import BIOSEMI, meaning
from eegsync.study.schema import study_schema, with_defaults
from eegsync.study.sources import Source

ENOUGH_OF_SITES = 0.7
FEW_TRIALS = 15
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


def _connectivity_lines(
    name: str, conditions: list[str], tasks: Mapping[str, Task], remarks: list[str], *, is_alone: bool
) -> list[str]:
    """An analysis of the standard measures. Its conditions have the same events, or none."""
    with_events = [tasks[condition] for condition in conditions if condition in tasks and tasks[condition].events]
    if not with_events:
        remarks.append(f"{name} will run." if is_alone else f"{name} will run on {listing(conditions)}.")
        if is_alone:
            return [f"{name}: {{}}  # every standard measure, for all channels and conditions"]
        return [f"{name}:  # every standard measure, in whole recordings", f"  conditions: {inline(conditions)}"]
    first_task = with_events[0]
    events: dict[str, str | list[str]] = dict(first_task.events)
    if first_task.pools_its_cues:
        events[ALL_CUES] = [first_task.events[cue] for cue in first_task.cues]
    window_ms = min(task.window_ms for task in with_events)
    markers = listing(f'"{marker}"' for marker in first_task.events.values())
    remarks.append(
        f"{name} will run on the trials of {listing(conditions)}: guessed the events {markers}, and a window of "
        f"{window_ms} ms from each. Check what each event stands for."
    )
    fewest_trials = min(task.fewest_trials for task in with_events)
    if fewest_trials < FEW_TRIALS:
        pooled = f"{ALL_CUES} takes {listing(first_task.cues)} together. " if first_task.pools_its_cues else ""
        remarks.append(
            f"Warning: a recording has only about {fewest_trials} trials of an event, and {FEWEST_WINDOWS} must be "
            f"clean. {pooled}If many are excluded, shorten window_ms, or remove blinks with artifacts.ica."
        )
    return [
        f"{name}:  # every standard measure, with one window for each trial",
        f"  conditions: {inline(conditions)}",
        f"  events: {inline(events)}  # a name of your own, and its marker",
        f"  window_ms: [0, {window_ms}]  # a guess from the time between the events",
    ]


def _standard_analyses(conditions: list[str], tasks: Mapping[str, Task], remarks: list[str]) -> Iterator[str]:
    analyses = by_analysis(tasks, conditions, method_with_instances().name)
    first, *further = (
        _connectivity_lines(name, measured, tasks, remarks, is_alone=len(analyses) == 1)
        for name, measured in analyses.items()
    )
    yield from first
    if further:
        yield "analyses:"
        yield from (f"  {line}" for lines in further for line in lines)


def analysis_lines(
    sources: Sequence[Source],
    tasks: Mapping[str, Task],
    headers: Sequence[Header],
    traits: Mapping[str, str],
    remarks: list[str],
) -> Iterator[str]:
    conditions = sorted({source.condition for source in sources})
    reference = "as_recorded"
    if why := _against_recorded(headers):
        reference = "average"
        remarks.append(f"Drafted the average reference, because {why}.")
    yield f"reference: {reference}  # as_recorded, average, rest, laplacian, or a list such as [A1, A2]"
    yield "artifacts: {detect: true}  # false for data that is already clean"
    yield from _standard_analyses(conditions, tasks, remarks)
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
