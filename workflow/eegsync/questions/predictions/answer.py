"""From a question's people and values to its prediction, and the answer."""

from itertools import compress

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked
from eegsync.errors import listing
from eegsync.numerics.arrays import BoolArray
from eegsync.numerics.seeds import generator
from eegsync.questions.cautions import about_people
from eegsync.questions.context import Context
from eegsync.questions.people_values import design_table
from eegsync.questions.predictions import words
from eegsync.questions.predictions.plotted import plotted
from eegsync.questions.predictions.predictors import covariates_of, eeg_values, recording_facts
from eegsync.questions.predictions.result import TITLES, Predicted
from eegsync.questions.result import OTHER_TABLES, Answer
from eegsync.questions.wording import lacking_members
from eegsync.stats.folds import Blocks
from eegsync.stats.model import ALPHA
from eegsync.stats.prediction import Predictors, predict
from eegsync.stats.targets import Groups, Labels, Number
from eegsync.stats.verdicts import Untestable

FEWEST_BLOCKS_OF_ONE_LABEL = 6
FEWEST_IN_TRAINING = 4


def labels_and_blocks(asked: Asked, kept: BoolArray) -> tuple[Labels, Blocks]:
    """Of the subjects who are `kept`. Raises Untestable if they cannot be cross-validated."""
    labels = np.array(asked["predictor"], int if asked["design"] == "groups" else float)[kept]
    if not asked["hold_out"]:
        return labels, Blocks.of(labels)
    blocks, column = Blocks.of(labels, list(compress(asked["blocks"], kept))), asked["hold_out"]
    if len(labels) - np.bincount(blocks.of_people).max() < FEWEST_IN_TRAINING:
        raise Untestable(
            f'Nearly all have the same "{column}". When they are held out, too few people remain for training.'
        )
    if blocks.have_one_label and blocks.count < FEWEST_BLOCKS_OF_ONE_LABEL:
        raise Untestable(
            f'"{asked["column"]}" is the same for all who share a "{column}", of which there are only {blocks.count}. '
            f"At least {FEWEST_BLOCKS_OF_ONE_LABEL} are needed to tell the two apart."
        )
    confined = [name for group, name in enumerate(asked["groups"]) if not np.ptp(blocks.of_people[labels == group])]
    if confined:
        raise Untestable(
            f'All of {listing(confined)} have the same "{column}". When it is held out, none of them remains for '
            "training."
        )
    return labels, blocks


def predicted(name: str, context: Context, used: pd.DataFrame) -> Predicted:
    """`used` has the people's rows of qc.tsv."""
    asked = context.asked
    labels, blocks = labels_and_blocks(asked, context.kept)
    eeg, covariates, facts = eeg_values(context), covariates_of(context), recording_facts(context, used)
    predictors = Predictors(eeg.on_their_scales, list(covariates.values()), list(facts.values()))
    target = Groups(len(asked["groups"])) if asked["design"] == "groups" else Number()
    rng = generator(asked["seed"], "question", name)
    prediction = predict(predictors, target, labels, blocks, rng, asked["permutations"])
    return Predicted(context, eeg, list(covariates), list(facts), prediction)


def _values_table(result: Predicted) -> pd.DataFrame:
    """With each planned value, or else the strongest of the pattern."""
    context, eeg = result.context, result.eeg
    if not context.is_planned:
        strongest = result.pattern["r"].abs().argmax() % len(eeg.labels)
        eeg = eeg.where(np.arange(len(eeg.labels)) == strongest)
    table = design_table(context.asked, context.kept).reset_index(drop=True)
    return pd.concat([table, pd.DataFrame(eeg.as_columns(context.asked))], axis=1)


def prediction_answer(name: str, context: Context, used: pd.DataFrame) -> Answer:
    result = predicted(name, context, used)
    return Answer(
        n=context.design.n,
        answer="effect" if result.prediction.p <= ALPHA else "none_shown",
        summary=f"{words.summary(result)} {lacking_members(context.cohort, context.names)}".rstrip(),
        cautions=list(about_people(context)),
        p=result.prediction.p,
        methods=words.methods_text(result),
        size=TITLES[result.metric],
        tests=result.eeg.labels,
        values=_values_table(result),
        tables={
            "scores": result.scores,
            "predictions": result.predictions,
            "pattern": result.pattern[OTHER_TABLES["pattern"]],
        },
        plotted=plotted(result),
        estimate=list(result.of("eeg")[:3]),
        lead_in_words=f"The prediction of {context.asked['column']} from the EEG",
    )
