"""Which conditions are tasks, and the events on which `init` drafts their trials."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from eegsync.command import eegmmidb
from eegsync.command.guessing import UNKNOWN
from eegsync.command.names import REST, RUN_NUMBER, TASK
from eegsync.command.sampling import MOST_CODES, Sampled, marker_name, timeline_of
from eegsync.declarations.settings import FEWEST_WINDOWS
from eegsync.errors import listing
from eegsync.readers.blocks import INCIDENT_WORD, RESPONSE, condition_of
from eegsync.study.sources import Source

NOTE = re.compile(
    rf"\b({INCIDENT_WORD.pattern}|spikes?|sharp|seizure|photic|hv|hyperventilation|impedance|sleep|arousal|apnea"
    r"|spindles?|saccade|qrs|pulse|volume|response|resp|rt|button|key ?press)\b",
    re.IGNORECASE,
)
"""Words in the markers that describe a recording or answer a stimulus, and so begin no trial."""
RESTING = ("eyes_open", "eyes_closed")
NO_EVENTS = "_no_events"
"""Ends the condition of a task's recordings that lack its events."""
ALL_CUES = "all_cues"
COURSE, BASELINE_MS = "course", -500
"""The name of the drafted analysis over time, and the centre of its first window."""
FILES_TRIED = 8
FEWEST_TRIALS = 10
LONGEST_TRIAL_S = 20
SHARE_WITH_AN_EVENT = 0.8
WINDOW_LIMITS_MS = (500, 1000)
"""A shorter window resolves no band, and a longer one loses more trials to artifacts."""

Trials = list[tuple[float, str]]
"""The time in seconds and the text of each marker that may begin a trial."""


@dataclass(frozen=True)
class Task:
    """A condition that is not rest. Without events, its recordings are measured whole."""

    events: dict[str, str] = field(default_factory=dict)
    """A name for each event, with its marker."""
    cues: list[str] = field(default_factory=list)
    """The names of the events, apart from one that comes between all others, as a fixation or a pause does."""
    window_ms: int = 0
    fewest_trials: int = 0
    """How often a usual person has the rarest event in one session, in all runs together."""
    has_runs: bool = False
    """Whether someone has several recordings of it in one session."""

    @property
    def joins_its_cues(self) -> bool:
        """Whether artifacts would leave too few trials of a cue, and all cues can be set against what lies between."""
        return self.fewest_trials < 2 * FEWEST_WINDOWS and len(self.cues) < len(self.events)

    @property
    def to_compare(self) -> list[str]:
        if self.joins_its_cues:
            return [ALL_CUES, *(name for name in self.events if name not in self.cues)]
        return self.cues

    @property
    def to_measure(self) -> dict[str, str | list[str]]:
        """The key `events`. Joined cues are not measured singly too: matching would cut all to their few trials."""
        if not self.joins_its_cues:
            return dict(self.events)
        between = {name: marker for name, marker in self.events.items() if name not in self.cues}
        return {**between, ALL_CUES: [self.events[cue] for cue in self.cues]}


def _may_be_cue(text: str) -> bool:
    return bool(text) and not (RESPONSE.fullmatch(text) or NOTE.search(text) or condition_of(text) in RESTING)


def _trials_in(source: Source, sampled: Sampled) -> Trials | None:
    """A recording's trials: many markers that follow each other closely. None if it cannot be read."""
    timeline = timeline_of(source, sampled.settings)
    if timeline is None:
        return None
    trials = [(marker.start / timeline.sfreq, marker.text) for marker in timeline.markers if _may_be_cue(marker.text)]
    if timeline.epoching or len(trials) < FEWEST_TRIALS:
        return []
    intervals_s = np.diff([seconds for seconds, _ in trials])
    fill_the_recording = intervals_s[intervals_s <= LONGEST_TRIAL_S].sum() > timeline.n_samples / timeline.sfreq / 3
    is_a_clock = len({text for _, text in trials}) == 1 and np.ptp(intervals_s) < 0.05 and source.condition == UNKNOWN
    return trials if fill_the_recording and not is_a_clock else []


def _usual_markers(runs: Sequence[Trials]) -> list[str]:
    """The most frequent of the markers that recur within a run, and that nearly all runs have."""
    counts_by_run = [Counter(text for _, text in trials) for trials in runs]
    usual = []
    for text, _ in sum(counts_by_run, Counter[str]()).most_common():
        counts = np.array([counts[text] for counts in counts_by_run])
        if np.mean(counts > 0) >= SHARE_WITH_AN_EVENT and np.median(counts) >= FEWEST_WINDOWS:
            usual.append(text)
    return sorted(usual[:MOST_CODES])


def _without_the_interval(markers: list[str], runs: Sequence[Trials]) -> list[str]:
    """The markers, without one that stands between any two of the others."""
    if len(markers) < 3:
        return markers
    neighbours = [pair for trials in runs for pair in pairwise(text for _, text in trials if text in markers)]
    share_of_neighbours = {text: np.mean([pair.count(text) == 1 for pair in neighbours]) for text in markers}
    interval = max(markers, key=lambda text: share_of_neighbours[text])
    return [text for text in markers if text != interval or share_of_neighbours[text] < 0.9]


def _task_of(trials_of: Mapping[Source, Trials]) -> Task:
    runs = list(trials_of.values())
    markers = _usual_markers(runs)
    if not markers:
        return Task()
    names = [marker_name(text) for text in markers]
    if len(set(names)) < len(names) or not all(names):
        names = [f"event_{number}" for number in range(1, len(names) + 1)]
    events = dict(zip(names, markers, strict=True))
    cues = _without_the_interval(markers, runs)
    # A window ends before nearly every next cue.
    intervals_s = np.concatenate([np.diff([seconds for seconds, text in trials if text in cues]) for trials in runs])
    window_ms = np.clip(100 * np.floor(10 * np.quantile(intervals_s, 0.1) + 1e-6), *WINDOW_LIMITS_MS)
    counts_by_visit = defaultdict[tuple[str, str], Counter[str]](Counter)
    for source, trials in trials_of.items():
        counts_by_visit[source.subject, source.session].update(text for _, text in trials)
    fewest_trials = min(np.median([counts[marker] for counts in counts_by_visit.values()]) for marker in markers)
    cue_names = [name for name, text in events.items() if text in cues]
    return Task(events, cue_names, int(window_ms), int(fewest_trials), has_runs=len(runs) > len(counts_by_visit))


def _is_said_to_be_rest(source: Source) -> bool:
    if source.condition == UNKNOWN:
        return bool(REST.search("/".join(Path(source.path).parts[-2:])))
    return source.condition in RESTING or bool(REST.search(source.condition))


def _runs_by_condition(sources: Sequence[Source], sampled: Sampled) -> dict[str, dict[Source, Trials]]:
    """The trials of every readable recording, for the conditions in which a few recordings show some."""
    candidates = defaultdict(list)
    for header in sampled.headers:
        source = header.source
        if (header.annotations or header.has_triggers) and not source.annotation and not _is_said_to_be_rest(source):
            candidates[source.condition].append(source)
    runs_by_condition = {}
    for condition, with_markers in candidates.items():
        if any(_trials_in(source, sampled) for source in with_markers[:FILES_TRIED]):
            runs = {source: _trials_in(source, sampled) for source in sources if source.condition == condition}
            runs_by_condition[condition] = {source: trials for source, trials in runs.items() if trials is not None}
    return runs_by_condition


def _with_known_runs_joined(
    runs_by_condition: dict[str, dict[Source, Trials]], remarks: list[str]
) -> dict[str, dict[Source, Trials]]:
    """eegmmidb's runs under the names of their tasks, if that brings several of them together."""
    known: dict[str, str] = {}
    for condition, runs in runs_by_condition.items():
        tasks = {eegmmidb.task_of(source, [text for _, text in trials]) for source, trials in runs.items()} - {""}
        if RUN_NUMBER.fullmatch(condition) and len(tasks) == 1:
            known[condition] = tasks.pop()
    if len(set(known.values())) == len(known):
        return runs_by_condition
    named = listing(f"{run} {task}" for run, task in sorted(known.items()))
    remarks.append(f"These look like PhysioNet's eegmmidb, so the runs are named after its tasks: {named}.")
    joined = defaultdict[str, dict[Source, Trials]](dict)
    for condition, runs in runs_by_condition.items():
        joined[known.get(condition, condition)] |= runs
    return joined


def _without_events(sources: Sequence[Source], sampled: Sampled) -> dict[str, Task]:
    """The conditions that are tasks by their names, or that are the epochs of one event among several."""
    names = {source.condition for source in sources if TASK.search(source.condition)}
    for header in sampled.headers:
        if header.epoch_s and header.source.annotation:
            names.add(header.source.condition)
    names |= {source.condition for source in sources} & {"real", "imagined"}
    return {name: Task() for name in sorted(names - set(RESTING)) if not REST.search(name)}


def _files(sources: Collection[Source]) -> str:
    return listing((Path(source.path).name for source in sources), 4)


def tasks_among(
    sources: Sequence[Source], sampled: Sampled, remarks: list[str], *, can_rename: bool
) -> tuple[dict[Source, str], dict[str, Task]]:
    """The recordings that need another condition, and the conditions that are tasks.

    Recordings with trials never share a condition with those without. In BIDS, nothing can be renamed.
    """
    renamed: dict[Source, str] = {}
    tasks = _without_events(sources, sampled)
    runs_by_condition = _runs_by_condition(sources, sampled)
    if can_rename:
        runs_by_condition = _with_known_runs_joined(runs_by_condition, remarks)
    for condition, runs in runs_by_condition.items():
        name = condition
        renamed |= {source: name for source in runs if source.condition != name}
        if condition == UNKNOWN and can_rename:
            name = "task"
            runs = {source: trials for source, trials in runs.items() if trials and not _is_said_to_be_rest(source)}
            renamed |= dict.fromkeys(runs, name)
        task = _task_of({source: trials for source, trials in runs.items() if trials})
        markers = set(task.events.values())
        lacking = [source for source, trials in runs.items() if not markers <= {text for _, text in trials}]
        if lacking and can_rename:
            renamed |= dict.fromkeys(lacking, f"{name}{NO_EVENTS}")
            tasks[f"{name}{NO_EVENTS}"] = Task()
            remarks.append(f"Warning: the trials of {name} are missing in {_files(lacking)}, now {name}{NO_EVENTS}.")
        elif lacking:
            remarks.append(f"Warning: the trials of {name} are missing in {_files(lacking)}, so no events are drafted.")
            task = replace(task, events={}, cues=[])
        tasks[name] = task
    return renamed, tasks


def by_analysis(tasks: Mapping[str, Task], conditions: Collection[str], standard: str) -> dict[str, list[str]]:
    """The conditions of each analysis to draft: one for whole recordings, and one for each set of events."""
    by_events = defaultdict(list)
    for condition in sorted(conditions):
        events = tasks[condition].events if condition in tasks else {}
        by_events[tuple(events.items())].append(condition)
    names = [standard, "trials", *(f"trials{number}" for number in range(2, len(by_events)))]
    return {name: by_events[events] for name, events in zip(names, sorted(by_events), strict=False)}
