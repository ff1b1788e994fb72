"""Recordings from URLs or a mirror folder. Only a file with the right SHA-256 gets its final name."""

import hashlib
import logging
import sys
import time
from pathlib import Path
from urllib.parse import unquote, urlsplit

import requests
from filelock import FileLock
from tqdm import tqdm

from eegsync.errors import InputError

DOWNLOADS = Path("resources/downloads")
ATTEMPTS = 5
TIMEOUT_S = 60
WORTH_RETRYING = {408, 425, 429}

log = logging.getLogger(__name__)


class _WrongContent(Exception):
    pass


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _parts(url: str) -> list[str]:
    return [part for part in unquote(urlsplit(url).path).split("/") if part not in ("", ".", "..")]


def in_mirror(url: str, mirror: Path) -> Path:
    """The mirror's copy: the longest end of the URL's path that names a file there."""
    parts = _parts(url)
    candidates = (mirror.joinpath(*parts[first:]) for first in range(len(parts)))
    if (file := next((path for path in candidates if path.is_file()), None)) is None:
        raise InputError(
            f'the mirror "{mirror}" has no copy. Add it under the last folders of its URL, as in '
            "MIRROR/eegmat/1.0.0/Subject00_1.edf, or run without the mirror."
        )
    return file


def from_mirror(url: str, sha256: str, mirror: Path) -> Path:
    try:
        file = in_mirror(url, mirror)
    except InputError as error:
        raise InputError(f"{url}: {error}") from None
    if (found := sha256_of(file)) != sha256:
        raise InputError(f'"{file}" has the SHA-256 {found}, not {sha256}. Replace it with a good copy of {url}.')
    return file


def download(url: str, sha256: str, folder: Path = DOWNLOADS, first_wait_s: float = 1.0) -> Path:
    """Download `url` below `folder` unless it is there already, waiting twice as long after each failure."""
    *above, name = _parts(url) or ["recording"]
    # The checksum in the path keeps apart files whose URLs differ only in their host or query.
    target = folder.joinpath(*above, sha256[:12], name)
    target.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(target.parent / ".lock"):
        if target.is_file() and sha256_of(target) == sha256:
            return target
        target.unlink(missing_ok=True)
        partial = target.with_name(f".{name}.partial")
        for attempt in range(1, ATTEMPTS + 1):
            try:
                _fetch(url, sha256, partial)
                return partial.replace(target)
            except (requests.RequestException, _WrongContent) as error:
                cause, final = _cause(error)
                if final or attempt == ATTEMPTS:
                    break
                log.warning("%s: %s; trying again", url, cause)
                time.sleep(first_wait_s * 2 ** (attempt - 1))
            finally:
                partial.unlink(missing_ok=True)
    raise InputError(
        f"{url} could not be downloaded in {attempt} attempt{'s' * (attempt > 1)}: {cause}. "
        "Check the address and its sha256, or give a folder with a copy as --config mirror=DIR."
    )


def _fetch(url: str, sha256: str, file: Path) -> None:
    with requests.get(url, stream=True, timeout=TIMEOUT_S) as response:
        response.raise_for_status()
        size = int(response.headers.get("Content-Length", 0)) or None
        # The bar goes past the job's log to the terminal, if there is one.
        bar = tqdm(
            desc=_parts(url)[-1], total=size, unit="B", unit_scale=True, leave=False, file=sys.__stderr__, disable=None
        )
        with bar, file.open("wb") as out:
            for chunk in response.iter_content(2**16):
                bar.update(out.write(chunk))
    if (found := sha256_of(file)) != sha256:
        raise _WrongContent(f"its SHA-256 is {found}, not {sha256}")


def _cause(error: Exception) -> tuple[str, bool]:
    """What went wrong, and whether another attempt would be pointless."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status = error.response.status_code
        return (f"the server answered {status} {error.response.reason}", status < 500 and status not in WORTH_RETRYING)
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the transfer broke off", False
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return "the server could not be reached", False
    return str(error), False


def local_copy(url: str, sha256: str, mirror: str | None) -> Path:
    return from_mirror(url, sha256, Path(mirror)) if mirror else download(url, sha256)
