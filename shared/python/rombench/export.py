"""Writing a study from SciPy matrices or a pyMOR model."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Protocol, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy import io, sparse

from .equation import Time
from .pymor_formula import Formula, translate
from .sparse import Matrix

_SCHEMES = {1.0: "backward-euler", 0.5: "trapezoidal"}


@dataclass(frozen=True)
class Parameter:
    """A parameter and its range, which may be sampled on a logarithmic scale."""

    name: str
    lo: float
    hi: float
    log: bool = False


@dataclass(frozen=True)
class PointwiseFormula:
    """The term into @ value, where the formula value is worked out at each of some points.

    It may use the parameters, t, and the names in inputs and data. An input is a matrix with a row for each point,
    which reads a number off u, and data have a number for each point. By default the one input is u itself, and into
    is the identity. Several values on the same points take a list of as many matrices in into.
    """

    value: str | Sequence[str]
    inputs: Mapping[str, Matrix] = field(default_factory=dict)
    data: Mapping[str, ArrayLike] = field(default_factory=dict)
    into: Matrix | list[Matrix] | None = None


def write_study(
    folder: str | os.PathLike[str], parameters: Sequence[Parameter], terms: Sequence[tuple[Matrix, str | float]],
    rhs: Sequence[tuple[ArrayLike, str | float]], *, outputs: ArrayLike | None = None, inner: Matrix | None = None,
    general: bool = False, name: str = "matrices", output_terms: Sequence[tuple[ArrayLike | Matrix, str | float]] = (),
    time: Time | None = None, rate: Sequence[tuple[Matrix, str | float]] = (), acceleration: Sequence[tuple[Matrix, str | float]] = (),
    initial: Sequence[tuple[ArrayLike, str | float]] = (), initial_rate: Sequence[tuple[ArrayLike, str | float]] = (),
    train_until: float | None = None, pointwise: Sequence[PointwiseFormula] = (), define: Mapping[str, str] | None = None,
) -> Path:
    """Write sum(coefficient * matrix) u = sum(coefficient * vector) to a new folder, and return the study's path.

    A coefficient is a number or an expression in the parameters' names, such as "1/mu". Outputs has a row for each.
    Output_terms are more such matrices, each with a coefficient, that are added to it.
    Unsymmetric, indefinite and complex systems need general=True.

    With time the equation is acceleration u'' + rate u' + terms u = rhs, and a coefficient may use t.
    The state at t = 0 is initial, and its derivative is initial_rate. No strategy gets a state after train_until.

    The pointwise terms are added to the left side, and define gives names to formulas that their values may use.
    """
    if time is None and (rate or acceleration or initial or initial_rate or train_until is not None):
        raise ValueError("rate, acceleration, initial, initial_rate and train_until need time, as in time=Time(end=1, steps=100)")
    if time is not None and time.theta not in _SCHEMES:
        raise ValueError(f"a study has no scheme with theta = {time.theta}; use 1 for backward Euler, or 0.5 for the trapezoidal rule")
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

    def pointwise_term(stem: str, p: PointwiseFormula) -> str:
        values = [p.value] if isinstance(p.value, str) else p.value
        keys = [f"value = [{', '.join(map(_quote, values))}]"]
        for key, arrays in ("inputs", p.inputs), ("data", p.data):
            files = [f"{_quote(label)} = {save(f'{stem}_{key}{k}', arrays[label])}" for k, label in enumerate(arrays, 1)]
            if files:
                keys.append(f"{key} = {{ {', '.join(files)} }}")
        if p.into is not None:
            into = p.into if isinstance(p.into, list | tuple) else [p.into]
            keys.append(f"into = [{', '.join(save(f'{stem}_into{k}', b) for k, b in enumerate(into, 1))}]")
        return ", ".join(keys)

    lines = ['error = "relative"', "tolerance = 1e-3", "", "[[problem]]", 'kind = "matrices"', f"name = {_quote(name)}"]
    if general:
        lines.append("general = true")
    if time is not None:
        steps = f"end = {float(time.end)!r}, steps = {time.steps}, every = {time.every}"
        lines.append(f'time = {{ {steps}, scheme = "{_SCHEMES[time.theta]}" }}')
    if train_until is not None:
        lines.append(f"train_until = {float(train_until)!r}")
    if parameters:
        lines.append(listed("parameters", [parameter(p) for p in parameters]))
    for key, stem, matrices in ("acceleration", "M", acceleration), ("rate", "E", rate), ("terms", "A", terms):
        if matrices:
            lines.append(listed(key, [term("matrix", f"{stem}{q}", sparse.coo_array(a), c) for q, (a, c) in enumerate(matrices, 1)]))
    for key, stem, vectors in ("rhs", "f", rhs), ("initial", "initial", initial), ("initial_rate", "initial_rate", initial_rate):
        if vectors:
            lines.append(listed(key, [term("vector", f"{stem}{r}", f, c) for r, (f, c) in enumerate(vectors, 1)]))
    lines += [f"define.{_quote(label)} = {_quote(text)}" for label, text in (define or {}).items()]
    if pointwise:
        lines.append(listed("pointwise", [pointwise_term(f"g{k}", p) for k, p in enumerate(pointwise, 1)]))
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
    parameters: Mapping[str, int]


class PyMORModel(Protocol):
    """What is used of pyMOR's StationaryModel and InstationaryModel alike."""

    name: str
    operator: _Operator
    rhs: _Operator
    output_functional: _Operator
    dim_output: int
    parameters: Mapping[str, int]


class _InstationaryModel(PyMORModel, Protocol):
    T: float
    mass: _Operator
    initial_data: _Operator
    time_stepper: object
    num_values: int | None
    dim_input: int


_Terms = list[tuple[Matrix, Formula]]

_AS_SOLVER = 'bring the model as a problem of kind "solver" instead'


def write_pymor_study(
    folder: str | os.PathLike[str], model: PyMORModel, ranges: Mapping[str, tuple[float, float]], *,
    log: Sequence[str] = (), product: _Operator | None = None, general: bool = False, train_until: float | None = None,
) -> Path:
    """Write a linear and affine StationaryModel or InstationaryModel of pyMOR as write_study does.

    The components of a parameter mu become mu_0, mu_1 and so on, all in ranges["mu"]; log names those on a logarithmic scale.
    A model that the study could not state exactly raises ValueError, and nothing is written.
    """
    evolving = _evolving(model)
    if not model.parameters and train_until is None:
        raise ValueError("the model has no parameters, so there is nothing to reduce" + (
            "; to have its one trajectory forecast, pass train_until" if evolving else ""))
    parameters = _parameters(model.parameters, ranges, log)
    terms = _terms("the operator", model.operator)
    loads = _terms("the right-hand side", model.rhs)
    outputs: _Terms = []
    if model.dim_output:
        outputs = _terms("the output functional", model.output_functional, "pass model.with_(output_functional=None)")
    inner = None
    if product is not None:
        inner = _fixed_matrix("the product", product, "pass a fixed matrix, such as product.assemble(mu)")
    time = None
    rate: _Terms = []
    initial: _Terms = []
    if evolving:
        rate = _terms("the mass", evolving.mass)
        initial = _terms("the initial data", evolving.initial_data)
        terms, loads, outputs, rate, initial = map(_with_time, (terms, loads, outputs, rate, initial))
        time = _time(evolving, rate)
    is_complex = any(np.iscomplexobj(matrix) or c.complex for matrix, c in terms + loads + outputs + rate + initial)
    return write_study(
        folder, parameters, _matrices(terms), _vectors(loads), output_terms=_matrices(outputs), inner=inner,
        general=general or is_complex, name=model.name,
        time=time, rate=_matrices(rate), initial=_vectors(initial), train_until=train_until)


def _matrices(terms: _Terms) -> list[tuple[Matrix, str]]:
    return [(matrix, c.text) for matrix, c in terms]


def _vectors(terms: _Terms) -> list[tuple[ArrayLike, str]]:
    return [(column.toarray().T, c.text) for column, c in terms]


def _with_time(terms: _Terms) -> _Terms:
    """To pyMOR the time is a parameter t with one component, which has been translated as t_0."""
    return [(matrix, replace(c, text=re.sub(r"\bt_0\b", "t", c.text))) for matrix, c in terms]


def _evolving(model: object) -> _InstationaryModel | None:
    """Return the model if it has time. Refuse one whose solution need not be that of its operators."""
    from pymor.models.basic import InstationaryModel, StationaryModel

    kind = type(model)
    base = InstationaryModel if isinstance(model, InstationaryModel) else StationaryModel
    if not isinstance(model, base):
        raise ValueError(f"the {kind.__name__} is not a StationaryModel or an InstationaryModel; {_AS_SOLVER}")
    for method in ("solve", "output", "compute", "_compute", "_compute_solution"):
        if getattr(kind, method, None) is not getattr(base, method, None):
            raise ValueError(
                f"the {kind.__name__} has its own {method}, which the study would drop; "
                f"pass a plain {base.__name__} of its operators, or {_AS_SOLVER}")
    if base is StationaryModel:
        return None
    evolving = cast(_InstationaryModel, model)
    if evolving.dim_input:
        raise ValueError("the model has an input, which is given only when it is solved; write it into a coefficient as a formula in t")
    return evolving


def _time(model: _InstationaryModel, mass: _Terms) -> Time:
    """Return the steps of a model whose time stepper does what one of a study's schemes does."""
    from pymor.algorithms.timestepping import ImplicitEulerTimeStepper, ImplicitMidpointTimeStepper

    kind = type(model.time_stepper)
    cure = f"pass model.with_(time_stepper=ImplicitEulerTimeStepper(nt)), or {_AS_SOLVER}"
    if kind not in (ImplicitEulerTimeStepper, ImplicitMidpointTimeStepper):
        raise ValueError(f"the model has a {kind.__name__}, and a study has no such scheme; {cure}")
    if kind is ImplicitMidpointTimeStepper:
        unlike = "so the ImplicitMidpointTimeStepper is not the trapezoidal rule of a study"
        for role, operator in ("operator", model.operator), ("right-hand side", model.rhs):
            if "t" in operator.parameters:
                raise ValueError(f"the {role} depends on t, {unlike}; {cure}")
        if not np.all(sum(abs(matrix).sum(axis=1) for matrix, _ in mass)):
            raise ValueError(f"the mass has a row of zeros, which a study imposes at the new time, {unlike}; {cure}")
    steps: int = getattr(model.time_stepper, "nt")
    stored = (model.num_values or steps + 1) - 1
    if stored < 1 or steps % stored:
        raise ValueError(
            f"num_values = {model.num_values} does not space the states evenly over {steps} steps; "
            f"make num_values - 1 divide {steps}, or pass model.with_(num_values=None)")
    return Time(float(model.T), steps, steps // stored, theta=1.0 if kind is ImplicitEulerTimeStepper else 0.5)


def _parameters(sizes: Mapping[str, int], ranges: Mapping[str, tuple[float, float]], log: Sequence[str]) -> list[Parameter]:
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


def _terms(role: str, operator: _Operator, cure: str = _AS_SOLVER) -> _Terms:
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
