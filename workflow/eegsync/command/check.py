"""`eegsync check`: every problem of a study at once, from its tables and its recordings' headers."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import inf
from pathlib import Path

from eegsync.acquire.copies import copy_warnings, fingerprint
from eegsync.acquire.downloads import in_mirror
from eegsync.cleaning.ica import missing_packages
from eegsync.command.guessing import mixed_groups
from eegsync.command.headers import Header, outlook, read_header
from eegsync.command.loading import load
from eegsync.command.questions import outlooks
from eegsync.errors import InputError, Problems, UnusableRecording, listing
from eegsync.readers.online import perhaps_online
from eegsync.recordings.recording import answers_to, epochs_long_enough, no_such_event
from eegsync.settings import conditions_made
from eegsync.study.study import Study


def _faults(header: Header, study: Study) -> Iterator[str]:
    if header.seconds < (needed := study.config["artifacts"]["min_clean_s"]):
        yield f"it lasts {header.seconds:.1f} s, and artifacts.min_clean_s asks for {needed:g} s."
    for analysis, section in study.analyses.items():
        if header.source.condition in section["conditions"]:
            if absent := header.lacks_of(study.preparation(analysis)["reference"]):
                hint = f"; or, {perhaps_online(absent[0])}" * (len(absent) == 1)
                yield f"the reference {listing(absent)} is missing. Choose another under the key reference{hint}."
            made = conditions_made(header.source.condition, section["conditions"], section.get("events", []))
            for key, events in [("events", own) for own in made.values()] + [("event", [section.get("event", "")])]:
                found = any(answers_to(text, event) for text in header.annotations for event in events)
                if any(events) and not found and not header.has_triggers:
                    yield f"{no_such_event(events[0], header.annotations)}. Set {study.key_of(analysis)}.{key}."


def _by_fault(places: Mapping[str, list[str]], most: int) -> list[str]:
    """Recordings that share a fault share a line, so that one wrong cap does not fill the screen."""
    return [f"{listing(own, most)}: {fault}" for fault, own in places.items()]


def _headers(study: Study, problems: Problems) -> tuple[list[Header], list[str]]:
    """Also returns the faults that only exclude a recording. Those that stop a run go into `problems`."""
    used = {condition for section in study.analyses.values() for condition in section["conditions"]}
    headers, fingerprints, mirror = [], {}, study.config["mirror"]
    stops, faults, remarks = (defaultdict[str, list[str]](list) for _ in range(3))
    for source in study.sources:
        if source.condition not in used or study.simulated or (source.is_url and not mirror):
            continue
        name = Path(source.path).name
        place = source.place if name in source.place else f"{source.place} ({name})"
        try:
            file = in_mirror(source.path, Path(mirror)) if source.is_url and mirror else Path(source.path)
            fingerprints[source.path] = fingerprint(file)
            header = read_header(source, study.cleaning, file)
            epochs_long_enough(header.epoch_s or inf)
            headers.append(header)
        except InputError as error:
            for fault in error.problems:
                (faults if isinstance(error, UnusableRecording) else stops)[fault].append(place)
            continue
        for fault in dict.fromkeys(_faults(header, study)):
            faults[fault].append(place)
        for warning in header.warnings:
            remarks[f"{warning}."].append(place)
    problems += _by_fault(stops, 3)
    study.warnings += _by_fault(remarks, 3) + copy_warnings(fingerprints)
    return headers, _by_fault(faults, 8)


def _merged_people(study: Study) -> Iterator[str]:
    """Where groups are numbered alike, a table easily makes one person of patient 1 and control 1."""
    paths = defaultdict(list)
    for source in study.sources:
        paths[source.subject].append(source.path)
    mixed = defaultdict(list)
    for subject, own in paths.items():
        mixed[" and ".join(mixed_groups(own))].append(subject)
    for groups, subjects in mixed.items():
        if groups:
            yield f"the files of {listing(subjects, 4)} are named {groups}. Different people need different names."


def _choices(study: Study, headers: Sequence[Header]) -> Iterator[str]:
    for folder, choice in study.choices.items():
        unable = sum(not header.can_take(study.reruns[folder].config) for header in headers)
        yield f"will rerun with {choice['key']}: {choice['value']}" + f", which {unable} recordings cannot take" * bool(
            unable
        )


def check(name: str, overrides: Sequence[str]) -> int:
    study = load(name, overrides, stopping := Problems())
    stopping += missing_packages() * any(own.config["artifacts"]["ica"] for own in (study, *study.reruns.values()))
    headers, excluding = _headers(study, stopping)
    about_questions, untestable = outlooks(study)
    problems = stopping + excluding + study.slips + untestable
    study.warnings = [*(text for text in study.warnings if text not in study.slips), *_merged_people(study)]
    for label, lines in (("Problem", problems), ("Warning", study.warnings)):
        for line in lines:
            print(f"{label}: {line}")
    for analysis in study.analyses if study.sources else ():
        print(f"\n{analysis}", *(f"  {line}" for line in outlook(analysis, study, headers)), sep="\n")
    print(*about_questions, sep="\n", end="\n" * bool(about_questions))
    if study.choices:
        print("\nrobustness", *(f"  {line}" for line in _choices(study, headers)), sep="\n")
    count = f"{len(problems)} problem{'s' * (len(problems) != 1)}"
    print(f"\n{count}. Read the headers of {len(headers)} of {len(study.sources)} recordings.")
    if excluding and not stopping:
        print("`eegsync run` would exclude the recordings that have a problem, and go on.")
    return 2 if problems else 0
