"""From tidy rows to arrays with one row a subject, and the names of a paper's conditions."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from eegsync.declarations.settings import PaperSettings, WithPeople
from eegsync.numerics.arrays import FloatArray
from eegsync.stats.estimates import holm, mean_of
from eegsync.stats.verdicts import Untestable


def need_rows(rows: pd.DataFrame) -> None:
    """Raise Untestable if there are no rows."""
    if rows.empty:
        raise Untestable("No recording was usable; the QC table gives the reasons.")


def need_two(conditions: Sequence[str]) -> None:
    """Raise Untestable unless there are two conditions to compare."""
    if len(conditions) < 2:
        raise Untestable(f"The study has one condition, {conditions[0]}.")


def subjects_in(rows: pd.DataFrame) -> list[str]:
    """Return the subjects' names in sorted order, or raise Untestable if there are none."""
    need_rows(rows)
    return sorted(rows["subject"].unique())


def cube(rows: pd.DataFrame, **axes: Any) -> FloatArray:
    """Return the mean `value` for each combination of the axes' labels; NaN where there is none.

    `cube(rows, subject=..., band=..., pair=...)` averages each subject's recordings. The axis `pair` takes
    (site_a, site_b) tuples, and `site` the rows that have one site. Rows with other labels are left out.
    """
    shape = [len(labels) for labels in axes.values()]
    n_cells = int(np.prod(shape))
    indices_by_axis = [_label_indices(rows, name, labels) for name, labels in axes.items()]
    values = rows["value"].to_numpy(float)
    kept = np.isfinite(values) & np.all([indices >= 0 for indices in indices_by_axis], axis=0)
    if n_cells:
        cell_of_row = np.ravel_multi_index([indices[kept] for indices in indices_by_axis], shape)
    else:
        cell_of_row = np.empty(0, int)
    sums = np.bincount(cell_of_row, weights=values[kept], minlength=n_cells)
    counts = np.bincount(cell_of_row, minlength=n_cells)
    with np.errstate(invalid="ignore"):
        return (sums / counts).reshape(shape)


def cube_of(rows: pd.DataFrame, measure: str, **axes: Any) -> FloatArray:
    """Return the `cube` of one measure, with no axis for the measure."""
    return np.asarray(cube(rows, measure=[measure], **axes)[0])


def complete(values: FloatArray) -> FloatArray:
    """Keep the subjects that have a value at every level, and turn (levels, subjects) into (subjects, levels)."""
    return values.T[np.isfinite(values).all(axis=0)]


def known_in_all(values: FloatArray) -> FloatArray:
    """Put NaN wherever one of the arrays along the first axis has NaN, so that their means are of the same cells."""
    return np.where(np.isfinite(values).all(axis=0), values, np.nan)


def _label_indices(rows: pd.DataFrame, axis_name: str, labels: Sequence[Any]) -> Any:
    """Return each row's index in `labels`, or -1 if its label is not among them."""
    if axis_name == "site":
        return np.where(rows["site_b"].isna(), _label_indices(rows, "site_a", labels), -1)
    if axis_name == "pair":
        return _pair_indices(rows, labels)
    column = rows[axis_name].astype("category").cat
    index_of_category = pd.Index(list(labels), dtype=object).get_indexer(column.categories.astype(object))
    # pandas gives a missing label the code -1, which picks the appended entry.
    return np.append(index_of_category, -1)[column.codes]


def _pair_indices(rows: pd.DataFrame, pairs: Sequence[tuple[str, str]]) -> Any:
    """Return the index in `pairs` of each row's (site_a, site_b), or -1 if it is not among them."""
    sites = sorted({site for pair in pairs for site in pair})
    # Any other site has the index -1, which picks the spare last row or column.
    index_of_pair = np.full((len(sites) + 1, len(sites) + 1), -1)
    for index, (site_a, site_b) in enumerate(pairs):
        index_of_pair[sites.index(site_a), sites.index(site_b)] = index
    return index_of_pair[_label_indices(rows, "site_a", sites), _label_indices(rows, "site_b", sites)]


def present(rows: pd.DataFrame, column: str, labels: Sequence[str]) -> list[str]:
    """Return those of `labels` that have a value in some row, in their given order."""
    measured = set(rows.loc[rows["value"].notna(), column].unique())
    return [label for label in labels if label in measured]


def sites_present(rows: pd.DataFrame, sites: Sequence[str]) -> list[str]:
    """Return those of `sites` that have a value, alone or in a pair, in their given order."""
    measured = {*present(rows, "site_a", sites), *present(rows, "site_b", sites)}
    return [site for site in sites if site in measured]


def conditions_in_order(rows: pd.DataFrame, settings: PaperSettings) -> list[str]:
    """Return the measured conditions: those with a role first, in the order of the roles, then the rest by name."""
    ordered = list(dict.fromkeys([*settings["roles"].values(), *settings["conditions"]]))
    return present(rows, "condition", ordered)


def role_index(role: str, conditions: Sequence[str], settings: PaperSettings) -> int:
    """Return the index of the condition that plays one of the paper's roles, such as eyes_closed."""
    condition = settings["roles"][role]
    if condition not in conditions:
        raise Untestable(
            f'The claim is about {role.replace("_", " ")}, and no usable recording has the condition "{condition}". '
            "If it has another name here, map it with the key roles."
        )
    return conditions.index(condition)


def tidy(values: Mapping[str, Any], **axes: Any) -> pd.DataFrame:
    """Reverse `cube`: make a row for each combination of labels, and a column for each array in `values`."""
    shape = [len(labels) for labels in axes.values()]
    indices_by_axis = np.indices(shape).reshape(len(shape), -1)
    columns: dict[str, Any] = {}
    for (name, labels), indices in zip(axes.items(), indices_by_axis, strict=True):
        if name == "pair":
            columns["site_a"], columns["site_b"] = np.array(labels).reshape(-1, 2)[indices].T
        else:
            columns[name] = np.asarray(labels)[indices]
    for name, array in values.items():
        columns[name] = np.broadcast_to(array, shape).ravel()
    return pd.DataFrame(columns)


def trait(name: str, subjects: Sequence[str], settings: PaperSettings) -> FloatArray | None:
    """Return the subjects' `age` or `score`, NaN where it is missing; None if the study names no such column."""
    by_subject = settings["traits"].get(name)
    if by_subject is None:
        return None
    return np.array([by_subject.get(subject, np.nan) for subject in subjects])


def people_asked_for(subjects: Sequence[str], settings: WithPeople) -> list[str]:
    """Return the subjects for whom the key `people` asks for figures of their own."""
    if "all" in settings["people"]:
        return list(subjects)
    return [subject for subject in subjects if subject in settings["people"]]


def compared_conditions(values: FloatArray, conditions: Sequence[str], **axes: Any) -> pd.DataFrame:
    """Compare each two conditions by paired t tests, with the correction of Holm (1979) over the cells of `axes`.

    In each cell, t = mean(d) / (sd(d) / √n), where d are the n subjects' differences between the two conditions.
    `values` has the shape (conditions, *axes, subjects).
    """
    need_two(conditions)
    n_subjects = values.shape[-1]
    tables = []
    for a, b in combinations(range(len(conditions)), 2):
        differences_by_cell = (values[a] - values[b]).reshape(-1, n_subjects)
        tests = pd.DataFrame([mean_of(differences).columns("difference") for differences in differences_by_cell])
        labels = tidy({}, condition_a=[conditions[a]], condition_b=[conditions[b]], **axes)
        tables.append(labels.join(tests).assign(p_holm=holm(tests["p"])))
    return pd.concat(tables)
