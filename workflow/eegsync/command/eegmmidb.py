"""PhysioNet's eegmmidb, whose files have only a run's number, and the same markers in four different tasks."""

import re
from collections.abc import Collection
from pathlib import Path

from eegsync.study.sources import Source

NAME = re.compile(r"S\d{3}R(?P<run>0[3-9]|1[0-4])\.edf")
MARKERS = {"T0", "T1", "T2"}
FIRST_TASK_RUN = 3
TASKS = ("real_one_fist", "imagined_one_fist", "real_fists_or_feet", "imagined_fists_or_feet")
"""Runs 3 to 14 go through these three times."""


def task_of(source: Source, markers: Collection[str]) -> str:
    """What was done in the run, if its name and markers are eegmmidb's; else nothing."""
    name = NAME.fullmatch(Path(source.path).name)
    if not name or set(markers) != MARKERS:
        return ""
    return TASKS[(int(name["run"]) - FIRST_TASK_RUN) % len(TASKS)]
