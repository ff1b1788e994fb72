"""The catalogues' sentences, filled in with a study's settings."""

import re
from typing import Any

from eegsync.declarations.analysis import method_with_instances


def title_of(name: str) -> str:
    """'Figure 3' for figure3, 'Zero lag' for zero_lag, and 'dwPLI' for the figure of that measure."""
    if measure := method_with_instances().measures.get(name):
        return measure.heading
    stem = name.rstrip("0123456789")
    return f"{stem.replace('_', ' ').capitalize()} {name[len(stem) :]}".strip()


def fill(text: str, /, **values: Any) -> str:
    """Plain text: whoever shows it escapes it."""
    import jinja2

    environment = jinja2.Environment(undefined=jinja2.StrictUndefined, autoescape=False)
    environment.filters["g"] = lambda value: f"{value:g}"
    environment.filters["span"] = lambda edges: f"{edges[0]:g}–{edges[1]:g}"
    environment.filters["bands"] = lambda bands: ", ".join(f"{n} {a:g}–{b:g}" for n, (a, b) in bands.items()) + " Hz"
    return environment.from_string(text).render(values)


def as_rst(text: str) -> str:
    """For Snakemake's report, which reads a caption first as a template and then as reStructuredText."""
    return re.sub(r"([\\*_|<>{}%#:])", r"\\\1", " ".join(text.replace("`", "").split())) + "\n"
