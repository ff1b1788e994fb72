"""The keys of `connectivity` and of its further instances, and the measures that they can name."""

from eegsync.declarations.measure import Measure, measures_of
from eegsync.declarations.settings import Bands, Drawn, Events, Reference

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
    aperiodic_hz: list[float] | str
    reference: Reference


def measures_written(settings: Settings) -> dict[str, Measure]:
    """Those that are listed, those that come with them, and those that every recording has."""
    left_out = {name for name, measure in MEASURES.items() if measure.is_selectable} - set(settings["measures"])
    return {name: measure for name, measure in MEASURES.items() if (measure.source or name) not in left_out}


def follows_the_recordings(settings: Settings) -> bool:
    """Whether there is an aperiodic fit whose range must first be found from all the recordings."""
    return settings["aperiodic_hz"] == "auto" and any(name in settings["measures"] for name in APERIODIC)
