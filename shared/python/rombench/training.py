"""The sequence of training points that all strategies share."""

from collections.abc import Callable, Iterator

import numpy as np

from .problem import Array, Domain

# These are the constants of PCG-DXSM with 128 bits of state, the generator PCG of Go's math/rand/v2.
_MULTIPLIER = 0x2360ED051FC65DA4_4385DF649FCCF645
_INCREMENT = 0x5851F42D4C957F2D_14057B7EF767814F
_SCRAMBLER = 0xDA942042E4DD58B5

_START = 0xE220A8397B1DCDAF_6E789E6AA1B965F4
"""The state of Go's sampling.Training(0, 0): the first two numbers of SplitMix64 from 0."""


def _uniform(seed: int) -> Iterator[float]:
    """Yield the numbers of Go's sampling.Training(seed, 0)."""
    state = _START ^ (seed << 64)
    while True:
        state = (state * _MULTIPLIER + _INCREMENT) % 2**128
        high, low = divmod(state, 2**64)
        high ^= high >> 32
        high = high * _SCRAMBLER % 2**64
        high ^= high >> 48
        yield high * (low | 1) % 2**53 / 2**53


def seeded_points(seed: int, domain: Domain, count: int) -> Array:
    """Return the first points of Go's Task.Draw: exactly, or to rounding for a parameter on a logarithmic scale."""
    lo, hi, log = domain.box.lo, domain.box.hi, domain.log
    unit = np.fromiter(_uniform(int(seed)), dtype=float, count=count * len(log)).reshape(count, len(log))
    points = lo + (hi - lo) * unit
    points[:, log] = lo[log] * (hi[log] / lo[log]) ** unit[:, log]
    return np.asarray(np.clip(points, lo, hi))


class TrainingSequence:
    """Hands out a sequence of points piece by piece.

    The function first(domain, count) returns at least its first count points, or all if it has fewer.
    """

    def __init__(self, first: Callable[[Domain, int], Array]) -> None:
        self._first = first
        self._domain: Domain | None = None
        self._known: Array = np.empty((0, 0))
        self._drawn = 0

    def draw(self, domain: Domain, count: int) -> Array:
        """Return the next count points, or those that are left."""
        if count < 0:
            raise ValueError(f"cannot draw {count} points")
        end = self._drawn + count
        if domain is not self._domain or end > len(self._known):
            # Asking ahead keeps the cost of drawing one by one in proportion to the number of points.
            self._known = self._first(domain, max(end, 2 * self._drawn, 64))
            self._domain = domain
        points = self._known[self._drawn:end].copy()
        self._drawn += len(points)
        return points
