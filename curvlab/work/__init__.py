"""A student's record, its file format, and the file in which JupyterLab keeps it."""
