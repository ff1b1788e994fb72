"""Which measures, of which analyses, a question is about."""

from collections.abc import Mapping, Sequence
from typing import cast

from eegsync.declarations.analysis import Analysis
from eegsync.declarations.asked import AskedAnalysis
from eegsync.declarations.settings import Bands, Occasion, Question, StudyKeys
from eegsync.errors import InputError, did_you_mean, listing
from eegsync.study.asked_times import need_one_kind, of_one_kind, times_of
from eegsync.study.plans import Offer, plans_of
from eegsync.study.spaces import nodes_key, regions_of

Named = set[tuple[str, str]]
"""Measures, each with the name of its analysis in front."""


def _can_be_asked(analysis: Analysis) -> list[str]:
    return [name for name, measure in analysis.measures.items() if measure.can_be_asked]


def _band_edges(analysis: Analysis) -> Bands:
    settings = cast("Mapping[str, Bands]", analysis.settings)
    return {name: hz for key in ("bands", "fine_bands", "extra_bands") for name, hz in settings.get(key, {}).items()}


def _with_bare_name(measure: str, analyses: Sequence[Analysis]) -> Named:
    """The measure in every instance of the first method that has one of that name."""
    holders = [analysis for analysis in analyses if measure in _can_be_asked(analysis)]
    return {(analysis.name, measure) for analysis in holders if analysis.method is holders[0].method}


def _no_such_measure(name: str, analyses: Mapping[str, Analysis]) -> InputError:
    in_full = [f"{analysis.name}.{measure}" for analysis in analyses.values() for measure in _can_be_asked(analysis)]
    hint = "" if "." in name else did_you_mean(name, (full_name.partition(".")[2] for full_name in in_full))
    hint = hint or did_you_mean(name, [*in_full, *analyses]) or f" There are {listing(in_full)}."
    return InputError(f'measures: the study has no measure "{name}".{hint}')


def _main_measures(analysis: Analysis) -> Named:
    return {(analysis.name, measure) for measure in analysis.main_measures}


def _named(name: str, analyses: Mapping[str, Analysis], able: Sequence[Analysis]) -> Named:
    """What one entry of `measures` stands for: `kaiser.coherence`, an analysis's name, or a bare `dwpli`."""
    whose, _, measure = name.partition(".")
    if measure and whose in analyses and measure in _can_be_asked(analyses[whose]):
        return {(whose, measure)}
    as_measure = _with_bare_name(name, able) or _with_bare_name(name, list(analyses.values()))
    if name not in analyses:
        if not as_measure:
            raise _no_such_measure(name, analyses)
        return as_measure
    as_analysis = _main_measures(analyses[name])
    if as_measure and as_measure != as_analysis:
        example = ".".join(min(as_analysis))
        raise InputError(f'measures: "{name}" is both an analysis and a measure. Write both, as in {example}.')
    return as_analysis


def measures_named(
    names: Sequence[str], analyses: Mapping[str, Analysis], conditions: Sequence[str]
) -> dict[str, list[str]]:
    """By analysis, for an export. Unlike a question, it can take each of the conditions from another analysis."""
    able = [analysis for analysis in analyses.values() if not conditions or analysis.origins.keys() & conditions]
    named = set().union(*([_named(name, analyses, able) for name in names] or map(_main_measures, able)))
    by_analysis = {name: sorted(measure for whose, measure in named if whose == name) for name in analyses}
    return {name: measures for name, measures in by_analysis.items() if measures}


def _measures_asked(
    keys: Question, analyses: Mapping[str, Analysis], conditions: Sequence[str]
) -> dict[str, list[str]]:
    """By analysis. Without the key `measures`, the main measures of every analysis that has the conditions."""
    able = [analysis for analysis in analyses.values() if set(conditions) <= analysis.origins.keys()]
    if not able:
        raise InputError(f"no analysis measures {' and '.join(conditions)}.")
    # An analysis that only pools such a condition from its others gives way to those that have it by themselves.
    first_choice = [analysis for analysis in able if set(conditions) <= analysis.conditions.keys()] or able
    first_choice = of_one_kind(keys, first_choice)
    named = [_named(name, analyses, first_choice) for name in keys["measures"]] or map(_main_measures, first_choice)
    measures: dict[str, list[str]] = {}
    for name, measure in sorted(set().union(*named)):
        if analyses[name] not in able:
            raise InputError(f"measures: {name} does not measure {' and '.join(conditions)}.")
        measures.setdefault(name, []).append(measure)
    return measures


def _power_from(analysis: Analysis, analyses: Mapping[str, Analysis], conditions: Sequence[str]) -> str | None:
    """An analysis that measures power in the same recordings. An instance's own has its windows and bands."""
    candidates = [analysis, *analyses.values()] if analysis.method.has_instances else analyses.values()
    for candidate in candidates:
        has_power = any(measure.is_absolute_power for measure in candidate.measures.values())
        is_alike = candidate is analysis or not (candidate.times_ms or candidate.is_in_sources)
        if has_power and is_alike and all(candidate.origins.get(name) == analysis.origins[name] for name in conditions):
            return candidate.name
    return None


def _label(analysis: Analysis, asked_about: Sequence[Analysis]) -> str:
    """The standard measures need none, unless a question has them from another instance too."""
    instances = [other.name for other in asked_about if other.method is analysis.method]
    goes_without_saying = not analysis.method.has_claims and instances == [analysis.method.name]
    return "" if goes_without_saying else analysis.label


def _offer(analysis: Analysis, measures: Sequence[str], analyses: Mapping[str, Analysis]) -> Offer:
    """An analysis without a set of some name has that of the first analysis with like nodes that defines one."""
    regions: dict[str, list[str]] = {}
    for other in [analysis, *analyses.values()]:
        if nodes_key(other) == nodes_key(analysis):
            regions = other.settings.get("regions", {}) | regions
    if analysis.is_in_sources:
        nodes = regions_of(analysis)
        declared = [analysis.measures[name] for name in measures]
        return Offer(declared, nodes.names, nodes.named_sets | regions, numbered=False, in_sources=True)
    return Offer(
        measures=[analysis.measures[name] for name in measures],
        sites=analysis.sites,
        regions=regions,
        numbered=analysis.method.needs.numbered_channels,
    )


def analyses_asked(
    keys: Question, occasions: Sequence[Occasion], analyses: Mapping[str, Analysis], config: StudyKeys
) -> dict[str, AskedAnalysis]:
    """What a question takes from each analysis."""
    conditions = sorted({occasion["condition"] for occasion in occasions})
    measures = _measures_asked(keys, analyses, conditions)
    need_one_kind(keys, [analyses[name] for name in measures])
    offers = {name: _offer(analyses[name], measures[name], analyses) for name in measures}
    plans = plans_of(keys, offers)
    asked_about = [analyses[name] for name in plans]
    checks_power = "compare" in keys or "correlate" in keys or bool(keys["baseline_ms"])
    return {
        analysis.name: AskedAnalysis(
            key=analysis.key,
            label=_label(analysis, asked_about),
            measures=plans[analysis.name].measures,
            default_bands=list(analysis.settings.get("bands", [])),
            band_edges=_band_edges(analysis),
            planned=plans[analysis.name].planned,
            origins=[analysis.origins[occasion["condition"]] for occasion in occasions],
            reference=analysis.reference_in(config),
            lists_sites=bool(analysis.sites),
            windows=analysis.settings.get("windows"),
            pools=bool(analysis.settings.get("pool")),
            power_from=_power_from(analysis, analyses, conditions) if checks_power else None,
            times=times_of(keys, analysis),
            keeps_evoked=analysis.settings.get("evoked") != "remove",
            inverse=analysis.settings["inverse"] if analysis.is_in_sources else None,
        )
        for analysis in asked_about
    }
