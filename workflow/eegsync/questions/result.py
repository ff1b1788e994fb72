"""What a question gives: its answer, and the table of its tests."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.feature import LEVELS, QUANTITY, WHOLE_HEAD, key_in
from eegsync.declarations.settings import Asked
from eegsync.questions.names import Names
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import Untestable

MOST_SHOWN = 15
COLUMNS = [
    *("analysis", "measure", "band", "site_a", "site_b", "n", "effect", "ci_low", "ci_high", "effect_size", "p"),
    *("p_fdr", "p_fwe", "network", "p_network", "level", "band_b", "cluster", "statistic", "df"),
]


def tests_among(values: pd.DataFrame, asked: Asked) -> pd.DataFrame:
    """The values that have a p, from the whole head to the pairs, and in the order of the study's bands."""
    tests = values.dropna(subset="p")
    if tests.empty:
        raise Untestable("No value varies, or is known for enough people.")
    usual_bands = (band for analysis in asked["analyses"].values() for band in analysis["default_bands"])
    orders = {"level": LEVELS, "band": list(dict.fromkeys(["", *usual_bands, *tests["band"].unique()]))}

    def ranks(column: pd.Series) -> pd.Series:
        return column.astype(pd.CategoricalDtype(orders.get(column.name)))

    return tests.sort_values(["level", *QUANTITY], key=ranks, kind="stable")


def findings_in(tests: pd.DataFrame) -> pd.DataFrame:
    """The rows that are significant after correction, themselves or by their network; the most telling first.

    Of equal p, the whole head goes first, and a network before a single pair.
    """
    rows = tests[(tests["p_fwe"] <= ALPHA) | (tests["p_network"] <= ALPHA)]
    best_p = np.fmin(rows["p_fwe"], rows["p_network"])
    by_network = rows["p_network"] <= best_p
    ranked = rows.assign(best_p=best_p, level_rank=pd.Index(LEVELS).get_indexer(rows["level"]), alone=~by_network)
    return ranked.sort_values(["best_p", "level_rank", "alone", "p"], kind="stable")


def leading(tests: pd.DataFrame, *, is_effect: bool) -> pd.DataFrame:
    """The most telling finding, or else the best test of the whole head; no row if there is neither."""
    if is_effect:
        return findings_in(tests).head(1)
    return tests[tests["level"] == WHOLE_HEAD].sort_values("p", kind="stable").head(1)


@dataclass
class Answer:
    n: int
    answer: str
    summary: str
    cautions: list[str] = field(default_factory=list)
    p: float | None = None
    methods: str = ""
    size: str = ""
    """The name of the effect size."""
    tests: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=COLUMNS))
    plotted: dict[str, pd.DataFrame] = field(default_factory=dict)
    df_effect: int = 1
    lead: dict[str, str] = field(default_factory=dict)
    """The key of the test that leads, if one does."""
    lead_in_words: str = ""

    def name_the_lead(self, names: Names) -> None:
        for test in leading(self.tests, is_effect=self.answer == "effect").itertuples():
            self.lead = {name: getattr(test, name) for name in key_in(COLUMNS)}
            self.lead_in_words = names.test(test)

    @property
    def record(self) -> dict[str, Any]:
        """All but the tables."""
        return {key: value for key, value in vars(self).items() if key not in ("tests", "plotted")}

    @property
    def best(self) -> pd.DataFrame:
        """The tests that the report shows."""
        order = np.lexsort([self.tests["p"], self.tests["p_fwe"]])
        return self.tests.iloc[order[:MOST_SHOWN]].loc[:, :"p_network"]
