"""Each public function has an example in its docstring, and every example in the package runs."""

import doctest
import importlib
import inspect

import matplotlib as mpl
import pytest

import eegsync
from eegsync.files.layout import LIBRARY
from support.stored import store_eyes

WITH_EXAMPLES = [file for file in sorted(LIBRARY.rglob("*.py")) if ">>> " in file.read_text(encoding="utf-8")]


def public(package):
    for name in package.__all__:
        member = getattr(package, name)
        yield from public(member) if inspect.ismodule(member) else [(f"{package.__name__}.{name}", member)]


def test_every_public_name_has_an_example():
    names = dict(public(eegsync))
    assert len(names) > 70
    assert [name for name, member in names.items() if ">>> " not in (member.__doc__ or "")] == []


@pytest.mark.parametrize("file", WITH_EXAMPLES, ids=lambda file: str(file.relative_to(LIBRARY)))
def test_the_examples_give_what_they_show(file, tmp_path, monkeypatch):
    if file.parent.name == "results":
        monkeypatch.chdir(tmp_path)
        store_eyes()
    mpl.use("Agg")
    parts = file.relative_to(LIBRARY.parent).with_suffix("").parts
    module = importlib.import_module(".".join(parts).removesuffix(".__init__"))
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)
