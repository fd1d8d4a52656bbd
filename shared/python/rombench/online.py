"""A model that has been built, as the protocol sees it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from . import rombench_pb2 as pb
from .problem import Array
from .strategy import Cell, Decoder, Library


def _offers(model: Library | Decoder, method: str) -> bool:
    """Tell whether a method is overridden."""
    base = Decoder if isinstance(model, Decoder) else Library
    return getattr(type(model), method) is not getattr(base, method)


def _offers_batch(model: Library | Decoder) -> bool:
    """A batch that a class inherits knows nothing of that class's own evaluate."""
    for owner in (model, *type(model).__mro__):
        if "evaluate_batch" in vars(owner) or "evaluate" in vars(owner):
            return "evaluate_batch" in vars(owner)
    return False


def _checked(call: str, array: Array, shape: tuple[int, ...]) -> Array:
    if np.shape(array) != shape or np.iscomplexobj(array):
        raise ValueError(f"{call} gave an array of shape {np.shape(array)}; return a real one of shape {shape}")
    return array


class Online:
    """Checks the shapes of what a model returns, and says what to mend.

    NaN and infinite numbers pass. They say that the model has no answer at a point, which the harness counts.
    """

    def __init__(self, model: Library | Decoder, unknowns: int, times: Sequence[float] = ()) -> None:
        self._model = model
        self._unknowns = unknowns
        self._times = times
        self._evolves = bool(times) and _offers(model, "evolve")
        self.cells: Sequence[Cell] = () if isinstance(model, Decoder) else model.cells()
        for k, cell in enumerate(self.cells):
            if np.shape(cell.basis)[1:] != (unknowns,) or np.iscomplexobj(cell.basis):
                raise ValueError(
                    f"the basis of cell {k} has shape {np.shape(cell.basis)}; make it real, of shape (vectors, {unknowns})")

    @property
    def library(self) -> Library:
        if isinstance(self._model, Decoder):
            raise TypeError("the model is a decoder")
        return self._model

    def grown(self, dimension: int) -> Library | Decoder:
        self.library.grow(dimension)
        return self._model

    def outline(self) -> pb.BuildReply:
        model = self._model
        batch = _offers_batch(model) and not self._times
        if isinstance(model, Decoder):
            return pb.BuildReply(
                sizes=[model.latent], decoder=True, stored_numbers=model.stored, batch=batch, note=model.note,
                points=model.pointwise_points)
        return pb.BuildReply(
            sizes=[len(cell.basis) for cell in self.cells], boxes=any(cell.box for cell in self.cells), batch=batch,
            grows=_offers(model, "grow"), bound=_offers(model, "bound") and bool(model.bounded), note=model.note,
            points=model.pointwise_points)

    def corners(self, parameters: int) -> Array:
        """Return the lower and the upper corner of each box. One without t lasts for all of it."""
        corners = []
        for box in (cell.box for cell in self.cells if cell.box):
            if self._times and len(box.lo) == parameters:
                corners.append((np.append(box.lo, self._times[0]), np.append(box.hi, self._times[-1])))
            else:
                corners.append((box.lo, box.hi))
        return np.array(corners)

    def _with_times(self, points: Array) -> Array:
        """Return the points at which evaluate is called: each with each stored time after it, if there are any."""
        if not self._times:
            return points
        return np.column_stack([np.repeat(points, len(self._times), axis=0), np.tile(self._times, len(points))])

    def _trajectory(self, y: Array, dimension: int) -> Array:
        """Return the cell and the coefficients that evolve gives for each stored time."""
        model = self._model
        count = len(self._times)
        answers = np.zeros((count, 1 + dimension))
        if isinstance(model, Decoder):
            answers[:, 1:] = _checked("evolve", model.evolve(y), (count, dimension))
            return answers
        cells, coefficients = model.evolve(y, dimension)
        if np.shape(cells) not in ((), (count,)):
            raise ValueError(f"evolve gave cells of shape {np.shape(cells)}; return one, or one for each of the {count} stored times")
        width = self._width(cells, dimension)
        if np.ndim(coefficients) == 2:
            width = min(max(width, np.shape(coefficients)[1]), dimension)  # The rows may be padded up to the dimension.
        answers[:, 0] = cells
        answers[:, 1:1 + width] = _checked("evolve", coefficients, (count, width))
        return answers

    def _width(self, cells: int | NDArray[np.int_], dimension: int) -> int:
        """Return how many coefficients the largest of some cells takes. The harness reports a cell that does not exist."""
        sizes = [len(self.cells[int(k)].basis) for k in np.unique(cells) if 0 <= k < len(self.cells)]
        return min(max(sizes, default=0), dimension)

    def answers(self, points: Array, dimension: int, batch: bool) -> Array:
        """Return the cell and the coefficients for each point, and within one, for each stored time."""
        model = self._model
        if self._evolves:
            return np.array([self._trajectory(y, dimension) for y in points]).reshape(-1, 1 + dimension)
        points = self._with_times(points)
        answers = np.zeros((len(points), 1 + dimension))
        if isinstance(model, Decoder) and batch:
            answers[:, 1:] = _checked("evaluate_batch", model.evaluate_batch(points), (len(points), dimension))
        elif isinstance(model, Decoder):
            answers[:, 1:] = [_checked("evaluate", model.evaluate(y), (dimension,)) for y in points]
        elif batch:
            answers[:, 0], coefficients = model.evaluate_batch(points, dimension)
            answers[:, 1:] = _checked("evaluate_batch", coefficients, (len(points), dimension))
        else:
            for y, answer in zip(points, answers):
                cell, coefficients = model.evaluate(y, dimension)
                answer[0] = cell
                if 0 <= cell < len(self.cells):  # the harness reports one that is not
                    size = min(dimension, len(self.cells[cell].basis))
                    answer[1:1 + size] = _checked("evaluate", coefficients, (size,))
        return answers

    def loop(self, work: pb.RepeatRequest.Work, points: Array, dimension: int) -> None:
        """Do the work for all points, and no more, since it is timed."""
        model = self._model
        if work == pb.RepeatRequest.WORK_BATCH:
            if isinstance(model, Decoder):
                model.evaluate_batch(points)
            else:
                model.evaluate_batch(points, dimension)
        elif isinstance(model, Decoder):
            self._loop_decoder(model, points, work == pb.RepeatRequest.WORK_STATES)
        elif self._evolves:
            for y in points:
                model.evolve(y, dimension)
        else:
            for y in self._with_times(points):
                model.evaluate(y, dimension)

    def _loop_decoder(self, model: Decoder, points: Array, decodes: bool) -> None:
        for y in points if self._evolves else self._with_times(points):
            answer = model.evolve(y) if self._evolves else model.evaluate(y)
            if not decodes:
                continue
            for latent in list(answer) if self._evolves else [answer]:
                try:
                    model.decode(latent)
                except Exception:
                    # A network may refuse NaN. Looking for it beforehand would add to the time of every query.
                    if np.isfinite(latent).all():
                        raise

    def states(self, latent: Array) -> Array:
        """Decode latent coordinates that have come one after the other."""
        if not isinstance(self._model, Decoder):
            raise TypeError("the model is not a decoder")
        rows = latent.reshape(-1, self._model.latent)
        states = np.full((len(rows), self._unknowns), np.nan)
        for k in np.flatnonzero(np.isfinite(rows).all(axis=1)):
            states[k] = _checked("decode", self._model.decode(rows[k]), (self._unknowns,))
        return states
