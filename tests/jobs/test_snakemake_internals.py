import re
from types import SimpleNamespace

import pytest
import snakemake.cli
import snakemake.rules

from eegsync.cli import main
from eegsync.errors import InputError
from eegsync.files.layout import LIBRARY, ROOT, RULES
from eegsync.jobs import snakemake_internals
from support.making import run


def test_no_other_file_reaches_into_snakemake():
    files = [ROOT / "Snakefile", *RULES.glob("*.smk"), *LIBRARY.rglob("*.py")]
    text = "\n".join(file.read_text() for file in files if file.stem != "snakemake_internals")
    assert set(re.findall(r"^ *(?:from|import) (snakemake[\w.]*)", text, re.MULTILINE)) == {
        "snakemake.exceptions",
        "snakemake.utils",
    }
    assert set(re.findall(r"\bworkflow\.(\w+)", text)) == {"current_basedir"}


def test_all_that_is_lacking_is_named_with_a_remedy(monkeypatch):
    monkeypatch.delattr(snakemake.rules.Rule, "is_producer")
    with pytest.raises(InputError, match=r"lacks snakemake.rules.Rule.is_producer, workflow.rules.*pip install"):
        snakemake_internals.require(SimpleNamespace())


def test_the_command_says_plainly_that_snakemake_lacks_its_parser(monkeypatch, capsys):
    monkeypatch.delattr(snakemake.cli, "get_profile_dir")
    assert main(["run", "--dry-run"]) == 2
    assert "This version of Snakemake lacks snakemake.cli.get_profile_dir" in capsys.readouterr().err


@pytest.mark.workflow
def test_the_snakefile_stops_before_it_uses_what_is_lacking(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f'import snakemake.rules\ndel snakemake.rules.Rule.expand_input\ninclude: "{ROOT / "Snakefile"}"\n'
    )
    printed = run("snakemake", "--dry-run", folder=tmp_path, ok=False)
    assert "This version of Snakemake lacks snakemake.rules.Rule.expand_input" in printed
    assert "Traceback" not in printed
