"""What a strategy implements, and what it is given."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from .problem import Array, Box, Domain, Problem, Rung
from .training import TrainingSequence

Value = bool | int | float | str
T = TypeVar("T", bool, int, float, str)


@dataclass(frozen=True)
class Option:
    """A setting that users can give in a study. Its type is that of its default."""

    name: str
    default: Value
    help: str
    min: float | None = None
    max: float | None = None
    choices: Sequence[str] = ()


@dataclass(frozen=True)
class Options:
    """A valid value for every declared option."""

    values: Mapping[str, Value]
    given: frozenset[str] = frozenset()
    """The options that the user wrote."""

    def get(self, name: str, kind: type[T]) -> T:
        """Return an option, as in options.get("snapshots", int)."""
        value = self.values.get(name)
        if not isinstance(value, kind):
            raise KeyError(f"declare an Option {name!r} whose default is of type {kind.__name__}")
        return value


class OptionError(Exception):
    """Raised by Strategy.plan to refuse an option. The reason should say what to write instead."""

    def __init__(self, option: str, reason: str) -> None:
        super().__init__(f"{option}: {reason}")
        self.option = option
        self.reason = reason


class NotApplicable(Exception):
    """Raised by Strategy.plan to say why, with these options, the strategy needs more than the problem offers."""


@dataclass(frozen=True)
class Setting:
    """What is known of a row before any work."""

    options: Options
    domain: Domain
    tolerance: float
    """On the absolute error. Where the study's is relative, build has it times the norm of u at the centre."""
    _: KW_ONLY
    relative_tolerance: float = 0.0
    """If not 0, each error is divided by the norm of its solution, and held to this."""
    rung: Rung = Rung.ELLIPTIC
    """What the problem offers."""
    max_snapshots: int = 0
    """If not 0, the most points at which u(y) may be asked for."""
    fixed_dimension: int = 0
    """If not 0, the dimension at which the study wants the model scored."""

    def budget(self, wanted: int) -> int:
        """Return how many of the wanted snapshots the strategy may take."""
        return min(wanted, self.max_snapshots or wanted)


@dataclass(frozen=True)
class Plan:
    """The outline of a library. cells is 0 if only building can tell."""

    nested: bool
    cells: int = 0


class Truth(Protocol):
    """The harness's solver. Each row counts as one truth solve, and batches are much cheaper by the row."""

    def snapshots(self, points: Array) -> Array:
        """Return u(y) for each row y."""

    def solve(self, y: Array, vectors: Array) -> Array:
        """Return A(y)^-1 b for each row b."""

    def riesz(self, functionals: Array) -> Array:
        """Return the representer of each row in the problem's inner product."""

    def dual_norms(self, functionals: Array) -> Array:
        """Return the norms of those representers."""


@dataclass(frozen=True)
class Task(Setting):
    """Everything that Strategy.build gets."""

    problem: Problem
    truth: Truth
    dimension: int
    """The most vectors that a cell may have. A nested strategy builds that many unless it runs out."""
    rng: np.random.Generator
    """The source of all random draws other than the training points, seeded alike for every build."""
    _training: TrainingSequence | None = field(default=None, kw_only=True, repr=False)

    def draw(self, count: int) -> Array:
        """Return the next training points, distributed like the test samples and independent of them.

        For one seed every strategy gets the same points in the same order, in Python as in Go.
        Those of a data set come shuffled by the seed, and may run out.
        """
        if self._training is None:  # A task that was put together by hand has no seed but that of rng.
            return self.domain.from_unit(self.rng.random((count, len(self.domain.log))))
        return self._training.draw(self.domain, count)


@dataclass(frozen=True)
class Cell:
    """One linear space of a library. The box may be left out, in all cells or none."""

    basis: Array
    box: Box | None = None


class Library(ABC):
    """A reduced model. Overriding grow, bound or evaluate_batch offers them to the harness."""

    bounded = True
    """Whether an overridden bound holds for this problem."""
    note = ""
    """Why the build stopped, if that is worth telling the user."""

    @abstractmethod
    def cells(self) -> Sequence[Cell]:
        """Return the cells."""

    @abstractmethod
    def evaluate(self, y: Array, dimension: int) -> tuple[int, Array]:
        """Return the cell of y, and one coefficient for each of its first `dimension` vectors (or all, if fewer)."""

    def evaluate_batch(self, points: Array, dimension: int) -> tuple[NDArray[np.int_], Array]:
        """Return the cell and a row of coefficients, padded with zeros, for each point.

        Its time is shown beside the single query's.
        """
        raise NotImplementedError

    def grow(self, dimension: int) -> None:
        """Become what build would have made for a larger dimension."""
        raise NotImplementedError

    def bound(self, points: Array, dimension: int) -> Array:
        """Return an upper bound on the error at each point; inf where there is none."""
        raise NotImplementedError


class Decoder(ABC):
    """A reduced model that is not a linear space: a few latent coordinates, and a map from those alone to the state.

    It is never nested: it takes the task's fixed_dimension, or sizes itself.
    """

    latent: int
    """The number of latent coordinates, which is reported as the dimension."""
    stored: int
    """How many numbers evaluate and decode keep."""
    note = ""

    @abstractmethod
    def evaluate(self, y: Array) -> Array:
        """Return the latent coordinates of u(y)."""

    @abstractmethod
    def decode(self, latent: Array) -> Array:
        """Return the state. It may rely on no earlier call."""

    def evaluate_batch(self, points: Array) -> Array:
        """Return a row of latent coordinates for each point. Overriding this offers it to the harness."""
        raise NotImplementedError


class Strategy(ABC):
    """A method of model reduction."""

    name: str
    version: str
    summary: str
    options: Sequence[Option] = ()
    needs = Rung.ELLIPTIC
    """The lowest rung on which it can work. On a problem that offers less, its row is not applicable."""
    nested = False
    """Whether the model of dimension m is the first m vectors of each cell of any larger model.

    The harness then finds the smallest dimension that meets the tolerance.
    Otherwise the strategy sizes itself, and is scored as it is.
    """

    def plan(self, setting: Setting) -> Plan:
        """Check a setting quickly, before the study starts. May raise OptionError or NotApplicable."""
        return Plan(self.nested)

    @abstractmethod
    def build(self, task: Task) -> Library | Decoder:
        """The offline stage. The same task must give the same library."""
