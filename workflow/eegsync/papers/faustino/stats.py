"""Every table, figure and verdict of the paper, from the cohort's measures."""

import pandas as pd

from eegsync.group.cohort import need_rows
from eegsync.group.findings import EVERYTHING, Findings
from eegsync.papers.faustino import claims, distance, frequency
from eegsync.papers.faustino.settings import Settings
from eegsync.recordings.sites import OLD_NAMES


def sites_table(metrics: pd.DataFrame, sites: list[str], channels: list[str]) -> pd.DataFrame:
    """Table 1: the paper's channels and ours, with the number of recordings in which each site was measured."""
    pairs = metrics[metrics["site_b"].notna()]
    ends = pairs.melt(["subject", "condition", "recording"], ["site_a", "site_b"], value_name="site")
    counts = ends.drop(columns="variable").drop_duplicates()["site"].astype(str).value_counts()
    numbers = {OLD_NAMES.get(name, name): number for number, name in enumerate(channels, 1)}
    names = list(dict.fromkeys([*numbers, *sites]))
    return pd.DataFrame(
        {
            "paper_channel": pd.array([numbers.get(name) for name in names], "Int64"),
            "site": names,
            "used": ["yes" if name in sites else "no" for name in names],
            "recordings": [counts.get(name, 0) for name in names],
        }
    )


def _analyse(findings: Findings, metrics: pd.DataFrame, nulls: pd.DataFrame, settings: Settings) -> None:
    with findings.attempt(*distance.MAKES):
        claims.decide_distance(findings, distance.analyse(findings, metrics, nulls, settings), settings)
    with findings.attempt(EVERYTHING):
        claims.decide_frequency(findings, *frequency.analyse(findings, metrics, nulls, settings), settings)


def analyse(findings: Findings, metrics: pd.DataFrame, nulls: pd.DataFrame, settings: Settings) -> None:
    """Every claim is judged twice, the second time with the drift taken out of the lowest band."""
    need_rows(metrics)
    findings.tables["table1"] = sites_table(metrics, settings["sites"], settings["published"]["channels"])
    _analyse(findings, metrics, nulls, settings)
    if (steady := metrics[metrics["measure"] == "rho_without_drift"]).empty:
        return
    replaced = (metrics["measure"] == "rho") & metrics["band"].isin(steady["band"].unique())
    _analyse(without := Findings(), pd.concat([metrics[~replaced], steady.assign(measure="rho")]), nulls, settings)
    claims.regardless_of_drift(findings, without)
