"""From a question about a norm to its answer, its tables and the numbers of its figures."""

from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked, analyses_in_sources
from eegsync.questions.loss import about_loss
from eegsync.questions.names import Names
from eegsync.questions.norms import age_slopes, words
from eegsync.questions.norms.judging import EXTREME, Judged, judge
from eegsync.questions.norms.plotted import plotted
from eegsync.questions.norms.saved import SavedNorm
from eegsync.questions.parts import HEADLINE_LEVELS
from eegsync.questions.people_values import design_table
from eegsync.questions.reading import Cohort
from eegsync.questions.recordings import recordings_of
from eegsync.questions.result import OTHER_TABLES, Answer
from eegsync.questions.side_by_side import LABELS
from eegsync.questions.timing import about_timing
from eegsync.questions.wording import left_out_text, without_time_series
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import Untestable

OF_A_Z = ["subject", *LABELS, "value", "z"]


class NormAnswer(NamedTuple):
    answer: Answer
    norm: SavedNorm | None
    z_scores: pd.DataFrame
    pages: list[dict[str, Any]]
    """What each person's page says of them."""
    doubts: list[str]
    """What every page says."""


def _people(judged: Judged) -> pd.DataFrame:
    at_largest = judged.norm.values.iloc[np.nan_to_num(np.abs(judged.z), nan=-1).argmax(axis=1)]
    table = pd.DataFrame(
        {
            "subject": judged.asked["subjects"],
            "in_norm": judged.in_norm,
            "largest_z": judged.largest,
            "p": judged.p,
            "largest_at": (at_largest["title"] + ", " + at_largest["place"]).to_numpy(),
            "n_values": np.isfinite(judged.z).sum(axis=1),
            "n_extreme": np.sum(np.abs(judged.z) > EXTREME, axis=1),
            "cautions": ["; ".join(texts) for texts in judged.cautions],
        }
    )
    return table[judged.is_judged]


def _z_scores(judged: Judged) -> pd.DataFrame:
    """A row for each person and each value that they have."""
    people, columns = np.nonzero(np.isfinite(judged.z))
    labels = judged.norm.values[LABELS].astype("category").iloc[columns].reset_index(drop=True)
    subjects = pd.Categorical.from_codes(people, judged.asked["subjects"])
    return labels.assign(subject=subjects, value=judged.table.values[people, columns], z=judged.z[people, columns])[
        OF_A_Z
    ]


def _pages(judged: Judged, people: pd.DataFrame) -> list[dict[str, Any]]:
    """For everyone outside the norm, and for those of its own people who deviate."""
    shown = people[~people["in_norm"] | (people["p"] <= ALPHA)]
    covariates = judged.asked["covariates"]
    return [
        row
        | {"cautions": judged.cautions[person], "covariates": {name: covariates[name][person] for name in covariates}}
        for person, row in shown.to_dict("index").items()
    ]


def _values_table(judged: Judged) -> pd.DataFrame:
    headline = judged.table.where(judged.norm.values["level"].isin(HEADLINE_LEVELS).to_numpy())
    table = design_table(judged.asked, np.ones(len(judged.in_norm), bool)).assign(in_norm=judged.in_norm)
    return pd.concat([table, pd.DataFrame(headline.as_columns(judged.asked))], axis=1)[judged.is_judged]


def _answered(judged: Judged, names: Names) -> NormAnswer:
    if not judged.is_judged.any():
        causes = "; ".join(dict.fromkeys(text for texts in judged.cautions for text in texts))
        raise Untestable(f"Nobody can be judged by this norm: {causes or 'they have none of its values'}.")
    people, slopes, p = _people(judged), age_slopes.age_slopes(judged), judged.p_of_the_others
    used = judged.used[judged.used["subject"].isin(list(compress(judged.asked["subjects"], judged.is_judged)))]
    in_sources = analyses_in_sources(judged.asked)
    answer = Answer(
        n=len(people),
        answer="effect" if p is not None and p <= ALPHA else "none_shown",
        summary=words.summary(judged, people, slopes),
        cautions=[
            *words.about_the_people(judged),
            *words.about_the_norm(judged),
            *about_timing(names, judged.norm.values, used, in_sources=in_sources),
        ],
        p=p,
        methods=words.methods_text(judged, slopes, names),
        values=_values_table(judged),
        tables={"people": people, "age_slopes": slopes[OTHER_TABLES["age_slopes"]]},
        plotted=plotted(judged, people),
    )
    doubts = [*words.about_the_norm(judged), *judged.asked["of_the_saved_norm"]]
    return NormAnswer(answer, judged.norm, _z_scores(judged), _pages(judged, people), doubts)


def norm_answer(asked: Asked, cohort: Cohort, qc: pd.DataFrame, saved: SavedNorm | None = None) -> NormAnswer:
    """`qc` has the rows of qc.tsv. `saved` is the norm that the question names, if it names one."""
    recordings, measured = recordings_of(asked, qc), np.asarray(cohort.has_values)
    try:
        judged = judge(asked, cohort, recordings[recordings["status"] == "used"], saved)
        result, is_judged = _answered(judged, Names(asked, cohort.asked.values())), judged.is_judged
    except Untestable as reason:
        answer = Answer(int(measured.sum()), "untestable", str(reason), values=design_table(asked, measured))
        result, is_judged = NormAnswer(answer, saved, pd.DataFrame(columns=OF_A_Z), [], []), measured
    answer = result.answer
    answer.cautions += [*about_loss(asked, cohort, recordings), *asked["of_the_saved_norm"], *asked["doubts"]]
    answer.summary += f" {without_time_series(asked, cohort, recordings)}".rstrip()
    answer.summary += left_out_text(asked, measured, is_judged, "value that the norm can judge")
    return result
