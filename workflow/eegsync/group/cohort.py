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
    if rows.empty:
        raise Untestable("No recording was usable; the QC table gives the reasons.")


def need_two(conditions: Sequence[str]) -> None:
    if len(conditions) < 2:
        raise Untestable(f"The study has one condition, {conditions[0]}.")


def subjects_in(rows: pd.DataFrame) -> list[str]:
    need_rows(rows)
    return sorted(rows["subject"].unique())


def cube(rows: pd.DataFrame, **axes: Any) -> FloatArray:
    """The mean `value` for each combination of the axes' labels; NaN where there is none.

    `cube(rows, subject=..., band=..., pair=...)` averages each subject's recordings. The axis `pair` takes
    (site_a, site_b) tuples, and `site` the rows that have one site. Rows with other labels are left out.
    """
    shape = [len(labels) for labels in axes.values()]
    codes = [_codes(rows, name, labels) for name, labels in axes.items()]
    values = rows["value"].to_numpy(float)
    kept = np.isfinite(values) & np.all([code >= 0 for code in codes], axis=0)
    size = int(np.prod(shape))
    cells = np.ravel_multi_index([code[kept] for code in codes], shape) if size else np.empty(0, int)
    with np.errstate(invalid="ignore"):
        return (np.bincount(cells, values[kept], size) / np.bincount(cells, minlength=size)).reshape(shape)


def cube_of(rows: pd.DataFrame, measure: str, **axes: Any) -> FloatArray:
    """The `cube` of one measure."""
    return np.asarray(cube(rows, measure=[measure], **axes)[0])


def complete(values: FloatArray) -> FloatArray:
    """(levels, subjects) to (the subjects that have every level, levels)."""
    return values.T[np.isfinite(values).all(axis=0)]


def known_in_all(values: FloatArray) -> FloatArray:
    """NaN wherever one of the arrays along the first axis has NaN, so that their means are of the same cells."""
    return np.where(np.isfinite(values).all(axis=0), values, np.nan)


def _codes(rows: pd.DataFrame, name: str, labels: Sequence[Any]) -> Any:
    if name == "site":
        return np.where(rows["site_b"].isna(), _codes(rows, "site_a", labels), -1)
    if name == "pair":
        sites = sorted({site for pair in labels for site in pair})
        lookup = np.full((len(sites) + 1, len(sites) + 1), -1)
        for index, (a, b) in enumerate(labels):
            lookup[sites.index(a), sites.index(b)] = index
        return lookup[_codes(rows, "site_a", sites), _codes(rows, "site_b", sites)]
    column = rows[name].astype("category").cat
    positions = pd.Index(list(labels), dtype=object).get_indexer(column.categories.astype(object))
    return np.append(positions, -1)[column.codes]


def present(rows: pd.DataFrame, column: str, labels: Sequence[str]) -> list[str]:
    """Those of `labels` that have a value, in their order."""
    found = set(rows.loc[rows["value"].notna(), column].unique())
    return [label for label in labels if label in found]


def sites_present(rows: pd.DataFrame, sites: Sequence[str]) -> list[str]:
    found = {*present(rows, "site_a", sites), *present(rows, "site_b", sites)}
    return [site for site in sites if site in found]


def conditions_in_order(rows: pd.DataFrame, settings: PaperSettings) -> list[str]:
    """The measured conditions: those with a role first, in the order of the roles, then the rest by name."""
    return present(rows, "condition", list(dict.fromkeys([*settings["roles"].values(), *settings["conditions"]])))


def role_index(role: str, conditions: Sequence[str], settings: PaperSettings) -> int:
    if (name := settings["roles"][role]) not in conditions:
        raise Untestable(
            f'The claim is about {role.replace("_", " ")}, and no usable recording has the condition "{name}". '
            "If it has another name here, map it with the key roles."
        )
    return conditions.index(name)


def tidy(values: Mapping[str, Any], **axes: Any) -> pd.DataFrame:
    """The reverse of `cube`: a row for each combination of labels, and a column for each array in `values`."""
    shape = [len(labels) for labels in axes.values()]
    columns: dict[str, Any] = {}
    for (name, labels), index in zip(axes.items(), np.indices(shape).reshape(len(shape), -1), strict=True):
        if name == "pair":
            columns["site_a"], columns["site_b"] = np.array(labels).reshape(-1, 2)[index].T
        else:
            columns[name] = np.asarray(labels)[index]
    return pd.DataFrame(columns | {name: np.broadcast_to(array, shape).ravel() for name, array in values.items()})


def trait(name: str, subjects: Sequence[str], settings: PaperSettings) -> FloatArray | None:
    """The subjects' `age` or `score`, NaN where it is missing; None if the study names no such column."""
    values = settings["traits"].get(name)
    return None if values is None else np.array([values.get(subject, np.nan) for subject in subjects])


def people_asked_for(subjects: Sequence[str], settings: WithPeople) -> list[str]:
    return [subject for subject in subjects if {subject, "all"} & set(settings["people"])]


def compared_conditions(values: FloatArray, conditions: Sequence[str], **axes: Any) -> pd.DataFrame:
    """Paired t tests between conditions, with Holm's correction; `values` is (conditions, *axes, subjects)."""
    need_two(conditions)
    parts = []
    for a, b in combinations(range(len(conditions)), 2):
        changes = (values[a] - values[b]).reshape(-1, values.shape[-1])
        tests = pd.DataFrame([mean_of(change).columns("difference") for change in changes])
        labels = tidy({}, condition_a=[conditions[a]], condition_b=[conditions[b]], **axes)
        parts.append(labels.join(tests).assign(p_holm=holm(tests["p"])))
    return pd.concat(parts)
