"""A missing unit, guessed once for all files of a kind: it is a property of an export, not of a person.

Files of one format are one kind, unless they differ both in their layout (channels and rate) and, by far, in amplitude.
So two amplifiers may each have their unit, while a file that merely lacks a channel stays with the others.
"""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple, TypedDict

import numpy as np

from eegsync.errors import InputError, UnusableRecording, listing
from eegsync.readers.declared_units import MICROVOLTS, Reading, format_of, is_export, may_lack_unit
from eegsync.readers.reader import RecordingFile
from eegsync.readers.units import is_plausible, nearest_factor, typical_change, unit_name

PARTS, PART_S = 4, 5
"""A file's amplitude is taken from so many parts, spread over all of it."""
OTHER_KIND_TIMES = 30
"""Layouts whose amplitudes are further apart are nearer to a factor of 1,000 than to none."""
OTHER_UNIT_TIMES = 200
"""No person's EEG is this many times the usual one, or this small a part of it."""


class Guess(TypedDict):
    """The unit of one kind of file."""

    format: str
    layouts: list[str]
    n_files: int
    change: float
    """The median over the files of their typical change, in their own numbers."""
    factor: float
    """From those numbers to µV."""


class _Measured(NamedTuple):
    layout: str
    change: float


def _without_unit(file: RecordingFile) -> list[str]:
    return [name for name in file.channels if not file.scales.unit_of(name).is_known]


def _measured(file: RecordingFile, names: list[str]) -> _Measured:
    """The layout and the typical change of these channels. No row of the table has a say in which part is read.

    It leaves the file settled to its own numbers.
    """
    n_samples, length = file.timeline.n_samples, round(PART_S * file.sfreq)
    spans = [(0, n_samples)]
    if n_samples > PARTS * length:
        middles = [(2 * part + 1) * n_samples // (2 * PARTS) for part in range(PARTS)]
        spans = [(middle - length // 2, middle + length // 2) for middle in middles]
    file.scales.settle(1.0)
    change = typical_change(file.read(names, spans).signals, file.sfreq)
    # A rate that is fitted to a clock differs a little from file to file.
    return _Measured(f"{file.sfreq:.2g} Hz: {' '.join(sorted(names))}", change)


def _kinds(changes_by_layout: dict[str, list[float]]) -> list[list[str]]:
    """The layouts of one format, divided wherever their amplitudes leave a wide gap."""
    kinds: list[list[str]] = []
    previous = 0.0
    for change, layout in sorted((median(changes), layout) for layout, changes in changes_by_layout.items()):
        if change > OTHER_KIND_TIMES * previous:
            kinds.append([])
        kinds[-1].append(layout)
        previous = change
    return kinds


def _stated_factor(settings: Reading) -> float | None:
    unit = settings["exports"]["unit"]
    return MICROVOLTS[unit.lower().replace("µ", "u").replace("μ", "u")] if unit else None


def guess_units(paths: Iterable[Path], settings: Reading) -> list[Guess]:
    """A guess for each kind among these files. Those that are unreadable, flat or have a unit are passed over."""
    changes: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for path in paths:
        with contextlib.suppress(InputError):
            file = RecordingFile(path, settings["channel_names"], settings["exports"])
            names = _without_unit(file)
            if names:
                layout, change = _measured(file, names)
                if change:
                    changes[format_of(path.name)][layout].append(change)

    guesses = []
    stated = _stated_factor(settings)
    for suffix, changes_by_layout in sorted(changes.items()):
        for layouts in _kinds(changes_by_layout):
            of_kind = [change for layout in layouts for change in changes_by_layout[layout]]
            change = median(of_kind)
            # The key may be meant for the study's text files, and not for its EDF.
            factor = stated if stated and is_plausible(stated * change) else nearest_factor(change)
            guesses.append(Guess(format=suffix, layouts=layouts, n_files=len(of_kind), change=change, factor=factor))
    return guesses


def _guess_for(suffix: str, measured: _Measured, guesses: Sequence[Guess]) -> Guess | None:
    """That of the file's layout or, if no file of that layout was sampled, of the kind that is nearest in amplitude."""
    of_format = [guess for guess in guesses if guess["format"] == suffix]
    for guess in of_format:
        if measured.layout in guess["layouts"]:
            return guess
    return min(of_format, key=lambda guess: abs(np.log((measured.change or 1) / guess["change"])), default=None)


def _refuse_another_unit(change: float, guess: Guess) -> None:
    if change and not 1 / OTHER_UNIT_TIMES < change / guess["change"] < OTHER_UNIT_TIMES:
        size = "larger" if change > guess["change"] else "smaller"
        raise UnusableRecording(
            f"it gives no unit, and its values are over {OTHER_UNIT_TIMES} times {size} than those of the other "
            f"{guess['format']} files, which were taken as {unit_name(guess['factor'])}. Export it as they were."
        )


def settle_unit(file: RecordingFile, path: Path, settings: Reading, guesses: Sequence[Guess], *, is_url: bool) -> None:
    """Give a file without a unit that of its kind, and note that in its warnings. Call this before it is read."""
    names, stated = _without_unit(file), _stated_factor(settings)
    if not names:
        if stated and is_export(str(path)):
            # Measuring settles the file, so the user's word holds whatever the amplitude.
            change_uv = _measured(file, list(file.channels)).change
            if not is_plausible(change_uv):
                file.warnings.append(f"its amplitude is not that of EEG in {unit_name(stated)}; check exports.unit")
        return

    measured = _measured(file, names)
    # A job has the guesses if any file of its batch needs them, and the batch must not decide this file's unit.
    takes_part = may_lack_unit(str(path), is_url, settings)
    guess = _guess_for(format_of(path.name), measured, guesses if takes_part else [])
    if guess:
        # A single channel without a unit is left to the check of the electrodes.
        if 2 * len(names) > len(file.channels):
            _refuse_another_unit(measured.change, guess)
        factor, reason = guess["factor"], "by their amplitude, the values of all files of its kind"
    else:
        factor, reason = stated or 1.0, "the values"
        if not is_plausible(factor * measured.change):
            raise UnusableRecording(
                f"it gives no unit, and its values cannot be {unit_name(factor)}. Set exports.unit."
            )
    file.scales.settle(factor)
    if factor != stated:
        file.scales.guessed = unit_name(factor)
        file.warnings.append(
            f"the file's unit is blank or unknown; {reason} were taken as {unit_name(factor)} (see exports.unit)"
        )


def methods_text(unit_guessed: Iterable[str]) -> str:
    """Name the units that were guessed, from the column of qc.tsv."""
    counts = Counter(cell for cell in unit_guessed if cell)
    missing: list[str] = []
    implausible: list[str] = []
    for cell, count in sorted(counts.items()):
        part = f"{cell} in {count} recording{'s' if count > 1 else ''}"
        (implausible if "declared" in cell else missing).append(part)
    sentences = []
    if missing:
        sentences.append(
            "Where the files gave no unit, it was inferred from the amplitude, once for all files of a kind: "
            f"{listing(missing)}."
        )
    if implausible:
        sentences.append(f"Where the declared unit was implausible, the values were taken as {listing(implausible)}.")
    return " ".join(sentences)
