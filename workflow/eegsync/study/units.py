"""Which of a study's recordings take part in the guess of a missing unit. `check` and the run both ask here."""

from collections import defaultdict
from collections.abc import Iterable
from math import ceil

from eegsync.readers.declared_units import format_of, may_lack_unit
from eegsync.study.sources import Source
from eegsync.study.study import Study

MOST_FILES = 200
"""Of one format. Their median is as good as that of thousands, and a text file takes long to read."""


def lacking_unit(study: Study, sources: Iterable[Source]) -> list[Source]:
    """Those of the sources that may lack a unit. No signal is read."""
    if study.simulated:
        return []
    settings = study.cleaning
    return [source for source in sources if not source.exclude and may_lack_unit(source.path, source.is_url, settings)]


def sampled_for_unit(study: Study) -> list[Source]:
    """The files that the guess is made from, each once. They are spread over the sorted paths, not over the rows."""
    by_format: dict[str, dict[str, Source]] = defaultdict(dict)
    for source in sorted(lacking_unit(study, study.sources), key=lambda source: (source.path, source.identity)):
        by_format[format_of(source.path, source.is_url)].setdefault(source.path, source)
    return [source for files in by_format.values() for source in list(files.values())[:: ceil(len(files) / MOST_FILES)]]
