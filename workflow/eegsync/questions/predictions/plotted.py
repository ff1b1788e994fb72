"""The numbers behind a prediction's figures."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from eegsync.declarations.feature import PAIR, SITE
from eegsync.questions.plotted import drawable_pairs
from eegsync.questions.predictions.result import TITLES, Predicted
from eegsync.stats.prediction import MODELS

MOST_MAPS, MOST_BARS, N_BINS = 12, 20, 40
MODEL_TITLES = {
    "eeg": "EEG",
    "covariates": "covariates",
    "recording": "technical details",
    "rivals": "covariates and details",
    "all": "everything",
}


def _false_positive_rates(result: Predicted, model: str, group: int) -> Iterator[tuple[float, int]]:
    """For each member and repeat: the share of the others in their fold with more evidence, and their number."""
    prediction = result.prediction
    is_member = prediction.labels == group
    for evidence, folds in zip(prediction.predictions[model][..., group], prediction.folds, strict=True):
        for person in np.flatnonzero(is_member):
            others = evidence[~is_member & (folds == folds[person])]
            if len(others):
                yield float(np.mean(np.sign(others - evidence[person])) + 1) / 2, len(others)


def _roc_curves(result: Predicted) -> pd.DataFrame:
    """The mean of the folds' curves, weighted by their pairs, so that its area is the AUC."""
    groups, curves = result.context.asked["groups"], []
    for group in range(1 if len(groups) == 2 else len(groups)):
        members = pd.DataFrame(_false_positive_rates(result, "eeg", group), columns=["false_positive_rate", "pairs"])
        pairs_by_rate = members.groupby("false_positive_rate")["pairs"].sum()
        true_positive_rates = pairs_by_rate.cumsum() / pairs_by_rate.sum()
        curves.append(true_positive_rates.rename("true_positive_rate").reset_index().assign(group=groups[group]))
    return pd.concat(curves, ignore_index=True)


def _answer(result: Predicted) -> pd.DataFrame:
    asked = result.context.asked
    if result.is_of_groups:
        table = _roc_curves(result)
    else:
        table = result.predictions.assign(column=asked["column"] + (" (years)" if asked["unit"] == "year" else ""))
    return table.assign(metric=TITLES[result.metric], score=result.of("eeg").value, n=result.context.design.n)


def _models(result: Predicted) -> pd.DataFrame:
    """Those that differ from each other, and have something to predict from."""
    predictors = result.prediction.predictors
    shown = [model for model in MODELS if predictors.models[model] == model and not predictors.is_empty(model)]
    scores = result.scores[result.scores["model"].isin(shown)]
    labels = result.prediction.labels
    chances = {"auc": 0.5, "r2": 0.0, "mae": np.abs(labels - labels.mean()).mean()}
    chances["balanced_accuracy"] = 1 / max(len(result.context.asked["groups"]), 1)
    return scores[["value", "ci_low", "ci_high", "p"]].assign(
        model=scores["model"].map(MODEL_TITLES),
        metric=scores["metric"].map(TITLES),
        chance=scores["metric"].map(chances),
    )


def _permutations(result: Predicted) -> pd.DataFrame:
    observed, *permuted = result.prediction.scores["eeg"][0]
    counts, edges = np.histogram(permuted, N_BINS)
    bins = pd.DataFrame({"low": edges[:-1], "high": edges[1:], "permutations": counts})
    return bins.assign(metric=TITLES[result.metric], observed=observed, p=result.of("eeg").p)


def _pattern(result: Predicted) -> pd.DataFrame:
    """The maps of the quantities that the model reads most; or without pairs and nodes, the strongest values."""
    context, pattern = result.context, result.pattern
    on_maps = context.names.titled(pattern[pattern["level"].isin([PAIR, SITE])])
    if on_maps.empty:
        strongest = pattern.loc[pattern["r"].abs().nlargest(MOST_BARS).index]
        return strongest[["of", "r"]].assign(title=list(map(context.names.test, strongest.itertuples())))
    strengths = (on_maps["r"] ** 2).groupby([on_maps["title"], on_maps["of"]]).transform("mean")
    is_shown = strengths.rank(method="dense", ascending=False) <= MOST_MAPS
    shown = on_maps[is_shown].assign(site_b=on_maps["site_b"].mask(on_maps["level"] == SITE, on_maps["site_a"]))
    return drawable_pairs(shown, ["title", "of", "level", "site_a", "site_b", "r"], context)


def plotted(result: Predicted) -> dict[str, pd.DataFrame]:
    return {
        "answer": _answer(result),
        "models": _models(result),
        "permutations": _permutations(result),
        "pattern": _pattern(result),
    }
