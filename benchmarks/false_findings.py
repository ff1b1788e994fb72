"""How often a question has a false finding, finds a true one, and has an interval that holds the truth.

Run by `make calibrate-questions`, after `make physionet`. The designs are in question_cases.py.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from calibration_runs import limits, parsed_options
from eegsync.declarations.feature import PAIR, SITE, WHOLE_HEAD
from eegsync.questions.blocks import Blocks
from eegsync.questions.parts import parts_of
from eegsync.stats.draws import draws_for
from eegsync.stats.family import family_of
from eegsync.stats.model import ALPHA
from question_cases import Sample, cases

DRAWS, ONE_IN_WITH_EFFECT = 199, 4
FRONT = ["F3", "Fz", "F4", "C3", "Cz"]
"""A true effect lies in the ten pairs among these, in the alpha band of the last measure."""
FALSE = {
    "answer": ["answer"],
    "one planned pair": ["planned"],
    "family-wise: whole head, channels, pairs": [f"p_fwe {level}" for level in (WHOLE_HEAD, SITE, PAIR)],
    "networks": ["networks"],
    "FDR: channels, pairs": [f"p_fdr {level}" for level in (SITE, PAIR)],
}
TRUE = {
    "power: exploratory, one planned pair": ["power", "planned power"],
    "coverage: plain, of a planned pair": ["covers planned"],
    "of the best pair: plain, simultaneous": ["covers best", "covers best fwe"],
}


def tested(sample: Sample, rng: np.random.Generator) -> tuple[float, pd.DataFrame]:
    design = sample.design
    blocks = Blocks(parts_of(sample.matrix, np.ones(design.n, bool), design))
    family = family_of(design, iter(blocks), draws_for(design, rng, DRAWS), 0.01)
    return family.p, blocks.labels.join(family.tests).dropna(subset="p")


def in_front(rows: pd.DataFrame) -> pd.Series:
    is_last = rows["measure"] == rows["measure"].max()
    return is_last & (rows["band"] == "alpha") & rows["site_a"].isin(FRONT) & rows["site_b"].isin(FRONT)


def with_an_effect(sample: Sample) -> Sample:
    """Of one SD: of the people's values, or within subjects of the difference of two conditions."""
    values = sample.matrix.values
    sd = np.nanstd(values[0] - values[-1] if len(values) > 1 else values[0], axis=0, ddof=1)
    shift = sample.pattern[..., None] * sd * in_front(sample.matrix.features).to_numpy()
    return sample._replace(matrix=replace(sample.matrix, values=values + shift))


def covers(rows: pd.DataFrame, suffix: str = "") -> float:
    if rows[f"ci_low{suffix}"].isna().all():
        return np.nan
    return float(rows["truth"].between(rows[f"ci_low{suffix}"], rows[f"ci_high{suffix}"]).mean())


def findings(case: str, mirror: str, seed: int) -> dict[str, float]:
    """A planned pair's rate is the mean over all pairs, each of which could be the planned one."""
    rng = np.random.default_rng(seed)
    sample = cases(mirror)[case](rng)
    p, tests = tested(sample, rng)
    least = tests.groupby("level")[["p_fwe", "p_fdr"]].min()
    rates = {f"{column} {level}": least.loc[level, column] <= ALPHA for level in least.index for column in least}
    rates |= {"answer": p <= ALPHA, "networks": tests["p_network"].min() <= ALPHA}
    rates["planned"] = np.mean(tests.loc[tests["level"] == PAIR, "p"] <= ALPHA)
    if seed % ONE_IN_WITH_EFFECT == 0:
        p, shifted = tested(with_an_effect(sample), rng)
        pairs = shifted.assign(truth=shifted["effect"] - tests["effect"]).query("level == @PAIR")
        planned, best = pairs[in_front(pairs)], pairs.nsmallest(1, "p")
        rates |= {"power": p <= ALPHA, "planned power": np.mean(planned["p"] <= ALPHA)}
        rates |= {
            "covers planned": covers(planned),
            "covers best": covers(best),
            "covers best fwe": covers(best, "_fwe"),
        }
    return {name: float(rate) for name, rate in rates.items()}


def print_row(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def cells_of(rates: pd.Series, columns: dict[str, list[str]], digits: int) -> list[str]:
    def percent(rate: float) -> str:
        return "–" if np.isnan(rate) else f"{100 * rate:.{digits}f}"

    return [", ".join(map(percent, rates.reindex(names))) for names in columns.values()]


def main() -> int:
    options = parsed_options(__doc__)
    names = [name for name in cases(options.mirror) if options.only in name]
    # Beside the answer, a design has many rates, and the limit allows for their number.
    limit, limit_of_many = limits(options.questions, 7 * len(names))
    failed = []
    print_row(["design", *FALSE, *TRUE])
    print_row(["---"] * (1 + len(FALSE) + len(TRUE)))
    with ProcessPoolExecutor() as pool:
        for name in names:
            seeds = range(options.questions)
            rates = pd.DataFrame(pool.map(partial(findings, name, options.mirror), seeds, chunksize=25)).mean()
            print_row([name, *cells_of(rates, FALSE, 1), *cells_of(rates, TRUE, 0)])
            false = rates.reindex([rate for column in FALSE.values() for rate in column])
            is_too_high = false[["answer", "planned"]].max() > limit or false.max() > limit_of_many
            if "SDs" in name and name.endswith("cautioned"):  # a caution on single findings does not excuse the answer
                is_too_high = false[["answer", "planned"]].max() > limit
            elif name.endswith(("cautioned", "refused")):
                is_too_high = False
            if is_too_high:
                failed.append(name)
    print(
        f"In % of {options.questions} questions each. Sampling error allows {100 * limit:.1f} in the first two columns,"
    )
    print(f"and {100 * limit_of_many:.1f} in the other false findings. Beyond that: {'; '.join(failed) or 'none'}.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
