"""The exact derivatives of formulas."""

import math

from .formula import Expression, complex_nodes, nodes


def derivative(formula: Expression, index: int) -> Expression:
    """Return the derivative by one variable, which is the constant 0 if the formula does not name it.

    At the kinks of min, max and abs it is that of one side, the same as in the harness. That of sign and step is zero.
    """
    is_complex = complex_nodes([formula])
    slopes: dict[int, Expression] = {}
    for node in nodes([formula]):
        inner = [slopes[id(arg)] for arg in node.args]
        if node.op == "parameter" and node.index == index:
            slopes[id(node)] = _ONE
        elif all(map(is_zero, inner)):
            slopes[id(node)] = _ZERO
        elif len(inner) == 1:
            slopes[id(node)] = _unary(node, inner[0], id(node.args[0]) in is_complex)
        else:
            slopes[id(node)] = _binary(node, inner[0], inner[1], id(node) in is_complex)
    return slopes[id(formula)]


def is_zero(formula: Expression) -> bool:
    """Tell whether a formula is the constant 0."""
    return _is(formula, 0)


def _unary(node: Expression, da: Expression, of_complex: bool) -> Expression:
    a, = node.args
    match node.op:
        case "neg" | "re" | "im":
            return _of(node.op, da)
        case "sin":
            return _product(_of("cos", a), da)
        case "cos":
            return _of("neg", _product(_of("sin", a), da))
        case "tan":
            return _product(_sum(_ONE, _product(node, node)), da)
        case "tanh":
            return _product(_difference(_ONE, _product(node, node)), da)
        case "exp":
            return _product(node, da)
        case "log":
            return _of("/", da, a)
        case "log10":
            return _of("/", da, _product(_number(math.log(10)), a))
        case "sqrt":
            return _of("/", da, _product(_number(2), node))
        case "abs" if of_complex:
            return _product(node, _of("re", _of("/", da, a)))
        case "abs":
            return _product(_difference(_product(_number(2), _of("step", a)), _ONE), da)
    return _ZERO


def _binary(node: Expression, da: Expression, db: Expression, is_complex: bool) -> Expression:
    a, b = node.args
    match node.op:
        case "+":
            return _sum(da, db)
        case "-":
            return _difference(da, db)
        case "*":
            return _sum(_product(da, b), _product(a, db))
        case "/":
            return _of("/", _difference(da, _product(node, db)), b)
        case "^":
            lower = _number(b.value - 1) if b.op == "constant" else _difference(b, _ONE)
            by_base = _product(_product(b, a if _is(lower, 1) else _of("^", a, lower)), da)
            # A complex power takes a negative base as a complex number, and so must the logarithm.
            base = _of("+", a, _of("*", _ZERO, _of("i"))) if is_complex else a
            return _sum(by_base, _product(_product(node, _of("log", base)), db))
    takes_a = _of("step", _difference(a, b) if node.op == "max" else _difference(b, a))
    return _of("re", _sum(_product(takes_a, da), _product(_difference(_ONE, takes_a), db)))


def _number(value: float) -> Expression:
    return Expression("constant", value=float(value))


_ZERO = _number(0)
_ONE = _number(1)


def _is(formula: Expression, value: float) -> bool:
    return formula.op == "constant" and formula.value == value


def _of(op: str, *args: Expression) -> Expression:
    return Expression(op, args)


# The functions below leave out the zeros and ones that change nothing. A product
# with zero must go, since its other factor may be NaN, as log(u) is in the derivative of u^2.

def _sum(a: Expression, b: Expression) -> Expression:
    if is_zero(a):
        return b
    return a if is_zero(b) else _of("+", a, b)


def _difference(a: Expression, b: Expression) -> Expression:
    return a if is_zero(b) else _of("-", a, b)


def _product(a: Expression, b: Expression) -> Expression:
    if is_zero(a) or _is(b, 1):
        return a
    if is_zero(b) or _is(a, 1):
        return b
    return _of("*", a, b)
