"""The keys of `schemas/papers/faustino.yaml`, with their types."""

from typing import Any

from eegsync.declarations.settings import Bands, PaperSettings


class Settings(PaperSettings):
    sites: list[str]
    bands: Bands
    fine_bands: Bands
    permutations: int
    published: dict[str, Any]
