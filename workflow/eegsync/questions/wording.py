"""A question's answer and its methods in words."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from eegsync.declarations.settings import Asked
from eegsync.errors import listing
from eegsync.measure_names import IN_CROSS_SPECTRA, TITLES
from eegsync.measures.moments import fisher_z
from eegsync.questions.cohort import KIND, LEVELS, PAIR, WHOLE_HEAD
from eegsync.questions.design import detectable, group_names, side_name, size_name, smallest_p
from eegsync.stats.design import Design
from eegsync.stats.model import ALPHA, NO_FAR_TAIL
from eegsync.stats.verdicts import p_text

MOST_OTHERS = 4
UNEQUAL = (
    " For groups of unequal size the corrections took the weaker of the tests with separate and with pooled variances, "
    "and where a group that was no larger varied more, each got its spread back after every permutation."
)


def what_of(row: Any) -> str:
    """'alpha dwPLI', or 'theta lock duration (Thatcher)'"""
    measure = TITLES.get(row.measure, row.measure.replace("_", " ")).replace("Ortho", "ortho").replace("rho", "ρ")
    paper = [row.analysis.capitalize()] * (row.analysis != "connectivity")
    source = listing(filter(None, [*paper, row.cluster]))
    return " ".join(filter(None, [row.band, row.band_b and f"with {row.band_b}", measure, source and f"({source})"]))


def number(value: float) -> str:
    return (f"{value:.0f}" if abs(value) >= 100 else f"{value:.2g}" if abs(value) < 1 else f"{value:.3g}").replace(
        "-", "−"
    )


def asking(asked: Asked) -> str:
    """'eyes_closed against eyes_open', and so on."""
    sides, groups = [side_name(side, asked) for side in asked["sides"]], group_names(asked)
    between = " against ".join(groups) if len(groups) == 2 else f"the groups {listing(groups)}"
    if asked["reliability"]:
        parts = "the halves of each recording" if asked["about"] == "halves" else f"the sessions {listing(sides)}"
        core = f"the agreement of {parts}"
    elif len(sides) == 2:
        core = " against ".join(sides) + f", in {between}" * bool(groups)
    else:
        core = between if groups else f"the relation to {asked['column']}"
    side, chosen = asked["sides"][0], [f"{name} is {' or '.join(levels)}" for name, levels in asked["where"].items()]
    fixed = [name for key, name in side.items() if key != asked["about"] and name]
    return (
        core
        + f", in {listing(fixed)}" * bool(fixed)
        + f", averaged over the sessions {listing(asked['averaged'], 6)}" * bool(asked["averaged"])
        + f", where {' and '.join(chosen)}" * bool(chosen)
        + f", adjusted for {' and '.join(asked['covariates'])}" * bool(asked["covariates"])
    )


def _claim(what: str, effect: float, asked: Asked) -> str:
    sides, groups, up = [side_name(side, asked) for side in asked["sides"]], group_names(asked), effect > 0
    what = f"the change of {what} from {sides[1]} to {sides[0]}" if len(sides) == 2 and groups else what
    if len(groups) > 2:
        return f"{what} differs between {listing(groups)}"
    if len(sides) == 2 and groups:
        way = "more upward (or less downward)" if up else "more downward (or less upward)"
        return f"{what} is {way} in {groups[0]} than in {groups[1]}"
    if levels := groups or (sides if len(sides) == 2 else []):
        return f"{what} is {'higher' if up else 'lower'} in {levels[0]} than in {levels[1]}"
    return f"{what} {'rises' if up else 'falls'} with {asked['column']}"


def _size(row: Any, asked: Asked, design: Design) -> str:
    standard = f"{size_name(design)} = {number(row.effect_size)}"
    if design.df_effect > 1:
        return f"the means span {number(row.effect)} (95% CI {number(row.ci_low)} to {number(row.ci_high)}; {standard})"
    each = f" for each {asked['unit']} of {asked['column']}" * (design.tested == "slope")
    return (
        f"by {number(abs(row.effect))}{each} (95% CI of the effect {number(row.ci_low)} to {number(row.ci_high)}; "
        f"{standard})"
    )


def findings_in(tests: pd.DataFrame) -> pd.DataFrame:
    """The rows that are significant after correction, themselves or by their network; the most telling first.

    Of equal p, the whole head goes first, and a network before a single pair.
    """
    rows = tests[(tests["p_fwe"] <= ALPHA) | (tests["p_network"] <= ALPHA)]
    p = np.fmin(rows["p_fwe"], rows["p_network"])
    ranks = rows.assign(best=p, rank=pd.Index(LEVELS).get_indexer(rows["level"]), alone=~(rows["p_network"] <= p))
    return ranks.sort_values(["best", "rank", "alone", "p"], kind="stable")


def found(tests: pd.DataFrame, p: float, people: str, asked: Asked, design: Design) -> str:
    first = next((findings := findings_in(tests)).itertuples())
    size, limit = _size(first, asked, design), ""
    place = "–".join(filter(None, [first.site_a, first.site_b]))
    where = "over the whole head" if first.level == WHOLE_HEAD else f"at {place}"
    if first.level == PAIR and not first.alone:
        pairs = tests[tests["network"] == first.network]
        hubs = pd.concat([pairs["site_a"], pairs["site_b"]]).value_counts().index[:3]
        where, size = (
            f"in a network of {len(pairs)} pair{'s' * (len(pairs) > 1)} around {listing(hubs)}",
            f"at its strongest pair, {place}, {size}",
        )
        limit = f" The network has {p_text(first.p_network)}, which is not that of any pair in it."
    if first.level != WHOLE_HEAD:
        limit += " An effect at the best of many places is overstated."
    limit += f" It could be measured there in {first.n} of the people." * (first.n < design.n)
    limit += f" The sessions {listing(asked['averaged'], 6)} are averaged." * bool(asked["averaged"])
    ways = np.where(findings["effect"] > 0, " (higher)", " (lower)") if design.df_effect == 1 else ""
    kinds = findings[KIND].assign(way=ways).drop_duplicates()
    others = list(dict.fromkeys(what_of(row) + row.way for row in kinds.itertuples()))[1:]
    text = (
        f"In {people}, {_claim(what_of(first), first.effect, asked)} {where}, {size}; {p_text(p)} for the question as "
        "a whole."
    )
    also = f" Also significant after correction: {listing(others, MOST_OTHERS)}." * bool(others)
    return f"{text}{limit}{also}"


def untested(values: pd.DataFrame, asked: Asked) -> str:
    """`values` has the tests, and those without a p."""
    tested = values.groupby(KIND, sort=False)["p"].count().reset_index()
    present = set(zip(tested["analysis"], tested["measure"], strict=True))
    lacking = [*map(what_of, tested[tested["p"] == 0].itertuples())]
    lacking += [
        f"{analysis}.{name}"
        for analysis, names in asked["measures"].items()
        for name in names
        if (analysis, name) not in present and asked["named"]
    ]
    single = int((values["p"].isna() & values.groupby(KIND)["p"].transform("count").gt(0)).sum())
    lacking[:0] = [f"{single:,} single value{'s' * (single > 1)}"] * bool(single)
    return f" Not tested, since too few have it or it does not vary: {listing(lacking, 8)}." * bool(lacking)


def without_time_series(asked: Asked, qc: pd.DataFrame) -> str:
    """Which of the measures stored cross-spectra cannot give, if the question has such recordings."""
    own = qc[qc["subject"].isin(asked["subjects"]) & qc["condition"].isin(asked["origins"])]
    lacking = [
        f"{analysis}.{name}"
        for analysis, names in asked["measures"].items()
        for name in names
        if asked["reliability"] == "halves" or not name.startswith(IN_CROSS_SPECTRA.get(analysis, ()))
    ]
    if not (lacking and (stored := own.dropna(subset="cross_spectra")["subject"].nunique())):
        return ""
    return f"{stored} subjects have only stored cross-spectra, and a time series is needed for {listing(lacking, 8)}."


def _ruled_out(whole: pd.DataFrame, design: Design) -> pd.Series:
    """The far end of each effect size's 95% interval."""
    if (q := design.df_effect) > 1:
        df = whole["n"] - len(design.members) - design.covariates.shape[1]
        f = whole["effect_size"] / (1 - whole["effect_size"]) * df / q
        noncentrality = np.where(special.fdtr(q, df, f) > ALPHA / 2, special.ncfdtrinc(q, df, ALPHA / 2, f), 0)
        return noncentrality / (noncentrality + whole["n"])
    if design.tested == "slope":
        return np.tanh(np.abs(fisher_z(whole["effect_size"])) + 1.96 / np.sqrt(np.maximum(whole["df"] - 1, 1)))
    return whole[["ci_low", "ci_high"]].abs().max(axis=1) / whole["spread"]


def not_found(tests: pd.DataFrame, p: float, people: str, asked: Asked, design: Design) -> str:
    text = f"In {people}, no effect is shown for {asking(asked)}; {p_text(p)} for the question as a whole."
    if (least := smallest_p(design)) > ALPHA:
        text += f" With so few people no p can be under {least:.2g}."
    if (whole := tests[tests["level"] == WHOLE_HEAD]).empty or (bounds := _ruled_out(whole, design)).isna().all():
        return (
            text
            + f" An effect of {size_name(design)} = {detectable(design):.2f} in one value would probably have shown."
        )
    row = whole.loc[bounds.idxmax()]
    interval = f", where the interval is {number(row.ci_low)} to {number(row.ci_high)}"
    return (
        f"{text} Over the whole head, effects beyond {size_name(design)} = {bounds.max():.2f} are ruled out, but "
        f"smaller or local ones are not. The widest margin is that of {what_of(row)}{interval}."
    )


def methods(tests: pd.DataFrame, people: str, asked: Asked, design: Design, draws: int) -> str:
    welch = "Welch's one-way test" if design.df_effect > 1 else "Welch's t test"
    adjusted = "a linear model with a variance for each group and Satterthwaite's degrees of freedom"
    test = {
        "groups": adjusted if design.covariates.size else welch,
        "mean": "a linear model" if design.covariates.size else "a paired t test",
        "slope": "linear regression",
    }[design.tested]
    measures = dict.fromkeys(
        map(what_of, tests.assign(band="", band_b="").drop_duplicates(["analysis", "measure"]).itertuples())
    )
    bands = [band for band in tests["band"].unique() if band]
    kind = "sign flips within subjects" if design.tested == "mean" else "permutations (Freedman and Lane 1983)"
    every = "all " * (draws < asked["permutations"])
    networks = (
        f" Pairs with p < {asked['network_threshold']:g} and the same sign, measure and band formed networks, whose "
        "number of pairs was tested against the largest in each draw (Zalesky et al. 2010); such a p is for the "
        "network, not for any pair in it."
    )
    return (
        f"We tested {asking(asked)}, in {people}, with the subject as the unit. The family was {len(tests):,} values "
        f"of {listing(measures, 30)}{f' in the bands {listing(bands, 30)}' * bool(bands)}. Each was tested by {test}"
        f"{' on the differences within subjects' * (len(asked['sides']) == 2)}, on those who had it. Means over pairs "
        "or channels were taken as deviations from each one's cohort mean. Over all measures and bands together, but "
        "apart for the whole head, channels and pairs, p values were corrected for the false discovery rate "
        "(Benjamini and Hochberg 1995; where the permutations showed a p to be too small, their rate replaced it), "
        f"and family-wise by the largest statistic, as a z, in {every}{draws:,} {'other ' * bool(every)}{kind}, "
        f"the same for every value (Winkler et al. 2014).{networks * (PAIR in tests['level'].unique())}"
        f"{UNEQUAL * (design.tested == 'groups' and design.n > NO_FAR_TAIL)} The smallest corrected p at any level "
        "was corrected once more by the same draws, and gave the answer at the 5% level."
    )
