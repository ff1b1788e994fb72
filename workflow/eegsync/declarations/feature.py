"""What identifies a value: its measure, its axes and its nodes. Such a value of every subject is a feature."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from pandas import DataFrame


class Quantity(NamedTuple):
    """A measure at one point of each named axis. It has a value for each pair or node, or one for the whole head.

    An axis that the measure lacks is empty.
    """

    analysis: str
    measure: str
    band: str = ""
    band_b: str = ""
    """The further bands of a measure across frequencies."""
    cluster: str = ""
    """The set of nodes that it was taken on."""
    montage: str = ""

    @classmethod
    def of(cls, row: Any) -> "Quantity":
        """Of a row of a table that has these columns."""
        return cls(*(getattr(row, name) for name in cls._fields))


QUANTITY = list(Quantity._fields)
PLACE = ["time_ms", "frequency_hz", "level", "site_a", "site_b"]
"""Where a value lies within its quantity. Only a value of a spectrum has a frequency, and only one of an analysis with
`times_ms` a time; for others they are NaN."""
KEY = [*QUANTITY, *PLACE]
"""The columns that name a feature, in every table."""

LEVELS = ("whole_head", "site", "region", "pair")
WHOLE_HEAD, SITE, REGION, PAIR = LEVELS
PLANNED = "planned"
"""The level of a value that a question's key `at` names. Its name stands in site_a."""

CONTROL_AXES = ("null", "threshold_factor", "width_factor")
"""The further axes of surrogates.parquet and variants.parquet, whose values are no features of a subject."""


def from_leader(pairs: "DataFrame", column: str) -> "DataFrame":
    """Antisymmetric pairs, each turned so that its value in `column` is not negative."""
    is_turned = pairs[column] < 0
    first, second = pairs["site_a"], pairs["site_b"]
    ends = {"site_a": first.mask(is_turned, second), "site_b": second.mask(is_turned, first)}
    return pairs.assign(**ends, **{column: pairs[column].abs()})


def quantity_in(columns: Iterable[str]) -> list[str]:
    """The part of a quantity's fields that a table has."""
    return [name for name in key_in(columns) if name in QUANTITY]


def key_in(columns: Iterable[str]) -> list[str]:
    """The part of the key that a table has. tests.tsv lacks the montage and the frequency, which never vary in it."""
    present = set(columns)
    return [name for name in KEY if name in present]
