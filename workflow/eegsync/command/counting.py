"""How many tests a question will make, as far as the study file and the recordings' headers can tell."""

from collections.abc import Collection, Sequence
from typing import Any, cast

from eegsync.command.headers import Header
from eegsync.declarations.analysis import Analysis
from eegsync.declarations.asked import Asked, AskedAnalysis, Planned
from eegsync.declarations.feature import SITE
from eegsync.declarations.measure import Measure
from eegsync.declarations.planned import level_of, nodes_named
from eegsync.recordings.sites import EARS
from eegsync.study.spaces import regions_of
from eegsync.study.study import Study


def _headers_of(analysis: Analysis, headers: Sequence[Header]) -> list[Header]:
    return [header for header in headers if header.source.condition in analysis.settings["conditions"]]


def _clusters(analysis: Analysis, headers: Sequence[Header]) -> list[set[str]]:
    """The sets of nodes within which it measures. One that is empty is not known yet."""
    if analysis.is_in_sources:
        return [set(regions_of(analysis).names)]
    if analysis.sites:
        return [set(cast("dict[str, Any]", analysis.settings)[key]) for key in analysis.method.needs.site_keys]
    channels = {name for header in headers for name in (*header.channels, *header.online.electrodes)}
    return [channels - set(EARS)]


def absent_channels(asked: Asked, study: Study, headers: Sequence[Header]) -> list[str]:
    """Those that `at` names and no recording has. While some recordings are not at hand, nothing is known."""
    absent = []
    for name, taken in asked["analyses"].items():
        measured = _headers_of(study.analyses[name], headers)
        if len(measured) < len(study.sources_for(name)) or taken["inverse"]:
            continue
        for node in (node for planned in taken["planned"] for node in nodes_named(planned)):
            if not any(node in (*header.channels, *header.online.electrodes) for header in measured):
                absent.append(node)
    return list(dict.fromkeys(absent))


def _n_bands(measure: Measure, analysis: Analysis, asked: Asked, highest_hz: float) -> int:
    """How many of the measure's bands, or combinations of bands, the question takes."""
    settings = cast("dict[str, Any]", analysis.settings)
    wanted = asked["bands"] or settings.get("bands") or analysis.band_names
    reached = [band for band in analysis.band_names if analysis.bands.get(band, (0, 0))[1] <= highest_hz]
    if measure.bands == "none":
        return int(asked["names_measures"] or not asked["bands"])
    if measure.bands == "span":
        return int(not asked["bands"] or bool(set(asked["bands"]) & set(analysis.method.fixed_bands)))
    if measure.bands in ("two", "three"):
        combinations = settings["band_pairs"] if measure.bands == "two" else [settings["band_triple"]]
        return sum(bands[0] in wanted and set(bands) <= set(reached) for bands in combinations)
    spans = analysis.method.fixed_bands if analysis.bands else []
    return len(set(wanted) & set(reached) - set(spans))


def _n_places(measure: Measure, n_nodes: int, regions: Collection[list[str]]) -> int:
    """The values of one band: of the whole head, the nodes, the regions and the pairs."""
    n_regions = len(regions)
    if measure.of == "whole":
        return 1
    if measure.of == "node":
        return 1 + n_nodes + n_regions
    n_pairs, n_region_pairs = n_nodes * (n_nodes - 1) // 2, n_regions * (n_regions - 1) // 2
    if measure.symmetry == "antisymmetric":
        return n_nodes + n_region_pairs + n_pairs
    if measure.symmetry == "directed":
        return 1 + 2 * n_nodes + 2 * n_pairs
    return 1 + n_nodes + sum(len(members) > 1 for members in regions) + n_region_pairs + n_pairs


def _n_planned(planned: Planned, measure: Measure, nodes: set[str]) -> int:
    level = level_of(planned, measure)
    members = planned["pairs"] or [[site] for site in planned["sites"]]
    lies_in_another_cluster = nodes and members and not any(set(member) <= nodes for member in members)
    if level is None or lies_in_another_cluster:
        return 0
    return len(measure.ends) if level == SITE and measure.symmetry == "directed" else 1


def _count(analysis: Analysis, taken: AskedAnalysis, asked: Asked, headers: Sequence[Header]) -> int | None:
    highest_hz = max((header.highest_hz for header in headers), default=float("inf"))
    regions = analysis.settings.get("regions", {}).values()
    count = 0
    for nodes in _clusters(analysis, headers):
        for measure in map(analysis.measures.__getitem__, taken["measures"]):
            if taken["planned"]:
                n_places = sum(_n_planned(planned, measure, nodes) for planned in taken["planned"])
            elif nodes or measure.of == "whole":
                n_places = _n_places(measure, len(nodes), regions)
            else:
                return None
            count += n_places * _n_bands(measure, analysis, asked, highest_hz)
    times = taken["times"]
    return count * len(times["tested"]) if times and not times["are_averaged"] else count


def count_tests(asked: Asked, study: Study, headers: Sequence[Header]) -> int | None:
    """None if it depends on channels that no header has shown."""
    counts = [
        _count(study.analyses[name], taken, asked, _headers_of(study.analyses[name], headers))
        for name, taken in asked["analyses"].items()
    ]
    return None if None in counts else sum(filter(None, counts))
