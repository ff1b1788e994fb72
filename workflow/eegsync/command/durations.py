"""Roughly how long a run will take, from the sizes of its recordings."""

import os
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from eegsync.command.headers import Header
from eegsync.command.stages import COHORT_S, START_S
from eegsync.declarations.analysis import Analysis
from eegsync.errors import listing
from eegsync.qc.wording import counted
from eegsync.study.study import Study


class Size(NamedTuple):
    channels: int
    seconds: float
    sfreq: float


class Cost(NamedTuple):
    """CPU seconds, fitted to the logs of the demo and of the PhysioNet study on the machine of docs/performance.md."""

    per_recording: float
    per_minute: float
    """Of a recording, for a method that resamples, at 19 channels."""
    per_million_samples: float
    """Of all channels, for a method that keeps the recorded rate."""
    jobs_per_batch: int
    statistics: float = 0.0


CLEANING = Cost(0.07, 0, 0.04, 2)
COSTS = {
    "connectivity": Cost(0.05, 0, 0.13, 2, 0.5),
    "faustino": Cost(0.02, 0, 1.0, 4, 1.4),
    "bezerianos": Cost(0.7, 0.1, 0, 4, 0.6),
    "kaiser": Cost(0.1, 0.3, 0, 4, 3.5),
    "thatcher": Cost(0.45, 0.28, 0, 5, 3.0),
    "fingelkurts": Cost(0.02, 0.15, 0, 5, 0.8),
}
OTHER_METHOD = COSTS["kaiser"]
USUAL_CHANNELS = 19
FIGURE_S = 0.9
QUESTION_S = COHORT_S["question"] + 5 * FIGURE_S
REPORT_S = COHORT_S["explorer"] + COHORT_S["report"] + 5 * START_S
SNAKEMAKE_S = 6
"""To plan, and to import what the jobs need."""


def _sizes(study: Study, headers: Sequence[Header], conditions: Sequence[str]) -> list[Size]:
    """Of those recordings of the conditions whose size is known."""
    if study.simulated:
        return [Size(USUAL_CHANNELS, study.config["simulate"]["seconds"], study.config["simulate"]["sfreq"])]
    return [
        Size(len(header.channels), 0 if header.is_cross_spectra else header.seconds, header.sfreq)
        for header in headers
        if header.source.condition in conditions
    ]


def _seconds(cost: Cost, sizes: Sequence[Size], n_recordings: int, n_batches: int) -> float:
    each_s = fmean(
        cost.per_recording
        + cost.per_minute * size.seconds / 60 * size.channels / USUAL_CHANNELS
        + cost.per_million_samples * size.channels * size.seconds * size.sfreq / 1e6
        for size in sizes
    )
    return n_recordings * each_s + n_batches * cost.jobs_per_batch * START_S + cost.statistics


def analysis_seconds(analysis: Analysis, study: Study, headers: Sequence[Header]) -> float | None:
    """CPU seconds from the clean recordings to the figures. None if no recording's size is known."""
    sizes = _sizes(study, headers, analysis.settings["conditions"])
    if not sizes:
        return None
    if analysis.sites:
        sizes = [size._replace(channels=min(size.channels, len(analysis.sites))) for size in sizes]
    cost = COSTS.get(analysis.method.name, OTHER_METHOD)
    seconds = _seconds(cost, sizes, len(study.sources_for(analysis.name)), len(study.batches_for(analysis.name)))
    if analysis.is_in_sources:
        seconds = COHORT_S["template_head"] + 2 * seconds
    return seconds + FIGURE_S * len(analysis.catalogue["figures"])


def run_seconds(study: Study, headers: Sequence[Header]) -> float | None:
    """CPU seconds of the whole run, without downloads, ICA and reruns."""
    of_analyses = [analysis_seconds(analysis, study, headers) for analysis in study.analyses.values()]
    if not of_analyses or None in of_analyses:
        return None
    conditions = study.conditions_used
    used = [source for source in study.sources if source.condition in conditions]
    cleaning_s = _seconds(CLEANING, _sizes(study, headers, list(conditions)), len(used), len(study.batches))
    return cleaning_s + sum(filter(None, of_analyses)) + QUESTION_S * len(study.questions) + REPORT_S


def roughly(seconds: float) -> str:
    """A duration in words, no finer than the estimate deserves."""
    if seconds < 55:
        return f"{max(10 * round(seconds / 10), 10)} s"
    if seconds < 100 * 60:
        return f"{round(seconds / 60) if seconds < 1200 else 5 * round(seconds / 300)} min"
    return f"{round(seconds / 3600)} h"


def run_text(study: Study, headers: Sequence[Header]) -> str:
    """What `check` says of the whole run, or nothing."""
    cpu_s = run_seconds(study, headers)
    if cpu_s is None:
        return ""
    # The figures of each analysis are one job, so a small study cannot use many cores.
    cores = min(os.cpu_count() or 1, max(len(study.batches), len(study.analyses), 2))
    text = f"A first run will take roughly {roughly(SNAKEMAKE_S + cpu_s / cores)} on {counted(cores, 'core')}"
    further = {
        "downloads": not study.config["mirror"] and any(source.is_url for source in study.sources),
        "ICA": study.config["artifacts"]["ica"],
        "reruns": bool(study.reruns),
    }
    not_counted = [name for name, is_needed in further.items() if is_needed]
    return f"{text}, not counting {listing(not_counted)}." if not_counted else f"{text}."
