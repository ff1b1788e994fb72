"""The manual's pages, and the examples and commands on them."""

import re
import shlex

from support.making import ROOT

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(language, pages=PAGES):
    return [block for page in pages for block in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)]


def commands(pages=PAGES):
    """Each as a list of words."""
    return [shlex.split(line, comments=True) for block in blocks("sh", pages) for line in block.splitlines() if line]
