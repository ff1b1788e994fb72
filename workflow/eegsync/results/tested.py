"""A file's values at every level as questions test them. The notebook's arrays and the export both start here."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from eegsync.declarations.feature import KEY, LEVELS, QUANTITY
from eegsync.declarations.measure import Measures
from eegsync.declarations.settings import Occasion
from eegsync.questions.parts import Part, parts_of
from eegsync.stats.design import Design
from eegsync.stats.model import FEWEST_SUBJECTS
from eegsync.store.features import FeatureMatrix, Wanted
from eegsync.store.reader import MetricsFile

DIRECTION = "direction"
"""A column beside a feature's key. For a node's mean of a directed measure, it holds one of the measure's `ends`."""


def _parts_on(occasions: slice, matrix: FeatureMatrix) -> Iterator[Part]:
    """The parts of a question about these occasions, with all who have them as the cohort.

    A mean leaves out the places that too few people have for a test. In a study of one or two that would be every
    place, so each person then stands in the cohort several times, which changes no mean.
    """
    cohort = replace(matrix, values=matrix.values[occasions])
    n_subjects = cohort.values.shape[1]
    if cohort.has_values.sum() < FEWEST_SUBJECTS:
        cohort = replace(cohort, values=np.tile(cohort.values, (1, FEWEST_SUBJECTS, 1)))
    everyone = np.ones(cohort.values.shape[1], bool)
    for part in parts_of(cohort, everyone, Design.of_mean(len(everyone))):
        yield part._replace(values=part.values[:, :n_subjects])


def _features_of(parts: Sequence[Part], measures: Measures) -> pd.DataFrame:
    """A row for each place of each part. `pdc_outflow` becomes the measure `pdc` with the direction `outflow`."""
    at_ends = {
        measure.at_end(end).name: (measure.name, end)
        for measure in measures.values()
        if measure.symmetry == "directed"
        for end in measure.ends
    }
    rows = []
    for part in parts:
        measure, direction = at_ends.get(part.quantity.measure, (part.quantity.measure, ""))
        rows.append((*part.quantity._replace(measure=measure), part.time_ms, part.level, direction))
    features = pd.DataFrame(rows, columns=[*QUANTITY, "time_ms", "level", DIRECTION]).astype({"time_ms": float})
    features = features.iloc[np.repeat(features.index, [len(part.places) for part in parts])].reset_index(drop=True)
    places = pd.DataFrame([place for part in parts for place in part.places], columns=["site_a", "site_b"])
    return features.join(places).reindex(columns=[*KEY, DIRECTION])


def _as_tested(matrix: FeatureMatrix, levels: Collection[str], *, paired: bool) -> FeatureMatrix:
    each_alone = [slice(occasion, occasion + 1) for occasion in range(len(matrix.values))]
    values = []
    for occasions in [slice(None)] if paired else each_alone:
        parts = [part for part in _parts_on(occasions, matrix) if part.level in levels]
        no_features = matrix.values[occasions, :, :0]
        values.append(np.concatenate([no_features, *(part.values for part in parts)], axis=2))
    # The parts and their places follow from the features alone, so they are the same on every occasion.
    return replace(matrix, values=np.concatenate(values), features=_features_of(parts, matrix.measures))


def values_as_tested(
    file: MetricsFile,
    occasions: Sequence[Occasion],
    wanted: Wanted,
    levels: Collection[str] = LEVELS,
    *,
    paired: bool = False,
) -> FeatureMatrix:
    """The features that somebody has, for all the file's subjects, with the column `DIRECTION`.

    They stand by measure and band as in the file, and then from the coarsest level to the finest. A measure that no
    question can ask about, such as a spectrum, is given as the file has it, and must be wanted alone.
    `paired` keeps only what a subject has on every occasion, as a question within subjects does.
    """
    stored = file.matrix(file.contents.subjects, occasions, wanted)
    measures = stored.features["measure"].unique()
    if len(measures) and all(file.measures[name].can_be_asked for name in measures):
        matrix = _as_tested(stored, levels, paired=paired)
    else:
        matrix = replace(stored, features=stored.features.assign(**{DIRECTION: ""}))
    features = matrix.features
    ranks = [pd.Index(stored.features[axis].unique()).get_indexer(features[axis]) for axis in QUANTITY]
    order = np.lexsort([pd.Index(LEVELS).get_indexer(features["level"]), *reversed(ranks)])
    is_kept = np.isfinite(matrix.values).any(axis=(0, 1)) & features["level"].isin(levels).to_numpy()
    order = order[is_kept[order]]
    return replace(matrix, values=matrix.values[..., order], features=features.iloc[order].reset_index(drop=True))
