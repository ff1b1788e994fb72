"""From a question and the analyses' measures to its tests, its answer and the numbers of its figures."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress

import numpy as np
import pandas as pd

from eegsync.declarations.settings import Asked
from eegsync.errors import listing
from eegsync.numerics.seeds import generator
from eegsync.questions import cautions, plotted, wording
from eegsync.questions.cohort import WHOLE_HEAD, Files, Measured, Part, in_blocks, read_asked
from eegsync.questions.design import counts, design_of, size_name
from eegsync.questions.reliability import reliability
from eegsync.questions.tests import COLUMNS, Answer, in_order, leading
from eegsync.stats.family import family_of
from eegsync.stats.model import ALPHA
from eegsync.stats.permutation import draws_for
from eegsync.stats.verdicts import Untestable


def _tested(
    name: str, asked: Asked, measured: Sequence[Measured], beside: Mapping[str, Measured], qc: pd.DataFrame
) -> Answer:
    kept = np.any([own.has_any for own in measured], axis=0)
    if asked["subjects"] and not kept.any():
        raise Untestable("Nobody has a value of these measures and bands; qc.html may say why.")
    if asked["reliability"]:
        return reliability(asked, measured, kept)
    context = cautions.Context(asked, kept, design := design_of(asked, kept))
    labels, whole = list[pd.DataFrame](), list[Part]()

    def parts() -> Iterator[Part]:
        for part in (part for own in measured for part in own.parts(kept, design)):
            whole.extend([part] * (part.level == WHOLE_HEAD))
            yield part

    draws = draws_for(design, generator(asked["seed"], "question", name), asked["permutations"])
    family = family_of(design, in_blocks(parts(), labels), draws, asked["network_threshold"])
    values = pd.concat(labels, ignore_index=True).join(family.tests)
    if (tests := in_order(values.dropna(subset="p"), asked)).empty:
        raise Untestable("No value varies, or is known for enough people.")

    is_effect, people = family.p <= ALPHA, counts(asked, kept)
    qc = qc[(qc["status"] == "used") & qc["analysis"].isin(asked["measures"]) & qc["condition"].isin(asked["origins"])]
    qc = qc[qc["subject"].isin(context.subjects)]
    warned = [
        *cautions.about_amounts(context, qc, beside.get("windows")),
        *cautions.about_equipment(context, qc),
        *cautions.about_people(context),
        *cautions.about_power(context, beside.get("power"), tests, is_effect=is_effect),
        *(cautions.about_lag(tests) if is_effect else ()),
        *cautions.about_subjects(context, family),
    ]
    positions = {site: point for own in measured for site, point in own.positions.items()}
    return Answer(
        n=design.n,
        answer="effect" if is_effect else "none_shown",
        summary=(wording.found if is_effect else wording.not_found)(tests, family.p, people, asked, design)
        + wording.untested(values, asked),
        cautions=warned,
        p=family.p,
        methods=wording.methods(tests, people, asked, design, len(draws.order) - 1),
        size=size_name(design),
        tests=tests[COLUMNS],
        plotted=plotted.numbers(tests, whole, context, positions)
        | plotted.of_answer(tests, leading(tests, is_effect=is_effect), measured, context, positions),
        df_effect=design.df_effect,
    )


def answer(name: str, asked: Asked, files: Files, qc: pd.DataFrame) -> Answer:
    """`qc` has the rows of qc.tsv."""
    measured, beside = read_asked(asked, files)
    kept = np.any([own.has_any for own in measured], axis=0)
    no_series = wording.without_time_series(asked, qc)
    try:
        found = _tested(name, asked, measured, beside, qc)
        found.summary += f" {no_series}".rstrip()
    except Untestable as reason:
        found = Answer(int(kept.sum()), "untestable", no_series if no_series and not kept.any() else str(reason))
    left_out = asked["left_out"] | {"usable recording": list(compress(asked["subjects"], ~kept & kept.any()))}
    if lacking := [f"{listing(subjects, 8)} (no {what})" for what, subjects in left_out.items() if subjects]:
        found.summary += f" Left out: {'; '.join(lacking)}."
    return found
