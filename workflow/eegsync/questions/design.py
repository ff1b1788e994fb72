"""A question as a linear model, what keeps it from being one, and what it can detect."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from eegsync.declarations.settings import Asked, Side
from eegsync.errors import listing
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.stats.design import Design
from eegsync.stats.model import ALPHA, FEWEST_SUBJECTS
from eegsync.stats.power import POWER
from eegsync.stats.verdicts import Untestable

COLLINEAR, SPARE_DF = 0.9, 2
CODE = re.compile(r"[-\d.,]+|y|n|yes|no|true|false", re.IGNORECASE)
Cells = Sequence[float | str | None]


def as_columns(cells: Cells) -> FloatArray:
    """Numbers as they are, and levels as a column of 0 and 1 for each. NaN where a cell is None."""
    if not (levels := sorted({cell for cell in cells if isinstance(cell, str)})):
        return np.array(cells, float)[:, None]
    return np.array([[np.nan if cell is None else cell == level for level in levels] for cell in cells], float)


def _design(asked: Asked, kept: BoolArray, covariates: Mapping[str, Cells]) -> Design:
    x = np.array(asked["x"])[kept]
    columns = np.hstack([np.empty((len(kept), 0)), *map(as_columns, covariates.values())])[kept]
    if asked["groups"]:
        return Design.of_groups(x, columns)
    return Design.of_slope(x, columns) if asked["column"] else Design.of_mean(len(x), columns)


def side_name(side: Side, asked: Asked) -> str:
    return side["condition"] if asked["about"] == "condition" else side["session"] or ""


def group_names(asked: Asked) -> list[str]:
    """A code such as 1 or yes means nothing without its column."""
    coded = all(map(CODE.fullmatch, asked["groups"]))
    return [f"{asked['column']} = {name}" if coded else name for name in asked["groups"]]


def counts(asked: Asked, kept: BoolArray) -> str:
    """'12 people' or '12 people (5 patient, 7 control)'"""
    x = np.array(asked["x"])[kept]
    names = group_names(asked)
    joint = " " if names == asked["groups"] else " with "
    groups = listing(f"{np.sum(x == index)}{joint}{name}" for index, name in enumerate(names))
    return f"{len(x)} {'person' if len(x) == 1 else 'people'}" + f" ({groups})" * bool(groups)


def design_of(asked: Asked, kept: BoolArray) -> Design:
    """For the subjects that are `kept`. Raises Untestable with the cause."""
    x = np.array(asked["x"])[kept]
    sizes = np.bincount(x.astype(int), minlength=len(asked["groups"])) if asked["groups"] else [len(x)]
    if min(sizes) < FEWEST_SUBJECTS:
        needs = f"{FEWEST_SUBJECTS} in each group" if asked["groups"] else f"{FEWEST_SUBJECTS} at least"
        remedy = ' Name the groups to compare under "levels".' * (len(sizes) > 2)
        raise Untestable(f"There are too few: it has {counts(asked, kept)}, and needs {needs}.{remedy}")
    if asked["column"] and not np.ptp(x):
        raise Untestable(f'All have the same "{asked["column"]}".')
    design = _design(asked, kept, asked["covariates"])
    if design.n < (needed := len(design.members) + design.covariates.shape[1] + SPARE_DF):
        raise Untestable(f"There are too few: it has {counts(asked, kept)}, and its model needs {needed}.")
    if design.explained > COLLINEAR:
        alone = [
            name
            for name, cells in asked["covariates"].items()
            if _design(asked, kept, {name: cells}).explained > COLLINEAR
        ]
        raise Untestable(
            f'"{asked["column"]}" is collinear with {listing(alone or asked["covariates"])}, which explains '
            f"{design.explained:.0%} of it. Their effects cannot be told apart; leave that out of adjust_for."
        )
    return design


def size_name(design: Design) -> str:
    name = "η²" if design.df_effect > 1 else "r" if design.tested == "slope" else "d"
    return ("adjusted " if name == "d" else "partial ") * bool(design.nuisance.size) + name


def detectable(design: Design) -> float:
    """The effect size that the test of a single value finds four times in five, with equal variances."""
    df = design.n - len(design.members) - design.covariates.shape[1]
    critical = special.fdtri(design.df_effect, df, 1 - ALPHA)
    noncentrality = special.ncfdtrinc(design.df_effect, df, 1 - POWER, critical) / (1 - design.explained)
    if design.df_effect == 1 and design.tested != "slope":
        return float(np.sqrt(noncentrality * np.sum(1 / design.members.sum(axis=1))))
    share = noncentrality / (noncentrality + design.n)
    return float(np.sqrt(share) if design.tested == "slope" else share)


def smallest_p(design: Design) -> float:
    """That any permutation test of this design can give."""
    if design.tested == "mean":
        return float(2.0 ** (1 - design.n))
    sizes = (
        design.members.sum(axis=1) if design.tested == "groups" and not design.covariates.size else np.ones(design.n)
    )
    mirrored = np.sum(special.gammaln(np.unique(sizes, return_counts=True)[1] + 1)) if sizes.max() > 1 else 0
    return float(np.exp(mirrored + special.gammaln(sizes + 1).sum() - special.gammaln(design.n + 1)))
