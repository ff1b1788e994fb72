"""Recordings from URLs or a mirror folder. Only a file with the right SHA-256 gets its final name."""

import hashlib
import logging
import ssl
import sys
import time
from datetime import UTC
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import NamedTuple

import requests
from filelock import FileLock
from tqdm import tqdm

from eegsync.acquire.naming import copies_at, full_name, offered_name, parts_of
from eegsync.errors import InputError

DOWNLOADS = Path("resources/downloads")
ATTEMPTS = 5
TIMEOUT_S = 60
LONGEST_WAIT_S = 600
WORTH_RETRYING = {408, 425, 429}
"""The HTTP statuses below 500 that may pass: Request Timeout, Too Early and Too Many Requests."""

log = logging.getLogger(__name__)


class _WrongContent(Exception):
    pass


class _Failure(NamedTuple):
    cause: str
    final: bool = False
    """Whether another attempt would be pointless."""
    wait_s: float = 0
    remedy: str = "Check the address and its sha256"


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def in_mirror(url: str, mirror: Path) -> Path:
    """The mirror's copy: the longest end of the URL's path that names a file there."""
    parts = parts_of(url)
    for first in range(len(parts)):
        copies = copies_at(mirror.joinpath(*parts[first:]))
        if copies:
            return copies[0]
    raise InputError(
        f'the mirror "{mirror}" has no copy. Add it under the last folders of its URL, as in '
        "MIRROR/eegmat/1.0.0/Subject00_1.edf, or run without the mirror."
    )


def from_mirror(url: str, sha256: str, mirror: Path) -> Path:
    """The mirror's copy, once its checksum has been verified."""
    try:
        file = in_mirror(url, mirror)
    except InputError as error:
        raise InputError(f"{url}: {error}") from None
    actual = sha256_of(file)
    if actual != sha256:
        raise InputError(f'"{file}" has the SHA-256 {actual}, not {sha256}. Replace it with a good copy of {url}.')
    return file


def download(url: str, sha256: str, folder: Path = DOWNLOADS, first_wait_s: float = 1.0) -> Path:
    """Download `url` below `folder` unless it is there already.

    Each failure doubles the wait before the next attempt, which is never shorter than the server asks for.
    """
    *url_folders, name = parts_of(url)
    # The checksum in the path keeps apart files whose URLs differ only in their host or query.
    home = folder.joinpath(*url_folders, sha256[:12])
    home.mkdir(parents=True, exist_ok=True)
    with FileLock(home / ".lock"):
        for copy in copies_at(home / name):
            if sha256_of(copy) == sha256:
                return copy
            copy.unlink()
        partial = home / f".{name}.partial"
        for attempt in range(1, ATTEMPTS + 1):
            try:
                offered = _fetch(url, sha256, partial)
                return partial.replace(home / full_name(url, offered, partial))
            except (requests.RequestException, _WrongContent) as error:
                failure = _failure(error)
                if failure.final or attempt == ATTEMPTS:
                    break
                wait_s = max(first_wait_s * 2 ** (attempt - 1), failure.wait_s)
                log.warning("%s: %s; trying again in %.0f s", url, failure.cause, wait_s)
                time.sleep(wait_s)
            finally:
                partial.unlink(missing_ok=True)
    attempts = "1 attempt" if attempt == 1 else f"{attempt} attempts"
    raise InputError(
        f"{url} could not be downloaded in {attempts}: {failure.cause}. "
        f"{failure.remedy}, or give a folder with a copy as --config mirror=DIR."
    )


def _fetch(url: str, sha256: str, file: Path) -> str:
    """Write the URL's content to `file`, and return the name that the server gives it in a header or a redirection."""
    with requests.get(url, stream=True, timeout=TIMEOUT_S) as response:
        response.raise_for_status()
        # Behind some proxies the header comes twice, and reads "512, 512". It only sizes the bar.
        length = response.headers.get("Content-Length", "").partition(",")[0].strip()
        size = int(length) if length.isdecimal() else None
        name = parts_of(url)[-1]
        # The bar goes past the job's log to the terminal, if there is one.
        bar = tqdm(desc=name, total=size, unit="B", unit_scale=True, leave=False, file=sys.__stderr__, disable=None)
        with bar, file.open("wb") as out:
            for chunk in response.iter_content(2**16):
                bar.update(out.write(chunk))
    actual = sha256_of(file)
    if actual != sha256:
        raise _WrongContent(f"its SHA-256 is {actual}, not {sha256}")
    return offered_name(response.headers.get("Content-Disposition", "")) or parts_of(response.url)[-1]


def _retry_after_s(header: str) -> float:
    """The wait that a Retry-After header asks for, in seconds or by a date; 0 if it holds neither."""
    if header.strip().isdecimal():
        return float(header)
    try:
        date = parsedate_to_datetime(header)
    except (ValueError, OverflowError):
        return 0
    return date.replace(tzinfo=date.tzinfo or UTC).timestamp() - time.time()


def _certificate_fault(error: BaseException | None) -> str:
    """What is wrong with the server's certificate, or "" if the error has another cause."""
    # requests and urllib3 each wrap the ssl module's error in one of theirs.
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return getattr(error, "verify_message", str(error)).rstrip(".") if error else ""


def _failure(error: Exception) -> _Failure:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status = error.response.status_code
        wait_s = _retry_after_s(error.response.headers.get("Retry-After", ""))
        cause = f"the server answered {status} {error.response.reason}"
        if status < 500 and status not in WORTH_RETRYING:
            return _Failure(cause, final=True)
        if wait_s > LONGEST_WAIT_S:
            return _Failure(f"{cause}, and asks to wait {wait_s / 60:.0f} minutes", final=True, remedy="Run again then")
        return _Failure(cause, wait_s=wait_s)
    fault = _certificate_fault(error)
    if fault:
        remedy = "If your institution signs its own certificates, name its CA file in REQUESTS_CA_BUNDLE"
        return _Failure(f"the server's certificate could not be verified ({fault})", final=True, remedy=remedy)
    if isinstance(error, requests.exceptions.SSLError):
        return _Failure("no secure connection could be made")
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return _Failure("the transfer broke off")
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return _Failure("the server could not be reached")
    return _Failure(str(error))


def local_copy(url: str, sha256: str, mirror: str | None) -> Path:
    """The URL's file on this machine. With a mirror, nothing is downloaded."""
    return from_mirror(url, sha256, Path(mirror)) if mirror else download(url, sha256)
