"""A checked study: its keys, its recordings in batches, and what is known about its people."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from eegsync.recordings.sites import in_order
from eegsync.study.batches import in_batches
from eegsync.study.participants import Traits
from eegsync.study.sources import Source

TRAIT_KEYS = ("age", "score")
PREPARATION_KEYS = ("channel_names", "reference", "mains", "sampled_in_turn", "channel_delay_ms", "artifacts")


@dataclass
class Study:
    config: dict[str, Any]
    given: dict[str, Any]
    """The keys without their defaults, but with absolute paths."""
    sources: list[Source] = field(default_factory=list)
    traits: Traits = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def papers(self) -> dict[str, dict[str, Any]]:
        return dict(self.config["papers"])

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
        return [section["patterns"] for section in self.papers.values() if section.get("patterns")]

    @property
    def participant_files(self) -> list[str]:
        files = [self.config["participants"]] if self.config["participants"] else []
        if "bids" in self.config:
            root = Path(self.config["bids"]["root"])
            files += [
                str(file)
                for file in (root / "participants.tsv", *sorted(root.glob("phenotype/*.tsv")))
                if file.is_file()
            ]
        return files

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

    def sources_for(self, paper: str, batch: str) -> list[Source]:
        conditions = self.papers[paper]["conditions"]
        return [source for source in self.batches[batch] if source.condition in conditions]

    def batches_for(self, paper: str) -> list[str]:
        return [batch for batch in self.batches if self.sources_for(paper, batch)]

    def preparation(self, paper: str) -> dict[str, Any]:
        """The settings of `preprocess`. An event-related paper takes its own Laplacian, which needs no reference."""
        own = self.papers[paper]
        shared = {key: self.config[key] for key in PREPARATION_KEYS}
        shared |= {"band_hz": own.get("band_hz"), "sfreq": own.get("sfreq"), "events": "event" in own}
        if "event" in own:
            sites = in_order({*own["contralateral_sites"], *own["ipsilateral_sites"]})
            return shared | {"sites": sites, "reference": "neighbours"}
        return shared | {"sites": own["sites"]}

    def traits_for(self, paper: str) -> Traits:
        """The paper's `age` and `score`, for the subjects that it measures."""
        section = self.papers[paper]
        subjects = {source.subject for source in self.sources if source.condition in section["conditions"]}
        return {
            key: {s: value for s, value in sorted(self.traits.get(section[key], {}).items()) if s in subjects}
            for key in TRAIT_KEYS
            if section.get(key)
        }
