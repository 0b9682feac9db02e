"""`curvlab lab`: a student's own copy of the lessons, live in JupyterLab."""
