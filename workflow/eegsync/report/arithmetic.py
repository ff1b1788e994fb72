"""`arithmetic.tsv`: each printed statistic that follows from other printed numbers, recomputed.

Bezerianos et al. print no such statistic.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.layout import RESOURCES
from eegsync.stats.estimates import correlation_p
from eegsync.store.tsv import read_tsv

Check = tuple[str, str, str, float]
"""The place in the paper, what is recomputed and from what, the printed value, and ours."""
P_SLACK = 0.05
"""A p value also moves by about this share with the rounding of the statistic that it comes from."""


def _published(paper: str, name: str) -> pd.DataFrame:
    return read_tsv(RESOURCES / paper / f"{name}.tsv")


def agrees(printed: str, value: float, slack: float = 0.0) -> bool:
    """Within the rounding of the printed digits; or on the right side of a printed bound."""
    if printed == "n.s.":
        return value >= 0.05
    if printed.startswith("<"):
        return value < float(printed[1:])
    half_digit = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)
    return abs(value - float(printed)) <= half_digit + slack * abs(value) + 1e-12


def _faustino() -> Iterator[Check]:
    distance = _published("faustino", "distance")
    for row in distance.itertuples():
        yield (
            "Figures 2-3",
            f"p of r = {row.r} at n = 19 ({row.condition}, {row.band})",
            row.p_paper,
            float(correlation_p(float(row.r), 17)),
        )
    test = stats.ttest_ind(*distance["r"].astype(float).to_numpy().reshape(2, 5), equal_var=False)
    yield "Figure 4", "t of the five r with eyes closed against the five with eyes open", "-0.491", test.statistic
    yield "Figure 4", "p of that comparison, by Welch's test", "0.003", test.pvalue
    for row in _published("faustino", "condition_tests").itertuples():
        yield "Results", f"p of t(24) = {row.t_paper} ({row.band})", row.p_paper, 2 * stats.t.sf(float(row.t_paper), 24)
    for row in _published("faustino", "band_anova").itertuples():
        yield "Results", f"p of F(4, 60) = {row.f_paper}", row.p_paper, stats.f.sf(float(row.f_paper), 4, 60)


def _kaiser() -> Iterator[Check]:
    yield "Tables 2-3", "t(99) at p = 0.0001", "4.055", stats.t.isf(0.00005, 99)
    yield "Participants", "mean age, from 43 of 10.5 and 58 of 22.7 years", "17.5", (43 * 10.5 + 58 * 22.7) / 101
    yield "Data analysis", "number of bands, from its list", "10", 9
    for name in ("table4", "table5"):
        rows = _published("kaiser", name).query("group == 'children'")
        r = rows.loc[rows["site"].str.startswith("F"), "abs_r"].astype(float)
        yield (
            "Results",
            f"children's frontal r in Table {name[-1]} that reach p < 0.0001",
            "0",
            int(np.sum(correlation_p(r, 41) < 0.0001)),
        )


def _thatcher() -> Iterator[Check]:
    def bound(p: str) -> str:
        """The paper prints no p below 0.0001."""
        return "<0.00015" if p == "0.0001" else p

    def count_p(count: int, expected: float) -> float:
        return (
            float(stats.chisquare([count, 171 - count], [expected, 171 - expected]).pvalue) if count > expected else 1.0
        )

    for row in _published("thatcher", "table1").itertuples():
        what = f"p of {row.significant} in 171 ({row.measure}, {row.band}), with"
        yield "Table 1", f"{what} the stated 8.6 expected", bound(row.p_paper), count_p(int(row.significant), 8.6)
        yield "Table 1", f"{what} 9 expected", bound(row.p_paper), count_p(int(row.significant), 9)
    for row in _published("thatcher", "table2").query("variables != ''").itertuples():
        k, r2 = int(row.variables), float(row.r) ** 2
        p = stats.f.sf(r2 / k / ((1 - r2) / (377 - k)), k, 377 - k)
        yield (
            "Table 2",
            f"p of R = {row.r} with {k} variables at n = 378 ({row.measure}, {row.band})",
            bound(row.p_paper),
            p,
        )
    signs = _published("thatcher", "table3").astype({"positive": int, "negative": int})
    for row in signs.query("chi2 != 'n.s.'").itertuples():
        test = stats.chisquare([row.positive, row.negative])
        what = f"of {row.positive} against {row.negative} ({row.measure}, {row.band})"
        yield "Table 3", f"χ² {what}", row.chi2, test.statistic
        yield "Table 3", f"p {what}", bound(row.p_paper), test.pvalue
    for measure, said in (("shift", "-1"), ("lock", "1")):
        own = signs[signs["measure"] == measure]
        yield (
            "Text under Table 3",
            f"prevailing sign for {measure} duration, from that table",
            said,
            np.sign(own["positive"].sum() - own["negative"].sum()),
        )
    groups = (19, 44, 67, 94, 70, 48, 31)
    yield "Subjects", "n, from the seven IQ groups", "378", sum(groups)
    yield "Analysis of covariance", "n of low IQ, from the two lowest groups", "71", sum(groups[:2])
    yield "Analysis of covariance", "n of high IQ, from the two highest groups", "79", sum(groups[-2:])
    for f, p in ((7.512, "<0.005"), (1.82, "0.1779"), (0.219, "0.639")):
        yield (
            "Analysis of covariance",
            f"p of F = {f}, with the most degrees of freedom that it could have",
            p,
            stats.chi2.sf(f, 1),
        )
    yield "Results", "% of variance, from R = 0.826", "68", 100 * 0.826**2
    yield "Figure 5", "IQ points per ms of shift, from 60 points over 4 ms", "21", 60 / 4
    yield "Figure 5", "IQ points per ms of lock, from 60 points over 13 ms", "4.6", 60 / 13
    yield "Figure 5", "degrees, from 4 ms at 2.7° per ms", "10.8", 4 * 2.7


def _fingelkurts() -> Iterator[Check]:
    yield "Appendix", "spectra in the pool, from 147 records of 8 channels and 149 spectra", "157224", 147 * 8 * 149
    yield "Section 2.3", "values in 0.5-30 Hz at steps of 0.5 Hz", "61", len(np.arange(0.5, 30.1, 0.5))
    yield "Section 2.3", "spectra in a minute, from 256 samples shifted by 50", "149", (60 * 128 - 256) // 50 + 1
    closed, opened = _published("fingelkurts", "table1")["transitions"].astype(float).to_numpy().reshape(2, 8)
    yield (
        "Section 3.1",
        "p of Table 1's difference, with the eight channels as the pairs",
        "<0.008",
        stats.wilcoxon(closed, opened).pvalue,
    )
    shares = _published("fingelkurts", "table3")["percent_of_records"].astype(float)
    yield "Figure 6", "complexes of Table 3 that are not in more than 40% of the records", "0", np.sum(shares <= 40)


CHECKS = {"faustino": _faustino, "kaiser": _kaiser, "thatcher": _thatcher, "fingelkurts": _fingelkurts}


def arithmetic_table(papers: Iterable[str]) -> pd.DataFrame:
    rows = [
        (
            paper,
            place,
            what,
            printed,
            float(value),
            "yes" if agrees(printed, value, P_SLACK * what.startswith("p ")) else "no",
        )
        for paper in papers
        for place, what, printed, value in CHECKS.get(paper, tuple)()
    ]
    return pd.DataFrame(rows, columns=["paper", "place", "quantity", "printed", "recomputed", "agrees"])
