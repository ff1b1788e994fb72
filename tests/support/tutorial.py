"""Follow docs/tutorial.md as a reader does, with local recordings in the place of its downloads."""

import subprocess

import pytest

from support.making import MIRROR, ROOT, read_result, run
from support.manual import blocks, commands

PAGE = ROOT / "docs/tutorial.md"
CURL = 'curl() { mkdir -p "$(dirname "$4")"; ln -s "$PWD/copies/${5#https://}" "$4"; test -e "$4"; }\n'
"""Stands in for `curl --fail --create-dirs -o FILE URL`."""


def _copies():
    """Each URL's local file: the mirror's, or what `make physionet` has fetched."""
    rows = read_result(ROOT / "config/physionet.recordings.tsv")
    for url, sha256 in zip(rows["path"], rows["sha256"], strict=True):
        name = url.removeprefix("https://physionet.org/files/")
        places = [MIRROR / name, *(ROOT / "resources/downloads").glob(f"**/{sha256[:12]}/*.edf")]
        yield url, next((file for file in places if file.is_file()), None)


def follow(folder, eegsync="eegsync"):
    """All that the page's commands print. `eegsync` is a program of this environment, or any path."""
    copies = dict(_copies())
    if not all(file for url, file in copies.items() if url.endswith(("R01.edf", "R02.edf"))):
        pytest.skip("the tutorial's recordings are not at hand; `make physionet` fetches them")
    for url, file in copies.items():
        if file:
            (link := folder / "copies" / url.removeprefix("https://")).parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(file)
    (download,), (study, planned) = blocks("bash", [PAGE]), blocks("yaml", [PAGE])
    subprocess.run(["bash", "-e", "-c", CURL + download], cwd=folder, check=True)
    printed = ""
    for _, *words in commands([PAGE]):
        printed += run(eegsync, *words, *["--cores", 1] * (words[0] == "run"), folder=folder)
        if words[0] == "init":
            assert (folder / "study.yaml").is_file()
            (folder / "study.yaml").write_text(study)
        elif words[0] == "run":
            (folder / "study.yaml").write_text(study + planned)
    return printed
