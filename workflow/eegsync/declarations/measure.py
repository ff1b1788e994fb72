"""What a measure is. Each analysis declares its own in `resources/<analysis>/measures.yaml`."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from eegsync.files.layout import RESOURCES, own_yaml

Symmetry = Literal["symmetric", "antisymmetric", "directed"]
Scale = Literal["linear", "log", "logit", "fisher", "root"]
Role = Literal["value", "graph", "chance", "spectrum", "windows", "evoked", "position", "bookkeeping"]


@dataclass(frozen=True)
class Measure:
    name: str
    """As it stands in the column `measure`."""
    title: str
    """As it stands inside a sentence."""
    of: Literal["pair", "node", "whole"]
    """The finest level at which it has values."""
    unit: str = "1"
    bands: Literal["none", "one", "share", "two", "three", "span"] = "one"
    """With "one" it has a value for each band, and with "share" for each band against the span of all. "two" has one
    for each of the key `band_pairs`, "three" one for `band_triple`, and "span" one for the span of all bands."""
    full_name: str = ""
    """For a methods paragraph, where the title is an abbreviation or leaves something out."""
    citation: str = ""
    """Author and year, as in `resources/references.yaml`."""
    symmetry: Symmetry = "symmetric"
    """An antisymmetric pair stands once, and changes its sign when it is read from site_b to site_a.
    A directed pair stands in both orders, and reads from site_a to site_b."""
    ends: tuple[str, ...] = ("outflow", "inflow")
    """What a node's mean of a directed measure is called, over the pairs in which it is first, and second."""
    signed: bool = False
    """Whether far below zero is as strong as far above."""
    zero_lag: Literal["raises", "ignored"] | None = None
    """What volume conduction and a shared reference do to it. None for a measure that is not one of coupling."""
    few_windows_raise: bool = False
    scale: Scale = "linear"
    """The one on which people's values are roughly normal. Predictions and z-scores are made on it."""
    power: Literal["absolute", "derived"] | None = None
    """Whether it is a signal's power, or follows from the power spectrum alone."""
    in_cross_spectra: bool = False
    """Whether stored cross-spectra can give it."""
    coarser_are_means: bool = False
    """Whether a question takes its values for nodes and the whole head as means of the finest level, even if the
    file has some. Otherwise the file's own are tested, since they have a formula of their own."""
    role: Role = "value"
    """Questions can ask about values and measures of graphs. The other rows serve tables, figures and cautions."""
    source: str = ""
    """The measure that it comes with, if it is not computed for its own sake."""
    across_windows: bool = True
    """False for one that is taken along a stretch of signal, and so has no value in a trial's moving window."""
    comes_with_times: bool = False
    """Whether an analysis with `times_ms` has it unasked, because a question's cautions look at it."""
    in_sources: bool = True
    """False for one that spans bands, each of which has a filter of its own, or that depends on a region's sign."""

    @property
    def heading(self) -> str:
        """The title at the start of a line. An abbreviation or a symbol keeps its case."""
        first_word = self.title.split()[0]
        if first_word.isascii() and first_word.islower():
            return self.title[0].upper() + self.title[1:]
        return self.title

    @property
    def can_be_asked(self) -> bool:
        return self.role in ("value", "graph")

    @property
    def is_absolute_power(self) -> bool:
        return self.role == "value" and self.power == "absolute"

    @property
    def is_made_by_leakage(self) -> bool:
        """Whether two regions have it merely because each one's signal holds some of the other's."""
        return self.of == "pair" and self.zero_lag != "ignored"

    @property
    def is_selectable(self) -> bool:
        """Whether an analysis's key `measures` can list it."""
        return self.role == "value" and not self.source

    def in_units(self, units: Iterable[str]) -> "Measure":
        """The measure in a file whose recordings have these units."""
        distinct = {unit for listed in units for unit in listed.split(", or ")}
        return replace(self, unit=", or ".join(sorted(distinct)))

    @property
    def has_one_unit(self) -> bool:
        """Whether there is a unit to write after its numbers."""
        return self.unit != "1" and "," not in self.unit

    def at_end(self, end: str) -> "Measure":
        """A node's mean over the directed pairs that have it at one of the `ends`, such as `pdc_outflow`."""
        title = f"{self.title} {end.replace('_', ' ')}"
        return replace(self, name=f"{self.name}_{end}", title=title, of="node", symmetry="symmetric", source=self.name)


Measures = Mapping[str, Measure]
"""By name."""


def measure_from(name: str, fields: Mapping[str, Any]) -> Measure:
    """From an entry of measures.yaml or of a file's footer. Without a title, the name serves as one."""
    measure = Measure(**{"title": name.replace("_", " "), **fields, "name": name})
    return replace(measure, ends=tuple(measure.ends))


def _companion(measure: Measure, suffix: str, fields: Mapping[str, Any]) -> Measure:
    """One number for the whole head that comes with a measure, such as its chance level."""
    return Measure(
        name=f"{measure.name}_{suffix}",
        title=fields["title"].format(measure.title),
        of="whole",
        role=fields["role"],
        source=measure.name,
        few_windows_raise=measure.few_windows_raise,
        in_cross_spectra=measure.in_cross_spectra,
        in_sources=measure.in_sources and fields["role"] != "spectrum",
    )


def _declared(declaration: Mapping[str, Any], n_nodes: int) -> Iterator[Measure]:
    for name, entry in declaration["measures"].items():
        fields = {key: value for key, value in entry.items() if key not in ("gives", "numbered")}
        if "numbered" in entry:
            first, last = entry["numbered"]
            yield from (measure_from(f"{name}_{number}", fields) for number in range(first, max(last, n_nodes) + 1))
            continue
        measure = measure_from(name, fields)
        yield measure
        for suffix in entry.get("gives", []):
            yield _companion(measure, suffix, declaration["companions"][suffix])


def measures_of(analysis: str, n_nodes: int = 0) -> dict[str, Measure]:
    """All that an analysis can write. A `numbered` measure has a member for each number up to that of the nodes."""
    declaration = own_yaml(RESOURCES / analysis / "measures.yaml")
    return {measure.name: measure for measure in _declared(declaration, n_nodes)}


def chosen(measures: Measures, listed: Collection[str], *, has_times: bool, in_sources: bool) -> dict[str, Measure]:
    """Those that are `listed`, those that come with them, and those that every recording has."""

    def is_chosen(measure: Measure) -> bool:
        if in_sources and not measure.in_sources:
            return False
        if measure.comes_with_times:
            # A change of power alone passes for one of coupling between regions, so the cautions need it there too.
            return has_times or (in_sources and measure.is_absolute_power) or measure.name in listed
        source = measures[measure.source or measure.name]
        return source.name in listed or not source.is_selectable

    return {name: measure for name, measure in measures.items() if is_chosen(measure)}


def companion_of(measures: Measures, source: str, role: Role) -> Measure | None:
    """Such as a measure's chance level, if it has one."""
    return next((measure for measure in measures.values() if (measure.source, measure.role) == (source, role)), None)
