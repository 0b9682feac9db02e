"""`python -m curvlab` is the `curvlab` command."""

import sys

from curvlab.course.cli import main

if __name__ == "__main__":
    sys.exit(main())
