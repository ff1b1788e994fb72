"""The relation to the score, where it is strongest, equation 16, and whether restlessness could explain it."""

import numpy as np
import pandas as pd

from eegsync.group.cohort import cube_of
from eegsync.group.findings import Findings
from eegsync.measures.moments import mean_z, nanmean
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.thatcher.chains import AT_6_CM, AT_18_AND_24_CM, FROM_BACK, FROM_FRONT, LEFT, RIGHT, UNDER_24_CM
from eegsync.papers.thatcher.sample import SHIFT, Sample, along_chains
from eegsync.stats.estimates import partial_correlation
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import Untestable, Verdict, effect, provided

ON_CHAINS = ("strongest_at_6_cm", "stronger_left", "stronger_posterior")
MEASURE_AXIS, PAIR_AXIS = 1, -1


def _oriented(sample: Sample) -> FloatArray:
    """The durations with locks negated, so that the paper expects every value to rise with the score."""
    return np.stack([sample.shifts, -sample.locks], axis=MEASURE_AXIS)


def _stronger(sample: Sample, these: FloatArray, those: FloatArray, here: str, there: str) -> Verdict:
    sentence = f"the relation to the score is stronger [{here}|{there}] than [{there}|{here}]"
    verdict = effect(sample.with_score(mean_z(these) - mean_z(those)), sentence)
    values, place = (those, there) if verdict.verdict == "contradicted" else (these, here)
    premise = effect(sample.with_score(mean_z(values)), "")
    return provided(verdict, premise, f"the paper's relation holds {place}", of=("replicated", "contradicted"))


def _log_ratio(sample: Sample) -> FloatArray:
    """Shape (subjects, bands)."""
    return nanmean(np.log(sample.shifts / sample.locks), axis=PAIR_AXIS)


def analyse(findings: Findings, sample: Sample) -> None:
    ratio = np.exp([nanmean(bands) for bands in _log_ratio(sample)])
    points = {"panel": "ratio", "series": sample.score_name, "x": ratio, "y": sample.score}
    findings.plotted["figure9"] = pd.concat([findings.plotted.get("figure9"), pd.DataFrame(points)])
    _restlessness(findings, sample)


def decide(findings: Findings, sample: Sample) -> None:
    of_shifts, of_locks = (sample.with_score(mean_z(own)) for own in (sample.shifts, sample.locks))
    findings.verdicts |= {
        "shift_rises_with_score": effect(of_shifts, "higher scorers have [longer|shorter] shifts"),
        "lock_falls_with_score": effect(-of_locks, "higher scorers have [shorter|longer] locks").negated(),
        "score_follows_ratio": effect(
            sample.with_score(mean_z(_log_ratio(sample))), "the score [rises|falls] with shift / lock"
        ),
    }
    with findings.attempt("strongest_in_theta_and_beta"):
        for_shifts, for_locks = ["beta" in band for band in sample.bands], [band == "theta" for band in sample.bands]
        if not (any(for_shifts) and any(for_locks)):
            raise Untestable('The claim needs a band named "theta" and bands whose names hold "beta".')
        values, named = _oriented(sample), np.array([for_shifts, for_locks])
        findings.verdicts["strongest_in_theta_and_beta"] = _stronger(
            sample, values[:, named], values[:, ~named], "for theta locks and beta shifts", "for the rest"
        )
    with findings.attempt(*ON_CHAINS):
        values = along_chains(_oriented(sample), sample.pairs)  # (..., hemispheres, directions, distances)
        near, far, shifts = values[..., AT_6_CM], values[..., AT_18_AND_24_CM], values[:, SHIFT]
        left, right = shifts[..., LEFT, :, :], shifts[..., RIGHT, :, :]
        back, front = shifts[..., FROM_BACK, UNDER_24_CM], shifts[..., FROM_FRONT, UNDER_24_CM]
        findings.verdicts["strongest_at_6_cm"] = _stronger(sample, near, far, "at 6 cm", "at 18 and 24 cm")
        findings.verdicts["stronger_left"] = _stronger(sample, left, right, "on the left", "on the right")
        findings.verdicts["stronger_posterior"] = _stronger(sample, back, front, "at the back", "at the front")


def _restlessness(findings: Findings, sample: Sample) -> None:
    """Short clean stretches cut the long locks, so people who move more seem to have shorter ones."""
    axes = {"subject": sample.subjects, "band": sample.bands, "pair": sample.pairs}
    stretch = np.log(cube_of(sample.rows, "clean_stretch", subject=sample.subjects))
    locks = {
        "lock duration": mean_z(sample.locks),
        "uncensored lock duration": mean_z(cube_of(sample.rows, "lock_duration_uncensored", **axes)),
    }
    tests = {("clean stretch", sample.score_name): sample.with_score(stretch)}
    if sample.age is not None:
        tests["clean stretch", "age"] = partial_correlation(stretch, sample.age)
    for name, values in locks.items():
        tests[name, "clean stretch"] = partial_correlation(values, stretch)
        tests[name, sample.score_name] = sample.with_score(values)
    findings.tables["restlessness"] = pd.DataFrame(
        [{"x": x, "y": y} | test.columns("r") for (x, y), test in tests.items()]
    )
    verdict = findings.verdicts["lock_falls_with_score"]
    uncensored = tests["uncensored lock duration", sample.score_name]
    if verdict.verdict != "inconclusive":
        stays = uncensored.p < ALPHA and uncensored.value * verdict.ours.value > 0
        findings.verdicts["lock_falls_with_score"] = verdict.adding(
            f"With uncensored locks it {'stays' if stays else 'goes, so restlessness can explain it'} "
            f"(r = {uncensored.value:.2f})."
        )
