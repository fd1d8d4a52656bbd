"""Write a model-reduction strategy for the rombench harness.

Subclass Strategy, return a Library or a Decoder from its build method, and call serve.
Throughout, a batch of vectors is a float64 array with one vector a row.
"rombench plugin new NAME --lang python" writes a working example.
"""

from .equation import Equation, Terms, Time
from .export import Parameter, PointwiseFormula, write_pymor_study, write_study
from .formula import Expression
from .pointwise import Pointwise
from .problem import Affine, Array, Box, Domain, Problem, Rung
from .server import serve
from .strategy import (
    Cell, Decoder, Dynamics, Library, Loader, NotApplicable, Option, Options, OptionError, Plan, Saver, Setting, Strategy, Task,
    Truth, Unsteady,
)
from .subspace import Galerkin, Projected, SteppedGalerkin, orthonormalize, pod, streaming_pod

__all__ = [
    "Affine", "Array", "Box", "Cell", "Decoder", "Domain", "Dynamics", "Equation", "Expression", "Galerkin", "Library", "Loader",
    "NotApplicable", "Option", "OptionError", "Options", "Parameter", "Plan", "Pointwise", "PointwiseFormula", "Problem", "Projected",
    "Rung", "Saver", "Setting", "SteppedGalerkin", "Strategy", "Task", "Terms", "Time", "Truth", "Unsteady",
    "orthonormalize", "pod", "serve", "streaming_pod", "write_pymor_study", "write_study",
]
