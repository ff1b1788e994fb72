import json

import pytest

from eegsync.errors import InputError
from eegsync.upkeep import checksums
from eegsync.upkeep.record import Contents, Entry, Record


def test_the_later_line_counts_and_a_broken_one_or_a_path_outside_does_not(tmp_path):
    (tmp_path / "a.tsv").write_text("a")
    record = Record(tmp_path)
    record.append([Entry("a.tsv", recipe="old"), Entry("a.tsv", recipe="new", files=record.contents_of("a.tsv"))])
    record.append([Entry("b.tsv", files={"../mine.tsv": Contents(1, 1, "")})])
    with record.file.open("a") as file:
        file.write('{"output": "c.tsv", "ru')
    assert Record(tmp_path).entries == {"a.tsv": record.entries["a.tsv"]}


def test_a_record_of_a_later_format_is_refused(tmp_path):
    (tmp_path / "made.jsonl").write_text(json.dumps({"format_version": 2}))
    with pytest.raises(InputError, match="later version"):
        Record(tmp_path)


def test_a_recording_is_read_once_and_again_only_when_it_has_been_moved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".snakemake").mkdir()
    files, read = [tmp_path / name for name in "abc"], []
    for file in files:
        file.write_text(file.name)
    monkeypatch.setattr(checksums, "sha256_of", lambda file: read.append(file.name) or file.read_text())

    def one_run():
        known = checksums.Checksums()
        contents = "".join(map(known.of, files))
        known.save()
        return contents

    assert (one_run(), one_run(), read) == ("abc", "abc", list("abc"))
    files[0].rename("between")
    files[1].rename(files[0])
    (tmp_path / "between").rename(files[1])
    assert (one_run(), read) == ("bac", list("abcab"))
