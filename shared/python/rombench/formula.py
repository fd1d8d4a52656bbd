"""The coefficient functions of an affine problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64] | NDArray[np.complex128]

_OPERATIONS: dict[str, Callable[..., Numbers]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
    "min": np.minimum, "max": np.maximum,  # NumPy orders complex numbers by their real parts first
    "neg": np.negative, "sin": np.sin, "cos": np.cos, "tan": np.tan, "exp": np.exp, "log": np.log, "sqrt": np.sqrt,
    "abs": np.abs, "re": np.real, "im": np.imag,
}


def arity(op: str) -> int:
    """Return the number of arguments of an operation."""
    if op in ("constant", "parameter", "i"):
        return 0
    if op not in _OPERATIONS:
        raise ValueError(f"a coefficient has the operation {op!r}, which this SDK does not know; install a later one")
    return 2 if op in ("+", "-", "*", "/", "^", "min", "max") else 1


@dataclass(frozen=True)
class Expression:
    """A real function of the parameters, as a tree. Only what depends on the imaginary unit is complex on the way."""

    op: str
    args: Sequence["Expression"] = ()
    value: float = 0.0
    """Of a constant."""
    index: int = 0
    """Of a parameter."""

    def __call__(self, y: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the value at a point, or at each row."""
        y = np.asarray(y, dtype=float)
        values: dict[int, Numbers] = {}
        for node in self._nodes:
            values[id(node)] = node._apply([values[id(arg)] for arg in node.args], y)
        return np.asarray(values[id(self)].real + np.zeros(y.shape[:-1]))

    @cached_property
    def _nodes(self) -> list["Expression"]:
        """List each node after its arguments, and only once however often the tree uses it."""
        listed: dict[int, Expression] = {}
        pending = [self]
        while pending:
            missing = [arg for arg in pending[-1].args if id(arg) not in listed]
            if missing:
                pending += missing
            else:
                node = pending.pop()
                listed[id(node)] = node
        return list(listed.values())

    def _apply(self, args: list[Numbers], y: NDArray[np.float64]) -> Numbers:
        if self.op == "parameter":
            return y[..., self.index]
        if not args:
            return np.asarray(1j if self.op == "i" else self.value)
        # Adding zero leaves no -0 in an imaginary part, which would choose the other side of a branch cut.
        result = _OPERATIONS[self.op](*(arg + 0 for arg in args))
        return result.real if self.op in ("min", "max") else result
