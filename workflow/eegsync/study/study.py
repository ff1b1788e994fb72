"""A checked study: its keys, its recordings in batches, and what is known about its people."""

import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import Any, Literal

from eegsync.declarations.analysis import Analysis, analyses_in
from eegsync.declarations.asked import Asked
from eegsync.declarations.settings import Choice, Cleaning, People, Preparation, StudyKeys, Traits
from eegsync.recordings.sites import in_order
from eegsync.study import bids
from eegsync.study.batches import in_batches
from eegsync.study.participants import Visit
from eegsync.study.sources import Source
from eegsync.tables.table import column_key

TRAIT_KEYS: tuple[Literal["age", "score"], ...] = ("age", "score")


def folder_name(condition: str) -> str:
    """A condition as a folder's name, on any disk. Where that loses something, a checksum keeps conditions apart."""
    plain = re.sub(r"[^a-z0-9_]", "_", condition.lower())[:40]
    return plain if plain == condition else f"{plain}-{hashlib.sha256(condition.encode()).hexdigest()[:8]}"


@dataclass
class Study:
    config: StudyKeys
    given: dict[str, Any]
    """The keys without their defaults, but with absolute paths."""
    sources: list[Source] = field(default_factory=list)
    traits: dict[str, dict[Visit, float]] = field(default_factory=dict)
    """By column."""
    people: People = field(default_factory=lambda: People(age={}, groups={}))
    questions: dict[str, Asked] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    slips: list[str] = field(default_factory=list)
    """The warnings that `check` counts as problems."""
    reruns: dict[str, "Study"] = field(default_factory=dict)
    """The studies that run beside this one, by their folder among its results."""
    choices: dict[str, Choice] = field(default_factory=dict)
    """Those of them that `robustness` lists."""
    half: int = 0

    @cached_property
    def analyses(self) -> dict[str, Analysis]:
        """All that turns clean signals into a metrics.parquet."""
        return analyses_in(self.config)

    @property
    def papers(self) -> list[str]:
        """The analyses that have claims to judge."""
        return [name for name, analysis in self.analyses.items() if analysis.method.has_claims]

    @property
    def conditions_used(self) -> set[str]:
        return {condition for analysis in self.analyses.values() for condition in analysis.settings["conditions"]}

    @property
    def simulated(self) -> bool:
        return "simulate" in self.config

    @property
    def results(self) -> str:
        return f"results/{self.config['study']}"

    def simulated_folder(self, batch: str) -> str:
        return f"{self.results}/work/simulate/{batch}"

    @property
    def pattern_sets(self) -> list[str]:
        return list(filter(None, (analysis.settings.get("patterns") for analysis in self.analyses.values())))

    @property
    def saved_norms(self) -> dict[str, str]:
        """The file of each question that has one."""
        norms = {name: keys.get("norm") for name, keys in self.config["questions"].items()}
        return {name: norm for name, norm in norms.items() if isinstance(norm, str)}

    def atlas_files(self, analysis: str) -> list[str]:
        atlas = self.analyses[analysis].settings.get("atlas", "")
        return [] if isinstance(atlas, str) else [atlas["lh"], atlas["rh"]]

    def other_inverse(self, analysis: str) -> str | None:
        """The folder of the rerun that differs only in an analysis's inverse."""
        key = f"{self.analyses[analysis].key}.inverse"
        return next((folder for folder, choice in self.choices.items() if choice["key"] == key), None)

    @property
    def participant_files(self) -> list[str]:
        files = [self.config["participants"]] if self.config["participants"] else []
        if "bids" in self.config:
            files += map(str, bids.table_files(Path(self.config["bids"]["root"])))
        return files

    @property
    def tables(self) -> list[str]:
        """Every input that is no recording."""
        atlases = [file for analysis in self.analyses for file in self.atlas_files(analysis)]
        saved = [*self.pattern_sets, *atlases, *self.saved_norms.values()]
        return [*filter(None, [self.config.get("recordings")]), *self.participant_files, *saved]

    @cached_property
    def batches(self) -> dict[str, list[Source]]:
        by_subject = defaultdict(list)
        for source in self.sources:
            by_subject[source.subject].append(source)
        batches = {}
        for batch, subjects in in_batches(by_subject, self.config["batch_size"]).items():
            sources = (source for subject in subjects for source in by_subject[subject])
            batches[batch] = sorted(sources, key=lambda source: source.identity)
        return batches

    def sources_in(self, folder: str, batch: str) -> list[Source]:
        """What one job of `acquire` or `clean` takes. No analysis's keys change it."""
        return [source for source in self.batches[batch] if folder_name(source.condition) == folder]

    def folders_for(self, analysis: str, batch: str) -> list[str]:
        """Of the analysis's conditions that the batch has."""
        in_batch = {source.condition for source in self.batches[batch]}
        return [folder_name(name) for name in self.analyses[analysis].settings["conditions"] if name in in_batch]

    def batches_for(self, analysis: str) -> list[str]:
        return [batch for batch in self.batches if self.folders_for(analysis, batch)]

    @property
    def cleaning(self) -> Cleaning:
        return Cleaning(
            exports=self.config["exports"],
            channel_names=self.config["channel_names"],
            recorded_reference=self.config["recorded_reference"],
            mains=self.config["mains"],
            sampled_in_turn=self.config["sampled_in_turn"],
            channel_delay_ms=self.config["channel_delay_ms"],
            artifacts=self.config["artifacts"],
            # Only ICA draws anything, and without it a new seed must not read the recordings again.
            seed=self.config["seed"] if self.config["artifacts"]["ica"] else 0,
        )

    def preparation(self, name: str) -> Preparation:
        analysis = self.analyses[name]
        return Preparation(
            sites=in_order(set(analysis.sites)),
            numbered=analysis.method.needs.numbered_channels,
            cross_spectra=bool(analysis.method.from_cross_spectra) and not analysis.is_event_related,
            for_sources=analysis.is_in_sources,
            reference=analysis.reference_in(self.config),
            band_hz=analysis.settings.get("band_hz"),
            sfreq=analysis.settings.get("sfreq"),
            events=analysis.is_event_related,
            half=self.half,
            artifacts=self.config["artifacts"],
        )

    def sources_for(self, analysis: str) -> list[Source]:
        """The recordings of the analysis's conditions, without those that are excluded by hand."""
        conditions = self.analyses[analysis].settings["conditions"]
        return [source for source in self.sources if source.condition in conditions and not source.exclude]

    def groups_for(self, analysis: str) -> dict[str, list[str]]:
        """The subjects of each group, in the first question that compares the analysis's `group_column`."""
        column = column_key(self.analyses[analysis].group_column)
        for asked in self.questions.values():
            if asked["kind"] == "test" and asked["groups"] and column_key(asked["column"]) == column:
                members: dict[str, list[str]] = {level: [] for level in asked["groups"]}
                for subject, position in zip(asked["subjects"], asked["predictor"], strict=True):
                    members[asked["groups"][int(position)]].append(subject)
                return members
        return {}

    def traits_for(self, analysis: str) -> Traits:
        """The analysis's `age` and `score` of each subject: the mean over the visits that it measures."""
        visits = sorted({source.visit for source in self.sources_for(analysis)})
        traits: Traits = {}
        for key in TRAIT_KEYS:
            if column := self.analyses[analysis].settings.get(key):
                by_subject = defaultdict(list)
                for visit in visits:
                    if visit in self.traits.get(column, {}):
                        by_subject[visit[0]].append(self.traits[column][visit])
                traits[key] = {subject: fmean(values) for subject, values in by_subject.items()}
        return traits
