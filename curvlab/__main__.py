"""`python -m curvlab` is the `curvlab` command."""

import os
import sys

if __name__ == "__main__":
    # Among an author's lessons there may be a random.py, which must not replace Python's own.
    if sys.path[0] == os.getcwd():
        del sys.path[0]

    from curvlab.hosts.cli import main

    sys.exit(main())
