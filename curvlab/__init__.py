"""Curvature-dependent step lengths for the gradient method, after Baji and Cabot (2010)."""

import sys as _sys

import lazy_loader

from curvlab import plots as _plots
from curvlab._util import console as _console
from curvlab._util import plotting as _plotting
from curvlab._util import released_paths as _released_paths

__version__ = "0.1.0"

_console.spell_out_on_stdout()
_sys.meta_path.insert(0, _released_paths.MovedModules())
_plotting.figure = _plots.figure_of_result

# The stub lists the public names. Each loads on first use, so that `import curvlab` costs neither
# matplotlib nor widgets.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
