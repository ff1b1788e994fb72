"""One call from MNE's objects or an array to labelled connectivity."""

import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, cast

import numpy as np

from eegsync.connectivity.aperiodic import WIDEST_HZ, common_range, range_of, reach_of, why_no_fit
from eegsync.connectivity.estimate import bands_reached, estimated
from eegsync.connectivity.estimates import Estimates
from eegsync.connectivity.result import Connectivity
from eegsync.connectivity.samples import Part, Run, Sample
from eegsync.connectivity.settings import METHOD, Settings, follows_the_recordings
from eegsync.connectivity.sources import Cortex
from eegsync.connectivity.windows import clean_windows, need_some
from eegsync.cortex.atlas import read_atlas
from eegsync.cortex.lead_fields import TemplateHead
from eegsync.declarations.analysis import Analysis, method_with_instances
from eegsync.declarations.settings import Section
from eegsync.errors import InputError, Problems, UnusableRecording, did_you_mean
from eegsync.files import limits
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.checks import check_band, checked
from eegsync.readers.nets import points_on_a_head
from eegsync.readers.timeline import kind_of
from eegsync.recordings.bands import span_text
from eegsync.recordings.labels import read_labels
from eegsync.recordings.recording import Mark, Recording
from eegsync.recordings.sites import site_named
from eegsync.study.schema import as_meant, problems_in, study_schema, validator_of, with_defaults
from eegsync.study.sections import tidy_measures
from eegsync.study.spaces import space_problems, space_warnings


class _CleanEpochs(Recording):
    """The workflow drops very short pieces, which its own filters spoil. These were filtered before they were cut."""

    shortest_piece_s = 0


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


def _standard_names(wanted: Sequence[str], channels: Collection[str], fault: str) -> list[str]:
    """Each as the data has it, so that T3 finds T7. A name that the data lacks is a problem."""
    names = [name if name in channels else site_named(name) or name for name in wanted]
    Problems(f"{name} {fault}.{did_you_mean(name, channels)}" for name in names if name not in channels).raise_any()
    return names


def _marks(raw: Any, labels: Collection[str]) -> list[Mark]:
    """The bad stretches and boundaries that concern these channels."""
    marks, sfreq = [], raw.info["sfreq"]
    for annotation in raw.annotations:
        kind = kind_of(annotation["description"])
        concerns_them = not annotation.get("ch_names") or set(annotation["ch_names"]) & set(labels)
        if concerns_them and kind != "event":
            start = round((annotation["onset"] - raw.first_time) * sfreq)
            length = 0 if kind == "gap" else max(round(annotation["duration"] * sfreq), 1)
            marks.append(Mark(start, start + length, kind))
    return marks


def _from_mne(data: Any, sites: Sequence[str] | None) -> tuple[FloatArray, list[str], list[Mark]]:
    channels = _channels(data)
    fault = "is no EEG channel of the data, or is marked bad"
    names = _standard_names(list(channels) if sites is None else sites, channels, fault)
    labels = [channels[name] for name in names]
    signals = 1e6 * data.get_data(labels) if labels else np.empty((0, 0))
    is_epochs = hasattr(data, "events")
    return signals, names, [] if is_epochs else _marks(data, labels)


def _digitised(data: Any) -> dict[str, list[float]]:
    """The positions of its montage, if it has one."""
    if "csd" in data.get_channel_types():
        raise InputError("The data are a Laplacian already, and sources need the potentials.")
    channels = _channels(data)
    positions = {channel["ch_name"]: channel["loc"][:3] for channel in data.info["chs"]}
    points = points_on_a_head(dict(enumerate(channels.values())), positions)
    return {name: points[index].tolist() for index, name in enumerate(channels) if index in points}


@cache
def _template_head() -> TemplateHead:
    return TemplateHead.built()


def _checked_settings(given: Mapping[str, Any], sfreq: float) -> Settings:
    schema = study_schema()["properties"][METHOD]
    keys = as_meant({key: value for key, value in given.items() if value is not None}, schema)
    Problems(problems_in(keys, validator_of(schema))).raise_any()
    for low_hz, high_hz in keys.get("bands", {}).values():
        check_band(low_hz, high_hz, sfreq)
    settings = cast("Settings", with_defaults(keys, schema))
    if settings["windows"] == "matched":
        raise InputError(
            'windows: "matched" needs all of a person\'s recordings, and this call has one. Measure each, take the '
            "smallest of the results' .windows, and measure them again with that number."
        )
    if isinstance(settings["aperiodic_hz"], list) and settings["aperiodic_hz"][0] >= settings["aperiodic_hz"][1]:
        raise InputError("aperiodic_hz: write the lower value first.")
    analysis = Analysis(METHOD, method_with_instances(), METHOD, cast("Section", settings))
    Problems(space_problems(analysis, keys)).raise_any()
    if analysis.is_in_sources:
        Problems(tidy_measures(cast("dict[str, Any]", settings), keys, analysis)).raise_any()
        for warning in space_warnings([analysis]):
            warnings.warn(warning.removeprefix(f"{METHOD}."), stacklevel=3)
    return settings


def _estimated(
    recording: Recording, signals: FloatArray, filtered: Recording, settings: Settings, cortex: Cortex | None
) -> Estimates:
    """`filtered` is the recording with the filters that MNE declares, which only the aperiodic fit heeds."""
    if follows_the_recordings(settings):
        common_hz = common_range([reach_of(filtered)])
        settings = settings | {"aperiodic_hz": list(common_hz)}
        if common_hz != WIDEST_HZ:
            advice = "Give the same aperiodic_hz for all recordings that you compare."
            warnings.warn(
                f"The data reach only {span_text(common_hz)} Hz for the aperiodic fit. {advice}", stacklevel=3
            )
    bands_reached(recording, settings)
    windows = clean_windows(recording, [], settings)
    need_some(windows, settings)
    part = Part(Run(recording, lambda: signals), windows.starts, windows.length)
    sample = Sample("", [part]).thinned(settings["windows"])
    if cortex:
        (sample,) = cortex.in_regions([sample], settings)
    estimates = estimated(sample, settings)
    range_hz = range_of(settings)
    if range_hz and (cause := why_no_fit(filtered, estimates.hz, range_hz)):
        raise UnusableRecording(cause)
    return estimates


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
    aperiodic_hz: Sequence[float] | str | None = None,
    space: str | None = None,
    inverse: str | None = None,
    atlas: str | Mapping[str, str | Path] | None = None,
) -> Connectivity:
    """Every measure of every pair in every band, as the workflow's `connectivity` takes it.

    Parameters
    ----------
    data : an MNE Raw or Epochs; or an array in µV, shape (sites, samples) or (trials, sites, samples).
        A Raw's `BAD` annotations and boundaries are kept out, but no artifacts are looked for.
    sfreq : an array's sampling rate in Hz
    sites : the channels to take from MNE's object, by default all good EEG channels; or the names of an array's rows
    measures, bands, window_s, windows, regions, aperiodic_hz : the study file's keys, with their defaults. Without
        `window_s`, each epoch or trial is one window. To pool runs, concatenate their epochs.
    space, inverse, atlas : likewise. With `space="sources"` the result's sites are brain regions. The first such call
        builds the head, which takes some seconds. Each call fits matrices of its own, while the workflow fits one to
        all of a person's conditions: compare conditions there.

    Examples
    --------
    Two channels that pick up one source at once are coherent, but neither leads the other.

    >>> import numpy as np
    >>> from eegsync import connectivity
    >>> source = np.random.default_rng(0).standard_normal(60 * 128)
    >>> result = connectivity.measure([source, 0.5 * source], 128, ["C3", "C4"])
    >>> [round(float(result.matrix(name, "alpha").loc["C3", "C4"]), 2) for name in ("coherence", "imaginary_coherency")]
    [1.0, 0.0]
    """
    highpass_hz, lowpass_hz, digitised = 0.0, np.inf, {}
    if hasattr(data, "ch_names"):
        digitised = _digitised(data) if space == "sources" else {}
        highpass_hz, lowpass_hz = data.info["highpass"], data.info["lowpass"]
        sfreq = float(data.info["sfreq"])
        data, names, marks = _from_mne(data, sites)
    elif not sfreq or sfreq <= 0:
        raise InputError("An array needs sfreq, its sampling rate in Hz.")
    elif not sfreq <= limits.HIGHEST_HZ:
        raise InputError(f"sfreq: {sfreq} is not a finite number of at most {limits.HIGHEST_HZ:,} Hz.")
    else:
        names, marks = list(sites or ()), []
    are_epochs = np.ndim(data) == 3
    if are_epochs:
        signals = checked(data, "data", ("trials", "sites", "samples")).swapaxes(0, 1)
        length = signals.shape[2]
        marks = [Mark(start, start, "gap") for start in range(length, signals[0].size, length)]
        window_s = window_s or length / sfreq
    else:
        signals = checked(data, "data", ("sites", "samples"))
    names = names or [str(row) for row in range(len(signals))]
    if len(set(names)) != len(signals) or len(signals) < 2:
        raise InputError(f"It takes two channels or more, each with a name of its own: data has {len(signals)}.")

    given = {"measures": measures, "bands": bands, "window_s": window_s, "windows": windows, "regions": regions}
    if isinstance(atlas, Mapping):
        atlas = {side: str(file) for side, file in atlas.items()}
    of_sources = {"space": space, "inverse": inverse, "atlas": atlas}
    settings = _checked_settings({**given, **of_sources, "aperiodic_hz": aperiodic_hz}, sfreq)
    cortex, members = None, settings["regions"]
    if settings["space"] == "sources":
        cortex = Cortex(_template_head(), read_atlas(settings["atlas"]))
        names = [site_named(name) or name for name in names]
    else:
        members = {
            region: _standard_names(channels, names, f'of the region "{region}" is not among the measured channels')
            for region, channels in settings["regions"].items()
        }
    recording = (_CleanEpochs if are_epochs else Recording)("", "", "", names, float(sfreq), signals[0].size, marks)
    recording = replace(recording, digitised=digitised)
    filtered = replace(recording, highpass_hz=highpass_hz, lowpass_hz=lowpass_hz)
    try:
        return Connectivity(_estimated(recording, signals, filtered, settings, cortex), members)
    except UnusableRecording as error:
        raise InputError(f"The data cannot be measured: {error}.") from None
