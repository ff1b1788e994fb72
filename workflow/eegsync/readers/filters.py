"""The filters that a header or a sidecar declares for a channel."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

PREFILTER = re.compile(r"(?<![A-Z])(HP|LP|TC|NOTCH|NF|RF|N)F?\s*[:=]?\s*(\d+\.?\d*)\s*(K|S(?:EC)?\b)?")
"""A filter's name, its number, and K for kHz or S for a time constant."""


class Filters(NamedTuple):
    """One channel's filters. The defaults stand for none, or for none that is declared."""

    highpass_hz: float = 0.0
    lowpass_hz: float = math.inf
    notch_hz: float = 0.0

    def then(self, later: "Filters") -> "Filters":
        """What is left after both."""
        return Filters(
            max(self.highpass_hz, later.highpass_hz),
            min(self.lowpass_hz, later.lowpass_hz),
            self.notch_hz or later.notch_hz,
        )

    def in_words(self) -> str:
        """As in "high-pass 0.5 Hz, low-pass 45 Hz, notch 50 Hz"; empty if there is none."""
        cutoffs_hz = {"high-pass": self.highpass_hz, "low-pass": self.lowpass_hz, "notch": self.notch_hz}
        return ", ".join(f"{name} {float(f'{hz:.3g}'):g} Hz" for name, hz in cutoffs_hz.items() if 0 < hz < math.inf)


def all_in_words(channel_filters: Iterable[Filters]) -> str:
    """Each distinct set of filters, the commonest first; empty if no channel declares any."""
    counts = Counter(filters.in_words() for filters in channel_filters)
    if not any(counts):
        return ""
    return "; ".join(text or "none" for text, _ in counts.most_common())


def highpass_of(time_constant_s: float) -> float:
    """The cutoff in Hz of a first-order high-pass."""
    return 1 / (2 * math.pi * time_constant_s) if time_constant_s else 0.0


def from_prefiltering(field: str) -> Filters:
    """The filters in an EDF field such as "HP:0.1Hz LP:70Hz N:50Hz". A pair that passes nothing is not believed."""
    highpass_hz = lowpass_hz = notch_hz = 0.0
    for name, text, unit in PREFILTER.findall(field.upper()):
        number = float(text) * (1000 if unit == "K" else 1)
        if name == "TC" or (name == "HP" and unit.startswith("S")):
            highpass_hz = highpass_of(number)
        elif name == "HP":
            highpass_hz = number
        elif name == "LP":
            lowpass_hz = number
        else:
            notch_hz = number
    if 0 < lowpass_hz <= highpass_hz:
        return Filters(notch_hz=notch_hz)
    return Filters(highpass_hz, lowpass_hz or math.inf, notch_hz)


def from_info(info: Any) -> Filters:
    """The filters that MNE gives for a whole file. Where none is declared, its low-pass is the Nyquist frequency."""
    lowpass_hz = info["lowpass"] if 0 < (info["lowpass"] or 0) < info["sfreq"] / 2 else math.inf
    highpass_hz = info["highpass"] if 0 < (info["highpass"] or 0) < lowpass_hz else 0.0
    return Filters(float(highpass_hz), float(lowpass_hz))
