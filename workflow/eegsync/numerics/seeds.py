"""Randomness that depends on what is drawn for, never on its position in a table or a batch."""

import hashlib
import json
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np


def seed_of(*identity: str | int) -> int:
    """A seed of 128 bits that is the same for the same names in every process, which Python's `hash` is not."""
    digest = hashlib.sha256(json.dumps(identity).encode()).digest()
    return int.from_bytes(digest[:16], "big")


def generator(*identity: str | int) -> "np.random.Generator":
    """A generator for the study's seed and a name, such as (seed, subject, condition, "linear")."""
    import numpy as np

    return np.random.default_rng(seed_of(*identity))
