"""`eegsync check`: every problem of a study at once, from its tables and its recordings' headers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from eegsync.command.headers import Header, outlook, read_header
from eegsync.command.loading import load
from eegsync.errors import InputError, Problems, listing
from eegsync.recordings.acquire import in_mirror
from eegsync.recordings.recording import answers_to, no_such_event
from eegsync.study.study import Study


def _faults(header: Header, study: Study) -> Iterator[str]:
    if header.seconds < (needed := study.config["artifacts"]["min_clean_s"]):
        yield f"it lasts {header.seconds:.1f} s, and artifacts.min_clean_s asks for {needed:g} s."
    for paper, section in study.papers.items():
        if header.source.condition in section["conditions"]:
            reference = study.preparation(paper)["reference"]
            if isinstance(reference, list) and (absent := [name for name in reference if name not in header.channels]):
                yield f"the reference {listing(absent)} is missing. Choose another under the key reference."
            cues = "event" in section and not header.has_triggers
            if cues and not any(answers_to(text, section["event"]) for text in header.annotations):
                yield f"{no_such_event(section['event'], header.annotations)}. Set papers.{paper}.event."


def _headers(study: Study, problems: Problems) -> list[Header]:
    """Recordings that share a fault share a line, so that one wrong cap does not fill the screen."""
    used = {condition for section in study.papers.values() for condition in section["conditions"]}
    headers, faults, remarks = [], defaultdict(list), defaultdict(list)
    mirror = study.config["mirror"]
    for source in study.sources:
        if source.condition not in used or study.simulated or (source.is_url and not mirror):
            continue
        place = (
            f"{source.place} ({Path(source.path).name})" if Path(source.path).name not in source.place else source.place
        )
        try:
            file = in_mirror(source.path, Path(mirror)) if source.is_url else None
            headers.append(header := read_header(source, study.config["channel_names"], file))
            found = list(dict.fromkeys(_faults(header, study)))
        except InputError as error:
            found = error.problems
        else:
            for warning in header.warnings:
                remarks[warning].append(place)
        for fault in found:
            faults[fault].append(place)
    problems += [f"{listing(places, 20)}: {fault}" for fault, places in faults.items()]
    study.warnings += [f"{listing(places, 3)}: {remark}." for remark, places in remarks.items()]
    return headers


def check(name: str, overrides: Sequence[str]) -> int:
    study = load(name, overrides, problems := Problems())
    headers = _headers(study, problems)
    for label, lines in (("Problem", problems), ("Warning", study.warnings)):
        for line in lines:
            print(f"{label}: {line}")
    for paper in study.papers if study.sources else ():
        print(f"\n{paper}", *(f"  {line}" for line in outlook(paper, study, headers)), sep="\n")
    count = f"{len(problems)} problem{'s' * (len(problems) != 1)}"
    print(f"\n{count}. Read the headers of {len(headers)} of {len(study.sources)} recordings.")
    return 2 if problems else 0
