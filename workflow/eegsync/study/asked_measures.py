"""Which measures, of which analyses, a question is about."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from eegsync.declarations.settings import Section, conditions_made
from eegsync.errors import InputError, did_you_mean, listing
from eegsync.files.layout import catalogue
from eegsync.measure_names import GRAPH_MEASURES, PAIR_MEASURES, POWER_MEASURES


def conditions_of(section: Section) -> dict[str, str]:
    """Each condition of an analysis's measures, with that of the recordings which it comes from."""
    own, events = section["conditions"], section.get("events", [])
    return {made: condition for condition in own for made in conditions_made(condition, own, events)}


def bands_of(analysis: str, section: Mapping[str, Any]) -> list[str]:
    named = [band for key, own in section.items() if key.endswith("bands") for band in own]
    return [*named, *catalogue(analysis)["measures"].get("bands", [])]


def _known_and_main(analysis: str, section: Section) -> tuple[list[str], list[str]]:
    listed = catalogue(analysis)["measures"]
    if "measures" not in section:
        return listed["main"] + listed["other"], listed["main"]
    pairs = [name for name in PAIR_MEASURES if name in section["measures"]]
    power = list(POWER_MEASURES) * ("power" in section["measures"])
    known = [*pairs, *power, *(f"{name}_{kind}" for name in pairs for kind in GRAPH_MEASURES)]
    # A study that lists its own measures means those.
    return known, listed["main"] if len(pairs) == len(PAIR_MEASURES) else pairs or power[:1]


def _named(name: str, measures: Mapping[str, tuple[list[str], list[str]]]) -> Iterator[tuple[str, str]]:
    """`thatcher` stands for its main measures, and `dwpli` for the first analysis's that has one."""
    whole = [f"{analysis}.{own}" for analysis, (known, _) in measures.items() for own in known]
    if name in measures:
        yield from ((name, own) for own in measures[name][1])
    elif found := next((own for own in whole if name in (own, own.partition(".")[2])), None):
        analysis, _, measure = found.partition(".")
        yield analysis, measure
    else:
        bare = did_you_mean(name, (own.partition(".")[2] for own in whole)) if "." not in name else ""
        hint = bare or did_you_mean(name, [*whole, *measures]) or f" There are {listing(whole)}."
        raise InputError(f'measures: the study has no measure "{name}".{hint}')


def measures_asked(
    names: Sequence[str], analyses: Mapping[str, Section], conditions: Sequence[str]
) -> dict[str, list[str]]:
    """By analysis. Without `names`, the main measures of every analysis that has the conditions."""
    able = [analysis for analysis, section in analyses.items() if set(conditions) <= conditions_of(section).keys()]
    if not able:
        raise InputError(f"no analysis measures {' and '.join(conditions)}.")
    measures = {analysis: _known_and_main(analysis, analyses[analysis]) for analysis in [*able, *analyses]}
    asked: dict[str, list[str]] = {}
    for analysis, measure in sorted({found for name in names or able for found in _named(name, measures)}):
        if analysis not in able:
            raise InputError(f"measures: {analysis} does not measure {' and '.join(conditions)}.")
        asked.setdefault(analysis, []).append(measure)
    return asked
