"""A prediction's answer and methods paragraph."""

from collections.abc import Iterator

from eegsync.errors import listing
from eegsync.questions.predictions.result import TITLES, Predicted
from eegsync.questions.side_by_side import values_text
from eegsync.questions.wording import number, setting
from eegsync.stats.model import ALPHA
from eegsync.stats.prediction import Estimate
from eegsync.stats.ridge import PENALTIES
from eegsync.stats.verdicts import p_text


def _two_decimals(value: float) -> str:
    return f"{value:z.2f}".replace("-", "−")


def _with_interval(estimate: Estimate) -> str:
    value, low, high = map(_two_decimals, estimate[:3])
    return f"{value} (95% CI {low} to {high})"


def _score(result: Predicted, model: str) -> str:
    estimate = result.of(model)
    return f"{TITLES[result.metric]} = {_two_decimals(estimate.value)} ({p_text(estimate.p)})"


def _second_metric(result: Predicted) -> str:
    prediction, asked = result.prediction, result.context.asked
    if result.is_of_groups:
        accuracy = _with_interval(prediction.estimate("eeg", "balanced_accuracy"))
        return f"Its balanced accuracy is {accuracy}, where guessing gives {1 / len(asked['groups']):.2f}."
    error, unit = prediction.estimate("eeg", "mae"), "" if asked["unit"] == "unit" else f" {asked['unit']}s"
    of_the_mean = abs(prediction.labels - prediction.labels.mean()).mean()
    return (
        f"Its mean absolute error is {number(error.value)}{unit} (95% CI {number(error.ci_low)} to "
        f"{number(error.ci_high)}), where guessing the mean gives {number(of_the_mean)}."
    )


def _of_the_eeg(result: Predicted) -> Iterator[str]:
    asked, eeg = result.context.asked, result.of("eeg")
    predicts = eeg.p <= ALPHA
    yield (
        f"In {result.context.people}{setting(asked)}, the EEG {'predicts' if predicts else 'is not shown to predict'} "
        f"{asked['column']} in held-out people: {TITLES[result.metric]} = {_with_interval(eeg)}, {p_text(eeg.p)}."
    )
    if predicts and eeg.value <= result.chance:
        yield "That is better than with permuted labels, but too poor to be of use."
    elif predicts and eeg.ci_low <= result.chance:
        yield "The interval still includes chance, because it is conservative and the p value is one-sided."
    elif not predicts and eeg.ci_low > result.chance:
        yield "The interval lies above chance, but it is only approximate, and the permutation test decides."
    yield _second_metric(result)


def _of_the_rivals(result: Predicted) -> Iterator[str]:
    if result.covariates:
        yield f"The covariates alone ({listing(result.covariates)}) give {_score(result, 'covariates')}."
    else:
        yield "No covariate was named under adjust_for, so the EEG was not compared with any."
    if result.facts:
        yield f"The technical details of the recordings alone give {_score(result, 'recording')}."
    else:
        yield "The recordings do not differ in any known technical detail, so these cannot explain a prediction."
    if not result.has_rivals:
        return
    prediction = result.prediction
    gain = prediction.gain(result.metric)
    if result.of("eeg").p > ALPHA:
        yield "So the EEG is not shown to add anything to them."
    elif not prediction.some_rival_predicts:
        outcome = (
            "and adding the EEG improves on them" if gain.p <= ALPHA else "though the EEG's gain over them is uncertain"
        )
        yield f"Neither covariates nor technical details are shown to predict it, {outcome} ({p_text(gain.p)})."
    else:
        adds = "adds" if gain.p <= ALPHA else "is not shown to add anything"
        scores = (_two_decimals(result.of(model).value) for model in (prediction.best_rival, "all"))
        yield (
            f"The EEG {adds} to the best model of covariates or technical details: {TITLES[result.metric]} is "
            f"{' without it and '.join(scores)} with it ({p_text(gain.p)})."
        )
        if gain.p > ALPHA:
            yield "So the EEG's prediction may only reflect those."


def summary(result: Predicted) -> str:
    return " ".join([*_of_the_eeg(result), *_of_the_rivals(result)])


def _folds_text(result: Predicted) -> str:
    hold_out, blocks, folds = result.context.asked["hold_out"], result.prediction.blocks, result.prediction.folds
    if blocks.go_one_at_a_time:
        return f'leaving out each of the {blocks.count} levels of "{hold_out}" in turn'
    together = f', with each of the {blocks.count} levels of "{hold_out}" kept in one fold' if hold_out else ""
    return f"in {folds.max() + 1} folds that were drawn without the labels, repeated {len(folds)} times{together}"


def _permutations_text(result: Predicted) -> str:
    asked = result.context.asked
    text = f"The whole procedure was repeated on {asked['permutations']:,} permutations of the labels"
    if asked["hold_out"]:
        blocks = result.prediction.blocks
        way = "within the" if blocks.go_one_at_a_time else "within and between equally sized"
        if blocks.have_one_label:
            way = "between whole"
        text += f' {way} levels of "{asked["hold_out"]}" (Winkler et al. 2015)'
    return f"{text}, which gave its one-sided p."


def _rivals_text(result: Predicted) -> str:
    rivals = []
    if result.covariates:
        rivals.append(f"the covariates ({listing(result.covariates)}; numeric ones as piecewise linear terms)")
    if result.facts:
        rivals.append(f"the technical details of the recordings ({listing(map(str.lower, result.facts), 30)})")
    if not rivals:
        return ""
    return (
        f"The same model was fitted to {' and to '.join(rivals)}, and to all predictors together. The EEG's added "
        "value was the score of this full model minus that of the best model without the EEG, and was tested one-sided "
        "with its jackknife standard error."
    )


def methods_text(result: Predicted) -> str:
    context = result.context
    scores = "R² and the mean absolute error were computed from the pooled predictions of all folds."
    if result.is_of_groups:
        each = " for each group against the others" if len(context.asked["groups"]) > 2 else ""
        scores = (
            f"The AUC was computed within folds{each}. For the balanced accuracy, each group's predicted membership "
            "(coded 0 or 1 in training) was divided by that group's share of the training set, and a person was "
            "assigned to the group with the largest ratio."
        )
    sentences = [
        f"We predicted {context.asked['column']} in {context.people}{setting(context.asked)}, from "
        f"{values_text(result.eeg.labels, context.names)}, by ridge regression (Hoerl and Kennard 1970), "
        f"cross-validated {_folds_text(result)}.",
        "Within each training set, missing values were replaced by the mean, the predictors were standardised, and "
        f"the penalty was chosen from {len(PENALTIES)} candidates by leave-one-out cross-validation.",
        scores,
        _permutations_text(result),
        (
            "The 95% confidence intervals came from the jackknife, with its variance doubled because each person "
            "serves both for testing and for training."
        ),
        _rivals_text(result),
        (
            "To interpret the model, we refitted it to all people and correlated each EEG value with its output (the "
            "pattern; Haufe et al. 2014)."
        ),
    ]
    return " ".join(filter(None, sentences))
