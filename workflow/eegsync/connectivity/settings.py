"""The keys of `connectivity` and of its further instances, and the measures that they can name."""

from dataclasses import replace

from eegsync.declarations.measure import Measure, chosen, measures_of
from eegsync.declarations.settings import Bands, Drawn, Events, Reference, Times

METHOD = "connectivity"
MEASURES = measures_of(METHOD)
APERIODIC = ("aperiodic_offset", "aperiodic_exponent")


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


def measures_written(settings: Settings) -> dict[str, Measure]:
    """Without the evoked response, trials depend on each other, and the unbiased measures have a bias again."""
    measures = chosen(MEASURES, settings["measures"], has_times=bool(settings["times_ms"]))
    if settings["evoked"] == "remove":
        for name, measure in measures.items():
            of_values = MEASURES[measure.source or name]
            if of_values.of == "pair" and of_values.symmetry == "symmetric":
                measures[name] = replace(measure, few_windows_raise=True)
    return measures


def is_taken(name: str, settings: Settings) -> bool:
    return name in settings["measures"] or (MEASURES[name].comes_with_times and bool(settings["times_ms"]))


def follows_the_recordings(settings: Settings) -> bool:
    """Whether there is an aperiodic fit whose range must first be found from all the recordings."""
    return settings["aperiodic_hz"] == "auto" and any(name in settings["measures"] for name in APERIODIC)
