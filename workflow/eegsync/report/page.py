"""`report.html`: one page that needs no other file and no network."""

import base64
import io
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from PIL import Image

from eegsync.declarations.settings import People, Question, StudyKeys, analyses_in
from eegsync.errors import listing
from eegsync.files.layout import RESOURCES, catalogue
from eegsync.report.cohort import overview
from eegsync.report.grid import grid
from eegsync.report.methods import all_stored, amounts_text, cited_in, preprocessing_text, software_text
from eegsync.report.references import about_references
from eegsync.report.robustness import COLUMNS
from eegsync.report.scorecard import VERDICTS, scorecard
from eegsync.report.templating import environment_for, number
from eegsync.report.texts import fill
from eegsync.store.records import read_json
from eegsync.store.tsv import read_tsv

MOST_ROWS = 200


def _table(path: Path) -> dict[str, Any]:
    return _shown(read_tsv(path))


def _shown(frame: pd.DataFrame) -> dict[str, Any]:
    if list(frame) == ["reason"]:
        return {"reason": frame["reason"].iloc[0]}
    rows = [[number(cell, name) for name, cell in row.items()] for row in frame.head(MOST_ROWS).to_dict("records")]
    return {"columns": list(frame), "rows": rows, "more": max(len(frame) - MOST_ROWS, 0)}


def _figure(stem: Path) -> dict[str, Any]:
    if list(plotted := read_tsv(stem.with_suffix(".tsv"), 1)) == ["reason"]:
        return {"reason": plotted["reason"].iloc[0]}
    # With a palette a figure takes a third of the room, and the files beside the page keep every colour.
    with Image.open(stem.with_suffix(".png")) as image, io.BytesIO() as small:
        image.convert("RGB").quantize(method=Image.Quantize.FASTOCTREE).save(small, "png")
        return {"png": base64.b64encode(small.getvalue()).decode()}


def _analysis(name: str, folder: Path, config: StudyKeys, people: People, qc: pd.DataFrame) -> dict[str, Any]:
    section, qc = analyses_in(config)[name], qc[qc["analysis"] == name]
    entry = catalogue(name, section.get("measures"))
    values = {
        "paper": section,
        "study": config,
        "preprocessing": preprocessing_text(config, people, name, qc),
        "stored": all_stored(qc),
    }
    filled = partial(fill, **values)

    figures = [
        {"name": key, "caption": filled(caption)} | _figure(folder / "figures" / key)
        for key, caption in entry["figures"].items()
        if not key.startswith("person")
    ]
    tables = []
    for key, caption in entry["tables"].items():
        published = RESOURCES / name / f"{key}.tsv"
        ours = {"name": key, "caption": filled(caption), "ours": _table(folder / "tables" / f"{key}.tsv")}
        tables.append(ours | {"published": _table(published) if published.is_file() else None})
    return entry | {
        "name": name,
        "figures": figures,
        "tables": tables,
        "methods": f"{filled(entry['methods'])} {amounts_text(qc)}".strip(),
        "people": [filled(caption) for key, caption in entry["figures"].items() if key.startswith("person")],
        "people_drawn": len(list((folder / "figures" / "people").glob("*.png"))),
    }


def _question(name: str, keys: Question, results: Path) -> dict[str, Any]:
    folder = results / "questions" / name
    captions = catalogue("questions")["figures_of_reliability" if "reliability" in keys else "figures"]
    return dict(read_json(results / "work" / "questions" / name / "answer.json")) | {
        "name": name,
        "figures": [
            {"name": key, "caption": text} | _figure(folder / "figures" / key) for key, text in captions.items()
        ],
        "tests": _table(results / "work" / "questions" / name / "best.tsv"),
    }


def _charting_library() -> str:
    """Plotly.js, as Plotly's Python package carries it."""
    file = metadata.distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Path(str(file)).read_text(encoding="utf-8")


def _remarks(qc: pd.DataFrame) -> pd.DataFrame:
    used = qc[qc["status"] == "used"]
    remarks = used.assign(remark=used["reason"].str.split("; ")).explode("remark").query("remark != ''")
    by_remark = remarks.groupby(["analysis", "remark"])["subject"]
    return by_remark.agg(recordings="size", subjects=lambda own: listing(own.unique(), 6)).reset_index().astype(str)


def page(results: Path, people: People, *, reran: bool = False) -> str:
    """report.html for a study's folder of results. With `reran`, that has a robustness.tsv."""
    provenance, qc = read_json(results / "provenance.json"), read_tsv(results / "qc.tsv")
    config, explorer, cohort = provenance["study"], read_json(results / "work" / "explorer.json"), overview(people, qc)
    questions = [_question(name, keys, results) for name, keys in config["questions"].items()]
    analyses = [_analysis(name, results / name, config, people, qc) for name in analyses_in(config)]
    software, template = software_text(provenance), environment_for(config).get_template("report.html")
    cited = cited_in([software, *(entry["methods"] for entry in analyses + questions)])
    return template.render(
        cohort=cohort | {"excluded": _shown(cohort["excluded"])},
        warnings=provenance["warnings"] + about_references(config, qc.to_dict("records")),
        questions=questions,
        verdicts=VERDICTS,
        papers=scorecard(read_tsv(results / "claims.tsv")),
        explorer=explorer,
        charting_library=_charting_library() if explorer["kinds"] else "",
        robustness=grid(read_tsv(results / "robustness.tsv") if reran else pd.DataFrame(columns=COLUMNS)),
        analyses=analyses,
        software=software,
        cited=sorted(cited + [entry["citation"] for entry in analyses if "citation" in entry]),
        remarks=_shown(_remarks(qc)),
        arithmetic={
            agrees: _shown(rows.drop(columns=["agrees"] + ["reason"] * (agrees in ("yes", "no"))))
            for agrees, rows in read_tsv(results / "arithmetic.tsv").groupby("agrees")
        },
        provenance=provenance,
        study_file=yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None),
    )
