"""From a question and the analyses' measures to its tests, its answer and the numbers of its figures."""

from itertools import compress

import pandas as pd

from eegsync.declarations.settings import Asked
from eegsync.errors import listing
from eegsync.numerics.seeds import generator
from eegsync.questions import plotted, wording
from eegsync.questions.alike import about_recording
from eegsync.questions.cautions import about_the_test
from eegsync.questions.context import Context
from eegsync.questions.design import design_of, size_name
from eegsync.questions.loss import about_loss
from eegsync.questions.methods import methods_text
from eegsync.questions.names import Names
from eegsync.questions.parts import Blocks
from eegsync.questions.reading import Cohort, Files, read_cohort
from eegsync.questions.recordings import recordings_of
from eegsync.questions.reliability import reliability
from eegsync.questions.result import COLUMNS, Answer, leading, tests_among
from eegsync.questions.timing import about_timing
from eegsync.stats.draws import draws_for
from eegsync.stats.family import family_of
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import Untestable


def _tested(name: str, context: Context, used: pd.DataFrame) -> Answer:
    asked, design = context.asked, context.design
    permutations = draws_for(design, generator(asked["seed"], "question", name), asked["permutations"])
    blocks = Blocks(context.parts())
    family = family_of(design, iter(blocks), permutations, asked["network_threshold"])
    values = blocks.labels.join(family.tests)
    tests = tests_among(values, asked)
    is_effect = family.p <= ALPHA
    summary = wording.effect(tests, family.p, context) if is_effect else wording.no_effect(tests, family.p, context)
    return Answer(
        n=design.n,
        answer="effect" if is_effect else "none_shown",
        summary=summary + wording.untested(values, context),
        cautions=about_the_test(context, tests, family, used),
        p=family.p,
        methods=methods_text(tests, context, permutations.n_permuted),
        size=size_name(design),
        tests=tests[COLUMNS],
        plotted=plotted.of_tests(tests, leading(tests, is_effect=is_effect), blocks.whole_head, context),
        df_effect=design.df_effect,
    )


def _answered(name: str, asked: Asked, cohort: Cohort, names: Names, recordings: pd.DataFrame) -> Answer:
    kept = cohort.has_values
    if asked["subjects"] and not kept.any():
        raise Untestable("Nobody has a value of these measures and bands; qc.html may say why.")
    context = Context(asked, cohort, kept, design_of(asked, kept), names)
    used = recordings[(recordings["status"] == "used") & recordings["subject"].isin(context.subjects)]
    result = reliability(context) if asked["design"] == "reliability" else _tested(name, context, used)
    result.cautions = [
        *about_recording(asked, context.design, context.subjects, used),
        *about_loss(asked, cohort, recordings),
        *about_timing(names, result.tests, used),
        *result.cautions,
    ]
    result.name_the_lead(names)
    return result


def answer(name: str, asked: Asked, files: Files, qc: pd.DataFrame) -> Answer:
    """`qc` has the rows of qc.tsv."""
    cohort = read_cohort(asked, files)
    names, kept = Names(asked, cohort.asked.values()), cohort.has_values
    recordings = recordings_of(asked, qc)
    needs_time_series = wording.without_time_series(asked, names, recordings)
    try:
        result = _answered(name, asked, cohort, names, recordings)
        result.summary += f" {needs_time_series}".rstrip()
    except Untestable as reason:
        cause = needs_time_series if needs_time_series and not kept.any() else str(reason)
        result = Answer(int(kept.sum()), "untestable", cause, list(about_loss(asked, cohort, recordings)))
    result.cautions += asked["doubts"]
    left_out = dict(asked["left_out"])
    if kept.any():
        lost = compress(asked["subjects"], ~kept)
        left_out["usable recording"] = [subject for subject in lost if subject not in asked["excluded"]]
    lacking = [f"{listing(subjects, 8)} (no {what})" for what, subjects in left_out.items() if subjects]
    if asked["excluded"]:
        lacking.append(f"{listing(asked['excluded'], 8)} (excluded by hand)")
    if lacking:
        result.summary += f" Left out: {'; '.join(lacking)}."
    return result
