"""The names and types of settings. Their meanings and defaults stand in `workflow/schemas/`, and only there.

They stay plain dicts, because Snakemake compares and stores them. A rule is given only the keys that it lists.
Each paper's own keys are in its `settings.py`.
"""

from typing import Literal, NotRequired, TypedDict

Bands = dict[str, list[float]]
Events = list[str] | dict[str, list[str]]
Reference = str | list[str]
Traits = dict[str, dict[str, float]]
Space = Literal["scalp", "sources"]
AtlasKey = str | dict[str, str]

FEWEST_WINDOWS = 5
"""That the spectral measures are taken across."""
FEWEST_FOR_SOURCES = 16
"""Good channels."""


class Artifacts(TypedDict):
    detect: bool
    tolerance: float
    min_clean_s: float
    drop_bad_sites: bool
    ica: bool


class Exports(TypedDict):
    sfreq: float | None
    channels: list[str]
    unit: str | None
    layout: str | None
    variable: str | None
    span_hz: list[float] | None
    windows: int | None


class Simulation(TypedDict):
    subjects: int
    conditions: list[str]
    movers: int
    seconds: int
    sfreq: int
    effects: bool | list[str]
    mixing: bool


class Bids(TypedDict):
    root: str
    conditions: dict[str, dict[str, list[str]]]
    filter: dict[str, list[str]]


class Times(TypedDict):
    first: float
    last: float
    step: float


class Section(TypedDict):
    """What the shared stages read of an analysis's keys."""

    conditions: list[str]
    roles: NotRequired[dict[str, str]]
    sites: NotRequired[list[str] | str]
    contralateral_sites: NotRequired[list[str]]
    ipsilateral_sites: NotRequired[list[str]]
    event: NotRequired[str]
    band_hz: NotRequired[list[float]]
    sfreq: NotRequired[int | None]
    age: NotRequired[str | None]
    score: NotRequired[str | None]
    people: NotRequired[list[str]]
    patterns: NotRequired[str | None]
    measures: NotRequired[list[str]]
    bands: NotRequired[Bands]
    regions: NotRequired[dict[str, list[str]]]
    events: NotRequired[Events]
    windows: NotRequired[int | str]
    pool: NotRequired[bool]
    window_ms: NotRequired[list[float]]
    times_ms: NotRequired[Times | None]
    evoked: NotRequired[str]
    space: NotRequired[Space]
    inverse: NotRequired[str]
    atlas: NotRequired[AtlasKey]


class Cleaning(TypedDict):
    """The settings of `clean`."""

    exports: Exports
    channel_names: dict[str, str]
    recorded_reference: list[str]
    mains: Literal["auto", "none", 50, 60]
    sampled_in_turn: bool | list[str]
    channel_delay_ms: float | None
    artifacts: Artifacts
    seed: int


class Preparation(TypedDict):
    """The settings of one analysis's `preprocess`."""

    sites: list[str]
    """Empty for all that a recording has."""
    numbered: bool
    """Whether the sites of a net count that have only a number, also in the reference."""
    cross_spectra: bool
    """Whether stored cross-spectra will do."""
    for_sources: bool
    reference: Reference
    band_hz: list[float] | None
    sfreq: int | None
    events: bool
    half: int
    """1 or 2 for that half of the clean signal, and 0 for all."""
    artifacts: Artifacts


class Place(TypedDict, total=False):
    """An entry under a question's `at`. A set is a list of nodes or regions."""

    pairs: str | list[list[str]]
    between: list[list[str]]
    sites: list[str]
    minus: list[str]


class Question(TypedDict):
    compare: NotRequired[str]
    correlate: NotRequired[str]
    reliability: NotRequired[str]
    against: NotRequired[str]
    predict: NotRequired[str]
    norm: NotRequired[str | dict[str, list[str]]]
    hold_out: str | None
    levels: list[str]
    weights: dict[str, float]
    between: str | dict[str, list[str]]
    condition: str | None
    session: str | None
    adjust_for: list[str]
    where: dict[str, list[str]]
    measures: list[str]
    bands: list[str]
    at: str | dict[str, Place | str]
    baseline_ms: list[float] | None
    average_ms: list[float] | None
    permutations: int
    network_threshold: float


class People(TypedDict):
    age: dict[str, float]
    """In years, by subject."""
    groups: dict[str, dict[str, str]]
    """Each subject's level, by column."""


class Occasion(TypedDict):
    """A condition in one session, or with None in all of them."""

    condition: str
    session: str | None


class Choice(TypedDict):
    key: str
    value: str


class Rerun(Choice):
    folder: str
    untouched: list[str]
    """The analyses, and the questions as `questions.<name>`, that share all their jobs with the main study."""
    overriding: dict[str, str]
    """Those of them that set the key themselves, each with the sentence that says so."""
    measured_anew: list[str]


class FigureKeys(TypedDict):
    names: dict[str, str]
    width_mm: float | str


class StudyKeys(Cleaning):
    """A checked study file."""

    study: str
    description: str
    recordings: NotRequired[str]
    bids: NotRequired[Bids]
    simulate: NotRequired[Simulation]
    participants: str | None
    mirror: str | None
    reference: Reference
    batch_size: int | str
    figures: FigureKeys
    papers: dict[str, Section]
    connectivity: NotRequired[Section]
    analyses: dict[str, Section]
    questions: dict[str, Question]
    robustness: str | dict[str, object]


def conditions_made(condition: str, conditions: list[str], events: Events) -> dict[str, list[str]]:
    """The conditions that connectivity makes of a recording's own, each with the events of its trials, if any."""
    if isinstance(events, list):
        return {condition: events}
    prefix = f"{condition}_" if len(conditions) > 1 else ""
    return {prefix + name: markers for name, markers in events.items()}


class Drawn(TypedDict):
    simulated: bool
    figures: FigureKeys


class PaperSettings(Drawn):
    """What every paper's stages may be given."""

    conditions: list[str]
    roles: dict[str, str]
    surrogates: int
    seed: int
    traits: Traits
    claims: dict[str, float | None]
    """Each with its published value."""


class WithPeople(PaperSettings):
    people: list[str]


class Listed(TypedDict):
    """A recording as the study lists it."""

    subject: str
    condition: str
    recording: str
    path: str
    is_url: bool
    is_simulated: bool
    sha256: str
    start: float | None
    stop: float | None
    annotation: str
    until: str
    session: str
    bad_sites: str
    good_sites: str
    exclude: str
    """The user's reason, or nothing if the recording is kept."""
    bad_times: list[tuple[float, float]]
    """Each start and stop, in the file's seconds."""
    delays_ms: dict[str, float]
    """By how much each channel is late, under its name or label as it was typed."""


class Located(Listed):
    """The same with `acquire`'s receipt."""

    file: str
    mirror: str | None
    checksums: dict[str, str]
    fingerprint: str
