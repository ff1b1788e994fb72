"""What QC says about a recording. An unusable one is named and left out, and the others go on."""

import contextlib
import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from eegsync.errors import UnusableRecording

log = logging.getLogger(__name__)


@dataclass
class Notes:
    """What a stage notes about one recording, as far as it gets. `identity` is subject, condition and recording."""

    identity: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    picture: dict[str, Any] = field(default_factory=dict)
    excluded: bool = False

    @contextlib.contextmanager
    def excluding(self) -> Iterator[None]:
        """If the block finds the recording unusable, that is noted and not raised."""
        try:
            yield
        except UnusableRecording as error:
            # A reader takes any failure for damage, but who is in a study must not depend on a machine's memory.
            if isinstance(error.__context__, MemoryError):
                raise MemoryError(f"while reading {self.facts['file']}") from error
            # A row that is excluded by hand need not name a file.
            self.remarks.insert(0, f"{self.facts['file']}: {error}" if self.facts["file"] else str(error))
            self.excluded = True
            log.warning("excluded %s", self.remarks[0])
