"""`clean` for stored cross-spectra. Without a time series, only the channels and the reference can be judged."""

from collections.abc import Callable

import numpy as np

from eegsync.cleaning import overrides
from eegsync.cleaning.channels import bad_sites_cell
from eegsync.declarations.settings import Cleaning, Located
from eegsync.errors import UnusableRecording
from eegsync.numerics.arrays import FloatArray
from eegsync.qc.notes import Notes
from eegsync.qc.picture import head_picture
from eegsync.readers.cross_spectra import CrossSpectra
from eegsync.readers.online import Online
from eegsync.readers.said import said_of_sites
from eegsync.recordings.cleaned import Cleaned
from eegsync.recordings.recorded_reference import electrodes_in
from eegsync.recordings.recording import Recording


def whole_file(*parts: object) -> None:
    """Refuse a row of the table of recordings that has any of `parts`: its start, stop and annotation."""
    if any(parts):
        raise UnusableRecording("it holds cross-spectra, of which no start, stop or annotation can take a part.")


def online_of(file: CrossSpectra, settings: Cleaning) -> Online:
    """The reference that the file or else the study names, unless that electrode has a signal in the file."""
    name = " and ".join(file.references) or "+".join(settings["recorded_reference"])
    electrodes = electrodes_in(name) if len(file.references) < 2 else []
    if len(electrodes) == 1 and electrodes[0] in file.channels and electrodes[0] not in file.flat:
        return Online("", [], [])
    return Online(name, electrodes, [])


def clean_stored(
    file: CrossSpectra, source: Located, settings: Cleaning, notes: Notes, keep: Callable[[str, FloatArray], None]
) -> Cleaned:
    """Each sound channel's part of `CrossSpectra.factor` goes to `keep`, real and imaginary parts in turn."""
    whole_file(source["start"], source["stop"], source["annotation"])
    said, online = said_of_sites(file, source["bad_sites"], source["good_sites"]), online_of(file, settings)
    dropped = dict.fromkeys(said.bad, "marked bad") | dict.fromkeys(set(file.flat) - {*online.electrodes}, "flat")
    names = [name for name in file.channels if name not in dropped and name not in file.flat]
    notes.remarks += file.warnings + said.remarks
    if source["delays_ms"]:
        overrides.note_no_effect(["delays_ms has no effect: it needs a time series"], notes)
    if settings["artifacts"]["ica"]:
        notes.remarks.append("ICA needs a time series")
    notes.facts |= {"sites_recorded": len(file.sites), "recorded_reference": online.name, "windows": file.windows}
    notes.facts["cross_spectra"] = f"{len(file.hz)} bins, {file.hz[0]:.3g}-{file.hz[-1]:.3g} Hz"
    notes.facts["bad_sites"] = bad_sites_cell(file.channels, dropped)
    for name, row in zip(names, file.factor(names), strict=True):
        keep(name, np.ascontiguousarray(row, np.complex64).view(np.float32).ravel())
    recording = Recording(
        source["subject"],
        source["condition"],
        source["recording"],
        sites=names,
        sfreq=2 * float(file.hz[-1]),
        n_samples=0,
        session=source["session"] or None,
        stored_hz=file.hz.tolist(),
        stored_windows=file.windows,
    )
    if file.windows:
        notes.facts |= dict.fromkeys(("seconds_recorded", "seconds_used", "seconds_measured"), recording.clean_seconds)
    cleaned = Cleaned(recording, dropped=dropped, online=online.electrodes)
    overrides.note_no_effect(overrides.stored_remarks(source["bad_times"]), notes)
    overrides.note_channels(file, source, cleaned, (), notes)
    notes.picture["head"] = head_picture(cleaned, file.sites)
    return cleaned
