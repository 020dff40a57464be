"""The event loop, in the plain Python that numba can also compile."""

from __future__ import annotations

from typing import Any

# What becomes of a message. A stale one is delivered after a newer one.
PRESENT, DELIVERED, STALE, PREEMPTED, PUSHED_OUT, DROPPED = range(6)

# What an arrival does when it finds the server busy.
PREEMPT = 0  # take the server; discard the message in it and any that wait
QUEUE = 1  # wait; if there is no room, push out the oldest waiting message
DROP = 2  # leave at once
BLOCK = 3  # wait; if there is no room, leave at once
SUSPEND = 4  # take the server; the message in it waits, and resumes later

# Two lengths of service this close, relative to their size, count as equal.
TIE = 1e-9


def event_loop(
    # The policy: an arrival that finds elapsed service up to limits[k] takes actions[k].
    limits: Any, actions: Any, room: int, newest_first: bool,
    # One entry a message, oldest first; the last len(gaps) messages are yet to arrive.
    arrival: Any, service: Any, start: Any, end: Any, served: Any, fate: Any,
    # Gaps before those arrivals; service times for messages that start without one.
    gaps: Any, pool: Any,
    # Filled in at each departure: who left, and how many stayed behind.
    departed: Any, left: Any,
    # The state: line[:tail] waits, oldest first; `current` (-1 if none) has been in service
    # for `elapsed`, since time `began`; messages before `newest` are stale.
    line: Any, tail: int, current: int, elapsed: float, began: float, newest: int,
) -> tuple[int, int, int, float, float, int]:  # fmt: skip
    """Let each new message arrive, writing down what happens to every message.

    Decisions use ``elapsed`` alone, never the clock, so they are as precise at the end of
    a long run as at its start. A departure goes before an arrival at the same instant.
    """
    head = departures = drawn = 0
    new = len(arrival) - len(gaps)
    for gap in gaps:
        now = arrival[new]
        elapsed += gap

        # Finish every service that ends by the time the new message arrives.
        while current >= 0:
            needed = service[current] - served[current]
            slack = TIE * service[current]
            if elapsed < needed - slack:
                break
            elapsed -= needed
            began += needed
            if elapsed <= slack or began > now:
                elapsed, began = 0.0, now
            end[current], served[current] = began, service[current]
            if current < newest:
                fate[current] = STALE
            else:
                fate[current], newest = DELIVERED, current
            departed[departures], left[departures] = current, tail - head
            departures += 1

            if head == tail:
                current = -1
                break
            if newest_first:
                tail -= 1
                current = line[tail]
            else:
                current = line[head]
                head += 1
            if actions[0] != SUSPEND:  # a suspended message has started already
                start[current] = began
                if len(pool):
                    service[current] = pool[drawn]
                    drawn += 1

        # The new message takes the server, waits or leaves.
        takes_server = current < 0
        if not takes_server:
            piece = 0
            while elapsed > limits[piece] * (1 + TIE):
                piece += 1
            action = actions[piece]
            full = tail - head == room
            if action == PREEMPT:
                end[current], served[current], fate[current] = now, elapsed, PREEMPTED
                while head < tail:
                    end[line[head]], fate[line[head]] = now, PUSHED_OUT
                    head += 1
                takes_server = True
            elif action == SUSPEND:
                served[current] += elapsed
                line[tail] = current
                tail += 1
                takes_server = True
            elif action == DROP or (action == BLOCK and full):
                end[new], fate[new] = now, DROPPED
            else:
                if full:
                    end[line[head]], fate[line[head]] = now, PUSHED_OUT
                    head += 1
                line[tail] = new
                tail += 1
        if takes_server:
            current, elapsed, began = new, 0.0, now
            start[new] = now
            if len(pool):
                service[new] = pool[drawn]
                drawn += 1
        new += 1
    return departures, drawn, current, elapsed, began, newest
