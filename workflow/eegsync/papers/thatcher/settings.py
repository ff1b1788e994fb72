"""The keys of `schemas/papers/thatcher.yaml`, with their types."""

from typing import Literal

from eegsync.declarations.settings import Bands, PaperSettings


class Settings(PaperSettings):
    age: str | None
    score: str | None
    score_is_iq: bool | Literal["auto"]
    sites: list[str]
    band_hz: list[float]
    sfreq: int
    bands: Bands
    extra_bands: Bands
    threshold: float
    enter_p: float
    permutations: int
    regression_permutations: int
