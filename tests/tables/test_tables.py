import csv
import io
import re

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eegsync.errors import InputError
from eegsync.files import limits
from eegsync.study.file import read_study_file
from eegsync.study.participants import read_participants
from eegsync.study.resolve import resolve_study
from eegsync.study.traits import numbers_in
from eegsync.tables.table import read_table
from support.making import SHARED, write_study

SUBJECTS = ["007", "010", "Zoé"]
RIGHT = {"age": {"007": 9.5, "010": 12.25, "Zoé": 31}, "iq": {"007": 104, "010": 98}}
CLEAN = "subject\tage\tiq\n007\t9.5\t104\n010\t12.25\t98\nZoé\t31\t\n"
CASES = SHARED / "inputs" / "participants"


def read(path, content=None):
    """Each column's numbers by subject, and the warnings. Any `content` is written to the file first."""
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    table = read_participants(path)
    visits = [(subject, "") for subject in SUBJECTS]
    values, warnings = {}, []
    for column in RIGHT:
        numbers = numbers_in([table], column, visits, warnings)
        values[column] = {subject: numbers[subject, ""] for subject, _ in numbers}
    return values, table.warnings + warnings


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\t", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252") + b";;\r\n",
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        "\ufeffMy study, visit 2,,\n,,\n SUBJECT , Age , IQ \n"
        + CLEAN.partition("\n")[2].replace("\t", ",").replace("\n", "\n\n"),
        CLEAN.replace("subject\t", "Participant ID\t").replace("iq\n", "iq\tID\n"),
        "sep=;\r" + CLEAN.replace("\t", ";").replace("\n", "\r"),
        'participant_id,age,iq\nsub-007,"9,5",104\nsub-010,"12,25",98\nsub-Zoe\u0301,31,n/a',
    ],
)
def test_a_table_as_spreadsheets_save_it_reads_as_the_clean_one(tmp_path, content):
    assert read(tmp_path / "p.csv", content)[0] == RIGHT


def test_a_workbook_reads_as_the_clean_table_with_its_formatted_zeros(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    sheet = book.create_sheet()
    for row in (["Cohort"], [], ["Subject", "Age", "IQ"], [7, 9.5, 104], ["010", 12.25, 98.0], ["Zoé", 31]):
        sheet.append(row)
    sheet["A4"].number_format = "000"
    book.save(tmp_path / "p.xlsx")
    assert read(tmp_path / "p.xlsx") == (RIGHT, [])


def test_lost_zeros_are_matched_with_a_warning(tmp_path):
    values, warnings = read(tmp_path / "p.tsv", CLEAN.replace("007", "7").replace("010", "10"))
    assert values == RIGHT
    assert "leading zeros" in warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            CLEAN.replace("9.5", "8-12").replace("31", "30+"),
            r'row 2: age "8-12" is not a number.*\n.*row 4: age "30\+"',
        ),
        (CLEAN + "007\t10\t99\n", "007 stands in rows 2 and 5"),
        (CLEAN.replace("104", "1,040"), "could be 1.04 or 1040"),
        (CLEAN.replace("\t", ",").replace("9.5", "9,5"), "row 2 has more cells"),
        (CLEAN.replace("007", '"007'), "quote opens here"),
        (CLEAN.replace("subject", "name"), "needs a header row with the column subject"),
        (CLEAN.replace("iq", "Age"), 'two columns "age"'),
        (CLEAN.replace("age", "ages"), 'Did you mean "ages"'),
        (b"", "It is empty"),
        (b"\xd0\xcf\x11\xe0 old", "old Excel file"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_an_ambiguous_or_broken_table_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=f"p.tsv.*{message}"):
        read(tmp_path / "p.tsv", content)


def test_a_subject_without_a_row_is_kept_and_named(tmp_path):
    (tmp_path / "p.tsv").write_text(CLEAN.replace("010\t12.25\t98\n", ""))
    for subject in SUBJECTS:
        (tmp_path / f"{subject}.edf").touch()
    rows = [(subject, "eyes_closed", f"{subject}.edf") for subject in SUBJECTS]
    file = write_study(tmp_path, rows, participants="p.tsv", papers={"kaiser": {"age": "age"}})
    study = resolve_study(read_study_file(file), [file])
    assert (len(study.sources), study.traits_for("kaiser")) == (3, {"age": {"007": 9.5, "Zoé": 31}})
    assert 'no "age" for 010' in study.warnings[0]


@pytest.mark.skipif(not CASES.is_dir(), reason="the cases are not in ../shared")
def test_every_shared_table_gives_its_right_result():
    for name in (
        "clean.tsv",
        "excel-europe.csv",
        "excel-unicode.txt",
        "title-row.csv",
        "bids-prefix.tsv",
        "zeros-lost.csv",
    ):
        assert read(CASES / name)[0] == RIGHT
    assert "010" not in read(CASES / "subject-missing.tsv")[0]["age"]
    for name, message in (("age-range.tsv", "8-12"), ("subject-twice.tsv", "007 stands in rows 2 and 3")):
        with pytest.raises(InputError, match=message):
            read(CASES / name)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(*2 * [st.text("ab0é,;\"' =", min_size=1, max_size=6).map(str.strip).filter(bool)]),
        min_size=1,
        max_size=5,
    ),
    st.sampled_from("\t,;"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_any_cells_survive_any_usual_way_of_saving(tmp_path_factory, rows, separator, encoding, ending):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows([("Subject", "Path"), *rows])
    file = tmp_path_factory.getbasetemp() / "any.csv"
    file.write_bytes(text.getvalue().encode(encoding))
    assert [tuple(row.cells.values()) for row in read_table(file, ["subject", "path"]).rows] == rows


def test_a_table_beyond_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "p.tsv").open("wb") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    with pytest.raises(InputError, match="beyond eegsync's limit"):
        read(tmp_path / "p.tsv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("study: a\nstudy: b\n", 'line 2: the key "study" stands twice'),
        ("papers:\n\tfaustino: {}\n", "Indent with spaces"),
        ('recordings: "C:\\Users\\lab"\n', "single quotes"),
        ("just words", "is no study file"),
        ("a: " + "[" * 5000, "levels of nesting"),
        ("k0: &k0 [x]\n" + "".join(f"k{n + 1}: &k{n + 1} [{f'*k{n}, ' * 9}]\n" for n in range(12)), "values"),
        ("a: &a [*a]", "values"),
        ("#" * (limits.STUDY_BYTES + 1), "bytes"),
    ],
    ids=range(8),
)
def test_a_broken_or_huge_study_file_is_refused(tmp_path, text, message):
    (tmp_path / "study.yaml").write_text(text)
    with pytest.raises(InputError, match=f"study.yaml.*{re.escape(message)}"):
        read_study_file(tmp_path / "study.yaml")


def test_a_study_file_from_notepad_keeps_its_zeros(tmp_path):
    (tmp_path / "study.yaml").write_bytes("people: [007, 010, Zoé]\r\nseed: 10\r\n".encode("utf-16"))
    assert read_study_file(tmp_path / "study.yaml") == {"people": SUBJECTS, "seed": 10}
