"""What a strategy implements, and what it is given."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import BinaryIO, NoReturn, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from .equation import Equation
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
    times: tuple[float, ...] = ()
    """The times at which a trajectory's states are stored and scored. A steady problem has none."""
    training_times: int = 0
    """How many of those, from the first, the strategy can learn from. It must forecast the rest."""
    has_equation: bool = False
    """Whether there will be a Task.equation. The rung is then SNAPSHOTS."""
    has_pointwise: bool = False
    """Whether that equation has pointwise terms: it is nonlinear, or not affine in the parameters."""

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


class Dynamics(Protocol):
    """The trajectories of a problem with time. Each point counts as one snapshot, however often it is asked for.

    Together they can be far larger than the memory, so they come one at a time, in the order of the points.
    Each is an array with a row for each state. Batches are cheaper by the point than single ones.
    """

    def trajectories(self, points: Array) -> Iterator[Array]:
        """Yield the states of each point at the training times."""

    def steps(self, points: Array) -> Iterator[Array]:
        """Yield the initial state of each point, and its state after every step up to the last training time.

        This needs a problem that has an equation.
        """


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
    _dynamics: Dynamics | None = field(default=None, kw_only=True, repr=False)
    _equation: Equation | None = field(default=None, kw_only=True, repr=False)

    @property
    def dynamics(self) -> Dynamics:
        """What takes the place of truth.snapshots on a problem with time."""
        if self._dynamics is None:
            raise ValueError("there are no trajectories: the problem is steady, or the strategy does not set knows_time")
        return self._dynamics

    @property
    def equation(self) -> Equation:
        """The equation of a problem with time or with pointwise terms, if has_equation says that there is one."""
        if self._equation is None:
            raise ValueError("the task has no equation; look at has_equation in plan, and raise NotApplicable")
        return self._equation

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
    """One linear space of a library. The box may be left out, in all cells or none.

    On a problem with time the box may have t as a further, last parameter. Without that it lasts for all times.
    """

    basis: Array
    box: Box | None = None


class Library(ABC):
    """A reduced model. Overriding evolve, grow, bound or evaluate_batch offers them to the harness."""

    bounded = True
    """Whether an overridden bound holds for this problem."""
    note = ""
    """Why the build stopped, if that is worth telling the user."""
    pointwise_points = 0
    """The most points at which the model of one cell evaluates the pointwise terms. It appears with the row."""

    @abstractmethod
    def cells(self) -> Sequence[Cell]:
        """Return the cells."""

    @abstractmethod
    def evaluate(self, y: Array, dimension: int) -> tuple[int, Array]:
        """Return the cell of y, and one coefficient for each of its first `dimension` vectors (or all, if fewer)."""

    def evolve(self, y: Array, dimension: int) -> tuple[int | NDArray[np.int_], Array]:
        """Answer for a whole trajectory, with a cell and a row of coefficients for each stored time.

        One cell may stand for all times. Where the cells differ in size, pad the rows with zeros.
        A library without this method has evaluate called for each stored time, with t after the parameters.
        """
        raise NotImplementedError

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
    pointwise_points = 0
    """The points at which a query evaluates the pointwise terms."""

    @abstractmethod
    def evaluate(self, y: Array) -> Array:
        """Return the latent coordinates of u(y)."""

    @abstractmethod
    def decode(self, latent: Array) -> Array:
        """Return the state. It may rely on no earlier call."""

    def evolve(self, y: Array) -> Array:
        """Answer for a whole trajectory, with a row of latent coordinates for each stored time.

        A decoder without this method has evaluate called for each stored time, with t after the parameters.
        """
        raise NotImplementedError

    def evaluate_batch(self, points: Array) -> Array:
        """Return a row of latent coordinates for each point. Overriding this offers it to the harness."""
        raise NotImplementedError


class Unsteady:
    """The first base class of a Library or a Decoder that has evolve, and no answer at a single point."""

    def evaluate(self, y: Array, dimension: int = 0) -> NoReturn:
        raise TypeError("the model answers only for whole trajectories, and so needs the method evolve and a problem with time")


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
    knows_time = False
    """Whether it gets whole trajectories from Task.dynamics, where a problem has time.

    Rung.OPERATORS in needs then asks for Task.equation.
    Any other strategy sees such a problem on the data rung, with t as its last parameter.
    """
    knows_pointwise = False
    """Whether it gets Task.equation where that has pointwise terms. Rung.OPERATORS in needs then asks for the equation.

    Any other strategy sees such a problem on the snapshots rung.
    """
    one_thread = False
    """Whether the harness is to start it with one thread for NumPy's BLAS, PyTorch and all else that uses OpenMP.

    Threaded sums round differently for each number of threads, and training makes another model of that.
    """

    def plan(self, setting: Setting) -> Plan:
        """Check a setting quickly, before the study starts. May raise OptionError or NotApplicable."""
        return Plan(self.nested)

    @abstractmethod
    def build(self, task: Task) -> Library | Decoder:
        """The offline stage. The same task must give the same library."""


class Saver(ABC):
    """A further base class of a Library or a Decoder that can write itself down, so that rombench eval need not build it again.

    Its strategy must be a Loader. Saving is not timed.
    """

    @abstractmethod
    def save(self, file: BinaryIO) -> None:
        """Write all that load needs beside the task, in any format."""


class Loader(ABC):
    """A further base class of a Strategy whose models may be Savers."""

    @abstractmethod
    def load(self, task: Task, file: BinaryIO) -> Library | Decoder:
        """Return the model that save wrote. The task is the one that build had."""
