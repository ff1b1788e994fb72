"""Coherence and comodulation against age: Tables 2-6 and Figure 7. Everything works on Fisher's z."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from eegsync.group.cohort import cube, cube_of, present, sites_present, subjects_in, tidy, trait
from eegsync.group.findings import Findings
from eegsync.measures.moments import fisher_z
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.numerics.seeds import generator
from eegsync.papers.kaiser.metric import COMODULATION, SYNCHRONY
from eegsync.papers.kaiser.settings import Settings
from eegsync.recordings.sites import pairs_of
from eegsync.stats.estimates import holm, mean_of
from eegsync.stats.model import ALPHA, slopes
from eegsync.stats.permutation import familywise_p
from eegsync.stats.verdicts import Untestable, need_subjects

ADULT_FROM = 18
PAPERS_AGES = {"all": (5, 35), "children": (5, 16), "adults": (18, 35)}
FEWEST_IN_GROUP, MOST_AGE_GROUPS = 5, 9
LIKE_LENGTHS = 1.1
PAPERS_P = {"site": 0.0001, "global": 0.001}


def methods_text(settings: Settings) -> str:
    """The text is empty if the study names no column of ages."""
    if not settings["age"]:
        return ""
    return (
        "These were averaged over a subject's recordings and correlated with age on that scale, with family-wise "
        f"p values from the largest statistic of {settings['permutations']} permutations."
    )


@dataclass(frozen=True)
class Ages:
    """The subjects that have an age. `by_site` is (subjects, SYNCHRONY, sites, bands), `overall` lacks the sites."""

    subjects: list[str]
    age: FloatArray
    sites: list[str]
    bands: list[str]
    by_site: FloatArray
    overall: FloatArray
    seconds: FloatArray

    @property
    def chance(self) -> FloatArray | None:
        """A covariate for the chance level, which is higher in short recordings; children's often are."""
        known = self.seconds[np.isfinite(self.seconds)]
        if not (len(known) and known.max() > LIKE_LENGTHS * known.min()):
            return None
        return np.asarray(np.nan_to_num(self.seconds, nan=np.median(known)) ** -0.5)

    def where(self, chosen: BoolArray) -> "Ages":
        subjects = [self.subjects[index] for index in np.flatnonzero(chosen)]
        kept: dict[str, Any] = {name: getattr(self, name)[chosen] for name in ("age", "by_site", "overall", "seconds")}
        return replace(self, subjects=subjects, **kept)

    def group(self, name: str) -> "Ages":
        return self if name == "all" else self.where((self.age < ADULT_FROM) == (name == "children"))


def with_ages(rows: pd.DataFrame, settings: Settings) -> Ages:
    """`rows` hold coherence and comodulation as Fisher's z, and may hold the clean time."""
    subjects = subjects_in(rows)
    if (age := trait("age", subjects, settings)) is None:
        raise Untestable("The study names no column of ages (papers.kaiser.age).")
    sites, bands = sites_present(rows, settings["sites"]), present(rows, "band", list(settings["bands"]))
    by_site = cube(rows, subject=subjects, measure=SYNCHRONY, site=sites, band=bands)
    overall = cube(rows[rows["site_a"].isna()], subject=subjects, measure=SYNCHRONY, band=bands)
    seconds = cube_of(rows, "clean_time", subject=subjects)
    ages = Ages(subjects, age, sites, bands, by_site, overall, seconds).where(
        np.isfinite(age) & np.isfinite(overall).any(axis=(1, 2))
    )
    need_subjects(len(ages.age), "with an age and all of the channels", FEWEST_IN_GROUP)
    return ages


def correlated(values: FloatArray, age: FloatArray, settings: Settings, level: str, **axes: Any) -> pd.DataFrame:
    """Each value against age; the family of the permutation test is all of them."""
    if np.ptp(age) == 0:
        raise Untestable("The subjects are all of one age.")
    fit = (model := slopes(values.reshape(len(age), -1), age)).fit()
    r = fit.effect_size
    half = stats.norm.isf(ALPHA / 2) / np.sqrt(np.where(fit.n > 3, fit.n - 3, np.nan))
    columns = {"r": r, "ci_low": np.tanh(fisher_z(r) - half), "ci_high": np.tanh(fisher_z(r) + half), "p": fit.p}
    columns["significant_paper"] = np.where(columns["p"] < PAPERS_P.get(level, PAPERS_P["site"]), "yes", "no")
    columns["p_familywise"] = familywise_p(model, generator(settings["seed"], "age", level), settings["permutations"])
    table = tidy({name: own.reshape(values.shape[1:]) for name, own in (columns | {"n": fit.n}).items()}, **axes)
    return with_values(table, "r")


def with_values(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """Without the measures that nobody has."""
    return table[table.groupby("measure")[column].transform("count") > 0].reset_index(drop=True)


def _by_age_group(ages: Ages) -> pd.DataFrame:
    """Global values in groups of equal size. It holds no single person, so it can be shared where the data cannot."""
    count, rows = min(len(ages.age) // FEWEST_IN_GROUP, MOST_AGE_GROUPS), []
    for members in np.array_split(np.argsort(ages.age, kind="stable"), count):
        for (m, measure), (b, band) in product(enumerate(SYNCHRONY), enumerate(ages.bands)):
            mean = mean_of(ages.overall[members, m, b]).mapped(np.tanh).columns("mean")
            rows.append({"measure": measure, "band": band, "age": ages.age[members].mean()} | mean)
    return pd.DataFrame(rows).drop(columns="p")


def difference_p(r_a: Any, n_a: Any, r_b: Any, n_b: Any) -> tuple[Any, Any, Any]:
    """Fisher's test of two independent correlations: z_a − z_b, its standard error, and the two-sided p."""
    with np.errstate(invalid="ignore", divide="ignore"):
        difference = fisher_z(r_a) - fisher_z(r_b)
        error = np.sqrt(1 / (np.asarray(n_a) - 3) + 1 / (np.asarray(n_b) - 3))
    return difference, error, 2 * stats.norm.sf(np.abs(difference) / error)


def analyse(findings: Findings, rows: pd.DataFrame, ages: Ages, settings: Settings) -> None:
    def by_site(group: Ages) -> pd.DataFrame:
        return correlated(
            group.by_site, group.age, settings, "site", measure=SYNCHRONY, site=ages.sites, band=ages.bands
        )

    def split(table: pd.DataFrame, *names: str) -> None:
        for name, measure in zip(names, SYNCHRONY, strict=True):
            with findings.attempt(name):
                own = table[table["measure"] == measure].drop(columns="measure")
                if measure == "comodulation":
                    need_comodulation(ages.by_site[:, COMODULATION])
                findings.tables[name] = own

    everyone = by_site(ages)
    split(everyone, "table2", "table3")
    findings.plotted["age_maps"] = everyone.assign(youngest=ages.age.min(), oldest=ages.age.max())
    table6 = correlated(ages.overall, ages.age, settings, "global", measure=SYNCHRONY, band=ages.bands)
    findings.tables["table6"] = table6
    findings.plotted["age"] = _by_age_group(ages).merge(table6[["measure", "band", "r"]])
    axes = {"measure": SYNCHRONY, "band": ages.bands, "pair": pairs_of(ages.sites)}
    by_pair = correlated(cube(rows, subject=ages.subjects, **axes), ages.age, settings, "pair", **axes)
    findings.tables["age_by_pair"] = by_pair.drop(columns="significant_paper")

    with findings.attempt("table4", "table5", "children_against_adults"):
        groups = {name: ages.group(name) for name in ("children", "adults")}
        large = {
            name: group for name, group in groups.items() if len(group.age) >= FEWEST_IN_GROUP and np.ptp(group.age)
        }
        if not large:
            raise Untestable(f"Neither the children nor the adults are {FEWEST_IN_GROUP} subjects of different ages.")
        tables = {
            name: by_site(group).assign(ages=f"{group.age.min():g}-{group.age.max():g}")
            for name, group in large.items()
        }
        split(pd.concat(tables, names=["group"]).reset_index("group"), "table4", "table5")
        if len(large) < 2:
            raise Untestable(f"This needs {FEWEST_IN_GROUP} children and {FEWEST_IN_GROUP} adults of different ages.")
        children, adults = tables.values()
        difference, _, p = difference_p(adults["r"], adults["n"], children["r"], children["n"])
        findings.tables["children_against_adults"] = adults[["measure", "site", "band"]].assign(
            r_children=children["r"], r_adults=adults["r"], difference_z=difference, p=p, p_holm=holm(p)
        )
    with findings.attempt("figure7"):
        findings.plotted["figure7"] = pd.DataFrame(
            {"subject": ages.subjects, "age": ages.age, "comodulation_z": t5_alpha(ages)}
        ).assign(group=np.where(ages.age < ADULT_FROM, "children", "adults"))


def need_comodulation(values: FloatArray) -> None:
    """Every time series gives it."""
    if np.isnan(values).all():
        raise Untestable("Comodulation needs a time series, and the recordings are stored cross-spectra.")


def t5_alpha(ages: Ages) -> FloatArray:
    need_comodulation(ages.by_site[:, COMODULATION])
    if "P7" not in ages.sites or "alpha" not in ages.bands:
        raise Untestable('This needs the channel P7 (T5) and a band named "alpha".')
    return ages.by_site[:, COMODULATION, ages.sites.index("P7"), ages.bands.index("alpha")]
