"""What a question gives: its answer, and the table of its tests."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.settings import Asked
from eegsync.questions.cohort import KIND, LEVELS, WHOLE_HEAD
from eegsync.questions.wording import findings_in, what_of

MOST_SHOWN = 15
COLUMNS = [
    *("analysis", "measure", "band", "site_a", "site_b", "n", "effect", "ci_low", "ci_high", "effect_size", "p"),
    *("p_fdr", "p_fwe", "network", "p_network", "level", "band_b", "cluster", "statistic", "df"),
]


def leading(tests: pd.DataFrame, *, is_effect: bool) -> pd.DataFrame:
    """The most telling finding, or else the best test of the whole head; no row if there is neither."""
    whole = tests[tests["level"] == WHOLE_HEAD].sort_values("p", kind="stable")
    return (findings_in(tests) if is_effect else whole).head(1)


def in_words(test: Any) -> str:
    """'alpha dwPLI, O1–O2'"""
    return f"{what_of(test)}, {'–'.join(filter(None, [test.site_a, test.site_b])) or 'whole head'}"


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

    @property
    def record(self) -> dict[str, Any]:
        """All but the tables, with the test that leads."""
        found = {key: value for key, value in vars(self).items() if key not in ("tests", "plotted")}
        if (lead := next(leading(self.tests, is_effect=self.answer == "effect").itertuples(), None)) is None:
            return found | {"lead": {}, "lead_in_words": ""}
        names = {name: getattr(lead, name) for name in (*KIND, "level", "site_a", "site_b")}
        return found | {"lead": names, "lead_in_words": in_words(lead)}

    @property
    def best(self) -> pd.DataFrame:
        """For the report."""
        order = np.lexsort([self.tests["p"], self.tests["p_fwe"]])
        return self.tests.iloc[order[:MOST_SHOWN]].loc[:, :"p_network"]


def in_order(tests: pd.DataFrame, asked: Asked) -> pd.DataFrame:
    usual = (band for own in asked["default_bands"].values() for band in own)
    ranks = {"level": LEVELS, "band": list(dict.fromkeys(["", *usual, *tests["band"].unique()]))}
    return tests.sort_values(
        ["level", *KIND], key=lambda own: own.astype(pd.CategoricalDtype(ranks.get(own.name))), kind="stable"
    )
