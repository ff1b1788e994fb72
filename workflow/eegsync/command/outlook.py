"""What `check` says that an analysis will and won't be able to do, as far as the tables and headers can tell."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import cast

from eegsync.command.durations import analysis_seconds, roughly
from eegsync.command.headers import Header, Identity
from eegsync.command.losses import Loss
from eegsync.connectivity.aperiodic import common_range, range_of
from eegsync.connectivity.settings import Settings, follows_the_recordings
from eegsync.declarations.analysis import Analysis
from eegsync.declarations.settings import Preparation
from eegsync.errors import listing
from eegsync.recordings.bands import span_text
from eegsync.recordings.recorded_reference import reference_warnings
from eegsync.recordings.recording import empties
from eegsync.recordings.sites import EARS
from eegsync.study.study import TRAIT_KEYS, Study


def _about_recordings(
    analysis: Analysis, study: Study, faulty: Collection[Identity], loss: Loss | None
) -> Iterator[str]:
    conditions, listed = analysis.settings["conditions"], study.sources_for(analysis.name)
    usable = [source for source in listed if source.identity not in faulty]
    subjects = {source.subject for source in usable}
    how_many = f"about {len(usable) - loss.expected} of the {len(usable)}" if loss else len(usable)
    yield f"will measure {how_many} recordings of {len(subjects)} subjects in {listing(conditions)}"
    if len(usable) < len(listed):
        yield f"won't measure the {len(listed) - len(usable)} with a problem named above"
    if unmapped := [role for role, name in analysis.settings.get("roles", {}).items() if name not in conditions]:
        example = f"roles: {{{unmapped[0]}: {conditions[0]}}}"
        yield f"won't judge the claims about {listing(unmapped)}, unless you map a condition to it, as in {example}"


def _about_traits(analysis: Analysis, study: Study) -> Iterator[str]:
    traits = study.traits_for(analysis.name)
    for key in (key for key in TRAIT_KEYS if key in analysis.settings):
        if values := traits.get(key):
            yield f"will use the {key} of {len(values)} subjects ({min(values.values()):g} to {max(values.values()):g})"
        elif column := analysis.settings[key]:
            yield f'won\'t relate anything to {key}: no subject has a number in the column "{column}"'
        else:
            yield f"won't relate anything to {key}: set {analysis.key}.{key} to a column of the participants table"


def _about_sites(analysis: Analysis, preparation: Preparation, headers: Sequence[Header]) -> Iterator[str]:
    sites, reference = preparation["sites"], preparation["reference"]
    if not sites:
        counts = {sum(name not in EARS for name in header.channels) for header in headers}
        how_many = f"{min(counts)} to {max(counts)}" if len(counts) > 1 else min(counts)
        yield f"will measure all good channels of {how_many}"
        return
    lacking = [[site for site in sites if not header.gives(site, reference)] for header in headers]
    everywhere = [site for site in sites if all(site in missing for missing in lacking)]
    if preparation["numbered"]:
        if everywhere:
            yield f"won't measure {listing(everywhere)}, which no recording has"
        return
    if everywhere and preparation["events"]:
        yield f"won't measure a cluster with {listing(everywhere)}: each channel needs its four neighbours"
    elif len(everywhere) == 1 and all(header.online.electrodes == everywhere for header in headers):
        yield f"won't give whole-head values: {everywhere[0]} is the online reference. Set reference: average"
    elif everywhere:
        remedy = f"Set {analysis.key}.sites to [{', '.join(site for site in sites if site not in everywhere)}]"
        yield f"won't give whole-head values: no recording has {listing(everywhere)}. {remedy}"
    incomplete = [header for header, missing in zip(headers, lacking, strict=True) if missing != everywhere]
    if incomplete:
        names = listing((header.source.recording for header in incomplete), 4)
        yield f"will give only the pairs of {names}, where a channel is missing or marked bad"


def _about_signals(analysis: Analysis, preparation: Preparation, headers: Sequence[Header]) -> Iterator[str]:
    if n_stored := sum(header.is_cross_spectra for header in headers):
        stored = f"the {n_stored} recordings that are stored cross-spectra"
        if preparation["cross_spectra"]:
            served = [name for name in analysis.method.from_cross_spectra if name in analysis.measures]
            yield f"will give {f'only {listing(served)}' if served else 'none of its measures'} of {stored}"
        else:
            yield f"needs a time series, so it won't measure {stored}"
    yield from _about_sites(analysis, preparation, headers)
    highest_hz = min(header.highest_hz for header in headers)
    if beyond := [band for band, (_, high_hz) in analysis.bands.items() if high_hz > highest_hz]:
        yield f"will leave out {listing(beyond)} where a recording ends at {highest_hz:g} Hz"
    highpass_hz = max(header.highpass_hz for header in headers)
    if emptied := [band for band, edges_hz in analysis.bands.items() if empties(highpass_hz, *edges_hz)]:
        yield f"will leave out {listing(emptied)} where a recording has a high-pass of {highpass_hz:.3g} Hz"
    if preparation["reference"] == "as_recorded":
        yield from (f"Warning: {text}" for text in reference_warnings(header.online.name for header in headers))


def _about_matching(analysis: Analysis, settings: Settings, headers: Sequence[Header]) -> Iterator[str]:
    """Warn where a short condition will cost a usual person's others over half of their windows."""
    if settings["windows"] != "matched" or settings["events"]:
        return
    seconds: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for header in headers:
        source = header.source
        if not header.is_cross_spectra:
            sample = source.session if settings["pool"] else source.recording
            seconds[source.subject][source.condition][sample] += round(header.seconds)
    starving = Counter[str]()
    for by_condition in seconds.values():
        shortest = {condition: min(samples.values()) for condition, samples in by_condition.items()}
        if 2 * min(shortest.values()) < max(shortest.values()):
            starving[min(shortest, key=shortest.__getitem__)] += 1
    for condition, n_people in starving.most_common(1):
        yield (
            f"will match the windows of {n_people} subjects to {condition}, which is under half as long as another "
            f"condition. If you do not compare it, take it out of {analysis.key}.conditions"
        )


def _about_aperiodic(settings: Settings, headers: Sequence[Header]) -> Iterator[str]:
    range_hz = range_of(settings)
    if range_hz is None:
        return
    reaches = [(header.highpass_hz, header.highest_hz) for header in headers]
    if follows_the_recordings(settings):
        range_hz = common_range(reaches)
        yield f"will fit everyone's aperiodic part over {span_text(range_hz)} Hz, or less if a recording holds less"
    if n_short := sum(low_hz > range_hz[0] or high_hz < range_hz[1] for low_hz, high_hz in reaches):
        yield f"won't fit the aperiodic part of {n_short} recordings, which do not reach {span_text(range_hz)} Hz"


def outlook(
    analysis: Analysis, study: Study, headers: Sequence[Header], faulty: Collection[Identity], loss: Loss | None
) -> Iterator[str]:
    """`headers` are those of all the study's recordings that could be read."""
    yield from _about_recordings(analysis, study, faulty, loss)
    yield from _about_traits(analysis, study)
    if needs := analysis.catalogue.get("needs"):
        yield f"needs {needs}"
    if measured := [header for header in headers if header.source.condition in analysis.settings["conditions"]]:
        yield from _about_signals(analysis, study.preparation(analysis.name), measured)
        if analysis.method.has_instances:
            settings = cast("Settings", analysis.settings)
            yield from _about_matching(analysis, settings, measured)
            yield from _about_aperiodic(settings, measured)
    if seconds := analysis_seconds(analysis, study, headers):
        yield f"will take roughly {roughly(seconds)} on one core"
