"""What an analysis is. Its method is declared in `resources/<method>/analysis.yaml`, and a study gives it settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, reduce
from operator import getitem
from pathlib import Path
from typing import Any, cast

from eegsync.declarations.measure import Measure, chosen, measures_of
from eegsync.declarations.question_kinds import groups_compared
from eegsync.declarations.settings import Bands, Reference, Section, StudyKeys, conditions_made
from eegsync.declarations.times import centres_ms
from eegsync.files.layout import RESOURCES, ROOT, SCHEMAS, catalogue, own_yaml

FURTHER_INSTANCES = "analyses"
"""The key of a study file under which the method that `has_instances` is used again, under other names."""


@dataclass(frozen=True)
class Needs:
    """What a method asks of `preprocess`, beyond its keys `band_hz` and `sfreq`."""

    site_keys: list[str] = field(default_factory=lambda: ["sites"])
    """The keys that list its channels."""
    numbered_channels: bool = False
    """Whether it can take the channels of a net that have only a number and a position."""
    reference: str | None = None
    """The one that it takes, whatever the study's."""
    event_related: bool = False
    """Whether it always works on trials. Otherwise it does so if it has `events`."""


@dataclass(frozen=True)
class Method:
    """A paper's method, or the standard connectivity."""

    name: str
    title: str
    package: str
    """It holds `methods.py`, whose `methods_text` describes the steps."""
    has_claims: bool
    has_instances: bool
    main_measures: list[str]
    """Those that a question takes if it names none."""
    fixed_bands: list[str]
    """The bands that it has beside those of its keys."""
    needs: Needs
    pooled_conditions: dict[str, str]
    """Each condition that it makes from the recordings of all the others, with the key that must be set for it."""

    @property
    def schema_file(self) -> Path:
        return SCHEMAS / ("papers" if self.has_claims else "") / f"{self.name}.yaml"

    @cached_property
    def measures(self) -> dict[str, Measure]:
        return measures_of(self.name)

    @property
    def selectable_measures(self) -> list[str]:
        return [name for name, measure in self.measures.items() if measure.is_selectable]

    @property
    def from_cross_spectra(self) -> list[str]:
        """The values that stored cross-spectra can give. All else needs a time series."""
        return [name for name, measure in self.measures.items() if measure.in_cross_spectra and measure.role == "value"]


@cache
def methods() -> dict[str, Method]:
    """Every method that is declared, in the order of the Snakefile's includes."""
    snakefile = (ROOT / "Snakefile").read_text(encoding="utf-8")
    names = [file.parent.name for file in RESOURCES.glob("*/measures.yaml")]
    declared = {}
    for name in sorted(names, key=lambda name: snakefile.find(f"/{name}.smk")):
        entry = catalogue(name)
        declared[name] = Method(
            name=name,
            title=entry["short"],
            package=entry["package"],
            has_claims="claims" in entry,
            has_instances=entry.get("has_instances", False),
            main_measures=entry["main_measures"],
            fixed_bands=entry.get("fixed_bands", []),
            pooled_conditions=entry.get("pooled_conditions", {}),
            needs=Needs(**entry.get("preparation", {})),
        )
    return declared


def paper_names() -> list[str]:
    """A paper is a method that has claims."""
    return [name for name, method in methods().items() if method.has_claims]


def method_with_instances() -> Method:
    (method,) = (method for method in methods().values() if method.has_instances)
    return method


@dataclass(frozen=True)
class Analysis:
    """A method with its settings in one study. It turns clean signals into `<name>/metrics.parquet`."""

    name: str
    method: Method
    key: str
    """Where the study file has it, such as papers.kaiser."""
    settings: Section
    group_column: str = ""
    """The column of the participants' table whose groups its figures show apart, if a question compares any."""

    @property
    def title(self) -> str:
        return self.method.title if self.name == self.method.name else f"{self.name} ({self.method.title.lower()})"

    @property
    def label(self) -> str:
        """What a sentence calls it."""
        return self.name.capitalize() if self.method.has_claims else self.name

    @property
    def sites(self) -> list[str]:
        """Empty for all that a recording has."""
        listed = (cast("dict[str, Any]", self.settings)[key] for key in self.method.needs.site_keys)
        return [site for sites in listed if isinstance(sites, list) for site in sites]

    @cached_property
    def measures(self) -> dict[str, Measure]:
        """Those that it writes with these settings."""
        declared = measures_of(self.method.name, len(self.sites))
        if "measures" not in self.settings:
            return declared
        return chosen(declared, self.settings["measures"], has_times=bool(self.times_ms), in_sources=self.is_in_sources)

    @property
    def times_ms(self) -> list[float]:
        """The centres of its moving window; empty if it has none."""
        return centres_ms(self.settings.get("times_ms"), self.settings.get("window_ms", []))

    @property
    def main_measures(self) -> list[str]:
        """A study that lists its own measures means those, and among them the ones of pairs."""
        if "measures" not in self.settings:
            return self.method.main_measures
        listed = self.settings["measures"]
        of_pairs = [name for name in listed if self.method.measures[name].of == "pair"]
        has_every_default = all(name in listed for name in self._default_measures_of_pairs)
        if has_every_default:
            main = self.catalogue["main_measures"]
            return [name for name in main if name in listed]
        return of_pairs or listed

    @property
    def _default_measures_of_pairs(self) -> list[str]:
        return [name for name in self.default_measures if self.method.measures[name].of == "pair"]

    @property
    def default_measures(self) -> list[str]:
        """Those of the schema that it can take. Between regions, leakage makes the ones that zero lag raises."""
        defaults = own_yaml(self.method.schema_file)["properties"]["measures"]["default"]
        possible = (self.method.measures[name] for name in defaults if name not in self.impossible_measures)
        return [measure.name for measure in possible if not (self.is_in_sources and measure.is_made_by_leakage)]

    @property
    def impossible_measures(self) -> dict[str, str]:
        """Each with the reason why its keys rule it out."""
        reasons = {}
        for name, measure in self.method.measures.items():
            if self.is_in_sources and not measure.in_sources:
                reasons[name] = "spans bands or depends on a signal's sign, so it has no meaning in sources"
            elif not measure.across_windows and (
                self.settings.get("times_ms") or self.settings.get("evoked") == "remove"
            ):
                reasons[name] = (
                    "is taken along the signal and not across trials, so it goes with neither times_ms nor "
                    "evoked: remove"
                )
        return reasons

    @property
    def is_in_sources(self) -> bool:
        return self.settings.get("space") == "sources"

    @property
    def bands(self) -> Bands:
        """Those of all its keys, such as `bands` and `fine_bands`."""
        keys = cast("dict[str, Any]", self.settings)
        return {band: edges for key in keys if key.endswith("bands") for band, edges in keys[key].items()}

    @property
    def band_names(self) -> list[str]:
        return [*self.bands, *self.method.fixed_bands]

    @property
    def conditions(self) -> dict[str, str]:
        """The conditions that the study gives it, each with the condition of the recordings that it is made from."""
        recorded, events = self.settings["conditions"], self.settings.get("events", [])
        return {made: condition for condition in recorded for made in conditions_made(condition, recorded, events)}

    @property
    def origins(self) -> dict[str, list[str]]:
        """Every condition of its measures, with the conditions of the recordings that it is made from."""
        pooled = [name for name, key in self.method.pooled_conditions.items() if self.settings.get(key)]
        of_one = {made: [recorded] for made, recorded in self.conditions.items()}
        return dict.fromkeys(pooled, self.settings["conditions"]) | of_one

    @property
    def is_event_related(self) -> bool:
        return self.method.needs.event_related or bool(self.settings.get("events"))

    def reference_in(self, study: StudyKeys) -> Reference:
        """No reference changes a region's signal. The average is that in which its channels' artifacts are judged."""
        return "average" if self.is_in_sources else self.method.needs.reference or study["reference"]

    @cached_property
    def catalogue(self) -> dict[str, Any]:
        """Its tables, figures and claims, with their captions. A measure's figure comes only with the measure."""
        entry, measures = catalogue(self.method.name), self.measures
        if self.times_ms:
            entry = entry | entry["over_time"]
        if self.is_in_sources:
            entry = entry | entry["in_sources"]["over_time" if self.times_ms else "at_one_time"]
        left_out = set(self.method.selectable_measures) - measures.keys()
        if not self.group_column:
            left_out.add("frequency_by_group")
        figures = {name: caption for name, caption in entry["figures"].items() if name not in left_out}
        if "figure_of_pairs" in entry:
            figures |= {name: entry["figure_of_pairs"] for name, measure in measures.items() if measure.of == "pair"}
        if "figure_of_nodes" in entry:
            of_nodes = (name for name, measure in measures.items() if measure.of == "node" and measure.is_selectable)
            figures |= dict.fromkeys(of_nodes, entry["figure_of_nodes"])
        return entry | {"short": self.title, "figures": figures}


def section_of(keys: Mapping[str, Any], analysis: Analysis) -> Any:
    """The analysis's part of a study file's keys."""
    return reduce(getitem, analysis.key.split("."), keys)


def analyses_in(study: StudyKeys) -> dict[str, Analysis]:
    """Each analysis by the name of its folder of results. The papers come last."""
    keys = cast("dict[str, Any]", study)
    groups = groups_compared(study["questions"].values())
    analyses = [Analysis(name, method, name, keys[name], groups) for name, method in methods().items() if name in keys]
    for name, settings in sorted(keys.get(FURTHER_INSTANCES, {}).items()):
        analyses.append(Analysis(name, method_with_instances(), f"{FURTHER_INSTANCES}.{name}", settings, groups))
    for name, settings in study["papers"].items():
        analyses.append(Analysis(name, methods()[name], f"papers.{name}", settings))
    return {analysis.name: analysis for analysis in analyses}
