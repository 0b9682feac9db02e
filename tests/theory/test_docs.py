"""docs/theory.md: its example runs, and what it points to exists."""

import doctest
import re

from support.servers import ROOT

PAGE = (ROOT / "docs" / "theory.md").read_text(encoding="utf-8")


def test_the_example():
    example = doctest.DocTestParser().get_doctest(PAGE, {}, "theory.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > failed == 0


def test_the_code_and_tests_that_it_names_exist():
    places = re.findall(r"`(\w+/\w+\.py)(?:(?:::|`: `)(\w+))?", PAGE)
    assert len(places) > 40
    for file, name in places:
        source = (ROOT / ("tests" if "/test_" in file else "curvlab") / file).read_text("utf-8")
        assert not name or re.search(rf"^(def|class) {name}\b", source, re.M), (file, name)
