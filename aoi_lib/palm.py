"""From the age at departures to the age at all times: Proposition 1."""

from __future__ import annotations

import math

from ._numerics import Value
from .distribution import Distribution
from .embedding import Embedding, Transforms
from .lemmas import LEMMAS, Lemmas
from .queue import Queue


def age_at_departure(e: Transforms, lemmas: Lemmas) -> list[Value]:
    """The transform of α(S0) given K0 = 0 and given K0 = 1: average over K(-1)."""
    return [e.p0 * lemmas[0, j](e)[1] + e.p1 * lemmas[1, j](e)[1] for j in (0, 1)]


def next_cycle(e: Transforms) -> list[Value]:
    """The transform C of S1 - S0 given K0 = 0 and given K0 = 1: average over K1."""
    return [e.p0 * LEMMAS[i, 0](e)[0] + e.p1 * LEMMAS[i, 1](e)[0] for i in (0, 1)]


def climb(e: Transforms) -> list[Value]:
    """(1 - C) / s for the same two cases, in a form that needs no limit at s = 0."""
    busy = e.running * e.restarts / e.success  # W / (1 - q J)
    return [(1 + e.rate * busy) / (e.rate + e.s), busy]


def palm_inversion(e: Transforms, mean_cycle: float, lemmas: Lemmas) -> Value:
    """The transform of the stationary age."""
    start, rise = age_at_departure(e, lemmas), climb(e)
    return (e.p0 * start[0] * rise[0] + e.p1 * start[1] * rise[1]) / mean_cycle


def age(queue: Queue) -> Distribution:
    """Return the law of the stationary age, the time since the freshest delivered message arrived.

    The queue needs Poisson arrivals and a rule of elapsed service, such as
    `Threshold`, `P1`, `P2` or `B1`. For any other, use `simulate`.

    Examples
    --------
    >>> import aoi_lib as aoi
    >>> service = aoi.Mixture([aoi.Deterministic(1), aoi.Exponential(mean=1)], [0.5, 0.5])
    >>> age = aoi.age(aoi.Queue(0.8, service, aoi.Threshold(0.42)))
    >>> print(f"{age.mean():.6f} {age.sf(8):.6f}")
    2.422595 0.006028
    """
    return _age(queue, LEMMAS, "Age")


def _age(queue: Queue, lemmas: Lemmas, name: str) -> Distribution:
    e = Embedding(queue)
    support = (queue.service.support()[0], math.inf)
    return e._distribution(name, lambda s: palm_inversion(e._at(s), e.mean_cycle, lemmas), support)


def peak_age(queue: Queue) -> Distribution:
    """Return the law of the peak age, the age just before a delivery.

    It is α(S0) + (S1 - S0), and the two terms are independent given K0. If the
    service law has atoms, the peak age can have them too.

    Examples
    --------
    >>> import aoi_lib as aoi
    >>> round(aoi.peak_age(aoi.Queue(1, aoi.Exponential(mean=1), aoi.P2)).mean(), 9)
    2.75
    """
    embedding = Embedding(queue)

    def transform(s: Value) -> Value:
        e = embedding._at(s)
        start, cycle = age_at_departure(e, LEMMAS), next_cycle(e)
        return e.p0 * start[0] * cycle[0] + e.p1 * start[1] * cycle[1]

    support = (2 * queue.service.support()[0], math.inf)
    return embedding._distribution("Peak age", transform, support)
