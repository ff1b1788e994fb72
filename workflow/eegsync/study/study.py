"""A checked study: its keys, its recordings in batches, and what is known about its people."""

import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from pathlib import Path
from statistics import fmean
from typing import Any, Literal

from eegsync.declarations.settings import (
    Asked,
    Choice,
    Cleaning,
    People,
    Preparation,
    Section,
    StudyKeys,
    Traits,
    analyses_in,
    reference_of,
)
from eegsync.measure_names import IN_CROSS_SPECTRA
from eegsync.recordings.sites import in_order
from eegsync.study import bids
from eegsync.study.batches import in_batches
from eegsync.study.participants import Visit
from eegsync.study.sources import Source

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

    @property
    def papers(self) -> dict[str, Section]:
        """The analyses that have claims to judge."""
        return dict(self.config["papers"])

    @property
    def analyses(self) -> dict[str, Section]:
        """All that turns clean signals into a metrics.parquet."""
        return analyses_in(self.config)

    def key_of(self, analysis: str) -> str:
        """Where the study file has it."""
        return f"papers.{analysis}" if analysis in self.papers else analysis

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
        return [file for section in self.analyses.values() if (file := section.get("patterns"))]

    @property
    def participant_files(self) -> list[str]:
        files = [self.config["participants"]] if self.config["participants"] else []
        return files + list(
            map(str, bids.table_files(Path(self.config["bids"]["root"])) if "bids" in self.config else [])
        )

    @property
    def tables(self) -> list[str]:
        """Every input that is no recording."""
        return [*filter(None, [self.config.get("recordings")]), *self.participant_files, *self.pattern_sets]

    @cached_property
    def batches(self) -> dict[str, list[Source]]:
        by_subject = defaultdict(list)
        for source in self.sources:
            by_subject[source.subject].append(source)
        return {
            batch: sorted((s for subject in subjects for s in by_subject[subject]), key=lambda s: s.identity)
            for batch, subjects in in_batches(by_subject, self.config["batch_size"]).items()
        }

    def sources_in(self, folder: str, batch: str) -> list[Source]:
        """What one job of `acquire` or `clean` takes. No analysis's keys change it."""
        return [source for source in self.batches[batch] if folder_name(source.condition) == folder]

    def folders_for(self, analysis: str, batch: str) -> list[str]:
        """Of the analysis's conditions that the batch has."""
        found = {source.condition for source in self.batches[batch]}
        return [folder_name(name) for name in self.analyses[analysis]["conditions"] if name in found]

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

    def preparation(self, analysis: str) -> Preparation:
        own = self.analyses[analysis]
        clusters = [*own.get("contralateral_sites", []), *own.get("ipsilateral_sites", [])]
        sites = own.get("sites", clusters)
        return Preparation(
            sites=[] if isinstance(sites, str) else in_order(set(sites)),
            numbered=analysis not in self.papers,
            cross_spectra=analysis in IN_CROSS_SPECTRA and not own.get("events"),
            reference=reference_of(self.config, analysis),
            band_hz=own.get("band_hz"),
            sfreq=own.get("sfreq"),
            events=bool(clusters or own.get("events")),
            half=self.half,
            artifacts=self.config["artifacts"],
        )

    def traits_for(self, analysis: str) -> Traits:
        """The analysis's `age` and `score` of each subject: the mean over the visits that it measures."""
        section = self.analyses[analysis]
        visits = sorted({source.visit for source in self.sources if source.condition in section["conditions"]})
        traits: Traits = {}
        for key in TRAIT_KEYS:
            if column := section.get(key):
                values = self.traits.get(column, {})
                known = groupby(filter(values.__contains__, visits), key=lambda visit: visit[0])
                traits[key] = {subject: fmean(map(values.__getitem__, own)) for subject, own in known}
        return traits
