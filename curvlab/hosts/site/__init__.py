"""`curvlab build`: the lessons as plain files, with Python in the reader's browser."""
