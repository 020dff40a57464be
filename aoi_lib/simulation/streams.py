"""The random inputs of a simulation, which depend on the seed and not on the policy."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..laws import Empirical
from ..queue import Queue

Floats = NDArray[np.float64]

# Drawing in blocks of one size makes a short run the beginning of a long one.
BLOCK = 8192


class Stream:
    """An endless sequence of numbers, made in blocks and read in pieces of any size."""

    def __init__(self, blocks: Iterator[Floats]) -> None:
        self.blocks, self.ready, self.taken = blocks, np.zeros(0), 0

    def peek(self, count: int) -> Floats:
        """Return the next ``count`` numbers without using them up."""
        parts, size = [self.ready], self.ready.size
        while size < count:
            parts.append(next(self.blocks))
            size += parts[-1].size
        if len(parts) > 1:
            self.ready = np.concatenate(parts)
        return self.ready[:count]

    def take(self, count: int) -> Floats:
        """Return the next ``count`` numbers."""
        taken = self.peek(count)
        self.ready = self.ready[count:]
        self.taken += count
        return taken


def streams(queue: Queue, seed: int | None, in_order: bool) -> tuple[Stream, Stream]:
    """Return the gaps between arrivals and the service times, from separate generators."""
    if not isinstance(queue, Queue):
        raise TypeError(f"expected a Queue(arrival_rate, service, policy); got {queue!r}")
    if seed is not None:
        seed = whole_number("seed", seed, least=0)
    gap_rng, time_rng = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(2))
    gaps = (block / queue.arrival_rate for block in queue.source.gaps(gap_rng, BLOCK))
    law = queue.service
    if not in_order:
        return Stream(gaps), Stream(law.sample(time_rng, BLOCK) for _ in itertools.count())
    if not isinstance(law, Empirical):
        raise ValueError(f"in_order=True replays a log, so it needs Empirical service; got {law!r}")
    log = np.tile(law.samples, 1 + BLOCK // len(law.samples))
    return Stream(gaps), Stream(itertools.repeat(log))


def whole_number(name: str, value: Any, *, least: int) -> int:
    """Return ``value`` as an int; 1e6 is as good as 10**6."""
    number: Any = value
    if isinstance(value, bool) or not isinstance(value, Real) or number % 1 or number < least:
        raise ValueError(f"{name} must be a whole number, at least {least}; got {value!r}")
    return int(number)
