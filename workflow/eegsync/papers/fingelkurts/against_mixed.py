"""The verdicts on the paper's comparison with its own surrogate, the mixed channels."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from eegsync.group.cohort import role_index
from eegsync.group.findings import Findings
from eegsync.measures.moments import nanmean
from eegsync.numerics.arrays import BoolArray, FloatArray, IntArray
from eegsync.numerics.seeds import generator
from eegsync.papers.fingelkurts.claims import paired
from eegsync.papers.fingelkurts.phase import STEPS_A_MINUTE
from eegsync.papers.fingelkurts.representative import donors
from eegsync.papers.fingelkurts.sets import ROLES
from eegsync.papers.fingelkurts.settings import Settings
from eegsync.papers.fingelkurts.values import LARGE, MIDDLE, Series, Values, orders_between
from eegsync.stats.estimates import against_draws
from eegsync.stats.verdicts import Untestable, Verdict, difference, effect, effect_in_all, provided

MIXINGS = 199
MOST_RECORDS = 500
SITE_AXIS = -2
"""The sites' axis in a stack of transitions, whose shape is (records, sites, steps)."""
SHIFTED_TOO = "shifted channels, which keep each person's own rates, differ in the same way"


def decide(findings: Findings, records: Mapping[str, list[BoolArray]], values: Values, settings: Settings) -> None:
    """Judge the number and the orders of the complexes against mixed channels.

    Mixing people also evens out their rates of transitions, so independent channels would pass for coupled ones.
    A verdict therefore needs each subject's shifted channels to point the same way.
    """
    n_sites = len(values.sites)
    for role in ROLES:
        total_claim = f"total_differs_from_mixed_{role}"
        orders_claim = f"orders_differ_from_mixed_{role}"
        with findings.attempt(total_claim, orders_claim):
            condition = role_index(role, values.conditions, settings)
            real_records = records.get(values.conditions[condition], [])
            if len(real_records) < n_sites:
                raise Untestable(f"Mixing {n_sites} channels needs as many records; the study has {len(real_records)}.")
            real, mixed = _real_and_mixed(real_records, generator(settings["seed"], role, "mixings"))
            total, large_share, middle_share = real
            mixed_totals, mixed_large_shares, mixed_middle_shares = mixed

            complexes = Series.of(values.of["synchrocomplexes"], condition)
            findings.verdicts[total_claim] = _total(total, mixed_totals, complexes)
            findings.verdicts[orders_claim] = _orders(
                _Share(large_share, mixed_large_shares, Series.of(values.share(LARGE), condition)),
                _Share(middle_share, mixed_middle_shares, Series.of(values.share(MIDDLE), condition)),
            )


def _real_and_mixed(records: Sequence[BoolArray], rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """The three `_means` of the records as they are, shape (3,), and after each mixing, shape (3, MIXINGS)."""
    stack = _padded([records[index] for index in rng.permutation(len(records))[:MOST_RECORDS]])
    n_records, n_sites, _ = stack.shape
    sites = np.arange(n_sites)
    real = _means(stack)
    mixed = [_means(stack[donors(n_records, n_sites, rng), sites]) for _ in range(MIXINGS)]
    return real, np.array(mixed).T


def _padded(records: Sequence[BoolArray]) -> IntArray:
    """Stack the records, shape (records, sites, steps). Beyond a record's end is a count that no step can have."""
    n_sites = len(records[0])
    n_steps = max(record.shape[1] for record in records)
    stack = np.full((len(records), n_sites, n_steps), n_sites + 1, np.int32)
    for row, record in zip(stack, records, strict=True):
        row[:, : record.shape[1]] = record
    return stack


def _means(stack: IntArray) -> FloatArray:
    """Average over the `_padded` records: complexes a minute, and the percentages of large and of middle-sized ones."""
    n_records, n_sites, _ = stack.shape
    # Each record has a bin for the orders from 0 to n_sites, and a last one for steps that hold any padding.
    n_bins = n_sites + 2
    orders = np.minimum(stack.sum(axis=SITE_AXIS), n_bins - 1)
    bins = orders + n_bins * np.arange(n_records)[:, None]
    counts = np.bincount(bins.ravel(), minlength=n_records * n_bins).reshape(n_records, n_bins)[:, :-1]

    chances = counts / counts.sum(axis=1, keepdims=True)  # (records, orders)
    total = chances[:, 2:].sum(axis=1)
    large = chances[:, orders_between(LARGE, n_sites)].sum(axis=1)
    middle = chances[:, orders_between(MIDDLE, n_sites)].sum(axis=1)
    with np.errstate(invalid="ignore"):
        return nanmean([STEPS_A_MINUTE * total, 100 * large / total, 100 * middle / total], axis=1)


def _with_linear_null(verdict: Verdict, series: Series) -> Verdict:
    """Say how much the linear surrogate explains. Mixing and shifting destroy volume conduction, so it passes both."""
    if verdict.verdict != "replicated":
        return verdict
    means = series.over_subjects()
    share = max(float((means.linear - means.linear_shifted) / (means.real - means.shifted)), 0)
    sentence = f"The linear surrogate gives {share:.0%} of the difference from shifted channels"
    if share > 0.5:
        sentence += ", so volume conduction can explain it"
    return verdict.adding(f"{sentence}.")


def _total(total: float, mixed_totals: FloatArray, series: Series) -> Verdict:
    """Judge whether the number of complexes differs, in either direction, from that of mixed channels."""
    against_shifted = paired(series.real, series.shifted)
    mixed_mean = float(nanmean(mixed_totals))
    against_mixed = against_draws(total - mixed_mean, mixed_totals - mixed_mean, against_shifted.n)
    verdict = difference(against_mixed, "there are [more|fewer] complexes than in mixed channels").around(mixed_mean)
    premise = effect(against_shifted, "") if total > mixed_mean else effect(-against_shifted, "").negated()
    premise = premise.around(float(nanmean(series.shifted)))
    return _with_linear_null(provided(verdict, premise, SHIFTED_TOO), series)


class _Share(NamedTuple):
    """The percentage of complexes in some orders: over all records, in each mixing, and for each subject."""

    real: float
    mixed: FloatArray
    by_subject: Series


def _orders(large: _Share, middle: _Share) -> Verdict:
    """Judge whether large complexes are commoner than in mixed channels, and middle-sized ones rarer."""
    # Each test is signed so that the paper expects it to be positive.
    against_shifted, against_mixed = {}, {}
    for name, share, sign in (("large complexes", large, 1), ("middle-sized ones", middle, -1)):
        change = paired(share.by_subject.real, share.by_subject.shifted)
        against_shifted[name] = change if sign > 0 else -change
        mixed_mean = float(nanmean(share.mixed))
        against_mixed[name] = against_draws(
            sign * (share.real - mixed_mean), sign * (share.mixed - mixed_mean), change.n
        )
    verdict = effect_in_all(against_mixed, "mixed channels differ in [the paper's|the other] direction for")
    if verdict.verdict == "contradicted":
        weakest = min(against_mixed, key=lambda name: against_mixed[name].value)
        premise = effect(-against_shifted[weakest], "").negated()
        return provided(verdict, premise, SHIFTED_TOO, of=("contradicted",))
    premise = effect_in_all(against_shifted, "")
    return _with_linear_null(provided(verdict, premise, SHIFTED_TOO), large.by_subject)
