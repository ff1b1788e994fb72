"""What `acquire` hands to `clean`: where each recording is on this machine, and its checksums."""

from collections.abc import Iterable
from pathlib import Path

from eegsync.acquire.copies import copy_warnings, fingerprint
from eegsync.acquire.downloads import local_copy, sha256_of
from eegsync.declarations.settings import Listed, Located
from eegsync.errors import InputError
from eegsync.readers.companions import files_of


def receipt(source: Listed, mirror: str | None) -> Located:
    """Fetch or find a recording, and verify the checksum that the table of recordings gives for it."""
    if source["exclude"]:
        return {**source, "file": source["path"], "mirror": mirror, "checksums": {}, "fingerprint": ""}
    if source["is_url"]:
        file = local_copy(source["path"], source["sha256"], mirror)
        checksums = {source["path"]: source["sha256"]}
    else:
        file = Path(source["path"])
        checksums = {str(part): sha256_of(part) for part in files_of(file) if _readable(part)}
        actual = checksums.get(str(file))
        if source["sha256"] and actual != source["sha256"]:
            raise InputError(f'"{file}" has the SHA-256 {actual}, but the table of recordings says {source["sha256"]}.')
    return {**source, "file": str(file), "mirror": mirror, "checksums": checksums, "fingerprint": fingerprint(file)}


def redeemed(entry: Located) -> Located:
    """The receipt with its file's whole path. A download is fetched again if it has been deleted since."""
    if entry["exclude"]:
        return entry
    if entry["is_url"] and not Path(entry["file"]).exists():
        entry = receipt(entry, entry["mirror"])
    return {**entry, "file": str(Path(entry["file"]).absolute())}


def _in_full(name: str, entry: Located) -> str:
    return name if entry["is_url"] or entry["is_simulated"] else str(Path(name).absolute())


def checksums_in(entries: Iterable[Located]) -> dict[str, str]:
    """By URL, or by the whole path of each file."""
    return {_in_full(name, entry): checksum for entry in entries for name, checksum in entry["checksums"].items()}


def copies_in(entries: Iterable[Located]) -> list[str]:
    """A warning for each set of recordings that hold the same samples."""
    return copy_warnings({_in_full(entry["path"], entry): entry["fingerprint"] for entry in entries})


def _readable(file: Path) -> bool:
    try:
        file.open("rb").close()
    except PermissionError:
        return False
    return True
