"""The keys of `connectivity` and of its further instances, and the measures that they can name."""

from dataclasses import replace

from eegsync.declarations.measure import Measure, chosen, measures_of
from eegsync.declarations.settings import AtlasKey, Bands, Drawn, Events, Reference, Space, Times

METHOD = "connectivity"
MEASURES = measures_of(METHOD)
APERIODIC = ("aperiodic_offset", "aperiodic_exponent")
OF_REGIONS = {"power": "arbitrary units"}
"""The units that differ in sources."""


class Settings(Drawn):
    conditions: list[str]
    sites: list[str] | str
    measures: list[str]
    bands: Bands
    window_s: float
    windows: int | str
    pool: bool
    regions: dict[str, list[str]]
    events: Events
    window_ms: list[float]
    times_ms: Times | None
    evoked: str
    aperiodic_hz: list[float] | str
    reference: Reference
    space: Space
    inverse: str
    atlas: AtlasKey


class WithGroups(Settings):
    groups: dict[str, list[str]]
    """The subjects of each group, if a question compares any."""


def _chosen(settings: Settings) -> dict[str, Measure]:
    in_sources = settings["space"] == "sources"
    return chosen(MEASURES, settings["measures"], has_times=bool(settings["times_ms"]), in_sources=in_sources)


def measures_written(settings: Settings) -> dict[str, Measure]:
    """Without the evoked response, trials depend on each other, and the unbiased measures have a bias again."""
    measures = _chosen(settings)
    if settings["space"] == "sources":
        measures |= {name: replace(measures[name], unit=unit) for name, unit in OF_REGIONS.items() if name in measures}
    if settings["evoked"] == "remove":
        for name, measure in measures.items():
            of_values = MEASURES[measure.source or name]
            if of_values.of == "pair" and of_values.symmetry == "symmetric":
                measures[name] = replace(measure, few_windows_raise=True)
    return measures


def is_taken(name: str, settings: Settings) -> bool:
    return name in _chosen(settings)


def follows_the_recordings(settings: Settings) -> bool:
    """Whether there is an aperiodic fit whose range must first be found from all the recordings."""
    return settings["aperiodic_hz"] == "auto" and any(name in settings["measures"] for name in APERIODIC)
