"""One call from MNE's objects or an array to labelled connectivity."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
from jsonschema import Draft202012Validator

from eegsync.connectivity.metric import estimated
from eegsync.connectivity.result import Connectivity
from eegsync.connectivity.settings import Settings
from eegsync.errors import InputError, Problems, UnusableRecording, did_you_mean
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.checks import check_band, checked
from eegsync.readers.timeline import kind_of
from eegsync.recordings.labels import read_labels
from eegsync.recordings.recording import Mark, Recording
from eegsync.recordings.sites import site_named
from eegsync.study.schema import as_meant, problems_in, study_schema, with_defaults


def _channels(data: Any) -> dict[str, str]:
    """Name → label of the EEG channels that are not marked bad. A label keeps its text unless it is a site's."""
    kinds = zip(data.ch_names, data.get_channel_types(), strict=True)
    labels = [label for label, kind in kinds if kind in ("eeg", "csd") and label not in data.info["bads"]]
    try:
        reading = read_labels(labels)
    except UnusableRecording:
        return {label: label for label in labels}
    if 2 * len(reading.sites) < len(labels):
        return {label: label for label in labels}
    return {site: labels[reading.channels[site]] for site in reading.sites}


def _from_mne(data: Any, sites: Sequence[str] | None) -> tuple[FloatArray, list[str], list[Mark]]:
    channels = _channels(data)
    names = (
        list(channels) if sites is None else [name if name in channels else site_named(name) or name for name in sites]
    )
    Problems(
        f"{name} is no EEG channel of the data, or is marked bad.{did_you_mean(name, channels)}"
        for name in names
        if name not in channels
    ).raise_any()
    marks = []
    for note in () if hasattr(data, "events") else data.annotations:
        concerns = not note.get("ch_names") or set(note["ch_names"]) & {channels[name] for name in names}
        if concerns and (kind := kind_of(note["description"])) != "event":
            start, length = (round(s * data.info["sfreq"]) for s in (note["onset"] - data.first_time, note["duration"]))
            marks.append(Mark(start, start if kind == "gap" else start + max(length, 1), kind))
    return 1e6 * data.get_data([channels[name] for name in names]) if names else np.empty((0, 0)), names, marks


def measure(
    data: Any,
    sfreq: float | None = None,
    sites: Sequence[str] | None = None,
    *,
    measures: Sequence[str] | None = None,
    bands: Mapping[str, Sequence[float]] | None = None,
    window_s: float | None = None,
    windows: int | str | None = None,
    regions: Mapping[str, Sequence[str]] | None = None,
) -> Connectivity:
    """Every measure of every pair in every band, as the workflow's `connectivity` takes it.

    Parameters
    ----------
    data : an MNE Raw or Epochs; or an array in µV, shape (sites, samples) or (trials, sites, samples).
        A Raw's `BAD` annotations and boundaries are kept out, but no artifacts are looked for.
    sfreq : an array's sampling rate in Hz
    sites : the channels to take from MNE's object, by default all good EEG channels; or the names of an array's rows
    measures, bands, window_s, windows, regions : the study file's keys, with their defaults. Without `window_s`,
        each epoch or trial is one window.
    """
    if hasattr(data, "ch_names"):
        (data, names, marks), sfreq = _from_mne(data, sites), data.info["sfreq"]
    elif not sfreq or sfreq <= 0:
        raise InputError("An array needs sfreq, its sampling rate in Hz.")
    else:
        names, marks = list(sites or ()), []
    in_trials = np.ndim(data) == 3
    signals = checked(data, "data", ("trials",) * in_trials + ("sites", "samples"))
    assert sfreq is not None
    if in_trials:
        length, signals = signals.shape[2], signals.swapaxes(0, 1)
        marks = [Mark(start, start, "gap") for start in range(length, signals[0].size, length)]
        window_s = window_s or length / sfreq
    names = names or [str(row) for row in range(len(signals))]
    if len(set(names)) != len(signals) or len(signals) < 2:
        raise InputError(f"It takes two channels or more, each with a name of its own: data has {len(signals)}.")

    given = {"measures": measures, "bands": bands, "window_s": window_s, "windows": windows, "regions": regions}
    schema = study_schema()["properties"]["connectivity"]
    keys = as_meant({key: value for key, value in given.items() if value is not None}, schema)
    Problems(problems_in(keys, Draft202012Validator(schema))).raise_any()
    for low_hz, high_hz in keys.get("bands", {}).values():
        check_band(low_hz, high_hz, sfreq)
    settings = cast("Settings", with_defaults(keys, schema))
    recording = Recording("", "", "", names, float(sfreq), signals[0].size, marks)
    members = {
        name: [site if site in names else site_named(site) or site for site in own]
        for name, own in settings["regions"].items()
    }
    try:
        return Connectivity(estimated(recording, signals, [], settings), members)
    except UnusableRecording as error:
        raise InputError(f"The data cannot be measured: {error}.") from None
