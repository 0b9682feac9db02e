"""Closing widgets. The kernel holds on to every widget until it is closed."""

from collections.abc import Iterator

from IPython import get_ipython
from ipywidgets import Widget

_made_by_cell: dict[str, tuple[str, list[Widget]]] = {}


def close_on_rerun(widget: Widget) -> None:
    """Close `widget`, with all inside it, when a later run of this cell makes such a widget."""
    kernel = getattr(get_ipython(), "kernel", None)
    request = kernel.get_parent() if kernel else {}
    cell = request.get("metadata", {}).get("cellId")
    if not cell:  # Voila and nbval name no cell, and never run one twice
        return
    execution = request["header"]["msg_id"]
    earlier, widgets = _made_by_cell.get(cell, (execution, []))
    if earlier != execution:
        for stale in widgets:
            close_tree(stale)
        widgets = []
    _made_by_cell[cell] = execution, [*widgets, widget]


def close_tree(widget: Widget) -> None:
    """Close a widget with its children, and their layouts and styles."""
    for part in list(_parts(widget)):
        part.close()


def _parts(widget: Widget) -> Iterator[Widget]:
    yield widget
    for child in getattr(widget, "children", ()):
        yield from _parts(child)
    for name in ("layout", "style"):
        if widget.has_trait(name) and widget.trait_has_value(name):
            yield getattr(widget, name)
