"""Matplotlib panels: a still backdrop and the traces over it. No widgets, and no pyplot."""
