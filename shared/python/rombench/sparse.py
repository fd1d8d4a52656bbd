"""The sparse matrices of a problem, for which * is the matrix product.

That is SciPy's csr_matrix as long as there is one, and after that a csr_array that multiplies as it did.
"""

from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse import csr_array


def _is_scalar(value: object) -> bool:
    return np.ndim(value) == 0 and not sparse.issparse(value)  # type: ignore[arg-type]


class _MatrixProduct:
    """Makes * and ** those of matrices, also on the transposes and conversions that SciPy makes."""

    def __mul__(self: csr_array, other: object) -> object:
        if _is_scalar(other):
            return self._mul_scalar(other)
        return self @ other

    def __rmul__(self: csr_array, other: object) -> object:
        if _is_scalar(other):
            return self * other
        return self.__rmatmul__(other)

    def __pow__(self: csr_array, power: int) -> object:
        if power > 1:
            return self @ self ** (power - 1)
        if power == 1:
            return self
        return type(self)(sparse.identity(self.shape[0]))

    _csr_container = property(lambda _: _CLASSES["csr"])
    _csc_container = property(lambda _: _CLASSES["csc"])
    _coo_container = property(lambda _: _CLASSES["coo"])


# SciPy takes a class's format from the first three letters of its name.
_CLASSES: dict[str, type] = {
    kind: type(f"{kind}_operator", (_MatrixProduct, getattr(sparse, f"{kind}_array")), {}) for kind in ("csr", "csc", "coo")
}

if TYPE_CHECKING:
    Matrix = csr_array
else:
    Matrix = getattr(sparse, "csr_matrix", _CLASSES["csr"])
