"""Snakemake's logger plugin `eegsync`: it writes a run's events, as lines of JSON, to the pipe of `eegsync run`.

Every Snakemake on the machine imports this, so it imports nothing of eegsync. Only the main process uses it.
"""

import contextlib
import json
import os
from dataclasses import dataclass, field
from logging import LogRecord
from typing import Optional

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase

FIELDS = {
    LogEvent.RUN_INFO: ("stats",),
    LogEvent.JOB_INFO: ("jobid", "rule_name", "wildcards"),
    LogEvent.JOB_FINISHED: ("job_id",),
    LogEvent.JOB_ERROR: ("jobid", "rule_name", "rule_msg", "log"),
    LogEvent.GROUP_ERROR: ("job_error_info", "aux_logs"),
    LogEvent.ERROR: ("exception", "msg"),
}
"""What is passed on of each event, under Snakemake's names."""


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    # Snakemake makes an option of this field, and understands only typing's Optional.
    pipe: Optional[int] = field(  # noqa: UP045
        default=None, metadata={"help": "The open file descriptor to write to. `eegsync run` sets it."}
    )


class LogHandler(LogHandlerBase):
    # Snakemake's own text goes on as usual. Without its filter, --quiet hides no event from this handler.
    writes_to_stream = False
    writes_to_file = False
    needs_rulegraph = False
    has_filter = True
    has_formatter = True

    def __post_init__(self) -> None:
        self._pipe = self.settings.pipe if isinstance(self.settings, LogHandlerSettings) else None
        if self._pipe is not None:
            # The reader waits for the pipe to close, so no job may hold it open.
            os.set_inheritable(self._pipe, False)

    def emit(self, record: LogRecord) -> None:
        event = getattr(record, "event", None)
        if self._pipe is None or event not in FIELDS:
            return
        fields = {"event": event, "time": record.created}
        for name in FIELDS[event]:
            fields[name] = getattr(record, name)
        # The run outlives a reader that was killed.
        with contextlib.suppress(BrokenPipeError), open(self._pipe, "w", encoding="ascii", closefd=False) as pipe:
            print(json.dumps(fields, default=str), file=pipe)
