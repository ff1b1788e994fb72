"""A question as its jobs get it: checked against the study, and with its people."""

from typing import Any, Literal, TypedDict

from eegsync.declarations.settings import Bands, Occasion, Reference

QuestionKind = Literal["test", "predict", "norm"]
DesignKind = Literal["groups", "slope", "paired", "reliability", "zero", "norm"]


class Planned(TypedDict):
    """An entry under `at`, with its nodes by their standard names."""

    name: str
    kind: Literal["whole_head", "homologous", "pairs", "sites"]
    pairs: list[list[str]]
    """Each from its first node to its second."""
    sites: list[str]
    minus: list[str]


class AskedTimes(TypedDict):
    """The centres of the windows that a question takes from an analysis with `times_ms`."""

    window_ms: float
    """A window's length."""
    baseline: list[float]
    """Their mean is subtracted. Empty without the key."""
    tested: list[float]
    are_averaged: bool
    """Whether the tested ones make one number."""


class AskedAnalysis(TypedDict):
    """What a question takes from one analysis."""

    key: str
    """Where the study file has the analysis; empty for a user's own matrices, which have no recordings."""
    label: str
    """What to put after a measure's name, so that it is known whose it is; empty if that goes without saying."""
    measures: list[str]
    default_bands: list[str]
    band_edges: Bands
    """Of all its bands, in Hz; empty where they are not known."""
    planned: list[Planned]
    origins: list[list[str]]
    """For each occasion, the conditions of the recordings that it is made from."""
    reference: Reference
    lists_sites: bool
    windows: str | int | None
    """Its key of that name, if it has one."""
    pools: bool
    """Whether a subject's recordings of one occasion are one sample, and not averaged."""
    power_from: str | None
    """The analysis whose power the cautions look at."""
    times: AskedTimes | None
    keeps_evoked: bool
    inverse: str | None
    """None for an analysis at the scalp."""


class NormSettings(TypedDict):
    """What a norm that is made here will say of this study. `declarations.norm.Description` explains them."""

    question: dict[str, Any]
    analyses: dict[str, dict[str, Any]]
    artifacts: dict[str, Any]


class Asked(TypedDict):
    """A question with its people. Each list of cells has one for each of `subjects`."""

    kind: QuestionKind
    design: DesignKind
    """Groups are compared in their value on one occasion, or in how that differs between occasions. A prediction has
    the design of the test that asks the same, groups or slope."""
    within: Literal["condition", "session", "halves"] | None
    """What tells a subject's occasions apart, if there are several."""
    occasions: list[Occasion]
    """One; those that are compared; or all whose agreement is asked."""
    weights: list[float]
    """Of the occasions if there are several, and else of the groups. Empty without the key."""
    column: str
    """Of the participants table: the one that has the groups, or the one that is correlated."""
    unit: str
    """What to call one of the correlated column."""
    averaged: list[str]
    """The sessions, where a subject gives the mean of several."""
    groups: list[str]
    subjects: list[str]
    predictor: list[float]
    """The position of the subject's group, or the number that is correlated; or 1 for a member of the norm."""
    hold_out: str
    blocks: list[str]
    """Each subject's level in that column. Empty without the key."""
    norm_of: dict[str, list[str]]
    """The levels that choose the norm's people."""
    new_norm: NormSettings | None
    """None for a saved norm, and for other questions."""
    of_the_saved_norm: list[str]
    """Sentences on where its study differs from this one."""
    covariates: dict[str, list[float | str]]
    unadjusted: dict[str, list[float | str | None]]
    """Age and sex, where they are not adjusted for."""
    where: dict[str, list[str]]
    excluded: list[str]
    """Those of the subjects who lack an occasion because the table excludes its recordings."""
    left_out: dict[str, list[str]]
    """By what they lack."""
    lost: dict[str, float | None]
    """Those left out whom the question is about, each with their `predictor` if it is known."""
    doubts: list[str]
    """Sentences on the cells of the participants' tables that may not mean what they were taken for."""
    analyses: dict[str, AskedAnalysis]
    names_measures: bool
    also_asked: list[str]
    """The measures, as analysis.measure, of the study's questions that make the same comparison."""
    bands: list[str]
    permutations: int
    network_threshold: float
    seed: int


def planned_names(asked: Asked) -> list[str]:
    """The names under `at`, in their order. A question without any is exploratory."""
    return list(dict.fromkeys(each["name"] for analysis in asked["analyses"].values() for each in analysis["planned"]))


def times_asked(asked: Asked) -> list[AskedTimes]:
    """Of each analysis. Either all of a question's have times, or none."""
    return [analysis["times"] for analysis in asked["analyses"].values() if analysis["times"]]


def is_over_time(asked: Asked) -> bool:
    """Whether each time is tested, and clusters of them decide."""
    return any(not times["are_averaged"] for times in times_asked(asked))


def has_baseline(asked: Asked) -> bool:
    return any(times["baseline"] for times in times_asked(asked))


def analyses_in_sources(asked: Asked) -> list[str]:
    return [name for name, analysis in asked["analyses"].items() if analysis["inverse"]]


def analyses_read(asked: Asked) -> list[str]:
    """Those that the question is about, and those whose power its cautions look at."""
    power_sources = (analysis["power_from"] for analysis in asked["analyses"].values())
    return list(dict.fromkeys([*asked["analyses"], *filter(None, power_sources)]))
