"""The verdicts on the paper's comparison with its own surrogate, the mixed channels."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eegsync.arrays import BoolArray, FloatArray
from eegsync.measures.moments import nanmean
from eegsync.papers.cohort import role_index
from eegsync.papers.findings import Findings
from eegsync.papers.fingelkurts.claims import paired
from eegsync.papers.fingelkurts.phase import STEPS_A_MINUTE
from eegsync.papers.fingelkurts.representative import mixed
from eegsync.papers.fingelkurts.sets import ROLES
from eegsync.papers.fingelkurts.values import LARGE, MIDDLE, Values, orders_between
from eegsync.seeds import generator
from eegsync.stats.estimates import against_draws
from eegsync.stats.verdicts import Untestable, difference, effect, provided

MIXINGS, MOST_RECORDS = 199, 500
SHIFTED_TOO = "shifted channels, which keep each person's own rates, differ in the same way"


def _means(records: Sequence[BoolArray]) -> FloatArray:
    """Over the records: complexes a minute, and the percentage of large less that of middle-sized ones."""
    n_sites = len(records[0])
    chances = np.array([np.bincount(own.sum(axis=0), minlength=n_sites + 1) / own.shape[1] for own in records])
    total = chances[:, 2:].sum(axis=1)
    large, middle = (chances[:, orders_between(span, n_sites)].sum(axis=1) for span in (LARGE, MIDDLE))
    with np.errstate(invalid="ignore"):
        return nanmean([STEPS_A_MINUTE * total, 100 * (large - middle) / total], axis=1)


def decide(
    findings: Findings, records: Mapping[str, list[BoolArray]], values: Values, settings: Mapping[str, Any]
) -> None:
    """Mixing people also evens out their rates of transitions, which independent channels would pass for coupling."""
    for role in ROLES:
        names = [f"total_differs_from_mixed_{role}", f"orders_differ_from_mixed_{role}"]
        with findings.attempt(*names):
            c, rng = role_index(role, values.conditions, settings), generator(settings["seed"], role, "mixings")
            if len(own := records.get(values.conditions[c], [])) < len(values.sites):
                raise Untestable(
                    f"Mixing {len(values.sites)} channels needs as many records; the study has {len(own)}."
                )
            own = [own[index] for index in rng.permutation(len(own))[:MOST_RECORDS]]
            draws = np.array([_means(mixed(own, rng)) for _ in range(MIXINGS)]).T
            tests = (
                (difference, "there are [more|fewer] complexes than", values.of["synchrocomplexes"]),
                (effect, "complexes are [larger|smaller] than", values.share(LARGE) - values.share(MIDDLE)),
            )
            for name, (rule, sentence, series), ours, null in zip(names, tests, _means(own), draws, strict=True):
                by_subject, level = paired(*series[:2, c]), float(nanmean(null))
                found = rule(against_draws(ours - level, null - level, by_subject.n), f"{sentence} in mixed channels")
                premise = effect(by_subject, "") if ours > level else effect(-by_subject, "").negated()
                premise = premise.around(float(nanmean(series[1, c])))
                findings.verdicts[name] = provided(
                    found.around(level), premise, SHIFTED_TOO, of=("replicated", "contradicted")
                )
