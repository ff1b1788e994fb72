"""A question's key `at`, checked against the measures and the nodes that it is asked of."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from eegsync.declarations.asked import Planned
from eegsync.declarations.feature import WHOLE_HEAD
from eegsync.declarations.measure import Measure
from eegsync.declarations.planned import level_of
from eegsync.declarations.settings import Place, Question
from eegsync.errors import InputError, Problems, did_you_mean, listing
from eegsync.recordings.sites import SITES, site_named
from eegsync.study.sections import NUMBERED

FORMS = "{pairs: [[F3, P3]]}, {pairs: homologous}, {between: [[F3, F4], [P3, P4]]}, {sites: [O1, O2]} or whole_head"
HAS = {"pair": "is of pairs", "node": "is of single channels", "whole": "has only a value for the whole head"}


class Offer(NamedTuple):
    """What an analysis has for a question."""

    measures: Sequence[Measure]
    sites: Sequence[str]
    """Empty for all that a recording has."""
    regions: Mapping[str, Sequence[str]]
    numbered: bool
    """Whether it can have the numbered channels of a net."""
    in_sources: bool = False
    """Whether its `sites` are regions of the cortex."""


class Plan(NamedTuple):
    measures: list[str]
    planned: list[Planned]


def _node(name: str, offer: Offer) -> str:
    if name in offer.sites:
        return name
    if offer.in_sources:
        hint = did_you_mean(name, [*offer.sites, *offer.regions]) or f" The regions are {listing(offer.sites, 4)}."
        raise InputError(f'"{name}" is no region, lobe or hemisphere of the atlas.{hint}')
    node = site_named(name)
    if node is None and offer.numbered and NUMBERED.fullmatch(name):
        node = name
    if node is None:
        hint = did_you_mean(name, [*offer.regions, *(offer.sites or SITES)])
        raise InputError(f'"{name}" is neither a channel nor one of the "regions".{hint}')
    if offer.sites and node not in offer.sites:
        raise InputError(f"{name} is not measured. The channels are {listing(offer.sites, 24)}.")
    return node


def _set(names: Sequence[str], offer: Offer) -> list[str]:
    """The nodes of a list of nodes and regions, each once."""
    members = (member for name in names for member in offer.regions.get(name, [name]))
    return list(dict.fromkeys(_node(member, offer) for member in members))


def _between(sources: Sequence[str], targets: Sequence[str], offer: Offer) -> list[list[str]]:
    return [[source, target] for source in _set(sources, offer) for target in _set(targets, offer) if source != target]


def _pairs(written: Sequence[Sequence[str]], offer: Offer) -> list[list[str]]:
    if [len(pair) for pair in written] == [1, 1]:  # one pair without its outer brackets
        written = [[name for (name,) in written]]
    pairs = []
    for pair in written:
        links = _between(pair[:1], pair[1:], offer) if len(pair) == 2 else []
        if not links:
            raise InputError(f"[{listing(pair)}] is no pair. Write two different channels, as in [[F3, P3], [F4, P4]].")
        pairs += links
    return pairs


def _planned(name: str, place: Place | str, offer: Offer) -> Planned:
    planned = Planned(name=name, kind="whole_head", pairs=[], sites=[], minus=[])
    if place == WHOLE_HEAD:
        return planned
    if isinstance(place, str) or set(place) not in ({"pairs"}, {"between"}, {"sites"}, {"sites", "minus"}):
        raise InputError(f'write one of {FORMS}. "minus" goes with "sites".')
    if place.get("pairs") == "homologous":
        planned["kind"] = "homologous"
    elif "sites" in place:
        planned["kind"] = "sites"
        planned["sites"], planned["minus"] = _set(place["sites"], offer), _set(place.get("minus", []), offer)
        if set(planned["sites"]) == set(planned["minus"]):
            raise InputError('"sites" and "minus" are the same, so their difference is zero.')
    else:
        planned["kind"] = "pairs"
        if "between" in place:
            sources, targets = place["between"]
            planned["pairs"] = _between(sources, targets, offer)
        elif isinstance(place["pairs"], str):
            raise InputError(f'pairs: "{place["pairs"]}" is neither homologous nor a list such as [[F3, P3]].')
        else:
            planned["pairs"] = _pairs(place["pairs"], offer)
        if not planned["pairs"]:
            raise InputError("it has no pair.")
    return planned


def _places(at: str | Mapping[str, Place | str]) -> Mapping[str, Place | str]:
    if at == WHOLE_HEAD:
        return {WHOLE_HEAD: WHOLE_HEAD}
    if isinstance(at, str):
        raise InputError(
            f'at: "{at}" is not whole_head. Otherwise name each value, as in {{back: {{sites: [O1, O2]}}}}.'
        )
    if not all(name.strip() for name in at):
        raise InputError("at: a value has no name.")
    if at.get(WHOLE_HEAD, WHOLE_HEAD) != WHOLE_HEAD:
        raise InputError("at: the name whole_head is kept for the whole head. Give this value another.")
    return at


def _what_it_has(name: str, measure: Measure) -> str:
    if measure.symmetry == "antisymmetric":
        return f"{name} changes its sign with the direction, so the whole head has no value"
    return f"{name} {HAS[measure.of]}"


def _cancels(planned: Planned, measure: Measure) -> bool:
    """Such a mean is zero but for rounding, which a test would take for data."""
    pairs = {(first, second) for first, second in planned["pairs"]}
    return measure.symmetry == "antisymmetric" and bool(pairs) and all(pair[::-1] in pairs for pair in pairs)


def _plans(keys: Question, offers: Mapping[str, Offer]) -> dict[str, Plan]:
    """Each value is taken of the measures that have it. A measure that has none is dropped, unless it was named."""
    places, problems = _places(keys["at"]), Problems()
    plans = {analysis: Plan([], []) for analysis in offers}
    for name, place in places.items():
        failures = {}
        for analysis, offer in offers.items():
            try:
                plans[analysis].planned.append(_planned(name, place, offer))
            except InputError as error:
                failures[analysis] = error
        # Channels are asked of the analyses at the scalp, and regions of those in sources.
        spaces = {offer.in_sources for analysis, offer in offers.items() if analysis not in failures}
        causes = [
            f"at.{name}{f' for {analysis}' if len(offers) > 1 else ''}: {error}"
            for analysis, error in failures.items()
            if not spaces or offers[analysis].in_sources in spaces
        ]
        problems += causes if len({offers[analysis].in_sources for analysis in failures}) > 1 else causes[:1]
    problems.raise_any()

    used, unable = set(), []
    for analysis, offer in offers.items():
        for measure in offer.measures:
            full_name = f"{analysis}.{measure.name}"
            its_values = {planned["name"] for planned in plans[analysis].planned if level_of(planned, measure)}
            used |= its_values
            problems += [
                f"at.{planned['name']}: it has each pair in both directions, which cancel in {full_name}."
                for planned in plans[analysis].planned
                if _cancels(planned, measure)
            ]
            if its_values:
                plans[analysis].measures.append(measure.name)
            elif not plans[analysis].planned:
                if {analysis, full_name} & set(keys["measures"]):
                    nodes = "regions" if offer.in_sources else "channels"
                    problems.append(f"at: it names none of the {nodes} of {analysis}.")
            elif full_name in keys["measures"] or measure.name in keys["measures"]:
                problems.append(f"at: it names no value of {measure.name}: {_what_it_has(full_name, measure)}.")
            unable.append(_what_it_has(full_name, measure))
    if not problems:
        problems += [
            f"at.{name}: no measure has such a value: {listing(unable, 4)}." for name in places if name not in used
        ]
    problems.raise_any()
    return {analysis: plan for analysis, plan in plans.items() if plan.measures}


def _is_even_difference(planned: Planned, measure: Measure) -> bool:
    """Values of pairs are so skewed that the mean of few less the mean of many is skewed too."""
    return bool(planned["minus"]) and (measure.of == "node" or len(planned["minus"]) == len(planned["sites"]))


def _need_a_symmetric_null(plans: Mapping[str, Plan], offers: Mapping[str, Offer]) -> None:
    """Flipping signs is a test only of values that are as likely to lie below zero as above it."""
    refused = []
    for analysis, plan in plans.items():
        for measure in offers[analysis].measures:
            its_values = [planned for planned in plan.planned if level_of(planned, measure)]
            are_differences = bool(its_values) and all(_is_even_difference(planned, measure) for planned in its_values)
            if measure.name not in plan.measures or measure.symmetry == "antisymmetric":
                continue
            if are_differences and offers[analysis].in_sources:
                raise InputError(
                    f"{analysis}.{measure.name} cannot be tested against zero: the inverse gives each region its own "
                    "gain and leakage, so two differ even in noise. Compare their difference between conditions."
                )
            if not are_differences:
                refused.append(f"{analysis}.{measure.name}")
    if refused:
        raise InputError(
            f"{listing(refused, 6)} cannot be tested against zero: even in noise such values are biased or skewed, so "
            'the test would find false effects. It needs an antisymmetric measure, a "baseline_ms", or a "minus" '
            'under "at" (for a measure of pairs, between sets of one size). Otherwise compare two conditions.'
        )


def plans_of(keys: Question, offers: Mapping[str, Offer]) -> dict[str, Plan]:
    """The measures and the planned values that a question takes from each analysis."""
    if keys["at"]:
        plans = _plans(keys, offers)
    else:
        plans = {analysis: Plan([measure.name for measure in offer.measures], []) for analysis, offer in offers.items()}
    if "against" in keys and not keys["baseline_ms"]:
        _need_a_symmetric_null(plans, offers)
    return plans
