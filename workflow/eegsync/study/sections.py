"""The checks of a study file that a schema cannot express."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any, cast

from eegsync.declarations.analysis import Analysis
from eegsync.errors import did_you_mean, listing
from eegsync.files import limits
from eegsync.files.layout import RESOURCES, own_yaml
from eegsync.recordings.recorded_reference import AVERAGE
from eegsync.recordings.sites import EARS, SITES, electrode_named, in_order, no_site, site_named
from eegsync.study.spaces import space_problems

NUMBERED = re.compile(r"#?[A-Za-z ]*\d+")
SHORTEST_TRIAL_MS = 50
MOST_TIMES = 500


def tidy_analysis(analysis: Analysis, given: Mapping[str, Any]) -> Iterator[str]:
    """Put its settings in their one standard form, so that order and spelling mean nothing; yield their problems.

    `given` has only the keys that the study file gives it.
    """
    section = cast("dict[str, Any]", analysis.settings)
    yield from _tidy_conditions(section, given)
    yield from _tidy_sites(section, analysis)
    yield from space_problems(analysis, given)
    yield from _cluster_problems(section, given)
    yield from _window_problems(section, given)
    yield from _time_problems(section)
    yield from tidy_measures(section, given, analysis)
    yield from _band_names(section, given)
    yield from _tidy_spans(section)


def _tidy_conditions(section: dict[str, Any], given: Mapping[str, Any]) -> Iterator[str]:
    roles = section.get("roles", {})
    if "conditions" not in given:
        section["conditions"] = [roles.get(name, name) for name in section["conditions"]]
    section["conditions"] = sorted(set(section["conditions"]))
    for role, condition in given.get("roles", {}).items():
        if roles[role] not in section["conditions"]:
            yield f'roles.{role}: "{condition}" is not among the conditions of this paper.'
    if len(set(roles.values())) < len(roles):
        yield "roles: two roles name the same condition."


def _tidy_sites(section: dict[str, Any], analysis: Analysis) -> Iterator[str]:
    def is_number_in_a_net(name: str) -> bool:
        return analysis.method.needs.numbered_channels and not site_named(name) and bool(NUMBERED.fullmatch(name))

    of_channels = {} if analysis.is_in_sources else section.get("regions", {})
    regions = {f"regions.{name}": sites for name, sites in of_channels.items()}
    lists = {key: sites for key, sites in section.items() if key.endswith("sites") and sites != "all"}
    for key, sites in (regions | lists).items():
        numbered = set(filter(is_number_in_a_net, sites))
        named = [name for name in sites if name not in numbered]
        yield from (f"{key}: {problem}" for problem in _site_problems(named))
        sites[:] = in_order({*numbered, *filter(None, map(site_named, named))})
    for key in section:
        if key.endswith("_site"):
            yield from (f"{key}: {problem}" for problem in _site_problems([section[key]]))
            section[key] = site_named(section[key]) or section[key]
    if "sites" in lists:
        for key, sites in regions.items():
            if outside := [site for site in sites if site not in section["sites"]]:
                yield f"{key}: {listing(outside)} is not among {analysis.key}.sites."


def _cluster_problems(section: Mapping[str, Any], given: Mapping[str, Any]) -> Iterator[str]:
    cluster = set(section.get("contralateral_sites", []))
    if not set(section.get("leading_sites", [])) <= cluster:
        yield "leading_sites: both must be among contralateral_sites."
    # A default that lies outside another cluster only makes its claim untestable.
    if "hub_site" in given and section["hub_site"] not in cluster:
        yield "hub_site: it must be among contralateral_sites."
    if "cross_talk_sites" in given and not set(section["cross_talk_sites"]) <= cluster:
        yield "cross_talk_sites: all must be among contralateral_sites."


def _window_problems(section: Mapping[str, Any], given: Mapping[str, Any]) -> Iterator[str]:
    if "epoch_ms" in section:
        first, last = section["epoch_ms"]
        for key in ("window_ms", "baseline_ms"):
            if not first <= min(*section[key], -1) <= max(section[key]) <= last:
                yield f"{key}: it must lie within epoch_ms, which must start before the cue."
    if section.get("events"):
        if "window_s" in given:
            yield "window_s: with events, window_ms gives the window."
        if 0 < section["window_ms"][1] - section["window_ms"][0] < SHORTEST_TRIAL_MS:
            yield f"window_ms: it is in milliseconds, and must last {SHORTEST_TRIAL_MS} or more."
    elif "events" in section and "window_ms" in given:
        yield "window_ms: it has no effect without events."


def _time_problems(section: Mapping[str, Any]) -> Iterator[str]:
    times = section.get("times_ms")
    if (times or section.get("evoked") == "remove") and not section["events"]:
        yield f"{'times_ms' if times else 'evoked'}: it needs events, whose trials it is about."
    if times and times["last"] < times["first"] + times["step"]:
        yield "times_ms: last must lie at least one step after first. For one window, window_ms is enough."
    elif times and (times["last"] - times["first"]) / times["step"] >= MOST_TIMES:
        yield f"times_ms: these are over {MOST_TIMES} times. It is in milliseconds; take a longer step."


def tidy_measures(section: dict[str, Any], given: Mapping[str, Any], analysis: Analysis) -> Iterator[str]:
    """A default that the analysis cannot take is passed over."""
    if "measures" not in section:
        return
    impossible = analysis.impossible_measures
    named = [name for name in given.get("measures", []) if name in impossible]
    for reason, names in groupby(sorted(named, key=impossible.__getitem__), impossible.__getitem__):
        yield f"measures: {listing(names)} {reason}. Take it in another analysis."
    section["measures"] = sorted(set(given.get("measures", analysis.default_measures)) - impossible.keys())


def _too_fine(key: str, low_hz: float, high_hz: float) -> Iterator[str]:
    if 0 < low_hz < limits.FINEST_HZ:
        yield f"{key}: the lower edge must be 0, or at least {limits.FINEST_HZ:g} Hz."
    elif low_hz < high_hz < low_hz + limits.FINEST_HZ:
        yield f"{key}: the edges must lie at least {limits.FINEST_HZ:g} Hz apart."


def _tidy_spans(section: dict[str, Any]) -> Iterator[str]:
    edges: dict[str, list[float]] = {}
    for key in section:
        if key.endswith("bands"):
            section[key] = dict(sorted(section[key].items(), key=lambda band: (band[1], band[0])))
            for band, (low, high) in section[key].items():
                if low >= high:
                    yield f"{key}.{band}: write the lower edge first, as in [8, 12]."
                yield from _too_fine(f"{key}.{band}", low, high)
                if edges.setdefault(band, [low, high]) != [low, high]:
                    yield f'{key}.{band}: another set of bands gives "{band}" other edges. Rename one of them.'
        elif key.endswith(("_hz", "_ms")) and isinstance(section[key], list) and section[key][0] >= section[key][1]:
            yield f"{key}: write the lower value first."
        elif key.endswith("_hz") and isinstance(section[key], list):
            yield from _too_fine(key, *section[key])


def _band_names(section: Mapping[str, Any], given: Mapping[str, Any]) -> Iterator[str]:
    """Keys that name bands. A default that names a band which the study has dropped is passed over."""
    named = {"band_pairs": [name for pair in given.get("band_pairs", []) for name in pair]}
    for key, names in (named | {"band_triple": given.get("band_triple", [])}).items():
        for name in names:
            if name not in section["bands"]:
                yield f'{key}: "{name}" is not among the bands.{did_you_mean(name, section["bands"])}'


def tidy_channels(config: dict[str, Any]) -> Iterator[str]:
    """Give the sites in the references and in `channel_names` their standard names; yield what is no site."""
    if config["channel_delay_ms"] is not None and not config["sampled_in_turn"]:
        yield "channel_delay_ms: it has no effect without sampled_in_turn."
    if isinstance(config["channel_names"], str):
        config["channel_names"] = dict(own_yaml(RESOURCES / "nets.yaml")[config["channel_names"]])
    if [name.lower() for name in config["recorded_reference"]] == [AVERAGE]:
        config["recorded_reference"], keys = [AVERAGE], ["reference"]
    else:
        keys = ["reference", "recorded_reference"]
    listed = {key: config[key] for key in keys if isinstance(config[key], list)}
    for key, names in (listed | {"channel_names": filter(None, config["channel_names"].values())}).items():
        for name in names:
            if not electrode_named(name):
                yield f'{key}: "{name}" is no scalp or ear electrode.{did_you_mean(name, [*SITES, *EARS])}'
    config |= {key: sorted({electrode_named(name) or name for name in names}) for key, names in listed.items()}


def _site_problems(names: list[str]) -> Iterator[str]:
    seen: dict[str, str] = {}
    for name in names:
        if (site := site_named(name)) is None:
            yield no_site(name)
        elif site in seen:
            yield f"{seen[site]} and {name} are the same electrode."
        else:
            seen[site] = name
