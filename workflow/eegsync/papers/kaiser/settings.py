"""The keys of `schemas/papers/kaiser.yaml`, with their types."""

from eegsync.declarations.settings import Bands, WithPeople


class Settings(WithPeople):
    age: str | None
    sites: list[str]
    band_hz: list[float]
    sfreq: int
    bands: Bands
    band_pairs: list[list[str]]
    band_triple: list[str]
    permutations: int
