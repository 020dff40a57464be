"""Lemmas 1 to 4: the cycle's length and the age at its end, given K before and after."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from ._numerics import Value
from .distribution import Distribution
from .embedding import Embedding, Transforms
from .queue import Queue

Lemma = Callable[[Transforms], tuple[Value, Value]]
Lemmas = dict[tuple[int, int], Lemma]


def lemma_1(e: Transforms) -> tuple[Value, Value]:
    """The cycle starts empty and ends empty."""
    idle = e.rate / (e.rate + e.s)
    length = idle * e.restarts * e.F0  # restarts = (1 - q) / (1 - q J)
    age = e.F0
    return length, age


def lemma_2(e: Transforms) -> tuple[Value, Value]:
    """The cycle starts empty and leaves a message waiting."""
    idle = e.rate / (e.rate + e.s)
    length = idle * e.restarts * e.F1
    age = e.F1
    return length, age


def lemma_3(e: Transforms) -> tuple[Value, Value]:
    """The cycle inherits a message and ends empty."""
    length = e.restarts * e.F0
    age = e.F0 * (e.q + e.success * e.H)  # success = 1 - q
    return length, age


def lemma_4(e: Transforms) -> tuple[Value, Value]:
    """The cycle inherits a message and leaves one waiting."""
    length = e.restarts * e.F1
    age = e.F1 * (e.q + e.success * e.H)
    return length, age


LEMMAS: Lemmas = {(0, 0): lemma_1, (0, 1): lemma_2, (1, 0): lemma_3, (1, 1): lemma_4}


@dataclass(frozen=True)
class CycleLaw:
    """One kind of cycle: its `probability`, its `length` and the `age` at its end.

    See `cycle_law` for an example.
    """

    probability: float
    length: Distribution
    age: Distribution


def cycle_law(queue: Queue, before: int, after: int) -> CycleLaw:
    """Return the laws that Lemmas 1 to 4 give for one kind of cycle.

    Parameters
    ----------
    before, after : 0 or 1
        The number of messages left behind by the departures that start and end the
        cycle. Lemmas 1, 2, 3 and 4 are the cases (0, 0), (0, 1), (1, 0) and (1, 1).

    Examples
    --------
    >>> import aoi_lib as aoi
    >>> law = aoi.cycle_law(aoi.Queue(1, aoi.Deterministic(1), aoi.P2), 0, 0)
    >>> round(law.probability, 4), round(law.length.mean(), 4), round(law.age.mean(), 4)
    (0.1353, 2.0, 1.0)
    """
    return _cycle_law(queue, before, after, LEMMAS)


def _cycle_law(queue: Queue, before: int, after: int, lemmas: Lemmas) -> CycleLaw:
    if (before, after) not in lemmas:
        raise ValueError(f"before and after must each be 0 or 1, got {before!r} and {after!r}.")
    e, lemma = Embedding(queue), lemmas[before, after]
    kind = f"a cycle from {before} to {after}"
    p = (e.p0, e.p1)
    e._require(min(p[before], p[after]), kind.capitalize(), "it never occurs")
    least, most = (e.F1 if after else e.F0).support()
    length = e._distribution(
        f"Length of {kind}",
        lambda s: lemma(e._at(s))[0],
        (least, most if before and not e.q else math.inf),
    )
    if before:
        most += e.H.support()[1] if lemmas is LEMMAS else math.inf
    age = e._distribution(f"Age after {kind}", lambda s: lemma(e._at(s))[1], (least, most))
    return CycleLaw(p[before] * p[after], length, age)
