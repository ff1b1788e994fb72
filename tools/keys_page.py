"""config/README.md, written from the schemas. After changing one, run `make keys-page`."""

import yaml

from eegsync.declarations.analysis import paper_names
from eegsync.files import limits
from eegsync.files.layout import PRESETS, SCHEMAS, own_yaml
from eegsync.study.schema import is_section, number_text, study_schema

HEAD = f"""\
# Every key of a study file

This page is written from `workflow/schemas/`, where the defaults stand. A study needs `study`; at least one of
`connectivity`, `analyses` and `papers`; and one of `recordings`, `bids` and `simulate`. The papers' defaults are
the papers' own values. A path is relative to the file that names it. On the command line,
`--config seed=1 'artifacts={{detect: false}}'` sets keys too.

Every number must be finite, and within the limits that stand beside its key.
A band is at least {limits.FINEST_HZ:g} Hz wide, and its lower edge is 0 or at least as much.
`robustness` holds at most {limits.RERUNS} values in all, each within the limits of its own key.
The whole file holds at most {limits.STUDY_VALUES:,} keys and values, in {limits.STUDY_BYTES // 2**20} MB.
"""


def keys_in(schema, above=""):
    for key, rule in schema["properties"].items():
        yield f"{above}{key}", rule
        if is_section(rule) and key not in ("papers", "connectivity"):
            yield from keys_in(rule, f"{above}{key}.")


def _limits(rule):
    """The limits of a key in each of its forms, and then those of what it holds."""
    words = [", ".join(limits) for limits in map(_limits, rule.get("anyOf", [])) if limits]
    if "maximum" in rule or "exclusiveMaximum" in rule:
        low = number_text(rule["minimum"]) if "minimum" in rule else f"above {rule['exclusiveMinimum']}"
        high = number_text(rule["maximum"]) if "maximum" in rule else f"below {rule['exclusiveMaximum']}"
        words.append(f"{low} to {high}")
    if "maxItems" in rule:
        fixed = rule.get("minItems") == rule["maxItems"]
        words.append(f"a list of {'' if fixed else 'up to '}{rule['maxItems']:,}")
    if "maxProperties" in rule:
        words.append(f"a map of up to {rule['maxProperties']:,}")
    words = [" or ".join(words)] if words else []
    for part in (rule.get("items"), rule.get("additionalProperties")):
        if part:
            words += [f"each {text}" for text in _limits(part)]
    return words


def _table(title, schema, kind="key"):
    columns = [kind, "default", "meaning", "limits"] if kind == "key" else [kind, "default", "meaning"]
    lines = [f"\n## {title}\n", f"| {' | '.join(columns)} |", "|---" * len(columns) + "|"]
    for key, rule in keys_in(schema):
        shown = yaml.safe_dump([rule.get("default")], default_flow_style=True, width=9999, sort_keys=False).strip()[
            1:-1
        ]
        default = f"`{shown}`" if "default" in rule and not is_section(rule) else ""
        cells = [f"`{key}`", default, rule["description"], ", ".join(_limits(rule)).replace("each each", "each")]
        lines.append(f"| {' | '.join(cells[: len(columns)])} |")
    return "\n".join(lines) + "\n"


def page():
    schema = study_schema()
    papers = (_table(f"papers.{paper}", schema["properties"]["papers"]["properties"][paper]) for paper in paper_names())
    tables = (
        _table(f"The table of {name}", own_yaml(SCHEMAS / f"{name}.yaml"), "column")
        for name in ("recordings", "participants")
    )
    question = _table("A question", schema["properties"]["questions"]["additionalProperties"])
    connectivity = _table("connectivity", schema["properties"]["connectivity"])
    return "".join([HEAD, _table("The study", schema), connectivity, question, *papers, *tables])


if __name__ == "__main__":
    (PRESETS / "README.md").write_text(page(), encoding="utf-8")
