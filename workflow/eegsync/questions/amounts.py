"""The cautions on how much signal the compared values rest on."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from eegsync.declarations.asked import AskedAnalysis
from eegsync.declarations.settings import FEWEST_WINDOWS
from eegsync.errors import listing
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.checks import check, differ_in, means_text
from eegsync.questions.context import Context
from eegsync.questions.recordings import is_of_occasion
from eegsync.stats.design import Design
from eegsync.stats.model import ALPHA, Model
from eegsync.stats.verdicts import Untestable
from eegsync.store.features import FeatureMatrix

NOTABLE = 0.05
"""A difference in the amount of signal counts from this share, if it is significant."""
LARGEST_RATIO = 1.2
"""Up to this ratio of a person's windows on two occasions, the tests within subjects keep their 5%."""
MOST_RECORDINGS_LOST, MOST_WINDOWS_LOST = 0.1, 0.5
"""One number of windows for all is advised only if it costs no more."""
SKEWED = (
    "Differences between values from unequal amounts of signal have a skewed distribution, even where the measure has "
    "no bias, and this test can then find false effects in well over 5% of studies"
)


def _counted(analysis: AskedAnalysis) -> str:
    return "number of clean trials" if analysis["times"] else "number of clean windows"


def _by_occasion(context: Context, recordings: pd.DataFrame, column: str, how: str) -> FloatArray:
    """Each subject's mean or count of a column of qc.tsv, shape (occasions, subjects)."""
    rows = []
    for position in range(len(context.asked["occasions"])):
        of_occasion = recordings[is_of_occasion(context.asked, position, recordings)]
        rows.append(of_occasion.groupby("subject")[column].agg(how).reindex(context.subjects))
    return np.array(rows, float)


def _differs(context: Context, amounts: FloatArray) -> bool:
    """Whether `amounts` (occasions, subjects) go with what is compared."""
    amounts = amounts[:, np.isfinite(amounts).all(axis=0)] if context.design.tested == "mean" else amounts
    if not np.isfinite(amounts).any():
        return False
    if context.design.tested != "mean":
        (effect,), (p,) = check(context, amounts[..., None])
        return bool(p < ALPHA and abs(effect) * context.design.unit > NOTABLE * nanmean(amounts))
    if context.asked["weights"]:
        amounts = amounts[np.flatnonzero(context.asked["weights"])]
    means = amounts.mean(axis=1)
    differences = amounts[means.argmax()] - amounts[means.argmin()]
    share = differences.mean() / means.mean()
    p = Model(Design.of_mean(len(differences)), differences[:, None]).fit().p[0]
    return bool(means.max() > LARGEST_RATIO * means.min() or (share > NOTABLE and p < ALPHA))


def _one_number_for_all(counts: FloatArray) -> str:
    """The advice to set `windows` to the number that keeps the most of them; nothing if it would cost too much."""
    counts = np.sort(counts[counts >= FEWEST_WINDOWS])
    n_kept = len(counts) - np.searchsorted(counts, counts)
    shares = np.where(n_kept >= (1 - MOST_RECORDINGS_LOST) * len(counts), counts * n_kept / counts.sum(), 0)
    if not len(counts) or shares.max() < 1 - MOST_WINDOWS_LOST:
        return ""
    best = shares.argmax()
    n_lost = len(counts) - n_kept[best]
    cost = f", and excludes the {n_lost} of {len(counts)} recordings that have fewer" if n_lost else ""
    return f"Set windows: {counts[best]:.0f} under {{key}}, which keeps {shares[best]:.0%} of the windows{cost}."


def _between_people(analysis: AskedAnalysis, windows: FeatureMatrix, rows: pd.DataFrame) -> str:
    """`rows` are the analysis's in qc.tsv, also of other conditions, since its key `windows` holds for all."""
    measures = [windows.measures[name] for name in analysis["measures"]]
    biased = [measure.title for measure in measures if measure.few_windows_raise]
    if not biased:
        return "Fewer windows raise none of the measures asked about, but make them noisier."
    sentences = [f"Fewer windows raise {listing(biased)}."]
    if rows["cross_spectra"].notna().any():
        return f"{sentences[0]} Put their number into the participants table, and add it to adjust_for."
    if not isinstance(analysis["windows"], int):
        counts = windows.values.ravel() if analysis["pools"] else rows["windows"].to_numpy(float)
        sentences.append(_one_number_for_all(counts).replace("{key}", analysis["key"]))
    if unbiased := [measure.title for measure in measures if measure.zero_lag and not measure.few_windows_raise]:
        sentences.append(f"There is no such bias in {listing(unbiased)}.")
    else:
        sentences.append("The measures ppc and dwpli have no such bias.")
    return " ".join(filter(None, sentences))


def _within_people(analysis: AskedAnalysis, windows: FeatureMatrix, rows: pd.DataFrame) -> str:
    measures = (windows.measures[name] for name in analysis["measures"])
    biased = [measure.title for measure in measures if measure.few_windows_raise]
    text = f"{SKEWED}. Fewer windows also raise {listing(biased)}." if biased else f"{SKEWED}."
    if analysis["windows"] == "all" and rows["cross_spectra"].isna().any():
        return f"{text} Set windows: matched under {analysis['key']}."
    return f"{text} Trust only an effect whose p is far below 0.05."


def _in_the_change(analysis: AskedAnalysis, windows: FeatureMatrix, rows: pd.DataFrame) -> str:
    """Where groups are compared in a change, matching does what one number for all would, and costs less."""
    if analysis["windows"] == "all" and rows["cross_spectra"].isna().all():
        return f"That alone can make the changes differ. Set windows: matched under {analysis['key']}."
    return _between_people(analysis, windows, rows)


def _for_equal_recordings(context: Context, analysis: AskedAnalysis) -> str:
    """Those of the three remedies that are still open."""
    keys = [] if analysis["pools"] else ["pool: true"]
    keys += ["windows: matched"] if analysis["windows"] == "all" else []
    remedies = [f"set {' and '.join(keys)} under {analysis['key']}"] if keys else []
    remedies += ['choose one "session"'] if context.asked["averaged"] else []
    text = ", and ".join(remedies)
    return text[0].upper() + text[1:]


def need_like_windows(context: Context) -> None:
    """Raises Untestable for an omnibus test or weights within subjects that unequal windows would make false.

    The plain comparison of two occasions only gets a caution, since the releases have answered it.
    """
    asked, design = context.asked, context.design
    if asked["design"] != "paired" or design.n_occasions < 3:
        return
    for name, windows in context.cohort.windows.items():
        if not windows.values.size:
            continue
        counts = windows.values[:, context.kept, 0].astype(float)
        means = nanmean(counts, axis=1)[design.occasion_weights.any(axis=0)]
        if means.max() > LARGEST_RATIO * means.min():
            analysis = asked["analyses"][name]
            remedy = "Compare two at a time."
            if analysis["windows"] == "all":
                remedy = f"Set windows: matched under {analysis['key']}."
            difference = f"{differ_in(context, _counted(analysis))}{means_text(context, counts)}"
            raise Untestable(f"{difference}, and this test would then find false effects. {remedy}")


def about_windows(context: Context, used: pd.DataFrame, qc: pd.DataFrame) -> Iterator[str]:
    """`used` has the question's rows of qc.tsv, and `qc` all."""
    is_within = context.design.tested == "mean"
    for name, windows in context.cohort.windows.items():
        if not windows.values.size:
            continue
        analysis = context.asked["analyses"][name]
        whose = f" of {name}" if analysis["label"] else ""
        counts = windows.values[:, context.kept, 0].astype(float)
        if _differs(context, counts):
            rows = qc[(qc["analysis"] == name) & (qc["status"] == "used")]
            between = _in_the_change if context.asked["within"] else _between_people
            remedy = (_within_people if is_within else between)(analysis, windows, rows)
            yield f"{differ_in(context, _counted(analysis) + whose)}{means_text(context, counts)}. {remedy}"
        if is_within and (context.asked["averaged"] or not analysis["pools"]):
            samples = ("session", "nunique") if analysis["pools"] else ("status", "count")
            n_averaged = _by_occasion(context, used[used["analysis"] == name], *samples)
            if _differs(context, n_averaged):
                yield (
                    f"{differ_in(context, f'number of averaged recordings{whose}')}{means_text(context, n_averaged)}. "
                    f"{SKEWED}. {_for_equal_recordings(context, analysis)}."
                )


def about_clean_time(context: Context, used: pd.DataFrame) -> Iterator[str]:
    """For the analyses that do not count windows."""
    used = used[~used["analysis"].isin(context.cohort.windows)]
    if used.empty:
        return
    seconds = _by_occasion(context, used, "seconds_used", "mean")
    if _differs(context, seconds):
        harm = SKEWED if context.design.tested == "mean" else "Many measures depend on that"
        yield (
            f"{differ_in(context, 'seconds of clean signal')}{means_text(context, seconds)}. {harm}. "
            "Shorten the recordings that have more clean signal, with start and stop in the table of recordings."
        )
