"""Translating pyMOR's parameter functionals into the formulas of a study."""

import cmath
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Number
from typing import SupportsComplex, cast

import numpy as np
from numpy.typing import NDArray

# These are the limits that a study sets on a coefficient.
MAX_LENGTH = 10_000
MAX_DEPTH = 200

# Every operation has its own brackets, so no rule of precedence matters, and the depth can be read off the text.
_OPERATORS = {"+": "({0} + {1})", "-": "({0} - {1})", "*": "({0}*{1})", "/": "({0}/{1})", "**": "({0}^{1})"}
_FUNCTIONS = {name: name + "({0})" for name in ("sin", "cos", "tan", "tanh", "exp", "log", "log10", "sqrt", "abs")} | {
    "exp2": "(2^{0})",
    "log2": "(log({0})/log(2))",
}
# These hold for real arguments. The way through complex numbers avoids the cancellation in exp(x) - exp(-x).
_REAL_FUNCTIONS = {
    "sign": "sign({0})",
    "sinh": "im(sin((i*{0})))",
    "cosh": "re(cos((i*{0})))",
    "arcsin": "im(log((sqrt(((1 - {0})*(1 + {0}))) + (i*{0}))))",
    "arccos": "im(log(({0} + (i*sqrt(((1 - {0})*(1 + {0})))))))",
    "arctan": "im(log((1 + (i*{0}))))",
    "arcsinh": "(log((max({0}, 0) + abs((i + max({0}, 0))))) - log((abs((i + min({0}, 0))) - min({0}, 0))))",
    "arccosh": "log(({0} + (sqrt(({0} - 1))*sqrt(({0} + 1)))))",
    "arctanh": "(log(((1 + {0})/(1 - {0})))/2)",
}
_REDUCTIONS = {"sum": _OPERATORS["+"], "prod": _OPERATORS["*"], "min": "min({0}, {1})", "max": "max({0}, {1})"}


@dataclass(frozen=True)
class Formula:
    """A coefficient as a study writes it."""

    text: str
    complex: bool = False
    """Whether it may have an imaginary part."""


class _Untranslatable(Exception):
    """Says what a study has no formula for."""


def translate(coefficient: object) -> Formula:
    """Return a ParameterFunctional or a number as a formula, or raise ValueError naming the part that has none."""
    formula = _functional(coefficient)
    depth = max(itertools.accumulate((c == "(") - (c == ")") for c in formula.text))
    if len(formula.text) > MAX_LENGTH or depth >= MAX_DEPTH:
        raise ValueError(
            f"the coefficient {formula.text[:60]}... has more than {MAX_LENGTH} characters or {MAX_DEPTH} levels; "
            "split it over several terms")
    return formula


def _functional(c: object) -> Formula:
    from pymor.parameters import functionals

    match c:
        case Number():
            return _number(c)
        case functionals.ConstantParameterFunctional():
            return _number(c.constant_value)
        case functionals.ProjectionParameterFunctional():
            return Formula(f"{c.parameter}_{c.index}")
        case functionals.ProductParameterFunctional():
            return _fold(_OPERATORS["*"], [_functional(factor) for factor in c.factors])
        case functionals.LincombParameterFunctional():
            products = [_fill(_OPERATORS["*"], _number(k), _functional(f)) for k, f in zip(c.coefficients, c.functionals)]
            return _fold(_OPERATORS["+"], products)
        case functionals.ConjugateParameterFunctional():
            inner = _functional(c.functional)
            return _fill("(re({0}) - (i*im({0})))", inner) if inner.complex else inner
        case functionals.ExpressionParameterFunctional():
            try:
                return _scalar(_expression(c.expression_obj))
            except _Untranslatable as part:
                raise ValueError(
                    f'the coefficient "{c.expression}" has {part}, for which a study has no formula; '
                    'write it another way, or bring the model as a problem of kind "solver"') from None
    name = getattr(c, "name", c)
    raise ValueError(
        f'the coefficient "{name}" is a {type(c).__name__}, which has no formula; use an ExpressionParameterFunctional')


def _expression(e: object) -> NDArray[np.object_]:
    """Return the formula of each entry of a pyMOR expression, in an array of its shape."""
    from pymor.analyticalproblems import expressions

    match e:
        case expressions.Constant():
            return np.array(_number(e.value))
        case expressions.Pi():
            return np.array(Formula("pi"))
        case expressions.E():
            return np.array(Formula("exp(1)"))
        case expressions.Parameter():
            return np.array([Formula(f"{e.name}_{k}") for k in range(e.dim)])
        case expressions.Array():
            return np.array([_scalar(_expression(entry)) for entry in e.array.flat]).reshape(e.shape)
        case expressions.Indexed():
            return np.array(_expression(e.base)[e.index])
        case expressions.Neg():
            return _entrywise("(-{0})", _expression(e.operand))
        case expressions.BinaryOp() if e.numpy_symbol in _OPERATORS:
            return _entrywise(_OPERATORS[e.numpy_symbol], _expression(e.first), _expression(e.second))
        case expressions.UnaryFunctionCall():
            return _call(e.numpy_symbol, _expression(e.arg))
    raise _Untranslatable(f'"{getattr(e, "numpy_symbol", e)}"')


def _call(name: str, argument: NDArray[np.object_]) -> NDArray[np.object_]:
    entries: list[Formula] = argument.ravel().tolist()
    if name in (*_REAL_FUNCTIONS, "min", "max") and any(entry.complex for entry in entries):
        raise _Untranslatable(f'"{name}" of a complex number')
    if name == "norm":
        squares = [_fill("(abs({0})^2)", entry) for entry in entries]
        return np.array(_fill("sqrt({0})", Formula(_fold(_OPERATORS["+"], squares).text)))
    if name in _REDUCTIONS:
        return np.array(_fold(_REDUCTIONS[name], entries))
    template = _FUNCTIONS.get(name) or _REAL_FUNCTIONS.get(name)
    if template is None:
        raise _Untranslatable(f'"{name}"')
    return _entrywise(template, argument)


def _number(value: object) -> Formula:
    z = complex(cast(SupportsComplex, value))
    if not cmath.isfinite(z):
        raise ValueError(f"a coefficient has the number {value}, which is not finite")
    real, imaginary = (f"({x!r})" if repr(x).startswith("-") else repr(x) for x in (z.real, z.imag))
    if np.iscomplexobj(np.asarray(value)):
        return Formula(f"({real} + ({imaginary}*i))", complex=True)
    return Formula(real)


def _fill(template: str, *arguments: Formula) -> Formula:
    is_complex = template != _FUNCTIONS["abs"] and any(argument.complex for argument in arguments)
    return Formula(template.format(*(argument.text for argument in arguments)), is_complex)


def _entrywise(template: str, *arguments: NDArray[np.object_]) -> NDArray[np.object_]:
    entries = np.broadcast(*arguments)
    return np.array([_fill(template, *entry) for entry in entries]).reshape(entries.shape)


def _fold(template: str, operands: Sequence[Formula]) -> Formula:
    """Join the operands by halves, which keeps a long sum shallow."""
    if len(operands) == 1:
        return operands[0]
    half = len(operands) // 2
    return _fill(template, _fold(template, operands[:half]), _fold(template, operands[half:]))


def _scalar(entries: NDArray[np.object_]) -> Formula:
    if entries.size != 1:
        raise _Untranslatable(f"{entries.size} values in place of one")
    return cast(Formula, entries.item())
