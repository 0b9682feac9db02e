"""The lab, its live layer, the maps and the exercises."""
