"""`arithmetic.tsv`: each printed statistic that follows from other printed numbers, recomputed.

An error is only what the paper's own numbers rule out under every reasonable reading, rounding included. What needs
an assumption of ours cannot be checked, and one cause is one row. Bezerianos et al. print no such statistic.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.files.layout import RESOURCES
from eegsync.stats.estimates import correlation_p
from eegsync.store.tsv import read_tsv


class Check(NamedTuple):
    """`doubt` is the other reading, or the assumption of ours, which keeps a difference from being an error."""

    place: str
    quantity: str
    printed: str
    recomputed: float
    doubt: str = ""


P_SLACK = 0.05
"""A p value also moves by about this share with the rounding of the statistic that it comes from."""


def _published(paper: str, name: str) -> pd.DataFrame:
    return read_tsv(RESOURCES / paper / f"{name}.tsv")


def _half_digit(printed: str) -> float:
    return 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)


def agrees(printed: str, value: float, slack: float = 0.0) -> bool:
    """Within the rounding of the printed digits; or on the right side of a printed bound."""
    if printed == "n.s.":
        return value >= 0.05
    if printed.startswith("<"):
        return value < float(printed[1:])
    return abs(value - float(printed)) <= _half_digit(printed) + slack * abs(value) + 1e-12


def _faustino() -> Iterator[Check]:
    distance = _published("faustino", "distance")
    for row in distance.itertuples():
        what = f"p of r = {row.r} at n = 19 ({row.condition}, {row.band})"
        yield Check("Figures 2-3", what, row.p_paper, float(correlation_p(float(row.r), 17)))
    test = stats.ttest_ind(*distance["r"].astype(float).to_numpy().reshape(2, 5), equal_var=False)
    yield Check(
        "Figure 4", "t of the five r with eyes closed against the five with eyes open", "-0.491", test.statistic
    )
    yield Check("Figure 4", "p of that comparison, by Welch's test", "0.003", test.pvalue)
    for row in _published("faustino", "condition_tests").itertuples():
        p = 2 * stats.t.sf(float(row.t_paper), 24)
        yield Check("Results", f"p of t(24) = {row.t_paper} ({row.band})", row.p_paper, p)
    for row in _published("faustino", "band_anova").itertuples():
        yield Check("Results", f"p of F(4, 60) = {row.f_paper}", row.p_paper, stats.f.sf(float(row.f_paper), 4, 60))


def _kaiser() -> Iterator[Check]:
    yield Check("Tables 2-3", "t(99) at p = 0.0001", "4.055", stats.t.isf(0.00005, 99))
    yield Check("Participants", "mean age, from 43 of 10.5 and 58 of 22.7 years", "17.5", (43 * 10.5 + 58 * 22.7) / 101)
    yield Check("Data analysis", "number of bands, from its list", "10", 9)
    for number in (4, 5):
        rows = _published("kaiser", f"table{number}").query("group == 'adults' and band != 'gamma1'")
        r = rows.loc[rows["site"].str.startswith("F"), "abs_r"].astype(float).median()
        yield Check(
            "Results", f"p of adults' median frontal r in Table {number}", "<0.0001", float(correlation_p(r, 56))
        )


def _bound(p: str) -> str:
    """Thatcher's tables print no p below 0.0001."""
    return "<0.00015" if p == "0.0001" else p


def _thatcher_tables() -> Iterator[Check]:
    for row in _published("thatcher", "table1").itertuples():
        count, what = int(row.significant), f"p of {row.significant} in 171 ({row.measure}, {row.band})"
        p = stats.chisquare([count, 171 - count], [9, 162]).pvalue
        if count > 9:
            yield Check("Table 1", f"{what}, with the 8.6 expected rounded to 9", _bound(row.p_paper), p)
        else:
            yield Check("Table 1", f"{what}, in a one-sided test for more than 9", row.p_paper, 1 - p / 2)
    fits = _published("thatcher", "table2").query("variables != ''")
    k, r2 = fits["variables"].astype(int), fits["r"].astype(float) ** 2
    same = map(agrees, fits["p_paper"].map(_bound), stats.f.sf(r2 / k / ((1 - r2) / (377 - k)), k, 377 - k))
    doubt = (
        "The paper gives neither the test nor its degrees of freedom; we assume an F test of all variables at n = 378."
    )
    yield Check("Table 2", "number of its p values that follow from R", str(len(fits)), sum(same), doubt)
    signs = _published("thatcher", "table3").astype({"positive": int, "negative": int})
    for row in signs.query("chi2 != 'n.s.'").itertuples():
        test = stats.chisquare([row.positive, row.negative])
        what = f"of {row.positive} against {row.negative} ({row.measure}, {row.band})"
        yield Check("Table 3", f"χ² {what}", row.chi2, test.statistic)
        yield Check("Table 3", f"p {what}", _bound(row.p_paper), test.pvalue)
    shift, lock = np.sign((signs["positive"] - signs["negative"]).groupby(signs["measure"], sort=False).sum())
    what = "sign for shift against that for lock duration, which the sentence has the other way round"
    yield Check("Text under Table 3", what, "-1", np.sign(shift - lock))


def _thatcher() -> Iterator[Check]:
    yield from _thatcher_tables()
    groups, ancova = (19, 44, 67, 94, 70, 48, 31), "Analysis of covariance"
    yield Check("Subjects", "n, from the seven IQ groups", "378", sum(groups))
    doubt = "The low group is once said to lie under 90 and once to reach 90, and the paper has no count at 90."
    yield Check(ancova, "n of low IQ, from the two lowest groups", "71", sum(groups[:2]), doubt)
    yield Check(ancova, "n of high IQ, from the two highest groups", "79", sum(groups[-2:]))
    for f, p in ((7.512, "<0.005"), (1.82, "0.1779"), (0.219, "0.639")):
        yield Check(
            ancova, f"p of F = {f}, with the most degrees of freedom that it could have", p, stats.chi2.sf(f, 1)
        )
    yield Check("Results", "% of variance, from R = 0.826", "68", 100 * 0.826**2)
    doubt = "The printed value is the mean of the regressions' slopes, which need not be the ratio of the ranges."
    yield Check("Figure 5", "IQ points per ms of shift, from 60 points over 4 ms", "21", 60 / 4, doubt)
    yield Check("Figure 5", "IQ points per ms of lock, from 60 points over 13 ms", "4.6", 60 / 13)
    yield Check("Figure 5", "degrees, from 4 ms at 2.7° per ms", "10.8", 4 * 2.7)


def _fingelkurts() -> Iterator[Check]:
    yield Check(
        "Appendix", "spectra in the pool, from 147 records of 8 channels and 149 spectra", "157224", 147 * 8 * 149
    )
    doubt = "The count may include the transform's value at 0 Hz."
    yield Check("Section 2.3", "values in 0.5-30 Hz at steps of 0.5 Hz", "61", len(np.arange(0.5, 30.1, 0.5)), doubt)
    yield Check("Section 2.3", "spectra in a minute, from 256 samples shifted by 50", "149", (60 * 128 - 256) // 50 + 1)
    closed, opened = _published("fingelkurts", "table1")["transitions"].astype(float).to_numpy().reshape(2, 8)
    what = "p of Table 1's difference, with the eight channels as the pairs"
    yield Check("Section 3.1", what, "<0.008", stats.wilcoxon(closed, opened).pvalue)
    largest = [float(share) + _half_digit(share) for share in _published("fingelkurts", "table3")["percent_of_records"]]
    what = "complexes of Table 3 that, however rounded, are not in more than 40% of the records"
    yield Check("Figure 6", what, "0", sum(share <= 40 for share in largest))


CHECKS = {"faustino": _faustino, "kaiser": _kaiser, "thatcher": _thatcher, "fingelkurts": _fingelkurts}


def arithmetic_table(papers: Iterable[str]) -> pd.DataFrame:
    rows = []
    for paper in papers:
        for place, what, printed, value, doubt in CHECKS.get(paper, tuple)():
            same = agrees(printed, value, P_SLACK * what.startswith("p "))
            word = "yes" if same else "cannot be checked" if doubt else "no"
            rows.append((paper, place, what, printed, float(value), word, "" if same else doubt))
    return pd.DataFrame(rows, columns=["paper", "place", "quantity", "printed", "recomputed", "agrees", "reason"])
