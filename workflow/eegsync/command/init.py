"""`eegsync init`: a first study file for a folder of recordings. Nothing that exists is overwritten."""

import csv
import os
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from eegsync.command.drafting import analysis_lines, inline
from eegsync.command.finding import SUFFIXES, bids_conditions, files_in, participants_among, preset_for
from eegsync.command.guessing import guess
from eegsync.command.headers import Header, read_header
from eegsync.command.loading import presets
from eegsync.errors import InputError, UnusableRecording, listing
from eegsync.layout import RESOURCES, own_yaml
from eegsync.readers.files import open_raw
from eegsync.recordings.labels import standard_map_for
from eegsync.study.sources import Source

STUDY, TABLE = Path("study.yaml"), Path("recordings.tsv")
HEADERS_READ = 60


def _relative(path: Path) -> str:
    """With ./ in front where a spreadsheet would take the name for a formula."""
    text = Path(os.path.relpath(path)).as_posix()
    return f"./{text}" if text[0] in "=+-@" else text


def _headers(sources: Sequence[Source], said: list[str]) -> tuple[list[Header], str | None]:
    """Of some recordings of each condition, and the standard map that their numbered channels suggest."""
    seen: Counter[str] = Counter()
    headers, net, causes = [], None, []
    for source in sources:
        if seen[source.condition] < HEADERS_READ:
            try:
                net = net or standard_map_for(open_raw(Path(source.path)).ch_names)
                headers.append(read_header(source, own_yaml(RESOURCES / "nets.yaml")[net] if net else {}))
                seen[source.condition] += 1
            except UnusableRecording as error:
                causes.append(f"{Path(source.path).name}: {error}")
    if not headers:
        raise InputError(f"None of the {len(sources)} recordings can be used. The first is {causes[0]}")
    said += [f"{len(causes)} recordings cannot be used; `eegsync check` says why."] * bool(causes)
    return headers, net


def _draft(folder: Path, said: list[str]) -> tuple[str, list[Source]]:
    """The study file, and the rows of its table of recordings if it needs one."""
    if preset := preset_for(folder):
        said.append(f"This is OpenNeuro's {preset}, so the study file is its preset.")
        return presets()[preset].read_text(encoding="utf-8").replace(
            f"root: {preset}", f"root: {inline(_relative(folder))}"
        ), []
    sources, conditions = bids_conditions(folder)
    if conditions:
        origin = [
            "bids:",
            f"  root: {inline(_relative(folder))}",
            "  conditions:  # also by acquisition, run and session",
        ]
        origin += [f"    {inline(name)}: {inline(entities)}" for name, entities in conditions.items()]
    elif files := files_in(folder):
        names = guess([file.relative_to(folder) for file in files])
        sources = [Source(*name, file.stem, str(file)) for name, file in zip(names, files, strict=True)]
        origin = [f"recordings: {TABLE}  # subjects and conditions were guessed from the names: look it over"]
    else:
        raise InputError(f'"{folder}" holds no recordings. eegsync looks for {listing(sorted(SUFFIXES))}.')
    subjects, counts = {source.subject for source in sources}, Counter(source.condition for source in sources)
    said.append(f"Found {len(sources)} recordings. Guessed {len(subjects)} subjects ({listing(sorted(subjects), 4)}).")
    said.append(f"Guessed the conditions {listing(f'{name} ({count})' for name, count in sorted(counts.items()))}.")
    (subject, condition), most = Counter(source.identity[:2] for source in sources).most_common(1)[0]
    if most > 1:
        said.append(f"{subject} has {most} recordings of {condition}; they will count as one person's.")
    headers, net = _headers(sources, said)
    tables = [file for file in sorted(folder.iterdir()) if file.suffix.lower() in (".tsv", ".csv", ".xlsx", ".txt")]
    table, traits = participants_among([*tables, *sorted(Path().glob("participants.*"))], subjects, said)
    if not conditions:
        origin.append(
            f"participants: {inline(_relative(table))}"
            if table
            else "# participants: participants.tsv  # columns: subject, age, ..."
        )
    if net:
        said.append(f"The channels are numbered; guessed the map {net}. Make sure that this is your cap.")
        origin.append(f"channel_names: {net}  # a guess from the channels' numbers")
    name = re.sub(r"[^\w.-]+", "_", folder.resolve().name).strip("._-")[:60]
    lines = ["# Drafted by `eegsync init`. Every other key has a default: see config/README.md in the manual."]
    lines += [
        f"study: {inline(name if name not in ('', 'reference') else 'mystudy')}  # results go to results/<study>/",
        *origin,
    ]
    return "\n".join([*lines, *analysis_lines(headers, traits, said), ""]), [] if conditions else sources


def init(folder: Path) -> int:
    if not folder.is_dir():
        raise InputError(f'"{folder}" is not a folder.')
    said: list[str] = []
    text, sources = _draft(folder, said)
    written = [STUDY, TABLE] if sources else [STUDY]
    if existing := [file for file in written if os.path.lexists(file)]:
        raise InputError(
            f"{listing(existing)} already exists here and is left alone. Run `eegsync init` in another folder."
        )
    if sources:
        with TABLE.open("x", encoding="utf-8", newline="") as file:
            rows = [(source.subject, source.condition, _relative(Path(source.path))) for source in sources]
            csv.writer(file, delimiter="\t", lineterminator="\n").writerows([("subject", "condition", "path"), *rows])
    with STUDY.open("x", encoding="utf-8") as file:
        file.write(text)
    print(
        *said,
        f"Wrote {' and '.join(map(str, written))}. Correct any wrong guess, then run: eegsync check {STUDY}",
        sep="\n",
    )
    return 0
