"""Whether the norm's values level off with age: their slopes before and after a knot, by a broken line."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from eegsync.errors import listing
from eegsync.questions.norms.judging import Judged, cells_of
from eegsync.questions.norms.terms import age_in, columns_of
from eegsync.questions.parts import HEADLINE_LEVELS
from eegsync.questions.result import OTHER_TABLES
from eegsync.stats.estimates import holm
from eegsync.stats.model import ALPHA, slopes

ADULT_AGE, FEWEST_ON_A_SIDE = 18, 10


def age_slopes(judged: Judged) -> pd.DataFrame:
    """For each planned or whole-head value, per year and on its scale. Each p is corrected for their number."""
    covariates = judged.norm.description["covariates"]
    age, is_headline = age_in(covariates), judged.norm.values["level"].isin(HEADLINE_LEVELS).to_numpy()
    if age is None or not is_headline.any() or not judged.in_norm.any():
        return pd.DataFrame(columns=OTHER_TABLES["age_slopes"])
    cells = cells_of(judged.asked, judged.in_norm)
    ages = np.array(cells[age["name"]], float)

    def has_both_sides(knot: float) -> bool:
        return bool(min(np.sum(ages < knot), np.sum(ages > knot)) >= FEWEST_ON_A_SIDE)

    knot = ADULT_AGE if has_both_sides(ADULT_AGE) else round(float(np.median(ages)), 1)
    if not has_both_sides(knot):
        return pd.DataFrame(columns=OTHER_TABLES["age_slopes"])
    values = judged.table.where(is_headline).on_their_scales[judged.in_norm]
    others = [columns_of(each, cells[each["name"]], len(ages)) for each in covariates if each is not age]
    before, after = np.minimum(ages, knot), np.maximum(ages, knot)
    table = judged.norm.values[is_headline].assign(knot_years=knot)
    for name, tested, beside in (("younger", before, after), ("older", after, before), ("change", after, ages)):
        fit = slopes(values, tested, np.column_stack([beside, *others])).fit()
        table[name], table[f"p_{name}"], table["n"] = fit.effect, holm(fit.p), fit.n
        table[f"{name}_ci_low"], table[f"{name}_ci_high"] = fit.interval
    overall = slopes(values, ages, np.column_stack(others) if others else None).fit()
    return table.assign(overall=overall.effect, p_overall=holm(overall.p)).reset_index(drop=True)


def _course(row: pd.Series) -> str:
    """What the two slopes show."""
    younger, older = ("rises" if row[span] > 0 else "falls" for span in ("younger", "older"))
    changes_later = row["p_older"] <= ALPHA
    if row["p_younger"] > ALPHA:
        if changes_later:
            return f"{older} after it, and is not shown to change before"
        if row["p_overall"] <= ALPHA:
            return f"{'rises' if row['overall'] > 0 else 'falls'} over all ages, though on neither side alone"
        return "is not shown to change with age"
    if changes_later and older != younger:
        return f"{younger} before it, and {older} after it"
    if row["p_change"] > ALPHA:
        return f"{younger} {'before and after it' if changes_later else 'before it'}, and is not shown to level off"
    if row["change"] * row["younger"] > 0:
        return f"{younger} before it, and faster after it"
    return f"{younger} before it, and {'more slowly' if changes_later else 'levels off'} after it"


def age_text(table: pd.DataFrame) -> Iterator[str]:
    """One sentence, unless the `age_slopes` are empty."""
    if table.empty:
        return
    names = table["title"].where(table["place"] == "whole head", table["title"] + ' at "' + table["place"] + '"')
    by_course = names.groupby(table.apply(_course, axis=1), sort=False)
    courses = [
        f"each of {listing(values, 8)} {course}" if len(values) > 1 else f"{values.item()} {course}"
        for course, values in by_course
    ]
    where = ", over the whole head" if (table["place"] == "whole head").all() else ""
    yield (
        f"With separate slopes before and after the age of {table['knot_years'].iloc[0]:g}{where}: "
        f"{'; '.join(courses)}."
    )
