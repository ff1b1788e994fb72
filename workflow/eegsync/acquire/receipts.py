"""What `acquire` hands to `clean`: where each recording is on this machine, and its checksums."""

from pathlib import Path

from eegsync.acquire.copies import fingerprint
from eegsync.acquire.downloads import local_copy, sha256_of
from eegsync.declarations.settings import Listed, Located
from eegsync.errors import InputError
from eegsync.readers.companions import files_of


def receipt(source: Listed, mirror: str | None) -> Located:
    if source["is_url"]:
        file = local_copy(source["path"], source["sha256"], mirror)
        checksums = {source["path"]: source["sha256"]}
    else:
        file = Path(source["path"])
        checksums = {str(part): sha256_of(part) for part in files_of(file) if _readable(part)}
        if source["sha256"] and (found := checksums.get(str(file))) != source["sha256"]:
            raise InputError(f'"{file}" has the SHA-256 {found}, but the table of recordings says {source["sha256"]}.')
    return {**source, "file": str(file), "mirror": mirror, "checksums": checksums, "fingerprint": fingerprint(file)}


def redeemed(entry: Located) -> Located:
    """The receipt, with its download fetched again if it has been deleted since."""
    return receipt(entry, entry["mirror"]) if entry["is_url"] and not Path(entry["file"]).exists() else entry


def _readable(file: Path) -> bool:
    try:
        file.open("rb").close()
    except PermissionError:
        return False
    return True
