"""config/README.md, written from the schemas. After changing one, run `make keys-page`."""

import yaml

from eegsync.declarations.analysis import paper_names
from eegsync.files.layout import PRESETS, SCHEMAS, own_yaml
from eegsync.study.schema import study_schema

HEAD = """\
# Every key of a study file

This page is written from `workflow/schemas/`, where the defaults stand. A study needs `study`; at least one of
`connectivity`, `analyses` and `papers`; and one of `recordings`, `bids` and `simulate`. The papers' defaults are
the papers' own values. A path is relative to the file that names it. On the command line,
`--config seed=1 'artifacts={detect: false}'` sets keys too.
"""


def keys_in(schema, above=""):
    for key, rule in schema["properties"].items():
        yield f"{above}{key}", rule
        if "properties" in rule and key not in ("papers", "connectivity"):
            yield from keys_in(rule, f"{above}{key}.")


def _table(title, schema, kind="key"):
    lines = [f"\n## {title}\n", f"| {kind} | default | meaning |", "|---|---|---|"]
    for key, rule in keys_in(schema):
        shown = yaml.safe_dump([rule.get("default")], default_flow_style=True, width=9999, sort_keys=False).strip()[
            1:-1
        ]
        default = f"`{shown}`" if "default" in rule and "properties" not in rule else ""
        lines.append(f"| `{key}` | {default} | {rule['description']} |")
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
