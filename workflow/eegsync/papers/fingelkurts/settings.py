"""The keys of `schemas/papers/fingelkurts.yaml`, with their types."""

from eegsync.declarations.settings import PaperSettings


class Settings(PaperSettings):
    sites: list[str]
    band_hz: list[float]
    sfreq: int
    patterns: str | None
    max_patterns: int
    peak_share: float
    min_r: float
    smoothing: bool
