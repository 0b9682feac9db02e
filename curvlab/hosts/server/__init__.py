"""`curvlab`: the lessons as pages, with a kernel behind each."""
