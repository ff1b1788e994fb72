"""How often a question over time has a false finding. Run by `make calibrate-clusters`.

20 of eegmat's resting people get events at random times, and are measured as the preset's analysis `fists` is: at 19
channels and 31 times, in windows of 500 ms. The bands are theta and alpha.
"""

import sys
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from calibration_runs import limits, parsed_options
from eegsync.connectivity.settings import MEASURES
from eegsync.declarations.feature import KEY, PAIR, SITE, WHOLE_HEAD, Quantity
from eegsync.declarations.nodes import Nodes
from eegsync.measures.across_windows import SPECTRAL, Bins, without_evoked
from eegsync.numerics.arrays import ComplexArray, FloatArray
from eegsync.phase.short_time import short_time_spectra
from eegsync.questions.blocks import Blocks
from eegsync.questions.parts import parts_of
from eegsync.questions.times import at_tested_times, less_baseline
from eegsync.recordings import pairs_of
from eegsync.stats.design import Design
from eegsync.stats.draws import draws_for
from eegsync.stats.family import family_of
from eegsync.stats.model import ALPHA
from eegsync.store.features import FeatureMatrix
from eegsync.study.asked_times import times_of
from resting_people import RATE_HZ, SITES, eegmat, preset

N, N_TRIALS, DRAWS = 20, 20, 199
WINDOW, STEP = RATE_HZ // 2, RATE_HZ // 10
BINS = {"theta": [2, 3], "alpha": [4, 5, 6]}
BASELINE = {"baseline_ms": [-1000, -700]}
AGAINST_BASELINE = BASELINE | {"against": "zero"}


class Case(NamedTuple):
    design: Design
    keys: Mapping[str, Any]
    measure: str = "dwpli"
    removes_evoked: bool = False


ONE, TWO = Design.of_mean(N), Design.of_mean(N).within([1, -1])
GROUPS = Design.of_groups(np.arange(N) >= 8, np.random.default_rng(0).standard_normal(N))
CASES = {
    "against the baseline": Case(ONE, AGAINST_BASELINE),
    "the same for PPC": Case(ONE, AGAINST_BASELINE, "ppc"),
    "the same without the evoked response": Case(ONE, AGAINST_BASELINE, removes_evoked=True),
    "an average against the baseline": Case(ONE, AGAINST_BASELINE | {"average_ms": [200, 500]}),
    "two conditions": Case(TWO, {}),
    "two conditions, less their baselines": Case(TWO, BASELINE),
    "groups of 8 and 12 with a covariate, less the baseline": Case(GROUPS, BASELINE),
    "against the mean of four baseline windows: not offered": Case(ONE, BASELINE),
}


@cache
def spectra(mirror: str) -> list[ComplexArray]:
    """Each person's windows, a step apart; shape (windows, bins, sites)."""
    taper, n_bins = np.hanning(WINDOW), BINS["alpha"][-1] + 1
    of_people = (signals - signals.mean(axis=0) for signals in eegmat(mirror))
    return [short_time_spectra(signals, taper, STEP)[..., :n_bins].transpose(1, 2, 0).copy() for signals in of_people]


def measured(windows: ComplexArray, n_times: int, case: Case, rng: np.random.Generator) -> FloatArray:
    """Occasions by (bands, times, pairs), of trials whose windows at one time do not overlap."""
    possible = np.arange(rng.integers(WINDOW // STEP), len(windows) - n_times, WINDOW // STEP)
    values = []
    for firsts in rng.choice(possible, (case.design.n_occasions, N_TRIALS), replace=False):
        trials = np.moveaxis(windows[firsts[:, None] + np.arange(n_times)], 0, -1)
        trials = without_evoked(trials) if case.removes_evoked else trials
        of_bands = (trials[:, bins].reshape(-1, len(SITES), N_TRIALS) for bins in BINS.values())
        by_bin = (SPECTRAL[case.measure](Bins(of_band)) for of_band in of_bands)
        values.append(np.ravel([each.reshape(n_times, -1, each.shape[1]).mean(axis=1) for each in by_bin]))
    return np.array(values)


@cache
def features(measure: str, times_ms: tuple[float, ...]) -> pd.DataFrame:
    quantities = [Quantity("fists", measure, band) for band in BINS]
    places = [(time_ms, np.nan, PAIR, *pair) for time_ms in times_ms for pair in pairs_of(SITES)]
    return pd.DataFrame([(*quantity, *place) for quantity in quantities for place in places], columns=KEY)


def findings(name: str, mirror: str, seed: int) -> dict[str, bool]:
    rng, case, analysis = np.random.default_rng(seed), CASES[name], preset(mirror).analyses["fists"]
    people = (spectra(mirror)[person] for person in rng.choice(len(spectra(mirror)), N, replace=False))
    values = np.stack([measured(windows, len(analysis.times_ms), case, rng) for windows in people], axis=1)
    labels = features(case.measure, tuple(analysis.times_ms))
    matrix = FeatureMatrix("fists", values.astype(np.float32), labels, MEASURES, Nodes.of_scalp(SITES))
    times = times_of({"baseline_ms": None, "average_ms": None, **case.keys}, analysis)
    blocks = Blocks(parts_of(at_tested_times(less_baseline(matrix, times), times), np.ones(N, bool), case.design))
    family = family_of(case.design, iter(blocks), draws_for(case.design, rng, DRAWS), 0.01)
    least = family.tests.groupby("level")[["p_network", "p_fwe"]].min()
    by_level = least["p_network"].fillna(least["p_fwe"] if times["are_averaged"] else 1)
    return {"answer": family.p <= ALPHA} | {level: by_level[level] <= ALPHA for level in (WHOLE_HEAD, SITE, PAIR)}


def main() -> int:
    options = parsed_options(__doc__)
    names = [name for name in CASES if options.only in name]
    limit, limit_of_many = limits(options.questions, 3 * len(names))
    print("| design | answer | whole head | channels | pairs |\n|---|---|---|---|---|")
    spectra(options.mirror)  # once, for all processes
    failed = []
    with ProcessPoolExecutor() as pool:
        for name in names:
            found = pool.map(partial(findings, name, options.mirror), range(options.questions), chunksize=25)
            rates = pd.DataFrame(found).mean()
            print("|", " | ".join([name, *(f"{100 * rate:.1f}" for rate in rates)]), "|", flush=True)
            if (rates["answer"] > limit or rates.max() > limit_of_many) and not name.endswith("not offered"):
                failed.append(name)
    print(f"In % of {options.questions} questions each. Sampling error allows {100 * limit:.1f} for the answer, and")
    print(f"{100 * limit_of_many:.1f} for the levels. Beyond that: {'; '.join(failed) or 'none'}.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
