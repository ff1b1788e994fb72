"""The keys of `schemas/papers/bezerianos.yaml`, with their types."""

from eegsync.declarations.settings import WithPeople


class Settings(WithPeople):
    event: str
    rest_event: str
    rest_offset_ms: float
    contralateral_sites: list[str]
    ipsilateral_sites: list[str]
    leading_sites: list[str]
    hub_site: str
    cross_talk_sites: list[str]
    band_hz: list[float]
    sfreq: int | None
    epoch_ms: list[float]
    baseline_ms: list[float]
    window_ms: list[float]
    beta_hz: list[float]
    cycles: float
    max_lag_ms: float
    permutations: int
