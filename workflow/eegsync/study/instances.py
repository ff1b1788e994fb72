"""The names under `analyses`. Each becomes a folder of results and the name of some rules, so it must be free."""

import re
from collections.abc import Iterable, Iterator

from eegsync.declarations.analysis import FURTHER_INSTANCES, methods
from eegsync.files.layout import ROOT, RULES

OUR_FOLDERS = ("work", "logs", "halves", "outdated")
"""Beside those that have the name of a rule, such as `questions`."""
RULE_ENDINGS = ("", "_metric", "_stats", "_figures")
"""Of the rules that each instance gets."""


def _taken() -> set[str]:
    texts = (file.read_text(encoding="utf-8") for file in (ROOT / "Snakefile", *RULES.glob("*.smk")))
    rules = {name for text in texts for name in re.findall(r"^ *rule (\w+):", text, re.MULTILINE)}
    return {*OUR_FOLDERS, *rules, *(method + ending for method in methods() for ending in RULE_ENDINGS)}


def name_problems(names: Iterable[str]) -> Iterator[str]:
    """Many disks do not tell capitals apart, so neither does this."""
    owners: dict[str, str] = {}
    for name in names:
        needed = {name.casefold() + ending for ending in RULE_ENDINGS}
        if name.casefold() in methods():
            yield f'{FURTHER_INSTANCES}: "{name}" is the name of one of our analyses. Choose another.'
        elif needed & _taken() or any(rule.startswith("rerun_") for rule in needed):
            yield f'{FURTHER_INSTANCES}: "{name}" is the name of one of our folders or steps. Choose another.'
        elif clashing := needed & owners.keys():
            yield f'{FURTHER_INSTANCES}: "{owners[min(clashing)]}" and "{name}" are too alike. Rename one.'
        owners |= dict.fromkeys(needed, name)
