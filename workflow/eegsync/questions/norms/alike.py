"""Whether a person was recorded as the norm's people were, and is one of the kind that it covers."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from eegsync.declarations.asked import AskedAnalysis
from eegsync.declarations.norm import FEWEST_IN_A_LEVEL, Covariate, Recorded
from eegsync.errors import listing
from eegsync.questions.facts import LEAST_RATIO, usable_edges_hz
from eegsync.questions.recordings import texts_in
from eegsync.recordings.recorded_reference import meaning
from eegsync.study.columns import level_key_in

NOT_STATED = "not stated"


def _settings(analysis: AskedAnalysis, recordings: pd.DataFrame) -> dict[str, list[str]]:
    """By title, each recording's."""
    settings = {
        "number of channels": texts_in(recordings, "sites_recorded"),
        "filters": texts_in(recordings, "filters"),
        "sampling rate in Hz": texts_in(recordings, "sfreq"),
        "format and device": texts_in(recordings, "make"),
        "stored cross-spectra": [cell or "none" for cell in texts_in(recordings, "cross_spectra")],
        "sampling in turn": ["not undone" if cell else "none" for cell in texts_in(recordings, "in_turn_ms")],
        "delays undone": ["some" if cell else "none" for cell in texts_in(recordings, "delays_undone_ms")],
    }
    if analysis["inverse"]:  # every region keeps a value, whichever channels are lost
        settings["number of channels behind the regions"] = texts_in(recordings, "source_channels")
    if analysis["reference"] == "as_recorded":
        settings["recorded reference"] = list(map(meaning, texts_in(recordings, "recorded_reference")))
    return {title: [cell or NOT_STATED for cell in cells] for title, cells in settings.items()}


def _amounts(recordings: pd.DataFrame) -> dict[str, list[float]]:
    """By title, those that are known."""
    counted = {"windows": "number of windows"} if any(texts_in(recordings, "windows")) else {}
    amounts = {
        title: [float(cell or "nan") for cell in texts_in(recordings, column)]
        for column, title in (counted or {"seconds_used": "seconds of clean signal"}).items()
    }
    amounts["lowest usable frequency in Hz"], amounts["highest usable frequency in Hz"] = usable_edges_hz(recordings)
    known = {title: [number for number in numbers if np.isfinite(number)] for title, numbers in amounts.items()}
    return {title: numbers for title, numbers in known.items() if numbers}


def how_recorded(analysis: AskedAnalysis, recordings: pd.DataFrame) -> Recorded:
    """From rows of qc.tsv."""
    return Recorded(
        settings={title: sorted(set(cells)) for title, cells in _settings(analysis, recordings).items()},
        amounts={title: [min(numbers), max(numbers)] for title, numbers in _amounts(recordings).items()},
    )


def recorded_otherwise(person: Recorded, norm: Recorded) -> Iterator[str]:
    """Such as 'sampling rate in Hz: 160, where the norm has 256'."""
    for title, cells in person["settings"].items():
        theirs = norm["settings"].get(title, cells)
        if other := [cell for cell in cells if cell not in theirs]:
            yield f"{title}: {listing(other)}, where the norm has {listing(theirs, 4)}"
    for title, (least, most) in person["amounts"].items():
        lowest, highest = norm["amounts"].get(title, (least, most))
        if least < lowest / LEAST_RATIO or most > highest * LEAST_RATIO:
            span = f"{lowest:.3g}" if lowest == highest else f"{lowest:.3g} to {highest:.3g}"
            yield f"{title}: {'less' if least < lowest else 'more'} than the norm's {span}"


def lacks_the_level(covariate: Covariate, cell: float | str) -> bool:
    known = {level_key_in(covariate["name"], level) for level in covariate["shares"]}
    return covariate["kind"] == "levels" and level_key_in(covariate["name"], str(cell)) not in known


def not_covered(covariates: list[Covariate], cells: Mapping[str, float | str]) -> Iterator[str]:
    """Such as 'age lies outside the norm's 5 to 36'."""
    for covariate in covariates:
        name, cell = covariate["name"], cells[covariate["name"]]
        if lacks_the_level(covariate, cell):
            yield f'the norm has fewer than {FEWEST_IN_A_LEVEL} people with the {name} "{cell}"'
        elif covariate["span"] and not covariate["span"][0] <= float(cell) <= covariate["span"][1]:
            yield f"{name} lies outside the norm's {covariate['span'][0]:g} to {covariate['span'][1]:g}"
