"""A question's keys `baseline_ms` and `average_ms`, checked against the times that an analysis has."""

from collections.abc import Sequence

from eegsync.declarations.analysis import Analysis
from eegsync.declarations.asked import AskedTimes
from eegsync.declarations.settings import Question
from eegsync.declarations.times import ms_text, span_ms_text, within
from eegsync.errors import InputError, listing


def asks_for_times(keys: Question) -> bool:
    return bool(keys["baseline_ms"] or keys["average_ms"])


def of_one_kind(keys: Question, analyses: Sequence[Analysis]) -> list[Analysis]:
    """Those with times if the question has a key for them, and else those without; all, if there are no such."""
    return [analysis for analysis in analyses if bool(analysis.times_ms) == asks_for_times(keys)] or list(analyses)


def need_one_kind(keys: Question, analyses: Sequence[Analysis]) -> None:
    without = [analysis.name for analysis in analyses if not analysis.times_ms]
    if without and asks_for_times(keys):
        key = "baseline_ms" if keys["baseline_ms"] else "average_ms"
        raise InputError(f'"{key}" needs an analysis with times_ms, and {listing(without)} has none.')
    if 0 < len(without) < len(analyses):
        with_times = listing(analysis.name for analysis in analyses if analysis.times_ms)
        raise InputError(f"measures: {with_times} has times and {listing(without)} has none. Ask two questions.")


def _chosen(key: str, span_ms: Sequence[float] | None, analysis: Analysis) -> list[float]:
    if not span_ms:
        return []
    if span_ms[0] > span_ms[1]:
        raise InputError(f"{key}: write the earlier time first.")
    if not (times := within(analysis.times_ms, span_ms)):
        first, second = analysis.times_ms[:2]
        raise InputError(
            f"{key}: no window of {analysis.name} has its centre there. Their centres lie at "
            f"{span_ms_text(analysis.times_ms)} from the event, {second - first:g} ms apart."
        )
    return times


def _like_with_like(baseline: list[float], n_averaged: int) -> list[float]:
    """Its middle windows, as many as make a tested value.

    The mean of few windows less the mean of many is skewed, and a test against zero takes that for an effect.
    """
    if len(baseline) < n_averaged:
        raise InputError(
            f"average_ms has {n_averaged} windows, and baseline_ms only {len(baseline)}. Their difference is skewed "
            "even in noise, so a test against zero would find false effects. Make the two spans equally long."
        )
    first = (len(baseline) - n_averaged + 1) // 2
    return baseline[first : first + n_averaged]


def times_of(keys: Question, analysis: Analysis) -> AskedTimes | None:
    if not analysis.times_ms:
        return None
    first_ms, last_ms = analysis.settings["window_ms"]
    window_ms = last_ms - first_ms
    baseline = _chosen("baseline_ms", keys["baseline_ms"], analysis)
    averaged = _chosen("average_ms", keys["average_ms"], analysis)
    for key in ("reliability", "predict", "norm"):
        if key in keys and not averaged:
            raise InputError(f'{key} needs one number of {analysis.name}, which has times. Give "average_ms".')

    clear = [time for time in analysis.times_ms if all(abs(time - other) >= window_ms - 1e-6 for other in baseline)]
    if not clear or not set(averaged) <= set(clear):
        what = "average_ms: some of its windows overlap" if averaged else "baseline_ms: all other windows overlap"
        raise InputError(
            f"{what} those of the baseline. A window lasts {window_ms:g} ms, so the first that is clear of them has "
            f"its centre at {ms_text(baseline[-1] + window_ms)} ms or later."
        )
    if baseline and "against" in keys:
        baseline = _like_with_like(baseline, len(averaged) or 1)
    return AskedTimes(window_ms=window_ms, baseline=baseline, tested=averaged or clear, are_averaged=bool(averaged))
