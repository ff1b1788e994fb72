"""An analysis's keys `space`, `inverse` and `atlas`, and the regions that follow from them."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eegsync.cortex.extra import TO_INSTALL, need_the_extra
from eegsync.declarations.analysis import FURTHER_INSTANCES, Analysis
from eegsync.declarations.settings import FEWEST_FOR_SOURCES, AtlasKey
from eegsync.errors import InputError, did_you_mean, listing

# These need NumPy, which a study without sources is planned without.
if TYPE_CHECKING:
    from eegsync.cortex.atlas import Atlas
    from eegsync.declarations.regions import Regions


def nodes_key(analysis: Analysis) -> AtlasKey | None:
    """It is the same for analyses whose nodes have the same names."""
    return analysis.settings["atlas"] if analysis.is_in_sources else None


@lru_cache(8)
def _read(files: tuple[tuple[str, str], ...], _changed_at: tuple[int, ...]) -> "Atlas":
    from eegsync.cortex.atlas import DESIKAN, read_atlas

    return read_atlas(dict(files) or DESIKAN)


def _atlas_of(analysis: Analysis) -> "Atlas":
    """Each question and rerun asks for it, and it is read once."""
    need_the_extra()
    key = analysis.settings["atlas"]
    files = {} if isinstance(key, str) else key
    return _read(
        tuple(files.items()), tuple(path.stat().st_mtime_ns for path in map(Path, files.values()) if path.exists())
    )


def regions_of(analysis: Analysis) -> "Regions":
    from eegsync.declarations.regions import Regions

    try:
        return _atlas_of(analysis).regions
    except InputError:
        # `space_problems` has named the cause, and the study's other problems are still to be found.
        return Regions([])


def _tidy_sets(sets: dict[str, list[str]], regions: "Regions") -> Iterator[str]:
    """Write out what each of the study's own sets names, and put the lobes in front of them."""
    known = {name: [name] for name in regions.names} | regions.named_sets
    written_out = {}
    for label, names in sets.items():
        for name in names:
            if name not in known:
                hint = did_you_mean(name, known)
                yield f'regions.{label}: "{name}" is no region, lobe or hemisphere of the atlas.{hint}'
        written_out[label] = regions.among(member for name in names for member in known.get(name, [])).names
    sets.clear()
    sets |= regions.members_of_lobes | written_out


def space_problems(analysis: Analysis, given: Mapping[str, Any]) -> Iterator[str]:
    if not analysis.is_in_sources:
        yield from (f"{key}: it has no effect without space: sources." for key in ("inverse", "atlas") if key in given)
        return
    if 0 < len(analysis.sites) < FEWEST_FOR_SOURCES:
        yield f"sites: these are the channels that sources are made from, and it takes {FEWEST_FOR_SOURCES} or more."
    try:
        regions = _atlas_of(analysis).regions
    except InputError as error:
        yield f"{'atlas' if 'atlas' in given else 'space'}: {error}"
    else:
        yield from _tidy_sets(analysis.settings["regions"], regions)


def space_warnings(analyses: Iterable[Analysis]) -> Iterator[str]:
    for analysis in analyses:
        if not analysis.is_in_sources:
            continue
        if empty := _atlas_of(analysis).without_sources:
            yield f"{analysis.key}.atlas: no source lies in {listing(empty)}, so they get no value."
        listed = (analysis.method.measures[name] for name in analysis.settings["measures"])
        if leaking := [measure.name for measure in listed if measure.is_made_by_leakage]:
            yield f"{analysis.key}.measures: between regions, {listing(leaking)} mostly shows how their signals leak."


def without_sources(keys: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """A preset's keys without all that needs the extra, so that it runs on any install; and a warning of that."""
    names = {name for name, section in keys.get(FURTHER_INSTANCES, {}).items() if section.get("space") == "sources"}
    kept = dict(keys)
    if not names:
        return kept, []
    kept[FURTHER_INSTANCES] = {name: section for name, section in keys[FURTHER_INSTANCES].items() if name not in names}
    kept["questions"] = {
        name: question
        for name, question in keys["questions"].items()
        if not names & {measure.partition(".")[0] for measure in question.get("measures", [])}
    }
    if isinstance(keys.get("robustness"), Mapping):
        kept["robustness"] = {key: values for key, values in keys["robustness"].items() if not key.endswith("inverse")}
    return kept, [f"The preset's analysis in sources is left out. It needs: {TO_INSTALL}"]
