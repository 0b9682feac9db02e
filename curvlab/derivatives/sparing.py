"""Python functions for one long run, in which nothing is spent that the method does not need."""

import weakref
from contextlib import suppress

import numpy as np

from curvlab._util.lanes import LARGE_DIMENSION, Array
from curvlab.derivatives.callables import LARGEST_HESSIAN, Callables, shaped
from curvlab.derivatives.differences import LARGEST_DIFFERENCED


class Sparing(Callables):
    """Takes no value with each gradient, and copies no huge vector that it can avoid copying."""

    # Whether the gradient leaves x alone and returns a new array. None until it has been tried.
    _tidy: bool | None = None

    def offers_hessian(self) -> bool:
        """By differences, a large one would cost many times as much as the whole run."""
        return self.dim <= (LARGEST_HESSIAN if self.has("hessian") else LARGEST_DIFFERENCED)

    def _is_outside(self, x: Array) -> bool:
        """Unknown. Whoever runs this checks φ at the last point."""
        return False

    def _gradient(self, x: Array) -> Array:
        if self.dim > LARGE_DIMENSION and self.has("gradient") and self._tidy is not False:
            with suppress(Exception):  # the usual call meets it again, if it was not about writing
                return self._uncopied_gradient(x)
            self._tidy = False
        return super()._gradient(x)

    def _uncopied_gradient(self, x: Array) -> Array:
        lent = x.view()
        lent.flags.writeable = False
        self.calls["gradient"] += 1
        result = self._functions["gradient"](lent)
        if not (type(result) is np.ndarray and result.dtype == float and result.shape == x.shape):
            self._tidy = False
            return shaped("gradient", result, x.shape)
        if self._tidy:
            return result
        # A function that fills the same array each time keeps that array alive.
        copy, owns_data, original = result.copy(), result.base is None, weakref.ref(result)
        del result
        self._tidy = owns_data and original() is None
        return copy
