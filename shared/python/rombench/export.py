"""Writing a study from SciPy matrices or a pyMOR model."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import io, sparse

from .sparse import Matrix


@dataclass(frozen=True)
class Parameter:
    """A parameter and its range, which may be sampled on a logarithmic scale."""

    name: str
    lo: float
    hi: float
    log: bool = False


def write_study(
    folder: str | os.PathLike[str], parameters: Sequence[Parameter], terms: Sequence[tuple[Matrix, str | float]],
    rhs: Sequence[tuple[ArrayLike, str | float]], *, outputs: ArrayLike | None = None, inner: Matrix | None = None,
    general: bool = False, name: str = "matrices",
) -> Path:
    """Write sum(coefficient * matrix) u = sum(coefficient * vector) to a new folder, and return the study's path.

    A coefficient is a number or an expression in the parameters' names, such as "1/mu". Outputs has a row for each.
    Unsymmetric, indefinite and complex systems need general=True.
    """
    root = Path(folder)
    if root.exists() and any(root.iterdir()):
        raise FileExistsError(f"{root} is not empty; name a new folder")
    root.mkdir(parents=True, exist_ok=True)

    def save(stem: str, array: ArrayLike | Matrix) -> str:
        io.mmwrite(str(root / f"{stem}.mtx"), array if sparse.issparse(array) else np.atleast_2d(array), precision=17, symmetry="general")
        return f'"{stem}.mtx"'

    def listed(key: str, items: Sequence[str]) -> str:
        return f"{key} = [\n" + "".join(f"  {{ {item} }},\n" for item in items) + "]"

    lines = ['error = "relative"', "tolerance = 1e-3", "", "[[problem]]", 'kind = "matrices"', f"name = {_quote(name)}"]
    lines += ["general = true"] * general
    lines.append(listed("parameters", [
        f"name = {_quote(p.name)}, range = [{float(p.lo)!r}, {float(p.hi)!r}]" + ', spacing = "log"' * p.log for p in parameters]))
    lines.append(listed("terms", [
        f"matrix = {save(f'A{q}', sparse.coo_array(a))}, coefficient = {_quote(_text(c))}" for q, (a, c) in enumerate(terms, 1)]))
    lines.append(listed("rhs", [f"vector = {save(f'f{r}', f)}, coefficient = {_quote(_text(c))}" for r, (f, c) in enumerate(rhs, 1)]))
    lines += [f"{key} = {save(key, array)}" for key, array in (("outputs", outputs), ("inner", inner)) if array is not None]
    lines += [f'\n[[strategy]]\nplugin = "{plugin}"' for plugin in ("greedy", "pod")]
    (root / "study.toml").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return root / "study.toml"


def _quote(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _text(coefficient: str | complex) -> str:
    if isinstance(coefficient, str):
        return coefficient
    z = complex(coefficient)
    return f"{z.real!r} + {z.imag!r}*i" if z.imag else repr(z.real)


class _Operator(Protocol):
    parametric: bool


class PyMORModel(Protocol):
    """What is used of pyMOR's StationaryModel."""

    name: str
    operator: _Operator
    rhs: _Operator
    output_functional: _Operator
    dim_output: int
    parameters: Mapping[str, int]


def write_pymor_study(
    folder: str | os.PathLike[str], model: PyMORModel, ranges: Mapping[str, tuple[float, float]], *,
    log: Sequence[str] = (), product: _Operator | None = None, general: bool = False,
) -> Path:
    """Write a stationary, affine pyMOR model as write_study does.

    The components of a parameter mu become mu_0, mu_1 and so on, all in ranges["mu"]; log names those on a logarithmic scale.
    """
    from pymor.algorithms.simplify import expand
    from pymor.algorithms.to_matrix import to_matrix

    def split(operator: _Operator) -> list[tuple[Matrix, str | float]]:
        if not operator.parametric:
            return [(to_matrix(operator, format="csr"), 1.0)]
        expanded = expand(operator)
        pairs = list(zip(getattr(expanded, "operators", ()), getattr(expanded, "coefficients", ())))
        if not pairs or any(part.parametric for part, _ in pairs):
            raise ValueError(f"{operator} is not a linear combination of fixed matrices; bring the model as a solver instead")
        return [(to_matrix(part, format="csr"), _functional(c)) for part, c in pairs]

    if model.dim_output and model.output_functional.parametric:
        raise ValueError("the outputs depend on the parameters; pass model.with_(output_functional=None)")
    parameters = [Parameter(f"{name}_{k}", *ranges[name], name in log) for name, size in model.parameters.items() for k in range(size)]
    return write_study(
        folder, parameters, split(model.operator), [(f.toarray().T, c) for f, c in split(model.rhs)],
        outputs=split(model.output_functional)[0][0] if model.dim_output else None,
        inner=None if product is None else split(product)[0][0], general=general, name=model.name)


def _functional(c: object) -> str:
    """Return a ParameterFunctional or a number as an expression."""
    from pymor.parameters import functionals

    if isinstance(c, functionals.ProjectionParameterFunctional):
        return f"{c.parameter}_{c.index}"
    if isinstance(c, functionals.ExpressionParameterFunctional):
        text = re.sub(r"(\w+)\s*\[\s*(\d+)\s*\]", r"\1_\2", c.expression).replace("**", "^")
        text = re.sub(r"(?<![\w.])([\d.]+(?:[eE][-+]?\d+)?)j\b", r"(\1*i)", text)
        scalars = {name for name, size in c.parameters.items() if size == 1}
        return re.sub(r"\w+", lambda word: word[0] + "_0" * (word[0] in scalars), text)
    if isinstance(c, functionals.ConstantParameterFunctional):
        return _text(c.constant_value)
    if isinstance(c, functionals.ProductParameterFunctional):
        return "*".join(f"({_functional(factor)})" for factor in c.factors)
    if isinstance(c, functionals.LincombParameterFunctional):
        return " + ".join(f"({_functional(k)})*({_functional(f)})" for k, f in zip(c.coefficients, c.functionals))
    if isinstance(c, (int, float, complex, np.number)):
        return _text(complex(c))
    raise ValueError(f"the coefficient {c} cannot be written as an expression; use an ExpressionParameterFunctional")
