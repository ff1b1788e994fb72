"""The cohort's means, which describe it and test nothing."""

from collections.abc import Collection
from functools import partial

import numpy as np
import pandas as pd

from eegsync.connectivity.settings import Settings, WithGroups
from eegsync.connectivity.stats_over_time import plotted_over_time
from eegsync.declarations.feature import PAIR, SITE, WHOLE_HEAD, Quantity
from eegsync.declarations.measure import Measure, Measures
from eegsync.declarations.nodes import Nodes
from eegsync.declarations.settings import Occasion
from eegsync.group.findings import Findings
from eegsync.group.means import RunningMeans
from eegsync.stats.verdicts import Untestable
from eegsync.store.features import FeatureIndex, Wanted, everything
from eegsync.store.reader import MetricsFile

DISTANCE_STEP_CM = 3
SHOWN = ["n", "mean", "ci_low", "ci_high"]


def cohort_means(
    file: MetricsFile, wanted: Wanted = everything, subjects: Collection[str] | None = None
) -> pd.DataFrame:
    """A row for each condition and feature, of these subjects or all. Each counts once, and one is held at a time."""
    running = {condition: RunningMeans() for condition in file.distinct("condition")}
    index = FeatureIndex(file.analysis, wanted)
    for subject, rows in file.by_subject([Occasion(condition=name, session=None) for name in running], index):
        if subjects is None or subject in subjects:
            for means, values in zip(running.values(), rows, strict=True):
                means.add(values)
    if not len(index):
        raise Untestable("No recording was usable; the QC table gives the reasons.")
    features, parts = index.table(), []
    for condition, means in running.items():
        n, mean, margin = means.of(features.index.to_numpy())
        part = features.assign(condition=condition, n=n.astype(int), mean=mean)
        parts.append(part.assign(ci_low=mean - margin, ci_high=mean + margin)[n > 0])
    return pd.concat(parts, ignore_index=True)


def _in_order(rows: pd.DataFrame, settings: Settings, *then_by: str) -> pd.DataFrame:
    """By the measures' own order, then by condition and from slow bands to fast."""
    orders = {"measure": list(dict.fromkeys(rows["measure"])), "band": list(settings["bands"])}

    def ranks(column: pd.Series) -> pd.Series:
        if column.name not in orders:
            return column
        return column.map({name: rank for rank, name in enumerate(orders[column.name])})

    return rows.sort_values(["measure", "condition", "band", *then_by], key=ranks, kind="stable")


def _by_distance(pairs: pd.DataFrame, nodes: Nodes, settings: Settings) -> pd.DataFrame:
    first, second = (pd.Index(nodes.names).get_indexer(pairs[end]) for end in ("site_a", "site_b"))
    distances = nodes.distances_cm[first, second]
    binned = pairs.assign(distance_cm=distances, step=distances.round(6) // DISTANCE_STEP_CM)
    means = binned.groupby(["measure", "condition", "band", "step"], sort=False).agg(
        distance_cm=("distance_cm", "mean"), pairs=("mean", "size"), mean=("mean", "mean"), chance=("chance", "first")
    )
    return _in_order(means.reset_index(), settings, "step").drop(columns="step")


def _of_role(means: pd.DataFrame, measures: Measures, role: str, level: str = WHOLE_HEAD) -> pd.DataFrame:
    names = [name for name, measure in measures.items() if measure.role == role]
    return means[means["measure"].isin(names) & (means["level"] == level)]


def _under_its_source(rows: pd.DataFrame, measures: Measures) -> pd.DataFrame:
    """With the name of the measure that each row comes with, such as plv for plv_chance."""
    return rows.assign(measure=rows["measure"].map({name: measure.source for name, measure in measures.items()}))


def _with_chance(rows: pd.DataFrame, means: pd.DataFrame, measures: Measures) -> pd.DataFrame:
    chance = _under_its_source(_of_role(means, measures, "chance"), measures)[["condition", "measure", "mean"]]
    return rows.merge(chance.rename(columns={"mean": "chance"}), "left", ["condition", "measure"])


def _unit_by_frequency(measure: Measure) -> str:
    return f"{measure.unit}/Hz" if measure.power and measure.has_one_unit else ""


def _spectra(means: pd.DataFrame, measures: Measures, settings: Settings) -> pd.DataFrame:
    spectra = _with_chance(_under_its_source(_of_role(means, measures, "spectrum"), measures), means, measures)
    spectra = _in_order(spectra, settings, "frequency_hz")[["measure", "condition", "frequency_hz", *SHOWN, "chance"]]
    return spectra.assign(unit=[_unit_by_frequency(measures[name]) for name in spectra["measure"]])


def _spectra_by_group(file: MetricsFile, settings: WithGroups) -> pd.DataFrame:
    """Each group has its own chance level, since it may have fewer windows."""
    measures, tables = file.measures, []

    def is_needed(quantity: Quantity) -> bool:
        return measures[quantity.measure].role in ("spectrum", "chance")

    for group, members in settings["groups"].items():
        means = cohort_means(file, is_needed, set(members))
        tables.append(_spectra(means, measures, settings).assign(group=group))
    return pd.concat(tables)


def analyse(findings: Findings, file: MetricsFile, settings: WithGroups) -> None:
    means, measures, nodes = cohort_means(file), file.measures, file.nodes
    select = partial(_of_role, means, measures)
    with_chance = partial(_with_chance, means=means, measures=measures)

    has_times = means["time_ms"].notna().any()
    labels = ["measure", "condition", "band", *(["time_ms"] if has_times else [])]
    whole_head = pd.concat([select("windows", WHOLE_HEAD), select("value", WHOLE_HEAD)]).sort_index()
    findings.tables["whole_head"] = _in_order(with_chance(whole_head), settings)[[*labels, *SHOWN, "chance"]]
    findings.reasons["graphs"] = "It takes a measure of pairs, and four channels."
    if len(graphs := select("graph", WHOLE_HEAD)):
        findings.tables["graphs"] = _in_order(graphs, settings)[[*labels, *SHOWN]]

    findings.reasons["*"] = "No recording has a value of it."
    findings.reasons |= dict.fromkeys(
        ["frequency", "frequency_by_group", "distance"], "None of the measures that were taken has this figure."
    )
    if has_times:
        findings.plotted |= plotted_over_time(_in_order(means, settings), measures, nodes)
        return
    if len(spectra := _spectra(means, measures, settings)):
        findings.plotted["frequency"] = spectra
        findings.reasons["frequency_by_group"] = "Nobody in the compared groups has a usable recording for it."
        if settings["groups"] and len(by_group := _spectra_by_group(file, settings)):
            findings.plotted["frequency_by_group"] = by_group

    of_sites = select("value", SITE)
    of_power = [name for name, measure in measures.items() if measure.power]
    of_sites = _in_order(of_sites[of_sites["measure"].isin(of_power)], settings).rename(columns={"site_a": "site"})
    positions = pd.DataFrame(np.round(nodes.positions, 3), nodes.names, list("xyz"))
    maps = of_sites[[*labels, "site", "n", "mean"]].join(positions, "site")
    # A measure is mapped in the figure of the one that it comes with, if it has bands like that one.
    sources = maps["measure"].map({name: measure.source or name for name, measure in measures.items()})
    for source, rows in maps[(maps["band"] != "") | (maps["measure"] == sources)].groupby(sources):
        findings.plotted[str(source)] = rows

    if len(pairs := with_chance(select("value", PAIR))):
        columns = ["condition", "band", "site_a", "site_b", "n", "mean", "chance"]
        for name, rows in _in_order(pairs, settings).groupby("measure"):
            findings.plotted[str(name)] = nodes.with_positions(rows[columns])
        symmetric = [name for name, measure in measures.items() if measure.symmetry == "symmetric"]
        if len(undirected := pairs[pairs["measure"].isin(symmetric)]):
            findings.plotted["distance"] = _by_distance(undirected, nodes, settings)
