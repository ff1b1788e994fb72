"""From a question and the analyses' measures to its tests, its answer and the numbers of its figures."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked, analyses_in_sources, planned_names, times_asked
from eegsync.numerics.seeds import generator
from eegsync.questions import cluster_answer, exploratory, planned_answer, plotted, plotted_over_time, wording
from eegsync.questions.alike import about_recording
from eegsync.questions.amounts import about_clean_time, about_windows, need_like_windows
from eegsync.questions.cautions import about_the_test
from eegsync.questions.context import Context
from eegsync.questions.design import design_of, is_repeated, size_name
from eegsync.questions.in_sources import about_regions, other_inverse_text
from eegsync.questions.loss import about_loss
from eegsync.questions.methods import methods_text
from eegsync.questions.names import Names
from eegsync.questions.outcome import Outcome, outcome_of
from eegsync.questions.people_values import design_table, values_table
from eegsync.questions.planned import with_planned_values
from eegsync.questions.predictions.answer import prediction_answer
from eegsync.questions.reading import Cohort, Files, read_cohort
from eegsync.questions.recordings import recordings_of
from eegsync.questions.reliability import reliability
from eegsync.questions.result import COLUMNS, PAIRWISE_COLUMNS, Answer
from eegsync.questions.times import with_times_chosen
from eegsync.questions.timing import about_timing
from eegsync.stats.design import Design
from eegsync.stats.verdicts import Untestable


class OtherInverse(NamedTuple):
    """A question's values where these of its analyses have their other inverse."""

    analyses: list[str]
    cohort: Cohort


def _outcome(name: str, context: Context) -> Outcome:
    return outcome_of(context, generator(context.asked["seed"], "question", name))


def _beside_the_other_inverse(name: str, outcome: Outcome, context: Context, other: OtherInverse | None) -> str:
    if other is None:
        return ""
    try:
        with_other = _outcome(name, _context(context.asked, other.cohort, context.threads))
    except Untestable as reason:
        return f"With the other inverse it cannot be tested: {reason}"
    return other_inverse_text(outcome, with_other, context, other.analyses)


def _tested(name: str, context: Context, other: OtherInverse | None) -> Answer:
    outcome = _outcome(name, context)
    words = cluster_answer if context.is_over_time else planned_answer if context.is_planned else exploratory
    figures = plotted_over_time if context.is_over_time else plotted
    sentences = [
        words.summary(outcome, context) + wording.untested(outcome.values, context),
        _beside_the_other_inverse(name, outcome, context, other),
    ]
    result = Answer(
        n=context.design.n,
        answer="effect" if outcome.is_effect else "none_shown",
        summary=" ".join(filter(None, sentences)),
        cautions=about_the_test(context, outcome),
        p=outcome.p,
        methods=methods_text(outcome, context),
        size=size_name(context.design),
        tests=outcome.tests[COLUMNS],
        pairwise=outcome.pairwise[PAIRWISE_COLUMNS],
        values=values_table(outcome.tests if context.is_planned else outcome.lead, context),
        plotted=figures.of_tests(outcome, context),
        is_repeated=is_repeated(context.asked),
        in_sources=analyses_in_sources(context.asked),
        is_over_time=context.is_over_time,
    )
    result.name_the_lead(outcome.lead, context.names)
    return result


def _context(asked: Asked, cohort: Cohort, threads: int) -> Context:
    """Raises Untestable with the cause."""
    if asked["subjects"] and not cohort.has_values.any():
        raise Untestable("Nobody has a value of these measures and bands; qc.html may say why.")
    names = Names(asked, cohort.asked.values())
    design = design_of(asked, cohort.has_values)
    if planned_names(asked):
        # What a prediction learns from must not depend on who has which label.
        is_predicted = asked["kind"] == "predict"
        cohort = with_planned_values(cohort, asked, Design.of_mean(design.n) if is_predicted else design)
        if not cohort.has_values.any():
            raise Untestable(f"Too few people have any of the planned values. {wording.lacking_members(cohort, names)}")
        design = design_of(asked, cohort.has_values)
    if times_asked(asked):
        cohort = with_times_chosen(cohort, asked)
        design = design_of(asked, cohort.has_values)
    context = Context(asked, cohort, cohort.has_values, design, names, threads)
    need_like_windows(context)
    return context


def _used(context: Context, qc: pd.DataFrame) -> pd.DataFrame:
    """The rows of qc.tsv that the values come from."""
    recordings = recordings_of(context.asked, qc)
    return recordings[(recordings["status"] == "used") & recordings["subject"].isin(context.subjects)]


def _answer(name: str, context: Context, qc: pd.DataFrame | None, other: OtherInverse | None) -> Answer:
    if context.asked["kind"] == "predict" and qc is not None:
        return prediction_answer(name, context, _used(context, qc))
    return reliability(context) if context.asked["design"] == "reliability" else _tested(name, context, other)


def _about_the_recordings(
    context: Context, tests: pd.DataFrame, qc: pd.DataFrame, other: OtherInverse | None
) -> Iterator[str]:
    asked, recordings, used = context.asked, recordings_of(context.asked, qc), _used(context, qc)
    yield from about_recording(asked, context.design_of_people, context.subjects, used)
    yield from about_loss(asked, context.cohort, recordings)
    yield from about_timing(context.names, tests, used, context.cohort.planned_nodes, analyses_in_sources(asked))
    yield from about_regions(context, tests, used, other.analyses if other else [])
    if asked["design"] not in ("reliability", "zero"):
        yield from about_windows(context, used, qc)
        yield from about_clean_time(context, used)


def answer_from(
    name: str,
    asked: Asked,
    cohort: Cohort,
    qc: pd.DataFrame | None = None,
    threads: int = 1,
    other: OtherInverse | None = None,
) -> Answer:
    """`qc` has the rows of qc.tsv. Without them, there is no caution on the recordings."""
    measured = tested = np.asarray(cohort.has_values)
    needs_time_series = "" if qc is None else wording.without_time_series(asked, cohort, recordings_of(asked, qc))
    try:
        context = _context(asked, cohort, threads)
        tested = context.kept
        result = _answer(name, context, qc, other)
        result.summary += f" {needs_time_series}".rstrip()
        if qc is not None:
            result.cautions[:0] = _about_the_recordings(context, result.tests, qc, other)
    except Untestable as reason:
        cause = needs_time_series if needs_time_series and not measured.any() else str(reason).strip()
        cautions = [] if qc is None else list(about_loss(asked, cohort, recordings_of(asked, qc)))
        result = Answer(int(tested.sum()), "untestable", cause, cautions, values=design_table(asked, tested))
    result.cautions += asked["doubts"]
    result.summary += wording.left_out_text(asked, measured, tested)
    return result


def answer(
    name: str, asked: Asked, files: Files, qc: pd.DataFrame, threads: int = 1, other_files: Files | None = None
) -> Answer:
    """`qc` has the rows of qc.tsv, and `other_files` the measures of analyses in sources under their other inverse."""
    other = None
    if other_files and asked["design"] != "reliability":
        other = OtherInverse(list(other_files), read_cohort(asked, {**files, **other_files}))
    return answer_from(name, asked, read_cohort(asked, files), qc, threads, other)
