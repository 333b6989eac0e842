"""Every example in Python of the manual."""

import doctest
import re
import shutil

import fscalc
import pytest


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_a_page_prints_what_it_says(root, page, tmp_path, monkeypatch):
    shutil.copytree(root / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```pycon\n(.*?)^```", (root / page).read_text(), re.MULTILINE | re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    results = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert results.attempted > 2 and results.failed == 0


def test_the_docstring_of_the_package():
    results = doctest.testmod(fscalc)
    assert results.attempted > 2 and results.failed == 0
