"""The warnings about references that only all recordings together can show."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from eegsync.declarations.analysis import analyses_in
from eegsync.declarations.settings import StudyKeys
from eegsync.errors import listing
from eegsync.recordings.recorded_reference import reference_warnings


def about_references(study: StudyKeys, rows: Iterable[Mapping[str, str]]) -> list[str]:
    """Warnings for the analyses that keep the recorded references. `rows` are those of qc.tsv."""
    as_recorded = {name for name, each in analyses_in(study).items() if each.reference_in(study) == "as_recorded"}
    named = defaultdict(set)
    for row in rows:
        if row["status"] == "used" and row["analysis"] in as_recorded:
            named[row["analysis"]].add(row["recorded_reference"])
    concerned = defaultdict(list)
    for analysis in sorted(named):
        for warning in reference_warnings(named[analysis]):
            concerned[warning].append(analysis)
    return [f"{listing(analyses)}: {warning}" for warning, analyses in concerned.items()]
