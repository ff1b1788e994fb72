"""The warnings about references that only all recordings together can show."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from eegsync.declarations.settings import StudyKeys, reference_of
from eegsync.errors import listing
from eegsync.recordings.recorded_reference import reference_warnings


def about_references(study: StudyKeys, rows: Iterable[Mapping[str, str]]) -> list[str]:
    """Warnings for the analyses that keep the recorded references. `rows` are those of qc.tsv."""
    named = defaultdict(set)
    for row in rows:
        if row["status"] == "used" and reference_of(study, row["analysis"]) == "as_recorded":
            named[row["analysis"]].add(row["recorded_reference"])
    concerned = defaultdict(list)
    for analysis in sorted(named):
        for warning in reference_warnings(named[analysis]):
            concerned[warning].append(analysis)
    return [f"{listing(analyses)}: {warning}" for warning, analyses in concerned.items()]
