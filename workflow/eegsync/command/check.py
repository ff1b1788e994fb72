"""`eegsync check`: every problem of a study at once, from its tables and its recordings' headers."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

from eegsync.acquire.copies import copy_warnings, fingerprint
from eegsync.cleaning.ica import missing_packages
from eegsync.command.guessing import mixed_groups
from eegsync.command.headers import Header, Identity, at_hand, by_fault, file_of, outlook, place_of, read_header
from eegsync.command.loading import load
from eegsync.command.people import unread_columns
from eegsync.command.questions import outlooks
from eegsync.declarations.settings import conditions_made
from eegsync.errors import InputError, Problems, UnusableRecording, listing
from eegsync.readers.online import perhaps_online
from eegsync.recordings.recording import answers_to, epochs_long_enough, no_such_event
from eegsync.study.resolve import participant_tables
from eegsync.study.study import Study


def _faults(header: Header, study: Study, analysis: str) -> Iterator[str]:
    section = study.analyses[analysis]
    if header.seconds < (needed := study.config["artifacts"]["min_clean_s"]):
        yield f"it lasts {header.seconds:.1f} s, and artifacts.min_clean_s asks for {needed:g} s."
    if absent := header.lacks_of(study.preparation(analysis)["reference"]):
        hint = f"; or, {perhaps_online(absent[0])}" * (len(absent) == 1)
        yield f"the reference {listing(absent)} is missing. Choose another under the key reference{hint}."
    made = conditions_made(header.source.condition, section["conditions"], section.get("events", []))
    for key, events in [("events", own) for own in made.values()] + [("event", [section.get("event", "")])]:
        found = any(answers_to(text, event) for text in header.annotations for event in events)
        if any(events) and not found and not header.has_triggers:
            yield f"{no_such_event(events[0], header.annotations)}. Set {study.key_of(analysis)}.{key}."


def _headers(study: Study, problems: Problems) -> tuple[list[Header], list[str], dict[str, set[Identity]]]:
    """Also returns the faults that only exclude a recording, and the recordings that each analysis cannot use.

    The faults that stop a run go into `problems`.
    """
    headers, fingerprints = [], {}
    stops, faults, remarks = (defaultdict[str, list[str]](list) for _ in range(3))
    faulty: dict[str, set[Identity]] = {analysis: set() for analysis in study.analyses}
    for source in at_hand(study):
        place = place_of(source)
        analyses = [name for name, section in study.analyses.items() if source.condition in section["conditions"]]
        try:
            fingerprints[source.path] = fingerprint(file := file_of(source, study))
            header = read_header(source, study.cleaning, file)
            epochs_long_enough(header.epoch_s or inf)
            headers.append(header)
        except InputError as error:
            for fault in error.problems:
                (faults if isinstance(error, UnusableRecording) else stops)[fault].append(place)
            for analysis in analyses:
                faulty[analysis].add(source.identity)
            continue
        found = [(analysis, fault) for analysis in analyses for fault in _faults(header, study, analysis)]
        for analysis, _ in found:
            faulty[analysis].add(source.identity)
        for fault in dict.fromkeys(fault for _, fault in found):
            faults[fault].append(place)
        for warning in header.warnings:
            remarks[f"{warning}."].append(place)
    problems += by_fault(stops, 3)
    study.warnings += by_fault(remarks, 3) + copy_warnings(fingerprints)
    return headers, by_fault(faults, 8), faulty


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


def _unread_columns(study: Study, problems: Sequence[str]) -> Iterator[str]:
    # A table that cannot be read at all is among the problems, and the tables' own warnings are the study's already.
    with contextlib.suppress(InputError):
        tables = participant_tables(replace(study, warnings=[])) if study.sources else []
        yield from unread_columns(tables, {source.visit for source in study.sources}, problems)


def _choices(study: Study, headers: Sequence[Header]) -> Iterator[str]:
    for folder, choice in study.choices.items():
        unable = sum(not header.can_take(study.reruns[folder].config) for header in headers)
        yield f"will rerun with {choice['key']}: {choice['value']}" + f", which {unable} recordings cannot take" * bool(
            unable
        )


def check(name: str, overrides: Sequence[str]) -> int:
    study = load(name, overrides, stopping := Problems())
    stopping += missing_packages() * any(own.config["artifacts"]["ica"] for own in (study, *study.reruns.values()))
    headers, excluding, faulty = _headers(study, stopping)
    about_questions, untestable = outlooks(study)
    problems = stopping + excluding + study.slips + untestable
    study.warnings = [*(text for text in study.warnings if text not in study.slips), *_merged_people(study)]
    study.warnings += _unread_columns(study, problems)
    for label, lines in (("Problem", problems), ("Warning", study.warnings)):
        for line in lines:
            print(f"{label}: {line}")
    for analysis in study.analyses if study.sources else ():
        print(f"\n{analysis}", *(f"  {line}" for line in outlook(analysis, study, headers, faulty[analysis])), sep="\n")
    print(*about_questions, sep="\n", end="\n" * bool(about_questions))
    if study.choices:
        print("\nrobustness", *(f"  {line}" for line in _choices(study, headers)), sep="\n")
    count = f"{len(problems)} problem{'s' * (len(problems) != 1)}"
    print(f"\n{count}. Read the headers of {len(headers)} of {len(study.sources)} recordings.")
    if excluding and not stopping:
        print("`eegsync run` would exclude the recordings that have a problem, and go on.")
    return 2 if problems else 0
