"""report.html of a study without papers, in a real browser. Its names would do harm if they were not kept as text."""

import base64
import io
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy import stats

from eegsync.report.templating import number
from support.browser import inspected, opened
from support.firefox import in_firefox
from support.making import TEN, read_result, scalp, snakemake, write_edf, write_study

pytestmark = [pytest.mark.workflow, pytest.mark.full]

SUBJECTS = ["</script><img src=x onerror=alert(1)>", "<!--<script>", "<b>%{y}", *"defgh"]
GROUPS, AFTER = ["<i>ill</i>", "well"], '"after" & <u>'


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("report"), []
    for subject in SUBJECTS:
        for condition in ("before", AFTER):
            signals = scalp(TEN, seed=len(rows))
            signals[0] += 1.5 * np.roll(signals[-1], 3) * (condition == AFTER)
            rows.append(
                (subject, condition.replace('"', '""').join('""'), write_edf(folder / f"{len(rows)}.edf", signals))
            )
    rows[-1][2].write_bytes(b"")
    people = pd.DataFrame({"subject": SUBJECTS, "group": GROUPS * 4, "age": range(20, 36, 2), "sex": [*"FFFMMMMM"]})
    people.to_csv(folder / "participants.tsv", sep="\t", index=False)
    questions = {
        "change": {"compare": "condition", "levels": [AFTER, "before"], "measures": ["connectivity.dwpli"]},
        "ageing": {"correlate": "age", "condition": "before", "measures": ["connectivity.coherence"]},
    }
    keys = {"participants": "participants.tsv", "questions": questions, "papers": {}}
    connectivity = {"measures": ["coherence", "dwpli"], "bands": {"theta": [4, 8], "alpha": [8, 13]}}
    snakemake("--configfile", write_study(folder, rows, connectivity=connectivity, **keys), folder=folder)
    return folder / "results/lab"


@pytest.fixture
def page(results):
    with opened(results / "report.html") as report:
        report.wait_for_selector("#explorer[aria-busy=false]")
        yield report


def choose(page, **labels):
    for name, label in labels.items():
        page.select_option(f"#explorer [name={name}]", label=label)
        page.wait_for_selector("#explorer[aria-busy=false]")
    return page.inner_text("#explorer-numbers")


def traces(page, plot):
    return page.evaluate(f"document.getElementById('explorer-{plot}').data")


def values(results, measure, condition, pair=("F3", "Oz")):
    rows = pd.read_parquet(results / "connectivity/metrics.parquet")
    rows = rows[(rows["measure"] == measure) & (rows["condition"] == condition) & (rows["band"] == "alpha")]
    return rows[(rows["site_a"] == pair[0]) & (rows["site_b"] == pair[1])].set_index("subject")["value"]


def test_the_first_screen_has_the_people_the_exclusion_and_the_answer_even_without_javascript(results):
    with opened(results / "report.html", javascript=False) as page:
        top = page.inner_text("header")
        assert (
            "8 people (aged 20–34 years, median 27; group: 4 <i>ill</i>, 4 well; sex: 3 F, 5 M); 15 recordings" in top
        )
        assert "1 recording, from one analysis or more: h." in top
        assert page.locator("#answers img").first.bounding_box()["y"] < 450
        assert page.locator("#connectivity img:visible").count() == 4
        assert page.locator("#explorer noscript p").is_visible()
    assert inspected(results / "report.html") == []


def test_the_answers_picture_has_the_values_of_the_test_that_leads(results):
    plotted = read_result(results / "questions/ageing/figures/answer.tsv").query("panel == 'subjects'")
    lead = read_result(results / "questions/ageing/tests.tsv").query("level == 'whole_head'").nsmallest(1, "p")
    assert read_result(results / "answers.tsv").set_index("question")["answer"]["ageing"] == "none_shown"
    assert stats.linregress(plotted["x"], plotted["value"]).slope == pytest.approx(lead["effect"].item(), rel=0.01)


def test_a_groups_mean_interval_and_people_are_those_of_the_metrics(results, page):
    said = choose(page, measure="Coherence", band="alpha", selection=f"Group: before, group: {GROUPS[0]}", pair="F3–Oz")
    coherences = values(results, "coherence", "before")[SUBJECTS[::2]]
    margin = np.ptp(stats.ttest_1samp(coherences, 0).confidence_interval()) / 2
    assert f"mean {coherences.mean():.3g} ± {margin:.3g} (95% CI), n = 4; chance is 0.2" in said
    assert sorted(filter(None, traces(page, "people")[0]["y"])) == pytest.approx(sorted(coherences), rel=0.005)
    assert GROUPS[0] in page.text_content("#explorer-people")


def test_a_questions_pair_has_its_test_and_a_line_for_each_person(results, page):
    said = choose(page, measure="dwPLI", band="alpha", selection="Question: change", pair="F3–Oz")
    tests = read_result(results / "questions/change/tests.tsv").query("band == 'alpha' and level == 'pair'")
    test = tests.query("site_a == 'F3' and site_b == 'Oz'").iloc[0]
    assert f"effect {number(str(test['effect']))} (95% CI {number(str(test['ci_low']))} to" in said
    assert f"family-wise p = {number(str(test['p_fwe']))}" in said
    assert len(traces(page, "matrix")[1]["x"]) == (tests["p_fwe"] <= 0.05).sum() > 0
    lines = np.array(traces(page, "people")[0]["y"], float).reshape(-1, 3)
    assert len(lines) == 7
    assert np.mean(lines[:, 1] - lines[:, 0]) == pytest.approx(test["effect"], abs=0.002)


def test_pointing_clicking_and_the_arrow_keys_choose_a_pair_and_names_stay_text(page):
    choose(page, measure="dwPLI", selection="Condition: before")
    page.locator("#explorer-matrix").scroll_into_view_if_needed()
    box, sites = page.locator("#explorer-matrix .nsewdrag").bounding_box(), ["F3", "Fz", "F4", "C3", "Cz"]

    def cell(row, column):
        return [
            box[at] + box[size] * (sites.index(site) + 0.5) / 10
            for at, size, site in (("x", "width", column), ("y", "height", row))
        ]

    def wait_for(text):
        page.locator("#explorer-numbers", has_text=text).wait_for()

    page.mouse.move(*cell("Cz", "F4"))
    wait_for("F4–Cz: ")
    page.mouse.click(*cell("Cz", "F4"))
    page.mouse.move(*cell("Fz", "F3"))
    wait_for("F4–Cz (held)")
    page.locator("#explorer-matrix").press("ArrowUp")
    wait_for("Fz–Cz (held)")
    assert choose(page, band="theta").startswith("Fz–Cz (held)")
    for index, name in enumerate(sorted(SUBJECTS)[:3]):
        page.evaluate("at => Plotly.Fx.hover('explorer-people', [{curveNumber: 0, pointNumber: at}])", 2 * index)
        page.locator("#explorer-people .hoverlayer", has_text=name).wait_for()


def test_pointing_along_the_thickest_line_reads_out_its_pair(page):
    choose(page, measure="Coherence", band="alpha", selection="Condition: before")
    page.locator("#explorer-head").scroll_into_view_if_needed()
    thickest = page.locator("#explorer-head .scatterlayer .js-line").last
    read = []
    for share in np.linspace(0.15, 0.85, 8):
        x, y = thickest.evaluate(
            """(line, share) => {
              const point = line.getPointAtLength(share * line.getTotalLength()).matrixTransform(line.getScreenCTM());
              return [point.x, point.y];
            }""",
            share,
        )
        page.mouse.move(x, y)
        page.wait_for_timeout(120)  # Plotly answers at most every 50 ms
        read.append(int(page.input_value("[name=pair]")))
    assert read.count(traces(page, "head")[-2]["meta"]) >= 7  # another line may cross it


def test_it_opens_on_the_first_question_and_a_tap_holds_a_pair(results):
    with opened(results / "report.html", touch=True) as page:
        page.locator("#explorer[aria-busy=false]").wait_for()
        first = read_result(results / "answers.tsv")["question"][0]
        assert page.input_value("[name=selection]") == f"?{first}"
        page.locator("#explorer-matrix").scroll_into_view_if_needed()
        box = page.locator("#explorer-matrix .nsewdrag").bounding_box()
        page.touchscreen.tap(box["x"] + 0.25 * box["width"], box["y"] + 0.45 * box["height"])
        page.wait_for_timeout(600)  # a browser follows a tap with a click
        assert page.inner_text("#explorer-numbers").startswith("F4–Cz (held)")


def test_in_print_the_explorers_pictures_lie_apart(results):
    with opened(results / "report.html") as page:
        page.locator("#explorer[aria-busy=false]").wait_for()
        page.emulate_media(media="print")
        boxes = [page.locator(f"#explorer-{name} svg").first.bounding_box() for name in ("matrix", "head", "people")]
        assert all(above["y"] + above["height"] <= below["y"] + 1 for above, below in pairwise(boxes))


def test_in_firefox_the_explorer_follows_the_mouse_holds_a_tap_and_prints_apart(results):
    matrix = "#explorer-matrix .nsewdrag"
    with in_firefox(results / "report.html") as page:
        page.wait_for("#explorer[aria-busy=false]")
        first = read_result(results / "answers.tsv")["question"][0]
        assert page.element("[name=selection]").get_property("value") == f"?{first}"
        assert "<code>" not in page.element("main").text
        page.point(matrix, 0.05, 0.15)
        page.wait_for("#explorer-numbers", "F3–Fz: ")
        page.point(matrix, 0.25, 0.45, "touch", click=True)
        page.wait_for("#explorer-numbers", "F4–Cz (held)")
        page.choose(band="theta")
        page.wait_for("#explorer[aria-busy=false] #explorer-numbers", "F4–Cz (held)")
        page.as_in_print()
        boxes = [page.element(f"#explorer-{name} svg").rect for name in ("matrix", "head", "people")]
        assert all(above["y"] + above["height"] <= below["y"] + 1 for above, below in pairwise(boxes))


def test_in_firefox_pointing_along_the_thickest_line_reads_out_its_pair(results):
    with in_firefox(results / "report.html") as page:
        page.wait_for("#explorer[aria-busy=false]")
        page.choose(measure="Coherence", band="alpha", selection="Condition: before")
        line = page.driver.find_elements("css selector", "#explorer-head .scatterlayer .js-line")[-1]
        pair = page.driver.execute_script("return document.getElementById('explorer-head').data.at(-2).meta")
        read = []
        for share in np.linspace(0.15, 0.85, 8):
            page.point_along(line, share)
            read.append(int(page.element("[name=pair]").get_property("value")))
        assert read.count(pair) >= 7  # another line may cross it


def test_each_figure_on_the_page_has_every_pixel_of_the_file_that_its_caption_names(results, page):
    figures = page.locator("figure:has(img)").all()
    assert len(figures) > 5
    for figure in figures:
        file = results / figure.locator("span.note code").first.inner_text()
        shown = Image.open(io.BytesIO(base64.b64decode(figure.locator("img").get_attribute("src").partition(",")[2])))
        assert np.array_equal(shown.convert("RGB"), Image.open(file))
        assert file.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
    assert "<code>" not in page.inner_text("main")


def test_no_pair_below_chance_is_drawn_as_a_strong_one(page):
    choose(page, measure="dwPLI", band="alpha", selection="Condition: before")
    assert np.nanmin(np.array(traces(page, "matrix")[0]["z"], float)) < 0
    view = {"shown": [-0.9, 0.3, 0.1, None, 0.5, 0.15, 0, 0, 0, 0, 0, 0], "chance": 0.2}
    assert page.evaluate("view => plots.strongest(view)", view) == [4, 1]
    assert page.evaluate("view => plots.strongest(view)", view | {"signed": True}) == [0, 4, 1]


def test_the_methods_are_filled_in_from_the_run(page):
    text = page.inner_text("#methods")
    for words in (
        "of 8 people (aged 20–34 years",
        "We excluded 1 further recording",
        "10 EEG channels, sampled at 128 Hz",
        "windows of 2 s",
        "a paired t test",
        "(2011). An improved index of phase-synchronization",
        "MNE-Python 1.",
    ):
        assert words in text
    assert "Hipp" not in text
