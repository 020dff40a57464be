"""Lemmas 3 and 4 as printed in arXiv:2104.11393. They are wrong, and here for comparison only."""

from __future__ import annotations

from ._numerics import Value
from .distribution import Distribution
from .embedding import Transforms
from .lemmas import LEMMAS, CycleLaw, Lemmas, _cycle_law
from .palm import _age
from .queue import Queue

__all__ = ["age", "cycle_law"]


def _inheriting(e: Transforms, service: Value) -> tuple[Value, Value]:
    length = e.restarts * service
    return length, e.q * service + e.success * e.H * length


_PRINTED: Lemmas = LEMMAS | {
    (1, 0): lambda e: _inheriting(e, e.F0),
    (1, 1): lambda e: _inheriting(e, e.F1),
}


def cycle_law(queue: Queue, before: int, after: int) -> CycleLaw:
    """Like `aoi_lib.cycle_law`, but with the printed lemmas.

    Examples
    --------
    >>> import aoi_lib as aoi
    >>> from aoi_lib import printed
    >>> queue = aoi.Queue(1, aoi.Deterministic(1), aoi.Threshold(0.5))
    >>> printed.cycle_law(queue, 1, 0).age.mean() > aoi.cycle_law(queue, 1, 0).age.mean()
    True
    """
    return _cycle_law(queue, before, after, _PRINTED)


def age(queue: Queue) -> Distribution:
    """Like `aoi_lib.age`, but with the printed lemmas.

    Examples
    --------
    >>> import aoi_lib as aoi
    >>> from aoi_lib import printed
    >>> queue = aoi.Queue(1, aoi.Deterministic(1), aoi.Threshold(0.5))
    >>> round(printed.age(queue).mean(), 4), round(aoi.age(queue).mean(), 4)
    (2.2284, 2.1929)
    """
    return _age(queue, _PRINTED, "Age by the printed lemmas")
