"""What an analysis's `stats` stage finds: tables, the numbers behind each figure, and verdicts."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

import pandas as pd

from eegsync.declarations.settings import PaperSettings
from eegsync.group.cohort import role_index
from eegsync.jobs.job import Job
from eegsync.recordings.conditions import named_condition
from eegsync.stats.power import people_to_find
from eegsync.stats.verdicts import Untestable, Verdict
from eegsync.store.parquet import write_frame
from eegsync.store.records import write_json
from eegsync.store.tsv import write_tsv

EVERYTHING = "*"


@dataclass
class Findings:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    plotted: dict[str, pd.DataFrame] = field(default_factory=dict)
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)

    @contextlib.contextmanager
    def attempt(self, *names: str) -> Iterator[None]:
        """If the block raises Untestable, the named tables, figures and claims that it has not made say why."""
        try:
            yield
        except Untestable as reason:
            self.reasons = dict.fromkeys(names, str(reason)) | self.reasons

    def adding(self, sentence: str) -> None:
        """To each verdict so far."""
        self.verdicts = {claim: verdict.adding(sentence) for claim, verdict in self.verdicts.items()}

    def only_for(self, role: str, conditions: Sequence[str], settings: PaperSettings) -> None:
        """Tables and figures work on any condition, but verdicts stand only if the study has the paper's own."""
        try:
            own = named_condition(conditions[role_index(role, conditions, settings)])[0]
        except Untestable as reason:
            self.verdicts = dict.fromkeys(settings["claims"], Verdict("untestable", str(reason)))
            return
        if own not in (None, role):
            self.adding(f"This is for {own}, where the paper has {role}.".replace("_", " "))

    def why_not(self, name: str) -> str:
        return self.reasons.get(name) or self.reasons[EVERYTHING]

    def verdict(self, claim: str) -> Verdict:
        return self.verdicts.get(claim) or Verdict("untestable", self.why_not(claim))


def found_by(analyse: Callable[[Findings], None]) -> Findings:
    findings = Findings()
    with findings.attempt(EVERYTHING):
        analyse(findings)
    return findings


def write_tables(job: Job[object], analyse: Callable[[Findings], None]) -> Findings:
    """Run an analysis and write all that its catalogue promises; what is untestable holds its reason."""
    findings = found_by(analyse)

    def or_reason(frames: dict[str, pd.DataFrame], name: str) -> pd.DataFrame:
        return frames[name] if name in frames else pd.DataFrame({"reason": [findings.why_not(name)]})

    for path in map(Path, job.output.tables):
        write_tsv(path, or_reason(findings.tables, path.stem))
    for path in map(Path, job.output.plotted):
        write_frame(path, or_reason(findings.plotted, path.stem))
    for path in map(Path, job.output.get("parquet", [])):
        write_frame(path, or_reason(findings.tables, path.stem))
    return findings


def record_of(verdict: Verdict, published: float | None) -> dict[str, object]:
    """With the people that the published effect would need, unless the interval rules that out."""
    ours, people = verdict.ours, None
    if published is not None and not verdict.against_bounds and ours.ci_low <= published <= ours.ci_high:
        people = people_to_find(published, ours, verdict.null)
    return asdict(verdict) | verdict.worth._asdict() | {"people_for_published": people}


def write_findings(job: Job[PaperSettings], analyse: Callable[[Findings], None]) -> None:
    """The same for a paper, with its verdicts."""
    findings = write_tables(job, analyse)
    claims = job.settings["claims"].items()
    write_json(job.output.verdicts, {claim: record_of(findings.verdict(claim), printed) for claim, printed in claims})
