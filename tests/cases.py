"""Named service laws, all of mean 1, and the tables of reference values."""

import csv
import math
from pathlib import Path

from scipy import stats

import aoi_lib as aoi

LAWS = {
    "exponential": aoi.Exponential(mean=1),
    "deterministic": aoi.Deterministic(1),
    "mixture": aoi.Mixture([aoi.Deterministic(1), aoi.Exponential(mean=1)], [0.5, 0.5]),
    "uniform": stats.uniform(0, 2),
    "two_point": aoi.Discrete([0.5, 5.5], [0.9, 0.1]),
    "gamma": aoi.Gamma(shape=3, mean=1),
    "erlang2": aoi.Gamma(shape=2, mean=1),
    "hyperexponential": aoi.Mixture(
        [aoi.Exponential(mean=1 / 1.8), aoi.Exponential(mean=5)], [0.9, 0.1]
    ),
    "lognormal": stats.lognorm(1, scale=math.exp(-0.5)),
    "weibull": stats.weibull_min(0.5, scale=0.5),
    "pareto": stats.pareto(3.5, scale=2.5 / 3.5),
}


def reference(name):
    """The rows of tests/reference/<name>.csv, as dictionaries of strings."""
    with open(Path(__file__).parent / "reference" / f"{name}.csv", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def queue_of(row):
    """The queue that a row of any reference table describes."""
    if "rule" in row:
        pieces = (piece.split(":") for piece in row["rule"].split())
        policy = aoi.Rule([(float(start), action) for start, action in pieces])
    else:
        policy = {"P1": aoi.P1, "P2": aoi.P2, "B1": aoi.B1, "B2": aoi.Blocking(2)}[row["policy"]]
    return aoi.Queue(float(row["arrival_rate"]), LAWS[row["service"]], policy)


def label(row):
    """A test id for a row."""
    return f"{row['service']}-{row['arrival_rate']}-{row.get('rule') or row['policy']}"


def z_score(samples, expected):
    """How many standard errors the mean of independent samples lies from `expected`."""
    return (samples.mean() - expected) / max(samples.std() / math.sqrt(samples.size), 1e-12)
