"""The queue seen at its departures: q and p0, and the four types of cycle."""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np

import aoi_lib as aoi
from aoi_lib.explorers import kit
from aoi_lib.explorers._shared import theta_scale

_ARRIVALS = 10_000
_TYPES = list(itertools.product((0, 1), repeat=2))
_WAITING, _SERVER, _CYCLE = range(3)


def chances(*, service: Any = kit.SERVICE, arrival_rate: float | None = None) -> kit.Explorer:
    """Show q and p0 against θ, and the shares of an attempt's three endings.

    Parameters
    ----------
    service, arrival_rate
        The service law and λ. By default λ makes the load 0.8.

    Examples
    --------
    >>> import aoi_lib as aoi
    >>> from aoi_lib.explorers import chances
    >>> shown = chances(service=aoi.Exponential(mean=1), arrival_rate=3).readouts(theta="∞")
    >>> round(shown["q"], 9), shown["p₀"]
    (0.75, 1.0)
    """
    law, rate = kit.law_and_rate(service, arrival_rate)
    slider = kit.theta_slider(law.mean())
    reach, edge, ticks = theta_scale(slider)

    def exact(theta: float) -> tuple[float, float]:
        e = aoi.Embedding(aoi.Queue(rate, law, aoi.Threshold(theta)))
        return e.q, e.p0

    grid = np.linspace(0, reach, 61)
    qs, p0s = np.transpose([exact(theta) for theta in (*grid, math.inf)])

    def draw(theta: float) -> kit.Scene:
        q, p0 = exact(theta)
        queue = aoi.Queue(rate, law, aoi.Threshold(theta))
        cycles = aoi.sample_path(queue, _ARRIVALS, seed=1).cycles()
        seen_q = cycles.attempts.size / (cycles.attempts.size + len(cycles))
        seen_p0 = float(np.mean(cycles.j == 0))
        here = min(theta, edge)
        curves = [
            kit.vline(here),
            kit.line(grid, p0s[:-1], role="F0", label="p₀"),
            kit.line([reach, edge], p0s[-2:], role="F0", faint=True),
            kit.line(grid, qs[:-1], role="preempted", label="q"),
            kit.line([reach, edge], qs[-2:], role="preempted", faint=True),
            kit.points(here, [seen_q, seen_p0], label="simulation"),
        ]
        endings = {"preempted": q, "F1": (1 - q) * (1 - p0), "F0": (1 - q) * p0}
        bars = [kit.bars(k, share, role=role) for k, (role, share) in enumerate(endings.items())]
        names = {0.0: "preempted", 1.0: "leaves 1", 2.0: "leaves 0"}
        return [
            kit.Panel(
                curves,
                x=kit.Axis("threshold θ", limits=(0, 1.2 * reach), ticks=ticks),
                y=kit.Axis("probability", limits=(0, 1.05)),
            ),
            kit.Panel(
                bars,
                x=kit.Axis("how an attempt ends", limits=(-0.6, 2.6), ticks=names),
                y=kit.Axis("probability", limits=(0, 1)),
                height=120,
            ),
            kit.Readout("q", q, spec=".3f", role="preempted"),
            kit.Readout("simulated q", seen_q, spec=".3f", role="simulation"),
            kit.Readout("p₀", p0, spec=".3f", role="F0"),
            kit.Readout("simulated p₀", seen_p0, spec=".3f", role="simulation"),
        ]

    return kit.Explorer(
        draw,
        {"theta": slider},
        alt="The chances q and p₀ both rise with the threshold θ, p₀ towards 1. Below, three "
        "bars give the chances that an attempt is preempted, leaves one message or leaves none.",
    )


def cycle_types(
    *, service: Any = kit.SERVICE, arrival_rate: float | None = None, seed: int = 2363
) -> kit.Explorer:
    """Mark the type of each cycle on a path, and compare the types' shares with pᵢ pⱼ.

    Parameters
    ----------
    service, arrival_rate
        The service law and λ. By default λ makes the load 0.8.
    seed
        Picks the path. The default shows all four types early on.

    Examples
    --------
    >>> from aoi_lib.explorers import cycle_types
    >>> cycle_types().readouts(theta="∞")["(0, 0)"]
    1.0
    """
    law, rate = kit.law_and_rate(service, arrival_rate)
    end = 5 * (law.mean() + 1 / rate)

    def draw(theta: float) -> kit.Scene:
        queue = aoi.Queue(rate, law, aoi.Threshold(theta))
        path, e = aoi.sample_path(queue, _ARRIVALS, seed=seed), aoi.Embedding(queue)
        cycles, early = path.cycles(), path.arrival < end
        waited = early & (path.start != path.arrival)
        moved_on = np.fmin(path.start, path.end)
        lanes = [kit.intervals(path.arrival[waited], moved_on[waited], y=_WAITING, role="waiting")]
        for fate in "delivered", "preempted":
            these = early & (path.fate == fate)
            lanes += [
                kit.intervals(path.start[these], path.end[these], y=_SERVER, role=fate, label=fate)
            ]
        bars, readouts, seen = [], [], []
        for k, (i, j) in enumerate(_TYPES):
            role, share = f"cycle {i}{j}", (e.p0, e.p1)[i] * (e.p0, e.p1)[j]
            these = (cycles.i == i) & (cycles.j == j)
            drawn = cycles[these & (cycles.start < end)]
            stops = drawn.start + drawn.length
            lanes += [kit.intervals(drawn.start, stops, y=_CYCLE, texts=f"{i},{j}", role=role)]
            bars += [kit.bars(k, share, role=role)]
            readouts += [kit.Readout(f"({i}, {j})", share, spec=".1%", role=role)]
            seen += [these.mean()]
        names = {float(k): str(pair) for k, pair in enumerate(_TYPES)}
        return [
            kit.Panel(
                lanes,
                x=kit.Axis("time", limits=(0, end)),
                y=kit.Lanes(["waiting cell", "server", "cycle"]),
            ),
            kit.Panel(
                [*bars, kit.points(range(4), seen, label="simulation")],
                x=kit.Axis("type of cycle", limits=(-0.6, 3.6), ticks=names),
                y=kit.Axis("share of cycles", limits=(0, 1.05)),
                height=140,
            ),
            *readouts,
        ]

    return kit.Explorer(
        draw,
        {"theta": kit.theta_slider(law.mean())},
        alt="A path of the queue, cut at its departures into cycles, each coloured by its type. "
        "Below, four bars give the predicted share of each type, with a simulated dot on each.",
    )
