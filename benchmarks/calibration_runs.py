"""What the calibrations of questions share: their options, and the rates that chance allows."""

import argparse
from collections.abc import Sequence

from scipy import stats

from eegsync.stats.model import ALPHA


def parsed_options(description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--mirror", default="", help="the folder that has PhysioNet's files")
    parser.add_argument("--questions", type=int, default=500, help="for each design")
    parser.add_argument("--only", default="", help="the designs whose name holds this")
    return parser.parse_args()


def limits(n_questions: int, n_rates: int) -> Sequence[float]:
    """What a true 5% stays under in 99 of 100 runs: one rate, and the largest of `n_rates`."""
    return list(stats.binom.isf([0.01, 0.01 / n_rates], n_questions, ALPHA) / n_questions)
