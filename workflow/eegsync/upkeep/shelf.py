"""`outdated/`: where results go that the study no longer makes, and copies of those that could not be made again."""

import contextlib
import os
import shutil
from collections.abc import Iterable
from datetime import datetime
from functools import cached_property
from itertools import count
from pathlib import Path

FOLDER = "outdated"


def _link_or_copy(file: Path, to: Path) -> None:
    """A hard link takes no room. Snakemake removes an output before it is written again, so the link keeps the old."""
    to.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(file, to)
    except OSError:
        shutil.copy2(file, to)


class Shelf:
    """This run's folder in `outdated/`. Each file has the path there that it had among the results."""

    def __init__(self, results: Path) -> None:
        self._results = results

    @cached_property
    def name(self) -> str:
        time = f"{FOLDER}/{datetime.now():%Y-%m-%d_%H-%M-%S}"
        names = (f"{time}_{number}" if number > 1 else time for number in count(1))
        return next(name for name in names if not (self._results / name).exists())

    def keep_copies(self, names: Iterable[str]) -> None:
        for name in names:
            _link_or_copy(self._results / name, self._results / self.name / name)

    def move(self, names: Iterable[str]) -> None:
        """A folder that this leaves empty goes too."""
        for name in names:
            to = self._results / self.name / name
            to.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(self._results / name, to)
            with contextlib.suppress(OSError):
                for folder in Path(name).parents[:-1]:
                    (self._results / folder / ".snakemake_timestamp").unlink(missing_ok=True)
                    (self._results / folder).rmdir()

    def put_back(self, names: Iterable[str]) -> None:
        """Those of the copies whose place is empty."""
        for name in names:
            if not (self._results / name).exists() and (self._results / self.name / name).is_file():
                _link_or_copy(self._results / self.name / name, self._results / name)
