"""Ratio estimates with standard errors, by batch means."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from .streams import Floats

# A run is cut into slots with equal numbers of arrivals. A few slots make a batch, and one
# more batch, at the start, is the warm-up.
BATCHES = 64
SLOTS_PER_BATCH = 4
SLOTS = (BATCHES + 1) * SLOTS_PER_BATCH


@dataclass(frozen=True)
class Estimate:
    """A simulated value and its standard error.

    Examples
    --------
    >>> from aoi_lib.simulation import Estimate
    >>> estimate = Estimate(2.422181, 0.00213)
    >>> estimate
    2.4222 ± 0.0021
    >>> print("{:.3f} to {:.3f}".format(*estimate.interval()))
    2.418 to 2.426
    """

    value: float
    stderr: float

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Return a confidence interval, from Student's t over the run's batches."""
        if not 0 < confidence < 1:
            raise ValueError(f"confidence must lie between 0 and 1, like 0.95; got {confidence!r}")
        half = self.stderr * float(stdtrit(BATCHES - 1, (1 + confidence) / 2))
        return self.value - half, self.value + half

    def __float__(self) -> float:
        return self.value

    def __format__(self, spec: str) -> str:
        return f"{self.value:{spec}} ± {self.stderr:{spec}}" if spec else repr(self)

    def __repr__(self) -> str:
        if not 1e-12 * abs(self.value) < self.stderr < math.inf:
            return f"{self.value:.10g} ± {self.stderr:.2g}"
        places = 1 - math.floor(math.log10(self.stderr))  # two digits of the error
        if 0 <= places <= 8:
            return format(self, f".{places}f")
        digits = places + math.floor(math.log10(max(abs(self.value), self.stderr)))
        return f"{self.value:.{digits}e} ± {self.stderr:.1e}"


def ratio(top: Floats, bottom: Floats) -> Estimate:
    """Estimate sum(top) / sum(bottom) from the slots' totals, by the delta method."""
    value = top.sum() / bottom.sum()
    residuals = (top - value * bottom).reshape(BATCHES, -1).sum(axis=1) / bottom.sum()
    return Estimate(float(value), float(residuals.std(ddof=1) * math.sqrt(BATCHES)))


def correlation(top: Floats, bottom: Floats) -> float:
    """Return the correlation of neighbouring slots' errors; 0 if they are only rounding."""
    residuals = top / top.sum() - bottom / bottom.sum()
    if np.abs(residuals).sum() < 1e-9:
        return 0.0
    return float(residuals[1:] @ residuals[:-1] / (residuals @ residuals))
