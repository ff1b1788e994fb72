"""`report.html`: one page that needs no other file and no network."""

import base64
import importlib
import io
import re
from functools import partial
from importlib import metadata
from operator import itemgetter
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from PIL import Image

from eegsync.declarations.analysis import Analysis, analyses_in
from eegsync.declarations.question_kinds import OUTPUTS, kind_of
from eegsync.declarations.settings import People, Question, StudyKeys
from eegsync.errors import listing
from eegsync.files.layout import RESOURCES, catalogue
from eegsync.files.paths import file_name
from eegsync.report import bibliography
from eegsync.report.cohort import overview
from eegsync.report.grid import grid
from eegsync.report.methods import all_stored, amounts_text, preprocessing_text, software_text
from eegsync.report.references import about_references
from eegsync.report.robustness import COLUMNS
from eegsync.report.scorecard import VERDICTS, scorecard
from eegsync.report.templating import environment_for, number
from eegsync.report.texts import fill
from eegsync.store.records import read_json
from eegsync.store.tsv import read_tsv

MOST_ROWS = 200
MOST_PIXELS = (2400, 16000)


def _table(path: Path) -> dict[str, Any]:
    return _shown(read_tsv(path))


def _shown(frame: pd.DataFrame) -> dict[str, Any]:
    if list(frame) == ["reason"]:
        return {"reason": frame["reason"].iloc[0]}
    rows = [[number(cell, name) for name, cell in row.items()] for row in frame.head(MOST_ROWS).to_dict("records")]
    return {"columns": list(frame), "rows": rows, "more": max(len(frame) - MOST_ROWS, 0)}


def _figure(results: Path, file: str) -> dict[str, Any]:
    """`file` is the figure's path among the results, without its suffix."""
    plotted = read_tsv(results / f"{file}.tsv", 1)
    if list(plotted) == ["reason"]:
        return {"reason": plotted["reason"].iloc[0]}
    # Lossless WebP is almost as small as a PNG with a palette, which would take a pale shade for white.
    with Image.open(results / f"{file}.png") as image, io.BytesIO() as small:
        image.thumbnail(MOST_PIXELS)
        image.save(small, "webp", lossless=True, method=1, quality=25)
        return {"webp": base64.b64encode(small.getvalue()).decode(), "file": file}


def _methods_text(analysis: Analysis, config: StudyKeys, people: People, qc: pd.DataFrame) -> str:
    """`qc` has the analysis's rows of qc.tsv."""
    steps = importlib.import_module(f"{analysis.method.package}.methods")
    texts = [
        preprocessing_text(config, people, analysis.name, qc),
        steps.methods_text(analysis.settings, stored=all_stored(qc)),
        amounts_text(qc),
    ]
    return " ".join(filter(None, texts))


def _analysis(analysis: Analysis, results: Path, config: StudyKeys, people: People, qc: pd.DataFrame) -> dict[str, Any]:
    entry, folder, qc = analysis.catalogue, results / analysis.name, qc[qc["analysis"] == analysis.name]
    filled = partial(fill, paper=analysis.settings, study=config)
    figures = [
        {"name": key, "caption": filled(caption)} | _figure(results, f"{analysis.name}/figures/{key}")
        for key, caption in entry["figures"].items()
        if not key.startswith("person")
    ]
    tables = []
    for key, caption in entry["tables"].items():
        published = RESOURCES / analysis.method.name / f"{key}.tsv"
        ours = {"name": key, "caption": filled(caption), "ours": _table(folder / "tables" / f"{key}.tsv")}
        tables.append(ours | {"published": _table(published) if published.is_file() else None})
    return entry | {
        "name": analysis.name,
        # A name of the user's own could be that of another part of the page.
        "anchor": analysis.name if analysis.name == analysis.method.name else f"analyses.{analysis.name}",
        "figures": figures,
        "tables": tables,
        "methods": _methods_text(analysis, config, people, qc),
        "people": [filled(caption) for key, caption in entry["figures"].items() if key.startswith("person")],
        "people_drawn": len(list((folder / "figures" / "people").glob("*.png"))),
    }


def _pairwise(table: pd.DataFrame, answer: dict[str, Any]) -> pd.DataFrame:
    """Over time, only those at the time that leads."""
    if answer["is_over_time"]:
        table = table[table["time_ms"] == answer["lead"]["time_ms"]]
    return table.loc[:, :"ci_high_fwe"]


def _captions(keys: Question, answer: dict[str, Any]) -> dict[str, str]:
    key = OUTPUTS[kind_of(keys)].figures
    if kind_of(keys) == "test":
        if "reliability" in keys:
            key = "figures_of_reliability"
        elif answer["is_over_time"]:
            key = "figures_over_time"
        if keys["at"]:
            key = f"planned_{key}"
    return dict(catalogue("questions")[key])


def _question(name: str, keys: Question, results: Path) -> dict[str, Any]:
    folder, kind = results / "questions" / name, kind_of(keys)
    answer = dict(read_json(results / "work" / "questions" / name / "answer.json"))
    captions = _captions(keys, answer)
    question = answer | {
        "name": name,
        "kind": kind,
        "figures": [
            {"name": key, "caption": text} | _figure(results, f"questions/{name}/figures/{key}")
            for key, text in captions.items()
        ],
        "is_planned": bool(keys["at"]),
        "tests": _table(results / "work" / "questions" / name / "best.tsv"),
    }
    if kind == "test":
        question["pairwise"] = _shown(_pairwise(read_tsv(folder / "pairwise.tsv"), answer))
    elif kind == "norm":
        people = read_json(results / "work" / "questions" / name / "pages.json")["people"]
        question["pages"] = {person["subject"]: file_name(person["subject"]) for person in people}
        question["age_slopes"] = _table(folder / "age_slopes.tsv")
    return question


def _charting_library() -> str:
    """Plotly.js, as Plotly's Python package carries it."""
    file = metadata.distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Path(str(file)).read_text(encoding="utf-8")


def _remarks(qc: pd.DataFrame) -> pd.DataFrame:
    used = qc[qc["status"] == "used"]
    remarks = used.assign(remark=used["reason"].str.split("; ")).explode("remark").query("remark != ''")
    by_remark = remarks.groupby(["analysis", "remark"])["subject"]
    counted = by_remark.agg(recordings="size", subjects=lambda names: listing(names.unique(), 6))
    return counted.reset_index().astype(str)


def _arithmetic(table: pd.DataFrame) -> dict[str, Any]:
    """A table for each value of `agrees`. Only what cannot be checked has a reason."""
    tables = {}
    for agrees, rows in table.groupby("agrees"):
        tables[str(agrees)] = _shown(rows.drop(columns=["agrees", "reason"] if agrees in ("yes", "no") else "agrees"))
    return tables


def _paragraphs(questions: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The questions' methods. Those that have one test share a paragraph, which describes that test once."""
    by_test: dict[str, list[dict[str, Any]]] = {}
    for question in filter(itemgetter("methods"), questions):
        what_was_asked, *rest = re.split("(?:It|Each) was tested by ", question["methods"], maxsplit=1)
        by_test.setdefault("".join(rest) or question["name"], []).append(question | {"asked": what_was_asked})
    paragraphs = []
    for test, alike in by_test.items():
        text = alike[0]["methods"]
        if len(alike) > 1:
            text = (
                "".join(each["asked"] for each in alike)
                + f"Separately in each question, every value was tested by {test}"
            )
        paragraphs.append({"names": [each["name"] for each in alike], "text": text})
    return paragraphs


def page(results: Path, people: People, *, reran: bool = False) -> tuple[str, str]:
    """report.html and references.bib for a study's folder of results. With `reran`, that has a robustness.tsv."""
    provenance, qc = read_json(results / "provenance.json"), read_tsv(results / "qc.tsv")
    config, explorer, cohort = provenance["study"], read_json(results / "work" / "explorer.json"), overview(people, qc)
    questions = [_question(name, keys, results) for name, keys in config["questions"].items()]
    analyses = [_analysis(analysis, results, config, people, qc) for analysis in analyses_in(config).values()]
    software, template = software_text(provenance), environment_for(config).get_template("report.html")
    cited = bibliography.cited_in([software, *(entry["methods"] for entry in analyses + questions)])
    html = template.render(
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
        paragraphs=_paragraphs(questions),
        cited=list(map(bibliography.as_text, cited.values())),
        remarks=_shown(_remarks(qc)),
        arithmetic=_arithmetic(read_tsv(results / "arithmetic.tsv")),
        provenance=provenance,
        study_file=yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None),
    )
    return html, bibliography.as_bibtex(cited.values())
