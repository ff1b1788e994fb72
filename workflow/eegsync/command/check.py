"""`eegsync check`: every problem of a study at once, from its tables, its recordings' headers and a few signals."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf

from eegsync.acquire.copies import copy_warnings, fingerprint
from eegsync.cleaning.ica import missing_packages
from eegsync.command.at_hand import at_hand, by_fault, file_of, place_of
from eegsync.command.durations import run_text
from eegsync.command.groups import mixed_groups
from eegsync.command.headers import Header, Identity, guessed_units, read_header
from eegsync.command.loading import load
from eegsync.command.losses import estimate_losses, loss_lines
from eegsync.command.outlook import outlook
from eegsync.command.people import unread_columns
from eegsync.command.questions import outlooks
from eegsync.declarations.analysis import Analysis
from eegsync.declarations.settings import conditions_made
from eegsync.errors import InputError, Problems, UnusableRecording, listing
from eegsync.readers.online import perhaps_online
from eegsync.readers.unit_guesses import Guess
from eegsync.recordings.recording import answers_to, epochs_long_enough, no_such_event
from eegsync.study.resolve import participant_tables
from eegsync.study.sources import exclusions_by_hand
from eegsync.study.study import Study


def _faults(header: Header, study: Study, analysis: Analysis) -> Iterator[str]:
    """What would exclude the recording from this analysis."""
    section, needed_s = analysis.settings, study.config["artifacts"]["min_clean_s"]
    if header.seconds < needed_s:
        yield f"it lasts {header.seconds:.1f} s, and artifacts.min_clean_s asks for {needed_s:g} s."
    elif header.unbroken_s < needed_s:
        yield f"between its gaps it has {header.unbroken_s:.1f} s, and artifacts.min_clean_s asks for {needed_s:g} s."
    if absent := header.lacks_of(analysis.reference_in(study.config)):
        hint = f"; or, {perhaps_online(absent[0])}" if len(absent) == 1 else ""
        yield f"the reference {listing(absent)} is missing. Choose another under the key reference{hint}."
    by_condition = conditions_made(header.source.condition, section["conditions"], section.get("events", []))
    for key, events in [("events", events) for events in by_condition.values()] + [
        ("event", [section.get("event", "")])
    ]:
        is_annotated = any(answers_to(text, event) for text in header.annotations for event in events)
        if any(events) and not is_annotated and not header.has_triggers:
            yield f"{no_such_event(events[0], header.annotations)}. Set {analysis.key}.{key}."


def _headers(
    study: Study, unit_guesses: Sequence[Guess], problems: Problems
) -> tuple[list[Header], list[str], dict[str, set[Identity]]]:
    """Also returns the faults that only exclude a recording, and the recordings that each analysis cannot use.

    The faults that stop a run go into `problems`.
    """
    headers, fingerprints = [], {}
    stops, faults, remarks = (defaultdict[str, list[str]](list) for _ in range(3))
    faulty: dict[str, set[Identity]] = {analysis: set() for analysis in study.analyses}
    for source in at_hand(study):
        place = place_of(source)
        analyses = [each for each in study.analyses.values() if source.condition in each.settings["conditions"]]
        try:
            file = file_of(source, study)
            fingerprints[source.path] = fingerprint(file)
            header = read_header(source, study.cleaning, file, unit_guesses)
            epochs_long_enough(header.epoch_s or inf)
            headers.append(header)
        except InputError as error:
            for fault in error.problems:
                (faults if isinstance(error, UnusableRecording) else stops)[fault].append(place)
            for analysis in analyses:
                faulty[analysis.name].add(source.identity)
            continue
        excluding = [(analysis.name, fault) for analysis in analyses for fault in _faults(header, study, analysis)]
        for name, _ in excluding:
            faulty[name].add(source.identity)
        for fault in dict.fromkeys(fault for _, fault in excluding):
            faults[fault].append(place)
        for warning in header.warnings:
            remarks[f"{warning}."].append(place)
    problems += by_fault(stops, 3)
    study.warnings += by_fault(remarks, 3) + copy_warnings(fingerprints)
    return headers, by_fault(faults, 8), faulty


def _merged_people(study: Study) -> Iterator[str]:
    """Where groups are numbered alike, a table easily makes one person of patient 1 and control 1."""
    paths_by_subject = defaultdict(list)
    for source in study.sources:
        paths_by_subject[source.subject].append(source.path)
    mixed = defaultdict(list)
    for subject, paths in paths_by_subject.items():
        mixed[" and ".join(mixed_groups(paths))].append(subject)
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
        line = f"will rerun with {choice['key']}: {choice['value']}"
        yield f"{line}, which {unable} recordings cannot take" if unable else line


def _print_section(heading: str, lines: Iterable[str]) -> None:
    print(f"\n{heading}", *(f"  {line}" for line in lines), sep="\n")


def check(name: str, overrides: Sequence[str]) -> int:
    stopping = Problems()
    study = load(name, overrides, stopping)
    if any(run.config["artifacts"]["ica"] for run in (study, *study.reruns.values())):
        stopping += missing_packages()
    unit_guesses = guessed_units(study)
    headers, excluding, faulty = _headers(study, unit_guesses, stopping)
    losses = {} if stopping else estimate_losses(study, headers, faulty, unit_guesses)
    for is_problem, line in loss_lines(losses, with_ica=study.config["artifacts"]["ica"]):
        (excluding if is_problem else study.warnings).append(line)
    about_questions, untestable = outlooks(study, headers)
    problems = stopping + excluding + study.slips + untestable
    study.warnings = [*(text for text in study.warnings if text not in study.slips), *_merged_people(study)]
    study.warnings += _unread_columns(study, problems)
    for label, lines in (("Problem", problems), ("Warning", study.warnings)):
        for line in lines:
            print(f"{label}: {line}")
    for line in exclusions_by_hand(study.sources):
        print(line)
    if study.sources:
        for key, analysis in study.analyses.items():
            _print_section(key, outlook(analysis, study, headers, faulty[key], losses.get(key)))
    for line in about_questions:
        print(line)
    if study.choices:
        _print_section("robustness", _choices(study, headers))
    if study.sources and (duration := run_text(study, headers)):
        print(f"\n{duration}")
    count = "1 problem" if len(problems) == 1 else f"{len(problems)} problems"
    print(f"\n{count}. Read the headers of {len(headers)} of {len(study.sources)} recordings.")
    if excluding and not stopping:
        print("`eegsync run` would exclude the recordings that have a problem, and go on.")
    return 2 if problems else 0
