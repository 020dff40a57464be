"""Feed the event loop one stretch of arrivals at a time, keeping the state in between."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..policies import Blocking, Policy, PreemptiveLIFO, Pushout, Rule
from . import loop
from .streams import Floats, Stream

Ints = NDArray[np.int64]

# Below this many arrivals, plain Python is done before numba has been imported.
WORTH_COMPILING = 200_000


class Stretch(NamedTuple):
    """What happened during some arrivals, to them and to the messages already present."""

    arrival: Floats
    service: Floats
    start: Floats
    end: Floats
    served: Floats
    fate: Ints
    departed: Ints
    left: Ints

    def delays(self, messages: Ints) -> Floats:
        """Time from arrival to departure, exact for a message that did not wait."""
        return self.start[messages] - self.arrival[messages] + self.service[messages]


class Server:
    """A server and its waiting cells, empty at time 0."""

    def __init__(
        self, policy: Policy, times: Stream, coupling: str, run_loop: Callable[..., Any]
    ) -> None:
        if coupling not in ("message", "start"):
            raise ValueError(f"coupling must be 'message' or 'start'; got {coupling!r}")
        self.policy = _encode(policy)
        self.times, self.by_start, self.run_loop = times, coupling == "start", run_loop
        self.present = np.zeros((5, 0))  # arrival, service, start, end, served; oldest first
        self.current, self.elapsed, self.began, self.newest = -1, 0.0, 0.0, 0
        self.floats, self.ints = np.empty((5, 0)), np.empty((4, 0), dtype=np.int64)

    def advance(self, gaps: Floats, arrival: Floats) -> Stretch:
        """Let messages arrive at these times; then restart the clock at the last of them.

        The next call overwrites the result: fresh memory would cost a tenth of the run's time.
        """
        old = self.present.shape[1]
        count = old + gaps.size
        if count > self.floats.shape[1]:
            self.floats, self.ints = np.empty((5, count + 8)), np.empty((4, count + 8), np.int64)
        table = self.floats[:, :count]
        table[:, :old] = self.present
        table[0, old:], table[1:4, old:], table[4, old:] = arrival, np.nan, 0.0
        pool = self.times.peek(count if self.by_start else 0)
        if not self.by_start:
            table[1, old:] = self.times.take(gaps.size)
        fate, departed, left, line = self.ints[:, :count]
        fate[:] = loop.PRESENT
        tail = max(old - 1, 0)
        line[:tail] = np.arange(tail)
        line[self.current : tail] += 1  # everyone present waits, except the one in service

        departures, drawn, current, self.elapsed, began, newest = self.run_loop(
            *self.policy, *table, fate, gaps, pool, departed, left,
            line, tail, self.current, self.elapsed, self.began, self.newest,
        )  # fmt: skip

        self.times.take(drawn)
        stay = np.flatnonzero(fate == loop.PRESENT)  # never empty: the last arrival saw to that
        self.current, self.newest = np.searchsorted(stay, [current, newest]).tolist()
        self.present = table[:, stay]
        if math.isfinite(now := float(arrival[-1])):
            self.present[0] -= now
            self.present[2] -= now
            self.began = began - now
        return Stretch._make([*table, fate, departed[:departures], left[:departures]])

    def forget(self, keep: int) -> bool:
        """Forget all but the newest ``keep`` messages of a stack; say if there were more."""
        surplus = min(self.present.shape[1] - keep, self.current)
        if surplus > 0:
            self.present = self.present[:, surplus:]
            self.current -= surplus
            self.newest = max(self.newest - surplus, 0)
        return surplus > 0


def choose_loop(arrivals: int, compiled: bool | None) -> Callable[..., Any]:
    """Return the event loop, compiled if that is asked for or would save time."""
    if compiled is None:
        if arrivals < WORTH_COMPILING and not _compiled.cache_info().currsize:
            return _interpreted
        try:
            return _compiled()
        except ImportError:
            return _interpreted
    return _compiled() if compiled else _interpreted


@cache
def _compiled() -> Callable[..., Any]:
    try:
        import numba
    except ImportError as error:
        raise ImportError("compiled=True needs numba: pip install numba") from error
    try:
        return numba.njit(cache=True)(loop.event_loop)
    except RuntimeError:  # nowhere to write the cache
        return numba.njit(loop.event_loop)


def _interpreted(*arguments: Any) -> Any:
    # A memoryview hands out Python numbers, on which plain Python is several times faster.
    views: list[Any] = [a.data if isinstance(a, np.ndarray) else a for a in arguments]
    return loop.event_loop(*views)


def _encode(policy: Policy) -> tuple[Floats, Ints, int, bool]:
    """Translate a policy into the loop's limits, actions, waiting room and order of service."""
    limits, newest_first = [math.inf], not isinstance(policy, Blocking)
    size: float
    if isinstance(policy, Rule):
        codes = {"preempt": loop.PREEMPT, "queue": loop.QUEUE, "drop": loop.DROP}
        limits = [start for start, _ in policy.pieces[1:]] + limits
        actions, size = [codes[action] for _, action in policy.pieces], 2
    elif isinstance(policy, Blocking):
        actions, size = [loop.BLOCK], policy.size
    elif isinstance(policy, Pushout):
        actions, size = [loop.QUEUE if policy.size > 1 else loop.PREEMPT], policy.size
    elif isinstance(policy, PreemptiveLIFO):
        actions, size = [loop.SUSPEND], math.inf
    else:
        raise TypeError(f"policy must be a policy, such as P2 or Threshold(0.5); got {policy!r}")
    room = int(min(size, sys.maxsize)) - 1
    return np.array(limits, dtype=float), np.array(actions, dtype=np.int64), room, newest_first
