"""Making a norm, and judging everyone by it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd
import scipy  # `scipy.stats` takes most of a second to load, and does so at its first use
from scipy import special

from eegsync.declarations.asked import Asked, NormSettings, times_asked
from eegsync.declarations.feature import PAIR, QUANTITY, SITE
from eegsync.declarations.norm import FEWEST_IN_A_LEVEL, NORM_VERSION, Description
from eegsync.errors import listing
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.questions.names import Names
from eegsync.questions.norms.alike import how_recorded, lacks_the_level, not_covered, recorded_otherwise
from eegsync.questions.norms.saved import SavedNorm
from eegsync.questions.norms.terms import Cells, covariates_from, terms
from eegsync.questions.norms.values import in_the_order_of, members_of, values_from
from eegsync.questions.reading import Cohort
from eegsync.questions.side_by_side import SideBySide
from eegsync.questions.times import with_times_chosen
from eegsync.stats.model import ALPHA
from eegsync.stats.norms import FEWEST_DF, People, fit_norm, largest_z, p_among, z_against_the_others
from eegsync.stats.verdicts import Untestable

EXTREME = float(special.ndtri(1 - ALPHA / 2))
FEWEST_PEOPLE = 6


def extreme_shares(z: FloatArray) -> FloatArray:
    """Of each person's values, the share beyond ±EXTREME."""
    return np.asarray(np.sum(np.abs(z) > EXTREME, axis=1) / np.maximum(np.isfinite(z).sum(axis=1), 1))


def cells_of(asked: Asked, chosen: BoolArray) -> dict[str, Cells]:
    return {name: list(compress(cells, chosen)) for name, cells in asked["covariates"].items()}


@dataclass(frozen=True)
class Judged:
    """Each array has a row for each of the question's subjects, also for those who have no value."""

    asked: Asked
    norm: SavedNorm
    in_norm: BoolArray
    table: SideBySide
    z: FloatArray
    used: pd.DataFrame
    """The rows of qc.tsv."""

    @cached_property
    def largest(self) -> FloatArray:
        return largest_z(self.z)

    @property
    def is_judged(self) -> BoolArray:
        return np.isfinite(self.largest)

    @cached_property
    def p(self) -> FloatArray:
        return p_among(self.largest, np.array(self.norm.description["largest_z"]), self.in_norm)

    @property
    def others(self) -> BoolArray:
        """Those who are judged, and are not of the norm."""
        return self.is_judged & ~self.in_norm

    @property
    def n_deviating_ranks(self) -> int:
        """How many of a new person's possible ranks have a p of ALPHA or less."""
        return int(ALPHA * (len(self.norm.description["largest_z"]) + 1) + 1e-9)

    @property
    def p_of_the_others(self) -> float | None:
        """One person's own; or for several, the chance that so many deviate if all are like the norm's people.

        They share one norm, so their number is beta-binomial.
        """
        p, n_ranks = self.p[self.others], len(self.norm.description["largest_z"]) + 1
        if len(p) < 2:
            return float(p[0]) if len(p) else None
        if not self.n_deviating_ranks:
            return 1.0
        n_deviating = np.sum(p <= ALPHA)
        return float(
            scipy.stats.betabinom.sf(n_deviating - 1, len(p), self.n_deviating_ranks, n_ranks - self.n_deviating_ranks)
        )

    def _lacking_nodes(self, person: int) -> list[str]:
        values = self.norm.values
        at_nodes = values["level"].isin([PAIR, SITE]).to_numpy()
        ends = values[["site_a", "site_b"]]
        have = set(pd.unique(ends[at_nodes & np.isfinite(self.table.values[person])].to_numpy().ravel()))
        return [node for node in pd.unique(ends[at_nodes].to_numpy().ravel()) if node and node not in have]

    def _cautions_of(self, person: int) -> Iterator[str]:
        description, subject = self.norm.description, self.asked["subjects"][person]
        cells = {name: cells[person] for name, cells in self.asked["covariates"].items()}
        yield from not_covered(description["covariates"], cells)
        for name, rows in self.used[self.used["subject"] == subject].groupby("analysis"):
            if name in description["recorded"]:
                yield from recorded_otherwise(
                    how_recorded(self.asked["analyses"][name], rows), description["recorded"][name]
                )
        has_value = pd.Series(np.isfinite(self.table.values[person]))
        if has_value.any():
            if nodes := self._lacking_nodes(person):
                yield f"no values at {listing(nodes, 8)}"
            has_quantity = has_value.groupby(self.norm.values["title"], sort=False).any()
            if not has_quantity.all():
                yield f"no values of {listing(has_quantity.index[~has_quantity], 4)}"

    @cached_property
    def cautions(self) -> list[list[str]]:
        """For each subject outside the norm, all that may make a healthy person deviate from it."""
        people = range(len(self.in_norm))
        return [[] if self.in_norm[person] else list(dict.fromkeys(self._cautions_of(person))) for person in people]


def _with_words(labels: pd.DataFrame, names: Names) -> pd.DataFrame:
    """With what a page calls each value, so that a saved norm can be drawn by itself."""
    quantities = labels.drop_duplicates(QUANTITY)
    rows = list(quantities.itertuples())
    words = quantities[QUANTITY].assign(
        title=list(map(names.quantity, rows)),
        axis=list(map(names.axis, rows)),
        symmetry=[names.declared(row).symmetry for row in rows],
    )
    places = [names.place(row) or "whole head" for row in labels.itertuples()]
    return labels.assign(place=places).merge(words, "left", QUANTITY)


def _people(asked: Asked, description: Description, table: SideBySide) -> People:
    """Someone of a level that the norm lacks gets no z."""
    covariates, values = description["covariates"], table.on_their_scales
    for covariate in covariates:
        values[[lacks_the_level(covariate, cell) for cell in asked["covariates"][covariate["name"]]]] = np.nan
    return People(values, *terms(covariates, asked["covariates"], len(values)))


def _description(
    asked: Asked, study: NormSettings, cohort: Cohort, in_norm: BoolArray, used: pd.DataFrame
) -> Description:
    """As far as it is known before the fit."""
    of_the_norm = used[used["subject"].isin(list(compress(asked["subjects"], in_norm)))]
    return Description(
        version=NORM_VERSION,
        n=int(in_norm.sum()),
        question=study["question"],
        condition=asked["occasions"][0]["condition"],
        analyses=study["analyses"],
        artifacts=study["artifacts"],
        covariates=covariates_from(cells_of(asked, in_norm)),
        nodes={name: asdict(matrix.nodes) for name, matrix in cohort.asked.items()},
        recorded={name: how_recorded(asked["analyses"][name], rows) for name, rows in of_the_norm.groupby("analysis")},
        largest_z=[],
        extreme_shares=[],
    )


def without_rare_levels(asked: Asked, in_norm: BoolArray) -> BoolArray:
    """Leave out the people of a level that few share, since its stored effect would give their measures away."""
    is_rare = np.zeros(len(in_norm), bool)
    for cells in asked["covariates"].values():
        sizes = Counter(compress(cells, in_norm))
        is_rare |= [isinstance(cell, str) and sizes[cell] < FEWEST_IN_A_LEVEL for cell in cells]
    # Leaving them out can make a level of another column rare.
    return without_rare_levels(asked, in_norm & ~is_rare) if (in_norm & is_rare).any() else in_norm


def need_enough_people(asked: Asked, in_norm: BoolArray) -> None:
    needed = FEWEST_PEOPLE
    if in_norm.sum() >= needed:
        mean_terms, _ = terms(covariates_from(cells := cells_of(asked, in_norm)), cells, int(in_norm.sum()))
        needed = max(needed, mean_terms.shape[1] + FEWEST_DF + 1)
    if in_norm.sum() < needed:
        reason = f"There are too few: the norm has {in_norm.sum()} people, and its model needs {needed}."
        if any(isinstance(cell, str) for cells in asked["covariates"].values() for cell in cells):
            reason += f" It leaves out any level under adjust_for that has fewer than {FEWEST_IN_A_LEVEL} people."
        raise Untestable(reason)


def _by_a_new_norm(asked: Asked, study: NormSettings, cohort: Cohort, names: Names, used: pd.DataFrame) -> Judged:
    in_norm = without_rare_levels(asked, np.array(asked["predictor"], bool) & cohort.has_values)
    need_enough_people(asked, in_norm)
    members, description = members_of(cohort, in_norm), _description(asked, study, cohort, in_norm, used)
    table = values_from(cohort, asked, members, names)
    people, reference = _people(asked, description, table), np.flatnonzero(in_norm)
    families = table.labels.groupby(QUANTITY, sort=False).ngroup().to_numpy()
    model = fit_norm(people.rows(reference), families)
    z = model.z(people)
    z[reference] = z_against_the_others(people.rows(reference), families)
    is_usable = np.isfinite(model.sd)
    judged = reference[np.isfinite(z[reference]).any(axis=1)]
    if not len(judged):
        raise Untestable("No value both varies and is available for enough of the norm's people.")
    description["largest_z"] = np.sort(largest_z(z[judged])).tolist()
    description["extreme_shares"] = np.sort(extreme_shares(z[judged])).tolist()
    norm = SavedNorm(description, members, _with_words(table.labels, names), model).of_values(
        table.labels.index[is_usable]
    )
    return Judged(asked, norm, in_norm, table.where(is_usable), z[:, is_usable], used)


def judge(asked: Asked, cohort: Cohort, used: pd.DataFrame, saved: SavedNorm | None = None) -> Judged:
    """By the `saved` norm, or else by one of the question's own people. `used` has their rows of qc.tsv."""
    if not cohort.has_values.any():
        raise Untestable("Nobody has a value of these measures and bands; qc.html may say why.")
    names = Names(asked, cohort.asked.values())
    if times_asked(asked):
        cohort = with_times_chosen(cohort, asked)
    if asked["new_norm"] is not None:
        return _by_a_new_norm(asked, asked["new_norm"], cohort, names, used)
    assert saved is not None
    table = in_the_order_of(saved.values, values_from(cohort, asked, saved.members, names))
    z = saved.model.z(_people(asked, saved.description, table))
    return Judged(asked, saved, np.zeros(len(z), bool), table, z, used)
