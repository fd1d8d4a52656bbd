"""Writing a study from SciPy matrices or a pyMOR model."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import io, sparse

from .pymor_formula import Formula, translate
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
    general: bool = False, name: str = "matrices", output_terms: Sequence[tuple[ArrayLike | Matrix, str | float]] = (),
) -> Path:
    """Write sum(coefficient * matrix) u = sum(coefficient * vector) to a new folder, and return the study's path.

    A coefficient is a number or an expression in the parameters' names, such as "1/mu". Outputs has a row for each.
    Output_terms are more such matrices, each with a coefficient, that are added to it.
    Unsymmetric, indefinite and complex systems need general=True.
    """
    root = Path(folder)
    if root.exists() and any(root.iterdir()):
        raise FileExistsError(f"{root} is not empty; name a new folder")
    root.mkdir(parents=True, exist_ok=True)

    def save(stem: str, array: ArrayLike | Matrix) -> str:
        matrix = array if sparse.issparse(array) else np.atleast_2d(array)
        io.mmwrite(str(root / f"{stem}.mtx"), matrix, precision=17, symmetry="general")
        return f'"{stem}.mtx"'

    def listed(key: str, items: Sequence[str]) -> str:
        return f"{key} = [\n" + "".join(f"  {{ {item} }},\n" for item in items) + "]"

    def parameter(p: Parameter) -> str:
        spacing = ', spacing = "log"' if p.log else ""
        return f"name = {_quote(p.name)}, range = [{float(p.lo)!r}, {float(p.hi)!r}]{spacing}"

    def term(key: str, stem: str, array: ArrayLike | Matrix, coefficient: str | float) -> str:
        return f"{key} = {save(stem, array)}, coefficient = {_quote(_text(coefficient))}"

    lines = ['error = "relative"', "tolerance = 1e-3", "", "[[problem]]", 'kind = "matrices"', f"name = {_quote(name)}"]
    if general:
        lines.append("general = true")
    lines.append(listed("parameters", [parameter(p) for p in parameters]))
    lines.append(listed("terms", [term("matrix", f"A{q}", sparse.coo_array(a), c) for q, (a, c) in enumerate(terms, 1)]))
    lines.append(listed("rhs", [term("vector", f"f{r}", f, c) for r, (f, c) in enumerate(rhs, 1)]))
    if output_terms:
        summands = [*output_terms] if outputs is None else [(outputs, 1), *output_terms]
        tables = [f"  {{ {term('vector', f'outputs{k}', rows, c)} }},\n" for k, (rows, c) in enumerate(summands, 1)]
        lines.append("outputs = [[\n" + "".join(tables) + "]]")
    elif outputs is not None:
        lines.append(f"outputs = {save('outputs', outputs)}")
    if inner is not None:
        lines.append(f"inner = {save('inner', inner)}")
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
    linear: bool
    parametric: bool


class PyMORModel(Protocol):
    """What is used of pyMOR's StationaryModel."""

    name: str
    operator: _Operator
    rhs: _Operator
    output_functional: _Operator
    dim_output: int
    parameters: Mapping[str, int]


_AS_SOLVER = 'bring the model as a problem of kind "solver" instead'


def write_pymor_study(
    folder: str | os.PathLike[str], model: PyMORModel, ranges: Mapping[str, tuple[float, float]], *,
    log: Sequence[str] = (), product: _Operator | None = None, general: bool = False,
) -> Path:
    """Write a stationary, linear and affine pyMOR model as write_study does.

    The components of a parameter mu become mu_0, mu_1 and so on, all in ranges["mu"]; log names those on a logarithmic scale.
    A model that the study could not state exactly raises ValueError, and nothing is written.
    """
    _check_stationary(model)
    parameters = _parameters(model.parameters, ranges, log)
    terms = _terms("the operator", model.operator)
    loads = _terms("the right-hand side", model.rhs)
    outputs = []
    if model.dim_output:
        outputs = _terms("the output functional", model.output_functional, "pass model.with_(output_functional=None)")
    inner = None
    if product is not None:
        inner = _fixed_matrix("the product", product, "pass a fixed matrix, such as product.assemble(mu)")
    is_complex = any(np.iscomplexobj(matrix) or coefficient.complex for matrix, coefficient in terms + loads + outputs)
    return write_study(
        folder, parameters, [(a, c.text) for a, c in terms], [(f.toarray().T, c.text) for f, c in loads],
        output_terms=[(rows, c.text) for rows, c in outputs], inner=inner, general=general or is_complex, name=model.name)


def _check_stationary(model: object) -> None:
    """Refuse a model whose solution need not be that of operator(u) = rhs."""
    from pymor.models.basic import InstationaryModel, StationaryModel

    kind = type(model)
    steady = "pass StationaryModel(model.operator, model.rhs)"
    if isinstance(model, InstationaryModel):
        raise ValueError(f"the {kind.__name__} evolves in time, which the study would drop; for its steady state, {steady}")
    if not isinstance(model, StationaryModel):
        raise ValueError(f"the {kind.__name__} is not a StationaryModel; {_AS_SOLVER}")
    for method in ("solve", "output", "compute", "_compute", "_compute_solution"):
        if getattr(kind, method, None) is not getattr(StationaryModel, method, None):
            raise ValueError(
                f"the {kind.__name__} has its own {method}, which the study would drop; {steady}, or {_AS_SOLVER}")


def _parameters(sizes: Mapping[str, int], ranges: Mapping[str, tuple[float, float]], log: Sequence[str]) -> list[Parameter]:
    if not sizes:
        raise ValueError("the model has no parameters, so there is nothing to reduce")
    logarithmic = [log] if isinstance(log, str) else log
    for name in logarithmic:
        if name not in sizes:
            raise ValueError(f"log names {name!r}, which is not a parameter; the model has {', '.join(sizes)}")
    for name in sizes:
        if not name.isidentifier():
            raise ValueError(f"the parameter {name!r} cannot stand in a formula; name it with letters, digits and underscores")
        if name not in ranges or np.shape(ranges[name]) != (2,):
            raise ValueError(f"the parameter {name!r} needs one range for all its components; give ranges[{name!r}] = (lo, hi)")
    return [Parameter(f"{name}_{k}", *ranges[name], name in logarithmic) for name, size in sizes.items() for k in range(size)]


def _terms(role: str, operator: _Operator, cure: str = _AS_SOLVER) -> list[tuple[Matrix, Formula]]:
    """Return an operator as a sum of fixed matrices times formulas."""
    from pymor.algorithms.simplify import expand
    from pymor.operators.constructions import LincombOperator

    pairs: list[tuple[_Operator, object]] = [(operator, 1.0)]
    if operator.parametric:
        expanded = expand(operator)
        if isinstance(expanded, LincombOperator):
            pairs = list(zip(expanded.operators, expanded.coefficients))
    return [(_fixed_matrix(role, part, cure), translate(coefficient)) for part, coefficient in pairs]


def _fixed_matrix(role: str, operator: _Operator, cure: str) -> Matrix:
    from pymor.algorithms.to_matrix import to_matrix
    from pymor.core.exceptions import NoMatchingRuleError

    part = f"{role} has a {type(operator).__name__} that"
    if not operator.linear:
        raise ValueError(f"{part} is not linear; {cure}")
    if operator.parametric:
        raise ValueError(f"{part} depends on the parameters, where the study needs a fixed matrix; {cure}")
    try:
        return Matrix(to_matrix(operator, format="csr"))
    except (NoMatchingRuleError, NotImplementedError) as error:
        raise ValueError(f"{part} pyMOR cannot turn into a sparse matrix; {cure}") from error
