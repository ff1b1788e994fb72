"""The keys of `connectivity` and of its further instances, and the measures that they can name."""

from eegsync.declarations.measure import measures_of
from eegsync.declarations.settings import Bands, Drawn, Events

METHOD = "connectivity"
MEASURES = measures_of(METHOD)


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
