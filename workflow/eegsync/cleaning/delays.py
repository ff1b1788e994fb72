"""Undo the delays that a study names: of channels sampled in turn, and of single ones. A delay looks like a lag."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from eegsync.cleaning.overrides import note_no_effect
from eegsync.cleaning.timing import Timing
from eegsync.declarations.settings import Cleaning
from eegsync.errors import listing
from eegsync.numerics.arrays import FloatArray
from eegsync.qc.notes import Notes
from eegsync.qc.wording import counted
from eegsync.readers.channel_names import NamedChannels

MIRRORED_SAMPLES = 512


class Undone(NamedTuple):
    """The delays that the study undoes in one recording."""

    in_turn_ms: float
    """The time from the sampling of one channel to that of the next."""
    table_ms: dict[str, float]
    """By how much each channel is late, as the table of recordings says."""

    def of_channel(self, name: str, index_in_file: int) -> float:
        """How late a channel is, in ms. One that is sampled later shows everything earlier."""
        return self.table_ms.get(name, 0.0) - self.in_turn_ms * index_in_file


def in_turn_ms(settings: Cleaning, condition: str, n_signals: int, sfreq: float) -> float:
    """The time from the sampling of one channel to that of the next.

    Unless the study gives it, the file's `n_signals` are taken to share one sampling interval evenly.
    """
    in_turn = settings["sampled_in_turn"]
    applies = in_turn if isinstance(in_turn, bool) else condition in in_turn
    if not applies:
        return 0.0
    delay_ms = settings["channel_delay_ms"]
    return 1000 / sfreq / n_signals if delay_ms is None else delay_ms


def of_table(file: NamedChannels, typed_ms: Mapping[str, float]) -> tuple[dict[str, float], list[str]]:
    """The column delays_ms under the channels' names, and a remark for each entry that finds no channel of its own."""
    delays_ms: dict[str, float] = {}
    remarks = []
    for label, delay_ms in typed_ms.items():
        names = file.channels_in(label)[0]
        if not names:
            remarks.append(f"delays_ms has no effect on {label}: it has no such EEG channel")
        elif names[0] in delays_ms:
            remarks.append(f"delays_ms has no effect on {label}: it gives {names[0]} a delay already")
        else:
            delays_ms[names[0]] = delay_ms
    return delays_ms, remarks


def note_undone(table_ms: Mapping[str, float], sound: Collection[str], notes: Notes) -> None:
    """Note the table's delays that were undone, and name the others."""
    notes.facts["delays_undone_ms"] = cell({name: ms for name, ms in table_ms.items() if ms and name in sound})
    for name, delay_ms in table_ms.items():
        if name not in sound:
            note_no_effect([f"delays_ms has no effect on {name}: it is flat or dropped"], notes)
        elif not delay_ms:
            note_no_effect([f"delays_ms has no effect on {name}: its delay is 0"], notes)


def cell(delays_ms: Mapping[str, float]) -> str:
    """Delays in the form that the table of recordings takes: 'O1 5.1; O2 5.1'."""
    return "; ".join(f"{name} {delay_ms:g}" for name, delay_ms in delays_ms.items())


def _remaining_text(name: str, delay_ms: float, undone: Undone) -> str:
    text = f"{name} by {delay_ms:g} ms"
    if name in undone.table_ms:
        text += f" (write the total of {round(undone.table_ms[name] + delay_ms, 6):g} in delays_ms)"
    return text


def timing_remarks(timing: Timing, undone: Undone) -> list[str]:
    """What QC says of the delays that remain, and of a key sampled_in_turn that the signals contradict."""
    remarks = []
    seen_ms = timing.in_turn_ms + undone.in_turn_ms
    if timing.in_turn_ms and not undone.in_turn_ms:
        remarks.append(f"its channels seem to be sampled in turn, {seen_ms:.2g} ms apart: see the key sampled_in_turn")
    elif timing.in_turn_ms:
        seen = "no sampling in turn" if abs(seen_ms) < abs(timing.in_turn_ms) / 2 else f"{seen_ms:.2g} ms"
        remarks.append(f"sampled_in_turn undoes {undone.in_turn_ms:.2g} ms a channel, but the signals show {seen}")
    if timing.delays_ms:
        delays = listing((_remaining_text(name, delay_ms, undone) for name, delay_ms in timing.delays_ms.items()), 8)
        still = "still " if set(timing.delays_ms) & set(undone.table_ms) else ""
        remarks.append(f"{still}later than the other channels, which lagged measures take for coupling: {delays}")
    return remarks


def delayed(signal: FloatArray, samples: float, pieces: Sequence[slice]) -> FloatArray:
    """Delay one channel by any fraction of a sample, piece by piece. The result is zero between the pieces.

    A channel that is sampled late shows everything early, so a delay mends it. By the shift theorem, a delay of
    d samples multiplies the spectrum by exp(−2πi f d), with f in cycles per sample.
    """
    shifted = np.zeros_like(signal)
    mirrored = MIRRORED_SAMPLES + int(abs(samples))
    for piece in pieces:
        part = signal[piece]
        # The transform joins the two ends, so they are mirrored far enough for that jump to fade.
        length = fft.next_fast_len(len(part) + 2 * mirrored, real=True)
        padded = np.pad(part, (mirrored, length - len(part) - mirrored), "reflect")
        phase_shift = np.exp(-2j * np.pi * samples * fft.rfftfreq(length))
        padded_shifted = fft.irfft(fft.rfft(padded) * phase_shift, length)
        shifted[piece] = padded_shifted[mirrored : mirrored + len(part)]
    return shifted


def methods_text(sampled_in_turn: bool | list[str], conditions: Collection[str]) -> str:
    """Say in which of an analysis's conditions the delays were undone, if in any."""
    sentence = "The delays due to sequential sampling of the channels were corrected"
    if isinstance(sampled_in_turn, bool):
        return f"{sentence}." if sampled_in_turn else ""
    affected = sorted(set(sampled_in_turn) & set(conditions))
    return f"{sentence} in {listing(affected)}." if affected else ""


def table_methods_text(delays_undone_ms: Iterable[str]) -> str:
    """Say which channels were shifted, and how far. `delays_undone_ms` is that column of qc.tsv."""
    cells = [text for text in delays_undone_ms if text]
    entries = [entry.rsplit(" ", 1) for text in cells for entry in text.split("; ")]
    if not entries:
        return ""
    sizes_ms = [float(delay_ms) for _, delay_ms in entries]
    span = " to ".join(dict.fromkeys(f"{delay_ms:g}" for delay_ms in (min(sizes_ms), max(sizes_ms))))
    names = listing(dict.fromkeys(name for name, _ in entries), 12)
    return (
        f"In {counted(len(cells), 'recording')}, delays of {span} ms at {names} were undone by a linear shift of phase."
    )
