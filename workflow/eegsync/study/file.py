"""Reading a study file, with a message for whatever YAML would get wrong or pass over in silence."""

from pathlib import Path
from typing import Any

import yaml

from eegsync.errors import InputError, did_you_mean
from eegsync.files import limits
from eegsync.tables.text import as_it_looks, decoded


def _check_size(text: str, name: str) -> None:
    """Refuse a file that is too deep or too large once its aliases are expanded.

    Only the parser's events are counted, so neither deep nesting nor aliases of aliases cost anything.
    """
    open_nodes: list[tuple[str | None, int]] = []  # each one's anchor, and the total where it began
    size_of_anchor: dict[str | None, int] = {}
    total = 0
    for event in yaml.parse(text, yaml.SafeLoader):
        if isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, total))
            size_of_anchor[event.anchor] = limits.STUDY_VALUES  # an alias inside its own anchor would never end
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, total_before = open_nodes.pop()
            size_of_anchor[anchor] = total - total_before
        if isinstance(event, yaml.AliasEvent):
            total += size_of_anchor.get(event.anchor, 1)
        else:
            total += 1
        limits.check(len(open_nodes), limits.STUDY_DEPTH, f"{name}: levels of nesting")
        limits.check(total, limits.STUDY_VALUES, f"{name}: values")


class _Loader(yaml.SafeLoader):
    """Refuses a key that stands twice, and keeps 007 and 2024-05-01 as the text that they are."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f'the key "{key.value}" stands twice', problem_mark=key.start_mark)
            seen.add(str(key.value))
        return dict(super().construct_mapping(node, deep))

    def whole_number(self, node: yaml.ScalarNode) -> int | str:
        """Read digits as a number only if it would be written the same way again."""
        text = str(node.value)
        if text.lstrip("+-").isdigit() and str(int(text)) == text:
            return int(text)
        return text


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.whole_number)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", _Loader.construct_yaml_str)  # type: ignore[type-var]


def _explained(error: yaml.YAMLError, file_name: str) -> str:
    """Word YAML's complaint with its line, and with the remedy for the two commonest."""
    mark = getattr(error, "problem_mark", None)
    place = f"{file_name}, line {mark.line + 1}" if mark else file_name
    cause = getattr(error, "problem", None) or str(error)
    message = f"{place}: {cause}."
    if "\\t" in cause:
        message += " Indent with spaces, not tabs."
    elif "escape" in cause:
        message += " Write a path with / or in 'single quotes'."
    return message.strip()


def read_study_file(path: Path) -> dict[str, Any]:
    """Return the keys of a study file as they are written, before any check against the schema."""
    if not path.is_file():
        names = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f'The study file "{path}" does not exist.{did_you_mean(path.name, names)}')
    limits.check(path.stat().st_size, limits.STUDY_BYTES, f"{path.name}: bytes")
    text = as_it_looks(decoded(path.read_bytes(), path, []))
    try:
        _check_size(text, path.name)
        keys = yaml.load(text, _Loader)
    except yaml.YAMLError as error:
        raise InputError(_explained(error, path.name)) from None
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(f"{path.name}: a number in it is too long or cannot be read.") from None
    if not isinstance(keys, dict):
        raise InputError(f'{path.name} is no study file: it should hold keys, such as "study: mylab".')
    return keys
