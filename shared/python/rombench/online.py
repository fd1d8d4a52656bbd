"""A model that has been built, as the protocol sees it."""

from collections.abc import Sequence

import numpy as np

from . import rombench_pb2 as pb
from .problem import Array
from .strategy import Cell, Decoder, Library


def _offers(model: Library, method: str) -> bool:
    """Tell whether a method is overridden."""
    return getattr(type(model), method) is not getattr(Library, method)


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

    def __init__(self, model: Library | Decoder, unknowns: int) -> None:
        self._model = model
        self._unknowns = unknowns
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
        batch = _offers_batch(model)
        if isinstance(model, Decoder):
            return pb.BuildReply(sizes=[model.latent], decoder=True, stored_numbers=model.stored, batch=batch, note=model.note)
        return pb.BuildReply(
            sizes=[len(cell.basis) for cell in self.cells], boxes=any(cell.box for cell in self.cells), batch=batch,
            grows=_offers(model, "grow"), bound=_offers(model, "bound") and bool(model.bounded), note=model.note)

    def answers(self, points: Array, dimension: int, batch: bool) -> Array:
        """Return the cell and the coefficients for each point."""
        model = self._model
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
        elif not isinstance(model, Decoder):
            for y in points:
                model.evaluate(y, dimension)
        else:
            for y in points:
                latent = model.evaluate(y)
                if work == pb.RepeatRequest.WORK_STATES:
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
