"""Tails worked out in the time domain, with no transform: witnesses for the inverter."""

import math
from fractions import Fraction

import numpy as np
from scipy import integrate


def preemptive_md(rate, x):
    """P(age > x) under P1 with service 1, from sf'(x) = -a sf(x - 1), in exact arithmetic."""
    a, x = Fraction(rate * math.exp(-rate)), Fraction(x)
    return float(sum((-a * (x - k)) ** k / math.factorial(k) for k in range(int(x) + 1)))


def pushout_md_peak(rate, x):
    """P(peak age > x) under P2 with service 1: the peak is 2, plus a wait, plus an idle time."""
    empty, t = math.exp(-rate), x - 2
    if t < 0:
        return 1.0
    waits_longer = max(math.exp(-rate * t) - empty, 0)
    return waits_longer + empty * math.exp(-rate * t) * (empty + rate * min(t, 1))


def _climb(rate, t):
    """E max(τ - t, 0) for τ exponential."""
    return np.exp(-rate * np.maximum(t, 0)) / rate + np.maximum(-t, 0)


def blocking_discrete(rate, values, x):
    """P(age > x) under B1 with equally likely values: a service plus a cycle's residual."""
    left = np.maximum(x - values, 0)
    return _climb(rate, left[:, None] - values).mean() / (1 / rate + values.mean())


def blocking_continuous(rate, law, x):
    """The same for a classic scipy law, by Gauss rules graded towards each end of the range."""
    low = law.support()[0]
    nodes, weights = np.polynomial.legendre.leggauss(12)
    half = np.append(0, 0.5 ** np.arange(36, 0, -1))
    edges = np.append(half, 1 - half[-2::-1])
    u = (edges[:-1, None] + np.diff(edges)[:, None] * (1 + nodes) / 2).ravel()
    w = (np.diff(edges)[:, None] * weights / 2).ravel()
    mean_cycle = 1 / rate + law.mean()

    def cycle_outlasts(t):
        span = np.maximum(t - low, 0)[:, None]
        idle = rate * np.exp(-rate * span * u) * law.sf(t[:, None] - span * u) * span
        return idle @ w + np.exp(-rate * span[:, 0])

    # P(σ + R > x) = P(R > x - low) + E[P(σ > x - R); R < x - low], where R is the residual.
    span = x - low
    start = max(span, low)
    inner = 0.0
    for a, b in (0, min(low, span)), (min(low, span), span):
        r = a + (b - a) * u
        inner += (cycle_outlasts(r) * law.sf(x - r)) @ w * (b - a)
    further = integrate.quad(
        lambda y: law.sf(start * math.exp(y)) * math.exp(y), 0, 40, epsabs=0, epsrel=1e-11
    )[0]
    outer = further * start + (start - span) + cycle_outlasts(np.array([span]))[0] / rate
    return (inner + outer) / mean_cycle
