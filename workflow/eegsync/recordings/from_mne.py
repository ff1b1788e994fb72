"""From MNE's objects to the arrays that the library takes."""

from collections.abc import Sequence
from typing import Any

from eegsync.errors import InputError, listing
from eegsync.numerics.arrays import FloatArray
from eegsync.recordings.labels import read_labels
from eegsync.recordings.sites import in_order, site_named


def signals_of(data: Any, sites: Sequence[str] | None = None) -> tuple[FloatArray, list[str]]:
    """The scalp sites of an MNE Raw or Epochs in µV, without its bad channels, and their names.

    Labels such as "EEG T3-Ref" are understood. The sites come in eegsync's fixed order, front to back.

    Parameters
    ----------
    data : mne.io.Raw or mne.Epochs
    sites : the sites to take; all good ones by default

    Returns
    -------
    signals : in µV, with the shape (sites, samples) for a Raw and (trials, sites, samples) for Epochs
    sites : the name of each row

    Examples
    --------
    T3 is today's T7, Fz lies in front of it, and the ECG is no scalp site. MNE keeps volts.

    >>> import mne
    >>> info = mne.create_info(["EEG T3-Ref", "ECG", "EEG Fz-Ref"], sfreq=100, ch_types="eeg")
    >>> raw = mne.io.RawArray([[1e-6, 2e-6], [0, 0], [3e-6, 4e-6]], info, verbose=False)
    >>> signals, sites = signals_of(raw)
    >>> sites
    ['Fz', 'T7']
    >>> signals.round(6).tolist()
    [[3.0, 4.0], [1.0, 2.0]]
    """
    if not hasattr(data, "ch_names"):
        raise InputError(f"data must be an MNE Raw or Epochs, but is {type(data).__name__}.")
    # The type "misc" also stands for EEG of an unknown unit.
    eeg = [index for index, kind in enumerate(data.get_channel_types()) if kind in ("eeg", "csd", "misc")]
    reading = read_labels([data.ch_names[index] for index in eeg])
    reading.channels = {name: eeg[position] for name, position in reading.channels.items()}
    good = [site for site in reading.sites if data.ch_names[reading.channels[site]] not in data.info["bads"]]
    wanted = good if sites is None else [site_named(name) or name for name in sites]
    missing = [site for site in wanted if site not in good]
    if missing:
        raise InputError(
            f"{listing(missing)} is missing or marked bad. The recording has {listing(in_order(good), 30)}."
        )
    ordered = in_order(wanted)
    return 1e6 * data.get_data([reading.channels[site] for site in ordered]), ordered
