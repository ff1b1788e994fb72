"""One person against the rest of the cohort: z-scores, corticality, focality and cordance."""

import numpy as np
import pandas as pd

from eegsync.group.cohort import cube, people_asked_for, present, subjects_in, tidy, trait
from eegsync.group.findings import Findings
from eegsync.measures.moments import fisher_z
from eegsync.numerics.arrays import FloatArray
from eegsync.papers.kaiser.age import need_comodulation
from eegsync.papers.kaiser.settings import Settings
from eegsync.stats.residuals import Residuals
from eegsync.stats.verdicts import Untestable, need_subjects

SCORED = ("magnitude", "power", "relative_power", "site_coherence", "site_comodulation")
COMPOSITES = ("corticality", "focality", "cordance")
FIGURE9_BANDS = ("theta", "alpha", "gamma1")
FEWEST_FOR_Z = 6


def _against_rest(values: FloatArray, age: FloatArray | None) -> FloatArray:
    """(subjects, measures, ...) to z-scores of the shape (measures, subjects, ...)."""
    return Residuals(values.reshape(len(values), -1), age).z_against_rest().reshape(values.shape).swapaxes(0, 1)


def analyse(findings: Findings, rows: pd.DataFrame, settings: Settings) -> None:
    """`rows` hold the SCORED measures. Each is made roughly normal first: by its logarithm, logit or Fisher's z."""
    subjects, bands = subjects_in(rows), present(rows, "band", list(settings["bands"]))
    if (age := trait("age", subjects, settings)) is not None:
        subjects, age = [subjects[index] for index in np.flatnonzero(np.isfinite(age))], age[np.isfinite(age)]
    need_subjects(len(subjects), "to compare one with", FEWEST_FOR_Z)
    value, measure = rows["value"].to_numpy(), rows["measure"].astype(str)
    with np.errstate(invalid="ignore", divide="ignore"):
        scales = [fisher_z(value), np.log(value / (1 - value))]
        normal = np.select([measure.str.startswith("site_"), measure == "relative_power"], scales, np.log(value))
    axes = {"band": bands, "site": present(rows, "site_a", settings["sites"])}
    values = cube(rows.assign(value=normal), subject=subjects, measure=SCORED, **axes)
    magnitude, power, relative, coherence, comodulation = _against_rest(values, age)
    scores = {"magnitude": magnitude, "relative_power": relative, "coherence": coherence, "comodulation": comodulation}
    # A sum or difference of two z-scores is none itself: its spread depends on how the two correlate.
    composites = _against_rest(np.stack([comodulation - coherence, magnitude - comodulation, power + relative], 1), age)
    scores |= dict(zip(COMPOSITES, composites, strict=True))
    table = findings.tables["zscores"] = tidy(scores, subject=subjects, **axes)

    def page(people: list[str]) -> pd.DataFrame:
        ages = dict(zip(subjects, [np.nan] * len(subjects) if age is None else age, strict=True))
        own = table[table["subject"].isin(people)]
        span = (np.nan, np.nan) if age is None else (age.min(), age.max())
        return own.assign(age=own["subject"].map(ages), others=len(subjects) - 1, youngest=span[0], oldest=span[1])

    asked, whole = people_asked_for(subjects, settings), list(table.dropna(subset="corticality")["subject"].unique())
    example = page(([name for name in asked if name in whole] or whole or subjects)[:1])
    shown = example[example["band"].isin(FIGURE9_BANDS)]
    with findings.attempt("figure9"):
        need_comodulation(values[:, SCORED.index("magnitude")])
        others = list(scores.keys() - set(COMPOSITES))
        findings.plotted["figure9"] = (shown if len(shown) else example).drop(columns=others)
    if not asked:
        raise Untestable("The key people names no subject who has a usable recording and an age.")
    findings.plotted["person"] = page(asked)
