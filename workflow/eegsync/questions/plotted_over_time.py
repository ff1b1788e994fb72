"""The numbers behind the figures of a question over time. They keep the names of the other questions' figures."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from eegsync.declarations.feature import PAIR, QUANTITY, SITE, Quantity
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.context import Context
from eegsync.questions.design import sides_of, size_name
from eegsync.questions.outcome import Outcome
from eegsync.questions.parts import HEADLINE_LEVELS, Part, comparable_means, parts_of
from eegsync.questions.people_values import cells_of
from eegsync.questions.places import has_a_way
from eegsync.questions.plotted import MOST_LINES, MOST_NETWORKS, MOST_PANELS, drawable_pairs, or_reasons
from eegsync.questions.result import clusters_in
from eegsync.stats.estimates import mean_and_margin
from eegsync.stats.model import ALPHA

N_HEADS, MOST_ROWS_OF_HEADS = 6, 4
COURSE = [*QUANTITY, "level", "site_a", "site_b"]


def _by_side(values: FloatArray, context: Context) -> Iterator[tuple[str, FloatArray]]:
    """`values` (occasions, subjects) by group and occasion; for a slope, below and above its number's middle."""
    if context.asked["design"] != "slope":
        yield from cells_of(values, context)
        return
    sides = sides_of(context.asked, dict(zip(context.subjects, context.predictor.tolist(), strict=True)))
    for name, subjects in sides.items():
        of_side = values[0, np.isin(context.subjects, subjects)]
        yield name, of_side[np.isfinite(of_side)]


def _mean_over(part: Part, places: pd.DataFrame, context: Context) -> FloatArray:
    """Each subject's mean of these places, which have a `sign`; shape (occasions, subjects)."""
    signs = dict(zip(zip(places["site_a"], places["site_b"], strict=True), places["sign"], strict=True))
    weights = np.array([[signs.get(place, 0)] for place in part.places], np.float32)
    return comparable_means(part, weights, context.design)[..., 0]


def _course(rows: pd.DataFrame, title: str, context: Context) -> pd.DataFrame:
    """The mean and interval of each side at every time, for the places of `rows`, which are tests of one quantity.

    `p_network` is that of the rows' cluster at each time.
    """
    first = rows.iloc[0]
    places = rows.drop_duplicates(["site_a", "site_b"])
    is_turned = first.level == PAIR and has_a_way(first, context)
    places = places.assign(sign=np.sign(places["effect"]) if is_turned else 1)
    matrix = context.cohort.courses[first.analysis].select(lambda quantity: quantity == Quantity.of(first))
    means = []
    for part in parts_of(matrix, context.kept, context.design):
        if part.level == first.level:
            for side, values in _by_side(_mean_over(part, places, context), context):
                mean, margin = mean_and_margin(*(np.sum(values.astype(float) ** power) for power in (0, 1, 2)))
                means.append((side, part.time_ms, len(values), mean, mean - margin, mean + margin))
    course = pd.DataFrame(means, columns=["side", "time_ms", "n", "mean", "ci_low", "ci_high"])
    times = context.asked["analyses"][first.analysis]["times"]
    baseline = times["baseline"] if times else []
    label = context.names.axis(first) + (" minus baseline" if baseline else "")
    course = course.assign(title=title, axis=label, is_baseline=course["time_ms"].isin(baseline))
    return course.join(rows.groupby("time_ms")["p_network"].min(), "time_ms")


def _courses_of(headline: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Of the planned values or the whole head, the ones with the smallest p."""
    best = headline.sort_values(["p_network", "p"], kind="stable").drop_duplicates(COURSE).head(MOST_PANELS)
    shown = headline.merge(best[COURSE])
    courses = [
        _course(rows, context.names.course(rows.iloc[0]), context) for _, rows in shown.groupby(COURSE, sort=False)
    ]
    return pd.concat(courses) if courses else pd.DataFrame()


def _leading_course(tests: pd.DataFrame, lead: pd.Series, context: Context) -> pd.DataFrame:
    """Of a cluster of pairs, their mean."""
    if lead.level == PAIR and pd.notna(lead.network):
        rows = tests[tests["network"] == lead.network]
        n_pairs = len(rows.drop_duplicates(["site_a", "site_b"]))
        if n_pairs > 1:
            return _course(rows, f"{context.names.quantity(lead)}, mean of the cluster's {n_pairs} pairs", context)
    return _course(tests[(tests[COURSE] == lead[COURSE]).all(axis=1)], context.names.course(lead), context)


def _bands_against_time(headline: pd.DataFrame, context: Context) -> pd.DataFrame:
    rows = list(headline.itertuples())
    titles = [f"{context.names.measure(row)}, {context.names.place(row) or 'whole head'}" for row in rows]
    table = headline.assign(title=titles, band=[context.names.bands(row) or "no band" for row in rows])
    best = table.sort_values(["p_network", "p"], kind="stable")["title"].unique()[:MOST_PANELS]
    return table.loc[table["title"].isin(best), ["title", "band", "time_ms", "size", "effect_size", "p_network"]]


def _heads(tests: pd.DataFrame, lead: pd.Series, context: Context) -> pd.DataFrame:
    """For the quantities with the smallest p, at a few times: the largest effects in pairs, or those of all nodes."""
    finest = tests[tests["level"].isin([PAIR, SITE])]
    finest = finest[(finest["level"] == PAIR) | ~finest["measure"].isin(finest.loc[finest["level"] == PAIR, "measure"])]
    times = np.unique(tests["time_ms"])
    shown = times[np.linspace(0, len(times) - 1, min(N_HEADS, len(times))).round().astype(int)]
    shown[np.abs(shown - lead.time_ms).argmin()] = lead.time_ms
    best = finest.sort_values(["p_network", "p"], kind="stable").drop_duplicates(QUANTITY).head(MOST_ROWS_OF_HEADS)
    rows = context.names.titled(best[QUANTITY].merge(finest[finest["time_ms"].isin(shown)]))
    if rows.empty:
        return rows
    rank = rows["effect_size"].abs().groupby([rows["title"], rows["time_ms"]]).rank(method="first", ascending=False)
    is_drawn = (rows["level"] == SITE) | ((rank <= MOST_LINES) & rows["network"].notna())
    # One pair of each channel keeps all of them on the head.
    is_needed = is_drawn | ~rows.duplicated(["title", "time_ms", "site_a"]) | ~rows.duplicated(["title", "site_b"])
    rows = rows.assign(effect_size=rows["effect_size"].where(is_drawn), site_b=rows["site_b"].replace("", np.nan))
    rows = rows.fillna({"site_b": rows["site_a"]})[is_needed]
    return drawable_pairs(rows, ["title", "time_ms", "site_a", "site_b", "size", "effect_size", "p_network"], context)


def _clusters_of_pairs(tests: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Each pair of the significant ones, at the time at which its effect is largest."""
    clusters = clusters_in(tests[(tests["level"] == PAIR) & (tests["p_network"] <= ALPHA)]).head(MOST_NETWORKS)
    rows = tests.merge(clusters[["network", "first_ms", "last_ms"]]).sort_values("p", kind="stable")
    rows = context.names.titled(rows.drop_duplicates(["network", "site_a", "site_b"])) if len(rows) else rows
    columns = ["title", "site_a", "site_b", "size", "effect_size", "network", "p_network", "first_ms", "last_ms"]
    return drawable_pairs(rows, columns, context) if len(rows) else rows


def of_tests(outcome: Outcome, context: Context) -> dict[str, pd.DataFrame]:
    tests, lead = outcome.tests.assign(size=size_name(context.design)), outcome.lead.iloc[0]
    headline = tests[tests["level"].isin(HEADLINE_LEVELS)]
    tables = {
        "answer": _leading_course(tests, lead, context),
        "subjects": _courses_of(headline, context),
        "effects": _bands_against_time(headline, context),
        "pairs": _heads(tests, lead, context),
        "networks": _clusters_of_pairs(tests, context),
    }
    return or_reasons(tables, context)
