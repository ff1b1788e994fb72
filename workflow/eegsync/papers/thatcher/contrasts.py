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


def decide(findings: Findings, sample: Sample) -> None:
    """Judge the claims that rest on one partial correlation with the score."""
    shifts_r = sample.with_score(mean_z(sample.shifts))
    locks_r = sample.with_score(mean_z(sample.locks))
    ratio_r = sample.with_score(mean_z(_log_ratio(sample)))
    findings.verdicts |= {
        "shift_rises_with_score": effect(shifts_r, "higher scorers have [longer|shorter] shifts"),
        "lock_falls_with_score": effect(-locks_r, "higher scorers have [shorter|longer] locks").negated(),
        "score_follows_ratio": effect(ratio_r, "the score [rises|falls] with shift / lock"),
    }
    with findings.attempt("strongest_in_theta_and_beta"):
        findings.verdicts["strongest_in_theta_and_beta"] = _strongest_in_theta_and_beta(sample)
    with findings.attempt(*ON_CHAINS):
        _decide_on_chains(findings, sample)


def analyse(findings: Findings, sample: Sample) -> None:
    """Add the cohort to Figure 9, and check for restlessness. This needs the verdicts of `decide`."""
    geometric_means = np.exp([nanmean(by_band) for by_band in _log_ratio(sample)])
    points = {"panel": "ratio", "series": sample.score_name, "x": geometric_means, "y": sample.score}
    findings.plotted["figure9"] = pd.concat([findings.plotted.get("figure9"), pd.DataFrame(points)])
    _restlessness(findings, sample)


def _log_ratio(sample: Sample) -> FloatArray:
    """The mean over pairs of ln(shift / lock), shape (subjects, bands); equation 16 of Thatcher et al. (2008)."""
    return nanmean(np.log(sample.shifts / sample.locks), axis=PAIR_AXIS)


def _oriented(sample: Sample) -> FloatArray:
    """The durations with locks negated, so that the paper expects every value to rise with the score."""
    return np.stack([sample.shifts, -sample.locks], axis=MEASURE_AXIS)


def _stronger(sample: Sample, claimed: FloatArray, others: FloatArray, here: str, there: str) -> Verdict:
    """Judge whether the score is related more strongly to the `claimed` durations than to the `others`.

    The test is the partial correlation of the score with mean_z(claimed) − mean_z(others). The relation that comes
    out stronger must also hold by itself. `here` and `there` put the two sets into words.
    """
    sentence = f"the relation to the score is stronger [{here}|{there}] than [{there}|{here}]"
    verdict = effect(sample.with_score(mean_z(claimed) - mean_z(others)), sentence)
    if verdict.verdict == "contradicted":
        stronger, where = others, there
    else:
        stronger, where = claimed, here
    premise = effect(sample.with_score(mean_z(stronger)), "")
    return provided(verdict, premise, f"the paper's relation holds {where}", of=("replicated", "contradicted"))


def _strongest_in_theta_and_beta(sample: Sample) -> Verdict:
    is_beta = ["beta" in band for band in sample.bands]
    is_theta = [band == "theta" for band in sample.bands]
    if not (any(is_beta) and any(is_theta)):
        raise Untestable('The claim needs a band named "theta" and bands whose names hold "beta".')
    claimed = np.array([is_beta, is_theta])  # (MEASURES, bands): the shifts in beta and the locks in theta
    values = _oriented(sample)
    return _stronger(sample, values[:, claimed], values[:, ~claimed], "for theta locks and beta shifts", "for the rest")


def _decide_on_chains(findings: Findings, sample: Sample) -> None:
    values = along_chains(_oriented(sample), sample.pairs)  # (..., hemispheres, directions, distances)
    near, far = values[..., AT_6_CM], values[..., AT_18_AND_24_CM]
    findings.verdicts["strongest_at_6_cm"] = _stronger(sample, near, far, "at 6 cm", "at 18 and 24 cm")

    shifts = values[:, SHIFT]
    left, right = shifts[..., LEFT, :, :], shifts[..., RIGHT, :, :]
    findings.verdicts["stronger_left"] = _stronger(sample, left, right, "on the left", "on the right")
    back, front = shifts[..., FROM_BACK, UNDER_24_CM], shifts[..., FROM_FRONT, UNDER_24_CM]
    findings.verdicts["stronger_posterior"] = _stronger(sample, back, front, "at the back", "at the front")


def _restlessness(findings: Findings, sample: Sample) -> None:
    """Short clean stretches cut the long locks, so people who move more seem to have shorter ones."""
    log_stretch = np.log(cube_of(sample.rows, "clean_stretch", subject=sample.subjects))
    axes = {"subject": sample.subjects, "band": sample.bands, "pair": sample.pairs}
    locks = {
        "lock duration": mean_z(sample.locks),
        "uncensored lock duration": mean_z(cube_of(sample.rows, "lock_duration_uncensored", **axes)),
    }
    tests = {("clean stretch", sample.score_name): sample.with_score(log_stretch)}
    if sample.age is not None:
        tests["clean stretch", "age"] = partial_correlation(log_stretch, sample.age)
    for name, values in locks.items():
        tests[name, "clean stretch"] = partial_correlation(values, log_stretch)
        tests[name, sample.score_name] = sample.with_score(values)
    findings.tables["restlessness"] = pd.DataFrame(
        [{"x": x, "y": y} | test.columns("r") for (x, y), test in tests.items()]
    )

    verdict = findings.verdicts["lock_falls_with_score"]
    if verdict.verdict == "inconclusive":
        return
    uncensored = tests["uncensored lock duration", sample.score_name]
    same_sign = uncensored.value * verdict.ours.value > 0
    outcome = "stays" if uncensored.p < ALPHA and same_sign else "goes, so restlessness can explain it"
    findings.verdicts["lock_falls_with_score"] = verdict.adding(
        f"With uncensored locks it {outcome} (r = {uncensored.value:.2f})."
    )
