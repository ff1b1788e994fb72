"""Follow the tutorial or a worked example as a reader does, with local recordings in the place of its downloads."""

import re
import shlex
import subprocess

import pytest

from support.making import MIRROR, ROOT, read_result, run

PAGE = ROOT / "docs/tutorial.md"
EXAMPLES = {
    re.search(r"^study: (\w+)", section, re.MULTILINE)[1]: section
    for section in (ROOT / "docs/examples.md").read_text().split("\n## ")[1:]
}
"""The text of each, by the name of its study."""
CURL = 'curl() { mkdir -p "$(dirname "$4")"; ln -s "$PWD/copies/${5#https://}" "$4"; test -e "$4"; }\n'
"""Stands in for `curl --fail --create-dirs -o FILE URL`."""
NUMBER = r"(?<![\w.])\d+(?:\.\d+)?"


def _copies():
    """Each URL's local file: the mirror's, or what `make physionet` has fetched."""
    rows = read_result(ROOT / "config/physionet.recordings.tsv")
    for url, sha256 in zip(rows["path"], rows["sha256"], strict=True):
        name = url.removeprefix("https://physionet.org/files/")
        places = [MIRROR / name, *(ROOT / "resources/downloads").glob(f"**/{sha256[:12]}/*.edf")]
        yield url, next((file for file in places if file.is_file()), None)


def _download(script, folder):
    copies = {url: file for url, file in _copies() if "/eegmmidb/" in url}
    if not all(copies.values()):
        pytest.skip("the manual's recordings are not at hand; `make physionet` fetches them")
    for url, file in copies.items():
        (link := folder / "copies" / url.removeprefix("https://")).parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(file)
    subprocess.run(["bash", "-e", "-c", CURL + script], cwd=folder, check=True)


def follow(text, folder, eegsync="eegsync"):
    """All that the text's commands print. `eegsync` is a program of this environment, or any path.

    A block of YAML is the study file, or if it is indented, an addition to it.
    """
    study, printed = folder / "study.yaml", ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "bash":
            _download(block, folder)
        elif language == "yaml":
            study.write_text(study.read_text() + block if block.startswith(" ") else block)
        elif language == "sh":
            _, *words = shlex.split(block)
            printed += run(eegsync, *words, *["--cores", 1] * (words[0] == "run"), folder=folder)
            assert study.is_file()
    return printed


def figure_of(example):
    """The path of the figure that an example shows, within its folder."""
    return re.search(r"That figure is `(.*?)`", EXAMPLES[example])[1]


def assert_says(actual, stated):
    """The same words, and nearly the same numbers."""

    def in_parts(text):
        return re.sub(NUMBER, "#", text).split(), [float(number) for number in re.findall(NUMBER, text)]

    words, numbers = in_parts(stated)
    assert in_parts(actual) == (words, pytest.approx(numbers, rel=0.05, abs=0.002))
