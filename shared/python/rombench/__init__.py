"""Write a model-reduction strategy for the rombench harness.

Subclass Strategy, return a Library or a Decoder from its build method, and call serve.
Throughout, a batch of vectors is a float64 array with one vector a row.
"rombench plugin new NAME --lang python" writes a working example.
"""

from .export import Parameter, write_pymor_study, write_study
from .formula import Expression
from .problem import Affine, Array, Box, Domain, Problem, Rung
from .server import serve
from .strategy import Cell, Decoder, Library, NotApplicable, Option, Options, OptionError, Plan, Setting, Strategy, Task, Truth
from .subspace import Galerkin, orthonormalize, pod

__all__ = [
    "Affine", "Array", "Box", "Cell", "Decoder", "Domain", "Expression", "Galerkin", "Library", "NotApplicable", "Option",
    "OptionError", "Options", "Parameter", "Plan", "Problem", "Rung", "Setting", "Strategy", "Task", "Truth",
    "orthonormalize", "pod", "serve", "write_pymor_study", "write_study",
]
