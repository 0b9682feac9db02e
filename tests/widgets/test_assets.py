import re
from collections import Counter
from pathlib import Path

import curvlab
from curvlab.widgets import assets

DECLARED = re.compile(r"^(?:export )?(?:async )?(?:function|class|const|let) (\w+)", re.MULTILINE)


def test_modules_that_are_pasted_together_declare_no_name_twice():
    """A second function of one name would replace the first in silence."""
    for module in Path(curvlab.__file__).parent.rglob("*.js"):
        names = Counter(DECLARED.findall(assets.script(str(module))))
        assert [name for name, count in names.items() if count > 1] == [], module.name
