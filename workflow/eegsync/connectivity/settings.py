"""The keys of `connectivity`."""

from eegsync.declarations.settings import Bands, Drawn, Events


class Settings(Drawn):
    conditions: list[str]
    sites: list[str] | str
    measures: list[str]
    bands: Bands
    window_s: float
    windows: int | str
    regions: dict[str, list[str]]
    events: Events
    window_ms: list[float]
