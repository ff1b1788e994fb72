"""From each person's test to a verdict."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from eegsync.papers.bezerianos.person import METHODS
from eegsync.papers.findings import Findings
from eegsync.stats.estimates import ALPHA, mean_of, wilcoxon
from eegsync.stats.verdicts import Verdict, effect, need_subjects, outcomes

GROUP_TEST_FROM = 6
"""With fewer people, a two-sided rank test cannot reach 0.05."""
MOST = 0.75
NEGLIGIBLE_LEAD = 0.05

SENTENCES = {
    "real_and_imagined_agree": "the real and imagined patterns [agree|are opposed]",
    "agree_more_than_with_rest": "they agree [more|less] with each other than with rest",
    "partial_nearer_to_psi": "partial coherence is [nearer to|farther from] PSI than coherence is",
    "wavelet_and_emd_agree": "the wavelet and EMD patterns [agree|are opposed]",
}


def decided(rows: pd.DataFrame, sentence: str) -> Verdict:
    """By three quarters of the people's own tests, or by the group's test where there are enough people."""
    need_subjects(n := len(rows), "with the trials that the claim needs")
    holds, opposite = outcomes(sentence)
    above, below = (int(((rows["p"] < ALPHA) & (sign * rows["value"] > 0)).sum()) for sign in (1, -1))
    tally = f"By their own trials, {above} of {n} people show it and {below} the opposite."
    if n >= GROUP_TEST_FROM:
        return effect(wilcoxon(rows["value"]), sentence).adding(tally)
    ours = replace(mean_of(rows["value"]), p=np.nan)
    if above >= MOST * n:
        return Verdict("replicated", f"As claimed, {holds}. {tally}", ours, 0.0)
    if below >= MOST * n:
        return Verdict("contradicted", f"On the contrary, {opposite}. {tally}", ours, 0.0)
    return Verdict("inconclusive", f"It is not shown that {holds}. {tally}", ours, 0.0)


def _no_leader(rows: pd.DataFrame) -> Verdict:
    leader = decided(rows, "an ipsilateral pair [leads|lags]")
    leading, small = ((rows["p"] < ALPHA) & (rows["value"] > 0)).sum(), (rows["ci_high"] < NEGLIGIBLE_LEAD).sum()
    reason = (
        f"A person's best ipsilateral pair in real movement still leads in imagined movement in {leading} of "
        f"{len(rows)} people; in {small}, a lead of {NEGLIGIBLE_LEAD:g} is ruled out."
    )
    if leader.verdict == "replicated":
        return replace(leader, verdict="contradicted", reason=reason)
    return replace(leader, verdict="replicated" if small >= MOST * len(rows) else "inconclusive", reason=reason)


def decide(findings: Findings, tests: pd.DataFrame, settings: Mapping[str, Any]) -> None:
    pair = "-".join(settings["leading_sites"])
    leads = {f"pair_leads_{method}": f"{pair} lies [in|below] the top tenth of the pairs" for method in METHODS}
    for claim, sentence in (leads | SENTENCES).items():
        with findings.attempt(claim):
            rows = tests[tests["test"] == claim]
            verdict = decided(rows, sentence)
            ranks = rows["note"].str.extract(r"rank (\d+) of (\d+)").dropna().astype(int)
            findings.verdicts[claim] = verdict.adding(
                f"Its median rank is {ranks[0].median():g} of {ranks[1].max()}." if len(ranks) else ""
            )
    agree, specific = (
        findings.verdicts.get(claim) for claim in ("real_and_imagined_agree", "agree_more_than_with_rest")
    )
    if agree and specific and agree.verdict == "replicated" != specific.verdict:
        caveat = "But they are not shown to agree more than with rest, so the pattern need not belong to the movement."
        findings.verdicts["real_and_imagined_agree"] = agree.adding(caveat)
    with findings.attempt("no_ipsilateral_leader"):
        findings.verdicts["no_ipsilateral_leader"] = _no_leader(tests[tests["test"] == "no_ipsilateral_leader"])
    for role, condition in settings["roles"].items():
        with findings.attempt(f"psi_helps_{role}"):
            own = tests[tests["condition"] == condition]
            verdict = decided(own[own["test"] == "psi_helps"], "adding PSI makes decoding [better|worse]")
            accuracy = own.groupby("test")["value"].mean()
            findings.verdicts[f"psi_helps_{role}"] = verdict.adding(
                f"Accuracy is {accuracy['decoding_power']:.0%} from power, "
                f"and {accuracy['decoding_power_and_psi']:.0%} with PSI."
            )
