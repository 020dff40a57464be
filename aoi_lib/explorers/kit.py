"""Everything needed to declare an explorer, and the book's running example."""

from __future__ import annotations

import math

from aoi_lib.explorers.controls import Choice, Slider, show
from aoi_lib.explorers.layout import Axis, Lanes, Panel, Readout, Story
from aoi_lib.explorers.series import (
    area,
    bars,
    histogram,
    hline,
    intervals,
    line,
    points,
    step,
    text,
    vline,
)
from aoi_lib.explorers.widget import Explorer
from aoi_lib.laws import Deterministic, Exponential, Mixture

__all__ = [
    "RATE",
    "SERVICE",
    "Axis",
    "Choice",
    "Explorer",
    "Lanes",
    "Panel",
    "Readout",
    "Slider",
    "Story",
    "area",
    "bars",
    "histogram",
    "hline",
    "intervals",
    "line",
    "points",
    "show",
    "step",
    "text",
    "theta_slider",
    "vline",
]

RATE = 0.8
SERVICE = Mixture([Deterministic(1), Exponential(mean=1)], [0.5, 0.5])


def theta_slider(mean_service: float = 1.0, *, value: float = 0.4) -> Slider:
    """Return the book's slider for θ: 0 to 3 mean service times, then ∞.

    It starts at `value` mean service times.

    Examples
    --------
    >>> theta_slider(10).texts[-5:]
    ['17.5', '20', '25', '30', '∞']
    """
    stops = [k / 10 for k in range(13)] + [1.5, 1.75, 2, 2.5, 3, math.inf]
    return Slider("threshold θ", [mean_service * s for s in stops], value=mean_service * value)
