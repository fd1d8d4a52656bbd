"""Write a model-reduction strategy for the rombench harness.

Subclass Strategy, return a Library from its build method, and call serve.
Throughout, a batch of vectors is a float64 array with one vector a row.
"rombench plugin new NAME --lang python" writes a working example.
"""

from .problem import Array, Box, Domain, Problem
from .server import serve
from .strategy import Cell, Library, Option, Options, OptionError, Plan, Setting, Strategy, Task, Truth
from .subspace import Galerkin, orthonormalize, pod

__all__ = [
    "Array", "Box", "Cell", "Domain", "Galerkin", "Library", "Option", "OptionError", "Options", "Plan",
    "Problem", "Setting", "Strategy", "Task", "Truth", "orthonormalize", "pod", "serve",
]
