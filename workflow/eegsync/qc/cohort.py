"""Each recording as one analysis sees it, and whether it is an outlier among those of its condition."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

LIMIT_SDS, FEWEST = 4, 6

Identity = tuple[str, ...]
"""A recording's subject, condition and name."""
CONDITION = 1


class View(NamedTuple):
    """A recording's pictures from every analysis, and the analysis through which QC shows it."""

    analysis: str
    pictures: dict[str, dict[str, Any]]

    @property
    def picture(self) -> dict[str, Any]:
        return self.pictures[self.analysis]

    @property
    def numbers(self) -> dict[str, float]:
        """The recording's values of those FEATURES that it has."""
        numbers = dict(self.picture.get("summary", {}))
        if head := self.picture.get("head"):
            numbers["bad"] = float(np.isin(head["names"], list(head["dropped"])).mean())
        if "marked" in self.picture:
            numbers["marked"] = self.picture["marked"]
        return numbers


class Feature(NamedTuple):
    """A number by which a recording is compared with its cohort."""

    high: str
    """What to call a high value."""
    low: str
    """What to call a low value. It is empty if that is no fault."""
    least_sd: float
    """The SD to assume at least, on the `scale`. In a small or uniform cohort, any difference would else count."""
    shown: str
    """The format of a value."""
    scale: Callable[[Any], Any] = np.asarray


FEATURES = {
    "marked": Feature("much time marked", "", 0.08, "{:.0%}"),
    "bad": Feature("many bad channels", "", 0.035, "{:.0%}"),
    "amplitude": Feature("high amplitude", "low amplitude", 0.25, "{:.3g} {unit}", np.log),
    "fast": Feature("much fast activity", "little fast activity", 2.5, "{:.0f} dB"),
    "correlation": Feature("highly correlated channels", "weakly correlated channels", 0.07, "{:.2f}"),
}


def views(notes: Iterable[tuple[str, Mapping[str, Any]]]) -> dict[Identity, View]:
    """Choose each recording's view. `notes` are (analysis, entry), as `preprocess` wrote them.

    A condition's recordings are all seen through the analysis that has most of their channels, as far as it has
    them, and through a Laplacian only if there is no other.
    """
    pictures: defaultdict[Identity, dict[str, dict[str, Any]]] = defaultdict(dict)
    channels: Counter[tuple[str, str]] = Counter()
    for analysis, entry in notes:
        pictures[tuple(entry["identity"])][analysis] = entry["picture"]
        channels[entry["identity"][CONDITION], analysis] += entry["picture"].get("channels", 0)

    def best_analysis(identity: Identity) -> str:
        def rank(analysis: str) -> tuple[bool, bool, int, str]:
            picture = pictures[identity][analysis]
            has_no_signals, is_laplacian = "channels" not in picture, picture.get("montage") == "laplacian"
            return has_no_signals, is_laplacian, -channels[identity[CONDITION], analysis], analysis

        return min(pictures[identity], key=rank)

    return {identity: View(best_analysis(identity), pictures[identity]) for identity in pictures}


def _faults(feature: Feature, values: Mapping[Identity, float], unit: str) -> dict[Identity, str]:
    """Word the fault of each recording whose robust z-score passes LIMIT_SDS.

    z = (x − median(x)) / max(1.4826 · median(|x − median(x)|), least SD)
    """
    scaled = feature.scale(list(values.values()))
    deviations = scaled - np.median(scaled)
    z_scores = deviations / max(1.4826 * np.median(np.abs(deviations)), feature.least_sd)

    def shown(value: float) -> str:
        return feature.shown.format(value, unit=unit).strip()

    median = float(np.median(list(values.values())))
    faults = {}
    for (identity, value), z in zip(values.items(), z_scores, strict=True):
        fault = feature.high if z > 0 else feature.low
        if fault and abs(z) > LIMIT_SDS:
            faults[identity] = f"{fault} ({shown(value)}, median {shown(median)})"
    return faults


def outliers(recordings: Mapping[Identity, View]) -> dict[Identity, str]:
    """In which ways each recording stands out, or "" for none. One without a cohort of FEWEST is left out."""
    cohorts: defaultdict[tuple[str, str, str], dict[Identity, dict[str, float]]] = defaultdict(dict)
    for identity, view in recordings.items():
        if "channels" in view.picture:
            cohorts[identity[CONDITION], view.analysis, view.picture["unit"]][identity] = view.numbers
    faults: dict[Identity, list[str]] = {}
    for (_condition, _analysis, unit), cohort in cohorts.items():
        for name, feature in FEATURES.items():
            values = {identity: numbers[name] for identity, numbers in cohort.items() if name in numbers}
            if len(values) < FEWEST:
                continue
            for identity in values:
                faults.setdefault(identity, [])
            for identity, fault in _faults(feature, values, unit).items():
                faults[identity].append(fault)
    return {identity: "; ".join(texts) for identity, texts in faults.items()}
