"""Choosing φ: from the menu, as a typed formula, or as a typed matrix."""

import html
from collections.abc import Callable
from typing import Any

import ipywidgets as w

from curvlab.experiments.settings import Settings
from curvlab.notation.formula import read_formula
from curvlab.notation.mathml import mathml
from curvlab.objectives import gallery
from curvlab.objectives.base import Objective
from curvlab.objectives.catalogue import beale, shekel
from curvlab.objectives.custom import derivatives_latex, objective
from curvlab.objectives.power import power
from curvlab.objectives.quadratic import quadratic
from curvlab.widgets.inputs import Menu, Submit, TextBox, box, switch

# The keys are those of `Objective.recipe`.
MENU: dict[str, tuple[str, Callable[[], Objective]]] = {
    "power": ("|x|ᵃ", power),
    "gallery.bowl": ("Quadratic", gallery.bowl),
    "beale": ("Beale", beale),
    "shekel": ("Shekel", shekel),
    "gallery.rosenbrock": ("Rosenbrock", gallery.rosenbrock),
    "gallery.himmelblau": ("Himmelblau", gallery.himmelblau),
    "gallery.log_sum_exp": ("Log-sum-exp", gallery.log_sum_exp),
    "gallery.radial": ("Radial |x|ᵃ", gallery.radial),
    "gallery.logistic": ("Logistic regression", gallery.logistic),
    "gallery.bb_cycle": ("BB cycle", gallery.bb_cycle),
    "gallery.freudenstein_roth": ("Freudenstein–Roth", gallery.freudenstein_roth),
    "gallery.jennrich_sampson": ("Jennrich–Sampson", gallery.jennrich_sampson),
    "objective": ("Your formula…", lambda: objective("x^4 + a y^2", a=3)),
    "quadratic": ("Your matrix…", lambda: quadratic([[3, 1], [1, 10]])),
}
LARGEST_TYPED_MATRIX = 10


class FunctionPicker:
    """The menu, and the boxes in which a formula or a matrix is typed and typeset."""

    def __init__(self, settings: Settings, submit: Submit, always_open: bool) -> None:
        self._settings, self._submit, self._always_open = settings, submit, always_open
        self._last: dict[str, Objective] = {}  # so that a look at Beale loses no typed formula
        self.menu = Menu("Function", {"": ""}, self._choose)
        self.formula = TextBox("Formula", submit, self._read_formula, "such as x^4 + a y^2")
        self.matrix = TextBox("A", submit, self._read_matrix, "such as 3 1; 1 10")
        self.vector = TextBox("b", submit, self._read_vector)
        self.derivatives = switch("Derivatives", lambda _: self._typeset())
        self.reading = w.HTML().add_class("curvlab-reading")
        self.formula.widget.add_class("curvlab-formula")
        self.matrix.widget.add_class("curvlab-matrix")
        self.boxes = [self.formula, self.matrix, self.vector]
        self._read_as = box("read-as", self.reading, self.derivatives.widget)
        self.widgets = [*(part.widget for part in self.boxes), self._read_as]

    def show(self, settings: Settings) -> None:
        """Display the objective."""
        self._settings, phi = settings, settings.phi
        kind, arguments = phi.recipe if phi.recipe and phi.recipe[0] in MENU else ("given", {})
        self._last[kind] = phi
        options = {label: key for key, (label, _) in MENU.items()}
        if "given" in self._last:
            options = {f"{self._last['given'].name} (from Python)": "given"} | options
        self.menu.offer(options)
        self.menu.show(kind)
        typed_matrix = kind == "quadratic" and phi.dim <= LARGEST_TYPED_MATRIX
        self.formula.show(arguments.get("source", ""))
        if typed_matrix:
            self.matrix.show(arguments["A"])
            self.vector.show(arguments["b"])
        typed = self._always_open or typed_matrix or kind == "objective"
        for part in self.boxes:
            _reveal(part.widget, typed and typed_matrix == (part is not self.formula))
        if _reveal(self._read_as, typed):
            self._typeset()

    def _choose(self, kind: str) -> None:
        remembered = kind in self._last and kind in ("objective", "quadratic", "given")
        self._submit(lambda: {"phi": self._last[kind] if remembered else MENU[kind][1]()})

    def _read_formula(self, text: str) -> dict[str, Any]:
        old = self._settings
        if not (old.phi.recipe and old.phi.recipe[0] == "objective"):
            return {"phi": objective(text)}
        letters = {symbol.name for symbol in read_formula(text, old.parameters).parameters}
        shared: dict[str, Any] = {
            name: old.parameters[name] for name in letters & {*old.parameters}
        }
        return self._settings.kept_for(objective(text, **shared))

    def _read_matrix(self, text: str) -> dict[str, Any]:
        phi = quadratic(text)
        if phi.dim == self._settings.phi.dim:
            phi = quadratic(text, self.vector.widget.value.strip() or None)
        return self._settings.kept_for(phi)

    def _read_vector(self, text: str) -> dict[str, Any]:
        return self._settings.kept_for(quadratic(self.matrix.widget.value, text.strip() or None))

    def _typeset(self) -> None:
        phi = self._settings.phi
        formulas = [rf"\varphi = {phi.formula}"] if phi.formula else []
        remark = f" with variables {', '.join(phi.variables)}" if 1 < phi.dim <= 10 else ""
        if self.derivatives.widget.value:
            if derivatives := derivatives_latex(phi):
                gradient, hessian = derivatives
                formulas += [rf"\nabla\varphi = {gradient}", rf"\nabla^2\varphi = {hessian}"]
            else:
                remark += " (its derivatives have no short formula to show)"
        # A long formula scrolls sideways, which the keyboard can only do if it takes the focus.
        shown = (mathml(rf"\displaystyle {tex}", explained=False) for tex in formulas)
        spans = [f'<span tabindex="0">{markup}</span>' for markup in shown if markup]
        spans.insert(1, f"<small>{html.escape(remark)}</small>")
        self.reading.value = " ".join(spans)


def _reveal(widget: w.DOMWidget, visible: bool) -> bool:
    widget.layout.display = None if visible else "none"
    return visible
