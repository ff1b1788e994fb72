"""Conditions against each other and against their surrogates: Table 1, Figures 3-4 and the claims."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from eegsync.arrays import FloatArray
from eegsync.papers.cohort import cube, role_index, subjects_in, tidy
from eegsync.papers.findings import Findings
from eegsync.papers.fingelkurts.metric import OF_SITES, share_names
from eegsync.stats.estimates import holm, mean_of, nanmean, wilcoxon
from eegsync.stats.verdicts import Untestable, Verdict, effect, need_subjects, no_effect

SERIES = ("recordings", "shifted", "linear", "linear_shifted", "exact")
NEGLIGIBLE_COMPLEXES = 5.0


@dataclass(frozen=True)
class Values:
    """`of[measure]` has the shape (SERIES, conditions, subjects), and for a site's measure (…, sites, subjects)."""

    conditions: list[str]
    sites: list[str]
    of: dict[str, FloatArray]

    def share(self, first: float, last: float) -> FloatArray:
        """The percentage of complexes that hold from `first` to `last` of the sites, as fractions."""
        orders = [order for order in range(2, len(self.sites) + 1) if first <= order / len(self.sites) <= last]
        if not orders:
            raise Untestable("There are too few sites for the orders that the claim is about.")
        return np.asarray(np.sum([self.of[f"share_order_{order}"] for order in orders], axis=0))

    def spread(self) -> FloatArray:
        """The variance of the complexes' orders. Sites that change together widen it, whatever their rates."""
        orders = np.arange(2, len(self.sites) + 1)
        shares = np.stack([self.of[name] for name in share_names(len(self.sites))], axis=-1) / 100
        return np.asarray(shares @ orders**2 - (shares @ orders) ** 2)

    def front_minus_back(self, measure: str) -> FloatArray:
        front, back = ([site.startswith(rows) for site in self.sites] for rows in (("F", "AF", "C"), ("P", "O")))
        if not (any(front) and any(back)):
            raise Untestable("The claim needs frontal or central sites, and parietal or occipital ones.")
        return np.asarray(
            nanmean(self.of[measure][:, :, front], axis=2) - nanmean(self.of[measure][:, :, back], axis=2)
        )


def gathered(metrics: pd.DataFrame, nulls: pd.DataFrame, conditions: list[str], sites: list[str]) -> Values:
    rows = pd.concat([metrics.assign(null=SERIES[0]), nulls.astype({"null": str})])
    axes, subjects = {"null": SERIES, "condition": conditions}, subjects_in(metrics)
    whole = [
        "synchrocomplexes",
        *share_names(len(sites)),
        "transitions_unsmoothed",
        "transitions_smoothed",
        "polyrhythmic",
    ]
    of = dict(zip(whole, cube(rows, measure=whole, **axes, subject=subjects), strict=True))
    of |= zip(OF_SITES, cube(rows, measure=OF_SITES, **axes, site=sites, subject=subjects), strict=True)
    return Values(conditions, sites, of)


def tables(findings: Findings, values: Values, mixed: Mapping[str, Mapping[str, Any]]) -> None:
    """`mixed` holds the summary of the mixed-channel surrogate, for each condition that has enough records."""
    means, tests = [], []
    for measure, array in values.of.items():
        for position, site in enumerate(values.sites if measure in OF_SITES else [None]):
            own, labels = array[:, :, position] if site else array, {"measure": measure, "site": site}
            for c, condition in enumerate(values.conditions):
                row = {"condition": condition} | labels | mean_of(own[0, c]).columns("mean")
                row |= {name: float(nanmean(null)) for name, null in zip(SERIES[1:], own[1:, c], strict=True)}
                means.append(
                    row
                    | {"mixed": np.ravel(mixed.get(condition, {}).get(measure, [np.nan] * (position + 1)))[position]}
                )
            changes = {
                (values.conditions[a], values.conditions[b]): own[0, a] - own[0, b]
                for a, b in combinations(range(own.shape[1]), 2)
            }
            changes |= {
                (name, f"{SERIES[null]} null"): own[0, c] - own[null, c]
                for c, name in enumerate(values.conditions)
                for null in (1, 2)
            }
            for (a, b), change in changes.items():
                if np.isfinite(change).any() and (measure, b) != ("transitions", "shifted null"):
                    tests.append({"a": a, "b": b} | labels | wilcoxon(change).columns("difference"))
    table = pd.DataFrame(means).drop(columns="p")
    rates = table[table["measure"] == "transitions"].set_index(["condition", "site"])
    spread = pd.DataFrame(values.of["transitions"][0].reshape(len(rates), -1)).std(axis=1).to_numpy()
    table1 = tidy(
        {"transitions": nanmean(values.of["transitions"][0], axis=2)}, condition=values.conditions, site=values.sites
    )
    findings.tables["table1"] = table1.assign(sd=spread).join(
        rates[["linear", "n"]].rename(columns={"linear": "linear_null"}), on=["condition", "site"]
    )
    if not table.loc[table["measure"] == "synchrocomplexes", "n"].any():
        raise Untestable("No recording has all of the sites, so there are no synchrocomplexes.")

    tested = pd.DataFrame(tests)
    family = tested["measure"].str.replace(r"_order_\d+", "", regex=True)
    tested["p_holm"] = tested.groupby(["a", "b", family])["p"].transform(holm)
    findings.tables["wilcoxon"] = tested.sort_values(["a", "b"], kind="stable")
    orders = table[table["measure"].str.startswith(("share_", "synchrocomplexes"))].drop(columns="site")
    findings.tables["orders"] = findings.plotted["figure3"] = orders.sort_values(
        "condition", kind="stable", key=lambda names: names.map(values.conditions.index)
    )
    findings.plotted["figure4"] = table[table["measure"].isin(OF_SITES[1:])].drop(columns="exact")
    smoothing = table["measure"].str.startswith(("transitions_", "polyrhythmic"))
    findings.tables["classification"] = table.loc[smoothing, ["condition", "measure", "mean", "ci_low", "ci_high", "n"]]


def _above(
    these: FloatArray, those: FloatArray, sentence: str, words: tuple[str, str], *, as_levels: bool = False
) -> Verdict:
    """With `as_levels`, the scorecard shows both levels and not their difference."""
    change = wilcoxon(these - those)
    need_subjects(change.n, "with all of the sites, and with both conditions where they are compared")
    shown = (mean_of(these), float(nanmean(those))) if as_levels else (change, 0.0)
    return effect(change, sentence.format(words[0]), sentence.format(words[1]), *shown)


def _coincidences(
    real: FloatArray, shifted: FloatArray, linear: FloatArray, linear_shifted: FloatArray
) -> tuple[Verdict, Verdict]:
    """Do transitions coincide, and more than the cross-spectra make them?

    Each excess is over its own shifted channels, because the linear null need not keep the rate of transitions.
    """
    chance = _above(
        real, shifted, "transitions coincide {} often than with shifted channels", ("more", "less"), as_levels=True
    )
    excess, explained = real - shifted, linear - linear_shifted
    verdict = _above(
        excess, 2 * explained, "the linear null gives {} half of the excess over chance", ("under", "over")
    )
    verdict = replace(verdict, ours=replace(mean_of(excess), p=verdict.ours.p), null=float(nanmean(explained)))
    if chance.verdict != "replicated":
        return chance, replace(
            verdict, verdict="inconclusive", reason="No excess is shown, so there is none to explain."
        )
    share = f"The linear null gives {max(verdict.null / verdict.ours.value, 0):.0%} of the excess."
    return chance.adding(share), verdict.adding(f"It gives {verdict.null:.2f} of {verdict.ours.value:.2f}.")


def claims(findings: Findings, values: Values, settings: Mapping[str, Any]) -> None:
    more, fewer = ("more", "fewer"), ("fewer", "more")
    for role in ("eyes_closed", "eyes_open"):
        names = [
            f"{claim}_{role}"
            for claim in ("coincidences", "beyond_volume_conduction", "large_complexes", "middle_complexes")
        ]
        with findings.attempt(*names):
            c = role_index(role, values.conditions, settings)
            findings.verdicts |= zip(names, _coincidences(*values.spread()[:4, c]), strict=False)
            real, shifted, linear, *_ = values.share(0.75, 1)[:, c]
            large = _above(
                real, shifted, "there are {} large complexes than with shifted channels", more, as_levels=True
            )
            findings.verdicts[names[2]] = large.adding(f"The linear null has {nanmean(linear):.0f}%.")
            real, shifted, *_ = values.share(3 / 8, 0.5)[:, c]
            middle = _above(shifted, real, "there are {} middle-sized complexes than with shifted channels", fewer)
            findings.verdicts[names[3]] = replace(
                middle, ours=replace(mean_of(real), p=middle.ours.p), null=float(nanmean(shifted))
            )
        with findings.attempt(claim := f"back_takes_less_part_{role}"):
            gradient = values.front_minus_back("participation")[0, role_index(role, values.conditions, settings)]
            findings.verdicts[claim] = _above(
                gradient, 0 * gradient, "posterior sites take part in {} complexes", fewer
            )

    contrasts: dict[str, tuple[Callable[[], FloatArray], str]] = {
        "more_transitions_eyes_open": (
            lambda: values.of["transitions"].mean(axis=2),
            "there are {} transitions with eyes open",
        ),
        "more_large_complexes_eyes_open": (
            lambda: values.share(0.75, 1),
            "there are {} large complexes with eyes open",
        ),
        "more_participation_eyes_open": (
            lambda: nanmean(values.of["participation"], axis=2),
            "a site takes part in {} complexes with eyes open",
        ),
        "more_intensity_eyes_open": (
            lambda: nanmean(values.of["intensity"], axis=2),
            "{} of a site's transitions have a partner with eyes open",
        ),
        "more_posterior_eyes_open": (
            lambda: -values.front_minus_back("participation"),
            "with eyes open, {} of the complexes' sites lie at the back",
        ),
    }
    with findings.attempt(*contrasts, "complexes_alike"):
        opened, closed = (role_index(role, values.conditions, settings) for role in ("eyes_open", "eyes_closed"))
        for claim, (quantity, sentence) in contrasts.items():
            with findings.attempt(claim):
                findings.verdicts[claim] = _above(quantity()[0, opened], quantity()[0, closed], sentence, more)
        change = wilcoxon(values.of["synchrocomplexes"][0, opened] - values.of["synchrocomplexes"][0, closed])
        findings.verdicts["complexes_alike"] = no_effect(
            {"": change}, NEGLIGIBLE_COMPLEXES, "The numbers with eyes open and closed", change, unit=" a minute"
        )
