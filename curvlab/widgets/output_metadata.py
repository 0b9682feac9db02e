"""What a widget tells a served page, so that the page can put it in the right place."""

import os
from typing import Any

WIDGET = "application/vnd.jupyter.widget-view+json"
PLACING = "application/vnd.curvlab.placing+json"
# Saved with a solved coding exercise, whose card `curvlab lab` cannot make without running it.
SOLVED = "application/vnd.curvlab.solved+json"


def is_served() -> bool:
    """Whether this kernel runs behind a page. Nothing that it shows is then saved."""
    return "VOILA_KERNEL_ID" in os.environ or "CURVLAB_SITE" in os.environ


def placing(role: str, lab: Any = None, title: str = "", **more: str) -> dict[str, Any]:
    """The entry for a MIME bundle: what the widget is, and which lab it belongs to."""
    facts = {"role": role, "lab": "" if lab is None else str(id(lab)), "title": title}
    return {PLACING: facts | more} if is_served() else {}
