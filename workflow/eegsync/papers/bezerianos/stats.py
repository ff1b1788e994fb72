"""Every table, figure and verdict of the paper, from each person's measures and tests."""

import pandas as pd

from eegsync.group.cohort import conditions_in_order, cube, people_asked_for, present, subjects_in, tidy
from eegsync.group.findings import Findings
from eegsync.measures.moments import nanmean
from eegsync.papers.bezerianos import claims
from eegsync.papers.bezerianos.epochs import CLUSTERS, sites_of
from eegsync.papers.bezerianos.person import METHODS, REST
from eegsync.papers.bezerianos.settings import Settings
from eegsync.recordings.sites import pairs_of
from eegsync.stats.verdicts import Untestable

NULLS = ("shuffled_trials", "laplacian", "rest")
MEASURES_READ = (*METHODS, "rho", "trials", "mvar_order", "emd_mode")
FIGURES = {"figure1": ("coherence", "partial_coherence"), "figure2": ("psi_wavelet", "psi_emd")}
SUBJECT_AXIS = 0


def _people_table(metrics: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each person, condition and cluster, with a column for each measure of a whole cluster."""
    rows = metrics[metrics["site_a"].isna()].astype(dict.fromkeys(["subject", "condition", "cluster", "measure"], str))
    rows = rows.assign(reactive_hz=(rows["f_low"] + rows["f_high"]) / 2)
    keys = ["subject", "condition", "cluster", "reactive_hz"]
    return rows.pivot_table(values="value", index=keys, columns="measure").reset_index()


def _patterns(
    metrics: pd.DataFrame, nulls: pd.DataFrame, conditions: list[str], settings: Settings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return two tables of each pair's value and nulls: one for every person, and one for the group's mean."""
    subjects = subjects_in(metrics)
    person_tables = []
    group_tables = []
    for cluster in present(metrics, "cluster", CLUSTERS):
        axes = {
            "cluster": [cluster],
            "condition": conditions,
            "measure": METHODS,
            "pair": pairs_of(sites_of(cluster, settings)),
        }
        columns = {"value": cube(metrics, subject=subjects, **axes)}
        for null, null_values in zip(NULLS, cube(nulls, null=NULLS, subject=subjects, **axes), strict=True):
            columns[f"{null}_null"] = null_values
        person_tables.append(tidy(columns, subject=subjects, **axes))

        means = {name: nanmean(values, axis=SUBJECT_AXIS) for name, values in columns.items()}
        n_people = pd.notna(columns["value"]).sum(axis=SUBJECT_AXIS)
        group_tables.append(tidy({**means, "n": n_people}, **axes))
    return pd.concat(person_tables).dropna(subset="value"), pd.concat(group_tables).dropna(subset="value")


def _contralateral_rows(patterns: pd.DataFrame, methods: tuple[str, str]) -> pd.DataFrame:
    return patterns[(patterns["cluster"] == "contralateral") & patterns["measure"].isin(methods)]


def _add_patterns(findings: Findings, person_patterns: pd.DataFrame, group_patterns: pd.DataFrame) -> None:
    """Add the table of pairs, Figures 1 and 2 for the group and for single people, and the Laplacian's floor."""
    findings.tables["pairs"] = group_patterns
    for name, methods in FIGURES.items():
        with findings.attempt(name, f"person_{name}"):
            group_rows = _contralateral_rows(group_patterns, methods)
            if group_rows.empty:
                raise Untestable(
                    "Nobody has these measures in the contralateral cluster; the QC table gives the reasons."
                )
            findings.plotted[name] = group_rows
            findings.plotted[f"person_{name}"] = _contralateral_rows(person_patterns, methods)
    findings.plotted["laplacian_floor"] = group_patterns[group_patterns["measure"] == "psi_wavelet"]


def _sorted_by_condition(table: pd.DataFrame, conditions: list[str]) -> pd.DataFrame:
    return table.sort_values("condition", key=lambda names: names.map(conditions.index), kind="stable")


def _add_power_maps(findings: Findings, courses: pd.DataFrame, people: pd.DataFrame, asked_for: list[str]) -> None:
    """Add the time-frequency maps of the group, and of each person who is asked for."""
    power = courses[courses["kind"] == "power"].drop(columns="kind")
    power = power.rename(columns={"series": "frequency_hz", "value": "change_percent"})
    by_point = power.groupby(["condition", "cluster", "frequency_hz", "time_ms"], sort=False)["change_percent"]
    findings.plotted["time_frequency"] = by_point.agg(change_percent="mean", n="size").reset_index()
    reactive_frequencies = people[["subject", "reactive_hz"]].drop_duplicates()
    findings.plotted["person_time_frequency"] = power[power["subject"].isin(asked_for)].merge(reactive_frequencies)


def _mean_rho_course(courses: pd.DataFrame, nulls: pd.DataFrame) -> pd.DataFrame:
    """Return the group's ρ(t), with each cluster's mean ρ under each null."""
    by_time = courses[courses["kind"] == "rho"].groupby(["cluster", "condition", "time_ms"], sort=False)["value"]
    means = by_time.agg(rho="mean", sem="sem", n="size").reset_index()
    null_rho = nulls[nulls["measure"] == "rho"]
    null_means = null_rho.pivot_table(values="value", index="cluster", columns="null", observed=True)
    return means.merge(null_means.add_suffix("_null").reset_index().astype({"cluster": str}))


def _example_modes(courses: pd.DataFrame, people: pd.DataFrame) -> pd.DataFrame:
    """Return the modes of the first person's first trial, with their peaks and the number of the mode that is used."""
    modes = courses[courses["kind"].isin(["modes", "mode_peaks"])]
    if modes.empty:
        raise Untestable("Nobody has the whole contralateral cluster.")
    subject = modes["subject"].iloc[0]
    condition = modes["condition"].iloc[0]
    example = modes[(modes["subject"] == subject) & (modes["condition"] == condition)]
    peak_of_mode = example[example["kind"] == "mode_peaks"].set_index("series")["value"]
    traces = example[example["kind"] == "modes"].drop(columns=["kind", "cluster"]).rename(columns={"series": "mode"})
    chosen_mode = people.loc[people["subject"] == subject, "emd_mode"].iloc[0]
    return traces.assign(peak_hz=traces["mode"].map(peak_of_mode), chosen=chosen_mode)


def _add_tests(findings: Findings, tests: pd.DataFrame, conditions: list[str]) -> None:
    """Add each person's tests: one table for the claims about patterns, and a table and a figure for decoding."""
    is_decoding = tests["test"].str.startswith(("decoding", "psi_helps"))
    findings.tables["person_tests"] = tests[~is_decoding].drop(columns=["condition", "null"])
    if not is_decoding.any():
        raise Untestable("Decoding needs two runs of a condition, each with cues and rests (the key rest_event).")
    decoding = _sorted_by_condition(tests[is_decoding], conditions)
    findings.tables["decoding"] = decoding
    findings.plotted["decoding"] = decoding


def analyse(
    findings: Findings,
    metrics: pd.DataFrame,
    nulls: pd.DataFrame,
    courses: pd.DataFrame,
    tests: pd.DataFrame,
    settings: Settings,
) -> None:
    """Judge the claims, and make the tables and the numbers behind the figures."""
    asked_for = people_asked_for(subjects_in(metrics), settings)
    study_conditions = conditions_in_order(metrics, settings)
    conditions = present(metrics, "condition", list(dict.fromkeys([*study_conditions, REST])))

    tests = tests.sort_values(["test", "condition", "subject"])
    claims.decide(findings, tests, settings)
    # Most claims need only one of the two kinds of movement.
    role = "imagined" if settings["roles"]["imagined"] in study_conditions else "real"
    findings.only_for(role, study_conditions, settings)

    people = _people_table(metrics)
    findings.tables["people"] = people
    person_patterns, group_patterns = _patterns(metrics, nulls, conditions, settings)
    _add_patterns(findings, person_patterns[person_patterns["subject"].isin(asked_for)], group_patterns)

    courses = _sorted_by_condition(courses.sort_values("subject", kind="stable"), conditions)
    _add_power_maps(findings, courses, people, asked_for)
    findings.plotted["rho"] = _mean_rho_course(courses, nulls)
    with findings.attempt("modes"):
        findings.plotted["modes"] = _example_modes(courses, people)

    # A condition can have enough trials for decoding and yet too few for a pattern.
    _add_tests(findings, tests, list(dict.fromkeys([*conditions, *settings["conditions"]])))
