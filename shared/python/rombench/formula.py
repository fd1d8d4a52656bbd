"""Formulas: the coefficients of a problem, and the values of its pointwise terms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64] | NDArray[np.complex128]

_OPERATIONS: dict[str, Callable[..., Numbers]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "min": np.minimum, "max": np.maximum,
    "neg": np.negative, "sin": np.sin, "cos": np.cos, "tan": np.tan, "tanh": np.tanh,
    "exp": np.exp, "log": np.log, "log10": np.log10, "sqrt": np.sqrt,
    "abs": np.abs, "re": np.real, "im": np.imag, "sign": np.sign, "step": lambda x: np.asarray(np.heaviside(x, 0.0)),
}

_OF_REAL_PARTS = ("min", "max", "sign", "step")
_REAL_VALUED = ("abs", "re", "im", *_OF_REAL_PARTS)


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
        value, = self._program(list(np.moveaxis(y, -1, 0)))
        return np.asarray(value + np.zeros(y.shape[:-1]))

    @cached_property
    def _program(self) -> "Program":
        return Program([self])


def nodes(formulas: Sequence[Expression]) -> list[Expression]:
    """List each node after its arguments, and only once however often the trees use it."""
    listed: dict[int, Expression] = {}
    pending = list(formulas)
    while pending:
        missing = [arg for arg in pending[-1].args if id(arg) not in listed]
        if missing:
            pending += missing
        else:
            node = pending.pop()
            listed[id(node)] = node
    return list(listed.values())


def complex_nodes(formulas: Sequence[Expression]) -> set[int]:
    """Return the id of each node whose value is complex."""
    found: set[int] = set()
    for node in nodes(formulas):
        if node.op == "i" or node.op not in _REAL_VALUED and any(id(arg) in found for arg in node.args):
            found.add(id(node))
    return found


class Program:
    """Some formulas as one list of NumPy's operations, in which equal subtrees are worked out once."""

    def __init__(self, formulas: Sequence[Expression]) -> None:
        self._constants: list[Numbers] = []
        """The first content of each register. Only that of a constant is ever read."""
        self._loads: list[tuple[int, int]] = []
        self._steps: list[tuple[int, Callable[..., Numbers], tuple[int, ...]]] = []
        is_complex = complex_nodes(formulas)
        by_content: dict[tuple[str, tuple[int, ...], float, int], int] = {}
        registers: dict[int, int] = {}
        for node in nodes(formulas):
            args = tuple(registers[id(arg)] for arg in node.args)
            content = node.op, args, node.value, node.index
            if content not in by_content:
                by_content[content] = self._add(node, args, any(id(arg) in is_complex for arg in node.args))
            registers[id(node)] = by_content[content]
        self._results = [registers[id(formula)] for formula in formulas]

    def _add(self, node: Expression, args: tuple[int, ...], has_complex_args: bool) -> int:
        """Give a node a new register, and return that."""
        register = len(self._constants)
        self._constants.append(np.asarray(1j if node.op == "i" else float(node.value)))
        if node.op == "parameter":
            self._loads.append((register, node.index))
        elif args:
            operation = _OPERATIONS[node.op]
            if has_complex_args:
                operation = partial(_of_complex, node.op)
            self._steps.append((register, operation, args))
        return register

    def __call__(self, variables: Sequence[float | NDArray[np.float64]]) -> list[NDArray[np.float64]]:
        """Return the real part of each formula. The variables are numbers, or arrays of one shape."""
        registers = self._constants.copy()
        for register, index in self._loads:
            registers[register] = np.asarray(variables[index], dtype=float)
        for register, operation, args in self._steps:
            registers[register] = operation(*[registers[arg] for arg in args])
        return [registers[register].real for register in self._results]


def _of_complex(op: str, *args: Numbers) -> Numbers:
    if op in _OF_REAL_PARTS:
        return _OPERATIONS[op](*(arg.real for arg in args))
    # Adding zero leaves no -0 in an imaginary part, which would choose the other side of a branch cut.
    return _OPERATIONS[op](*(arg + 0 for arg in args))
