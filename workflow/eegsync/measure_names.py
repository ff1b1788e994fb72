"""The standard measures by name, for the code that must not load the numerics."""

ZERO_LAG = ("coherence", "plv", "ppc", "aec")
"""Volume conduction and a shared reference raise these."""
LAGGED = ("imaginary_coherency", "ciplv", "pli", "wpli", "dwpli", "aec_orthogonal")
PAIR_MEASURES = (*ZERO_LAG, *LAGGED)
TITLES = {
    "plv": "PLV",
    "ciplv": "ciPLV",
    "ppc": "PPC",
    "pli": "PLI",
    "wpli": "wPLI",
    "dwpli": "dwPLI",
    "aec": "AEC",
    "aec_orthogonal": "Orthogonalised AEC",
}


def title_of(measure: str) -> str:
    return TITLES.get(measure, measure.replace("_", " ").capitalize())
