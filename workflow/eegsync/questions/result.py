"""What a question gives: its answer, and the table of its tests."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked, analyses_in_sources, planned_names
from eegsync.declarations.feature import LEVELS, PAIR, PLANNED, QUANTITY, SITE, WHOLE_HEAD, key_in
from eegsync.questions.names import Names
from eegsync.stats.model import ALPHA
from eegsync.stats.verdicts import Untestable
from eegsync.store.tsv import number_cell

MOST_SHOWN, MOST_PEOPLE = 15, 100
COLUMNS = [
    *("analysis", "measure", "band", "site_a", "site_b", "n", "effect", "ci_low", "ci_high", "effect_size", "p"),
    *("p_fdr", "p_fwe", "network", "p_network", "level", "band_b", "cluster", "statistic", "df"),
    *("ci_low_fwe", "ci_high_fwe", "df_effect", "time_ms"),
]
PAIRWISE_COLUMNS = [
    *("analysis", "measure", "band", "site_a", "site_b", "within", "between", "n", "effect", "ci_low", "ci_high"),
    *("effect_size", "p", "p_fwe", "ci_low_fwe", "ci_high_fwe", "level", "band_b", "cluster", "statistic", "df"),
    "time_ms",
]
OF_A_VALUE = ["analysis", "measure", "band", "band_b", "cluster", "level", "site_a"]
OTHER_TABLES = {
    "scores": ["model", "metric", "value", "ci_low", "ci_high", "p", "gain", "gain_ci_low", "gain_ci_high", "p_gain"],
    "predictions": ["subject", "observed", "predicted"],
    "pattern": [*OF_A_VALUE, "site_b", "of", "r"],
    "people": ["subject", "in_norm", "largest_z", "p", "largest_at", "n_values", "n_extreme", "cautions"],
    "age_slopes": [
        *(*OF_A_VALUE, "scale", "n", "knot_years"),
        *("younger", "younger_ci_low", "younger_ci_high", "p_younger"),
        *("older", "older_ci_low", "older_ci_high", "p_older"),
        *("change", "change_ci_low", "change_ci_high", "p_change"),
    ],
}
"""The columns of a prediction's and a norm's tables. Predicted groups add one for each group."""


def tests_among(values: pd.DataFrame, asked: Asked) -> pd.DataFrame:
    """The values that have a p: as they were planned, or from the whole head to the pairs; in the study's bands."""
    tests = values.dropna(subset="p")
    if tests.empty:
        raise Untestable("No value varies, or is known for enough people.")
    usual_bands = (band for analysis in asked["analyses"].values() for band in analysis["default_bands"])
    bands = list(dict.fromkeys(["", *usual_bands, *tests["band"].unique()]))
    orders = {"level": LEVELS, "site_a": planned_names(asked), "band": bands}

    def ranks(column: pd.Series) -> pd.Series:
        return column.astype(pd.CategoricalDtype(orders.get(column.name)))

    tests = tests.assign(in_sources=tests["analysis"].isin(analyses_in_sources(asked)))
    return tests.sort_values(["site_a" if planned_names(asked) else "level", *QUANTITY], key=ranks, kind="stable")


def no_smaller_than_uncorrected(tests: pd.DataFrame) -> pd.DataFrame:
    """A few planned tests are printed with their own p and interval, which the correction must not contradict.

    One test has nothing to be corrected for.
    """
    if len(tests) == 1:
        return tests.assign(
            p_fwe=tests["p"], p_fdr=tests["p"], ci_low_fwe=tests["ci_low"], ci_high_fwe=tests["ci_high"]
        )
    return tests.assign(
        p_fwe=np.maximum(tests["p_fwe"], tests["p"]),
        ci_low_fwe=np.minimum(tests["ci_low_fwe"], tests["ci_low"]),
        ci_high_fwe=np.maximum(tests["ci_high_fwe"], tests["ci_high"]),
    )


def of_the_quantity(tests: pd.DataFrame, test: pd.Series) -> pd.DataFrame:
    """The tests that have the measure and bands of this one, at any place and time."""
    return tests[np.all([tests[axis] == test[axis] for axis in QUANTITY], axis=0)]


def _largest_first(findings: pd.DataFrame) -> pd.DataFrame:
    """Among the leading quantity's pairs of regions, or its regions, the largest effect takes the lead.

    A link's ghosts are weaker than it, but often as significant. A value that is significant by itself goes before one
    that is so by its network.
    """
    of_the_lead = of_the_quantity(findings, findings.iloc[0])
    for level in (PAIR, SITE):
        rows = of_the_lead[of_the_lead["level"] == level]
        rows = rows.assign(alone=(rows["p_fwe"] <= ALPHA) & rows["time_ms"].isna(), magnitude=rows["effect"].abs())
        if len(rows):
            best = rows.sort_values(["alone", "magnitude"], ascending=False, kind="stable").head(1)
            return pd.concat([best[findings.columns], findings.drop(best.index)])
    return findings


def findings_in(tests: pd.DataFrame) -> pd.DataFrame:
    """The rows that are significant after correction, themselves or by their network; the most telling first.

    Of equal p, the whole head goes first, and a network before a single pair. Over time, only clusters count.
    """
    best_p = np.fmin(tests["p_fwe"].where(tests["time_ms"].isna()), tests["p_network"])
    rows, best_p = tests[best_p <= ALPHA], best_p[best_p <= ALPHA]
    by_network = rows["p_network"] <= best_p
    ranked = rows.assign(best_p=best_p, level_rank=pd.Index(LEVELS).get_indexer(rows["level"]), alone=~by_network)
    ranked = ranked.sort_values(["best_p", "level_rank", "alone", "p"], kind="stable")
    return _largest_first(ranked) if ranked["in_sources"].head(1).any() else ranked


def leading(tests: pd.DataFrame, *, is_effect: bool) -> pd.DataFrame:
    """The most telling finding, or else the best test of the whole head, or else the best of all."""
    if is_effect:
        return findings_in(tests).head(1)
    whole_head = tests[tests["level"] == WHOLE_HEAD]
    order = ["p"] if tests["time_ms"].isna().all() else ["p_network", "p"]
    return (whole_head if len(whole_head) else tests).sort_values(order, kind="stable").head(1)


def clusters_in(tests: pd.DataFrame) -> pd.DataFrame:
    """A row for each cluster over time, from the smallest p on: its strongest value, and its extent."""
    weakness = (-tests["effect"].abs()).where(tests["in_sources"], tests["p"])
    in_clusters = tests.assign(weakness=weakness).dropna(subset="network")
    by_cluster = in_clusters.sort_values(["network", "weakness"], kind="stable").groupby("network")
    extent = by_cluster["time_ms"].agg(first_ms="min", last_ms="max", n_values="size")
    return by_cluster.head(1).join(extent, "network")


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
    pairwise: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=PAIRWISE_COLUMNS))
    values: pd.DataFrame = field(default_factory=pd.DataFrame)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Those of a prediction or a norm, by their names in OTHER_TABLES."""
    plotted: dict[str, pd.DataFrame] = field(default_factory=dict)
    is_repeated: bool = False
    in_sources: list[str] = field(default_factory=list)
    """Those of its analyses."""
    is_over_time: bool = False
    lead: dict[str, str] = field(default_factory=dict)
    """The key of the test that leads, if one does, as its cells read in tests.tsv."""
    lead_in_words: str = ""
    estimate: list[float] = field(default_factory=list)
    """Of a prediction: the EEG's score, and its interval."""

    def table(self, name: str) -> pd.DataFrame:
        """As its file has it. A question that could not be answered has only the columns."""
        if name in OTHER_TABLES:
            return self.tables.get(name, pd.DataFrame(columns=OTHER_TABLES[name]))
        return {"tests": self.tests.reindex(columns=COLUMNS), "pairwise": self.pairwise, "values": self.values}[name]

    def name_the_lead(self, lead: pd.DataFrame, names: Names) -> None:
        """`lead` has one row of the tests."""
        for test in lead.itertuples():
            self.lead = {name: getattr(test, name) for name in key_in(COLUMNS)}
            self.lead["time_ms"] = number_cell(test.time_ms)
            self.lead_in_words = names.test(test)

    @property
    def record(self) -> dict[str, Any]:
        """All but the tables."""
        tables = ("tests", "pairwise", "values", "tables", "plotted")
        return {key: value for key, value in vars(self).items() if key not in tables}

    @property
    def best(self) -> pd.DataFrame:
        """The rows that the report shows."""
        if "scores" in self.tables:
            return self.tables["scores"]
        if "people" in self.tables:
            return self.tables["people"].sort_values(["in_norm", "p"], kind="stable").head(MOST_PEOPLE)
        if self.tests["time_ms"].notna().any():
            shown = ["network", *COLUMNS[:3], "level", "first_ms", "last_ms", "n_values", "p_network"]
            return clusters_in(self.tests.assign(in_sources=self.tests["analysis"].isin(self.in_sources))).head(
                MOST_SHOWN
            )[[*shown, "site_a", "site_b", "time_ms", "effect_size"]]
        if (self.tests["level"] == PLANNED).any():
            shown = [*COLUMNS[:4], *COLUMNS[5:10], "statistic", "df", "p", "p_fwe"]
            return self.tests[shown].rename(columns={"site_a": "at"})
        order = np.lexsort([self.tests["p"], self.tests["p_fwe"]])
        return self.tests.iloc[order[:MOST_SHOWN]].loc[:, :"p_network"]
