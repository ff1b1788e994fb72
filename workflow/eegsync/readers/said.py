"""The channels that a file or the table of recordings calls bad or good."""

from typing import NamedTuple

from eegsync.errors import listing
from eegsync.readers.channel_names import NamedChannels


class Said(NamedTuple):
    bad: list[str]
    bad_in_table: list[str]
    good: set[str]
    remarks: list[str]


def said_of_sites(file: NamedChannels, bad_sites: str, good_sites: str) -> Said:
    """What the file and two cells of the table of recordings say. The table's word counts over the file's."""
    bad_in_table, unknown_bad = file.channels_in(bad_sites)
    good, unknown_good = (list(file.channels), []) if good_sites.casefold() == "all" else file.channels_in(good_sites)
    remarks = [
        f"{column} names {listing(unknown)}, but it has no such channel"
        for column, unknown in (("bad_sites", unknown_bad), ("good_sites", unknown_good))
        if unknown
    ]
    bad_in_file = [name for name in file.marked_bad if name not in good]
    return Said(bad_in_table + bad_in_file, bad_in_table, set(good), remarks)
