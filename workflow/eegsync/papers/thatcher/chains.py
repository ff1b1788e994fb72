"""The paper's reduced set of pairs: along each side of the head, from the front and from the back."""

from collections.abc import Sequence

HEMISPHERES = ("left", "right")
DIRECTIONS = ("A-P", "P-A")
DISTANCES_CM = (6, 12, 18, 24)
SHAPE = (len(HEMISPHERES), len(DIRECTIONS), len(DISTANCES_CM))
FACTORS = ("band", "hemisphere", "direction", "distance")

# Positions along the axes of SHAPE.
LEFT, RIGHT = range(len(HEMISPHERES))
FROM_FRONT, FROM_BACK = range(len(DIRECTIONS))
AT_6_CM = 0
AT_18_AND_24_CM = slice(2, None)
UNDER_24_CM = slice(-1)

LEFT_CHAIN = ("Fp1", "F3", "C3", "P3", "O1")
RIGHT_CHAIN = ("Fp2", "F4", "C4", "P4", "O2")
SITES = LEFT_CHAIN + RIGHT_CHAIN


def _pairs_along(chain: Sequence[str]) -> list[tuple[str, str]]:
    """Pair the front site with each of the others, and then the back site, both times from near to far."""
    from_front = [(chain[0], site) for site in chain[1:]]
    from_back = [(site, chain[-1]) for site in reversed(chain[:-1])]
    return from_front + from_back


PAIRS = _pairs_along(LEFT_CHAIN) + _pairs_along(RIGHT_CHAIN)
"""In the order (hemisphere, direction, distance). The 24 cm pair stands twice: it is the same in both directions."""
