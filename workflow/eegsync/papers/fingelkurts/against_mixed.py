"""The verdicts on the paper's comparison with its own surrogate, the mixed channels."""

from collections.abc import Mapping, Sequence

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

MIXINGS, MOST_RECORDS = 199, 500
SITE_AXIS, ORDER_AXIS, RECORD_AXIS = -2, -1, -1
"""Of the transitions, of the counts of each record, and of the numbers made from those."""
SHIFTED_TOO = "shifted channels, which keep each person's own rates, differ in the same way"


def _padded(records: Sequence[BoolArray]) -> IntArray:
    """Shape (records, sites, steps). Beyond a record's end is a count that no step can have."""
    stack = np.full(
        (len(records), len(records[0]), max(own.shape[1] for own in records)), len(records[0]) + 1, np.int32
    )
    for row, own in zip(stack, records, strict=True):
        row[:, : own.shape[1]] = own
    return stack


def _means(stack: IntArray) -> FloatArray:
    """Over the `_padded` records: complexes a minute, and the percentages of large and of middle-sized ones."""
    n_records, n_sites, _ = stack.shape
    orders = np.minimum(stack.sum(axis=SITE_AXIS), n_sites + 1) + (n_sites + 2) * np.arange(n_records)[:, None]
    counts = np.bincount(orders.ravel(), minlength=n_records * (n_sites + 2)).reshape(n_records, -1)[:, :-1]
    chances = counts / counts.sum(axis=ORDER_AXIS, keepdims=True)
    total = chances[:, 2:].sum(axis=ORDER_AXIS)
    large, middle = (chances[:, orders_between(span, n_sites)].sum(axis=ORDER_AXIS) for span in (LARGE, MIDDLE))
    with np.errstate(invalid="ignore"):
        return nanmean([STEPS_A_MINUTE * total, 100 * large / total, 100 * middle / total], axis=RECORD_AXIS)


def _linear_null(verdict: Verdict, series: Series) -> Verdict:
    """Both surrogates destroy volume conduction, so it passes either of them."""
    if verdict.verdict != "replicated":
        return verdict
    means = series.over_subjects()
    share = max(float((means.linear - means.linear_shifted) / (means.real - means.shifted)), 0)
    explained = ", so volume conduction can explain it" * bool(share > 0.5)
    return verdict.adding(f"The linear surrogate gives {share:.0%} of the difference from shifted channels{explained}.")


def _total(ours: float, null: FloatArray, series: Series) -> Verdict:
    by_subject, level = paired(series.real, series.shifted), float(nanmean(null))
    found = against_draws(ours - level, null - level, by_subject.n)
    verdict = difference(found, "there are [more|fewer] complexes than in mixed channels").around(level)
    premise = effect(by_subject, "") if ours > level else effect(-by_subject, "").negated()
    return _linear_null(provided(verdict, premise.around(float(nanmean(series.shifted))), SHIFTED_TOO), series)


def _orders(ours: Sequence[float], nulls: Sequence[FloatArray], large: Series, middle: Series) -> Verdict:
    by_subject = {
        "large complexes": paired(large.real, large.shifted),
        "middle-sized ones": -paired(middle.real, middle.shifted),
    }
    parts = {
        name: against_draws(sign * (own - float(nanmean(null))), sign * (null - nanmean(null)), by_subject[name].n)
        for name, sign, own, null in zip(by_subject, (1, -1), ours, nulls, strict=True)
    }
    verdict = effect_in_all(parts, "mixed channels differ in [the paper's|the other] direction for")
    if verdict.verdict == "contradicted":
        weakest = min(parts, key=lambda name: parts[name].value)
        return provided(verdict, effect(-by_subject[weakest], "").negated(), SHIFTED_TOO, of=("contradicted",))
    return _linear_null(provided(verdict, effect_in_all(by_subject, ""), SHIFTED_TOO), large)


def decide(findings: Findings, records: Mapping[str, list[BoolArray]], values: Values, settings: Settings) -> None:
    """Mixing people also evens out their rates of transitions, which independent channels would pass for coupling."""
    for role in ROLES:
        of_total, of_orders = f"total_differs_from_mixed_{role}", f"orders_differ_from_mixed_{role}"
        with findings.attempt(of_total, of_orders):
            condition, rng = role_index(role, values.conditions, settings), generator(settings["seed"], role, "mixings")
            if len(own := records.get(values.conditions[condition], [])) < len(values.sites):
                raise Untestable(
                    f"Mixing {len(values.sites)} channels needs as many records; the study has {len(own)}."
                )
            stack = _padded([own[index] for index in rng.permutation(len(own))[:MOST_RECORDS]])
            sites = np.arange(len(values.sites))
            mixings = (stack[donors(len(stack), len(sites), rng), sites] for _ in range(MIXINGS))
            total, *shares = _means(stack)
            mixed_totals, *mixed_shares = np.array(list(map(_means, mixings))).T
            complexes = Series.of(values.of["synchrocomplexes"], condition)
            findings.verdicts[of_total] = _total(total, mixed_totals, complexes)
            large, middle = (Series.of(values.share(span), condition) for span in (LARGE, MIDDLE))
            findings.verdicts[of_orders] = _orders(shares, mixed_shares, large, middle)
