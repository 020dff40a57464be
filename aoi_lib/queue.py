"""The system under study, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ._checks import positive
from .arrivals import Poisson, Source
from .laws import ServiceLaw, as_law
from .policies import Policy

_POISSON = Poisson()


@dataclass(frozen=True, init=False)
class Queue:
    """One server, a stream of messages and a policy.

    Parameters
    ----------
    arrival_rate : float
        Messages per unit of time, λ.
    service : service law
        The law of a message's service time, in the same unit: one of this
        package's laws, or a continuous scipy.stats distribution on (0, ∞).
    policy : Rule, Blocking, Pushout or PreemptiveLIFO
        What happens to an arrival that finds the server busy.
    source : optional
        The pattern of arrivals; Poisson unless given.

    Examples
    --------
    >>> import aoi_lib as aoi
    >>> queue = aoi.Queue(0.8, aoi.Exponential(mean=0.5), aoi.Threshold(0.42))
    >>> queue.load
    0.4
    """

    arrival_rate: float
    service: ServiceLaw
    policy: Policy
    source: Source

    def __init__(
        self, arrival_rate: float, service: Any, policy: Policy, source: Source = _POISSON
    ) -> None:
        if not isinstance(policy, Policy):
            raise TypeError(
                f"policy must be a policy such as Threshold(0.4) or P1, got {policy!r}."
            )
        if not isinstance(source, Source):
            raise TypeError(f"source must be a source such as Periodic(), got {source!r}.")
        object.__setattr__(self, "arrival_rate", positive("arrival_rate", arrival_rate))
        object.__setattr__(self, "service", as_law(service))
        object.__setattr__(self, "policy", policy)
        object.__setattr__(self, "source", source)

    @property
    def load(self) -> float:
        """The load ρ, which is the arrival rate times the mean service time."""
        return self.arrival_rate * self.service.mean()
